//! VROOM's output for a plan.

use std::collections::HashMap;
use std::time::Duration;

use serde_json::{Map, Value, json};

use super::input::Kind;
use super::model::{Model, SECOND, Spot, Task, Ticks};
use super::timing::{Route, Step, What};
use crate::Report;
use crate::report::RouteReport;

type Entry = Map<String, Value>;

/// The sums that a route and the summary both have.
#[derive(Default)]
struct Sums {
    cost: i64,
    setup: i64,
    service: i64,
    duration: i64,
    waiting_time: i64,
    priority: i64,
    distance: Option<i64>,
    delivery: Vec<i64>,
    pickup: Vec<i64>,
}

impl Sums {
    fn new(model: &Model) -> Self {
        let zeros = vec![0; model.dimensions];
        let distance = model.profiles.iter().all(|own| own.distances.is_some()).then_some(0);
        Self { delivery: zeros.clone(), pickup: zeros, distance, ..Self::default() }
    }

    fn add_loads(&mut self, delivery: &[i64], pickup: &[i64]) {
        let both = self.delivery.iter_mut().zip(delivery).chain(self.pickup.iter_mut().zip(pickup));
        both.for_each(|(sum, amount)| *sum += amount);
    }

    fn add(&mut self, other: &Self) {
        self.cost = self.cost.saturating_add(other.cost);
        self.setup += other.setup;
        self.service += other.service;
        self.duration += other.duration;
        self.waiting_time += other.waiting_time;
        self.priority += other.priority;
        self.distance = self.distance.zip(other.distance).map(|(own, more)| own + more);
        self.add_loads(&other.delivery, &other.pickup);
    }

    fn write_to(&self, entry: &mut Entry) {
        let loads =
            [("delivery", &self.delivery), ("amount", &self.delivery), ("pickup", &self.pickup)];
        set(entry, "cost", Some(self.cost));
        loads.into_iter().for_each(|(key, load)| set_load(entry, key, load));
        set(entry, "setup", Some(self.setup));
        set(entry, "service", Some(self.service));
        set(entry, "duration", Some(self.duration));
        set(entry, "waiting_time", Some(self.waiting_time));
        set(entry, "priority", Some(self.priority));
        set(entry, "distance", self.distance);
        set(entry, "violations", Some(json!([])));
    }
}

fn set(entry: &mut Entry, key: &str, value: Option<impl Into<Value>>) {
    entry.extend(value.map(|value| (key.to_owned(), value.into())));
}

fn set_load(entry: &mut Entry, key: &str, load: &[i64]) {
    set(entry, key, Some(load).filter(|load| !load.is_empty()));
}

fn seconds(ticks: Ticks) -> i64 {
    (ticks + SECOND / 2) / SECOND
}

/// What a step and an unassigned task both have.
fn heading(kind: Kind, id: Option<u64>, description: Option<&String>, spot: Option<Spot>) -> Entry {
    let mut entry = Entry::new();
    set(&mut entry, "type", Some(kind.word()));
    set(&mut entry, "id", id);
    set(&mut entry, "description", description.cloned());
    set(&mut entry, "location", spot.and_then(|spot| spot.degrees).map(Vec::from));
    set(&mut entry, "location_index", spot.and_then(|spot| spot.index));
    entry
}

impl Task {
    fn heading(&self) -> Entry {
        heading(self.kind, Some(self.id), self.description.as_ref(), Some(self.spot))
    }
}

/// `line` gives a route's geometry, and `times` are those of loading, solving and routing.
pub(super) fn write(
    model: &Model,
    report: &Report,
    line: impl Fn(&RouteReport) -> Option<Vec<[f64; 2]>>,
    times: [Duration; 3],
) -> Result<Value, String> {
    let broken = |cause: &str| {
        format!("VROOM's output is only for a plan that keeps every rule, and {cause}")
    };
    if let Some(violation) = report.violations.first() {
        return Err(broken(&format!("this has: {}", violation.message)));
    }
    let vehicles: HashMap<_, _> = model.vehicles.iter().map(|one| (&one.name, one)).collect();
    let (mut routes, mut totals) = (Vec::new(), Sums::new(model));
    let mut is_listed = vec![false; model.tasks.len()];
    for given in report.routes.iter().filter(|route| !route.stops.is_empty()) {
        let tasks = given.stops.iter().map(|stop| model.task_named(&stop.customer));
        let found = vehicles.get(&given.vehicle).zip(tasks.collect::<Option<Vec<_>>>());
        let (vehicle, tasks) = found.ok_or("the plan is for another problem")?;
        let route = Route { model, vehicle, tasks: &tasks };
        let (mut entry, sums) =
            route.entry().ok_or_else(|| broken(&format!("vehicle {} is late", vehicle.name)))?;
        if model.options.g {
            let spot = model.places[model.tasks[tasks[0]].spot.place].degrees;
            set(
                &mut entry,
                "geometry",
                Some(polyline(&line(given).unwrap_or(Vec::from_iter(spot)))),
            );
        }
        tasks.iter().for_each(|&task| is_listed[task] = true);
        totals.add(&sums);
        routes.push(entry);
    }
    let reasons: HashMap<_, _> = report.unserved.iter().map(|one| (&one.customer, one)).collect();
    let left_out = model.tasks.iter().zip(is_listed).filter(|own| !own.1).map(|(task, _)| {
        let (mut entry, why) = (task.heading(), reasons.get(&task.name()));
        set(&mut entry, "reason", why.map(|why| json!(why.reason)));
        set(&mut entry, "message", why.map(|why| in_vrooms_words(&why.message)));
        entry
    });
    let unassigned: Vec<_> = left_out.collect();
    let (mut summary, [loading, solving, routing]) =
        (Entry::new(), times.map(|time| time.as_millis() as u64));
    set(&mut summary, "routes", Some(routes.len()));
    set(&mut summary, "unassigned", Some(unassigned.len()));
    totals.write_to(&mut summary);
    set(
        &mut summary,
        "computing_times",
        Some(json!({"loading": loading, "solving": solving, "routing": routing})),
    );
    Ok(json!({"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}))
}

fn in_vrooms_words(message: &str) -> String {
    let message = message.split("; for the night after").next().unwrap_or_default();
    message.replace("`max_stops`", "`max_tasks`").replace("`max_driving`", "`max_travel_time`")
}

impl Route<'_> {
    /// `None` if it cannot be on time.
    fn entry(self) -> Option<(Entry, Sums)> {
        let (Self { model, vehicle, tasks }, (start, steps)) = (self, self.steps()?);
        let [first, last] = [tasks[0], tasks[tasks.len() - 1]].map(|task| model.tasks[task].spot);
        let leaving = Step {
            what: What::End,
            arrival: start,
            start,
            work: Default::default(),
            distance: 0,
            load: self.load(),
        };
        let (mut entries, mut sums, mut left) = (Vec::new(), Sums::new(model), seconds(start));
        for Step { what, arrival, start, work, distance, load } in
            [leaving].into_iter().chain(steps)
        {
            let mut entry = match what {
                What::End if entries.is_empty() => {
                    heading(Kind::Start, None, None, vehicle.start.or(Some(first)))
                }
                What::End => heading(Kind::End, None, None, vehicle.end.or(Some(last))),
                What::Break(own) => {
                    heading(Kind::Break, Some(own.id), own.description.as_ref(), None)
                }
                What::Task(task) => {
                    sums.priority += i64::from(task.priority);
                    sums.add_loads(&task.delivery, &task.pickup);
                    task.heading().into_iter().chain([("job".to_owned(), task.id.into())]).collect()
                }
            };
            // Driving is what lies between the rounded times, so that all figures of a route add up.
            let [arrival, start, setup, service] =
                [arrival, start, work.setup, work.service].map(seconds);
            sums.duration += arrival - std::mem::replace(&mut left, start + setup + service);
            sums.waiting_time += start - arrival;
            (sums.setup, sums.service) = (sums.setup + setup, sums.service + service);
            sums.distance = sums.distance.and(Some(distance));
            let times = [
                ("arrival", arrival),
                ("waiting_time", start - arrival),
                ("setup", setup),
                ("service", service),
                ("duration", sums.duration),
            ];
            times.into_iter().for_each(|(key, time)| set(&mut entry, key, Some(time)));
            set(&mut entry, "distance", sums.distance);
            set_load(&mut entry, "load", &load);
            set(&mut entry, "violations", Some(json!([])));
            entries.push(entry);
        }
        let working = vehicle.task_cost((sums.setup + sums.service) * SECOND);
        sums.cost = (f64::from(vehicle.costs.fixed) + self.travel_cost() + working).round() as i64;
        let mut entry = Entry::new();
        set(&mut entry, "vehicle", Some(vehicle.id));
        let is_repeat = vehicle.name.as_str() != vehicle.id.to_string();
        set(&mut entry, "vehicle_name", is_repeat.then(|| vehicle.name.as_str()));
        set(&mut entry, "description", vehicle.description.clone());
        sums.write_to(&mut entry);
        set(&mut entry, "steps", Some(entries));
        Some((entry, sums))
    }

    fn travel_cost(self) -> f64 {
        let (profile, prices) = (&self.model.profiles[self.vehicle.profile], self.vehicle.costs);
        let cost = |(from, to)| match &profile.costs {
            Some(costs) => costs.get(from, to) as f64,
            None => {
                let drive = profile.durations.get(from, to) * self.vehicle.pace;
                let hours = drive as f64 / (3600 * SECOND) as f64;
                let metres = profile.distances.as_ref().map_or(0, |all| all.get(from, to));
                f64::from(prices.per_hour) * hours
                    + f64::from(prices.per_km) * metres as f64 / 1000.0
            }
        };
        self.legs().filter_map(|leg| leg.ends).map(cost).sum()
    }
}

/// Longitudes and latitudes in Google's polyline format, with five decimals.
fn polyline(points: &[[f64; 2]]) -> String {
    let (mut text, mut last) = (String::new(), [0; 2]);
    for &[lon, lat] in points {
        for (last, value) in last.iter_mut().zip([lat, lon].map(|own| (own * 1e5).round() as i64)) {
            let change = value - std::mem::replace(last, value);
            let mut bits = (change << 1) ^ (change >> 63);
            while bits >= 32 {
                text.push(char::from((bits % 32 + 32 + 63) as u8));
                bits /= 32;
            }
            text.push(char::from(bits as u8 + 63));
        }
    }
    text
}

#[cfg(test)]
mod tests {
    /// The example of the format's description.
    #[test]
    fn a_line_is_encoded_as_google_does() {
        let line = [[-120.2, 38.5], [-120.95, 40.7], [-126.453, 43.252]];
        assert_eq!(super::polyline(&line), "_p~iF~ps|U_ulLnnqC_mqNvxq`@");
    }
}

//! A route's cost from the problem as written. It finds the best start by trying every time at
//! which anything changes, and so shares no formula with the solver.

use std::collections::HashSet;

use serde_json::Value;
use shakedown_vrp::spec::{Customer, Name, ProblemSpec, Rule, Travel, Window};
use shakedown_vrp::{CustomerId, Problem, RouteId, Shift};

/// A `relax` key, and what it means.
pub(crate) struct Relaxed {
    pub(crate) json: &'static str,
    capacity: Option<f64>,
    /// For lateness, shift overtime and duration overtime.
    time: [Option<f64>; 3],
    warps: bool,
    rules: Option<f64>,
}

pub(crate) const RELAXATIONS: [Relaxed; 4] = [
    Relaxed { json: "{}", capacity: None, time: [None; 3], warps: true, rules: None },
    Relaxed {
        json: r#"{"capacity": 7.5, "time_warp": 1.25, "rules": 30}"#,
        capacity: Some(7.5),
        time: [Some(1.25); 3],
        rules: Some(30.0),
        warps: true,
    },
    Relaxed {
        json: r#"{"lateness": 200, "shift_overtime": 100, "duration_overtime": 200, "unserved": 1e4}"#,
        capacity: None,
        time: [Some(200.0), Some(100.0), Some(200.0)],
        warps: false,
        rules: None,
    },
    Relaxed {
        json: r#"{"capacity": 2, "shift_overtime": 0.5, "rules": 2}"#,
        capacity: Some(2.0),
        time: [None, Some(0.5), None],
        rules: Some(2.0),
        warps: true,
    },
];

fn milli(value: f64) -> i64 {
    (value * 1000.0).round().min(1e17) as i64
}

/// In thousandths, or `None` if the route is forbidden.
pub(crate) fn route_search_cost(
    spec: &ProblemSpec,
    problem: &Problem,
    relaxed: &Relaxed,
    route: RouteId,
    stops: &[CustomerId],
) -> Option<i64> {
    if stops.is_empty() {
        return Some(0);
    }
    let (shift, objective) = (problem.shift(route), &spec.objective);
    let vehicle = &spec.vehicles[shift.vehicle()];
    let given = |&stop: &CustomerId| {
        spec.customers.iter().find(|c| c.id == *problem.customer(stop).name()).unwrap()
    };
    let customers: Vec<_> = stops.iter().map(given).collect();
    stops.iter().all(|&stop| problem.allows(route, stop)).then_some(())?;

    let depot = |name: Option<&Name>| {
        spec.depots.iter().find(|d| name.is_none_or(|name| d.id == *name)).unwrap()
    };
    let (start, end) = (vehicle.start.as_ref(), vehicle.end.as_ref().or(vehicle.start.as_ref()));
    let mut places = vec![depot(start).location.index.unwrap()];
    places.extend(customers.iter().map(|customer| customer.location.index.unwrap()));
    places.extend(depot(end).location.index.filter(|_| !vehicle.open_end));
    let Travel::Matrix { durations, distances: Some(distances), .. } = &spec.travel else {
        panic!()
    };
    let mut cost = milli(vehicle.fixed_cost.unwrap_or(objective.vehicle).get());
    let mut legs = Vec::new();
    for pair in places.windows(2) {
        let (time, km) =
            (milli(durations.get(pair[0], pair[1])?), milli(distances.get(pair[0], pair[1])?));
        let share = objective.distance_share;
        cost += (share * km as f64 + (1.0 - share) * time as f64).round_ties_even() as i64;
        legs.push(time);
    }

    let warps = relaxed.warps && objective.lateness == Rule::Hard;
    let ends = |window: Window| [milli(window.from.get()), milli(window.to.get())];
    let [opens, closes] = ends(vehicle.shift.unwrap_or(Window::OPEN));
    // Lateness, duration and start, which the best start minimises in this order; then the rest.
    let drive = |start: i64, warps: bool| {
        let mut visits = Vec::new();
        let (mut now, mut waited, mut late, mut missed) = (start, 0, 0, 0);
        for (&stop, leg) in stops.iter().zip(&legs) {
            let customer = problem.customer(stop);
            let ([from, to], arrival) = (ends(customer.window()), now + leg);
            waited += (from - arrival).max(0);
            visits.push(arrival.max(from));
            late += (arrival - to).max(0);
            missed += (arrival - to).max(0) * i64::from(customer.is_booked());
            now = if warps { arrival.clamp(from, to) } else { arrival.max(from) }
                + milli(customer.service().get());
        }
        now += legs.get(stops.len()).unwrap_or(&0);
        (late, now - start + if warps { late } else { 0 }, start, now, waited, missed, visits)
    };
    let (mut starts, mut busy) = (vec![opens], 0);
    for (&stop, leg) in stops.iter().zip(&legs) {
        starts.extend(
            ends(problem.customer(stop).window())
                .map(|end| (end - busy - leg).clamp(opens, 1 << 40)),
        );
        busy += leg + milli(problem.customer(stop).service().get());
    }
    let best = |warps| starts.iter().map(|&start| drive(start, warps)).min().unwrap();
    let (late, duration, _, end, waited, missed, _) = best(warps);

    let longest = vehicle.max_duration.map_or(i64::MAX, |limit| milli(limit.get()));
    let mut charges = vec![
        (waited, Some(objective.waiting)),
        (late, objective.lateness.price().or(relaxed.time[0])),
        (end - closes, objective.shift_overtime.price().or(relaxed.time[1])),
        (duration - longest, objective.duration_overtime.price().or(relaxed.time[2])),
        (if objective.lateness == Rule::Hard { 0 } else { missed }, relaxed.time[0]),
    ];
    for (dimension, limit) in vehicle.capacity.iter() {
        let load: i64 =
            customers.iter().map(|c| milli(c.demand.get(dimension).unwrap().get())).sum();
        charges.push((load - milli(limit.get()), relaxed.capacity));
    }
    for rule in &spec.rules {
        let (_, duration, .., visits) = best(false);
        let route = Driven { problem, shift, customers: &customers, visits: &visits, duration };
        let (amount, price) = route.by_rule(&serde_json::to_value(rule).unwrap());
        match price {
            Some(price) => cost += (price * amount * 1000.0).round_ties_even() as i64,
            None => charges.push(((amount * 1000.0 - 1e-6).ceil() as i64, relaxed.rules)),
        }
    }
    for (amount, price) in charges.into_iter().filter(|charge| charge.0 > 0) {
        // Prices are held in steps of 2^-32, which decides an exact half.
        let price = (price? * 2f64.powi(32)).round() as i128;
        cost += ((i128::from(amount) * price + (1 << 31)) >> 32) as i64;
    }
    Some(cost)
}

/// A route with its real times, in thousandths.
struct Driven<'a> {
    problem: &'a Problem,
    shift: &'a Shift,
    customers: &'a [&'a Customer],
    visits: &'a [i64],
    duration: i64,
}

impl Driven<'_> {
    /// The amount that a rule counts, and its price unless it is hard.
    fn by_rule(&self, rule: &Value) -> (f64, Option<f64>) {
        let named = rule.get("customers").or(rule.get("pickups")).and_then(Value::as_array);
        let named: Vec<_> = named.into_iter().flatten().filter_map(Value::as_str).collect();
        let is_named: Vec<_> =
            self.customers.iter().map(|one| named.contains(&one.id.as_str())).collect();
        let (count, stops) = (is_named.iter().filter(|&&is| is).count(), self.customers.len());
        let amount = match rule.get("kind").unwrap_or(&rule["type"]).as_str().unwrap() {
            "balance" => {
                let hours = self.duration as f64 / 1000.0 / 60.0;
                return (hours, Some(rule["price"].as_f64().unwrap() * hours));
            }
            "early" => {
                let late = self
                    .visits
                    .iter()
                    .zip(&is_named)
                    .map(|(&at, &is)| (at - 200_000).max(0) * i64::from(is));
                return (late.sum::<i64>() as f64 / 1000.0 / 60.0, rule["price"].as_f64());
            }
            "apart" => count.saturating_sub(1),
            "deliveries-first" => {
                (0..stops).filter(|&at| is_named[at] && is_named[at..].contains(&false)).count()
            }
            "few" => usize::from(stops == 1),
            "together" if count > 0 => {
                named.iter().filter(|id| self.problem.customer_named(id).is_some()).count() - count
            }
            "zones"
                if self.problem.vehicles()[self.shift.vehicle()].data.get("local").unwrap()
                    == true =>
            {
                self.customers.iter().map(|one| one.data.get("zone")).collect::<HashSet<_>>().len()
                    - 1
            }
            "first-day" if self.shift.day() == 0 => stops.max(2) - 2,
            _ => 0,
        };
        (amount as f64, rule["price"].as_f64())
    }
}

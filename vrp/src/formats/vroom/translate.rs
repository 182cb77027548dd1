//! Writes VROOM's model as a problem of ours. What no key can say goes into its [`Terms`].

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::input::Kind;
use super::minutes::{Minutes, leg, rounded_up};
use super::model::{Model, Profile, SECOND, Task, Ticks, Vehicle, Work};
use super::terms::Terms;
use crate::formats::geography::ANYWHERE;
use crate::spec::{
    self, Cell, Customer, Data, Depot, Extension, Loads, Location, Matrix, Name, ProblemSpec,
    Travel,
};
use crate::{Cost, Distance, Time, limits};

/// A leg that takes at least this long stands for no road.
const NO_ROAD_SECONDS: i64 = 1_000_000;
/// A leg that is at least this long stands for no road.
const NO_ROAD_METRES: i64 = 1_000_000_000;
/// A leg that costs this much is meant to be avoided. It gets our highest cost, and does not make the unit coarser.
const PROHIBITIVE: i64 = 100_000_000;

struct Translation<'a> {
    model: &'a Model,
    minutes: Minutes,
    /// Our costs are VROOM's divided by this power of ten, which is 1 unless they would be over our limits.
    unit: f64,
    /// The keys that only the terms can express.
    keys: BTreeSet<&'static str>,
}

pub(super) fn translate(model: &Arc<Model>) -> ProblemSpec {
    let (minutes, unit) = (Minutes::of(model), cost_unit(model));
    let mut own = Translation { model, minutes, unit, keys: BTreeSet::new() };
    let mut travels = (0..model.profiles.len()).map(|profile| own.travel(profile));
    let mut spec = ProblemSpec::new(travels.next().expect("there is a vehicle, with a profile"));
    spec.profiles = (1..model.profiles.len())
        .filter_map(|index| model.profile_name(index))
        .zip(travels)
        .collect();
    let ends = model.vehicles.iter().flat_map(|one| [Some(one.start), one.end.map(Some)]).flatten();
    let places: BTreeSet<_> = ends.map(|spot| spot.map(|spot| spot.place)).collect();
    spec.depots =
        places.into_iter().map(|at| Depot::new(own.depot(at), own.location(at))).collect();

    let type_numbers =
        BTreeSet::from_iter(model.vehicles.iter().map(|vehicle| vehicle.type_number));
    let mut timed_types = BTreeSet::new();
    let mut has_slower_usual = false;
    for (index, task) in model.tasks.iter().enumerate() {
        let usual = (task.by_type.len() < type_numbers.len()).then_some(task.usual);
        let all = || task.by_type.iter().map(|own| own.1).chain(usual);
        let least = |part: fn(Work) -> Ticks| all().map(part).min().unwrap_or_default();
        let least = Work { setup: least(|work| work.setup), service: least(|work| work.service) };
        timed_types.extend(task.by_type.iter().filter(|own| own.1 != least).map(|own| own.0));
        has_slower_usual |= usual.is_some_and(|usual| usual != least);
        own.keys.extend(all().any(|work| work.setup > least.setup).then_some("setup_per_type"));
        own.keys
            .extend(all().any(|work| work.service > least.service).then_some("service_per_type"));
        let receiver = (task.kind == Kind::Pickup).then(|| model.tasks[index + 1].name());
        spec.customers.push(Customer { deliver_to: receiver, ..own.customer(task, least) });
    }
    let mut is_timed = Vec::new();
    for vehicle in &model.vehicles {
        let (breaks, is_whole) = minutes.breaks(vehicle);
        own.keys.extend((!is_whole).then_some("breaks"));
        own.keys.extend((vehicle.costs.per_task_hour > 0).then_some("per_task_hour"));
        is_timed.push(!is_whole || has_slower_usual || timed_types.contains(&vehicle.type_number));
        spec.vehicles.push(spec::Vehicle { breaks, ..own.vehicle(vehicle) });
    }
    let costs = own.costs();
    if !own.keys.is_empty() {
        let terms = Terms { model: model.clone(), minutes, unit, is_timed };
        spec.extension =
            Some(Extension { keys: own.keys.into_iter().collect(), costs, terms: Arc::new(terms) });
    }
    spec
}

impl Profile {
    fn has_road(&self, from: usize, to: usize) -> bool {
        self.durations.get(from, to) < NO_ROAD_SECONDS
            && self.distances.as_ref().is_none_or(|all| all.get(from, to) < NO_ROAD_METRES)
    }
}

fn cost_unit(model: &Model) -> f64 {
    let longest = |profile: &Profile| {
        let mut most = [0; 3];
        for from in 0..model.places.len() {
            for to in (0..model.places.len()).filter(|&to| profile.has_road(from, to)) {
                let tables =
                    [Some(&profile.durations), profile.distances.as_ref(), profile.costs.as_ref()];
                let mut own = tables.map(|table| table.map_or(0, |table| table.get(from, to)));
                own[2] *= i64::from(own[2] < PROHIBITIVE);
                most = [0, 1, 2].map(|at| most[at].max(own[at]));
            }
        }
        most.map(|value| value as f64)
    };
    let longest: Vec<_> = model.profiles.iter().map(longest).collect();
    let shares = model.vehicles.iter().map(|vehicle| {
        let ([seconds, metres, cost], prices) = (longest[vehicle.profile], vehicle.costs);
        // A minute and a kilometre more bound the prices themselves, and cover rounding.
        let hours = (seconds * vehicle.pace as f64 / SECOND as f64 + 60.0) / 3600.0 * 1.1;
        let leg =
            f64::from(prices.per_hour) * hours + f64::from(prices.per_km) * (metres / 1000.0 + 1.0);
        (leg.max(cost) / limits::MINUTE_PRICE).max(fixed_cost(vehicle) / limits::PRICE)
    });
    let (largest, mut unit) = (shares.fold(0.0, f64::max), 1.0);
    while largest > unit {
        unit *= 10.0;
    }
    unit
}

/// With the price of the breaks, which a vehicle that is used always takes.
fn fixed_cost(vehicle: &Vehicle) -> f64 {
    let resting = vehicle.breaks.iter().map(|one| one.service).sum();
    f64::from(vehicle.costs.fixed) + vehicle.task_cost(resting)
}

impl Translation<'_> {
    /// With a last row and column for [`ANYWHERE`].
    fn matrix(&self, profile: &Profile, cell: impl Fn(usize, usize) -> i64) -> Matrix {
        let size = self.model.places.len();
        let cell = |from, to| match from < size && to < size {
            true if profile.has_road(from, to) => Cell(cell(from, to) as u32),
            true => Cell::NO_ROAD,
            false => Cell(0),
        };
        Matrix((0..=size).map(|from| (0..=size).map(|to| cell(from, to)).collect()).collect())
    }

    fn travel(&self, number: usize) -> Travel {
        let profile = &self.model.profiles[number];
        let paces =
            self.model.vehicles.iter().filter(|one| one.profile == number).map(|one| one.pace);
        let paces = Vec::from_iter(BTreeSet::from_iter(paces.filter(|pace| pace % SECOND != 0)));
        let durations =
            self.matrix(profile, |from, to| leg(profile.durations.get(from, to), &paces).0);
        let distances = profile.distances.as_ref();
        Travel::matrix(durations, distances.map(|all| self.matrix(profile, |a, b| all.get(a, b))))
    }

    fn costs(&mut self) -> BTreeMap<Option<Name>, Matrix> {
        let own = |(number, profile): (usize, &Profile)| {
            let all = profile.costs.as_ref()?;
            let cell = |from, to| {
                Cost::new((all.get(from, to) as f64 / self.unit).min(limits::LONGEST_LEG)).0
            };
            Some((self.model.profile_name(number), self.matrix(profile, cell)))
        };
        let costs: BTreeMap<_, _> =
            self.model.profiles.iter().enumerate().filter_map(own).collect();
        self.keys.extend((!costs.is_empty()).then_some("costs"));
        costs
    }

    fn depot(&self, place: Option<usize>) -> Name {
        let number = place.map(|place| self.model.places[place].index.unwrap_or(place));
        number.map_or(ANYWHERE.into(), |number| format!("depot-{number}").into())
    }

    fn location(&self, place: Option<usize>) -> Location {
        let degrees = place.and_then(|place| self.model.places[place].degrees);
        Location {
            index: Some(place.unwrap_or(self.model.places.len())),
            ..degrees.map_or(Location::default(), |[lon, lat]| Location::lat_lon(lat, lon))
        }
    }

    fn customer(&self, task: &Task, work: Work) -> Customer {
        let (windows, more): (Vec<_>, Vec<_>) =
            task.windows.iter().map(|&own| self.minutes.window(own)).unzip();
        let is_loaded = |amounts: &[i64]| amounts.iter().any(|&amount| amount > 0);
        let loads_if =
            |amounts, is_wanted: bool| if is_wanted { loads(amounts) } else { Loads::default() };
        Customer {
            demand: loads_if(&task.delivery, task.kind == Kind::Job),
            pickup: loads_if(&task.pickup, is_loaded(&task.pickup)),
            service: rounded_up(work.service) + more.into_iter().max().unwrap_or_default(),
            setup: rounded_up(work.setup),
            window: Some(windows[0]).filter(|&own| windows.len() == 1 && own != spec::Window::OPEN),
            windows: (windows.len() > 1).then(|| windows.into_iter().map(Into::into).collect()),
            requires: skills(&task.skills),
            priority: task.priority,
            data: data(task.description.as_ref()),
            ..Customer::new(task.name(), self.location(Some(task.spot.place)))
        }
    }

    fn vehicle(&self, given: &Vehicle) -> spec::Vehicle {
        let (prices, speed) = (given.costs, SECOND as f64 / given.pace as f64);
        let price = |value: f64| {
            self.model.profiles[given.profile].costs.is_none().then_some(value / self.unit)
        };
        let limit = |seconds| self.minutes.limit(Ticks::from(seconds) * SECOND);
        spec::Vehicle {
            start: Some(self.depot(given.start.map(|spot| spot.place))),
            end: given.end.map(|spot| self.depot(Some(spot.place))),
            open_end: given.end.is_none(),
            capacity: loads(&given.capacity),
            skills: skills(&given.skills),
            shift: Some(self.minutes.shift(given))
                .filter(|own| own.from > Time::ZERO || own.to < Time::UNLIMITED),
            // A limit that cannot bind would only slow the search.
            max_stops: given
                .max_tasks
                .map(|most| most as usize)
                .filter(|&most| most < self.model.tasks.len()),
            max_distance: given.max_distance.map(|metres| Distance(metres.into())),
            max_driving: given.max_travel_time.map(limit),
            profile: self.model.profile_name(given.profile),
            speed_factor: (given.pace != SECOND).then_some(speed),
            driving_cost: price(f64::from(prices.per_hour) / 60.0),
            distance_cost: price(prices.per_km.into()).filter(|&price| price > 0.0),
            fixed_cost: Some(Cost::new(fixed_cost(given) / self.unit))
                .filter(|&cost| cost > Cost::ZERO),
            data: data(given.description.as_ref()),
            ..spec::Vehicle::new(given.name.clone())
        }
    }
}

fn loads(amounts: &[i64]) -> Loads {
    let add = |loads: Loads, (dimension, &amount): (usize, &i64)| {
        loads.with(format!("amount_{dimension}"), amount as f64)
    };
    amounts.iter().enumerate().fold(Loads::default(), add)
}

fn skills(numbers: &[u32]) -> Vec<Name> {
    BTreeSet::from_iter(numbers).into_iter().map(|number| number.to_string().into()).collect()
}

fn data(description: Option<&String>) -> Data {
    description
        .into_iter()
        .fold(Data::default(), |data, text| data.with("description", text.as_str()))
}

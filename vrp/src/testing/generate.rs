//! Small problems that use every part of the model.

use shakedown_framework::Random;

use crate::spec::{
    Appointment, Customer, Date, Days, Delivery, Depot, Loads, Location, Matrix, Name, Objective,
    ProblemSpec, Rule, Travel, Vehicle, Window,
};
use crate::{Cost, Time};

/// From this seed on, the loads of [rich](rich_problem) problems change on the way.
const FIRST_WITH_CARGO: u64 = 128;

/// A valid problem of up to 30 customers, the same for the same seed.
///
/// From seed to seed they differ in days, skills, depots, open routes, dimensions, windows,
/// appointments and which limits are hard. Travel is by a matrix that is usually asymmetric,
/// breaks the triangle inequality and lacks some roads.
pub fn random_problem(seed: u64) -> ProblemSpec {
    let mut dice = Dice(Random::new(seed));
    let (customers, depots) = (dice.0.between(5, 30), dice.0.between(1, 2));
    let mut spec = ProblemSpec::new(dice.travel(customers + depots, &[0.0, 0.0, 0.1]));
    let first: Date = "2027-03-01".parse().expect("this is a date");
    let horizon: Vec<_> = first.onwards().take(dice.0.below(4)).collect();
    let dimensions = &["volume", "weight"][..dice.0.below(3)];

    spec.days = (!horizon.is_empty()).then(|| Days::dates(horizon.iter().copied()));
    spec.objective = dice.objective();
    spec.depots = (0..depots).map(|i| Depot::new(format!("d{i}"), Location::index(i))).collect();
    for index in 0..dice.0.between(1, 5) {
        let twin = spec.vehicles.last().filter(|_| dice.0.chance(0.4)).cloned();
        let vehicle = twin.unwrap_or_else(|| dice.vehicle(&spec, &horizon, dimensions));
        spec.vehicles.push(Vehicle { id: format!("v{index}").into(), ..vehicle });
    }
    let fussiness = dice.0.pick(&[0.0, 0.15, 0.3]).unwrap_or_default();
    for index in 0..customers {
        let customer = Customer {
            demand: dice.loads(dimensions, 10.0),
            service: Time::new(dice.up_to(20.0)),
            window: dice.maybe(0.6, Dice::window),
            days: dice.days(fussiness, &horizon),
            requires: dice.some(&SKILLS, fussiness / 2.0).map(Name::from).collect(),
            vehicles: dice
                .maybe(fussiness, |d| d.some(&spec.vehicles, 0.7).map(|v| v.id).collect()),
            unserved_cost: dice.maybe(0.15, |dice| Cost::new(dice.up_to(80.0))),
            ..Customer::new(format!("c{index}"), Location::index(depots + index))
        };
        if dice.0.chance(fussiness / 3.0) {
            let (day, window) = (dice.0.pick(&horizon), dice.maybe(0.7, Dice::window));
            spec.appointments.push(Appointment {
                day,
                window,
                ..Appointment::new(customer.id.clone())
            });
        }
        spec.customers.push(customer);
    }
    spec
}

/// The same problem with no limit, restriction or price that could keep a customer out.
pub(super) fn roomy_problem(seed: u64) -> ProblemSpec {
    let mut spec = random_problem(seed);
    spec.travel = Dice(Random::new(seed)).travel(spec.customers.len() + spec.depots.len(), &[0.0]);
    spec.objective = Objective::default();
    spec.appointments.clear();
    spec.vehicles.iter_mut().for_each(|vehicle| *vehicle = Vehicle::new(vehicle.id.clone()));
    spec.customers.iter_mut().for_each(|c| *c = Customer::new(c.id.clone(), c.location));
    spec
}

/// The [`random_problem`] of this seed with further parts of the model: `rules`, a last plan with a price on stability,
/// for every other seed the keys of the working day, and for high seeds loads that change on the way. They are added
/// here because snapshots depend on `random_problem` staying as it is.
pub(super) fn rich_problem(seed: u64) -> ProblemSpec {
    let (mut spec, mut dice) = (random_problem(seed), Dice(Random::new(!seed)));
    if seed % 2 == 1 || seed >= FIRST_WITH_CARGO {
        // With breaks, an operator that tries every move of a long route would take minutes.
        spec.customers.truncate(9);
        spec.appointments.retain(|one| spec.customers.iter().any(|own| own.id == one.customer));
    }
    let names: Vec<_> = spec.customers.iter().map(|customer| customer.id.to_string()).collect();
    let mut some = |chance| dice.some(&names[2..], chance).collect::<Vec<_>>().join(", ");
    let rules = [
        format!("{{type: apart, customers: [c0, c1, {}]}}", some(0.1)),
        format!("{{type: deliveries-first, pickups: [{}]}}", some(0.3)),
        format!("{{type: balance, price: {}}}", dice.up_to(8.0)),
    ];
    spec.rules = dice.some(&rules, 0.7).map(|rule| rule.parse().expect("this is YAML")).collect();
    if dice.0.chance(0.6) {
        let days = spec.horizon().unwrap_or_default();
        let planned = spec.customers.iter().map(|customer| Delivery {
            customer: customer.id.clone(),
            day: dice.0.pick(&days),
            vehicle: Some(spec.vehicles[dice.0.below(spec.vehicles.len())].id.clone()),
        });
        spec.past.planned = planned.collect();
        spec.objective.stability = Cost::new(dice.up_to(30.0));
    }
    if seed % 2 == 1 {
        super::working_day::add_working_day(&mut spec, seed);
    }
    if seed >= FIRST_WITH_CARGO {
        super::cargo::add_cargo(&mut spec, seed);
        spec.objective.fewest_vehicles = seed % 4 < 2;
    }
    spec
}

const SKILLS: [&str; 2] = ["plumber", "electrician"];

pub(super) struct Dice(pub(super) Random);

impl Dice {
    /// A number with three decimals.
    pub(super) fn up_to(&mut self, most: f64) -> f64 {
        (self.0.unit() * most * 1000.0).floor() / 1000.0
    }

    pub(super) fn maybe<T>(&mut self, chance: f64, draw: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.0.chance(chance).then(|| draw(self))
    }

    pub(super) fn some<T: Clone>(&mut self, items: &[T], chance: f64) -> impl Iterator<Item = T> {
        items.iter().filter(move |_| self.0.chance(chance)).cloned()
    }

    pub(super) fn days(&mut self, chance: f64, horizon: &[Date]) -> Option<Days> {
        self.maybe(chance, |dice| Days::dates(dice.some(horizon, 0.7)))
            .filter(|_| !horizon.is_empty())
    }

    fn window(&mut self) -> Window {
        let from = self.up_to(300.0);
        Window::new(from, from + self.up_to(200.0))
    }

    fn loads(&mut self, dimensions: &[&str], most: f64) -> Loads {
        let add =
            |loads: Loads, &name: &&str| loads.with(name, most * 0.3 + self.up_to(most * 0.7));
        dimensions.iter().fold(Loads::default(), add)
    }

    /// One of `gaps` is the share of roads that are missing.
    pub(super) fn travel(&mut self, places: usize, gaps: &[f64]) -> Travel {
        let points: Vec<_> = (0..places).map(|_| (self.up_to(40.0), self.up_to(40.0))).collect();
        let noise = self.0.pick(&[0.0, 0.5, 3.0]).unwrap_or_default();
        let gaps = self.0.pick(gaps).unwrap_or_default();
        let mut matrix = |gaps| {
            Matrix::from_fn(places, |from, to| {
                let (dx, dy) = (points[from].0 - points[to].0, points[from].1 - points[to].1);
                let length = (dx * dx + dy * dy).sqrt() * (1.0 + noise * self.0.unit());
                (from == to || !self.0.chance(gaps)).then_some(length)
            })
        };
        Travel::matrix(matrix(gaps), Some(matrix(0.0)))
    }

    fn objective(&mut self) -> Objective {
        let soft = self.0.pick(&[0.0, 0.5, 1.0]).unwrap_or_default();
        let mut rule =
            |most| self.maybe(soft, |dice| dice.up_to(most)).map_or(Rule::Hard, Rule::Priced);
        Objective {
            waiting: rule(1.0).price().unwrap_or_default(),
            lateness: rule(5.0),
            shift_overtime: rule(5.0),
            duration_overtime: rule(5.0),
            unserved: rule(1000.0),
            vehicle: Cost::new(rule(50.0).price().unwrap_or_default()),
            distance_share: rule(1.0).price().unwrap_or_default(),
            ..Objective::default()
        }
    }

    fn vehicle(&mut self, spec: &ProblemSpec, horizon: &[Date], dimensions: &[&str]) -> Vehicle {
        let depot = |dice: &mut Self| spec.depots[dice.0.below(spec.depots.len())].id.clone();
        let (open_end, from) = (self.0.chance(0.2), self.up_to(100.0));
        let listed = if spec.vehicles.is_empty() { 2 } else { self.0.between(1, 2) };
        Vehicle {
            start: self.maybe(0.5, depot),
            end: self.maybe(0.3, depot).filter(|_| !open_end),
            open_end,
            capacity: self.loads(&dimensions[..listed.min(dimensions.len())], 70.0),
            skills: self.some(&SKILLS, 0.6).map(Name::from).collect(),
            shift: self.maybe(0.8, |dice| Window::new(from, from + 250.0 + dice.up_to(300.0))),
            max_duration: self.maybe(0.5, |dice| Time::new(150.0 + dice.up_to(250.0))),
            days: self.days(0.3, horizon),
            fixed_cost: self.maybe(0.3, |dice| Cost::new(dice.up_to(60.0))),
            ..Vehicle::default()
        }
    }
}

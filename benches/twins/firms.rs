//! Made-up firms, which cross the features that real problems have.

use std::fmt;
use std::ops::RangeInclusive;

use shakedown::framework::Random;
use shakedown::vrp::spec::{
    Customer, Date, Days, Depot, Loads, Location, ProblemSpec, Rule, Travel, Vehicle, Window,
};
use shakedown::vrp::{Cost, Time};

/// Every shift, in minutes since midnight.
const SHIFT: (f64, f64) = (420.0, 1080.0);
/// The depot's distance from the edge of the area, in kilometres and so in minutes.
const RADIUS: f64 = 30.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Area {
    Even,
    Towns,
    /// Half the orders are in a few tower blocks.
    Towers,
    /// The depot is outside the area.
    Remote,
    /// All orders are in one town, a long drive from the depot.
    FarTown,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fleet {
    Alike,
    /// The lorries cost less for each unit that they carry than the vans.
    CheapLorries,
    DearLorries,
    /// Vans of three sizes, with two trades among them and a limit on their hours.
    Assorted,
}

/// What a firm is like. [`problem`](Self::problem) draws the details.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Firm {
    seed: u64,
    pub(crate) orders: usize,
    area: Area,
    fleet: Fleet,
    /// About how many orders a van carries.
    stops: usize,
    /// Of a van, for a day.
    fixed_cost: f64,
    pub(crate) days: usize,
    has_windows: bool,
    has_skills: bool,
    has_open_ends: bool,
    /// Whether the fleet is barely large enough.
    is_tight: bool,
    /// Whether it is the length of the day that fills a van, and not the load.
    is_short_of_time: bool,
    has_two_depots: bool,
    /// Whether a third of the orders are optional.
    has_parcels: bool,
    /// Whether all are, each at its own price, and the fleet has room for only two thirds.
    is_choosy: bool,
    /// Whether waiting, lateness and overtime have prices.
    is_lenient: bool,
    /// Whether it has some of the keys of the [working day](super::working_day).
    pub(crate) has_working_day: bool,
    /// Whether its [loads change on the way](super::cargo).
    pub(crate) has_cargo: bool,
}

impl Firm {
    /// The same firm for the same arguments. Small sizes are as likely as large ones.
    pub(crate) fn draw(seed: u64, orders: RangeInclusive<usize>) -> Self {
        let mut random = Random::new(seed);
        let (least, most) = (*orders.start() as f64, *orders.end() as f64);
        let orders = (least * libm::pow(most / least, random.unit())).round() as usize;
        let areas = [Area::Even, Area::Towns, Area::Towers, Area::Remote];
        let fleets = [Fleet::Alike, Fleet::Alike, Fleet::CheapLorries, Fleet::DearLorries];
        let firm = Self {
            seed,
            orders,
            area: areas[random.below(4)],
            fleet: fleets[random.below(4)],
            stops: [6, 12, 25, 70][random.weighted(&[2.0, 2.0, 2.0, 1.0])].min(orders / 2),
            fixed_cost: [0.0, 100.0, 1000.0][random.below(3)],
            days: [1, 1, 3, 5][random.below(4)],
            has_windows: random.chance(0.5),
            has_skills: random.chance(0.35),
            has_open_ends: random.chance(0.25),
            is_tight: random.chance(0.3),
            has_parcels: random.chance(0.2),
            is_lenient: random.chance(0.15),
            is_short_of_time: random.chance(0.25),
            has_two_depots: random.chance(0.2),
            is_choosy: random.chance(0.1),
            has_working_day: false,
            has_cargo: false,
        };
        let area = if random.chance(0.15) { Area::FarTown } else { firm.area };
        let fleet = if random.chance(0.2) { Fleet::Assorted } else { firm.fleet };
        Self { area, fleet, ..firm }
    }

    /// A rough guess at the cost of a plan, for each order.
    pub(crate) fn cost_of_an_order(&self) -> f64 {
        let is_far = matches!(self.area, Area::Remote | Area::FarTown);
        let way = if is_far { 5.0 * RADIUS } else { 2.0 * RADIUS };
        (self.fixed_cost + way) / self.stops as f64 + 2.0 * RADIUS / (self.orders as f64).sqrt()
    }

    pub(crate) fn problem(&self) -> ProblemSpec {
        let mut random = Random::new(!self.seed);
        let mut spec = ProblemSpec::new(Travel::Euclidean(Default::default()));
        let days = horizon(self.days);
        spec.days = Some(Days::dates(days.iter().copied()));
        let x = if self.area == Area::Remote { 2.0 * RADIUS } else { 0.0 };
        spec.depots.push(Depot::new("store", Location::xy(x, 0.0)));
        spec.depots
            .extend(self.has_two_depots.then(|| Depot::new("yard", Location::xy(-20.0, 15.0))));
        let centres: Vec<_> =
            (0..random.between(4, 12)).map(|_| near((0.0, 0.0), RADIUS, &mut random)).collect();
        for number in 0..self.orders {
            spec.customers.push(self.order(number, &centres, &days, &mut random));
        }
        spec.vehicles = self.vehicles(&spec.customers);
        if self.is_lenient {
            spec.objective.waiting = 0.2;
            spec.objective.lateness = Rule::Priced(2.0);
            spec.objective.shift_overtime = Rule::Priced(3.0);
        }
        if self.has_working_day {
            super::working_day::add(&mut spec, &days, &mut random);
        }
        if self.has_cargo {
            super::cargo::add(&mut spec, &mut random);
        }
        spec
    }

    fn order(
        &self,
        number: usize,
        centres: &[(f64, f64)],
        days: &[Date],
        random: &mut Random,
    ) -> Customer {
        let centre = centres[random.below(centres.len())];
        let (x, y) = match self.area {
            Area::Towns => near(centre, 1.5, random),
            Area::FarTown => near((80.0, 0.0), 12.0, random),
            Area::Towers if random.chance(0.5) => centre,
            _ => near((0.0, 0.0), RADIUS, random),
        };
        let mut order = Customer::new(format!("order-{number}"), Location::xy(x, y));
        order.demand = Loads::default().with("load", random.between(2, 18) as f64);
        order.service = Time::new((random.between(100, 300) / self.stops.max(8)) as f64);
        if self.is_short_of_time {
            order.service = Time::new((random.between(300, 600) / self.stops.max(6)) as f64);
        }
        if self.has_windows && random.chance(0.7) {
            let from = 480.0 + 60.0 * random.below(7) as f64;
            order.window = Some(Window::new(from, from + [120.0, 240.0][random.below(2)]));
        }
        if self.days > 1 && random.chance(0.5) {
            let first = random.below(days.len() - 1);
            order.days = Some(Days::dates(days[first..first + 2].iter().copied()));
        }
        if self.has_skills && random.chance(0.2) {
            let needs_plumber = self.fleet == Fleet::Assorted && random.chance(0.5);
            order.requires = vec![if needs_plumber { "plumber" } else { "fitter" }.into()];
        }
        if self.is_choosy || self.has_parcels && random.chance(1.0 / 3.0) {
            let most = if self.is_choosy { 5.0 } else { 1.5 };
            let price = (0.3 + most * random.unit()) * self.cost_of_an_order();
            order.unserved_cost = Some(Cost::new(price));
        }
        order
    }

    fn vehicles(&self, orders: &[Customer]) -> Vec<Vehicle> {
        let load: f64 =
            orders.iter().filter_map(|order| order.demand.get("load")).map(|l| l.get()).sum();
        let plenty = match (self.is_choosy, self.is_tight, self.is_short_of_time) {
            (true, _, _) => 0.67,
            (false, true, false) => 1.06,
            (false, true, true) => 1.35,
            (false, false, _) => 1.8,
        };
        let needed = plenty * load / self.days as f64;
        let (van, mut room, mut vehicles) = (10.0 * self.stops as f64, 0.0, Vec::new());
        while room < needed || !self.is_tight && vehicles.len() < 2 {
            let number = vehicles.len();
            let (size, price) = match self.fleet {
                Fleet::CheapLorries if number % 4 == 1 => (2.0, 1.4),
                Fleet::DearLorries if number % 4 == 1 => (2.0, 2.6),
                Fleet::Assorted => [(1.0, 1.0), (2.5, 2.1), (0.5, 0.6)][number % 3],
                _ => (1.0, 1.0),
            };
            let mut vehicle = Vehicle::new(format!("van-{number}"));
            vehicle.capacity = Loads::default()
                .with("load", size * van * if self.is_short_of_time { 3.0 } else { 1.0 });
            vehicle.start = (self.has_two_depots && number % 3 == 1).then(|| "yard".into());
            vehicle.fixed_cost = Some(Cost::new(price * self.fixed_cost));
            vehicle.shift = Some(Window::new(SHIFT.0, SHIFT.1));
            vehicle.open_end = self.has_open_ends;
            if self.has_skills && number % 2 == 0 {
                vehicle.skills = vec!["fitter".into()];
            }
            if self.fleet == Fleet::Assorted {
                vehicle.max_duration = Some(Time::new(540.0));
                vehicle.skills.extend((number % 3 == 0).then(|| "plumber".into()));
            }
            vehicles.push(vehicle);
            room += size * van;
        }
        vehicles
    }
}

impl fmt::Display for Firm {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { area, fleet, stops, fixed_cost, days, .. } = self;
        write!(f, "{area:?}, {fleet:?}, {stops} stops, vans at {fixed_cost}, {days} days")?;
        let features = [
            (self.has_windows, "windows"),
            (self.has_skills, "skills"),
            (self.has_open_ends, "open ends"),
            (self.is_tight, "tight"),
            (self.is_short_of_time, "short of time"),
            (self.has_two_depots, "two depots"),
            (self.has_parcels, "parcels"),
            (self.is_choosy, "choosy"),
            (self.is_lenient, "lenient"),
        ];
        features.iter().filter(|(has, _)| *has).try_for_each(|(_, name)| write!(f, ", {name}"))
    }
}

pub(crate) fn horizon(days: usize) -> Vec<Date> {
    (1..=days).map(|day| format!("2027-03-{day:02}").parse().expect("this is a date")).collect()
}

/// A point in the square around `centre`, to the metre.
fn near(centre: (f64, f64), radius: f64, random: &mut Random) -> (f64, f64) {
    let mut around = |at: f64| (1000.0 * (at + radius * (2.0 * random.unit() - 1.0))).round() / 1e3;
    (around(centre.0), around(centre.1))
}

//! Changes to a problem under which its plan stays valid, so that the best cost cannot rise.

use std::collections::{HashMap, HashSet};

use shakedown::framework::Random;
use shakedown::vrp::report::Tour;
use shakedown::vrp::spec::{
    Break, Customer, Days, Loads, Location, Matrix, Name, ProblemSpec, Rule, Travel, Vehicle,
    Window,
};
use shakedown::vrp::{Cost, Itinerary, Time};

use super::firms::{Firm, horizon};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    AddVehicles,
    AddDay,
    AddFarCustomer,
    MakeOptional,
    SplitOrders,
    WidenWindows,
    ShiftClock,
    ScaleUnits,
    Shuffle,
    DropIdleShifts,
    PriceLimits,
    CloseRoads,
}

impl Change {
    pub(crate) const ALL: [Self; 12] = [
        Self::AddVehicles,
        Self::AddDay,
        Self::AddFarCustomer,
        Self::MakeOptional,
        Self::SplitOrders,
        Self::WidenWindows,
        Self::ShiftClock,
        Self::ScaleUnits,
        Self::Shuffle,
        Self::DropIdleShifts,
        Self::PriceLimits,
        Self::CloseRoads,
    ];

    /// Every other change, so that two firms in a row get them all.
    pub(crate) fn of(seed: u64) -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().skip(seed as usize % 2).step_by(2)
    }

    /// Whether the plans that are like the twin's stay valid too. Closing roads spares only that one plan,
    /// and hides it among far worse ones.
    pub(crate) fn is_easing(self) -> bool {
        self != Self::CloseRoads
    }

    /// Changes `spec`, to at most `max_orders` orders, and carries `plan` over to it.
    pub(crate) fn apply(
        self,
        firm: &Firm,
        max_orders: usize,
        spec: &mut ProblemSpec,
        plan: &mut Itinerary,
        random: &mut Random,
    ) {
        match self {
            Self::AddVehicles => add_vehicles(spec, random),
            Self::AddDay => spec.days = Some(Days::dates(horizon(firm.days + 1))),
            Self::AddFarCustomer => add_far_customer(spec, plan, random),
            Self::MakeOptional => make_optional(firm, spec, random),
            Self::SplitOrders => split_orders(max_orders, spec, plan, random),
            Self::WidenWindows => widen_windows(spec, random),
            Self::ShiftClock => shift_clock(spec),
            Self::ScaleUnits => scale_units(spec),
            Self::Shuffle => {
                random.shuffle(&mut spec.customers);
                random.shuffle(&mut spec.vehicles);
            }
            Self::DropIdleShifts => drop_idle_shifts(spec, plan),
            Self::PriceLimits => price_limits(spec, random),
            Self::CloseRoads => close_roads(spec, plan, random),
        }
    }
}

/// A large and dear vehicle, some small ones that are dear for their size, or many like the first.
fn add_vehicles(spec: &mut ProblemSpec, random: &mut Random) {
    let (count, size, price) = [(1, 4.0, 6.0), (3, 0.4, 0.7), (200, 1.0, 1.0)][random.below(3)];
    for number in 0..count {
        let mut vehicle = spec.vehicles[0].clone();
        vehicle.id = format!("hired-{number}").into();
        vehicle.capacity = scaled(&vehicle.capacity, size);
        vehicle.fixed_cost = vehicle.fixed_cost.map(|cost| Cost::new(price * cost.get()));
        spec.vehicles.push(vehicle);
    }
}

/// One that is not worth the drive, or else a required one with a courier to take it.
fn add_far_customer(spec: &mut ProblemSpec, plan: &mut Itinerary, random: &mut Random) {
    let mut far = Customer::new("far", Location::xy(900.0, 400.0));
    if random.chance(0.5) {
        far.unserved_cost = Some(Cost::new(50.0));
    } else {
        let mut courier = Vehicle::new("courier");
        (courier.capacity, far.demand) =
            [1.0; 2].map(|one| Loads::default().with("load", one)).into();
        plan.routes.push(Tour::new(plan.first_day, "courier", ["far"]));
        spec.vehicles.push(courier);
    }
    spec.customers.push(far);
}

/// At a price that pays for a full van, and seldom for a van that serves one order.
fn make_optional(firm: &Firm, spec: &mut ProblemSpec, random: &mut Random) {
    let price = Cost::new([1.5, 3.0][random.below(2)] * firm.cost_of_an_order());
    spec.customers.iter_mut().for_each(|order| _ = order.unserved_cost.get_or_insert(price));
}

/// Splits every order in a few parts, or a few orders in many. The parts share the load, the price
/// and the time of the visit, and in half the problems lie some metres apart.
fn split_orders(max: usize, spec: &mut ProblemSpec, plan: &mut Itinerary, random: &mut Random) {
    let mut room = max.saturating_sub(spec.customers.len());
    let parts = if random.chance(0.5) { 1 + room / spec.customers.len() } else { 30 };
    let (parts, scatter) = (parts.clamp(2, 30), [0.0, 0.02][random.below(2)]);
    let receivers: HashSet<_> =
        spec.customers.iter().filter_map(|one| one.deliver_to.clone()).collect();
    for order in std::mem::take(&mut spec.customers) {
        let is_single = order.deliver_to.is_none() && !receivers.contains(&order.id);
        let Some(left) = room.checked_sub(parts - 1).filter(|_| is_single) else {
            spec.customers.push(order);
            continue;
        };
        room = left;
        let share = |thousandths: i64| (thousandths / parts as i64) as f64 / 1000.0;
        let first = spec.customers.len();
        for number in 0..parts {
            let mut part = order.clone();
            part.id = format!("{}-{number}", order.id).into();
            let load = order.demand.get("load").unwrap_or_default();
            part.demand = Loads::default().with("load", share(load.thousandths()));
            let pickup = order.pickup.get("load").map(|load| share(load.thousandths()));
            part.pickup =
                pickup.map(|load| Loads::default().with("load", load)).unwrap_or_default();
            part.unserved_cost = order.unserved_cost.map(|c| Cost::new(share(c.thousandths())));
            // The walk between the parts comes out of the time of the visit.
            part.service = Time::new(share(order.service.thousandths()) - 1.1 * scatter);
            windows_of(&mut part).for_each(|window| window.to += order.service + order.setup);
            // Those that lie apart would each need the setup again.
            part.setup = if number == 0 { order.setup } else { Time::ZERO };
            part.priority = if number == 0 { order.priority } else { 0 };
            if 0 < number && number < parts - 1 {
                part.location.x = part.location.x.map(|x| x + scatter * random.unit());
            }
            spec.customers.push(part);
        }
        for tour in &mut plan.routes {
            if let Some(at) = tour.stops.iter().position(|stop| *stop == order.id) {
                let names = spec.customers[first..].iter().map(|part| part.id.clone());
                tour.stops.splice(at..=at, names);
                let reloads = tour.reloads.iter_mut().filter(|one| one.after == order.id);
                reloads.for_each(|one| one.after = tour.stops[at + parts - 1].clone());
            }
        }
    }
}

/// Lengthens the shifts as well, which is all that changes for a firm without windows.
fn widen_windows(spec: &mut ProblemSpec, random: &mut Random) {
    let more = Time::new([10.0, 60.0][random.below(2)]);
    windows(spec)
        .for_each(|window| (window.from, window.to) = (window.from - more, window.to + more));
}

/// To times of the size of Unix seconds, with one window that opens long before the others.
fn shift_clock(spec: &mut ProblemSpec) {
    let later = Time::new(1.8e9);
    windows(spec)
        .for_each(|window| (window.from, window.to) = (window.from + later, window.to + later));
    breaks(spec)
        .flat_map(|one| &mut one.window)
        .for_each(|own| (own.from, own.to) = (own.from + later, own.to + later));
    spec.customers.iter_mut().flat_map(|order| &mut order.release).for_each(|time| *time += later);
    let first = &mut spec.customers[0];
    first.windows = None;
    first.window.get_or_insert(Window::OPEN).from = Time::new(1.0);
}

/// From minutes to seconds and from kilograms to grams.
fn scale_units(spec: &mut ProblemSpec) {
    let seconds = |time: Time| Time::new(60.0 * time.get());
    let dearer = |cost: Option<Cost>| cost.map(|cost| Cost::new(60.0 * cost.get()));
    if let Travel::Euclidean(lines) = &mut spec.travel {
        lines.speed_kmh /= 60.0;
    }
    // Legs are rounded anew, for which each window closes two seconds later.
    for window in windows(spec) {
        (window.from, window.to) = (seconds(window.from), seconds(window.to) + Time::new(2.0));
    }
    for order in &mut spec.customers {
        (order.service, order.unserved_cost) =
            (seconds(order.service), dearer(order.unserved_cost));
        (order.demand, order.setup) = (scaled(&order.demand, 1000.0), seconds(order.setup));
        (order.pickup, order.release) = (scaled(&order.pickup, 1000.0), order.release.map(seconds));
    }
    for vehicle in &mut spec.vehicles {
        vehicle.reload.iter_mut().for_each(|own| own.time = seconds(own.time));
        vehicle.fixed_cost = dearer(vehicle.fixed_cost);
        vehicle.max_duration = vehicle.max_duration.map(|most| seconds(most) + Time::new(4.0));
        vehicle.capacity = scaled(&vehicle.capacity, 1000.0);
        vehicle.distance_cost = vehicle.distance_cost.map(|cost| 60.0 * cost);
    }
    for one in breaks(spec) {
        (one.duration, one.after) =
            (seconds(one.duration), one.after.map(|most| seconds(most) + Time::new(4.0)));
        one.window = one
            .window
            .map(|own| Window { from: seconds(own.from), to: seconds(own.to) + Time::new(2.0) });
    }
}

/// Allows lateness and overtime, at a price that is seldom or never worth paying.
fn price_limits(spec: &mut ProblemSpec, random: &mut Random) {
    let price = Rule::Priced([10.0, 1000.0][random.below(2)]);
    for rule in [&mut spec.objective.lateness, &mut spec.objective.shift_overtime] {
        if *rule == Rule::Hard {
            *rule = price;
        }
    }
}

/// Leaves a fleet that is exactly as large as the plan needs.
fn drop_idle_shifts(spec: &mut ProblemSpec, plan: &Itinerary) {
    spec.vehicles.retain_mut(|vehicle| {
        let tours = plan.routes.iter().filter(|tour| tour.vehicle == vehicle.id);
        vehicle.days = Some(Days::dates(tours.clone().filter_map(|tour| tour.day)));
        tours.count() > 0
    });
}

/// Closes roads that the plan does not drive, or makes them very long: most of those to and from the
/// depots, and some of the others.
fn close_roads(spec: &mut ProblemSpec, plan: &Itinerary, random: &mut Random) {
    let (depots, has_setups) =
        (spec.depots.len(), spec.customers.iter().any(|order| order.setup > Time::ZERO));
    let orders = spec.customers.iter().map(|order| order.id.clone());
    let names: Vec<_> = spec.depots.iter().map(|depot| depot.id.clone()).chain(orders).collect();
    let mut driven = HashSet::new();
    for tour in &plan.routes {
        let vehicle = spec.vehicles.iter().find(|vehicle| vehicle.id == tour.vehicle);
        let depot = vehicle.and_then(|vehicle| vehicle.start.as_ref()).unwrap_or(&names[0]);
        let reload =
            |stop: &Name| tour.reloads.iter().find(|one| one.after == *stop).map(|one| &one.depot);
        let stops = [depot]
            .into_iter()
            .chain(tour.stops.iter().flat_map(|stop| [stop].into_iter().chain(reload(stop))));
        driven.extend(stops.clone().zip(stops.cycle().skip(1)));
    }
    let locations = spec.customers.iter_mut().map(|order| &mut order.location);
    let locations: Vec<_> =
        spec.depots.iter_mut().map(|depot| &mut depot.location).chain(locations).collect();
    let places: Vec<_> = locations.iter().map(|own| **own).collect();
    // Orders at one address have to stay there to share a setup.
    let first =
        |at: usize| places.iter().position(|own| has_setups && *own == places[at]).unwrap_or(at);
    let indices: HashMap<_, _> = names.iter().zip((0..).map(first)).collect();
    let driven: HashSet<_> =
        driven.into_iter().map(|(from, to)| (indices[from], indices[to])).collect();
    locations.into_iter().zip(&names).for_each(|(own, name)| *own = Location::index(indices[name]));
    let closed = [None, Some(2000.0)][random.below(2)];
    let durations = Matrix::from_fn(places.len(), |from, to| {
        let [a, b] = [from, to].map(|at| places[at].x.zip(places[at].y).unwrap_or_default());
        let share = if from.min(to) < depots { 0.8 } else { 0.3 };
        let is_open = from == to || driven.contains(&(from, to)) || !random.chance(share);
        if is_open { Some(libm::hypot(a.0 - b.0, a.1 - b.1)) } else { closed }
    });
    spec.travel = Travel::matrix(durations.clone(), Some(durations));
}

/// Those of the shifts and of the orders.
fn windows(spec: &mut ProblemSpec) -> impl Iterator<Item = &mut Window> {
    let shifts = spec.vehicles.iter_mut().flat_map(|vehicle| {
        vehicle.shift.iter_mut().chain(vehicle.shifts.iter_mut().flat_map(|other| &mut other.shift))
    });
    shifts.chain(spec.customers.iter_mut().flat_map(windows_of))
}

fn windows_of(order: &mut Customer) -> impl Iterator<Item = &mut Window> {
    order.window.iter_mut().chain(order.windows.iter_mut().flatten().map(|one| &mut one.window))
}

fn breaks(spec: &mut ProblemSpec) -> impl Iterator<Item = &mut Break> {
    spec.vehicles.iter_mut().flat_map(|vehicle| &mut vehicle.breaks)
}

fn scaled(loads: &Loads, factor: f64) -> Loads {
    loads
        .iter()
        .fold(Loads::default(), |all, (name, load)| all.with(name.clone(), factor * load.get()))
}

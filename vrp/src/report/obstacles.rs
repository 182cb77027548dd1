//! What keeps a customer from being served even on an empty plan. One end of a shipment is tried with the other.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::barred::Barred;
use super::{Reason, SEVERAL_RESTS};
use crate::evaluation::{Evaluator, Penalties, Stops, Walk, loads, scheduler};
use crate::problem::{Place, SharedRoads};
use crate::route_rule::BrokenRule;
use crate::{Customer, CustomerId, Load, Problem, RouteId, RouteView, Shift, Time};

/// The budget, in legs read, for all searches for the quickest ways from and to depots.
const LEG_WORK: usize = 100_000_000;
/// The budget, in shifts looked at, for all customers together. A shift on which the customer is really
/// evaluated counts as `TYPE_WORK` more.
const SHIFT_WORK: i64 = 24_000_000;
const TYPE_WORK: i64 = 16;

/// The time of each leg, or `None` for one without a road.
type Drives = SmallVec<[Option<Time>; 3]>;

/// What keeps one empty shift from serving a customer.
#[derive(Clone, Copy)]
enum Obstacle {
    Capacity {
        dimension: usize,
        limit: Load,
    },
    /// The vehicle is out, and what it has on board leaves no room.
    Full,
    /// The trip has this fault even by the best way, which is direct or by other stops.
    Way(Fault, Way),
    /// The direct roads have this fault, but other stops on the way might help.
    NeedsOthers(Fault),
    /// The direct roads have this fault, and no other ways were tried.
    Untried(Fault),
    /// It cannot be on the first trip, but a later one might start from a nearer depot.
    NeedsReload,
    /// Alone on this route, the customer breaks one of the problem's `rules`.
    Rule(RouteId),
    /// The route would cost `Cost::FORBIDDEN` or more with this customer alone.
    TooDear,
}

#[derive(Clone, Copy)]
enum Fault {
    NoRoad,
    Late(CustomerId, Time),
    TooLong(Time),
    NoBreak,
}

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Direct,
    ByOthers,
}

pub(super) struct Obstacles<'a> {
    problem: &'a Problem,
    penalties: Penalties,
    /// The work budget that each customer adds to `credit`, which starts at half of [`SHIFT_WORK`] and
    /// carries unspent work over to the next.
    allowance: i64,
    credit: i64,
    /// By vehicle type, the last customer that was tried on it.
    tried: Vec<Option<CustomerId>>,
    /// The quickest time from a depot to each place, or `None` if there is no way. The key is the roads,
    /// the depot, and whether the times are to it instead.
    quickest: HashMap<(SharedRoads, Place, bool), Vec<Option<Time>>>,
    barred: Barred,
}

impl<'a> Obstacles<'a> {
    /// `count` customers will be asked about.
    pub(super) fn new(problem: &'a Problem, count: usize) -> Self {
        Self {
            problem,
            penalties: Penalties::strict(problem),
            allowance: SHIFT_WORK / 2 / count.max(1) as i64,
            credit: SHIFT_WORK / 2,
            tried: vec![None; problem.shift_of_each_type().count()],
            quickest: HashMap::new(),
            barred: Barred::default(),
        }
    }

    /// Why no empty vehicle can serve the customer alone, or `None` if one can. It reports the obstacle of
    /// the vehicle that comes closest. The reason is `NoRoom` if the obstacle is not conclusive, as when not
    /// every vehicle was tried or other stops on the way might help.
    pub(super) fn of(&mut self, customer: &Customer) -> Option<(Reason, String)> {
        let (problem, mut farthest) = (self.problem, None::<Obstacle>);
        let partner =
            problem.routes_allowed(problem.partner(customer.id()).unwrap_or(customer.id()));
        let mut shifts = problem
            .routes_allowed(customer.id())
            .common(problem.first_shifts())
            .filter(|&route| partner.contains(route));
        self.credit += self.allowance;
        for shift in shifts.by_ref().map(|route| &problem.shifts()[route]) {
            self.credit -= 1;
            let is_new =
                self.tried[shift.type_index as usize].replace(customer.id()) != Some(customer.id());
            // Rules may tell shifts of one vehicle type apart.
            if is_new || !problem.rules().shift_kinds.is_empty() {
                self.credit -= TYPE_WORK + problem.rules().count_for(&[customer.id()]) as i64;
                let obstacle = self.on(customer, shift)?;
                farthest =
                    farthest.filter(|other| other.rank() >= obstacle.rank()).or(Some(obstacle));
            }
            if self.credit <= 0 {
                break;
            }
        }
        let Some(farthest) = farthest else { return Some(self.barred.explain(problem, customer)) };
        let pair =
            problem.pair(customer.id()).map(|pair| pair.map(|own| problem.customer(own).name()));
        let shipment = pair
            .map(|[from, to]| format!("as the shipment from {from} to {to}, "))
            .unwrap_or_default();
        let message = shipment + &farthest.message(problem, customer);
        Some(match shifts.next() {
            None => (farthest.reason(), message),
            Some(_) => (
                Reason::NoRoom,
                format!(
                    "with so many left out, not every vehicle was tried; of those that were, {message}"
                ),
            ),
        })
    }

    fn on(&mut self, customer: &Customer, shift: &Shift) -> Option<Obstacle> {
        let (problem, vehicle_type, id) = (self.problem, &shift.vehicle_type, customer.id());
        let mut limits = shift.capacity().iter().enumerate();
        let stops: SmallVec<[_; 2]> = problem.with_partner(id).collect();
        if let Some((dimension, &limit)) =
            limits.find(|&(dimension, &limit)| peak(problem, id, dimension) > limit)
        {
            return Some(Obstacle::Capacity { dimension, limit });
        }
        let (stops, roads) = (Stops::new(problem, &stops), &vehicle_type.roads);
        if loads::excess(vehicle_type, stops).iter().any(|&excess| excess > Load::ZERO) {
            return Some(Obstacle::Full);
        }
        let direct: Drives = stops
            .legs(vehicle_type)
            .map(|(from, to)| roads.leg(from, to).road().map(|leg| leg.time()))
            .collect();
        let Some(alone) = self.fault(stops, shift, &direct) else {
            let cost = Evaluator::new(problem, shift.route(), &self.penalties).exact(stops);
            let is_broken = broken_alone(problem, shift.route(), id).is_some();
            return cost.is_none().then_some(if is_broken {
                Obstacle::Rule(shift.route())
            } else {
                Obstacle::TooDear
            });
        };
        // Goods that are released late may get there sooner from another depot.
        let mut depots = vehicle_type.reloading.iter().flat_map(|terms| &terms.depots);
        if loads::release(problem, stops.customers) > vehicle_type.hours.from
            && depots.any(|depot| depot.1 != vehicle_type.start)
        {
            return Some(Obstacle::NeedsReload);
        } else if !vehicle_type.roads.is_matrix() || stops.reload_first(vehicle_type).is_some() {
            return Some(Obstacle::Way(alone, Way::Direct));
        }
        let quickest =
            |(index, (from, to)): (usize, (Place, Place))| match index == stops.customers.len() {
                true => self.quickest_ways(roads, (to, true)).map(|times| times[from.index()]),
                false => self.quickest_ways(roads, (from, false)).map(|times| times[to.index()]),
            };
        Some(match stops.legs(vehicle_type).enumerate().map(quickest).collect::<Option<Drives>>() {
            Some(drives) if drives == direct => Obstacle::Way(alone, Way::Direct),
            Some(drives) => self
                .fault(stops, shift, &drives)
                .map_or(Obstacle::NeedsOthers(alone), |fault| Obstacle::Way(fault, Way::ByOthers)),
            None => Obstacle::Untried(alone),
        })
    }

    /// The hard limit that is broken if the legs take these times.
    fn fault(&self, stops: Stops, shift: &Shift, drives: &Drives) -> Option<Fault> {
        let (vehicle, times) = (&shift.vehicle_type, drives.iter().flatten().copied());
        let timing = if drives.contains(&None) {
            return Some(Fault::NoRoad);
        } else if scheduler::is_needed(vehicle, stops.sites()) || vehicle.resumption.is_some() {
            scheduler::timing_with(vehicle, stops, times.clone()).0
        } else {
            let mut walk = Walk::new(vehicle, true);
            times.clone().zip(stops.sites()).for_each(|(drive, site)| _ = walk.visit(drive, site));
            walk.finish(times.clone().next_back().unwrap_or_default())
        };
        let broken = self.penalties.broken(timing.amounts);
        let late = broken.lateness.max(broken.missed_appointments);
        let over = broken.shift_overtime.max(broken.duration_overtime);
        match self.late_without_breaks(stops, shift, times).filter(|_| late > Time::ZERO) {
            Some((stop, late)) => Some(Fault::Late(stop, late)),
            None if late.max(broken.late_breaks) > Time::ZERO => Some(Fault::NoBreak),
            None => (over > Time::ZERO).then_some(Fault::TooLong(over)),
        }
    }

    /// The first stop that must be on time and is not, however early the vehicle leaves, and by how much.
    fn late_without_breaks(
        &self,
        stops: Stops,
        shift: &Shift,
        mut drives: impl Iterator<Item = Time>,
    ) -> Option<(CustomerId, Time)> {
        let (problem, vehicle) = (self.problem, &shift.vehicle_type);
        let (mut now, mut here) =
            (vehicle.hours.from.max(loads::release(problem, stops.customers)), vehicle.start);
        if let Some(((_, depot), terms)) =
            stops.reload_first(vehicle).zip(vehicle.reloading.as_ref())
        {
            (now, here) = (now.max(vehicle.hours.from + drives.next()?) + terms.time, depot);
        }
        for (&stop, drive) in stops.customers.iter().zip(drives) {
            let (customer, site, arrival) =
                (problem.customer(stop), problem.site(stop), now + drive);
            let open = customer.windows(shift.day()).filter(|window| arrival <= window.to);
            let start = open.map(|window| window.from.max(arrival)).min();
            if start.is_none() && (self.penalties.is_hard.lateness || customer.is_booked()) {
                return Some((stop, arrival - customer.window_at(shift.day(), Time::UNLIMITED).to));
            }
            let setup = if site.place == here { 0 } else { site.shared_setup };
            (now, here) =
                (start.unwrap_or(arrival) + site.service + Time(setup.into()), site.place);
        }
        None
    }

    /// The quickest times between a depot and every place, or `None` if [`LEG_WORK`] does not allow another
    /// search.
    fn quickest_ways(
        &mut self,
        roads: &SharedRoads,
        (depot, is_goal): (Place, bool),
    ) -> Option<&[Option<Time>]> {
        let (places, key) = (roads.table.as_ref()?.size, (roads.clone(), depot, is_goal));
        let is_affordable =
            self.quickest.len() < 2 || self.quickest.len() * places * places < LEG_WORK;
        if is_affordable && !self.quickest.contains_key(&key) {
            self.quickest
                .insert(key.clone(), self.problem.quickest_ways(roads, places, depot, is_goal));
        }
        self.quickest.get(&key).map(Vec::as_slice)
    }
}

impl Obstacle {
    /// Higher for a vehicle that passes more of the checks, or misses the same limit by less.
    fn rank(self) -> (Reason, i64) {
        match self {
            Self::Capacity { limit, .. } => (Reason::Capacity, limit.0),
            Self::Way(Fault::NoRoad, _) => (Reason::Unreachable, 0),
            Self::Way(Fault::Late(_, time), _) => (Reason::Window, -time.0),
            Self::Way(Fault::TooLong(time), _) => (Reason::Duration, -time.0),
            Self::Way(Fault::NoBreak, _) => (Reason::Duration, 0),
            Self::Rule(_) => (Reason::NoRoom, -1),
            Self::Full
            | Self::NeedsOthers(_)
            | Self::NeedsReload
            | Self::Untried(_)
            | Self::TooDear => (Reason::NoRoom, 0),
        }
    }

    fn reason(self) -> Reason {
        match self {
            Self::Rule(_) => Reason::Rule,
            Self::Way(Fault::NoBreak, _) => Reason::Breaks,
            _ => self.rank().0,
        }
    }

    fn message(self, problem: &Problem, customer: &Customer) -> String {
        let release = problem
            .with_partner(customer.id())
            .map(|own| problem.release(own))
            .max()
            .filter(|&time| time > Time::ZERO);
        let release = release
            .map(|time| format!(" once the goods are released at {}", time.clock()))
            .unwrap_or_default();
        let direct = |fault| match fault {
            Fault::NoRoad => "there is no direct road there and back",
            _ => "the direct roads take too long",
        };
        match self {
            Self::Capacity { dimension, limit } => format!(
                "it fits no vehicle that may serve it: its {} is {}, and the nearest fit takes {limit}",
                problem.dimensions()[dimension],
                peak(problem, customer.id(), dimension)
            ),
            Self::Way(Fault::NoRoad, _) => {
                "there is no road there and back from the depot of any vehicle that could take it".into()
            }
            Self::Way(Fault::Late(stop, late), way) => {
                let way = if way == Way::Direct { "drives straight there" } else { "takes the quickest way" };
                let at = problem.pair(stop).map(|_| format!(" at {}", problem.customer(stop).name())).unwrap_or_default();
                format!("a vehicle that {way}{release} arrives{at} {late} minutes after its window closes")
            }
            Self::Way(Fault::NoBreak | Fault::TooLong(_), _) if has_several_rests(problem, customer) =>
            {
                format!("even with no other stop, no way was found to make the visit within the crew's hours and breaks{SEVERAL_RESTS}")
            }
            Self::Way(Fault::TooLong(over), way) => format!(
                "serving it {}{release} takes {over} minutes more than the shift or the maximum duration allows",
                if way == Way::Direct { "alone" } else { "by the quickest way" }
            ),
            Self::Way(Fault::NoBreak, _) => {
                "even with no other stop, the crew cannot both make the visit and take its breaks in time".into()
            }
            Self::NeedsOthers(fault) => format!(
                "{}, so it needs other stops on the way, and no such route was found; check that one vehicle has the skills, the room and the time for them all",
                direct(fault)
            ),
            Self::Untried(fault) => format!("{}, and no way by other stops was found; check the travel times", direct(fault)),
            Self::Rule(route) => {
                let (shift, rule) = (problem.shift(route), broken_alone(problem, route, customer.id()));
                let vehicle = &problem.vehicles()[shift.vehicle()].id;
                let rule = rule.map_or("a rule".to_owned(), |rule| rule.to_string());
                format!("no vehicle may serve it alone: on {vehicle}, that would break {rule}")
            }
            Self::NeedsReload => format!("a vehicle that leaves its start{release} has no time for it, and no route has a later trip with a place; have the goods released earlier"),
            Self::Full => "the vehicles that could get there are out, and have no room beside what is on board".into(),
            Self::TooDear => {
                "even alone on a route it would cost more than 35000000000, the most that a route may; lower the prices".into()
            }
        }
    }
}

/// The most that is on board on a trip of the customer alone.
fn peak(problem: &Problem, customer: CustomerId, dimension: usize) -> Load {
    let stops: SmallVec<[_; 2]> = problem.with_partner(customer).collect();
    loads::along(problem, &stops, dimension).max().unwrap_or_default()
}

fn broken_alone(problem: &Problem, route: RouteId, customer: CustomerId) -> Option<BrokenRule> {
    let stops: SmallVec<[_; 2]> = problem.with_partner(customer).collect();
    problem
        .rules()
        .broken_by(&RouteView::new(problem.shift(route), Stops::new(problem, &stops)))
        .into_iter()
        .next()
}

/// Whether one of the first routes that allow a customer has several breaks `after`.
fn has_several_rests(problem: &Problem, customer: &Customer) -> bool {
    let mut routes = problem.routes_allowed(customer.id()).iter().take(200);
    routes.any(|route| problem.shifts()[route].vehicle_type.breaks.rests.len() > 1)
}

//! What keeps a customer from being served even on an empty plan.

use std::collections::HashMap;

use super::Reason;
use super::SEVERAL_RESTS;
use crate::evaluation::{Evaluator, Penalties, Stops, Walk, scheduler};
use crate::problem::{Place, SharedRoads};
use crate::route_rule::BrokenRule;
use crate::spec::Name;
use crate::{Customer, CustomerId, Load, Problem, RouteId, RouteView, Shift, Time};

/// The budget, in legs read, for all searches for the quickest ways from and to depots.
const LEG_WORK: usize = 100_000_000;
/// The budget, in shifts looked at, for all customers together. A shift on which the customer is really
/// evaluated counts as `TYPE_WORK` more.
const SHIFT_WORK: i64 = 24_000_000;
const TYPE_WORK: i64 = 16;

/// What keeps one empty shift from serving a customer.
#[derive(Clone, Copy)]
enum Obstacle {
    Capacity {
        dimension: usize,
        limit: Load,
    },
    /// The trip has this fault even by the best way, which is direct or by other stops.
    Way(Fault, Way),
    /// The direct roads have this fault, but other stops on the way might help.
    NeedsOthers(Fault),
    /// The direct roads have this fault, and no other ways were tried.
    Untried(Fault),
    /// Alone on this route, the customer breaks one of the problem's `rules`.
    Rule(RouteId),
    /// The route would cost `Cost::FORBIDDEN` or more with this customer alone.
    TooDear,
}

#[derive(Clone, Copy)]
enum Fault {
    NoRoad,
    Late(Time),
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
    /// By profile, the cached explanation for customers that no shift allows. Booked customers are not
    /// cached, since their message names the appointment.
    barred: HashMap<u32, (Reason, String)>,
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
            barred: HashMap::new(),
        }
    }

    /// Why no empty vehicle can serve the customer alone, or `None` if one can. It reports the obstacle of
    /// the vehicle that comes closest. The reason is `NoRoom` if the obstacle is not conclusive, as when not
    /// every vehicle was tried or other stops on the way might help.
    pub(super) fn of(&mut self, customer: &Customer) -> Option<(Reason, String)> {
        let (problem, mut farthest) = (self.problem, None::<Obstacle>);
        let mut shifts = problem.routes_allowed(customer.id()).common(problem.first_shifts());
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
        let Some(farthest) = farthest else {
            let find = || no_shift(problem, customer);
            let known = self.barred.entry(problem.site(customer.id()).profile);
            return Some(if customer.is_booked() {
                find()
            } else {
                known.or_insert_with(find).clone()
            });
        };
        let message = farthest.message(problem, customer);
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
        let mut loads = problem.demand(id).iter().zip(shift.capacity());
        if let Some(dimension) = loads.position(|(demand, limit)| demand > limit) {
            return Some(Obstacle::Capacity { dimension, limit: shift.capacity()[dimension] });
        }
        let place = problem.site(id).place;
        let direct = [(vehicle_type.start, place), (place, vehicle_type.end)]
            .map(|(from, to)| vehicle_type.roads.leg(from, to).road().map(|leg| leg.time()));
        let Some(alone) = self.fault(id, shift, direct) else {
            let cost = Evaluator::new(problem, shift.route(), &self.penalties)
                .exact(Stops::new(problem, &[id]));
            let is_broken = broken_alone(problem, shift.route(), id).is_some();
            return cost.is_none().then_some(if is_broken {
                Obstacle::Rule(shift.route())
            } else {
                Obstacle::TooDear
            });
        };
        if !vehicle_type.roads.is_matrix() {
            return Some(Obstacle::Way(alone, Way::Direct));
        }
        let ends = [(vehicle_type.start, false), (vehicle_type.end, true)];
        Some(
            match ends.map(|end| {
                self.quickest_ways(&vehicle_type.roads, end).map(|times| times[place.index()])
            }) {
                [Some(there), Some(back)] if [there, back] == direct => {
                    Obstacle::Way(alone, Way::Direct)
                }
                [Some(there), Some(back)] => self
                    .fault(id, shift, [there, back])
                    .map_or(Obstacle::NeedsOthers(alone), |fault| {
                        Obstacle::Way(fault, Way::ByOthers)
                    }),
                _ => Obstacle::Untried(alone),
            },
        )
    }

    /// The hard limit that is broken if it takes these times to get to the customer and back.
    fn fault(
        &self,
        customer: CustomerId,
        shift: &Shift,
        times: [Option<Time>; 2],
    ) -> Option<Fault> {
        let [Some(there), Some(back)] = times else { return Some(Fault::NoRoad) };
        let (vehicle, stops) =
            (&shift.vehicle_type, Stops::new(self.problem, std::slice::from_ref(&customer)));
        let timing = if scheduler::is_needed(vehicle, stops.sites()) {
            scheduler::timing_with(vehicle, stops, [there, back].into_iter()).0
        } else {
            let mut walk = Walk::new(vehicle, true);
            walk.visit(there, self.problem.site(customer));
            walk.finish(back)
        };
        let broken = self.penalties.broken(timing.amounts);
        let late = broken.lateness.max(broken.missed_appointments);
        let over = broken.shift_overtime.max(broken.duration_overtime);
        let is_late_anyway = vehicle.hours.from + there > self.last_close(customer, shift);
        if late > Time::ZERO && is_late_anyway {
            Some(Fault::Late(vehicle.hours.from + there - self.last_close(customer, shift)))
        } else if late.max(broken.late_breaks) > Time::ZERO {
            Some(Fault::NoBreak)
        } else {
            (over > Time::ZERO).then_some(Fault::TooLong(over))
        }
    }

    fn last_close(&self, customer: CustomerId, shift: &Shift) -> Time {
        self.problem.customer(customer).window_at(shift.day(), Time::UNLIMITED).to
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
            Self::Way(Fault::Late(time), _) => (Reason::Window, -time.0),
            Self::Way(Fault::TooLong(time), _) => (Reason::Duration, -time.0),
            Self::Way(Fault::NoBreak, _) => (Reason::Duration, 0),
            Self::Rule(_) => (Reason::NoRoom, -1),
            Self::NeedsOthers(_) | Self::Untried(_) | Self::TooDear => (Reason::NoRoom, 0),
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
        let direct = |fault| match fault {
            Fault::NoRoad => "there is no direct road there and back",
            _ => "the direct roads take too long",
        };
        match self {
            Self::Capacity { dimension, limit } => format!(
                "it fits no vehicle that may serve it: its {} is {}, and the nearest fit takes {limit}",
                problem.dimensions()[dimension],
                problem.demand(customer.id())[dimension]
            ),
            Self::Way(Fault::NoRoad, _) => {
                "there is no road there and back from the depot of any vehicle that could take it".into()
            }
            Self::Way(Fault::Late(late), way) => format!(
                "a vehicle that {} arrives {late} minutes after its window closes",
                if way == Way::Direct { "drives straight there" } else { "takes the quickest way" }
            ),
            Self::Way(Fault::NoBreak | Fault::TooLong(_), _) if has_several_rests(problem, customer) =>
            {
                format!("even with no other stop, no way was found to make the visit within the crew's hours and breaks{SEVERAL_RESTS}")
            }
            Self::Way(Fault::TooLong(over), way) => format!(
                "serving it {} takes {over} minutes more than the shift or the maximum duration allows",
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
            Self::TooDear => {
                "even alone on a route it would cost more than 35000000000, the most that a route may; lower the prices".into()
            }
        }
    }
}

fn broken_alone(problem: &Problem, route: RouteId, customer: CustomerId) -> Option<BrokenRule> {
    let stops = [customer];
    problem
        .rules()
        .broken_by(&RouteView::new(problem.shift(route), Stops::new(problem, &stops)))
        .into_iter()
        .next()
}

/// Why no shift allows the customer.
fn no_shift(problem: &Problem, customer: &Customer) -> (Reason, String) {
    let (vehicles, requires) = (problem.vehicles(), customer.requires());
    let skilled = |&v: &usize| requires.iter().all(|skill| vehicles[v].skills.contains(skill));
    let named = |v: &usize| customer.vehicles.as_ref().is_none_or(|named| named.contains(v));
    let skills = match requires {
        [one] => format!("the skill {one}"),
        [one, two] => format!("both {one} and {two}"),
        all => {
            format!("all of {}", all.iter().map(Name::to_string).collect::<Vec<_>>().join(", "))
        }
    };
    let all = || 0..vehicles.len();
    let promised =
        customer.appointment.as_ref().and_then(|one| Some((one.vehicle.as_ref()?, one.day)));
    let message =
        if let Some((id, _)) = promised.filter(|(id, _)| problem.find_vehicle(id).is_none()) {
            format!("it was promised vehicle {id}, which is not in the fleet")
        } else if vehicles.is_empty() {
            "there are no vehicles".to_owned()
        } else if !all().any(|v| skilled(&v)) {
            format!("no vehicle has {skills}")
        } else if !all().any(|v| named(&v)) {
            "it allows no vehicle".to_owned()
        } else if !all().any(|v| named(&v) && skilled(&v)) {
            format!("none of the vehicles that it allows has {skills}")
        } else {
            let day = customer.appointment.as_ref().and_then(|one| one.day);
            return (
                Reason::Days,
                match (promised, day) {
                    _ if customer.asks_for_a_day && customer.days.len() == 0 => {
                        "it has no window on any of its days".into()
                    }
                    (Some((id, _)), Some(day)) => {
                        format!("it was promised vehicle {id}, which does not work on {day}")
                    }
                    (_, Some(day)) => format!("no vehicle that may serve it works on {day}"),
                    _ => "no vehicle that may serve it works on any of its days".into(),
                },
            );
        };
    (Reason::Skills, message)
}

/// Whether one of the first routes that allow a customer has several breaks `after`.
fn has_several_rests(problem: &Problem, customer: &Customer) -> bool {
    let mut routes = problem.routes_allowed(customer.id()).iter().take(200);
    routes.any(|route| problem.shifts()[route].vehicle_type.breaks.rests.len() > 1)
}

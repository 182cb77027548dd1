//! Plans as people see them: by name, with times, costs and reasons.

mod ahead;
mod barred;
mod check;
mod itinerary;
mod obstacles;
mod places;
mod reasons;
mod restore;
mod ties;

use serde::Serialize;
use shakedown_framework::{Outcome, StopReason};

pub use itinerary::{Itinerary, Tour, TourReload};
pub use reasons::Reason;
pub use restore::Repair;

pub use crate::today::{Halt, HaltKind};

use crate::spec::{Date, Delivery, Failure, Loads, Moment, Name};
use crate::today::{Journey, Today};
use crate::{Cost, Distance, Plan, Problem, TakenBreak, Time};

/// A plan, evaluated stop by stop and held against every rule. Serialized, it is the plan file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// 2 if it has `failed` or `today`, which a program that reads version 1 would pass over.
    version: u32,
    /// The horizon, if the problem has dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub days: Option<Vec<Date>>,
    /// The cost, by term.
    pub cost: Costs,
    /// The cost of the problem's `rules`, by name, for those that cost anything.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rule_costs: Vec<RuleCost>,
    /// The routes that have stops.
    pub routes: Vec<RouteReport>,
    /// The customers that are due but on no route.
    pub unserved: Vec<Unserved>,
    /// The deliveries before the horizon.
    pub completed: Vec<Delivery>,
    /// The orders that are open again after a failed visit.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub failed: Vec<Failure>,
    /// The customers on its routes who have an appointment.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub booked: Vec<Name>,
    /// Broken hard rules and appointments.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub violations: Vec<Violation>,
    /// The search that made the plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub run: Option<RunReport>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) today: Option<Today>,
}

/// The terms of the objective. A hard rule adds nothing, even when it is broken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Costs {
    /// The sum of the others.
    pub total: Cost,
    /// Driving, by time and distance.
    pub travel: Cost,
    /// The vehicles' `duration_cost`.
    #[serde(skip_serializing_if = "is_zero")]
    pub wages: Cost,
    /// Waiting for windows to open.
    pub waiting: Cost,
    /// Arriving after windows have closed.
    pub lateness: Cost,
    /// Returning after the end of shifts.
    pub shift_overtime: Cost,
    /// Exceeding maximum durations.
    pub duration_overtime: Cost,
    /// Leaving out optional customers.
    pub unserved: Cost,
    /// Using vehicles.
    pub vehicles: Cost,
    /// The problem's `rules` together.
    #[serde(skip_serializing_if = "is_zero")]
    pub rules: Cost,
}

fn is_zero(cost: &Cost) -> bool {
    *cost == Cost::ZERO
}

/// What the `rules` of one name add to a plan's cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RuleCost {
    /// The name, such as `balance`.
    pub rule: &'static str,
    /// The sum over all routes.
    pub cost: Cost,
}

/// One vehicle's day.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RouteReport {
    /// The day, if the problem has dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub day: Option<Date>,
    /// The vehicle.
    pub vehicle: Name,
    /// When it leaves.
    pub start: Time,
    /// When it is done.
    pub end: Time,
    /// The minutes that it drives.
    pub driving: Time,
    /// The kilometres that it drives, if the problem gives distances.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distance: Option<Distance>,
    /// What it carries on leaving the depot.
    pub load: Loads,
    /// Its visits to customers, in order.
    pub stops: Vec<StopReport>,
    /// The breaks that its crew takes, in order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub breaks: Vec<TakenBreak>,
    /// Its returns to a depot between trips, in order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub reloads: Vec<ReloadReport>,
    /// On a day that is under way, the halts that are neither among its stops nor among its reloads, such as failed
    /// visits. They count in its driving and distance, but the way to them is not in the plan's cost.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub detours: Vec<Halt>,
    /// Where in the report's `violations` its own are.
    #[serde(skip)]
    pub(crate) violations: std::ops::Range<usize>,
}

/// The end of one trip and the start of the next.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ReloadReport {
    /// The last customer before it.
    pub after: Name,
    /// The depot.
    pub depot: Name,
    /// When the vehicle arrives there.
    pub arrival: Time,
    /// When the reload starts, after any waiting for the next trip's goods.
    pub start: Time,
    /// When the vehicle leaves.
    pub end: Time,
    /// What it carries on leaving.
    pub load: Loads,
}

impl RouteReport {
    /// Each stop, with the reload that follows it.
    pub(crate) fn stops_with_reloads(
        &self,
    ) -> impl Iterator<Item = (&StopReport, Option<&ReloadReport>)> {
        let mut reloads = self.reloads.iter().peekable();
        self.stops.iter().map(move |stop| (stop, reloads.next_if(|one| one.after == stop.customer)))
    }

    /// Its stops, reloads and detours, in order.
    pub fn halts(&self) -> Vec<Halt> {
        let mut halts = Vec::new();
        for (stop, reload) in self.stops_with_reloads() {
            halts.push(Halt::new(
                HaltKind::Visit,
                stop.customer.clone(),
                [stop.arrival, stop.start, stop.departure],
            ));
            halts.extend(reload.map(|one| Halt {
                load: Some(one.load.clone()),
                ..Halt::new(HaltKind::Reload, one.depot.clone(), [one.arrival, one.start, one.end])
            }));
        }
        Halt::merged(halts, &self.detours)
    }
}

/// One visit.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StopReport {
    /// The customer.
    pub customer: Name,
    /// When the vehicle arrives.
    pub arrival: Time,
    /// When the service starts.
    pub start: Time,
    /// When the vehicle leaves.
    pub departure: Time,
    /// What is on board then, if the problem has pickups, shipments, release times or reloads.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub load: Option<Loads>,
    /// Whether the visit can no longer change, since it has started or the vehicle is on its way there.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub begun: bool,
}

/// A customer that is left out.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Unserved {
    /// The customer.
    pub customer: Name,
    /// Why.
    pub reason: Reason,
    /// Why, in a sentence.
    pub message: String,
}

/// A broken hard rule or appointment.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Violation {
    /// The rule's name, such as `capacity`, `lateness` or the `type` of one of the problem's `rules`.
    pub rule: &'static str,
    /// Where and by how much it is broken.
    pub message: String,
}

/// What it takes to repeat a search. It holds no wall-clock figure.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct RunReport {
    /// The seed.
    pub seed: u64,
    /// The iterations made.
    pub iterations: u64,
    /// Why it ended.
    pub stop_reason: StopReason,
}

impl Report {
    /// Evaluates any itinerary, however many rules it breaks. Each route is followed stop by
    /// stop, with none of the search's caches.
    pub fn check(problem: &Problem, itinerary: &Itinerary) -> Self {
        check::check(problem, itinerary)
    }

    /// Evaluates a plan, as [`check`](Self::check) does.
    pub fn of(plan: &Plan) -> Self {
        Self::check(plan.problem(), &Itinerary::of(plan))
    }

    /// Evaluates the result of a search that was run with `seed`.
    pub fn of_run(outcome: &Outcome<Plan>, seed: u64) -> Self {
        let (iterations, stop_reason) = (outcome.iterations, outcome.stop_reason);
        Self { run: Some(RunReport { seed, iterations, stop_reason }), ..Self::of(&outcome.best) }
    }

    /// The time up to which the plan is fixed, if it was made during a day.
    pub fn now(&self) -> Option<Moment> {
        self.today.as_ref().map(Today::moment)
    }

    /// The vehicles that are off for the rest of that day.
    pub fn off(&self) -> &[Name] {
        self.today.as_ref().map_or(&[], |today| &today.off)
    }

    /// What reading its plan file would give, with the times.
    pub fn itinerary(&self) -> Itinerary {
        let tour = |route: &RouteReport| {
            let reloads = route
                .reloads
                .iter()
                .map(|one| TourReload::new(one.after.clone(), one.depot.clone()));
            let (load, breaks) = (route.load.clone(), route.breaks.clone());
            let stops = route.stops.iter().map(|stop| stop.customer.clone());
            Tour {
                reloads: reloads.collect(),
                ..Tour::new(route.day, route.vehicle.clone(), stops)
            }
            .with_times(Journey {
                start: route.start,
                end: route.end,
                load,
                halts: route.halts(),
                breaks,
            })
        };
        Itinerary {
            routes: self.routes.iter().map(tour).collect(),
            completed: self.completed.clone(),
            first_day: self.days.as_ref().and_then(|days| days.first().copied()),
            booked: self.booked.clone(),
            failed: self.failed.clone(),
            today: self.today.clone(),
        }
    }
}

/// Ends a message that may be due to how the scheduler simplifies breaks.
const SEVERAL_RESTS: &str =
    " (of several breaks `after`, the longest that is due is planned at the shortest interval)";

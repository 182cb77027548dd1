//! Problems with locks and a day that is under way, and what no operator may do to them.

use shakedown_framework::Random;

use super::generate::{Dice, random_problem, rich_problem};
use crate::horizon::{Events, Replan, Status};
use crate::operators::Inserter;
use crate::report::{StopReport, Violation};
use crate::rules::LOCK;
use crate::spec::{Lock, Moment, Name, ProblemSpec};
use crate::{Itinerary, Plan, Problem, Report, Time};

/// What is left of a generated problem at some time of its first day, after delays, failed visits and breakdowns. Some have
/// locks, or a margin.
pub(super) fn problem_under_way(seed: u64) -> Problem {
    let mut spec = if seed.is_multiple_of(3) {
        random_problem(seed)
    } else {
        rich_problem(seed - seed % 3 * 32)
    };
    let mut dice = Dice(Random::new(seed.rotate_left(32)));
    let mut plan = Plan::new(&Problem::new(&spec).expect("generated problems are valid"));
    // Some orders come in during the day.
    let known: Vec<_> = dice.some(plan.unserved(), 0.85).collect();
    Inserter::default().keep_promises(&mut plan, &known);
    let morning = Report::of(&plan);
    add_locks(&mut spec, &morning.itinerary(), &mut dice);
    spec.objective.margin = Time::new(dice.maybe(0.2, |dice| dice.up_to(40.0)).unwrap_or_default());

    let day = morning.days.as_ref().map(|days| days[0]);
    let now = Time::new(dice.up_to(250.0));
    let today = morning.routes.iter().filter(|route| route.day == day);
    let begun: Vec<_> =
        today.flat_map(|route| &route.stops).filter(|stop| stop.start < now).collect();
    let reported: Vec<_> = dice.some(&begun, 0.3).collect();
    let status = |stop: &StopReport| match dice.0.chance(0.3) {
        true => Status::failed(stop.customer.clone()),
        false => Status::done(stop.customer.clone())
            .at(now.min(stop.start + Time::new(dice.up_to(30.0)))),
    };
    let statuses = reported.into_iter().map(status).collect();
    let off = dice.some(&spec.vehicles, 0.15).map(|vehicle| vehicle.id).collect();
    let events = Events { now: Some(Moment { day, time: now }), statuses, off };
    let replan =
        Replan::during(&spec, &morning.itinerary(), &events).expect("the events fit the plan");
    replan.problem().expect("generated problems are valid")
}

fn add_locks(spec: &mut ProblemSpec, plan: &Itinerary, dice: &mut Dice) {
    for tour in dice.some(&plan.routes, 0.4).collect::<Vec<_>>() {
        let customers: Vec<Name> = dice.some(&tour.stops, 0.7).collect();
        let (in_order, closed) = (dice.0.chance(0.6), customers.is_empty() || dice.0.chance(0.3));
        spec.locks.push(Lock { in_order, closed, ..Lock::new(tour.day, tour.vehicle, customers) });
    }
}

/// What no plan for a problem may change: the visits that have begun, and the locks.
pub(super) struct Fixed {
    /// The report of the plan that adds nothing to what has begun.
    bare: Report,
}

impl Fixed {
    pub(super) fn of(problem: &Problem) -> Self {
        Self { bare: Report::of(&Plan::new(problem)) }
    }

    /// Whether the route breaks this rule whatever is added to it.
    pub(super) fn excuses(&self, violation: &Violation) -> bool {
        let route = |own: &Violation| own.message.split(':').next().map(str::to_owned);
        self.bare
            .violations
            .iter()
            .any(|own| own.rule == violation.rule && route(own) == route(violation))
    }

    /// Fails if `report`, which is of `plan`, has changed the past or broken a lock.
    pub(super) fn check(&self, plan: &Plan, report: &Report) -> Result<(), String> {
        let Some(now) = self.bare.now() else { return Ok(()) };
        let begun = |report: &Report| -> Vec<_> {
            let stops = report
                .routes
                .iter()
                .flat_map(|route| route.stops.iter().map(move |stop| (route, stop)));
            let begun = stops.filter(|(route, stop)| {
                stop.begun || route.day == now.day && stop.start < now.time
            });
            let mut all: Vec<_> = begun
                .map(|(route, stop)| (route.vehicle.clone(), stop.customer.clone(), stop.start))
                .collect();
            all.sort();
            all
        };
        if begun(report) != begun(&self.bare) {
            return Err(format!("changed the past to {:?}", begun(report)));
        }
        // The report gives a further cause for a lock that no plan can keep.
        let is_avoidable = |violation: &&Violation| {
            let what = violation.message.split_once(": ").map_or("", |parts| parts.1);
            let is_order = what.contains(" comes before ");
            violation.rule == LOCK
                && !what.contains(": ")
                && !what.contains("has begun")
                && (plan.is_feasible() || !is_order)
        };
        if let Some(violation) = report.violations.iter().find(is_avoidable) {
            return Err(format!("broke a lock: {}", violation.message));
        }
        let moved = report
            .violations
            .iter()
            .find(|violation| ["goods", "off", "past"].contains(&violation.rule));
        moved.map_or(Ok(()), |violation| Err(format!("broke a rule: {}", violation.message)))
    }

    /// Whether the search and the report price a plan alike. They do not if the report leaves a detour out of the cost,
    /// or gives up a margin.
    pub(super) fn has_one_cost(plan: &Plan, report: &Report) -> bool {
        let problem = plan.problem();
        problem.objective().margin == Time::ZERO
            && report.routes.iter().all(|route| route.detours.is_empty())
            && problem
                .begun_routes()
                .all(|route| problem.past(route).is_some_and(|past| !past.stops.is_empty()))
    }
}

//! Holds an itinerary against the problem's locks.

use std::collections::{HashMap, HashSet};

use crate::problem::LiveLock;
use crate::report::{Itinerary, Tour, Unserved, Violation, ties};
use crate::rules::LOCK;
use crate::spec::Name;
use crate::today::HaltKind;
use crate::{Customer, Problem};

pub(super) fn check(
    problem: &Problem,
    itinerary: &Itinerary,
    unserved: &[Unserved],
) -> Vec<Violation> {
    let locks: Vec<_> = problem.live_locks().collect();
    if locks.is_empty() {
        return Vec::new();
    }
    let stops = itinerary.routes.iter().flat_map(|tour| {
        tour.stops.iter().enumerate().map(move |(position, stop)| (stop, (tour, position)))
    });
    let places: HashMap<&Name, (&Tour, usize)> = stops.collect();
    let reasons: HashMap<_, _> = unserved.iter().map(|one| (&one.customer, &one.message)).collect();
    let halts =
        problem.today().into_iter().flat_map(|today| &today.logs).flat_map(|log| &log.halts);
    let failed = halts.filter(|halt| halt.kind == HaltKind::Failed).map(|halt| &halt.at);
    let done = itinerary.completed.iter().chain(problem.completed()).map(|done| &done.customer);
    let excused: HashSet<_> = failed.chain(done).collect();
    let (whole, mut violations) = (problem.whole(), Vec::new());
    for lock in &locks {
        let own = Tour::empty(lock.day, lock.given.vehicle.clone());
        let is_own = |tour: &Tour| (tour.day, &tour.vehicle) == (own.day, &own.vehicle);
        let mut broken = |what: String| {
            violations.push(Violation {
                rule: LOCK,
                message: format!("locks[{}] on {own}: {what}", lock.index),
            })
        };
        let is_aside =
            |name: &&Name| whole.customer_named(name).is_none() && !excused.contains(name);
        if !lock.given.is_later(problem.days()) {
            let aside = lock.given.customers.iter().filter(is_aside);
            aside.for_each(|name| {
                broken(format!("{name} is not served: it is not due within the horizon"))
            });
        }
        let has_begun =
            |name: &Name| problem.customer_named(name).is_none() && !excused.contains(name);
        let overtaken: HashSet<_> =
            lock.overtaken(|one| has_begun(whole.customer(one).name())).iter().collect();
        let mut before: Option<(&Name, usize)> = None;
        let customers = lock.customers.iter().map(|&id| whole.customer(id));
        for customer in customers.filter(|one| !excused.contains(one.name())) {
            let name = customer.name();
            let too_late = || {
                overtaken
                    .contains(&customer.id())
                    .then(|| "one that is to follow it has begun".to_owned())
            };
            match (places.get(name), obstacle(problem, lock, customer).or_else(too_late)) {
                (Some(&(tour, position)), _) if is_own(tour) => {
                    let earlier = before.replace((name, position)).filter(|own| own.1 > position);
                    if let Some((earlier, _)) = earlier.filter(|_| lock.given.in_order) {
                        let cause = if has_begun(name) { ", as its visit has begun" } else { "" };
                        broken(format!("{name} comes before {earlier}{cause}"));
                    }
                }
                (Some((tour, _)), None) => broken(format!("{name} is on {tour}")),
                (Some((tour, _)), Some(cause)) => broken(format!("{name} is on {tour}: {cause}")),
                (None, cause) => {
                    let context =
                        problem.customer_named(name).and_then(|one| ties::context(problem, one));
                    let reason = reasons
                        .get(name)
                        .map(|own| own.trim_start_matches(&context.unwrap_or_default()));
                    let cause = cause.as_deref().or(reason);
                    cause
                        .into_iter()
                        .for_each(|cause| broken(format!("{name} is not served: {cause}")));
                }
            }
        }
        let on_it = itinerary.routes.iter().filter(|tour| lock.given.closed && is_own(tour));
        for stop in on_it.flat_map(|tour| &tour.stops) {
            // Those who have begun, or whose shipment has, were there before the lock.
            let ties = problem.customer_named(stop).map(|one| one.ties);
            if lock.route.is_some()
                && ties.is_some_and(|own| ![own.route, own.listed_on].contains(&lock.route))
            {
                broken(format!("the route is closed, and {stop} is on it"));
            }
        }
    }
    violations
}

/// What keeps a customer of the whole problem off the lock's route, whoever else is on it.
fn obstacle(problem: &Problem, lock: &LiveLock, customer: &Customer) -> Option<String> {
    let Some(route) = lock.route else {
        return Some(match problem.find_vehicle(&lock.given.vehicle) {
            _ if lock.given.is_later(problem.days()) => {
                "it does not allow the lock's day".to_owned()
            }
            Some(_) => "the lock's vehicle does not work that day".to_owned(),
            None => "the lock's vehicle is not in the fleet".to_owned(),
        });
    };
    let (whole, shift) = (problem.whole(), problem.shift(route));
    let of = |one: &Customer| {
        let Some(open) = problem.customer_named(one.name()) else {
            return Some("its visit has begun".to_owned()).filter(|_| one.id() == customer.id());
        };
        let skills = &problem.vehicles()[shift.vehicle()].skills;
        let (by, promised) = ("the lock's vehicle", one.appointment.as_deref());
        if let Some(skill) = one.requires().iter().find(|skill| !skills.contains(skill)) {
            Some(format!("{by} lacks the skill {skill}"))
        } else if let Some(day) =
            promised.and_then(|own| own.day).filter(|&day| Some(day) != shift.date())
        {
            Some(format!("it is promised {day}"))
        } else if !one.days.contains(shift.day()) {
            Some("it does not allow the lock's day".to_owned())
        } else if !whole.allows(route, one.id()) {
            Some(format!("it does not allow {by}"))
        } else {
            let is_waived =
                problem.situation().is_some_and(|own| own.waivers.routes.contains(one.name()));
            ties::why_over(problem, route)
                .or_else(|| ties::why_no_goods(problem, route, open))
                .or_else(|| {
                    is_waived.then(|| format!("{by} has no place that keeps its appointment"))
                })
        }
    };
    let other = whole.partner(customer.id()).map(|other| whole.customer(other));
    of(customer).or_else(|| {
        Some(format!("for {}, the other end of its shipment, {}", other?.name(), of(other?)?))
    })
}

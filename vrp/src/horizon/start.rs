//! Makes the plan that a search goes on from.

use super::Replan;
use crate::operators::Inserter;
use crate::problem::{Waivers, Whereabouts};
use crate::report::Repair;
use crate::spec::Name;
use crate::{Customer, CustomerId, InvalidProblem, Itinerary, Plan, Problem, Time};

/// Where the last plan cannot keep all appointments, this many of the newest are tried elsewhere.
const MAX_MOVED: usize = 3;

type Start = (Plan, Vec<Repair>);

impl Replan {
    /// The plan to search on from, and the stops that no longer fit. The appointments made since the
    /// last plan are worked in, in order, and then the locks. Its problem leaves the completed customers out, and
    /// charges the objective's `stability` for moving the others.
    pub fn start(&self) -> Result<(Plan, Vec<Repair>), InvalidProblem> {
        let whole = Problem::as_written(&self.spec)?;
        let attempt =
            |waivers: &Waivers| self.start_for(&whole.as_of(self.ahead.today.as_ref(), waivers));
        let mut waivers = Waivers::default();
        let mut best = attempt(&waivers);
        if broken(&best.0).next().is_some() {
            waivers.at_risk.extend(self.risks_in(&whole).into_iter().map(|risk| risk.customer));
            best = if waivers.at_risk.is_empty() { best } else { attempt(&waivers) };
        }
        // A promise matters more than a margin, and more than a lock on the same customer. So these are waived step by
        // step, and a step is kept only if it breaks no more promises.
        for step in [own_margins, collected_goods, all_margins, own_locks] {
            let mut more = waivers.clone();
            let must_help = step(&best.0, &mut more);
            if more != waivers {
                let other = attempt(&more);
                if broken(&other.0).count() + usize::from(must_help) <= broken(&best.0).count() {
                    (best, waivers) = (other, more);
                }
            }
        }
        Ok(best)
    }

    fn start_for(&self, problem: &Problem) -> Start {
        let id = |name: &Name| Some(problem.customer_named(name)?.id());
        let booked: Vec<_> =
            self.spec.appointments.iter().filter_map(|one| id(&one.customer)).collect();
        let locked = self.spec.locks.iter().flat_map(|lock| &lock.customers).filter_map(id);
        let tied = locked.chain(problem.customers().iter().map(Customer::id));
        let tied = tied.filter(|&one| problem.customer(one).ties.route.is_some());
        let firm: Vec<CustomerId> = booked.iter().copied().chain(tied).collect();
        let start = |ahead: &Itinerary| {
            let (mut plan, repairs) = ahead.restore(problem);
            Inserter::default().keep_promises(&mut plan, &firm);
            (plan, repairs)
        };
        let mut best = start(&self.ahead);
        // A new appointment may have pushed older ones off its route, where it could have moved itself.
        for &new in booked.iter().rev().take(MAX_MOVED) {
            let is_pushed_off = |repair: &Repair| {
                let customer = problem.customer_named(&repair.customer);
                customer.is_some_and(|one| one.is_booked() && best.0.position(one.id()).is_none())
            };
            if best.1.iter().any(is_pushed_off) {
                let mut ahead = self.ahead.clone();
                ahead
                    .routes
                    .iter_mut()
                    .for_each(|tour| tour.take_off(problem.customer(new).name()));
                let is_better = |other: &Start| broken(&other.0).count() < broken(&best.0).count();
                best = Some(start(&ahead)).filter(is_better).unwrap_or(best);
            }
        }
        best
    }
}

fn unserved(plan: &Plan) -> impl Iterator<Item = &Customer> + Clone {
    plan.unserved().iter().map(|&id| plan.problem().customer(id))
}

/// The booked customers that have no place.
fn broken(plan: &Plan) -> impl Iterator<Item = &Customer> + Clone {
    unserved(plan).filter(|one| one.is_booked())
}

fn has_margins(plan: &Plan) -> bool {
    plan.problem().objective().margin > Time::ZERO
}

// Each of the steps below adds to the waivers. It returns true if it is to be kept only when it saves a promise.

/// Waives the margins of the booked customers that have no place.
fn own_margins(plan: &Plan, waivers: &mut Waivers) -> bool {
    waivers
        .margins
        .extend(broken(plan).filter(|_| has_margins(plan)).map(|one| one.name().clone()));
    false
}

/// A shipment that its vehicle can no longer deliver waits for another day.
fn collected_goods(plan: &Plan, waivers: &mut Waivers) -> bool {
    let stuck = unserved(plan).filter(|one| {
        one.ties.route.is_some_and(|own| one.ties.goods == Whereabouts::Collected(own))
    });
    waivers.routes.extend(stuck.map(|one| one.name().clone()));
    false
}

/// Waives the margins of all booked customers on the days of the broken promises.
fn all_margins(plan: &Plan, waivers: &mut Waivers) -> bool {
    let mut days: Vec<_> =
        broken(plan).filter(|_| has_margins(plan)).flat_map(|one| one.days.iter()).collect();
    days.sort_unstable();
    days.dedup();
    let booked = plan.problem().customers().iter().filter(|one| one.is_booked());
    let near = booked.filter(|one| days.iter().any(|&day| one.days.contains(day)));
    waivers.margins.extend(near.map(|one| one.name().clone()));
    true
}

/// Frees the booked customers that have no place from the routes that they are tied to.
fn own_locks(plan: &Plan, waivers: &mut Waivers) -> bool {
    waivers
        .routes
        .extend(broken(plan).filter(|one| one.ties.route.is_some()).map(|one| one.name().clone()));
    true
}

//! `reassign`: hands a whole route to another vehicle or day, in exchange for the route there.
//!
//! ```text
//! Monday:  1 2 3 4         Monday:  5 6 (3)       3 allows only Monday
//! Tuesday: 5 6       =>    Tuesday: 1 2 4
//! ```
//!
//! Customer by customer, a route would have to pay for two vehicles on its way.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::{Context, Neighborhood, Random, register};

use super::clusters::is_short;
use crate::{Cost, CustomerId, Draft, Drafts, NeighborhoodSettings, Plan, RouteId};

/// Hands a random route to another vehicle or day, in exchange for the route there. Customers that
/// cannot come along get their cheapest other place.
#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct Reassign {
    /// The most customers that may have to find another place. Those at one address count as one.
    max_left: usize,
}

impl Default for Reassign {
    fn default() -> Self {
        Self { max_left: 2 }
    }
}

register!("reassign", Reassign as NeighborhoodSettings, |settings, _| Reassigner {
    max_left: settings.max_left,
    ..Reassigner::default()
});

/// The shifts that are drawn in looking for one that suits.
const DRAWS: usize = 24;
const NEIGHBORS: usize = 40;

#[derive(Default)]
struct Reassigner {
    max_left: usize,
    drafts: Drafts,
    /// The stops that come along to the other route, and those that cannot.
    moving: Vec<CustomerId>,
    left: Vec<CustomerId>,
}

impl Neighborhood<Plan> for Reassigner {
    fn shake(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        let Some((a, b)) = self.choose(plan, cx.random()) else { return false };
        let allowance = Cost::new(cx.ceiling()) - plan.search_cost();
        let mut draft = self.drafts.open(plan);
        for route in [a, b] {
            if draft.remove(route, 0..draft.plan().stops(route).len()).is_err() {
                return false;
            }
        }
        self.left.clear();
        for (from, to) in [(a, b), (b, a)] {
            hand_over(&mut draft, (from, to), &mut self.moving, &mut self.left);
        }
        cx.random().shuffle(&mut self.left);
        for &customer in &self.left {
            let limit = allowance - draft.change();
            let found = draft.cheapest_insertion_near(customer, NEIGHBORS, limit, || false);
            if found.is_none_or(|at| draft.insert(customer, at.route, at.position).is_err()) {
                return false;
            }
        }
        draft.change() < allowance && draft.commit() == Ok(true)
    }

    fn relevance(&mut self, plan: &Plan, _: &mut Random) -> f64 {
        let mut open =
            plan.used_routes().chain(plan.spare_routes()).map(|r| plan.problem().shift(r));
        f64::from(open.next().is_some_and(|first| open.any(|other| !first.is_like(other))))
    }
}

impl Reassigner {
    /// A used route, and an unlike one with which it can change places.
    fn choose(&self, plan: &Plan, random: &mut Random) -> Option<(RouteId, RouteId)> {
        let (problem, a) = (plan.problem(), plan.random_route(random)?);
        let barred = |from, to| {
            let is_barred = move |at: usize| !problem.allows(to, plan.stops(from)[at]);
            let follows = move |at: usize| {
                at > 0 && is_barred(at - 1) && is_short(plan, from, plan.leg_cost(from, at))
            };
            (0..plan.stops(from).len()).filter(move |&at| is_barred(at) && !follows(at))
        };
        let suits = |&b: &RouteId| {
            plan.may_change(b)
                && !problem.shift(a).is_like(problem.shift(b))
                && barred(a, b).chain(barred(b, a)).nth(self.max_left).is_none()
        };
        // In a large idle fleet, a draw from all shifts would seldom find a used one.
        let is_idle = problem.shifts().len() > 2 * plan.searched_route_count();
        let any = |_| match is_idle && random.chance(0.5) {
            true => plan.random_route(random),
            false => Some(problem.shifts()[random.below(problem.shifts().len())].route()),
        };
        (0..DRAWS).filter_map(any).find(suits).map(|b| (a, b))
    }
}

/// Puts the stops that the plan has on `from` on the draft's `to`, which is empty, or else in `left`.
fn hand_over(
    draft: &mut Draft,
    (from, to): (RouteId, RouteId),
    moving: &mut Vec<CustomerId>,
    left: &mut Vec<CustomerId>,
) {
    moving.clear();
    for &stop in draft.plan().stops(from) {
        if draft.plan().problem().allows(to, stop) { moving.push(stop) } else { left.push(stop) }
    }
    // Inserting one by one takes quadratic time, so it is only the fallback for when a hard rule forbids the
    // whole run.
    if draft.insert_run(moving, to, 0).is_err() {
        let mut length = 0;
        for &stop in moving.iter() {
            match draft.insert(stop, to, length) {
                Ok(()) => length += 1,
                Err(_) => left.push(stop),
            }
        }
    }
}

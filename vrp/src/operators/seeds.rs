//! Chooses the customer around which to ruin.

use shakedown_framework::Random;

use crate::{Cost, CustomerId, Plan, RouteId};

/// The chance of starting from an unserved customer, when there is one.
const SEED_UNSERVED: f64 = 0.3;
/// The chance of starting from a route that breaks a rule, when there is one.
const SEED_BROKEN: f64 = 0.2;
/// The most customers drawn in looking for one on such a route.
const SEED_DRAWS: usize = 32;
/// The most customers drawn in all, since most may belong to other threads.
const MAX_DRAWS: usize = 4096;
/// How often a seed in the middle of a cluster is drawn again.
const REDRAWS: usize = 6;
/// A way stays at one address if it is this many times shorter than its route's mean leg.
const CLOSE: f64 = 8.0;
/// From this many customers on, a plan does not fit in the processor's cache.
const LARGE: usize = 2000;
/// The seeds that then come from one district, before the next is drawn.
const STAY: usize = 48;

#[derive(Default)]
pub(super) struct Seeds {
    centre: CustomerId,
    left: usize,
}

impl Seeds {
    /// An address with many orders is hardly more likely than one with a single order.
    pub(super) fn next(&mut self, plan: &Plan, random: &mut Random) -> Option<CustomerId> {
        for _ in 0..REDRAWS {
            let seed = self.any(plan, random)?;
            if !is_amid_cluster(plan, seed) {
                return Some(seed);
            }
        }
        self.any(plan, random)
    }

    /// Every customer is about as likely.
    pub(super) fn any(&mut self, plan: &Plan, random: &mut Random) -> Option<CustomerId> {
        let is_own = |&near: &CustomerId| match plan.position(near) {
            Some((route, _)) => plan.may_change(route),
            None => plan.may_serve(near),
        };
        while self.left > 0 {
            self.left -= 1;
            if let Some(near) = random.pick(plan.problem().neighbors(self.centre)).filter(is_own) {
                return Some(near);
            }
        }
        self.centre = draw(plan, random)?;
        self.left = if plan.problem().customers().len() >= LARGE { STAY } else { 0 };
        Some(self.centre)
    }
}

/// Whether the stops before and after a customer are both at about its own address.
#[inline]
pub(super) fn is_amid_cluster(plan: &Plan, customer: CustomerId) -> bool {
    plan.position(customer).is_some_and(|(route, at)| {
        is_short(plan, route, plan.leg_cost(route, at) + plan.leg_cost(route, at + 1))
    })
}

/// Whether a way that costs this much is next to nothing beside the route's other legs.
#[inline]
pub(super) fn is_short(plan: &Plan, route: RouteId, way: Cost) -> bool {
    way.get() * plan.stops(route).len() as f64 * CLOSE < plan.route_travel_cost(route).get()
}

fn draw(plan: &Plan, random: &mut Random) -> Option<CustomerId> {
    if !plan.unserved().is_empty() && random.chance(SEED_UNSERVED) {
        let own = random.pick(plan.unserved()).filter(|&customer| plan.may_serve(customer));
        if own.is_some() {
            return own;
        }
    }
    let all = plan.problem().customers();
    let mut choosy = if !plan.is_feasible() && random.chance(SEED_BROKEN) { SEED_DRAWS } else { 0 };
    let mut draws =
        (0..MAX_DRAWS).filter_map(|_| all.get(random.below(all.len())).map(|any| any.id()));
    draws.find(|&customer| match plan.position(customer) {
        Some((route, _)) if plan.may_change(route) => {
            choosy = choosy.saturating_sub(1);
            choosy == 0 || plan.breaks_rule(route)
        }
        Some(_) => false,
        None => choosy == 0 && plan.may_serve(customer),
    })
}

//! Chooses the customer around which to ruin.

use shakedown_framework::Random;

use super::clusters::is_amid_cluster;
use crate::{CustomerId, Plan};

/// The chance of starting from an unserved customer, when there is one.
const SEED_UNSERVED: f64 = 0.3;
/// The chance of starting from a route that breaks a rule, when there is one.
const SEED_BROKEN: f64 = 0.2;
/// The most customers drawn in looking for one on such a route.
const SEED_DRAWS: usize = 32;
/// The most customers drawn in all.
const MAX_DRAWS: usize = 4096;
/// How often a seed in the middle of a cluster is drawn again.
const REDRAWS: usize = 6;
/// From this many customers on, a plan does not fit in the processor's cache.
const LARGE: usize = 2000;
/// In such a plan, this many seeds come from the neighbors of one customer before the next is drawn.
const STAY: usize = 48;

#[derive(Default)]
pub(super) struct Seeds {
    centre: CustomerId,
    left: usize,
}

impl Seeds {
    /// A seed that is seldom in the middle of a cluster, so that an address with many orders is hardly more
    /// likely than one with a single order.
    pub(super) fn next(&mut self, plan: &Plan, random: &mut Random) -> Option<CustomerId> {
        for _ in 0..REDRAWS {
            let seed = self.any(plan, random)?;
            if !is_amid_cluster(plan, seed) {
                return Some(seed);
            }
        }
        self.any(plan, random)
    }

    /// A seed without regard to clusters. Unserved customers and routes that break a rule are favored.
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
        self.left = if plan.own_customers().len() >= LARGE { STAY } else { 0 };
        Some(self.centre)
    }
}

fn draw(plan: &Plan, random: &mut Random) -> Option<CustomerId> {
    if !plan.unserved().is_empty() && random.chance(SEED_UNSERVED) {
        let own = random.pick(plan.unserved()).filter(|&customer| plan.may_serve(customer));
        if own.is_some() {
            return own;
        }
    }
    let mut choosy = if !plan.is_feasible() && random.chance(SEED_BROKEN) { SEED_DRAWS } else { 0 };
    let mut draws = (0..MAX_DRAWS).filter_map(|_| plan.random_customer(random));
    draws.find(|&customer| match plan.position(customer) {
        Some((route, _)) if plan.may_change(route) => {
            choosy = choosy.saturating_sub(1);
            choosy == 0 || plan.breaks_rule(route)
        }
        Some(_) => false,
        None => choosy == 0 && plan.may_serve(customer),
    })
}

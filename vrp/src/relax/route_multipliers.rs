//! Raises the adaptive prices on a route that keeps breaking a rule, and lowers them on the others.
//!
//! With one price for all, the most stubborn route would set it, and the rest of the plan would
//! freeze long before it has to.

use crate::{Plan, RouteId};

/// How far a level moves, as a natural logarithm, in as many iterations as there are routes.
const PACE: f64 = 0.025;
const MAX_STEP: f64 = 0.25;
/// The part of a step by which a level also shrinks towards zero.
const DECAY: f64 = 0.08;
const RANGE: (f64, f64) = (-3.0, 5.0);

/// For each route, the logarithms of the factors on its prices of time and of load.
#[derive(Default)]
pub(super) struct RouteMultipliers(Vec<[f64; 2]>);

impl RouteMultipliers {
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    /// Moves the levels by the routes as they are, `iterations` after the last time.
    pub(super) fn follow(&mut self, plan: &Plan, iterations: u64) {
        self.0.resize(plan.problem().shifts().len(), [0.0; 2]);
        let (totals, used) = (plan.totals(), plan.used_route_count().max(1) as f64);
        let shares = [totals.breaking_time, totals.overloaded].map(|count| count as f64 / used);
        let step = (PACE * iterations as f64 / used).min(MAX_STEP);
        for route in plan.used_routes() {
            let rules = self.0[route.index()].iter_mut().zip(plan.breaches(route)).zip(shares);
            for ((level, is_broken), share) in rules {
                let pull = f64::from(is_broken) - share - DECAY * *level;
                *level = (*level + step * pull).clamp(RANGE.0, RANGE.1);
            }
        }
    }

    /// On the price of time, and on that of load.
    pub(super) fn factors(&self, route: RouteId) -> [f64; 2] {
        self.0[route.index()].map(libm::exp)
    }
}

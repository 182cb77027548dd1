//! Raises the adaptive penalties on a route that keeps breaking a rule, and lowers them on the others.
//!
//! With one penalty for all routes, the route that is hardest to make feasible would drive it up, and the
//! other routes would lose the freedom to break rules long before they have to.

use crate::evaluation::channel;
use crate::{Plan, RouteId};

/// How far a level moves in as many iterations as there are routes, and at most in one step.
const PACE: f64 = 0.025;
const MAX_STEP: f64 = 0.25;
/// How strongly a level is pulled back towards zero, per unit of step and of level.
const DECAY: f64 = 0.08;
const MIN_LEVEL: f64 = -3.0;
const MAX_LEVEL: f64 = 5.0;

#[derive(Default)]
pub(super) struct RouteMultipliers {
    /// The natural logarithm of each multiplier, by route and then by channel.
    levels: Vec<f64>,
    channels: usize,
}

impl RouteMultipliers {
    pub(super) fn clear(&mut self) {
        self.levels.clear();
    }

    /// Moves each level up if its route breaks the rule now, and down by the share of routes that do.
    /// `iterations` have passed since the last call.
    pub(super) fn follow(&mut self, plan: &Plan, iterations: u64) {
        self.channels = channel::count_in(plan.problem());
        self.levels.resize(plan.problem().shifts().len() * self.channels, 0.0);
        let used = plan.searched_route_count().max(1) as f64;
        let shares = plan.totals().broken.map(|count| f64::from(count) / used);
        let step = (PACE * iterations as f64 / used).min(MAX_STEP);
        for route in plan.searched_routes() {
            let levels = &mut self.levels[route.index() * self.channels..][..self.channels];
            for (channel, level) in levels.iter_mut().enumerate() {
                let pull =
                    f64::from(plan.breaks(route, channel)) - shares[channel] - DECAY * *level;
                *level = (*level + step * pull).clamp(MIN_LEVEL, MAX_LEVEL);
            }
        }
    }

    /// The route's multiplier for each channel.
    pub(super) fn factors(&self, route: RouteId) -> [f64; channel::COUNT] {
        super::factors(&self.levels[route.index() * self.channels..][..self.channels])
    }
}

//! The running sums over a plan's routes, from which its cost and feasibility are read in constant time.

use super::route::Route;
use crate::Cost;
use crate::evaluation::channel;

/// Sums over the routes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    pub(super) search_cost: Cost,
    pub(super) true_cost: Cost,
    pub(super) underpricing: Cost,
    pub(crate) used: i64,
    /// The routes that break a hard rule, each counted once for every channel in which it does.
    pub(super) breaches: i64,
    /// By channel, the number of routes that break its rule.
    pub(crate) broken: [i32; channel::COUNT],
}

impl Totals {
    /// Adds a route with `sign` 1, and takes it away with -1.
    #[inline]
    pub(super) fn count(&mut self, route: &Route, sign: i64) {
        self.search_cost.0 += sign * route.search_cost.0;
        self.true_cost.0 += sign * route.true_cost.0;
        self.underpricing.0 += sign * route.underpricing.0;
        self.used += sign * i64::from(!route.stops.is_empty());
        if route.breaks_rule() {
            self.breaches += sign * i64::from(route.broken.count_ones());
            for (channel, count) in self.broken.iter_mut().enumerate() {
                *count += sign as i32 * i32::from(route.breaks(channel));
            }
        }
    }
}

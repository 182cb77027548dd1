//! A local search.

use std::ops::ControlFlow;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown::prelude::*;

/// Lets a stop and the next one trade places.
#[derive(Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct SwapAdjacent {
    /// Which improving move to take.
    improvement: Improvement,
}

// `RouteSearch` makes the moves until none improves, on the routes that have changed.
register!("swap-adjacent", SwapAdjacent as LocalSearchSettings, |settings, _| {
    RouteSearch::new(settings.clone(), settings.improvement)
});

impl RouteMoves for SwapAdjacent {
    fn scan(
        &mut self,
        plan: &Plan,
        route: RouteId,
        scan: &mut Scan<Plan, Move>,
    ) -> ControlFlow<()> {
        for at in 1..plan.stops(route).len() {
            let swapped = plan.reversed(route, at - 1..at + 1);
            let pieces = [plan.head(route, at - 1), swapped, plan.tail(route, at + 1)];
            plan.offer(scan, &[Rewrite::new(route, &pieces)])?;
        }
        ControlFlow::Continue(())
    }
}

//! `or-opt`: moves a short segment to its cheapest place in its own route.
//!
//! ```text
//! A: [1 2] 3 4 5    =>    A: 3 4 [1 2] 5
//! ```
//!
//! After Or (1976).

use std::ops::ControlFlow;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::setting::Count;
use shakedown_framework::{Improvement, Scan, register};

use crate::{Cost, LocalSearchSettings, Move, Plan, Rewrite, RouteId, RouteMoves, RouteSearch};

/// Moves short segments to their cheapest place within their route.
#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct OrOpt {
    /// Which improving move to take.
    improvement: Improvement,
    /// The most stops in a segment.
    max_length: Count,
}

impl Default for OrOpt {
    fn default() -> Self {
        Self { improvement: Improvement::First, max_length: Count::new(3) }
    }
}

register!("or-opt", OrOpt as LocalSearchSettings, |settings, _| RouteSearch::new(
    *settings,
    settings.improvement
));

impl RouteMoves for OrOpt {
    fn scan(
        &mut self,
        plan: &Plan,
        route: RouteId,
        scan: &mut Scan<Plan, Move>,
    ) -> ControlFlow<()> {
        let stops = plan.stops(route).len();
        for start in 0..stops {
            let mut segment = plan.segment(route, start..start);
            for end in start + 1..=stops.min(start + self.max_length.get()) {
                scan.pass()?;
                plan.grow(&mut segment);
                let limit = Cost::new(scan.cutoff());
                if let Some(at) = plan.cheapest_place(route, start..end, &[segment], limit) {
                    let [a, b, c, d] = plan.pieces_around(route, start..end, at.position);
                    plan.offer(scan, &[Rewrite::new(route, &[a, b, segment, c, d])])?;
                }
            }
        }
        ControlFlow::Continue(())
    }
}

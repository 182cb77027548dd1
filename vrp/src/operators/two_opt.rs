//! `two-opt`: reverses a segment of a route.
//!
//! ```text
//! A: 1 [2 3 4] 5    =>    A: 1 [4 3 2] 5
//! ```
//!
//! Section 6.1.1 of the thesis, after Croes (1958).

use std::ops::ControlFlow;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::{Improvement, Scan, register};

use crate::{LocalSearchSettings, Move, Plan, Rewrite, RouteId, RouteMoves, RouteSearch};

/// Reverses segments within a route.
#[derive(Clone, Copy, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct TwoOpt {
    /// Which improving move to take.
    improvement: Improvement,
}

register!("two-opt", TwoOpt as LocalSearchSettings, |settings, _| RouteSearch::new(
    *settings,
    settings.improvement
));

impl RouteMoves for TwoOpt {
    fn scan(
        &mut self,
        plan: &Plan,
        route: RouteId,
        scan: &mut Scan<Plan, Move>,
    ) -> ControlFlow<()> {
        let stops = plan.stops(route).len();
        for start in 0..stops {
            let (head, mut reversed) =
                (plan.head(route, start), plan.reversed(route, start..start + 1));
            for end in start + 2..=stops {
                plan.grow(&mut reversed);
                plan.offer(scan, &[Rewrite::new(route, &[head, reversed, plan.tail(route, end)])])?;
            }
        }
        ControlFlow::Continue(())
    }
}

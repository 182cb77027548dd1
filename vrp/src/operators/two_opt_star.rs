//! `two-opt-star`: two routes trade their ends.
//!
//! ```text
//! A: 1 2 [3]         A: 1 2 [5 6]
//! B: 4 [5 6]   =>    B: 4 [3]
//! ```
//!
//! Section 6.1.3 of the thesis, after Potvin and Rousseau (1995).

use std::ops::ControlFlow;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::{Improvement, Scan, register};

use crate::{LocalSearchSettings, Move, Plan, Rewrite, RouteId, RouteMoves, RouteSearch};

/// Cuts two routes and lets them trade their ends.
#[derive(Clone, Copy, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct TwoOptStar {
    /// Which improving move to take.
    improvement: Improvement,
    /// Whether the routes may be on different days.
    across_days: bool,
}

register!("two-opt-star", TwoOptStar as LocalSearchSettings, |settings, _| RouteSearch::new(
    *settings,
    settings.improvement
));

impl RouteMoves for TwoOptStar {
    fn scan(&mut self, plan: &Plan, a: RouteId, scan: &mut Scan<Plan, Move>) -> ControlFlow<()> {
        // The cuts after which every stop of one route is allowed on the other.
        let cuts = |from: RouteId, to: RouteId| {
            let barred =
                plan.stops(from).iter().rposition(|&stop| !plan.problem().allows(to, stop));
            barred.map_or(0, |position| position + 1)..plan.stops(from).len() + 1
        };
        for b in plan.partners(a, self.across_days) {
            let theirs = cuts(b, a);
            for i in cuts(a, b) {
                let (head, tail) = (plan.head(a, i), plan.tail(a, i));
                for j in theirs.clone() {
                    let (new_a, new_b) = ([head, plan.tail(b, j)], [plan.head(b, j), tail]);
                    plan.offer(scan, &[Rewrite::new(a, &new_a), Rewrite::new(b, &new_b)])?;
                }
            }
        }
        ControlFlow::Continue(())
    }
}

//! `swap`: two routes trade a customer each, and each customer goes to its cheapest place.
//!
//! ```text
//! A: 1 [2] 3         A: [5] 1 3
//! B: 4 [5]     =>    B: 4 [2]
//! ```
//!
//! The exchange search of the thesis's Algorithm 6.9.

use std::ops::ControlFlow;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::{Improvement, Scan, register};

use crate::{Cost, LocalSearchSettings, Move, Plan, Rewrite, RouteId, RouteMoves, RouteSearch};

/// Lets two routes trade a customer each. Each customer goes to its cheapest place in the other route. This
/// is SWAP* (Vidal 2022).
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct Swap {
    /// Which improving move to take.
    improvement: Improvement,
    /// Whether the routes may be on different days.
    across_days: bool,
}

register!("swap", Swap as LocalSearchSettings, |settings, _| {
    RouteSearch::new(Swaps { across_days: settings.across_days }, settings.improvement)
});

pub(super) struct Swaps {
    pub(super) across_days: bool,
}

impl RouteMoves for Swaps {
    fn scan(&mut self, plan: &Plan, a: RouteId, scan: &mut Scan<Plan, Move>) -> ControlFlow<()> {
        for b in plan.partners(a, self.across_days).filter(|&b| !plan.stops(b).is_empty()) {
            offer_swaps(plan, a, b, scan)?;
            offer_swaps(plan, b, a, scan)?;
        }
        ControlFlow::Continue(())
    }
}

/// Offers the swaps that make `b` cheaper. An improving swap makes at least one of its routes cheaper, so
/// calling this both ways round finds them all.
fn offer_swaps(
    plan: &Plan,
    a: RouteId,
    b: RouteId,
    scan: &mut Scan<Plan, Move>,
) -> ControlFlow<()> {
    for (i, &ours) in plan.stops(a).iter().enumerate() {
        let (ours, mut flow) = (plan.stop(ours), scan.pass());
        plan.replacements(b, &ours, 1, Cost::ZERO, |leaving, in_b| {
            if leaving.is_empty() || flow.is_break() {
                return;
            }
            let (theirs, limit) =
                (plan.stop(plan.stops(b)[leaving.start]), Cost::new(scan.cutoff()) - in_b.cost);
            if let Some(in_a) = plan.cheapest_place(a, i..i + 1, &[theirs], limit) {
                let [p, q, r, s] = plan.pieces_around(a, i..i + 1, in_a.position);
                let [w, x, y, z] = plan.pieces_around(b, leaving, in_b.position);
                let (new_a, new_b) = ([p, q, theirs, r, s], [w, x, ours, y, z]);
                flow = plan.offer(scan, &[Rewrite::new(a, &new_a), Rewrite::new(b, &new_b)]);
            }
        });
        flow?;
    }
    ControlFlow::Continue(())
}

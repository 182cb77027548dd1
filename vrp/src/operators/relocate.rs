//! `relocate`: moves one customer to its cheapest place in another route.
//!
//! ```text
//! A: 1 [2] 3         A: 1 3
//! B: 4 5       =>    B: 4 [2] 5
//! ```
//!
//! The move search of the thesis's Algorithm 6.9.

use std::ops::ControlFlow;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::{Improvement, Scan, register};

use crate::{Cost, LocalSearchSettings, Move, Plan, Rewrite, RouteId, RouteMoves, RouteSearch};

/// Moves single customers to their cheapest place in another route.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct Relocate {
    /// Which improving move to take.
    improvement: Improvement,
    /// Whether the routes may be on different days.
    across_days: bool,
}

register!("relocate", Relocate as LocalSearchSettings, |settings, _| {
    let moves = Relocations { across_days: settings.across_days, both_ways: true };
    RouteSearch::new(moves, settings.improvement)
});

pub(super) struct Relocations {
    pub(super) across_days: bool,
    /// Whether the route in hand also takes customers, or only gives them.
    pub(super) both_ways: bool,
}

impl RouteMoves for Relocations {
    fn scan(
        &mut self,
        plan: &Plan,
        route: RouteId,
        scan: &mut Scan<Plan, Move>,
    ) -> ControlFlow<()> {
        let partners = plan.partners(route, self.across_days);
        hand_over(plan, route, partners.clone(), scan)?;
        for other in partners.filter(|_| self.both_ways) {
            hand_over(plan, other, [route].into_iter(), scan)?;
        }
        ControlFlow::Continue(())
    }
}

fn hand_over(
    plan: &Plan,
    from: RouteId,
    targets: impl Iterator<Item = RouteId> + Clone,
    scan: &mut Scan<Plan, Move>,
) -> ControlFlow<()> {
    for (position, &customer) in plan.stops(from).iter().enumerate() {
        scan.pass()?;
        let rest = [plan.head(from, position), plan.tail(from, position + 1)];
        let Some(removal) = plan.price(&[Rewrite::new(from, &rest)]) else { continue };
        let limit = Cost::new(scan.cutoff()) - removal;
        if let Some(at) = plan.cheapest_insertion_among(customer, targets.clone(), limit, || false)
        {
            let (to, at) = (at.route, at.position);
            let grown = [plan.head(to, at), plan.stop(customer), plan.tail(to, at)];
            plan.offer(scan, &[Rewrite::new(from, &rest), Rewrite::new(to, &grown)])?;
        }
    }
    ControlFlow::Continue(())
}

//! `merge`: appends one random route to another, which frees a vehicle.
//!
//! ```text
//! A: [1 2]         A:
//! B: 3 4     =>    B: 3 4 [1 2]
//! ```
//!
//! Algorithm 6.6 of the thesis.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::{Context, Neighborhood, register};

use crate::{Move, NeighborhoodSettings, Plan, Rewrite};

/// Appends all stops of one random route to another. If that one is empty, the route changes its
/// vehicle.
#[derive(Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct Merge {
    /// Whether the routes may be on different days.
    across_days: bool,
}

register!("merge", Merge as NeighborhoodSettings);

impl Neighborhood<Plan> for Merge {
    fn shake(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        let Some(from) = plan.random_route(cx.random()) else { return false };
        let Some(to) = cx.random().choose(plan.partners(from, self.across_days)) else {
            return false;
        };
        let both = [plan.tail(to, 0), plan.tail(from, 0)];
        let rewrites = [Rewrite::new(to, &both), Rewrite::new(from, &[])];
        // Most merges are forbidden, which the price tells sooner than an attempt would.
        plan.price(&rewrites).is_some() && plan.apply(&Move::new(&rewrites)).is_ok()
    }
}

//! `move`: takes a random segment from one route to its cheapest place in another.
//!
//! ```text
//! A: 1 [2 3] 4         A: 1 4
//! B: 5 6         =>    B: 5 [2 3] 6
//! ```
//!
//! Algorithm 6.2 of the thesis.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::setting::Count;
use shakedown_framework::{Context, Neighborhood, register};

use crate::{Cost, Move, NeighborhoodSettings, Plan, Rewrite};

/// Takes a random segment from one route to its cheapest place in another random route.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct MoveSegment {
    /// The most stops in the segment.
    max_length: Count,
    /// Whether the routes may be on different days.
    across_days: bool,
}

impl Default for MoveSegment {
    fn default() -> Self {
        Self { max_length: Count::new(3), across_days: false }
    }
}

register!("move", MoveSegment as NeighborhoodSettings);

impl Neighborhood<Plan> for MoveSegment {
    fn shake(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        self.draw(plan, cx).is_some_and(|chosen| plan.apply(&chosen).is_ok())
    }
}

impl MoveSegment {
    fn draw(&self, plan: &Plan, cx: &mut Context<Plan>) -> Option<Move> {
        let from = plan.random_route(cx.random())?;
        let to = cx.random().choose(plan.partners(from, self.across_days))?;
        let positions = plan.random_segment(from, self.max_length.get(), cx.random());
        let segment = plan.segment(from, positions.clone());
        let at = plan.cheapest_place(to, 0..0, &[segment], Cost::UNLIMITED)?.position;
        Some(Move::new(&[
            Rewrite::new(from, &[plan.head(from, positions.start), plan.tail(from, positions.end)]),
            Rewrite::new(to, &[plan.head(to, at), segment, plan.tail(to, at)]),
        ]))
    }
}

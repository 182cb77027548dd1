//! `exchange`: two routes trade random segments, each of which goes to its cheapest place.
//!
//! ```text
//! A: 1 [2 3] 4         A: [6] 1 4
//! B: 5 [6] 7     =>    B: 5 7 [2 3]
//! ```
//!
//! Algorithm 6.3 of the thesis.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::setting::Count;
use shakedown_framework::{Context, Neighborhood, register};

use crate::{Cost, Move, NeighborhoodSettings, Plan, Rewrite};

/// Two random routes trade random segments. Each segment goes to its cheapest place.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct Exchange {
    /// The most stops in each segment.
    max_length: Count,
    /// Whether the routes may be on different days.
    across_days: bool,
}

impl Default for Exchange {
    fn default() -> Self {
        Self { max_length: Count::new(3), across_days: false }
    }
}

register!("exchange", Exchange as NeighborhoodSettings);

impl Neighborhood<Plan> for Exchange {
    fn shake(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        self.draw(plan, cx).is_some_and(|chosen| plan.apply(&chosen).is_ok())
    }
}

impl Exchange {
    fn draw(&self, plan: &Plan, cx: &mut Context<Plan>) -> Option<Move> {
        let first = plan.random_route(cx.random())?;
        let others = plan.partners(first, self.across_days).filter(|&r| !plan.stops(r).is_empty());
        let routes = [first, cx.random().choose(others)?];
        let segments = routes.map(|route| {
            plan.segment(route, plan.random_segment(route, self.max_length.get(), cx.random()))
        });
        let mut chosen = Move::default();
        for (route, leaving, coming) in
            [(routes[0], segments[0], segments[1]), (routes[1], segments[1], segments[0])]
        {
            let at = plan.cheapest_place(route, leaving.positions(), &[coming], Cost::UNLIMITED)?;
            let [a, b, c, d] = plan.pieces_around(route, leaving.positions(), at.position);
            chosen.push(Rewrite::new(route, &[a, b, coming, c, d]));
        }
        Some(chosen)
    }
}

//! `use-edge`: brings an unused arc into the plan, by moving both its ends to a third route.
//!
//! ```text
//! A: 1 [2] 3         A: 1 3
//! B: [4] 5     =>    B: 5
//! C: 6 7             C: 6 [2 4] 7
//! ```
//!
//! Algorithm 6.4 of the thesis.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::{Context, Neighborhood, register};

use crate::{Cost, Insertion, Move, NeighborhoodSettings, Plan, Rewrite};

/// Takes a random customer from each of two routes, and puts the pair, one after the other, at its
/// cheapest place in any third route.
#[derive(Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct UseEdge {
    /// Whether the routes may be on different days.
    across_days: bool,
}

register!("use-edge", UseEdge as NeighborhoodSettings);

impl Neighborhood<Plan> for UseEdge {
    fn shake(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        self.draw(plan, cx).is_some_and(|chosen| plan.apply(&chosen).is_ok())
    }
}

impl UseEdge {
    fn draw(&self, plan: &Plan, cx: &mut Context<Plan>) -> Option<Move> {
        let first = plan.random_route(cx.random())?;
        let others = plan.partners(first, self.across_days);
        let second = cx.random().choose(others.clone().filter(|&r| !plan.stops(r).is_empty()))?;
        let mut chosen = Move::default();
        let pair = [first, second].map(|route| {
            let at = cx.random().below(plan.stops(route).len());
            chosen.push(Rewrite::new(route, &[plan.head(route, at), plan.tail(route, at + 1)]));
            plan.stop(plan.stops(route)[at])
        });
        let cheapest = others.filter(|&route| route != second).fold(None, |cheapest, route| {
            let limit = cheapest.map_or(Cost::UNLIMITED, |at: Insertion| at.cost);
            plan.cheapest_place(route, 0..0, &pair, limit).or(cheapest)
        })?;
        let (route, at) = (cheapest.route, cheapest.position);
        chosen.push(Rewrite::new(
            route,
            &[plan.head(route, at), pair[0], pair[1], plan.tail(route, at)],
        ));
        Some(chosen)
    }
}

//! A shaking operator.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown::prelude::*;

/// Moves the stop that costs a random route most to its cheapest place in another route.
#[derive(Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct EvictDearest {
    /// Whether the other route may be on another day.
    across_days: bool,
}

register!("evict-dearest", EvictDearest as NeighborhoodSettings);

impl Neighborhood<Plan> for EvictDearest {
    fn shake(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        let Some(route) = plan.random_route(cx.random()) else { return false };

        // A route is described by its pieces, and priced in constant time.
        let removals = (0..plan.stops(route).len()).filter_map(|at| {
            let rest = [plan.head(route, at), plan.tail(route, at + 1)];
            Some((plan.price(&[Rewrite::new(route, &rest)])?, at))
        });
        let Some((_, at)) = removals.min() else { return false };

        let (customer, others) = (plan.stops(route)[at], plan.partners(route, self.across_days));
        match plan.cheapest_insertion_among(customer, others, Cost::UNLIMITED, || false) {
            Some(to) => {
                plan.remove(route, at..at + 1).is_ok()
                    && plan.insert(customer, to.route, to.position).is_ok()
            }
            None => false,
        }
    }
}

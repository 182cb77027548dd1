//! `balance`: spreads the work evenly over the routes.
//!
//! For a given total, a sum of squares is least when all are equal. Unlike the gap between the longest and the
//! shortest route, it is a cost of each route alone, so the parts of several threads still add up.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::register;
use shakedown_framework::setting::NonNegative;

use crate::{Assessment, RouteRule, RouteView, RuleSettings};

/// Makes each route cost `price` times the square of its duration in hours, so that routes of equal length are
/// cheapest. It also favours more routes, unless vehicles have a fixed cost.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct Balance {
    /// What a route of one hour costs. One of eight hours costs 64 times as much.
    price: NonNegative,
}

impl Default for Balance {
    fn default() -> Self {
        Self { price: NonNegative::new(1.0) }
    }
}

register!("balance", Balance as RuleSettings);

impl RouteRule for Balance {
    fn assess(&self, route: &RouteView) -> Assessment {
        let hours = route.duration().get() / 60.0;
        Assessment::cost(self.price.get() * hours * hours)
    }
}

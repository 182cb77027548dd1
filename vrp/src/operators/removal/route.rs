//! `route-removal`: empties whole routes.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::setting::Count;
use shakedown_framework::{Context, Destroy, register};

use crate::{DestroySettings, Plan};

/// Takes out all customers of some random routes.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct RouteRemoval {
    /// How many routes.
    routes: Count,
}

impl Default for RouteRemoval {
    fn default() -> Self {
        Self { routes: Count::new(1) }
    }
}

register!(default "route-removal", RouteRemoval as DestroySettings);

impl Destroy<Plan> for RouteRemoval {
    fn destroy(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        for _ in 0..self.routes.get() {
            let Some(route) = plan.random_route(cx.random()) else { break };
            plan.clear(route);
        }
        true
    }
}

//! `rearrange`: empties some routes and puts their customers back one by one, tidying after each.
//!
//! ```text
//! A: [1 2 3]         A: 3 6
//! B: 4 5       =>    B: 4 1 5
//! C: 6 7             C: 7 2
//! ```
//!
//! Algorithm 6.9 of the thesis.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::setting::Count;
use shakedown_framework::{Context, Improvement, Neighborhood, register};

use super::relocate::Relocations;
use super::swap::Swaps;
use crate::{Cost, CustomerId, NeighborhoodSettings, Plan, RouteId, RouteSearch};

/// Empties some random routes and gives each of their customers its cheapest place, in random
/// order. After each, the route that took it swaps customers with other routes and then hands
/// customers to them, by best improvement.
#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct Rearrange {
    /// How many routes to empty.
    routes: Count,
    /// Whether the routes may be on different days.
    across_days: bool,
}

impl Default for Rearrange {
    fn default() -> Self {
        Self { routes: Count::new(1), across_days: false }
    }
}

register!("rearrange", Rearrange as NeighborhoodSettings, |settings, _| {
    let across_days = settings.across_days;
    Rearranger {
        settings: *settings,
        swap: RouteSearch::new(Swaps { across_days }, Improvement::Best),
        relocate: RouteSearch::new(
            Relocations { across_days, both_ways: false },
            Improvement::Best,
        ),
        routes: Vec::new(),
        customers: Vec::new(),
    }
});

struct Rearranger {
    settings: Rearrange,
    swap: RouteSearch<Swaps>,
    relocate: RouteSearch<Relocations>,
    routes: Vec<RouteId>,
    customers: Vec<CustomerId>,
}

impl Neighborhood<Plan> for Rearranger {
    fn shake(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        let Rearrange { routes, across_days } = self.settings;
        plan.random_routes(routes.get(), across_days, cx.random(), &mut self.routes);
        self.customers.clear();
        for &route in &self.routes {
            self.customers.extend_from_slice(plan.stops(route));
            plan.clear(route);
        }
        cx.random().shuffle(&mut self.customers);
        for &customer in &self.customers {
            let routes = plan.peers(self.routes[0], across_days);
            let found = plan.cheapest_insertion_among(customer, routes, Cost::UNLIMITED, || false);
            if let Some(at) =
                found.filter(|at| plan.insert(customer, at.route, at.position).is_ok())
            {
                self.swap.improve_route(plan, at.route, cx);
                self.relocate.improve_route(plan, at.route, cx);
            }
            if cx.is_interrupted() {
                return false;
            }
        }
        !self.customers.is_empty()
    }
}

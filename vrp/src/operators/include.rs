//! `include`: gives one random unserved customer its cheapest place.
//!
//! ```text
//! A: 1 2    unserved: [3] 4    =>    A: 1 [3] 2    unserved: 4
//! ```
//!
//! Algorithm 6.5 of the thesis.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::{Context, Neighborhood, register};

use super::insert_trips::TripInserter;
use crate::{Cost, NeighborhoodSettings, Plan};

/// Puts one random unserved customer where it adds the least cost, however much that is.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct Include {
    /// Whether to look at all of the customer's days. If not, one of them is drawn, unless loads change on the way.
    across_days: bool,
}

impl Default for Include {
    fn default() -> Self {
        Self { across_days: true }
    }
}

register!("include", Include as NeighborhoodSettings, |settings, _| Includer {
    across_days: settings.across_days,
    trips: TripInserter::default(),
});

struct Includer {
    across_days: bool,
    trips: TripInserter,
}

impl Neighborhood<Plan> for Includer {
    fn shake(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        let Some(customer) = cx.random().pick(plan.unserved()) else { return false };
        if plan.problem().has_cargo() {
            return self.trips.serve(plan, customer, Cost::UNLIMITED);
        }
        let found = if self.across_days {
            plan.cheapest_insertion(customer)
        } else {
            let routes = plan.problem().shifts().iter().map(|shift| shift.route());
            let any = cx.random().choose(routes.filter(|&r| plan.problem().allows(r, customer)));
            let day = any.into_iter().flat_map(|route| plan.peers(route, false));
            plan.cheapest_insertion_among(customer, day, Cost::UNLIMITED, || false)
        };
        found.is_some_and(|at| plan.insert(customer, at.route, at.position).is_ok())
    }
}

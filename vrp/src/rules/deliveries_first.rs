//! `deliveries-first`: the vehicle is unloaded before it collects anything, as in routing with backhauls.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::register;

use crate::spec::Name;
use crate::{Assessment, CustomerId, RouteRule, RouteView, RuleSettings};

/// Forbids a stop without a pickup to follow one with a pickup.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct DeliveriesFirst {
    /// The ids of the customers at which something is picked up.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schemars(example = ["old-sofa"])]
    pickups: Vec<Name>,
}

register!("deliveries-first", DeliveriesFirst as RuleSettings, try |settings, setup| {
    if settings.pickups.is_empty() {
        setup
            .warn("no customer has a pickup, so this rule does nothing; list them under `pickups`");
    }
    Pickups(setup.customers_named("pickups", &settings.pickups)?)
});

/// Sorted.
struct Pickups(Vec<CustomerId>);

impl Pickups {
    /// Each pickup that a delivery follows, with that delivery.
    fn too_early<'a>(&'a self, route: &RouteView<'a>) -> impl Iterator<Item = [CustomerId; 2]> {
        let is_pickup = |stop: &CustomerId| self.0.binary_search(stop).is_ok();
        let last_delivery = route.stops().iter().rposition(|stop| !is_pickup(stop)).unwrap_or(0);
        let (before, rest) = route.stops().split_at(last_delivery);
        before.iter().filter(move |stop| is_pickup(stop)).map(move |&pickup| [pickup, rest[0]])
    }
}

impl RouteRule for Pickups {
    fn assess(&self, route: &RouteView) -> Assessment {
        Assessment::violation(self.too_early(route).count() as f64)
    }

    fn explain(&self, route: &RouteView) -> Option<String> {
        let [pickup, delivery] =
            self.too_early(route).next()?.map(|stop| route.problem().customer(stop).name());
        Some(format!("the delivery to {delivery} follows the pickup at {pickup}"))
    }

    fn concerns(&self) -> Option<&[CustomerId]> {
        Some(&self.0)
    }
}

//! `deliveries-first`: the vehicle is unloaded before it collects anything, as in routing with backhauls.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::register;

use crate::spec::Name;
use crate::{Assessment, CustomerId, RouteRule, RouteView, RuleSettings};

pub(crate) const DELIVERIES_FIRST: &str = "deliveries-first";

/// On each trip, forbids a stop without a pickup to follow one with a pickup.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct DeliveriesFirst {
    /// The ids of further customers that count as pickups, though they have no `pickup`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schemars(example = ["old-sofa"])]
    pickups: Vec<Name>,
    /// Whether a trip may have only pickups.
    pickups_alone: bool,
}

impl Default for DeliveriesFirst {
    fn default() -> Self {
        Self { pickups: Vec::new(), pickups_alone: true }
    }
}

register!("deliveries-first", DeliveriesFirst as RuleSettings, try |settings, setup| {
    let customers = setup.problem().customers().iter().map(|one| one.id());
    let mut is_pickup: Vec<_> = customers.map(|one| setup.problem().goods(one).has_pickup).collect();
    setup.customers_named("pickups", &settings.pickups)?.iter().for_each(|one| is_pickup[one.index()] = true);
    if settings.pickups.is_empty() && !is_pickup.contains(&true) {
        setup.warn("no customer has a `pickup`, so this rule does nothing");
    }
    let problem = setup.problem();
    let mut pairs = problem.customers().iter().filter_map(|one| problem.pair(one.id()));
    let barred = pairs.find(|pair| is_pickup[pair[0].index()] && !is_pickup[pair[1].index()]).map(|pair| problem.customer(pair[1]).name().clone());
    if let Some(name) = barred {
        setup.warn(format!("this forbids the shipment to {name}, a delivery that follows a pickup; to allow it, list its receiver under `pickups`"));
    }
    let all = setup.problem().customers().iter().map(|one| one.id());
    Pickups { pickups: all.filter(|one| is_pickup[one.index()]).collect(), is_pickup, may_be_alone: settings.pickups_alone }
});

struct Pickups {
    pickups: Vec<CustomerId>,
    /// By customer.
    is_pickup: Vec<bool>,
    may_be_alone: bool,
}

impl Pickups {
    /// Each pickup that a delivery follows, with that delivery, and the first of a trip that must not be without one.
    fn faults<'a>(
        &'a self,
        route: &RouteView<'a>,
    ) -> impl Iterator<Item = (CustomerId, Option<CustomerId>)> {
        let is_pickup = |stop: &CustomerId| self.is_pickup[stop.index()];
        route.trips().flat_map(move |trip| {
            let last_delivery = trip.iter().rposition(|stop| !is_pickup(stop));
            let early = &trip[..last_delivery.unwrap_or(usize::from(!self.may_be_alone))];
            early
                .iter()
                .filter(move |stop| is_pickup(stop))
                .map(move |&stop| (stop, last_delivery.map(|at| trip[at])))
        })
    }
}

impl RouteRule for Pickups {
    fn assess(&self, route: &RouteView) -> Assessment {
        Assessment::violation(self.faults(route).count() as f64)
    }

    fn explain(&self, route: &RouteView) -> Option<String> {
        let name = |stop| route.problem().customer(stop).name();
        Some(match self.faults(route).next()? {
            (pickup, Some(delivery)) => {
                format!("the delivery to {} follows the pickup at {}", name(delivery), name(pickup))
            }
            (pickup, None) => format!("the trip to {} has only pickups", name(pickup)),
        })
    }

    fn concerns(&self) -> Option<&[CustomerId]> {
        // With many pickups, it is quicker to be asked about every route.
        (self.pickups.len() <= 8).then_some(&self.pickups)
    }
}

//! `apart`: no two of some customers on one route.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::register;

use crate::spec::Name;
use crate::{Assessment, CustomerId, RouteRule, RouteView, RuleError, RuleSettings};

/// Forbids any two of these customers to be on one route.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Apart {
    /// Their ids.
    #[schemars(example = ["acid", "flour"])]
    customers: Vec<Name>,
}

register!("apart", Apart as RuleSettings, try |settings, setup| {
    let names = &settings.customers;
    if names.iter().all(|name| *name == names[0]) {
        return Err(RuleError::in_setting(
            "customers",
            "it takes at least two different customers",
        ));
    }
    Group(setup.customers_named("customers", names)?)
});

/// Sorted.
struct Group(Vec<CustomerId>);

impl Group {
    fn members<'a>(&'a self, route: &RouteView<'a>) -> impl Iterator<Item = &'a CustomerId> {
        route.stops().iter().filter(|stop| self.0.binary_search(stop).is_ok())
    }
}

impl RouteRule for Group {
    fn assess(&self, route: &RouteView) -> Assessment {
        Assessment::violation(self.members(route).count() as f64 - 1.0)
    }

    fn explain(&self, route: &RouteView) -> Option<String> {
        let mut names = self.members(route).map(|&stop| route.problem().customer(stop).name());
        Some(format!("{} and {} share the route", names.next()?, names.next()?))
    }

    fn concerns(&self) -> Option<&[CustomerId]> {
        Some(&self.0)
    }
}

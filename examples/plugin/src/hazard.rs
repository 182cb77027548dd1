//! A rule that reads `data`.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown::prelude::*;

/// Limits the sum of the customers' `hazard` on a route, unless its vehicle is `licensed`.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Hazard {
    /// The most that a vehicle without a licence may carry.
    limit: u32,
}

/// By customer and by vehicle.
struct Tables {
    limit: u32,
    points: Vec<Option<u32>>,
    licensed: Vec<Option<bool>>,
}

// This runs once. A value of the wrong kind is reported with its file and line.
register!("hazard", Hazard as RuleSettings, try |settings, setup| Tables {
    limit: settings.limit,
    points: setup.customer_data("hazard")?,
    licensed: setup.vehicle_data("licensed")?,
});

impl RouteRule for Tables {
    fn assess(&self, route: &RouteView) -> Assessment {
        if self.licensed[route.shift().vehicle()] == Some(true) {
            return Assessment::FREE;
        }
        let points = route.stops().iter().filter_map(|stop| self.points[stop.index()]);
        Assessment::violation(points.map(f64::from).sum::<f64>() - f64::from(self.limit))
    }
}

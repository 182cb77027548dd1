//! The JSON plan. Only days, vehicles, customers, reloads and who is completed or booked are read; the rest is worked out again.

use serde::{Deserialize, Serialize};
use shakedown_framework::InputError;
use shakedown_framework::document::{Document, Version};

use crate::Itinerary;
use crate::report::{Tour, TourReload};
use crate::spec::{Date, Delivery, Name};

// Other keys are passed over, so that other programs can add their own. A misspelling of one of
// these leaves it missing, which is an error.
#[derive(Deserialize)]
#[serde(expecting = "a plan with `routes`, or the lines `Route #1: ...` of a .sol file")]
struct PlanFile {
    #[serde(default, rename = "version")]
    _version: Version<1>,
    routes: Vec<RouteEntry>,
    #[serde(default)]
    completed: Vec<Delivery>,
    /// In any form, so that a problem given in place of a plan is told that it has no routes.
    #[serde(default)]
    days: serde_json::Value,
    /// In any form, since other programs may use this key for their own ends.
    #[serde(default)]
    booked: serde_json::Value,
}

#[derive(Deserialize)]
struct RouteEntry {
    day: Option<Date>,
    vehicle: Name,
    stops: Vec<StopEntry>,
    #[serde(default)]
    reloads: Vec<TourReload>,
}

#[derive(Deserialize)]
#[serde(expecting = "a stop, like {\"customer\": \"order-17\"}")]
struct StopEntry {
    customer: Name,
}

pub(super) fn read(name: &str, text: &str) -> Result<Itinerary, InputError> {
    let PlanFile { routes, completed, days, booked, .. } = Document::detect(name, text).read()?;
    let tour = |route: RouteEntry| Tour {
        reloads: route.reloads,
        ..Tour::new(route.day, route.vehicle, route.stops.into_iter().map(|stop| stop.customer))
    };
    let first_day = days[0].as_str().and_then(|day| day.parse().ok());
    let booked = booked.as_array().into_iter().flatten().filter_map(|name| name.as_str());
    let booked = booked.map(Name::from).collect();
    Ok(Itinerary { completed, first_day, booked, ..Itinerary::new(routes.into_iter().map(tour)) })
}

/// JSON with one line for each stop, customer or row of a matrix.
pub(super) fn json(value: &impl Serialize) -> String {
    let compact = serde_json::to_string(value).expect("all keys are text");
    super::layout::lay_out(&compact)
}

//! The JSON plan. Only days, vehicles and customers are read; the rest is worked out again.

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use shakedown_framework::InputError;
use shakedown_framework::document::{Document, Path, Version};

use crate::Itinerary;
use crate::report::Tour;
use crate::spec::{Date, Name};

// Other keys are passed over, so that other programs can add their own. A misspelling of one of
// these leaves it missing, which is an error.
#[derive(Deserialize)]
#[serde(expecting = "a plan with `routes`, or the lines `Route #1: ...` of a .sol file")]
struct PlanFile {
    #[serde(default, rename = "version")]
    _version: Version<1>,
    routes: Vec<RouteEntry>,
    #[serde(default)]
    completed: Vec<IgnoredAny>,
}

#[derive(Deserialize)]
struct RouteEntry {
    day: Option<Date>,
    vehicle: Name,
    stops: Vec<StopEntry>,
}

#[derive(Deserialize)]
#[serde(expecting = "a stop, like {\"customer\": \"order-17\"}")]
struct StopEntry {
    customer: Name,
}

pub(super) fn read(name: &str, text: &str) -> Result<Itinerary, InputError> {
    let document = Document::detect(name, text);
    let file: PlanFile = document.read()?;
    if !file.completed.is_empty() {
        let cause = "completed customers are not supported; take them out of the problem instead";
        return Err(document.error(&Path::root().key("completed"), cause));
    }
    Ok(Itinerary::new(file.routes.into_iter().map(|route| {
        Tour::new(route.day, route.vehicle, route.stops.into_iter().map(|stop| stop.customer))
    })))
}

/// JSON with one line for each stop, customer or row of a matrix.
pub(super) fn json(value: &impl Serialize) -> String {
    let compact = serde_json::to_string(value).expect("all keys are text");
    super::layout::lay_out(&compact)
}

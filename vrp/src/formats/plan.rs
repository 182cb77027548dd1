//! The JSON plan. Reading takes the stops of each route, and which orders are completed, booked or failed. It keeps
//! the times only to tell later which visits have begun. Everything else is worked out again.

use std::collections::HashMap;

use serde::de::value::F64Deserializer;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;
use shakedown_framework::InputError;
use shakedown_framework::document::{Document, Path, Version, number_where};

use crate::report::{Tour, TourReload};
use crate::spec::{Date, Delivery, Failure, Loads, Name};
use crate::today::{Halt, HaltKind, Journey, Today};
use crate::{Itinerary, Time};

// Other keys are passed over, so that other programs can add their own. A misspelling of one of
// these leaves it missing, which is an error.
#[derive(Deserialize)]
#[serde(expecting = "a plan with `routes`, or the lines `Route #1: ...` of a .sol file")]
struct PlanFile {
    #[serde(default)]
    version: PlanVersion,
    routes: Vec<RouteEntry>,
    #[serde(default)]
    completed: Vec<Delivery>,
    /// Any value is accepted, so that a problem given in place of a plan is told that it has no routes.
    #[serde(default)]
    days: Value,
    /// Any value is accepted, as for the times of routes, since other programs may use these keys for their own ends.
    #[serde(default)]
    booked: Value,
}

/// What version 2 adds.
#[derive(Deserialize)]
struct Additions {
    #[serde(default)]
    failed: Vec<Failure>,
    today: Option<Today>,
}

#[derive(Default)]
struct PlanVersion {
    has_additions: bool,
}

impl<'de> Deserialize<'de> for PlanVersion {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let number = number_where(input, "a whole number from 1", |x| x >= 1.0 && x % 1.0 == 0.0)?;
        Version::<2>::deserialize(F64Deserializer::<D::Error>::new(number))?;
        Ok(Self { has_additions: number == 2.0 })
    }
}

#[derive(Deserialize)]
struct RouteEntry {
    day: Option<Date>,
    vehicle: Name,
    stops: Vec<StopEntry>,
    #[serde(default)]
    reloads: Vec<ReloadEntry>,
    #[serde(default)]
    start: Value,
    #[serde(default)]
    end: Value,
    #[serde(default)]
    load: Value,
    breaks: Option<Value>,
    detours: Option<Value>,
}

#[derive(Deserialize)]
#[serde(expecting = "a stop, like {\"customer\": \"order-17\"}")]
struct StopEntry {
    customer: Name,
    #[serde(default)]
    arrival: Value,
    #[serde(default)]
    start: Value,
    #[serde(default)]
    departure: Value,
}

#[derive(Deserialize)]
#[serde(expecting = r#"a reload, like {"after": "order-17", "depot": "store"}"#)]
struct ReloadEntry {
    after: Name,
    depot: Name,
    #[serde(default)]
    arrival: Value,
    #[serde(default)]
    start: Value,
    #[serde(default)]
    end: Value,
    #[serde(default)]
    load: Value,
}

pub(super) fn read(name: &str, text: &str) -> Result<Itinerary, InputError> {
    if let Some(plan) = super::vroom::plan::read(name, text) {
        return plan;
    }
    let document = Document::detect(name, text);
    let PlanFile { version, routes, completed, days, booked } = document.read()?;
    let first_day = days[0].as_str().and_then(|day| day.parse().ok());
    let booked = booked.as_array().into_iter().flatten().filter_map(|name| name.as_str());
    let booked = booked.map(Name::from).collect();
    let routes = routes.into_iter().map(RouteEntry::tour);
    let itinerary = Itinerary { completed, first_day, booked, ..Itinerary::new(routes) };
    if !version.has_additions {
        return Ok(itinerary);
    }
    let Additions { failed, today } = document.read()?;
    if failed.is_empty() && today.is_none() {
        let cause = "version 2 is for a plan with `today` or `failed`, and this has neither; if they were taken out on purpose, write 1";
        return Err(InputError::new(name, cause).in_path(&Path::root().key("version")));
    } else if today.as_ref().is_some_and(|today| !today.is_sound()) {
        let cause = "its times are out of order, or its times or loads out of range; take it as it was written";
        return Err(InputError::new(name, cause).in_path(&Path::root().key("today")));
    }
    Ok(Itinerary { failed, today, ..itinerary })
}

impl RouteEntry {
    fn tour(self) -> Tour {
        let journey = self.journey();
        let reloads = self.reloads.into_iter().map(|one| TourReload::new(one.after, one.depot));
        let stops = self.stops.into_iter().map(|stop| stop.customer);
        let tour = Tour { reloads: reloads.collect(), ..Tour::new(self.day, self.vehicle, stops) };
        journey.into_iter().fold(tour, Tour::with_times)
    }

    /// The route's times as they were written, or `None` if any is missing.
    fn journey(&self) -> Option<Journey> {
        let time = |value: &Value| value.as_f64().map(Time::new);
        let times = |[a, b, c]: [&Value; 3]| Some([time(a)?, time(b)?, time(c)?]);
        let reloads: HashMap<_, _> = self.reloads.iter().map(|one| (&one.after, one)).collect();
        let mut halts = Vec::new();
        for StopEntry { customer, arrival, start, departure } in &self.stops {
            halts.push(Halt::new(
                HaltKind::Visit,
                customer.clone(),
                times([arrival, start, departure])?,
            ));
            if let Some(ReloadEntry { depot, arrival, start, end, load, .. }) =
                reloads.get(customer)
            {
                let halt =
                    Halt::new(HaltKind::Reload, depot.clone(), times([arrival, start, end])?);
                halts.push(Halt { load: Loads::deserialize(load).ok(), ..halt });
            }
        }
        let detours = self.detours.as_ref().map_or(Ok(Vec::new()), Vec::deserialize).ok()?;
        Some(Journey {
            start: time(&self.start)?,
            end: time(&self.end)?,
            load: Loads::deserialize(&self.load).unwrap_or_default(),
            halts: Halt::merged(halts, &detours),
            breaks: self.breaks.as_ref().map_or(Ok(Vec::new()), Vec::deserialize).ok()?,
        })
    }
}

/// JSON with one line for each stop, customer or row of a matrix.
pub(super) fn json(value: &impl Serialize) -> String {
    let compact = serde_json::to_string(value).expect("all keys are text");
    super::layout::lay_out(&compact)
}

//! A plan as GeoJSON: a line for each route, and a point for each stop, depot and unserved customer.

use serde_json::{Map, Value, json};

use super::RoadShapes;
use super::geography::{Coordinates, calls, cut_at_antimeridian, mapped_depots, vehicle};
use crate::spec::{Data, Location};
use crate::{Problem, Report};

pub(super) fn coordinates(problem: &Problem) -> Result<Coordinates, String> {
    Coordinates::of(problem).ok_or_else(|| {
        "GeoJSON needs `lat` and `lon`, or `x` and `y`, at every location".to_owned()
    })
}

/// One feature as JSON, with `data` among the properties, if there is any.
fn feature(geometry: Value, mut properties: Value, data: Option<&Data>) -> String {
    let texts: Map<_, _> = data
        .into_iter()
        .flat_map(Data::texts)
        .map(|(key, text)| (key.to_owned(), text.into()))
        .collect();
    if !texts.is_empty() {
        properties["data"] = texts.into();
    }
    json!({"type": "Feature", "geometry": geometry, "properties": properties}).to_string()
}

pub(super) fn write(
    report: &Report,
    problem: &Problem,
    roads: &RoadShapes,
) -> Result<String, String> {
    let coordinates = coordinates(problem)?;
    let point = |at: Location| {
        json!(coordinates.point(at).map(|at| json!({"type": "Point", "coordinates": at})))
    };
    let place =
        |name: &str| problem.customer_named(name).map(|one| one.location()).unwrap_or_default();
    let customer = |name: &str, properties| {
        feature(point(place(name)), properties, problem.customer_named(name).map(|one| one.data()))
    };

    let mut features = Vec::new();
    for route in &report.routes {
        let straight = || calls(problem, route).filter_map(|at| coordinates.point(at)).collect();
        let line = roads.line(problem, route).unwrap_or_else(straight);
        let geometry = match cut_at_antimeridian(&line) {
            parts if parts.len() > 1 && coordinates == Coordinates::Degrees => {
                json!({"type": "MultiLineString", "coordinates": parts})
            }
            _ => json!({"type": "LineString", "coordinates": line}),
        };
        let mut properties = json!({
            "kind": "route", "day": route.day, "vehicle": route.vehicle, "start": route.start, "end": route.end,
            "driving": route.driving, "distance": route.distance, "stops": route.stops.len(),
        });
        if !route.breaks.is_empty() {
            properties["breaks"] = json!(route.breaks);
        }
        if problem.has_cargo() {
            (properties["load"], properties["reloads"]) = (json!(route.load), json!(route.reloads));
        }
        features.push(feature(geometry, properties, vehicle(problem, route).map(|one| &one.data)));
        features.extend((1..).zip(&route.stops).map(|(number, stop)| {
            let mut properties = json!({
                "kind": "stop", "day": route.day, "vehicle": route.vehicle, "stop": number, "customer": stop.customer,
                "arrival": stop.arrival, "start": stop.start, "departure": stop.departure,
            });
            stop.load.iter().for_each(|load| properties["load"] = json!(load));
            customer(&stop.customer, properties)
        }));
    }
    features.extend(mapped_depots(problem).map(|depot| {
        feature(
            point(depot.location),
            json!({"kind": "depot", "depot": depot.id}),
            Some(&depot.data),
        )
    }));
    features.extend(report.unserved.iter().map(|one| {
        let properties = json!({"kind": "unserved", "customer": one.customer, "reason": one.reason, "message": one.message});
        customer(&one.customer, properties)
    }));
    Ok(format!("{{\"type\":\"FeatureCollection\",\"features\":[\n{}\n]}}\n", features.join(",\n")))
}

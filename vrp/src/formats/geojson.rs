//! A plan as GeoJSON: a line for each route, and a point for each stop, depot and unserved customer.

use serde_json::{Value, json};

use super::geography::{Coordinates, ends};
use crate::spec::Location;
use crate::{Problem, Report};

pub(super) fn coordinates(problem: &Problem) -> Result<Coordinates, String> {
    Coordinates::of(problem).ok_or_else(|| {
        "GeoJSON needs `lat` and `lon`, or `x` and `y`, at every location".to_owned()
    })
}

pub(super) fn write(report: &Report, problem: &Problem) -> Result<String, String> {
    let coordinates = coordinates(problem)?;
    let feature = |kind: &str, at: Value, properties: Value| json!({"type": "Feature", "geometry": {"type": kind, "coordinates": at}, "properties": properties});
    let point =
        |at: Location, properties| feature("Point", json!(coordinates.point(at)), properties);
    let place =
        |name: &str| problem.customer_named(name).map(|one| one.location()).unwrap_or_default();

    let mut features = Vec::new();
    for route in &report.routes {
        let [start, end] = ends(problem, route).map(|depot| depot.map(|depot| depot.location));
        let places = start
            .into_iter()
            .chain(route.stops.iter().map(|stop| place(&stop.customer)))
            .chain(end);
        let properties = json!({
            "kind": "route", "day": route.day, "vehicle": route.vehicle, "start": route.start, "end": route.end,
            "driving": route.driving, "distance": route.distance, "stops": route.stops.len(),
        });
        features.push(feature(
            "LineString",
            places.map(|at| json!(coordinates.point(at))).collect(),
            properties,
        ));
        features.extend((1..).zip(&route.stops).map(|(number, stop)| {
            let properties = json!({
                "kind": "stop", "day": route.day, "vehicle": route.vehicle, "stop": number, "customer": stop.customer,
                "arrival": stop.arrival, "start": stop.start, "departure": stop.departure,
            });
            point(place(&stop.customer), properties)
        }));
    }
    features.extend(
        problem
            .depots()
            .iter()
            .map(|depot| point(depot.location, json!({"kind": "depot", "depot": depot.id}))),
    );
    features.extend(report.unserved.iter().map(|one| {
        let properties = json!({"kind": "unserved", "customer": one.customer, "reason": one.reason, "message": one.message});
        point(place(&one.customer), properties)
    }));
    let lines: Vec<_> = features.iter().map(Value::to_string).collect();
    Ok(format!("{{\"type\":\"FeatureCollection\",\"features\":[\n{}\n]}}\n", lines.join(",\n")))
}

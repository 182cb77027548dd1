//! A plan as one HTML page that needs no other file and no network.
//!
//! Users' text reaches the page only as JSON, and the script shows it only as text nodes.

use serde_json::{Value, json};
use shakedown_framework::Statistics;

use super::geography::{Coordinates, ends};
use crate::report::{RouteReport, StopReport};
use crate::spec::Window;
use crate::{Load, Problem, Report};

const TEMPLATE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPT: [&str; 6] = [
    include_str!("elements.js"),
    include_str!("map.js"),
    include_str!("timeline.js"),
    include_str!("sheets.js"),
    include_str!("search.js"),
    include_str!("page.js"),
];

pub(super) fn write(report: &Report, problem: &Problem, statistics: Option<&Statistics>) -> String {
    let coordinates = Coordinates::of(problem);
    let point = |at| coordinates.and_then(|kind| kind.point(at));
    let stop = |stop: &StopReport| {
        let customer = problem.customer_named(&stop.customer)?;
        Some(json!({
            "customer": stop.customer, "arrival": stop.arrival, "start": stop.start, "departure": stop.departure,
            "window": customer.window(), "booked": customer.is_booked(), "requires": customer.requires(),
            "demand": problem.demand(customer.id()), "at": point(customer.location()),
        }))
    };
    let route = |route: &RouteReport| {
        let terms = problem.terms(problem.find_vehicle(&route.vehicle)?);
        let limit = |&limit: &Load| (limit < Load::UNLIMITED).then_some(limit);
        let depots = ends(problem, route)
            .map(|depot| depot.map(|one| json!({"id": one.id, "at": point(one.location)})));
        Some(json!({
            "day": route.day, "vehicle": route.vehicle, "start": route.start, "end": route.end,
            "driving": route.driving, "distance": route.distance, "depots": depots,
            "shift": (terms.hours != Window::OPEN).then_some(terms.hours),
            "load": route.load.iter().map(|(_, load)| load).collect::<Vec<_>>(),
            "capacity": terms.capacity.iter().map(limit).collect::<Vec<_>>(),
            "stops": route.stops.iter().filter_map(stop).collect::<Value>(),
        }))
    };
    let unserved = report.unserved.iter().map(|one| {
        let at =
            problem.customer_named(&one.customer).and_then(|customer| point(customer.location()));
        json!({"customer": one.customer, "reason": one.reason, "message": one.message, "at": at})
    });
    let data = json!({
        "name": problem.name(),
        "days": report.days,
        "dimensions": problem.dimensions(),
        "map": coordinates.map(|kind| if kind == Coordinates::Degrees { "degrees" } else { "plane" }),
        "depots": problem.depots().iter().map(|one| json!({"id": one.id, "at": point(one.location)})).collect::<Value>(),
        "cost": report.cost,
        "routes": report.routes.iter().filter_map(route).collect::<Value>(),
        "unserved": unserved.collect::<Value>(),
        "violations": report.violations,
        "run": report.run,
        "search": statistics,
    });
    // The data goes in last, so that nothing in it is taken for a placeholder.
    let page = TEMPLATE.replace("/* style */", STYLE).replace("/* script */", &SCRIPT.concat());
    page.replace("/* data */", &data.to_string().replace('<', "\\u003c"))
}

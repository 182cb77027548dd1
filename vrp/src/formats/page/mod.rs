//! A plan as one HTML page that needs no other file and no network.
//!
//! Users' text reaches the page only as JSON, and the script shows it only as text nodes.

use serde_json::{Value, json};
use shakedown_framework::Statistics;

use super::geography::{Coordinates, depot, ends};
use crate::report::{ReloadReport, RouteReport, StopReport};
use crate::spec::{Data, Loads, Window};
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

/// Pairs, since the script would take the keys of an object in another order.
fn texts(data: &Data) -> Vec<(&str, String)> {
    data.texts().collect()
}

/// By dimension.
fn amounts(loads: &Loads) -> Vec<Load> {
    loads.iter().map(|(_, load)| load).collect()
}

pub(super) fn write(report: &Report, problem: &Problem, statistics: Option<&Statistics>) -> String {
    let coordinates = Coordinates::of(problem);
    let point = |at| coordinates.and_then(|kind| kind.point(at));
    let reload = |one: &ReloadReport| {
        let at = depot(problem, &one.depot).and_then(|depot| point(depot.location));
        json!({"depot": one.depot, "at": at, "arrival": one.arrival, "start": one.start, "end": one.end, "load": amounts(&one.load)})
    };
    let stop = |day: usize, (stop, next): (&StopReport, Option<&ReloadReport>)| {
        let customer = problem.customer_named(&stop.customer)?;
        let mut entry = json!({
            "customer": stop.customer, "arrival": stop.arrival, "start": stop.start, "departure": stop.departure,
            "window": customer.window_at(day, stop.start), "windows": customer.windows(day).collect::<Vec<_>>(),
            "booked": customer.is_booked(), "requires": customer.requires(),
            "demand": problem.demand(customer.id()), "at": point(customer.location()),
            "data": texts(customer.data()),
        });
        if let Some(load) = &stop.load {
            let (id, pair) = (customer.id(), problem.pair(customer.id()));
            let dropped = problem
                .pickup(id)
                .iter()
                .zip(problem.load_change(id))
                .map(|(&more, &change)| more - change);
            let [from, to] = [0, 1].map(|end| {
                pair.filter(|pair| pair[end] != id).map(|pair| problem.customer(pair[end]).name())
            });
            entry["cargo"] = json!({"drop": Vec::from_iter(dropped), "pickup": problem.pickup(id), "load": amounts(load), "from": from, "to": to});
            entry["reload"] = json!(next.map(reload));
        }
        Some(entry)
    };
    let route = |route: &RouteReport| {
        let vehicle = problem.find_vehicle(&route.vehicle)?;
        let vehicle_type = problem.vehicle_type(route.day, vehicle);
        let limit = |&limit: &Load| (limit < Load::UNLIMITED).then_some(limit);
        let depots = ends(problem, route).map(|depot| {
            depot.map(
                |one| json!({"id": one.id, "at": point(one.location), "data": texts(&one.data)}),
            )
        });
        Some(json!({
            "day": route.day, "vehicle": route.vehicle, "start": route.start, "end": route.end,
            "driving": route.driving, "distance": route.distance, "depots": depots,
            "data": texts(&problem.vehicles()[vehicle].data),
            "shift": (vehicle_type.hours != Window::OPEN).then_some(vehicle_type.hours),
            "load": amounts(&route.load),
            "capacity": vehicle_type.capacity.iter().map(limit).collect::<Vec<_>>(),
            "stops": route.stops_with_reloads().filter_map(|one| stop(problem.day_index(route.day), one)).collect::<Value>(),
            "breaks": route.breaks,
        }))
    };
    let unserved = report.unserved.iter().map(|one| {
        let customer = problem.customer_named(&one.customer);
        let at = customer.and_then(|customer| point(customer.location()));
        let data = customer.map(|customer| texts(customer.data())).unwrap_or_default();
        json!({"customer": one.customer, "reason": one.reason, "message": one.message, "at": at, "data": data})
    });
    let data = json!({
        "name": problem.name(),
        "days": report.days,
        "dimensions": problem.dimensions(),
        "map": coordinates.map(|kind| if kind == Coordinates::Degrees { "degrees" } else { "plane" }),
        "depots": problem.depots().iter().map(|one| json!({"id": one.id, "at": point(one.location)})).collect::<Value>(),
        "cost": report.cost,
        "rule_costs": report.rule_costs,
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

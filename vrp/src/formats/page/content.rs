//! The JSON that the page's script draws from.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::contact::Contacts;
use super::sheet::{Sheet, has_clock};
use super::{Page, changes};
use crate::Load;
use crate::formats::geography::{Coordinates, depot, ends, mapped_depots};
use crate::report::{ReloadReport, RouteReport, StopReport};
use crate::spec::{Data, Location, Name, Window};

pub(super) fn json(page: &Page) -> Value {
    let Page { report, problem, .. } = *page;
    let coordinates = Coordinates::of(problem);
    let content =
        Content { page, coordinates, contacts: Contacts::default(), has_clock: has_clock(report) };
    let unserved = report.unserved.iter().map(|one| {
        let customer = problem.customer_named(&one.customer);
        let mut entry = content.order(&one.customer, customer.map(|customer| customer.data()));
        entry["at"] = json!(customer.and_then(|customer| content.point(customer.location())));
        (entry["reason"], entry["message"]) = (json!(one.reason), json!(one.message));
        entry
    });
    let is_globe = coordinates == Some(Coordinates::Degrees);
    json!({
        "name": problem.name(),
        "days": report.days,
        "has_clock": content.has_clock,
        "dimensions": problem.dimensions(),
        "map": coordinates.map(|_| if is_globe { "degrees" } else { "plane" }),
        "tiles": page.tiles.filter(|_| is_globe).map(|tiles| json!({"url": tiles.url, "credit": tiles.credit})),
        "depots": mapped_depots(problem).map(|one| json!({"id": one.id, "at": content.point(one.location)})).collect::<Value>(),
        "cost": report.cost,
        "rule_costs": report.rule_costs,
        "routes": report.routes.iter().filter_map(|route| content.route(route)).collect::<Value>(),
        "unserved": unserved.collect::<Value>(),
        "others": content.others(),
        "changes": page.since.map(|(initial, all)| changes::entries(all, initial, report)),
        "violations": report.violations,
        "run": report.run,
        "search": page.statistics,
    })
}

struct Content<'a> {
    page: &'a Page<'a>,
    coordinates: Option<Coordinates>,
    contacts: Contacts<'a>,
    has_clock: bool,
}

impl<'a> Content<'a> {
    fn point(&self, at: Location) -> Option<[f64; 2]> {
        self.coordinates?.point(at)
    }

    /// What the page knows of every order. `data` has all that is not in the name or the address.
    fn order(&self, id: &Name, data: Option<&'a Data>) -> Value {
        let contact = data.map(|data| self.contacts.of(data)).unwrap_or_default();
        // Pairs, since the script would take the keys of an object in another order.
        let rest = [contact.phones, contact.notes, contact.others].concat();
        json!({"customer": id, "name": contact.name, "address": contact.address, "data": rest})
    }

    /// The orders that are completed, or not due within the horizon.
    fn others(&self) -> Value {
        let Page { report, problem, all_orders, .. } = *self.page;
        let data: HashMap<_, _> = all_orders.iter().map(|one| (&one.id, &one.data)).collect();
        let done: HashMap<_, _> = report.completed.iter().map(|one| (&one.customer, one)).collect();
        let completed = report.completed.iter().map(|one| {
            let mut entry = self.order(&one.customer, data.get(&one.customer).copied());
            entry["done"] = json!({"day": one.day, "vehicle": one.vehicle});
            entry
        });
        let not_due = all_orders
            .iter()
            .filter(|one| problem.customer_named(&one.id).is_none() && !done.contains_key(&one.id));
        completed.chain(not_due.map(|one| self.order(&one.id, Some(&one.data)))).collect()
    }

    fn stop(&self, day: usize, stop: &StopReport, reload: Option<&ReloadReport>) -> Option<Value> {
        let problem = self.page.problem;
        let customer = problem.customer_named(&stop.customer)?;
        let mut entry = self.order(&stop.customer, Some(customer.data()));
        for (key, value) in [
            ("arrival", json!(stop.arrival)),
            ("start", json!(stop.start)),
            ("departure", json!(stop.departure)),
            ("window", json!(customer.window_at(day, stop.start))),
            ("windows", json!(Vec::from_iter(customer.windows(day)))),
            ("at", json!(self.point(customer.location()))),
        ] {
            entry[key] = value;
        }
        if let Some(one) = reload {
            let at = depot(problem, &one.depot).and_then(|depot| self.point(depot.location));
            entry["reload"] = json!({"depot": one.depot, "at": at, "arrival": one.arrival, "start": one.start, "end": one.end});
        }
        Some(entry)
    }

    fn route(&self, route: &RouteReport) -> Option<Value> {
        let problem = self.page.problem;
        let vehicle = problem.find_vehicle(&route.vehicle)?;
        let (vehicle_type, day) =
            (problem.vehicle_type(route.day, vehicle), problem.day_index(route.day));
        let limit = |&limit: &Load| (limit < Load::UNLIMITED).then_some(limit);
        let depots = ends(problem, route)
            .map(|depot| depot.map(|one| json!({"at": self.point(one.location)})));
        let loads = route.stops.iter().filter_map(|stop| stop.load.as_ref());
        let loads = loads.chain(route.reloads.iter().map(|one| &one.load)).chain([&route.load]);
        let highest =
            |name: &Name| loads.clone().filter_map(|load| load.get(name)).max().unwrap_or_default();
        let roads = self.page.roads.and_then(|roads| roads.of(problem, route));
        let sheet = Sheet {
            problem,
            report: self.page.report,
            route,
            contacts: &self.contacts,
            has_clock: self.has_clock,
        };
        Some(json!({
            "day": route.day, "vehicle": route.vehicle, "start": route.start, "end": route.end,
            "driving": route.driving, "distance": route.distance, "depots": depots,
            "data": Vec::from_iter(problem.vehicles()[vehicle].data.texts()),
            "shift": (vehicle_type.hours != Window::OPEN).then_some(vehicle_type.hours),
            "highest_load": Vec::from_iter(problem.dimensions().iter().map(highest)),
            "capacity": Vec::from_iter(vehicle_type.capacity.iter().map(limit)),
            "stops": route.stops_with_reloads().filter_map(|(stop, reload)| self.stop(day, stop, reload)).collect::<Value>(),
            "breaks": route.breaks,
            "roads": roads.map(|legs| Vec::from_iter(legs.iter().map(|leg| steps(leg)))),
            "sheet": sheet.to_string(),
        }))
    }
}

/// A line as steps east and north, in hundred-thousandths of a degree and starting from zero. That is far shorter than its points.
fn steps(line: &[[f64; 2]]) -> Vec<i32> {
    let mut last = [0; 2];
    let step = |point: &[f64; 2]| {
        let now = point.map(|degrees| (degrees * 1e5).round() as i32);
        let [east, north] = std::mem::replace(&mut last, now);
        [now[0] - east, now[1] - north]
    };
    line.iter().flat_map(step).collect()
}

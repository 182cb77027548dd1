//! Where a plan's places are, for maps, and how far apart places are.

use crate::Problem;
use crate::report::RouteReport;
use crate::spec::{Depot, Location, Name, Vehicle};

/// The id of the depot that stands in for the start of a VROOM vehicle that starts at its first task. Every leg from
/// it is zero.
pub(super) const ANYWHERE: &str = "anywhere";

/// Whether a depot is a real place, and not the stand-in [`ANYWHERE`].
pub(super) fn is_place(depot: &Depot) -> bool {
    depot.id.as_str() != ANYWHERE || depot.location.lat.or(depot.location.x).is_some()
}

/// The depots that a map shows.
pub(super) fn mapped_depots(problem: &Problem) -> impl Iterator<Item = &Depot> + Clone {
    problem.depots().iter().filter(|depot| is_place(depot))
}

/// Which coordinates a problem has for all of its places.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Coordinates {
    Degrees,
    Plane,
}

impl Coordinates {
    pub(super) fn of(problem: &Problem) -> Option<Self> {
        let depots = mapped_depots(problem).map(|depot| depot.location);
        let customers = problem.customers().iter().filter(|customer| customer.is_located);
        let all = depots.chain(customers.map(|customer| customer.location()));
        [Self::Degrees, Self::Plane]
            .into_iter()
            .find(|kind| all.clone().all(|at| kind.point(at).is_some()))
    }

    /// The location's coordinates to the east and to the north, if it has this kind.
    pub(super) fn point(self, at: Location) -> Option<[f64; 2]> {
        match self {
            Self::Degrees => Some([at.lon?, at.lat?]),
            Self::Plane => Some([at.x?, at.y?]),
        }
    }
}

/// A line of longitudes and latitudes, cut wherever its short way crosses the antimeridian (RFC 7946, 3.1.9).
pub(super) fn cut_at_antimeridian(line: &[[f64; 2]]) -> Vec<Vec<[f64; 2]>> {
    let (mut parts, mut part) = (Vec::new(), Vec::from_iter(line.first().copied()));
    for (&[lon, lat], &to) in line.iter().zip(line.iter().skip(1)) {
        if (to[0] - lon).abs() > 180.0 {
            let edge = 180f64.copysign(lon);
            let (before, after) = ((edge - lon).abs(), (edge + to[0]).abs());
            let crossing = lat + (to[1] - lat) * before / (before + after).max(f64::MIN_POSITIVE);
            part.push([edge, crossing]);
            parts.push(std::mem::replace(&mut part, vec![[-edge, crossing]]));
        }
        part.push(to);
    }
    parts.push(part);
    parts
}

/// The depot that a route leaves from, and the one that it returns to.
pub(super) fn ends<'a>(problem: &'a Problem, route: &RouteReport) -> [Option<&'a Depot>; 2] {
    let Some(vehicle) = vehicle(problem, route) else {
        return [None, None];
    };
    let named = |id: &Name| depot(problem, id);
    let start = vehicle.start.as_ref().map_or(problem.depots().first(), named);
    [start, vehicle.end.as_ref().map_or(start, named).filter(|_| !vehicle.open_end)]
}

/// Where a route goes, in order: its first depot, each stop and reload, and any last depot.
pub(super) fn calls(problem: &Problem, route: &RouteReport) -> impl Iterator<Item = Location> {
    let [start, end] = ends(problem, route).map(|depot| depot.map(|depot| depot.location));
    let stops = route.stops_with_reloads().flat_map(|(stop, reload)| {
        let customer = problem.customer_named(&stop.customer).map(|one| one.location());
        let depot = reload.and_then(|one| depot(problem, &one.depot));
        customer.into_iter().chain(depot.map(|depot| depot.location))
    });
    start.into_iter().chain(stops).chain(end)
}

pub(super) fn vehicle<'a>(problem: &'a Problem, route: &RouteReport) -> Option<&'a Vehicle> {
    problem.find_vehicle(&route.vehicle).map(|index| &problem.vehicles()[index])
}

pub(super) fn depot<'a>(problem: &'a Problem, id: &Name) -> Option<&'a Depot> {
    problem.find_depot(id).map(|depot| &problem.depots()[depot.0 as usize])
}

/// The great-circle distance, if both have a latitude and a longitude.
pub(super) fn km_between(a: Location, b: Location) -> Option<f64> {
    let half_sine = |degrees: f64| (degrees / 2.0).to_radians().sin().powi(2);
    let narrowing = a.lat?.to_radians().cos() * b.lat?.to_radians().cos();
    let share = half_sine(a.lat? - b.lat?) + narrowing * half_sine(a.lon? - b.lon?);
    Some(2.0 * 6371.0 * share.clamp(0.0, 1.0).sqrt().asin())
}

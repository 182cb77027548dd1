//! Where a plan's places are, for maps.

use crate::Problem;
use crate::report::RouteReport;
use crate::spec::{Depot, Location, Name};

/// Which coordinates a problem has for all of its places.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Coordinates {
    Degrees,
    Plane,
}

impl Coordinates {
    pub(super) fn of(problem: &Problem) -> Option<Self> {
        let depots = problem.depots().iter().map(|depot| depot.location);
        let all = depots.chain(problem.customers().iter().map(|customer| customer.location()));
        [Self::Degrees, Self::Plane]
            .into_iter()
            .find(|kind| all.clone().all(|at| kind.point(at).is_some()))
    }

    /// East and north.
    pub(super) fn point(self, at: Location) -> Option<[f64; 2]> {
        match self {
            Self::Degrees => Some([at.lon?, at.lat?]),
            Self::Plane => Some([at.x?, at.y?]),
        }
    }
}

/// The depot that a route leaves from, and the one that it returns to.
pub(super) fn ends<'a>(problem: &'a Problem, route: &RouteReport) -> [Option<&'a Depot>; 2] {
    let Some(vehicle) =
        problem.find_vehicle(&route.vehicle).map(|index| &problem.vehicles()[index])
    else {
        return [None, None];
    };
    let named = |id: &Name| problem.depots().iter().find(|depot| depot.id == *id);
    let start = vehicle.start.as_ref().map_or(problem.depots().first(), named);
    [start, vehicle.end.as_ref().map_or(start, named).filter(|_| !vehicle.open_end)]
}

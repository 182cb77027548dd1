//! The plainest document for a problem, which other programs can read without knowing any rule.

use super::ProblemFile;
use crate::problem::{Place, Roads};
use crate::spec::{Days, Location, Matrix, ProblemSpec, Rounding, Travel};

/// Above this many locations, rounded legs stay a `round` key and do not become a matrix.
const MAX_MATRIX: usize = 2000;

pub(super) fn plain(file: &ProblemFile) -> ProblemSpec {
    let mut spec = file.spec.clone();
    if let Some(horizon) = file.problem.days() {
        spec.days = Some(Days::dates(horizon.iter().copied()));
        let vehicles = spec.vehicles.iter_mut().map(|vehicle| &mut vehicle.days);
        for days in vehicles.chain(spec.customers.iter_mut().map(|c| &mut c.days)).flatten() {
            // Dates outside the horizon are kept where there is an end to them.
            let in_horizon = || {
                let flags = days.among(horizon).unwrap_or_default();
                horizon.iter().zip(flags).filter_map(|(&day, is_in)| is_in.then_some(day)).collect()
            };
            *days = Days::dates(days.listed().unwrap_or_else(|_| in_horizon()));
        }
    }
    if spec.travel.rounding().is_some_and(|round| round != Rounding::Exact) {
        tabulate(&mut spec);
    }
    spec
}

pub(super) fn has_day_rules(spec: &ProblemSpec) -> bool {
    let vehicles = spec.vehicles.iter().map(|vehicle| &vehicle.days);
    let mut all = vehicles.chain(spec.customers.iter().map(|customer| &customer.days)).flatten();
    all.any(|days| days.listed().is_err())
}

fn tabulate(spec: &mut ProblemSpec) {
    let depots = spec.depots.iter_mut().map(|depot| &mut depot.location);
    let places: Vec<_> = depots.chain(spec.customers.iter_mut().map(|c| &mut c.location)).collect();
    if places.len() > MAX_MATRIX {
        return;
    }
    let locations: Vec<Location> = places.iter().map(|location| **location).collect();
    places.into_iter().zip(0..).for_each(|(location, index)| location.index = Some(index));
    let roads = Roads::new(&spec.travel, &locations, 0.0);
    let place = |index: usize| Place(index as u32 + 1);
    let durations =
        Matrix::from_fn(locations.len(), |a, b| Some(roads.leg(place(a), place(b)).time().get()));
    let distances = Matrix::from_fn(locations.len(), |a, b| {
        roads.distance(place(a), place(b)).map(|d| d.get())
    });
    spec.travel = Travel::matrix(durations, Some(distances));
}

//! The plainest document for a problem, which other programs can read without knowing any rule.

use std::collections::HashMap;

use super::ProblemFile;
use crate::Time;
use crate::problem::{Place, Roads};
use crate::spec::{Days, Location, Matrix, ProblemSpec, Rounding, Travel};

/// Above this many locations, rounded legs stay a `round` key and do not become a matrix.
const MAX_MATRIX: usize = 2000;

pub(super) fn plain(file: &ProblemFile) -> ProblemSpec {
    let mut spec = file.spec.clone();
    if let Some(horizon) = file.problem.days() {
        spec.days = Some(Days::dates(horizon.iter().copied()));
        // Dates outside the horizon are kept where there is an end to them.
        let dates = |days: &Days| {
            days.listed().unwrap_or_else(|_| {
                let flags = days.among(horizon).unwrap_or_default();
                horizon.iter().zip(flags).filter_map(|(&day, is_in)| is_in.then_some(day)).collect()
            })
        };
        let spell_out = |days: &mut Days| *days = Days::dates(dates(days));
        for vehicle in &mut spec.vehicles {
            if let Some(off) = vehicle.days_off.take() {
                let days = vehicle.days.as_ref().map_or(horizon.to_vec(), dates);
                vehicle.days =
                    Some(Days::dates(days.into_iter().filter(|&day| !off.contains(day))));
            }
            vehicle
                .days
                .iter_mut()
                .chain(vehicle.shifts.iter_mut().map(|one| &mut one.days))
                .for_each(spell_out);
        }
        for customer in &mut spec.customers {
            let windows = customer.windows.iter_mut().flatten().flat_map(|one| &mut one.days);
            customer.days.iter_mut().chain(windows).for_each(spell_out);
        }
    }
    if spec
        .all_travel()
        .any(|travel| travel.rounding().is_some_and(|round| round != Rounding::Exact))
    {
        tabulate(&mut spec);
    }
    spec
}

pub(super) fn has_day_rules(spec: &ProblemSpec) -> bool {
    let vehicles = spec
        .vehicles
        .iter()
        .flat_map(|one| one.days.iter().chain(one.shifts.iter().map(|own| &own.days)));
    let customers = spec.customers.iter().flat_map(|one| {
        one.days.iter().chain(one.windows.iter().flatten().flat_map(|own| &own.days))
    });
    spec.vehicles.iter().any(|one| one.days_off.is_some())
        || vehicles.chain(customers).any(|days| days.listed().is_err())
}

/// Turns all travel into matrices, with a row for each location.
fn tabulate(spec: &mut ProblemSpec) {
    let has_setups = spec.customers.iter().any(|one| one.setup > Time::ZERO);
    let depots = spec.depots.iter_mut().map(|depot| &mut depot.location);
    let places: Vec<_> = depots.chain(spec.customers.iter_mut().map(|c| &mut c.location)).collect();
    if places.len() > MAX_MATRIX {
        return;
    }
    let (locations, mut firsts): (Vec<Location>, _) =
        (places.iter().map(|at| **at).collect(), HashMap::new());
    for (location, index) in places.into_iter().zip(0..) {
        // Equal locations have to stay equal, or they would no longer share a setup.
        let first = *firsts.entry(location.key([true; 3])).or_insert(index);
        location.index = Some(if has_setups { first } else { index });
    }
    let place = |index: usize| Place(index as u32 + 1);
    for travel in spec.all_travel_mut() {
        let (roads, size) = (Roads::new(travel, &locations, 0.0), locations.len());
        let durations =
            Matrix::from_fn(size, |a, b| Some(roads.leg(place(a), place(b)).road()?.time().get()));
        let distances =
            || Matrix::from_fn(size, |a, b| roads.distance(place(a), place(b)).map(|d| d.get()));
        *travel = Travel::matrix(durations, travel.has_distances().then(distances));
    }
}

//! The rules of loads: what is on board along a trip, and that a shipment's two ends belong together.

use smallvec::SmallVec;

use super::Stops;
use crate::problem::{Role, VehicleType};
use crate::{CustomerId, Load, Problem, Time, limits};

/// What is on board in one dimension: on leaving the depot, and then after each stop of the trip.
#[inline]
pub(crate) fn along<'a>(
    problem: &'a Problem,
    trip: &'a [CustomerId],
    dimension: usize,
) -> impl Iterator<Item = Load> + use<'a> {
    // A plan from a file may list one customer any number of times.
    let add = |sum: Load, more: Load| (sum + more).clamp(-Load::UNLIMITED, Load::UNLIMITED);
    let loaded = trip.iter().map(|&stop| problem.demand(stop)[dimension]).fold(Load::ZERO, add);
    let changes = trip.iter().map(move |&stop| problem.load_change(stop)[dimension]);
    [loaded].into_iter().chain(changes).scan(Load::ZERO, move |load, change| {
        *load = add(*load, change);
        Some(*load)
    })
}

/// By dimension, how far the highest load of each trip is over the capacity, summed over the trips.
pub(super) fn excess(vehicle: &VehicleType, stops: Stops) -> [Load; limits::DIMENSIONS] {
    let mut excess = [Load::ZERO; _];
    for trip in stops.trips(vehicle) {
        for (dimension, (sum, &most)) in excess.iter_mut().zip(&vehicle.capacity).enumerate() {
            *sum +=
                along(stops.problem, trip.stops, dimension).max().unwrap_or_default().above(most);
        }
    }
    excess
}

/// Calls `found` for each stop of the trip whose partner is not on it, or is on the wrong side of it.
pub(crate) fn for_each_parted(
    problem: &Problem,
    trip: &[CustomerId],
    mut found: impl FnMut(CustomerId),
) {
    let mut aboard = SmallVec::<[CustomerId; 32]>::new();
    for &stop in trip.iter().take_while(|_| problem.cargo().has_pairs) {
        match problem.goods(stop).role {
            Role::Alone => {}
            Role::SendsTo(_) => aboard.push(stop),
            Role::ReceivesFrom(sender) => match aboard.iter().rposition(|&own| own == sender) {
                Some(index) => _ = aboard.swap_remove(index),
                None => found(stop),
            },
        }
    }
    aboard.into_iter().for_each(found);
}

/// Whether every shipment stays on one trip, and the vehicle reloads no more often than it may.
pub(super) fn are_trips_allowed(vehicle: &VehicleType, stops: Stops) -> bool {
    let (mut is_whole, mut reloads) = (true, 0);
    for trip in stops.trips(vehicle) {
        for_each_parted(stops.problem, trip.stops, |_| is_whole = false);
        reloads += usize::from(trip.reload.is_some());
    }
    is_whole && vehicle.reloading.as_ref().is_none_or(|terms| reloads <= terms.max)
}

/// When the goods for all stops of a trip can be loaded.
#[inline]
pub(crate) fn release(problem: &Problem, trip: &[CustomerId]) -> Time {
    let stops = trip.iter().take_while(|_| problem.cargo().has_releases);
    stops.map(|&stop| problem.release(stop)).max().unwrap_or_default()
}

//! The rules of loads: what is on board along a trip, and that a shipment's two ends belong together.

use smallvec::SmallVec;

use super::Stops;
use crate::problem::{Role, VehicleType, Whereabouts};
use crate::{CustomerId, Load, Problem, Time, limits};

/// What is on board in one dimension: on leaving the depot, and then after each stop of the trip.
#[inline]
pub(crate) fn along<'a>(
    problem: &'a Problem,
    trip: &'a [CustomerId],
    dimension: usize,
) -> impl Iterator<Item = Load> + use<'a> {
    along_from(problem, trip, dimension, None)
}

/// The load that a vehicle which is already out carries now, if `trip` is the index of the trip that it is on.
/// Other trips start with the demands of their stops.
#[inline]
pub(crate) fn aboard(vehicle: &VehicleType, trip: usize, dimension: usize) -> Option<Load> {
    vehicle.resumption.as_ref().filter(|_| trip == 0).map(|own| own.load[dimension])
}

/// Like [`along`], but starting from the load that is [`aboard`], if that is given.
#[inline]
pub(crate) fn along_from<'a>(
    problem: &'a Problem,
    trip: &'a [CustomerId],
    dimension: usize,
    aboard: Option<Load>,
) -> impl Iterator<Item = Load> + use<'a> {
    // A plan from a file may list one customer any number of times.
    let add = |sum: Load, more: Load| (sum + more).clamp(-Load::UNLIMITED, Load::UNLIMITED);
    let demands = trip.iter().map(|&stop| problem.demand(stop)[dimension]);
    let loaded = aboard.unwrap_or_else(|| demands.fold(Load::ZERO, add));
    let changes = trip.iter().map(move |&stop| problem.load_change(stop)[dimension]);
    [loaded].into_iter().chain(changes).scan(Load::ZERO, move |load, change| {
        *load = add(*load, change);
        Some(*load)
    })
}

/// The highest load of a trip, and the number of stops after which it first occurs. On a trip that is under way
/// the load [`aboard`] cannot be changed any more, so only the loads that a pickup raises count.
#[inline]
pub(crate) fn peak(along: impl Iterator<Item = Load>, is_under_way: bool) -> (Load, usize) {
    let (mut peak, mut last) = ((Load::ZERO, 0), Load::UNLIMITED);
    for (count, load) in along.enumerate() {
        if load > peak.0 && (!is_under_way || load > last) {
            peak = (load, count);
        }
        last = load;
    }
    peak
}

/// By dimension, how far the [`peak`] of each trip is over the capacity, summed over the trips.
pub(crate) fn excess(vehicle: &VehicleType, stops: Stops) -> [Load; limits::DIMENSIONS] {
    let mut excess = [Load::ZERO; _];
    for (index, trip) in stops.trips(vehicle).enumerate() {
        for (dimension, (sum, &most)) in excess.iter_mut().zip(&vehicle.capacity).enumerate() {
            let aboard = aboard(vehicle, index, dimension);
            let along = along_from(stops.problem, trip.stops, dimension, aboard);
            *sum += peak(along, aboard.is_some()).0.above(most);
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
        if reloads > 0 && vehicle.resumption.is_some() {
            is_whole &= !trip.stops.iter().any(|&stop| is_collected(stops.problem, stop));
        }
        reloads += usize::from(trip.reload.is_some());
    }
    is_whole && vehicle.reloading.as_ref().is_none_or(|terms| reloads <= terms.max)
}

/// Whether this customer's shipment has been picked up already, so that it must be delivered before any reload.
pub(crate) fn is_collected(problem: &Problem, stop: CustomerId) -> bool {
    matches!(problem.goods(stop).whereabouts, Whereabouts::Collected(_))
}

/// When the goods for all stops of a trip can be loaded.
#[inline]
pub(crate) fn release(problem: &Problem, trip: &[CustomerId]) -> Time {
    let stops = trip.iter().take_while(|_| problem.cargo().has_releases);
    stops.map(|&stop| problem.release(stop)).max().unwrap_or_default()
}

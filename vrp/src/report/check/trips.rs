//! Checks a route's reloads, and the loads and shipments of each trip.

use std::collections::HashSet;

use super::Checker;
use crate::evaluation::{Stops, loads};
use crate::problem::{Role, VehicleType};
use crate::report::{Tour, TourReload};
use crate::spec::Loads;
use crate::{CustomerId, Load};

/// What is on board along a route.
#[derive(Default)]
pub(super) struct Aboard {
    /// On leaving the depot for each trip.
    pub(super) trips: Vec<Loads>,
    /// After each stop. It is empty unless loads change on the way.
    pub(super) stops: Vec<Loads>,
}

impl Checker<'_> {
    pub(super) fn reloads(&mut self, tour: &Tour, vehicle: &VehicleType) {
        if tour.reloads.is_empty() {
            return;
        }
        let Some(terms) = &vehicle.reloading else {
            return self.violation(
                "reload",
                tour,
                "it reloads, and the vehicle has no `reload` that allows it",
            );
        };
        let (stops, mut seen): (HashSet<_>, _) = (tour.stops.iter().collect(), HashSet::new());
        for TourReload { after, depot } in &tour.reloads {
            let is_allowed =
                self.problem.find_depot(depot).is_some_and(|depot| terms.at(depot).0 == depot);
            let what = match () {
                () if !stops.contains(after) => {
                    format!("it reloads after {after}, which is none of its stops")
                }
                () if tour.stops.last() == Some(after) => {
                    format!("it reloads after its last stop, {after}")
                }
                () if !seen.insert(after) => format!("it reloads twice after {after}"),
                () if !is_allowed => format!("it may not reload at {depot}"),
                () => continue,
            };
            self.violation("reload", tour, what);
        }
        if seen.len() > terms.max {
            self.violation(
                "reload",
                tour,
                format_args!("its reloads are {}, and its `max` is {}", seen.len(), terms.max),
            );
        }
    }

    pub(super) fn trips(&mut self, tour: &Tour, vehicle: &VehicleType, stops: Stops) -> Aboard {
        let (problem, mut aboard) = (self.problem, Aboard::default());
        let name = |stop| problem.customer(stop).name();
        for (number, trip) in (1..).zip(stops.trips(vehicle)) {
            let from_depot = self.shipments(tour, trip.stops);
            let along = |dimension| {
                let more: Load =
                    from_depot.iter().map(|&sender| problem.pickup(sender)[dimension]).sum();
                loads::along_from(
                    problem,
                    trip.stops,
                    dimension,
                    loads::aboard(vehicle, number - 1, dimension),
                )
                .map(|load| (load + more).max(Load::ZERO))
                .collect()
            };
            let along: Vec<Vec<_>> = (0..vehicle.capacity.len()).map(along).collect();
            for ((dimension, loads), limit) in
                problem.dimensions().iter().zip(&along).zip(&vehicle.capacity)
            {
                let (peak, index) =
                    loads::peak(loads.iter().copied(), number == 1 && vehicle.resumption.is_some());
                if peak <= *limit {
                    continue;
                }
                let place = match index {
                    0 if number == 1 && trip.reload.is_none() => String::new(),
                    0 => format!(" at the start of trip {number}"),
                    _ => format!(" after {}", name(trip.stops[index - 1])),
                };
                self.violation(
                    "capacity",
                    tour,
                    format_args!("{dimension} {peak} is over the capacity of {limit}{place}"),
                );
            }
            let at = |index: usize| {
                Loads::from_pairs(
                    problem
                        .dimensions()
                        .iter()
                        .cloned()
                        .zip(along.iter().map(|loads| loads[index])),
                )
            };
            aboard.trips.push(at(0));
            aboard.stops.extend((1..=trip.stops.len()).take_while(|_| problem.has_cargo()).map(at));
        }
        aboard
    }

    /// Checks that shipments are whole. Returns the completed senders whose goods the trip takes from the depot.
    fn shipments(&mut self, tour: &Tour, trip: &[CustomerId]) -> Vec<CustomerId> {
        let (problem, mut from_depot) = (self.problem, Vec::new());
        let name = |stop| problem.customer(stop).name();
        loads::for_each_parted(problem, trip, |stop| {
            let what = match problem.goods(stop).role {
                Role::ReceivesFrom(sender) if self.completed.contains(name(sender)) => {
                    return from_depot.push(sender);
                }
                Role::ReceivesFrom(sender) => format!(
                    "the goods for {} are not collected at {} earlier on its trip",
                    name(stop),
                    name(sender)
                ),
                Role::SendsTo(receiver) if !self.completed.contains(name(receiver)) => {
                    format!(
                        "what it collects at {} does not reach {} later on its trip",
                        name(stop),
                        name(receiver)
                    )
                }
                _ => return,
            };
            self.violation("shipment", tour, what);
        });
        from_depot
    }
}

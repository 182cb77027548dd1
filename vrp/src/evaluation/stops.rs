//! The stops and the trips of a route that is to be evaluated.

use std::iter;

use crate::problem::{DepotId, Leg, Place, Resumption, Site, VehicleType, Whereabouts};
use crate::{Cost, CustomerId, Distance, Load, Problem, Time};

/// The stops from the start or a reload to the next reload or the end.
#[derive(Clone, Copy)]
pub(crate) struct Trip<'a> {
    pub(crate) stops: &'a [CustomerId],
    /// The reload that ends it, unless it is the last.
    pub(crate) reload: Option<(DepotId, Place)>,
}

/// A route's customers in order, as they are to be evaluated.
#[derive(Clone, Copy)]
pub(crate) struct Stops<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) customers: &'a [CustomerId],
    /// By customer, the depot at which the vehicle reloads after it. It is empty if none does. A reload after
    /// the last stop, or on a vehicle that cannot reload, is not made.
    pub(crate) reloads: &'a [Option<DepotId>],
    /// Replaces one customer's data for this evaluation, such as with the window of a proposed appointment.
    pub(crate) altered: Option<(CustomerId, &'a Site)>,
}

impl<'a> Stops<'a> {
    #[inline]
    pub(crate) fn new(problem: &'a Problem, customers: &'a [CustomerId]) -> Self {
        Self { problem, customers, reloads: &[], altered: None }
    }

    #[inline]
    pub(crate) fn sites(self) -> impl Iterator<Item = &'a Site> + Clone {
        self.customers.iter().map(move |&customer| match self.altered {
            Some((altered, site)) if altered == customer => site,
            _ => self.problem.site(customer),
        })
    }

    /// The depot at which a vehicle that is already out [has to reload](VehicleType::reload_before) before its
    /// first stop, if any. Such a reload follows no stop, so [`reloads`](Self::reloads) cannot hold it.
    #[inline(always)]
    pub(crate) fn reload_first(self, vehicle: &VehicleType) -> Option<(DepotId, Place)> {
        vehicle.resumption.as_ref()?;
        let is_last =
            |stop: &CustomerId| self.reloads.get(stop.index()).is_some_and(Option::is_some);
        let trip = self.customers.split_inclusive(is_last).next()?;
        vehicle.reload_before(self.problem, trip.iter().copied())
    }

    /// The route's trips, in order. A route without stops has none. With a [reload first](Self::reload_first),
    /// the first trip has no stops.
    #[inline]
    pub(crate) fn trips<'v>(
        self,
        vehicle: &'v VehicleType,
    ) -> impl Iterator<Item = Trip<'a>> + Clone + use<'a, 'v> {
        let (mut rest, terms) =
            (self.customers, vehicle.reloading.as_deref().filter(|_| !self.reloads.is_empty()));
        let mut first = self.reload_first(vehicle);
        iter::from_fn(move || {
            if first.is_some() {
                return Some(Trip { stops: &[], reload: first.take() });
            }
            let mut inner = rest.split_last()?.1.iter().enumerate();
            let end = terms.and_then(|terms| {
                inner.find_map(|(at, stop)| Some((at + 1, terms.at(self.reloads[stop.index()]?))))
            });
            let stops;
            (stops, rest) = rest.split_at(end.map_or(rest.len(), |end| end.0));
            Some(Trip { stops, reload: end.map(|end| end.1) })
        })
    }

    /// The two ends of the leg to each stop and each reload, and then of the leg home.
    #[inline]
    pub(crate) fn legs<'v>(
        self,
        vehicle: &'v VehicleType,
    ) -> impl Iterator<Item = (Place, Place)> + use<'a, 'v> {
        let terms = vehicle.reloading.as_deref().filter(|_| !self.reloads.is_empty());
        let (mut rest, mut here) = (self.customers.iter(), Some(vehicle.start));
        let mut reload = self.reload_first(vehicle).map(|own| own.1);
        iter::from_fn(move || {
            let from = here?;
            here = reload.take().or_else(|| {
                let stop = *rest.next()?;
                let terms = terms.filter(|_| rest.len() > 0);
                reload = terms.and_then(|terms| Some(terms.at(self.reloads[stop.index()]?).1));
                Some(self.problem.site(stop).place)
            });
            Some((from, here.unwrap_or(vehicle.end)))
        })
    }

    /// The [legs](Self::legs) as the vehicle drives them. One without a road counts as zero, and without stops a
    /// vehicle that has not left stays where it is.
    pub(super) fn driven<'v>(
        self,
        vehicle: &'v VehicleType,
    ) -> impl Iterator<Item = Leg> + use<'a, 'v> {
        let has_stops = !self.customers.is_empty() || vehicle.resumption.is_some();
        self.legs(vehicle).map(move |(from, to)| {
            vehicle.roads.leg(from, to).road().filter(|_| has_stops).unwrap_or_default()
        })
    }

    pub(crate) fn driving(self, vehicle: &VehicleType) -> Time {
        self.driven(vehicle).map(Leg::time).sum()
    }

    pub(crate) fn travel(self, vehicle: &VehicleType) -> Cost {
        self.driven(vehicle).map(Leg::least_cost).sum()
    }

    /// `None` if the problem gives no distances.
    pub(crate) fn distance(self, vehicle: &VehicleType) -> Option<Distance> {
        self.legs(vehicle).map(|(from, to)| vehicle.roads.distance(from, to)).sum()
    }
}

impl VehicleType {
    /// Where this vehicle, which is out, has to reload before its next `trip`: at the depot that is least out
    /// of its way. It has to if the trip has goods that are at a depot, pickups for which there is no room, or
    /// no direct road.
    pub(crate) fn reload_before(
        &self,
        problem: &Problem,
        trip: impl Iterator<Item = CustomerId> + Clone,
    ) -> Option<(DepotId, Place)> {
        let (terms, first) = (self.reloading.as_ref()?, problem.site(trip.clone().next()?).place);
        let Resumption { load: aboard, reloads_next, .. } = self.resumption.as_deref()?;
        let lacks_room = |(dimension, (&load, &most)): (usize, (&Load, &Load))| {
            let mut load = load;
            trip.clone().map(|stop| problem.load_change(stop)[dimension]).any(|change| {
                load += change;
                change > Load::ZERO && load > most
            })
        };
        let is_needed =
            trip.clone().any(|stop| problem.goods(stop).whereabouts == Whereabouts::Depot)
                || aboard.iter().zip(&self.capacity).enumerate().any(lacks_room)
                || self.roads.leg(self.start, first).road().is_none();
        reloads_next.unwrap_or(is_needed).then_some(())?;
        terms.depots.iter().copied().min_by_key(|&(_, place)| {
            let there = self.roads.leg(self.start, place).cost();
            (there + self.roads.leg(place, first).cost(), there)
        })
    }
}

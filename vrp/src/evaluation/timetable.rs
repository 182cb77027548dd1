//! The arrival, start and departure times at a route's stops, recorded from a [`Walk`] or the [`scheduler`].

use std::cell::Cell;
use std::iter;

use serde::Serialize;
use smallvec::SmallVec;

use super::{Amounts, Walk, scheduler};
use crate::problem::{Leg, Place, Site, VehicleType};
use crate::{Cost, CustomerId, Distance, Problem, Time};

/// The times at one stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Visit {
    /// The customer.
    pub customer: CustomerId,
    /// When the vehicle arrives.
    pub arrival: Time,
    /// When the service starts, after any waiting for the window to open and any break.
    pub start: Time,
    /// When the vehicle leaves.
    pub departure: Time,
    /// How long after the window's close the service starts, or zero.
    pub lateness: Time,
}

/// A break that a route takes. It lies between two visits, perhaps in the middle of a drive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TakenBreak {
    /// When it starts.
    pub start: Time,
    /// When it ends.
    pub end: Time,
}

/// A route's customers in order, as they are to be evaluated.
#[derive(Clone, Copy)]
pub(crate) struct Stops<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) customers: &'a [CustomerId],
    /// Replaces one customer's data for this evaluation, such as with the window of a proposed appointment.
    pub(crate) altered: Option<(CustomerId, &'a Site)>,
}

impl<'a> Stops<'a> {
    #[inline]
    pub(crate) fn new(problem: &'a Problem, customers: &'a [CustomerId]) -> Self {
        Self { problem, customers, altered: None }
    }

    #[inline]
    pub(crate) fn sites(self) -> impl Iterator<Item = &'a Site> + Clone {
        self.customers.iter().map(move |&customer| match self.altered {
            Some((altered, site)) if altered == customer => site,
            _ => self.problem.site(customer),
        })
    }

    /// The two ends of the leg to each stop, and then of the leg home.
    pub(crate) fn legs(
        self,
        vehicle: &VehicleType,
    ) -> impl Iterator<Item = (Place, Place)> + use<'a> {
        let places = || self.sites().map(|site| site.place);
        iter::once(vehicle.start).chain(places()).zip(places().chain([vehicle.end]))
    }

    /// The [legs](Self::legs) as the vehicle drives them. One without a road counts as zero, and without stops the
    /// vehicle stays where it is.
    pub(super) fn driven<'v>(
        self,
        vehicle: &'v VehicleType,
    ) -> impl Iterator<Item = Leg> + use<'a, 'v> {
        let has_stops = !self.customers.is_empty();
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

/// A route's real times, in which lateness delays later stops. A leg without a road counts as zero.
#[derive(Debug)]
pub(crate) struct Timetable {
    pub(crate) start: Time,
    pub(crate) end: Time,
    pub(crate) amounts: Amounts,
    pub(crate) visits: Vec<Visit>,
    pub(crate) breaks: SmallVec<[TakenBreak; 4]>,
}

thread_local! {
    /// The buffer of the last timetable that was dropped. The next one reuses it, so a search does not
    /// allocate.
    static SPARE_VISITS: Cell<Vec<Visit>> = const { Cell::new(Vec::new()) };
}

impl Timetable {
    pub(crate) fn new(vehicle: &VehicleType, stops: Stops) -> Self {
        let mut visits = SPARE_VISITS.try_with(Cell::take).unwrap_or_default();
        visits.clear();
        if stops.customers.is_empty() || !scheduler::is_needed(vehicle, stops.sites()) {
            return Self::walked(vehicle, stops, visits);
        }
        let mut breaks = SmallVec::new();
        let timing = scheduler::times(vehicle, stops, &mut visits, &mut breaks);
        Self { start: timing.start, end: timing.end, amounts: timing.amounts, visits, breaks }
    }

    fn walked(vehicle: &VehicleType, stops: Stops, mut visits: Vec<Visit>) -> Self {
        let mut here = vehicle.start;
        let mut drive_to = |place| {
            // Without stops, the vehicle stays where it is.
            let leg = vehicle.roads.leg(std::mem::replace(&mut here, place), place).road();
            leg.filter(|_| !stops.customers.is_empty()).unwrap_or_default().time()
        };
        let mut walk = Walk::new(vehicle, true);
        visits.extend(stops.sites().zip(stops.customers).map(|(site, &customer)| {
            let arrival = walk.visit(drive_to(site.place), site);
            let (start, lateness) = (arrival.max(site.window.from), arrival.above(site.window.to));
            Visit { customer, arrival, start, departure: start + site.service, lateness }
        }));
        let timing = walk.finish(drive_to(vehicle.end));

        // The walk left at the start of the shift. Leaving later delays each visit, until waiting has
        // absorbed the delay.
        let mut delay = timing.start - vehicle.hours.from;
        for visit in &mut visits {
            if delay == Time::ZERO {
                break;
            }
            let waiting = visit.start - visit.arrival;
            visit.arrival += delay;
            delay = delay.above(waiting);
            (visit.start, visit.departure) = (visit.start + delay, visit.departure + delay);
        }
        Self {
            start: timing.start,
            end: timing.end,
            amounts: timing.amounts,
            visits,
            breaks: SmallVec::new(),
        }
    }
}

impl Drop for Timetable {
    fn drop(&mut self) {
        let _ = SPARE_VISITS.try_with(|spare| spare.set(std::mem::take(&mut self.visits)));
    }
}

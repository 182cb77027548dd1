//! The arrival, start and departure times at a route's stops, recorded from a [`Walk`] or the [`scheduler`].

use std::cell::Cell;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::{Amounts, Stops, Walk, scheduler};
use crate::problem::VehicleType;
use crate::{CustomerId, Time};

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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TakenBreak {
    /// When it starts.
    pub start: Time,
    /// When it ends.
    pub end: Time,
}

/// A return to a depot that ends one trip and starts the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TakenReload {
    /// The last customer of the trip before it.
    pub after: CustomerId,
    /// The depot's place in [`Problem::depots`](crate::Problem::depots).
    pub depot: usize,
    /// When the vehicle arrives there.
    pub arrival: Time,
    /// When the reload starts, after any waiting for the next trip's goods.
    pub start: Time,
    /// When the vehicle leaves.
    pub end: Time,
}

/// A route's real times, in which lateness delays later stops. A leg without a road counts as zero.
#[derive(Debug)]
pub(crate) struct Timetable {
    pub(crate) start: Time,
    pub(crate) end: Time,
    pub(crate) amounts: Amounts,
    pub(crate) visits: Vec<Visit>,
    pub(crate) breaks: SmallVec<[TakenBreak; 4]>,
    pub(crate) reloads: SmallVec<[TakenReload; 4]>,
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
        // A walk delays the start to save waiting. A vehicle that is already out has started, so it needs the
        // scheduler.
        if vehicle.resumption.is_none()
            && (stops.customers.is_empty() || !scheduler::is_needed(vehicle, stops.sites()))
        {
            return Self::walked(vehicle, stops, visits);
        }
        let (mut breaks, mut reloads) = (SmallVec::new(), SmallVec::new());
        let timing = scheduler::times(vehicle, stops, &mut visits, &mut breaks, &mut reloads);
        Self {
            start: timing.start,
            end: timing.end,
            amounts: timing.amounts,
            visits,
            breaks,
            reloads,
        }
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
            reloads: SmallVec::new(),
        }
    }
}

impl Drop for Timetable {
    fn drop(&mut self) {
        let _ = SPARE_VISITS.try_with(|spare| spare.set(std::mem::take(&mut self.visits)));
    }
}

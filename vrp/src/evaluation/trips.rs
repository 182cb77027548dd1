//! The usual case of a route with reloads or release times, without the scheduler: no breaks, and one window at
//! each stop.

use super::{DurationSegment, Stops, Timing, loads};
use crate::problem::VehicleType;
use crate::{Cost, Time};

impl DurationSegment {
    /// The start of a route whose first trip has this release time.
    #[inline(always)]
    pub(crate) fn start(release: Time) -> Self {
        Self { earliest: release, ..Self::DEPOT }
    }

    /// A reload before a trip that has this release time.
    #[inline(always)]
    pub(crate) fn reload(vehicle: &VehicleType, release: Time) -> Self {
        let time = vehicle.reloading.as_ref().map_or(Time::ZERO, |terms| terms.time);
        Self { busy: time, duration: time, ..Self::start(release) }
    }
}

/// The cost of the travel, and the amounts and the duration with lateness as time warp.
pub(super) fn timing(vehicle: &VehicleType, stops: Stops) -> (Cost, Timing) {
    let (mut whole, mut here, mut reload, mut travel) =
        (DurationSegment::DEPOT, vehicle.start, None, Cost::ZERO);
    let mut go = |whole: &mut DurationSegment, place, next: &DurationSegment| {
        let leg = vehicle.roads.scattered_leg(here, place);
        (*whole, here, travel) =
            (whole.join_by_road(leg, next), place, (travel + leg.cost()).min(Cost::FORBIDDEN));
    };
    for trip in stops.trips(vehicle) {
        let release = loads::release(stops.problem, trip.stops);
        match reload {
            None => whole = DurationSegment::start(release),
            Some((_, place)) => go(&mut whole, place, &DurationSegment::reload(vehicle, release)),
        }
        Stops { customers: trip.stops, ..stops }
            .sites()
            .for_each(|site| go(&mut whole, site.place, &DurationSegment::of(site)));
        reload = trip.reload;
    }
    go(&mut whole, vehicle.end, &DurationSegment::DEPOT);
    (
        travel,
        Timing {
            start: Time::ZERO,
            end: whole.duration,
            duration: whole.duration,
            amounts: whole.amounts(vehicle),
        },
    )
}

//! The rules of time: windows, waiting, lateness, shifts and the time at which a vehicle leaves.

use super::Amounts;
use crate::Time;
use crate::problem::{Site, Tier, VehicleType};

/// Follows a route stop by stop, from the start of its shift. It is for routes with no breaks and one window at
/// each stop; others go through the [scheduler](super::scheduler).
///
/// The vehicle's real departure is delayed to remove as much waiting as it can without adding lateness: by
/// the lesser of its forward slack (Savelsbergh, 1992) and its total waiting. That changes neither the
/// lateness nor the time of return, so one pass is enough, and [`finish`](Self::finish) applies the delay.
pub(crate) struct Walk<'a> {
    vehicle: &'a VehicleType,
    /// Whether lateness delays later stops. If not, a late vehicle is taken back to the end of the window,
    /// and its lateness is time warp.
    real_lateness: bool,
    /// When the vehicle leaves the last stop.
    now: Time,
    /// The forward slack: how much later the vehicle could leave the depot without adding lateness.
    slack: Time,
    amounts: Amounts,
}

/// A whole route's times.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timing {
    pub(crate) start: Time,
    pub(crate) end: Time,
    /// From the start to the end, plus any time warp.
    pub(crate) duration: Time,
    pub(crate) amounts: Amounts,
}

impl<'a> Walk<'a> {
    #[inline(always)]
    pub(crate) fn new(vehicle: &'a VehicleType, real_lateness: bool) -> Self {
        let (now, slack) = (vehicle.hours.from, Time::UNLIMITED);
        Self { vehicle, real_lateness, now, slack, amounts: Amounts::default() }
    }

    /// Drives to a stop and serves it. Returns the time of arrival, before any delay at the depot.
    #[inline(always)]
    pub(crate) fn visit(&mut self, driving: Time, site: &Site) -> Time {
        let (arrival, amounts) = (self.now + driving, &mut self.amounts);
        let (mut start, late) = (arrival.max(site.window.from), arrival.above(site.window.to));
        amounts.waiting += start - arrival;
        amounts.lateness = (amounts.lateness + late).min(Time::UNLIMITED);
        self.slack = self.slack.min(amounts.waiting + site.window.to.above(start));
        if !self.real_lateness {
            start -= late;
        } else if site.tier == Tier::Booked {
            amounts.missed_appointments = (amounts.missed_appointments + late).min(Time::UNLIMITED);
        }
        self.now = start + site.service;
        arrival
    }

    /// The total lateness at the stops visited so far.
    #[inline(always)]
    pub(crate) fn lateness(&self) -> Time {
        self.amounts.lateness
    }

    /// Drives from the last stop to the route's end.
    #[inline(always)]
    pub(crate) fn finish(self, driving: Time) -> Timing {
        let Self { vehicle, mut amounts, .. } = self;
        let delay = self.slack.min(amounts.waiting);
        let (start, end) = (vehicle.hours.from + delay, self.now + driving);
        let warp = if self.real_lateness { Time::ZERO } else { amounts.lateness };
        amounts.waiting -= delay;
        amounts.shift_overtime = end.above(vehicle.hours.to);
        let duration = end + warp - start;
        amounts.duration_overtime = duration.above(vehicle.max_duration);
        Timing { start, end, duration, amounts }
    }
}

//! Duration segments: the travel and times of consecutive stops, in a form that joins in constant time
//! (Vidal, Crainic, Gendreau and Prins, 2013).
//!
//! A vehicle that would be late is taken back in time to the end of the window, and the duration segment
//! adds up this *time warp*. Without warp, a duration segment is exact.

use super::Amounts;
use crate::problem::{Leg, Roads, Site, VehicleType};
use crate::{Cost, Time};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DurationSegment {
    pub(crate) travel: Cost,
    /// Driving and service.
    pub(crate) busy: Time,
    /// Driving, service and the waiting that no choice of start avoids.
    pub(crate) duration: Time,
    pub(crate) warp: Time,
    /// The earliest start at the first stop that adds no waiting.
    pub(crate) earliest: Time,
    /// The latest start at the first stop that adds no time warp.
    pub(crate) latest: Time,
    /// The union of the stops' [`Site::barred`] masks, which mark the shifts that may not serve them.
    pub(crate) barred: u64,
}

impl DurationSegment {
    /// A depot. The shift's hours come in only in [`amounts`](Self::amounts), so that a depot can
    /// be taken off a duration segment again.
    pub(crate) const DEPOT: Self = Self {
        travel: Cost::ZERO,
        busy: Time::ZERO,
        duration: Time::ZERO,
        warp: Time::ZERO,
        earliest: Time(-Time::UNLIMITED.0),
        latest: Time(2 * Time::UNLIMITED.0),
        barred: 0,
    };

    #[inline]
    pub(crate) fn of(site: &Site) -> Self {
        Self {
            busy: site.service,
            duration: site.service,
            earliest: site.window.from,
            latest: site.window.to,
            barred: site.barred,
            ..Self::DEPOT
        }
    }

    /// These stops, one after the other.
    #[inline]
    pub(crate) fn through<'a>(roads: &Roads, mut sites: impl Iterator<Item = &'a Site>) -> Self {
        let Some(first) = sites.next() else { return Self::DEPOT };
        let join = |(segment, last): (Self, &Site), site: &'a Site| {
            (segment.join(roads.leg(last.place, site.place), &Self::of(site)), site)
        };
        sites.fold((Self::of(first), first), join).0
    }

    /// These stops, then `leg`, then the stops of `next`.
    #[inline(always)]
    pub(crate) fn join(&self, leg: Leg, next: &Self) -> Self {
        Self { travel: self.travel + leg.cost() + next.travel, ..self.join_by_road(leg, next) }
    }

    /// Like [`join`](Self::join), but skips the check for a missing road. The caller makes that check.
    #[inline(always)]
    pub(crate) fn join_by_road(&self, leg: Leg, next: &Self) -> Self {
        let offset = self.duration - self.warp + leg.time();
        let (earliest, latest) = (next.earliest - offset, next.latest - offset);
        let (wait, warp) = (earliest.above(self.latest), self.earliest.above(latest));
        Self {
            travel: self.travel + leg.least_cost() + next.travel,
            busy: self.busy + leg.time() + next.busy,
            duration: self.duration + leg.time() + next.duration + wait,
            warp: self.warp + next.warp + warp,
            earliest: earliest.max(self.earliest) - wait,
            latest: latest.min(self.latest) + warp,
            barred: self.barred | next.barred,
        }
    }

    /// Undoes `DEPOT.join(leg, stops)`.
    #[inline]
    pub(crate) fn without_start(&self, leg: Leg) -> Self {
        let (earliest, latest) = (self.earliest + leg.time(), self.latest + leg.time());
        Self { earliest, latest, ..self.without_end(leg) }
    }

    /// Undoes `stops.join(leg, DEPOT)`.
    #[inline]
    pub(crate) fn without_end(&self, leg: Leg) -> Self {
        Self {
            travel: self.travel - leg.cost(),
            busy: self.busy - leg.time(),
            duration: self.duration - leg.time(),
            ..*self
        }
    }

    /// The earliest that a route which starts with these stops can leave the last of them.
    #[inline(always)]
    pub(crate) fn departure(&self, vehicle: &VehicleType) -> Time {
        self.earliest.max(vehicle.hours.from).min(self.latest) + self.duration - self.warp
    }

    /// The waiting, lateness and overtime of a whole route, depot to depot. Lateness is measured as time
    /// warp.
    #[inline(always)]
    pub(crate) fn amounts(&self, vehicle: &VehicleType) -> Amounts {
        let warp = self.warp + vehicle.hours.from.above(self.latest);
        let end = self.earliest.max(vehicle.hours.from) + self.duration - warp;
        Amounts {
            waiting: self.duration - self.busy,
            lateness: warp,
            shift_overtime: end.above(vehicle.hours.to),
            duration_overtime: self.duration.above(vehicle.max_duration),
            missed_appointments: Time::ZERO,
            late_breaks: Time::ZERO,
        }
    }

    /// A lower bound on the real amounts of a route that has time warp or needs the scheduler. Real lateness,
    /// breaks and setups delay later stops, which makes them later still but may remove their waiting, so
    /// waiting counts as zero.
    #[inline]
    pub(crate) fn least_amounts(&self, vehicle: &VehicleType) -> Amounts {
        let duration_overtime = self.busy.above(vehicle.max_duration);
        Amounts { waiting: Time::ZERO, duration_overtime, ..self.amounts(vehicle) }
    }
}

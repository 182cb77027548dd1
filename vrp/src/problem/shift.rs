use std::sync::Arc;

use smallvec::SmallVec;

use super::{Breaks, Gate, Place, Reloading, Resumption, SharedRoads, WindowBreak};
use crate::evaluation::Rate;
use crate::spec::{Date, Window};
use crate::{Cost, Load, Time};

/// Names a route, and the [`Shift`] that drives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RouteId(pub(crate) u32);

impl RouteId {
    #[inline]
    pub(crate) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its place in [`Problem::shifts`](super::Problem::shifts).
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One vehicle on one day. A plan has one route for each, which may be empty.
#[derive(Debug)]
pub struct Shift {
    pub(super) id: RouteId,
    pub(super) vehicle: usize,
    pub(super) day: usize,
    pub(super) date: Option<Date>,
    pub(crate) vehicle_type: VehicleType,
    /// Whether it is some customer's [`home`](super::Site::home). Stability costs then set it apart from
    /// every other shift, so it has a class of its own.
    pub(super) is_home: bool,
    pub(crate) gate: Gate,
    /// Its bit in [`Site::barred`](super::Site::barred). Shifts that may serve the same customers share a
    /// bit.
    pub(crate) bit: u64,
    /// The index of its vehicle type, counted from 0. Shifts with equal [`VehicleType`]s share it.
    pub(crate) type_index: u32,
    /// Its class of interchangeable shifts, which are equal in everything that a cost or a rule depends on.
    pub(crate) class: usize,
    pub(crate) next_in_class: Option<RouteId>,
}

/// The depots, roads, hours, limits and costs that apply to a vehicle's route on some days.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VehicleType {
    pub(crate) start: Place,
    pub(crate) end: Place,
    pub(crate) hours: Window,
    pub(crate) max_duration: Time,
    pub(crate) fixed_cost: Cost,
    /// The most that a route's demands may add up to, which is unlimited if it reloads.
    pub(crate) demand_limit: SmallVec<[Load; 2]>,
    /// The most that may be on board.
    pub(crate) capacity: SmallVec<[Load; 2]>,
    pub(crate) reloading: Option<Arc<Reloading>>,
    /// Whether it has breaks or reloads, or the problem has release times.
    pub(crate) always_needs_scheduler: bool,
    pub(crate) roads: SharedRoads,
    /// Its `duration_cost`.
    pub(crate) wage: Rate,
    pub(crate) breaks: Arc<Breaks>,
    /// Its only break, if that has a window and lateness is hard. Routes can then be priced more quickly.
    pub(crate) lunch: Option<WindowBreak>,
    /// The first day of the horizon on which all customers have the same windows as on its own.
    pub(crate) day: u32,
    /// Whether it always needs the scheduler, or some customer [needs the scheduler](super::Site::needs_scheduler).
    pub(crate) may_need_scheduler: bool,
    /// Set for a vehicle that is out. The other fields then describe the rest of its route.
    pub(crate) resumption: Option<Arc<Resumption>>,
}

impl VehicleType {
    /// What its crew is paid for this time.
    #[inline(always)]
    pub(crate) fn wages(&self, duration: Time) -> Cost {
        if self.wage.is_free() { Cost::ZERO } else { self.wage.times(duration.0) }
    }
}

impl Shift {
    /// The route that it drives.
    #[inline]
    pub fn route(&self) -> RouteId {
        self.id
    }

    /// The vehicle's place in [`Problem::vehicles`](super::Problem::vehicles).
    #[inline]
    pub fn vehicle(&self) -> usize {
        self.vehicle
    }

    /// The day's place in the horizon.
    #[inline]
    pub fn day(&self) -> usize {
        self.day
    }

    /// The day, if the problem has dates.
    pub fn date(&self) -> Option<Date> {
        self.date
    }

    /// When the vehicle may leave, and by when it must be back.
    pub fn hours(&self) -> Window {
        self.vehicle_type.hours
    }

    /// The longest that the route may take.
    pub fn max_duration(&self) -> Time {
        self.vehicle_type.max_duration
    }

    /// The cost of using it at all. Under the objective's `fewest_vehicles`, the search adds a premium to it. For a
    /// vehicle that is out it is minus what going straight home would cost, which an empty route does not pay.
    pub fn fixed_cost(&self) -> Cost {
        self.vehicle_type.fixed_cost
    }

    /// Whether a kilometre and a minute cost the same on both.
    pub(crate) fn has_rates_of(&self, other: &Self) -> bool {
        let [own, other] = [self, other].map(|shift| &shift.vehicle_type);
        own.roads == other.roads && own.wage == other.wage
    }

    /// Whether the two are interchangeable: equal in all that a cost or a rule depends on.
    pub fn is_like(&self, other: &Self) -> bool {
        self.class == other.class
    }

    /// The capacity in each of the problem's dimensions.
    #[inline]
    pub fn capacity(&self) -> &[Load] {
        &self.vehicle_type.capacity
    }
}

use super::{Bits, Place, RouteId};
use crate::spec::{Appointment, Data, Location, Name, Window};
use crate::{Cost, Time};

/// Names one of a problem's customers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CustomerId(pub(crate) u32);

impl CustomerId {
    pub(crate) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its place in [`Problem::customers`](super::Problem::customers).
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A customer that is due, with its appointment applied.
#[derive(Debug)]
pub struct Customer {
    pub(super) id: CustomerId,
    pub(super) name: Name,
    pub(super) location: Location,
    pub(super) window: Window,
    pub(super) service: Time,
    pub(super) requires: Vec<Name>,
    pub(super) unserved_cost: Option<Cost>,
    pub(super) data: Data,
    /// Whether it has a location. If not, no vehicle may serve it, and the search places it at a depot.
    pub(crate) is_located: bool,
    pub(crate) priority: Priority,
    /// The indices of the vehicles that it is restricted to, sorted, or `None` if it names none.
    pub(crate) vehicles: Option<Vec<usize>>,
    /// The days on which it may be served, by their index in the horizon.
    pub(crate) days: Bits,
    pub(crate) appointment: Option<Box<Appointment>>,
}

impl Customer {
    /// Its id in plans.
    #[inline]
    pub fn id(&self) -> CustomerId {
        self.id
    }

    /// The id that the problem's author gave it.
    pub fn name(&self) -> &Name {
        &self.name
    }

    /// Where it is.
    pub fn location(&self) -> Location {
        self.location
    }

    /// Its time window: the earliest and the latest start of its service. Whether a route can serve it at a
    /// given time in between also depends on the shift and the other stops, so ask a [`Plan`](crate::Plan).
    #[inline]
    pub fn window(&self) -> Window {
        self.window
    }

    /// How long the visit takes.
    #[inline]
    pub fn service(&self) -> Time {
        self.service
    }

    /// The skills that it needs.
    pub fn requires(&self) -> &[Name] {
        &self.requires
    }

    /// What leaving it out adds to a plan's cost (its prize), or `None` if it must be served.
    pub fn unserved_cost(&self) -> Option<Cost> {
        self.unserved_cost
    }

    /// The custom data that the problem's author attached to it.
    pub fn data(&self) -> &Data {
        &self.data
    }

    /// Whether it has an appointment.
    pub fn is_booked(&self) -> bool {
        self.priority == Priority::Booked
    }

    /// Whether it may be left out to save cost.
    pub fn is_optional(&self) -> bool {
        self.priority == Priority::Optional
    }
}

/// Who is served first when not all can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Priority {
    Booked,
    Required,
    Optional,
}

/// What the search reads of a customer, in one cache line.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Site {
    pub(crate) window: Window,
    pub(crate) service: Time,
    /// What leaving it out adds to the true cost.
    pub(crate) unserved_cost: Cost,
    /// The [`Shift::bit`](super::Shift) of every shift that may not serve it.
    pub(crate) barred: u64,
    pub(crate) place: Place,
    /// Its route in the previous plan, if serving it on another route has a stability cost.
    pub(crate) home: Option<RouteId>,
    /// Its eligibility profile. Customers with the same profile are allowed on the same routes.
    pub(crate) profile: u32,
    pub(crate) priority: Priority,
}

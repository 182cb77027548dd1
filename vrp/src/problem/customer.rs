use super::opening_hours::OpeningHours;
use super::{Bits, Place, RouteId, Ties};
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
    /// `None` if `window` is its one window on each of its `days`.
    pub(super) opening_hours: Option<OpeningHours>,
    pub(super) service: Time,
    pub(super) setup: Time,
    pub(super) priority: u32,
    pub(super) requires: Vec<Name>,
    pub(super) unserved_cost: Option<Cost>,
    pub(super) data: Data,
    /// Whether it has a location. If not, no vehicle may serve it, and the search places it at a depot.
    pub(crate) is_located: bool,
    pub(crate) tier: Tier,
    /// The indices of the vehicles that it is restricted to, sorted, or `None` if it names none.
    pub(crate) vehicles: Option<Vec<usize>>,
    /// The days on which it may be served, by their index in the horizon.
    pub(crate) days: Bits,
    /// Whether its days include one of the horizon, even if it has no window on that day.
    pub(crate) asks_for_a_day: bool,
    /// False for a customer that the problem has only because a vehicle that is out may have been there.
    pub(crate) is_due: bool,
    pub(crate) ties: Ties,
    /// The other end of its shipment, if that is not due. It may then be on no route.
    pub(crate) absent_partner: Option<Name>,
    pub(crate) appointment: Option<Box<Appointment>>,
}

impl Customer {
    pub(super) fn copy_as(&self, id: CustomerId) -> Self {
        Self {
            id,
            name: self.name.clone(),
            opening_hours: self.opening_hours.clone(),
            requires: self.requires.clone(),
            data: self.data.clone(),
            vehicles: self.vehicles.clone(),
            days: self.days.clone(),
            absent_partner: self.absent_partner.clone(),
            appointment: self.appointment.clone(),
            ..*self
        }
    }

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

    /// Its time window: the earliest and the latest start of its service, over all its
    /// [`windows`](Self::windows). Whether a route can serve it at a given time in between also depends on
    /// those, on the shift and on the other stops, so ask a [`Plan`](crate::Plan).
    #[inline]
    pub fn window(&self) -> Window {
        self.window
    }

    /// Its windows on a [day](super::Shift::day) of the horizon, in the order of their openings.
    #[inline]
    pub fn windows(&self, day: usize) -> impl Iterator<Item = Window> + Clone {
        let only = (self.opening_hours.is_none() && self.days.contains(day)).then_some(self.window);
        only.into_iter().chain(self.opening_hours.iter().flat_map(move |hours| hours.on(day)))
    }

    /// The window that counts for a visit at `start`: of those that have opened, the one that closes last.
    pub(crate) fn window_at(&self, day: usize, start: Time) -> Window {
        let opened = self.windows(day).filter(|window| window.from <= start);
        opened.max_by_key(|window| window.to).or(self.windows(day).next()).unwrap_or(self.window)
    }

    /// What is added to the visit, unless the vehicle is at its location already.
    #[inline]
    pub fn setup(&self) -> Time {
        self.setup
    }

    /// From 0 to 100, and 0 if it is optional.
    #[inline]
    pub fn priority(&self) -> u32 {
        self.priority
    }

    /// How long the visit takes, without the [`setup`](Self::setup).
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
        self.tier == Tier::Booked
    }

    /// Whether it has an appointment or a lock, so that others have to make way for it.
    pub(crate) fn is_firm(&self) -> bool {
        self.tier <= Tier::Locked
    }

    /// Whether it may be left out to save cost.
    pub fn is_optional(&self) -> bool {
        self.tier == Tier::Optional
    }
}

/// Who is served first when not all can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tier {
    Booked,
    /// Tied to one route.
    Locked,
    Required,
    Optional,
}

/// What the search reads of a customer, in one cache line.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Site {
    pub(crate) window: Window,
    /// With its setup, unless that is in `shared_setup`.
    pub(crate) service: Time,
    /// Its setup in thousandths of a minute, if another stop or a depot is at the same place and could save it. Otherwise 0.
    pub(crate) shared_setup: u32,
    /// Whether `window` only spans its [windows](Customer::windows).
    pub(crate) has_windows: bool,
    /// What its priority adds to the penalty for leaving it out, in penalties for one required customer.
    pub(crate) urgency: u16,
    /// What leaving it out adds to the true cost.
    pub(crate) unserved_cost: Cost,
    /// The [`Shift::bit`](super::Shift) of every shift that may not serve it.
    pub(crate) barred: u64,
    pub(crate) place: Place,
    /// Its route in the previous plan, if serving it on another route has a stability cost.
    pub(crate) home: Option<RouteId>,
    /// Its eligibility profile. Customers with the same profile are allowed on the same routes.
    pub(crate) profile: u32,
    pub(crate) tier: Tier,
}

impl Site {
    /// Whether a route with this stop has to go through the scheduler.
    #[inline(always)]
    pub(crate) fn needs_scheduler(&self) -> bool {
        self.has_windows | (self.shared_setup > 0)
    }

    /// Lower for a customer that is served first when not all can be.
    pub(crate) fn precedence(&self) -> (Tier, i32) {
        (self.tier, -i32::from(self.urgency))
    }
}

const _: () = assert!(size_of::<Site>() == 64);

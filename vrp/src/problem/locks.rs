//! The locks whose days have not passed, by ids.

use super::{CustomerId, Problem, RouteId};
use crate::spec::{Date, Lock};

pub(crate) struct LiveLock<'a> {
    /// Its place in `locks`.
    pub(crate) index: usize,
    pub(crate) given: &'a Lock,
    pub(crate) day: Option<Date>,
    /// `None` if the vehicle is gone or does not work that day, or the day is beyond the horizon.
    pub(crate) route: Option<RouteId>,
    /// Those of its customers that are due, in its order.
    pub(crate) customers: Vec<CustomerId>,
}

impl LiveLock<'_> {
    /// For a lock `in_order`, the customers before the last one that `has_begun`. Those of them that are still open can
    /// no longer be visited in order.
    pub(crate) fn overtaken(&self, has_begun: impl Fn(CustomerId) -> bool) -> &[CustomerId] {
        let last =
            self.customers.iter().rposition(|&one| has_begun(one)).filter(|_| self.given.in_order);
        &self.customers[..last.unwrap_or_default()]
    }
}

impl Problem {
    /// The ids are those of the [whole](Self::whole) problem.
    pub(crate) fn live_locks(&self) -> impl Iterator<Item = LiveLock<'_>> {
        let (whole, horizon) = (self.whole(), self.days());
        let live = whole.0.locks.iter().enumerate();
        live.filter(move |(_, lock)| !lock.is_past(horizon)).map(move |(index, given)| {
            let day = given.day.or(horizon.and_then(|days| days.first().copied()));
            let vehicle = whole.find_vehicle(&given.vehicle);
            let customers = given.customers.iter().filter_map(|id| whole.find_customer(id)?);
            LiveLock {
                index,
                given,
                day,
                route: vehicle.and_then(|vehicle| whole.find_route(day, vehicle)),
                customers: customers.collect(),
            }
        })
    }
}

use std::cell::OnceCell;

use crate::evaluation::{Stops, Timetable, loads};
use crate::spec::Vehicle;
use crate::{
    Customer, CustomerId, Distance, Load, Problem, Shift, TakenBreak, TakenReload, Time, Visit,
};

/// One route as a [rule](crate::RouteRule) sees it: its vehicle, day, stops, times and loads. An operator gets
/// one from [`Plan::view`](crate::Plan::view).
///
/// The times are those of the finished plan: the vehicle leaves as late as saves waiting, and lateness delays
/// later stops. They are worked out on the first question, in one pass along the route.
pub struct RouteView<'a> {
    shift: &'a Shift,
    stops: Stops<'a>,
    timetable: OnceCell<Timetable>,
    /// The duration, if the caller knew it. A rule that asks for no other time then needs no timetable.
    duration: Option<Time>,
}

impl<'a> RouteView<'a> {
    #[inline]
    pub(crate) fn new(shift: &'a Shift, stops: Stops<'a>) -> Self {
        Self { shift, stops, timetable: OnceCell::new(), duration: None }
    }

    #[inline]
    pub(crate) fn with_duration(self, duration: Option<Time>) -> Self {
        Self { duration, ..self }
    }

    /// The problem.
    #[inline]
    pub fn problem(&self) -> &'a Problem {
        self.stops.problem
    }

    /// The route's day, its vehicle's index, and that vehicle's limits.
    #[inline]
    pub fn shift(&self) -> &'a Shift {
        self.shift
    }

    /// The vehicle, with its `data`.
    #[inline]
    pub fn vehicle(&self) -> &'a Vehicle {
        &self.problem().vehicles()[self.shift.vehicle()]
    }

    /// The ids of the customers, in order. Their [`index`](CustomerId::index) suits a table of your own.
    #[inline]
    pub fn stops(&self) -> &'a [CustomerId] {
        self.stops.customers
    }

    /// The customers, in order, with their `data`.
    #[inline]
    pub fn customers(&self) -> impl Iterator<Item = &'a Customer> + Clone + use<'a> {
        let problem = self.problem();
        self.stops().iter().map(|&stop| problem.customer(stop))
    }

    /// The times at each stop.
    #[inline]
    pub fn visits(&self) -> &[Visit] {
        &self.timetable().visits
    }

    /// The breaks that the crew takes, in order.
    #[inline]
    pub fn breaks(&self) -> &[TakenBreak] {
        &self.timetable().breaks
    }

    /// When the vehicle leaves its depot.
    #[inline]
    pub fn start(&self) -> Time {
        self.timetable().start
    }

    /// When it is back or, on an open route, done.
    #[inline]
    pub fn end(&self) -> Time {
        self.timetable().end
    }

    /// The time from the start to the end.
    #[inline]
    pub fn duration(&self) -> Time {
        self.duration.unwrap_or_else(|| self.end() - self.start())
    }

    /// The time spent driving.
    #[inline]
    pub fn driving(&self) -> Time {
        self.stops.driving(&self.shift.vehicle_type)
    }

    /// The distance driven, if the problem gives distances.
    pub fn distance(&self) -> Option<Distance> {
        match self.stops() {
            [] => Some(Distance::ZERO),
            _ => self.stops.distance(&self.shift.vehicle_type),
        }
    }

    /// The stops of each trip. A route has one trip, and one more for each reload.
    pub fn trips(&self) -> impl Iterator<Item = &'a [CustomerId]> + Clone + use<'a> {
        self.stops.trips(&self.shift.vehicle_type).map(|trip| trip.stops)
    }

    /// The reloads between its trips.
    #[inline]
    pub fn reloads(&self) -> &[TakenReload] {
        &self.timetable().reloads
    }

    /// What is on board in one of the problem's [dimensions](Problem::dimensions), on leaving the depot and
    /// then after each stop. For what is on board after a reload, see [`loads_of`](Self::loads_of).
    ///
    /// # Panics
    /// If there is no such dimension.
    pub fn loads(&self, dimension: usize) -> impl Iterator<Item = Load> + use<'a> {
        let (problem, mut trips) = (self.problem(), self.trips());
        let first = loads::along(problem, trips.next().unwrap_or_default(), dimension);
        first.chain(trips.flat_map(move |trip| loads::along(problem, trip, dimension).skip(1)))
    }

    /// Like [`loads`](Self::loads), for one of its [trips](Self::trips).
    pub fn loads_of(
        &self,
        trip: &'a [CustomerId],
        dimension: usize,
    ) -> impl Iterator<Item = Load> + use<'a> {
        loads::along(self.problem(), trip, dimension)
    }

    #[inline]
    fn timetable(&self) -> &Timetable {
        self.timetable.get_or_init(|| Timetable::new(&self.shift.vehicle_type, self.stops))
    }
}

use std::cell::{Cell, OnceCell};

use crate::evaluation::{Rest, Stops, Timetable, loads};
use crate::problem::DepotId;
use crate::spec::Vehicle;
use crate::{
    Customer, CustomerId, Distance, Load, Problem, Shift, TakenBreak, TakenReload, Time, Visit,
};

/// One route as a [rule](crate::RouteRule) sees it: its vehicle, day, stops, times and loads. An operator gets
/// one from [`Plan::view`](crate::Plan::view).
///
/// The times are those of the finished plan: the vehicle leaves as late as saves waiting, and lateness delays
/// later stops. They are worked out on the first question, in one pass along the route.
///
/// During a day, a rule sees the whole route, with the visits that have begun. An operator sees only the rest.
pub struct RouteView<'a> {
    shift: &'a Shift,
    stops: Stops<'a>,
    timetable: OnceCell<Timetable>,
    /// The duration, if the caller knew it. A rule that asks for no other time then needs no timetable.
    duration: Option<Time>,
    /// The part that is being planned, if this is a route [with its past](Self::with_past).
    rest: Option<Rest<'a>>,
}

impl<'a> RouteView<'a> {
    #[inline]
    pub(crate) fn new(shift: &'a Shift, stops: Stops<'a>) -> Self {
        Self { shift, stops, timetable: OnceCell::new(), duration: None, rest: None }
    }

    #[inline]
    pub(crate) fn with_duration(self, duration: Option<Time>) -> Self {
        Self { duration, ..self }
    }

    /// Calls `read` with this route as the [whole](Problem::whole) problem has it, behind the visits that have begun.
    pub(crate) fn with_past<T>(&self, read: impl FnOnce(&RouteView) -> T) -> T {
        type Lists = (Vec<CustomerId>, Vec<Option<DepotId>>);
        thread_local!(static LISTS: Cell<Lists> = const { Cell::new((Vec::new(), Vec::new())) });
        let (problem, route) = (self.problem(), self.shift.route());
        let Some(situation) = problem.situation() else { return read(self) };
        let (whole, past) = (problem.whole(), problem.past(route));
        let (mut customers, mut reloads) = LISTS.take();
        customers.clear();
        reloads.resize(if whole.cargo().has_reloads { whole.customers().len() } else { 0 }, None);
        let mut add = |stop: CustomerId, reload| {
            customers.push(stop);
            reloads.get_mut(stop.index()).into_iter().for_each(|own| *own = reload);
        };
        let (begun, vehicle) = (past.map_or(&[][..], |past| &past.stops), &self.shift.vehicle_type);
        let first = self.stops.reload_first(vehicle).map(|own| own.0);
        for (count, &(stop, reload)) in (1..).zip(begun) {
            add(stop, reload.or(first.filter(|_| count == begun.len())));
        }
        for trip in self.stops.trips(vehicle) {
            for (count, &stop) in (1..).zip(trip.stops) {
                let reload = trip.reload.filter(|_| count == trip.stops.len());
                add(situation.whole_id(stop), reload.map(|own| own.0));
            }
        }
        let result = read(&RouteView {
            duration: self.duration.filter(|_| past.is_none()),
            rest: Some(Rest { shift: self.shift, stops: self.stops }),
            ..RouteView::new(
                whole.shift(route),
                Stops { reloads: &reloads, ..Stops::new(whole, &customers) },
            )
        });
        LISTS.set((customers, reloads));
        result
    }

    /// How many of its stops have begun.
    pub(crate) fn begun(&self) -> usize {
        self.rest.map_or(0, |rest| self.stops().len() - rest.stops.customers.len())
    }

    /// Those of its stops that have not begun, and are tied to the route.
    pub(crate) fn tied(&self) -> impl Iterator<Item = CustomerId> {
        let rest = self.rest.map_or(self.stops, |rest| rest.stops);
        let both = self.stops()[self.begun()..].iter().zip(rest.customers);
        both.filter(move |own| rest.problem.customer(*own.1).ties.route.is_some()).map(|own| *own.0)
    }

    pub(crate) fn as_stops(&self) -> Stops<'a> {
        self.stops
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
        self.rest.map_or_else(|| self.stops.driving(&self.shift.vehicle_type), Rest::driving)
    }

    /// The distance driven, if the problem gives distances.
    pub fn distance(&self) -> Option<Distance> {
        match self.stops() {
            [] => Some(Distance::ZERO),
            _ => self
                .rest
                .map_or_else(|| self.stops.distance(&self.shift.vehicle_type), Rest::distance),
        }
    }

    /// The stops of each trip. A route has one trip, and one more for each reload.
    pub fn trips(&self) -> impl Iterator<Item = &'a [CustomerId]> + Clone + use<'a> {
        self.stops
            .trips(&self.shift.vehicle_type)
            .map(|trip| trip.stops)
            .filter(|stops| !stops.is_empty())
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
    pub(crate) fn timetable(&self) -> &Timetable {
        self.timetable.get_or_init(|| match self.rest {
            Some(rest) => rest.timetable(self.stops),
            None => Timetable::new(&self.shift.vehicle_type, self.stops),
        })
    }
}

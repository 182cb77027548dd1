//! The times of a route in the [whole](crate::Problem::whole) problem: its past, and then the rest that is planned.

use smallvec::SmallVec;

use super::{Amounts, Stops, TakenReload, Timetable, Visit};
use crate::problem::{DepotId, Errand, Passage};
use crate::{Customer, Distance, Shift, Time};

/// The part of a route that is still to be driven, in a problem that has a
/// [situation](crate::problem::Situation).
#[derive(Clone, Copy)]
pub(crate) struct Rest<'a> {
    pub(crate) shift: &'a Shift,
    pub(crate) stops: Stops<'a>,
}

impl Rest<'_> {
    /// Calls `note` for each halt of the whole route. `table` has the times of the rest.
    pub(crate) fn for_each_passage(self, table: &Timetable, mut note: impl FnMut(Passage)) {
        let problem = self.stops.problem;
        let whole_id = |own| problem.situation().map_or(own, |situation| situation.whole_id(own));
        let reload = |own: &TakenReload| Passage {
            errand: Errand::Reload(DepotId(own.depot as u32)),
            arrival: own.arrival,
            start: own.start,
            departure: own.end,
        };
        let mut reloads = table.reloads.iter().peekable();
        let mut first = self
            .stops
            .reload_first(&self.shift.vehicle_type)
            .and_then(|_| reloads.next())
            .map(reload);
        let past = problem.past(self.shift.route());
        let mut passages = past.map_or(&[][..], |past| &past.passages);
        // If the past ends with a halt at a depot, and that halt turns out to be the next reload or the route's
        // end, the two are merged.
        if let Some((&Passage { errand: Errand::Depot(depot), arrival, .. }, earlier)) =
            passages.split_last()
        {
            match first.as_mut().filter(|own| own.errand == Errand::Reload(depot)) {
                Some(own) => (own.arrival, passages) = (arrival, earlier),
                None if self.parked().is_some() => passages = earlier,
                None => {}
            }
        }
        passages.iter().copied().chain(first).for_each(&mut note);
        for &Visit { customer, arrival, start, departure, .. } in &table.visits {
            note(Passage { errand: Errand::Visit(whole_id(customer)), arrival, start, departure });
            reloads
                .next_if(|own| own.after == customer)
                .map(reload)
                .into_iter()
                .for_each(&mut note);
        }
    }

    /// When the route ended, if the vehicle has parked and has no stops left.
    fn parked(self) -> Option<Time> {
        self.stops
            .problem
            .past(self.shift.route())?
            .parked
            .filter(|_| self.stops.customers.is_empty())
    }

    /// The times of the past and the rest together. `whole` has the same route's stops in the whole problem.
    pub(crate) fn timetable(self, whole: Stops) -> Timetable {
        let (problem, route) = (whole.problem, self.shift.route());
        let (vehicle, past) = (&problem.shift(route).vehicle_type, self.stops.problem.past(route));
        let mut table = Timetable::new(&self.shift.vehicle_type, self.stops);
        let mut visits = SmallVec::<[Visit; 64]>::new();
        let mut reloads = SmallVec::<[TakenReload; 4]>::new();
        self.for_each_passage(
            &table,
            |Passage { errand, arrival, start, departure }| match errand {
                Errand::Visit(customer) => {
                    let window = problem.customer(customer).window_at(self.shift.day(), start);
                    visits.push(Visit {
                        customer,
                        arrival,
                        start,
                        departure,
                        lateness: start.above(window.to),
                    });
                }
                Errand::Reload(depot) if visits.len() < whole.customers.len() => {
                    let after = visits.last().map(|visit| visit.customer);
                    let after = after
                        .filter(|&after| reloads.last().is_none_or(|last| last.after != after));
                    let depot = depot.0 as usize;
                    reloads.extend(after.map(|after| TakenReload {
                        after,
                        depot,
                        arrival,
                        start,
                        end: departure,
                    }));
                }
                _ => {}
            },
        );
        table.visits.clear();
        table.visits.extend(visits);
        table.reloads = reloads;
        let lateness = |is_counted: fn(&Customer) -> bool| {
            let visits =
                table.visits.iter().filter(|own| is_counted(problem.customer(own.customer)));
            visits.fold(Time::ZERO, |sum, own| (sum + own.lateness).min(Time::UNLIMITED))
        };
        (table.amounts.lateness, table.amounts.missed_appointments) =
            (lateness(|_| true), lateness(Customer::is_booked));
        let Some(past) = past else { return table };

        (table.start, table.end) = (past.start, self.parked().unwrap_or(table.end));
        table.breaks.insert_from_slice(0, &past.breaks);
        let end = table.end;
        table.breaks.retain(|taken| taken.end <= end);
        let duration = table.end - table.start;
        let resting: Time = table.breaks.iter().map(|taken| taken.end - taken.start).sum();
        let visiting: Time = table.visits.iter().map(|own| own.departure - own.start).sum();
        let loading: Time = table.reloads.iter().map(|own| own.end - own.start).sum();
        table.amounts = Amounts {
            waiting: duration.above(whole.driving(vehicle) + visiting + loading + resting),
            shift_overtime: table.end.above(vehicle.hours.to),
            duration_overtime: duration.above(vehicle.max_duration),
            late_breaks: vehicle.breaks.overdue([table.start, table.end], &table.breaks),
            ..table.amounts
        };
        table
    }

    /// The driving time of the past and the rest together, including the drives to visits that failed.
    pub(crate) fn driving(self) -> Time {
        let past = self.stops.problem.past(self.shift.route()).map(|past| past.driving);
        past.unwrap_or_default() + self.stops.driving(&self.shift.vehicle_type)
    }

    pub(crate) fn distance(self) -> Option<Distance> {
        let past = self.stops.problem.past(self.shift.route());
        let before = past.map_or(Some(Distance::ZERO), |past| past.distance)?;
        Some(before + self.stops.distance(&self.shift.vehicle_type)?)
    }
}

//! The plain evaluator behind `check`. It shares no duration segments, caches or loops with the search.

use crate::problem::{Leg, VehicleType};
use crate::{Cost, CustomerId, Distance, Problem, Time};

/// When a vehicle is where.
#[derive(Debug, Default)]
pub(crate) struct Timetable {
    pub(crate) start: Time,
    pub(crate) end: Time,
    pub(crate) visits: Vec<Visit>,
    pub(crate) travel: Cost,
    pub(crate) driving: Time,
    /// `None` if the problem gives no distances.
    pub(crate) distance: Option<Distance>,
    pub(crate) shift_overtime: Time,
    pub(crate) duration_overtime: Time,
    /// The legs that have no road, by the position that they lead to. They count as zero.
    pub(crate) gaps: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Visit {
    pub(crate) arrival: Time,
    pub(crate) start: Time,
    pub(crate) departure: Time,
    pub(crate) lateness: Time,
}

impl Timetable {
    /// The vehicle leaves as late as takes away waiting without making anyone later: by the lesser
    /// of its forward slack (Savelsbergh, 1992) and all its waiting.
    pub(crate) fn new(problem: &Problem, vehicle: &VehicleType, stops: &[CustomerId]) -> Self {
        let earliest = Self::leaving_at(vehicle.hours.from, problem, vehicle, stops);
        let (mut waited, mut slack) = (Time::ZERO, Time::UNLIMITED);
        for (visit, &stop) in earliest.visits.iter().zip(stops) {
            waited += visit.start - visit.arrival;
            slack = slack.min(waited + problem.customer(stop).window().to.above(visit.start));
        }
        Self::leaving_at(vehicle.hours.from + slack.min(waited), problem, vehicle, stops)
    }

    fn leaving_at(
        start: Time,
        problem: &Problem,
        vehicle: &VehicleType,
        stops: &[CustomerId],
    ) -> Self {
        let mut table =
            Self { start, end: start, distance: Some(Distance::ZERO), ..Self::default() };
        let mut here = vehicle.start;
        for position in 0..=stops.len() {
            let next = stops.get(position).map_or(vehicle.end, |&stop| problem.site(stop).place);
            let leg = problem.leg(here, next).road().unwrap_or_else(|| {
                table.gaps.push(position);
                Leg::default()
            });
            table.travel += leg.cost();
            table.driving += leg.time();
            table.distance = table.distance.zip(problem.distance(here, next)).map(|(a, b)| a + b);
            table.end += leg.time();
            here = next;
            if let Some(customer) = stops.get(position).map(|&stop| problem.customer(stop)) {
                let (arrival, window) = (table.end, customer.window());
                let start = arrival.max(window.from);
                table.end = start + customer.service();
                let lateness = arrival.above(window.to);
                table.visits.push(Visit { arrival, start, departure: table.end, lateness });
            }
        }
        table.shift_overtime = table.end.above(vehicle.hours.to);
        table.duration_overtime = (table.end - start).above(vehicle.max_duration);
        table
    }

    pub(crate) fn waiting(&self) -> Time {
        self.visits.iter().map(|visit| visit.start - visit.arrival).sum()
    }

    pub(crate) fn lateness(&self) -> Time {
        self.visits
            .iter()
            .fold(Time::ZERO, |sum, visit| (sum + visit.lateness).min(Time::UNLIMITED))
    }
}

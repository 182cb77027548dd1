//! The part of an itinerary that has not begun, and its times.

use std::collections::{HashMap, HashSet};

use super::{Itinerary, Tour};
use crate::evaluation::{Evaluator, Rest, Stops, Timetable};
use crate::plan::Call;
use crate::problem::Waivers;
use crate::spec::{Loads, Name};
use crate::today::{Journey, Today};
use crate::{CustomerId, Problem, RouteId, RouteView, Time};

/// An itinerary's routes without the visits that have begun.
#[derive(Default)]
pub(crate) struct Ahead {
    /// The routes. Each vehicle that is out has one, even if it is empty.
    pub(crate) tours: Vec<Tour>,
    /// The vehicles that are out, and are to reload before their next stop.
    pub(super) reloading: HashSet<Name>,
    /// Each visit that has begun and that the itinerary has moved, with a sentence on where it really is.
    pub(super) misplaced: Vec<(Name, String)>,
}

impl Itinerary {
    pub(crate) fn ahead(&self, problem: &Problem) -> Ahead {
        let mut ahead = Ahead { tours: self.routes.clone(), ..Ahead::default() };
        let Some(today) = problem.today() else { return ahead };
        let mut begun = HashMap::new();
        for route in problem.begun_routes() {
            let vehicle = problem.vehicle_name(route);
            let visits: Vec<_> =
                today.log_of(vehicle).iter().flat_map(|log| log.visits()).collect();
            let is_own = |tour: &Tour| (tour.day, &tour.vehicle) == (today.day, vehicle);
            let index = ahead.tours.iter().position(is_own).unwrap_or_else(|| {
                ahead.tours.push(Tour::empty(today.day, vehicle.clone()));
                ahead.tours.len() - 1
            });
            let tour = &mut ahead.tours[index];
            let kept =
                tour.stops.iter().zip(&visits).take_while(|(own, past)| own == *past).count();
            let place = |number: usize| {
                format!("{tour} has made it as stop {number}, or is on its way there")
            };
            let lost = (1..).zip(&visits).nth(kept);
            ahead.misplaced.extend(lost.map(|(number, &name)| (name.clone(), place(number))));
            begun.extend((1..).zip(&visits).map(|(number, &name)| (name, place(number))));
            if tour.reloads.iter().any(|one| Some(&&one.after) == visits.last()) {
                ahead.reloading.insert(vehicle.clone());
            }
            tour.reloads.retain(|one| !visits[..kept].contains(&&one.after));
            tour.stops.drain(..kept);
        }
        for tour in &mut ahead.tours {
            let strays = tour.stops.iter().filter_map(|stop| begun.get_key_value(stop));
            for (&name, place) in strays.collect::<Vec<_>>() {
                tour.take_off(name);
                if ahead.misplaced.iter().all(|known| known.0 != *name) {
                    ahead.misplaced.push((name.clone(), place.clone()));
                }
            }
        }
        ahead
    }

    /// The problem against which its routes are timed and checked. That is what is left of `problem` after the visits that
    /// have begun, with the margins waived that its routes cannot keep.
    pub(crate) fn remaining_problem(&self, problem: &Problem) -> Problem {
        let own: Option<&Today> = self.today.as_ref().filter(|own| own.is_within(problem.days()));
        let today = own.or(problem.today());
        let routes = problem.situation().map(|own| own.waivers.routes.clone()).unwrap_or_default();
        let mut waivers = Waivers { routes, ..Waivers::default() };
        if problem.objective().margin == Time::ZERO {
            return if today == problem.today() {
                problem.clone()
            } else {
                problem.as_of(today, &waivers)
            };
        }
        let served: HashSet<_> = self.routes.iter().flat_map(|tour| &tour.stops).collect();
        let booked = problem.whole().customers().iter().filter(|one| one.is_booked());
        waivers
            .margins
            .extend(booked.map(|one| one.name()).filter(|name| !served.contains(name)).cloned());
        let mut problem = problem.as_of(today, &waivers);
        // First the late stops give up their margins. On a route that is still infeasible, all stops then do.
        for is_last in [false, true] {
            let known = waivers.margins.len();
            for tour in self.ahead(&problem).tours {
                tour.read(&problem, |route, stops| {
                    let evaluator = Evaluator::new(&problem, route, problem.strict_penalties());
                    let table = Timetable::new(&evaluator.shift.vehicle_type, stops);
                    let is_broken = evaluator.exact(stops).is_none();
                    let late = table
                        .visits
                        .iter()
                        .filter(|own| is_broken && (is_last || own.lateness > Time::ZERO));
                    waivers
                        .margins
                        .extend(late.map(|own| problem.customer(own.customer).name().clone()));
                });
            }
            if waivers.margins.len() > known {
                problem = problem.as_of(today, &waivers);
            }
        }
        problem
    }
}

impl Tour {
    /// Calls `read` with its route and those of its stops that the problem has. `None` if there is no such route.
    fn read<T>(&self, problem: &Problem, read: impl FnOnce(RouteId, Stops) -> T) -> Option<T> {
        let route = problem.find_route(self.day, problem.find_vehicle(&self.vehicle)?)?;
        let known = self.stops.iter().enumerate();
        let known: Vec<_> =
            known.filter_map(|(at, name)| Some((at, problem.find_customer(name)??))).collect();
        let (stops, mut reloads): (Vec<CustomerId>, _) =
            (known.iter().map(|own| own.1).collect(), problem.no_reloads());
        Call::note_reloads(&self.calls(problem, &known), &mut reloads);
        Some(read(route, Stops { reloads: &reloads, ..Stops::new(problem, &stops) }))
    }

    /// For a tour of [`Ahead`], the times of its whole route, including the visits that have begun. The loads are empty.
    pub(crate) fn timed(&self, problem: &Problem) -> Option<Journey> {
        self.read(problem, |route, stops| {
            let (shift, mut halts) = (problem.shift(route), Vec::new());
            Rest { shift, stops }
                .for_each_passage(&Timetable::new(&shift.vehicle_type, stops), |passage| {
                    halts.push(passage.to_halt(problem.whole()))
                });
            RouteView::new(shift, stops).with_past(|whole| Journey {
                start: whole.start(),
                end: whole.end(),
                load: Loads::default(),
                halts,
                breaks: whole.breaks().to_vec(),
            })
        })
    }
}

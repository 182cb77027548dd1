//! Prices an itinerary and holds it against every rule.

mod begun;
mod locks;
mod times;
mod trips;

use std::collections::HashSet;
use std::fmt::Display;

use super::ahead::Ahead;
use super::reasons::Explainer;
use super::{
    Costs, Itinerary, ReloadReport, Report, RouteReport, RuleCost, StopReport, Tour, Violation,
};
use crate::evaluation::{Penalties, Rest, Stops, Timetable, Visit};
use crate::plan::Call;
use crate::problem::{Bits, DepotId, VehicleType};
use crate::spec::Name;
use crate::{Cost, CustomerId, Plan, Problem, RouteId, RouteView, TakenReload};
use trips::Aboard;

pub(super) fn check(problem: &Problem, itinerary: &Itinerary) -> Report {
    let problem = &itinerary.remaining_problem(problem);
    let Ahead { tours, reloading, misplaced } = itinerary.ahead(problem);
    let misplaced = misplaced.into_iter().map(|(name, place)| Violation {
        rule: "past",
        message: format!("{name} cannot move: {place}"),
    });
    let mut checker = Checker {
        problem,
        reloading,
        penalties: Penalties::strict(problem),
        cost: Costs::default(),
        rule_costs: vec![Cost::ZERO; problem.rules().names().len()],
        violations: misplaced.collect(),
        served: vec![false; problem.customers().len()],
        completed: HashSet::new(),
        reloads: problem.no_reloads(),
        used: HashSet::new(),
        plan: Plan::new(problem),
        broken: Bits::empty(problem.shifts().len()),
    };
    let mut completed = itinerary.completed.clone();
    completed.retain(|done| {
        let Some(customer) = problem.customer_named(&done.customer) else { return true };
        let is_open = customer
            .appointment
            .as_ref()
            .is_some_and(|new| done.is_reopened_by(new, problem.days()));
        checker.served[customer.id().index()] |= !is_open;
        !is_open
    });
    checker.completed.extend(completed.iter().map(|done| done.customer.clone()));
    let routes = tours.iter().filter_map(|tour| checker.route(tour)).collect();
    let booked = itinerary.booked_in(problem);

    let Checker { mut cost, rule_costs, mut violations, served, plan, broken, .. } = checker;
    let mut explainer = Explainer::new(problem, plan, &broken, &served);
    let mut unserved = Vec::new();
    for customer in problem.customers().iter().filter(|customer| !served[customer.id().index()]) {
        let entry = explainer.explain(customer);
        if customer.is_booked() {
            let message = format!(
                "{} has an appointment but is not served: {}",
                entry.customer, entry.message
            );
            violations.push(Violation { rule: "appointment", message });
        }
        // A customer that is due only because it was promised a non-working day is not listed as unserved.
        if customer.asks_for_a_day {
            cost.unserved += customer.unserved_cost().unwrap_or_default();
            unserved.push(entry);
        }
    }
    violations.extend(locks::check(problem, itinerary, &unserved));
    cost.rules = rule_costs.iter().fold(Cost::ZERO, |sum, &one| (sum + one).min(Cost::UNLIMITED));
    let rule_costs =
        problem.rules().names().iter().zip(rule_costs).map(|(rule, cost)| RuleCost { rule, cost });
    let rule_costs = rule_costs.filter(|one| one.cost > Cost::ZERO).collect();
    cost.total = cost.travel
        + cost.wages
        + cost.waiting
        + cost.lateness
        + cost.shift_overtime
        + cost.duration_overtime
        + cost.unserved
        + cost.vehicles
        + cost.rules;
    let days = problem.days().map(<[_]>::to_vec);
    let (failed, today) = (itinerary.failed.clone(), problem.today().cloned());
    Report {
        version: if failed.is_empty() && today.is_none() { 1 } else { 2 },
        failed,
        today,
        days,
        cost,
        rule_costs,
        routes,
        unserved,
        completed,
        booked,
        violations,
        run: None,
    }
}

struct Checker<'a> {
    /// What is left to plan. The tours that are checked are without the visits that have begun.
    problem: &'a Problem,
    /// See [`Ahead::reloading`].
    reloading: HashSet<Name>,
    penalties: Penalties,
    cost: Costs,
    /// By the name of the rule.
    rule_costs: Vec<Cost>,
    violations: Vec<Violation>,
    served: Vec<bool>,
    completed: HashSet<Name>,
    /// A buffer for the reloads of one route, by customer.
    reloads: Vec<Option<DepotId>>,
    used: HashSet<RouteId>,
    /// The routes that keep every rule, and the ids of those that do not.
    plan: Plan,
    broken: Bits,
}

impl Checker<'_> {
    fn violation(&mut self, rule: &'static str, tour: &Tour, what: impl Display) {
        self.violations.push(Violation { rule, message: format!("{tour}: {what}") });
    }

    fn route(&mut self, tour: &Tour) -> Option<RouteReport> {
        let (problem, before) = (self.problem, self.violations.len());
        let vehicle = problem.find_vehicle(&tour.vehicle);
        let route = vehicle.and_then(|vehicle| problem.find_route(tour.day, vehicle));
        let past = route.and_then(|route| problem.past(route));
        let has_begun = past.is_some_and(|past| !past.stops.is_empty());
        (has_begun || !tour.stops.is_empty()).then_some(())?;
        let Some(vehicle) = vehicle else {
            self.violation("unknown_vehicle", tour, "the problem has no such vehicle");
            return None;
        };
        match route {
            Some(route) if self.used.insert(route) => {}
            Some(_) => self.violation("second_route", tour, "the vehicle already has a route"),
            None => self.violation("days", tour, no_shift(problem, tour)),
        }
        let known = self.stops(tour, vehicle);
        (has_begun || !known.is_empty()).then_some(())?;
        let (vehicle_type, calls) =
            (problem.vehicle_type(tour.day, vehicle), tour.calls(problem, &known));
        let (stops, mut reloads): (Vec<_>, _) =
            (known.iter().map(|own| own.1).collect(), std::mem::take(&mut self.reloads));
        Call::note_reloads(&calls, &mut reloads);
        let walked = Stops { reloads: &reloads, ..Stops::new(problem, &stops) };
        self.reloads(tour, vehicle_type);
        let mut aboard = self.trips(tour, vehicle_type, walked);
        self.roads(tour, vehicle_type, walked);
        let mut report = match route.map(|route| problem.shift(route)) {
            None => self.priced(
                tour,
                vehicle_type,
                walked,
                &Timetable::new(vehicle_type, walked),
                aboard,
            ),
            Some(shift) => RouteView::new(shift, walked).with_past(|whole| {
                let rest = Rest { shift, stops: walked };
                self.goods(tour, rest);
                let detours =
                    past.map(|past| begun::put_in_front(past, rest, whole.reloads(), &mut aboard));
                let mut report = self.priced(
                    tour,
                    &whole.shift().vehicle_type,
                    whole.as_stops(),
                    whole.timetable(),
                    aboard,
                );
                self.rules(tour, whole);
                self.extra_terms(whole, &mut report);
                report.stops.iter_mut().take(whole.begun()).for_each(|stop| stop.begun = true);
                let detours = detours.unwrap_or_default();
                RouteReport {
                    driving: whole.driving(),
                    distance: whole.distance(),
                    detours,
                    ..report
                }
            }),
        };
        if let Some(route) = route {
            // A route that has begun is kept even if its past breaks a rule, since it may still have room for more stops.
            let is_kept = (self.violations.len() == before
                || past.is_some() && self.plan.stops(route).is_empty())
                && stops.iter().all(|&stop| self.plan.position(stop).is_none())
                && (past.is_none()
                    || HashSet::<&CustomerId>::from_iter(&stops).len() == stops.len())
                && match problem.has_cargo() {
                    true => self.plan.set_calls([(route, &calls[..])].into_iter()).is_ok(),
                    false => self.plan.fill(route, &stops),
                };
            self.broken.set(route.index(), !is_kept);
        }
        report.violations = before..self.violations.len();
        self.reloads = reloads;
        Some(report)
    }

    /// Adds the price of the visits, and puts in the real times, if the problem has an extension with those.
    fn extra_terms(&mut self, route: &RouteView, report: &mut RouteReport) {
        let (problem, id) = (route.problem(), route.shift().route());
        let Some(terms) = &problem.rules().extra_terms else { return };
        self.cost.wages += route.stops().iter().map(|&stop| problem.visit_cost(id, stop)).sum();
        if let Some(real) = terms.times(route) {
            (report.start, report.end, report.breaks) = (real.start, real.end, real.breaks);
            for (stop, times) in report.stops.iter_mut().zip(real.visits) {
                [stop.arrival, stop.start, stop.departure] = times;
            }
        }
    }

    /// Checks the times of a whole route, adds up what it costs beside the rules, and describes it.
    fn priced(
        &mut self,
        tour: &Tour,
        vehicle: &VehicleType,
        stops: Stops,
        table: &Timetable,
        aboard: Aboard,
    ) -> RouteReport {
        let problem = stops.problem;
        self.times(tour, vehicle, (problem, table));
        self.cost.travel += stops.travel(vehicle);
        self.cost.vehicles += vehicle.fixed_cost - problem.route_premium();
        let (mut of_trips, mut of_stops) = (aboard.trips.into_iter(), aboard.stops.into_iter());
        let load = of_trips.next().unwrap_or_default();
        let reload = |(&TakenReload { after, depot, arrival, start, end }, load)| {
            let (after, depot) =
                (problem.customer(after).name().clone(), problem.depots()[depot].id.clone());
            ReloadReport { after, depot, arrival, start, end, load }
        };
        let stop = |visit: &Visit| StopReport {
            customer: problem.customer(visit.customer).name().clone(),
            arrival: visit.arrival,
            start: visit.start,
            departure: visit.departure,
            load: of_stops.next(),
            begun: false,
        };
        RouteReport {
            day: tour.day,
            vehicle: tour.vehicle.clone(),
            start: table.start,
            end: table.end,
            driving: stops.driving(vehicle),
            distance: stops.distance(vehicle),
            load,
            stops: table.visits.iter().map(stop).collect(),
            breaks: table.breaks.to_vec(),
            reloads: table.reloads.iter().zip(of_trips).map(reload).collect(),
            detours: Vec::new(),
            violations: 0..0,
        }
    }

    /// The route's known customers, each with its place among the tour's stops. Checks who may serve whom.
    fn stops(&mut self, tour: &Tour, vehicle: usize) -> Vec<(usize, CustomerId)> {
        let (problem, mut stops) = (self.problem, Vec::new());
        let day =
            problem.days().zip(tour.day).and_then(|(days, day)| days.binary_search(&day).ok());
        for (index, name) in tour.stops.iter().enumerate() {
            let customer = match problem.find_customer(name) {
                Some(Some(id)) => problem.customer(id),
                Some(None) => {
                    self.violation(
                        "days",
                        tour,
                        format_args!("{name} is not due within the horizon"),
                    );
                    continue;
                }
                None => {
                    self.violation(
                        "unknown_customer",
                        tour,
                        format_args!("the problem has no customer {name}"),
                    );
                    continue;
                }
            };
            if std::mem::replace(&mut self.served[customer.id().index()], true) {
                self.violation("served_twice", tour, format_args!("{name} is already served"));
            }
            let skills = &problem.vehicles()[vehicle].skills;
            for skill in customer.requires().iter().filter(|skill| !skills.contains(skill)) {
                self.violation("skills", tour, format_args!("{name} needs the skill {skill}"));
            }
            if !customer.is_located {
                self.violation("no_road", tour, format_args!("{name} has no location"));
            } else if let Some(partner) = &customer.absent_partner {
                if !self.completed.contains(partner) {
                    self.violation(
                        "shipment",
                        tour,
                        format_args!(
                            "{name} goes only with {partner}, which is not due within the horizon"
                        ),
                    );
                }
            } else if customer.vehicles.as_ref().is_some_and(|named| !named.contains(&vehicle)) {
                self.violation(
                    "vehicles",
                    tour,
                    format_args!("{name} does not allow this vehicle"),
                );
            }
            if day.is_some_and(|day| !customer.days.contains(day)) {
                self.violation("days", tour, format_args!("{name} does not allow this day"));
            }
            stops.push((index, customer.id()));
        }
        stops
    }

    fn rules(&mut self, tour: &Tour, route: &RouteView) {
        self.problem.rules().add_costs(route, &mut self.rule_costs);
        // The order of a lock is checked with the rest of it.
        for broken in self.problem.rules().broken_by(route).iter().filter(|rule| !rule.is_lock()) {
            self.violation(broken.name, tour, format_args!("it breaks {broken}"));
        }
    }

    fn roads(&mut self, tour: &Tour, vehicle: &VehicleType, stops: Stops) {
        let problem = self.problem;
        let trips = stops.trips(vehicle);
        let calls: Vec<_> =
            trips.flat_map(|trip| trip.stops.iter().map(Some).chain([None])).collect();
        let name = |position: Option<usize>| match position.and_then(|at| *calls.get(at)?) {
            Some(&stop) => problem.customer(stop).name().to_string(),
            None if position.is_none() && vehicle.resumption.is_some() => "where it is".to_owned(),
            None => "the depot".to_owned(),
        };
        for (position, (from, to)) in stops.legs(vehicle).enumerate() {
            if vehicle.roads.leg(from, to).road().is_none() {
                let (from, to) = (name(position.checked_sub(1)), name(Some(position)));
                self.violation(
                    "no_road",
                    tour,
                    format_args!("there is no road from {from} to {to}"),
                );
            }
        }
    }
}

/// Why a known vehicle has no shift on the route's day.
pub(super) fn no_shift(problem: &Problem, tour: &Tour) -> &'static str {
    match (problem.days(), tour.day) {
        (None, _) => "the problem has no days, so a route has none",
        (Some(_), None) => "the route needs a day",
        (Some(days), Some(day)) if days.contains(&day) => "the vehicle does not work that day",
        (Some(_), Some(_)) => "the day is outside the horizon",
    }
}

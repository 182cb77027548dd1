//! Prices an itinerary and holds it against every rule.

mod trips;

use std::collections::HashSet;
use std::fmt::Display;

use shakedown_framework::document::Version;

use super::reasons::Explainer;
use super::{
    Costs, Itinerary, ReloadReport, Report, RouteReport, RuleCost, StopReport, Tour, Violation,
};
use crate::evaluation::{Amounts, Penalties, Stops, Timetable, Visit};
use crate::plan::Call;
use crate::problem::{Bits, DepotId, VehicleType};
use crate::spec::Name;
use crate::{Cost, CustomerId, Plan, Problem, RouteId, RouteView, TakenReload, Time};

pub(super) fn check(problem: &Problem, itinerary: &Itinerary) -> Report {
    let mut checker = Checker {
        problem,
        penalties: Penalties::strict(problem),
        cost: Costs::default(),
        rule_costs: vec![Cost::ZERO; problem.rules().names().len()],
        violations: Vec::new(),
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
    let tours = itinerary.routes.iter().filter(|tour| !tour.stops.is_empty());
    let routes = tours.filter_map(|tour| checker.route(tour)).collect();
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
        // One that is due only by a promise for a day off is not part of the solve.
        if customer.asks_for_a_day {
            cost.unserved += customer.unserved_cost().unwrap_or_default();
            unserved.push(entry);
        }
    }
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
    Report {
        version: Version,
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
    problem: &'a Problem,
    penalties: Penalties,
    cost: Costs,
    /// By the name of the rule.
    rule_costs: Vec<Cost>,
    violations: Vec<Violation>,
    served: Vec<bool>,
    completed: HashSet<Name>,
    /// Room for the reloads of one route, by customer.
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
        let Some(vehicle) = problem.find_vehicle(&tour.vehicle) else {
            self.violation("unknown_vehicle", tour, "the problem has no such vehicle");
            return None;
        };
        let route = problem.find_route(tour.day, vehicle);
        match route {
            Some(route) if self.used.insert(route) => {}
            Some(_) => self.violation("second_route", tour, "the vehicle already has a route"),
            None => self.violation("days", tour, no_shift(problem, tour)),
        }
        let known = self.stops(tour, vehicle);
        if known.is_empty() {
            return None;
        }
        let (vehicle_type, calls) =
            (problem.vehicle_type(tour.day, vehicle), tour.calls(problem, &known));
        let (stops, mut reloads): (Vec<_>, _) =
            (known.iter().map(|own| own.1).collect(), std::mem::take(&mut self.reloads));
        Call::note_reloads(&calls, &mut reloads);
        let walked = Stops { reloads: &reloads, ..Stops::new(problem, &stops) };
        self.reloads(tour, vehicle_type);
        let aboard = self.trips(tour, vehicle_type, walked);
        let table = Timetable::new(vehicle_type, walked);
        self.roads(tour, vehicle_type, walked);
        self.times(tour, vehicle_type, &table);
        self.cost.travel += walked.travel(vehicle_type);
        self.cost.vehicles += vehicle_type.fixed_cost - problem.route_premium();
        if let Some(route) = route {
            self.rules(tour, &RouteView::new(problem.shift(route), walked));
            let is_kept = self.violations.len() == before
                && match problem.has_cargo() {
                    true => self.plan.set_calls([(route, &calls[..])].into_iter()).is_ok(),
                    false => self.plan.fill(route, &stops),
                };
            self.broken.set(route.index(), !is_kept);
        }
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
        };
        let report = RouteReport {
            day: tour.day,
            vehicle: tour.vehicle.clone(),
            start: table.start,
            end: table.end,
            driving: walked.driving(vehicle_type),
            distance: walked.distance(vehicle_type),
            load,
            stops: table.visits.iter().map(stop).collect(),
            breaks: table.breaks.to_vec(),
            reloads: table.reloads.iter().zip(of_trips).map(reload).collect(),
            violations: before..self.violations.len(),
        };
        self.reloads = reloads;
        Some(report)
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
        for broken in self.problem.rules().broken_by(route) {
            self.violation(broken.name, tour, format_args!("it breaks {broken}"));
        }
    }

    fn roads(&mut self, tour: &Tour, vehicle: &VehicleType, stops: Stops) {
        let problem = self.problem;
        let trips = stops.trips(vehicle);
        let calls: Vec<_> =
            trips.flat_map(|trip| trip.stops.iter().map(Some).chain([None])).collect();
        let name = |position: Option<usize>| match position.and_then(|at| calls[at]) {
            Some(&stop) => problem.customer(stop).name().to_string(),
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

    fn times(&mut self, tour: &Tour, vehicle: &VehicleType, table: &Timetable) {
        let broken = self.penalties.broken(table.amounts);
        for visit in table.visits.iter().filter(|visit| visit.lateness > Time::ZERO) {
            let customer = self.problem.customer(visit.customer);
            let what = format!("it reaches {} {} minutes late", customer.name(), visit.lateness);
            if customer.is_booked() {
                self.violation("appointment", tour, what);
            } else if broken.lateness > Time::ZERO {
                self.violation("lateness", tour, what);
            }
        }
        let note = if vehicle.breaks.rests.len() > 1 { super::SEVERAL_RESTS } else { "" };
        for (rule, amount, limit) in [
            ("shift_overtime", broken.shift_overtime, "the end of the shift"),
            ("duration_overtime", broken.duration_overtime, "the maximum duration"),
        ] {
            if amount > Time::ZERO {
                self.violation(
                    rule,
                    tour,
                    format_args!("it runs {amount} minutes past {limit}{note}"),
                );
            }
        }
        if broken.late_breaks > Time::ZERO {
            let late = broken.late_breaks;
            self.violation(
                "breaks",
                tour,
                format_args!("the crew gets its break {late} minutes too late{note}"),
            );
        }
        // A hard limit has no price, so it adds nothing here even when it is broken.
        let Amounts {
            waiting,
            lateness,
            shift_overtime,
            duration_overtime,
            missed_appointments: _,
            late_breaks: _,
        } = table.amounts.zip(self.penalties.time).map(|(amount, rate)| rate.uncapped(amount.0));
        for (sum, cost) in [
            (&mut self.cost.wages, vehicle.wage.uncapped((table.end - table.start).0)),
            (&mut self.cost.waiting, waiting),
            (&mut self.cost.lateness, lateness),
            (&mut self.cost.shift_overtime, shift_overtime),
            (&mut self.cost.duration_overtime, duration_overtime),
        ] {
            *sum = Cost((sum.0 as u128 + cost).min(Cost::UNLIMITED.0 as u128) as i64);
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

//! Turns an itinerary into a plan to start from, keeping all that still fits.

use std::collections::HashSet;
use std::fmt;

use super::check::no_shift;
use super::{Itinerary, Tour, ties};
use crate::evaluation::{Stops, loads};
use crate::plan::Call;
use crate::spec::Name;
use crate::{CustomerId, Plan, Problem, RouteId, RouteView};

/// A stop of an itinerary that could not be kept where it was.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// The customer.
    pub customer: Name,
    /// Where it was, and why it was taken off.
    pub message: String,
}

impl fmt::Display for Repair {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {}", self.customer, self.message)
    }
}

impl Itinerary {
    /// The plan that follows this itinerary as far as the problem's rules let it, and the stops
    /// that had to be taken off. Those are unserved in the plan, if they still exist.
    pub fn restore(&self, problem: &Problem) -> (Plan, Vec<Repair>) {
        let (mut plan, mut repairs) = (Plan::new(problem), Vec::new());
        let mut listed = vec![false; problem.customers().len()];
        let mut reloads = vec![None; listed.len()];
        let ahead = self.ahead(problem);
        for (customer, place) in ahead.misplaced {
            repairs.push(Repair { customer, message: format!("stays where it is: {place}") });
        }
        for tour in &ahead.tours {
            let mut take_off = |customer: &Name, why: &str| {
                let message = format!("was taken off {tour}: {why}");
                repairs.push(Repair { customer: customer.clone(), message });
            };
            let route = route_of(&plan, tour);
            let mut known = Vec::new();
            for (index, name) in tour.stops.iter().enumerate() {
                match customer_of(problem, name, route) {
                    Ok(stop) if listed[stop.index()] => take_off(name, "it is listed twice"),
                    Ok(stop) => {
                        listed[stop.index()] = true;
                        known.push((index, stop));
                    }
                    Err(why) => take_off(name, &why),
                }
            }
            let Ok(route) = route else { continue };
            let (stops, calls): (Vec<_>, _) =
                (known.iter().map(|own| own.1).collect(), tour.calls(problem, &known));
            Call::note_reloads(&calls, &mut reloads);
            match problem.has_cargo() {
                true => plan.fill_trips(route, calls),
                false => plan.fill_mostly(route, &stops),
            }
            let (shift, whole) =
                (problem.shift(route), Stops { reloads: &reloads, ..Stops::new(problem, &stops) });
            let mut parted = HashSet::new();
            whole.trips(&shift.vehicle_type).for_each(|trip| {
                loads::for_each_parted(problem, trip.stops, |stop| _ = parted.insert(stop))
            });
            let broken = problem.rules().broken_by(&RouteView::new(shift, whole));
            let why = broken
                .first()
                .map_or("it no longer fits".to_owned(), |rule| format!("the route breaks {rule}"));
            for &stop in stops.iter().filter(|&&stop| plan.position(stop).is_none()) {
                let why = if parted.contains(&stop) {
                    "its shipment is not collected and then delivered on one trip"
                } else {
                    &why
                };
                take_off(problem.customer(stop).name(), why);
            }
        }
        (plan, repairs)
    }
}

fn route_of(plan: &Plan, tour: &Tour) -> Result<RouteId, &'static str> {
    let problem = plan.problem();
    let vehicle = problem.find_vehicle(&tour.vehicle).ok_or("the vehicle is gone")?;
    let route = problem.find_route(tour.day, vehicle).ok_or_else(|| no_shift(problem, tour))?;
    if plan.stops(route).is_empty() { Ok(route) } else { Err("the vehicle already has a route") }
}

fn customer_of(
    problem: &Problem,
    name: &Name,
    route: Result<RouteId, &'static str>,
) -> Result<CustomerId, String> {
    let customer = problem.find_customer(name).ok_or("the order is gone")?;
    let customer = customer.ok_or("it is completed, or not due within the horizon")?;
    let (route, open) = (route?, problem.customer(customer));
    let is_locked_out = || !problem.shift(route).gate.admits(open.ties);
    let why = match problem.allows(route, customer) {
        true => return Ok(customer),
        false if open.absent_partner.is_some() => "the other end of its shipment is not due",
        false if let Some(why) = ties::why_over(problem, route) => return Err(why),
        false if let Some(why) = ties::why_no_goods(problem, route, open) => return Err(why),
        false if is_locked_out() && open.ties.route.is_some() => "it is locked to another route",
        false if is_locked_out() => "a lock closes the route",
        false => "its skills, vehicles or days no longer allow that",
    };
    Err(why.to_owned())
}

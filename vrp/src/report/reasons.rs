//! Why a customer is unserved.

use serde::Serialize;

use super::obstacles::Obstacles;
use super::places::{Place, Places};
use super::{Unserved, ties};
use crate::problem::Bits;
use crate::route_rule::BrokenRule;
use crate::spec::Vehicle;
use crate::{Cost, Customer, Plan, Problem};

/// The most vehicles that are looked at to see whether a window was meant for a night shift.
const NIGHT_VEHICLES: usize = 200;
const MAX_NAMED_RULES: usize = 3;

/// Why a customer is unserved. The first six hold on an empty plan too. With a matrix they allow for the
/// quickest way by other customers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reason {
    /// No vehicle has its skills and is allowed.
    Skills,
    /// No such vehicle works on one of its days.
    Days,
    /// No such vehicle can carry it.
    Capacity,
    /// No such vehicle has a road there and back.
    Unreachable,
    /// No such vehicle can be there within its window.
    Window,
    /// No such vehicle can be back within its shift and maximum duration.
    Duration,
    /// It would fit an empty vehicle, if need be with other stops on the way, but has no place in this plan.
    NoRoom,
    /// It is optional, and its cheapest place costs at least its prize, the `unserved_cost`.
    NotWorthIt,
    /// There is a place for it, but the plan does not use it.
    NotPlanned,
    /// It has no coordinates, and the problem says to plan the others all the same.
    NoLocation,
    /// One of the problem's `rules`, or a vehicle's limit on stops, distance or driving, forbids it: alone on
    /// any vehicle, or at every place that has the room and the time. The message names the rule.
    Rule,
    /// No vehicle that may serve it can do so and give its crew the breaks that are due.
    Breaks,
    /// Locks close every route that could take it.
    Lock,
    /// The day is under way, and no vehicle that is still in service can get its goods or make a second attempt.
    UnderWay,
}

impl Unserved {
    /// Why a plan that keeps every rule leaves out one customer.
    pub(crate) fn in_plan(plan: &Plan, customer: &Customer) -> Self {
        let problem = plan.problem();
        let is_served = problem.customers().iter().map(|one| plan.position(one.id()).is_some());
        let none_broken = Bits::empty(problem.shifts().len());
        Explainer::new(problem, plan.clone(), &none_broken, &is_served.collect::<Vec<_>>())
            .explain(customer)
    }
}

pub(super) struct Explainer<'a> {
    problem: &'a Problem,
    is_served: Vec<bool>,
    places: Places,
    obstacles: Obstacles<'a>,
}

impl<'a> Explainer<'a> {
    /// `plan` has the routes that keep every rule, and `broken` names the others. `is_served` says, by
    /// customer, who is on either kind of route or is completed.
    pub(super) fn new(problem: &'a Problem, plan: Plan, broken: &Bits, is_served: &[bool]) -> Self {
        let count = is_served.iter().filter(|&&is_served| !is_served).count();
        let places = Places::new(plan, broken, is_served, count);
        Self {
            problem,
            is_served: is_served.to_vec(),
            places,
            obstacles: Obstacles::new(problem, count),
        }
    }

    pub(super) fn explain(&mut self, customer: &Customer) -> Unserved {
        if !customer.is_located {
            let (reason, name) = (Reason::NoLocation, customer.name().clone());
            let message = format!("it has no location{}", advice(reason, customer));
            return Unserved { customer: name, reason, message };
        }
        if let Some(partner) =
            self.problem.partner(customer.id()).filter(|own| self.is_served[own.index()])
        {
            let message = format!(
                "the plan has only the other end of its shipment, {}",
                self.problem.customer(partner).name()
            );
            return Unserved {
                customer: customer.name().clone(),
                reason: Reason::NotPlanned,
                message,
            };
        }
        if let Some((reason, message)) = ties::why_barred(self.problem, customer) {
            let (customer, message) = (customer.name().clone(), message + advice(reason, customer));
            return Unserved { customer, reason, message };
        }
        let search = self.places.find(customer.id());
        let found = search.place.map(|place| self.of_place(customer, &place, search.is_complete));
        if search.needs_a_route && found.is_none() {
            let message = "it is optional, and would need a further route, which `fewest_vehicles` puts first".to_owned();
            return Unserved {
                customer: customer.name().clone(),
                reason: Reason::NotWorthIt,
                message,
            };
        }
        let mut obstacle = if found.is_none() { self.obstacles.of(customer) } else { None };
        // A rule may forbid a route with only this stop, and allow longer ones.
        if let Some((Reason::Rule, message)) =
            obstacle.as_mut().filter(|_| search.against.is_empty())
        {
            *message += match search.is_complete {
                true => ", and no route with other stops has the room and the time",
                false => ", and no room was found on the other routes tried",
            };
        }
        // The message of an obstacle with the reason `NoRoom` gets no general advice, since most bring their
        // own.
        let is_advised = obstacle.as_ref().is_some_and(|obstacle| obstacle.0 == Reason::NoRoom);
        let (reason, message) = found
            .or(obstacle)
            .or_else(|| forbidden(&search.against, search.is_complete))
            .unwrap_or_else(|| self.no_room(search.is_complete));
        let advice = if is_advised { "" } else { advice(reason, customer) };
        let night = (reason == Reason::Window).then(|| self.night_advice(customer)).flatten();
        let context = ties::context(self.problem, customer).unwrap_or_default();
        let message = context + &message + night.as_deref().unwrap_or(advice);
        Unserved { customer: customer.name().clone(), reason, message }
    }

    /// Advice for an early-morning window that was probably meant for the next day, at the end of a night
    /// shift.
    fn night_advice(&self, customer: &Customer) -> Option<String> {
        let shifts = self.problem.vehicles().iter().take(NIGHT_VEHICLES);
        let later = customer.window().next_night(shifts.flat_map(Vehicle::all_hours))?;
        Some(format!(
            "; for the night after, write its window as {} to {}",
            later.from.clock(),
            later.to.clock()
        ))
    }

    fn no_room(&self, is_complete: bool) -> (Reason, String) {
        let routes = match is_complete {
            true => "no route that it may go on has the room and the time",
            false => {
                "found no room on the routes with most time to spare, the only ones tried with so many left out"
            }
        };
        let limit = match self.places.is_near_cost_limit() {
            true => " within the 35000000000 that a route may cost",
            false => "",
        };
        (Reason::NoRoom, format!("it would fit an empty vehicle, but {routes}{limit}"))
    }

    fn of_place(&self, customer: &Customer, place: &Place, is_cheapest: bool) -> (Reason, String) {
        let (problem, Place { route, cost, others, price }) = (self.problem, place);
        let names = others.iter().take(3).map(|&other| problem.customer(other).name().as_str());
        let names = names.collect::<Vec<_>>().join(", ");
        let together = match others.len() {
            0 => String::new(),
            1..=3 => format!(" together with {names}"),
            count => format!(" together with {names} and {} more", count - 3),
        };
        let is_optional =
            problem.with_partner(customer.id()).all(|own| problem.customer(own).is_optional());
        if is_optional && price <= cost {
            let is_moved = problem.stability_cost(*route, customer.id()) > Cost::ZERO;
            let stability = if is_moved { " with the price on stability" } else { "" };
            let tried = if is_cheapest { "" } else { " on the best of the routes tried" };
            let them = if others.is_empty() { "it" } else { "them" };
            let message = format!(
                "serving it{together} would add {cost}{stability}{tried}, and leaving {them} out costs {price}"
            );
            return (Reason::NotWorthIt, message);
        }
        // If the chain includes required customers, a search may serve those more cheaply without this
        // optional one, so do not promise that it would use the place.
        let is_sure = !is_optional || others.iter().all(|&one| problem.customer(one).is_optional());
        let hope = if is_sure { "; a longer search would use it" } else { "" };
        let shift = problem.shift(*route);
        let day = shift.date().map(|day| format!(" on {day}")).unwrap_or_default();
        let vehicle = &problem.vehicles()[shift.vehicle()].id;
        let message = format!("vehicle {vehicle}{day} has a place for it{together}{hope}");
        (Reason::NotPlanned, message)
    }
}

/// `against` has the rules that forbid the places which have the room and the time.
fn forbidden(against: &[BrokenRule], is_complete: bool) -> Option<(Reason, String)> {
    let rules: Vec<_> = against.iter().take(MAX_NAMED_RULES).map(BrokenRule::to_string).collect();
    let more = if against.len() > rules.len() { " or another" } else { "" };
    let places = if is_complete { "every place" } else { "of the places tried, every one" };
    let message = format!(
        "{places} that has the room and the time for it would break {}{more}",
        rules.join(" or ")
    );
    (!rules.is_empty()).then_some((Reason::Rule, message))
}

/// What a dispatcher can do about it.
fn advice(reason: Reason, customer: &Customer) -> &'static str {
    match reason {
        Reason::Skills => "; add a vehicle that may serve it, or change what it asks for",
        Reason::Days => "; agree on another day, or add a shift",
        Reason::Capacity => "; split the order, or add a larger vehicle",
        Reason::Unreachable => "; check its location and the travel times",
        Reason::Window => "; agree on a later time, or start a shift earlier",
        Reason::Duration => "; lengthen a shift, or agree on an earlier time or a shorter visit",
        Reason::NoRoom if customer.is_booked() => "; agree on another appointment, or add a shift",
        Reason::NoRoom => "; widen its days or its window, or add a shift",
        Reason::NotWorthIt => "; a higher `unserved_cost` would have it served",
        Reason::NoLocation => "; look up its coordinates",
        Reason::Rule => "; add a vehicle or a shift that suits the rule, or ease the rule",
        Reason::Breaks => "; agree on another time or a shorter visit, or ease the break",
        Reason::Lock => "; add it to a lock, or open a route",
        Reason::UnderWay => "; book another time or day",
        Reason::NotPlanned => "",
    }
}

//! Why a customer is unserved.

use serde::Serialize;

use super::Unserved;
use crate::evaluation::Timetable;
use crate::problem::Bits;
use crate::spec::{Name, Rule};
use crate::{Cost, Customer, CustomerId, Plan, Problem, Rewrite, RouteId, Shift, Time};

/// Why a customer is unserved. The first six hold for the customer alone, on an empty plan.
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
    /// It would fit an empty vehicle, but fits nowhere in this plan.
    NoRoom,
    /// It is optional, and its cheapest place costs at least its price.
    NotWorthIt,
    /// There is a place for it, but the plan does not use it.
    NotPlanned,
}

pub(super) struct Explainer<'a> {
    problem: &'a Problem,
    /// The routes that keep every rule.
    plan: Plan,
    /// The routes that do not, and so have no room.
    broken: Bits,
}

impl<'a> Explainer<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        Self { problem, plan: Plan::new(problem), broken: Bits::empty(problem.shifts().len()) }
    }

    pub(super) fn add(&mut self, route: RouteId, stops: &[CustomerId], keeps_rules: bool) {
        if !(keeps_rules && self.plan.fill(route, stops)) {
            self.broken.set(route.index(), true);
        }
    }

    pub(super) fn explain(&self, customer: &Customer) -> Unserved {
        let (reason, message) = self.place(customer).or_else(|| self.alone(customer)).unwrap_or_else(|| {
            (Reason::NoRoom, "it would fit an empty vehicle, but no route that it may go on has the room and the time".into())
        });
        Unserved {
            customer: customer.name().clone(),
            reason,
            message: message + advice(reason, customer),
        }
    }

    /// The reason, if the plan has a place for the customer.
    fn place(&self, customer: &Customer) -> Option<(Reason, String)> {
        let (id, plan) = (customer.id(), &self.plan);
        let routes: Vec<_> = match self.broken.iter().next() {
            None => plan.routes_for(id).collect(),
            // A broken route is empty here, and must not stand for others like it.
            Some(_) => self
                .problem
                .routes_allowed(id)
                .iter()
                .filter(|&r| !self.broken.contains(r))
                .map(RouteId::new)
                .collect(),
        };
        // When time ran out, most fit at the end of a route, which takes no scan to see.
        let last_on = |&route: &RouteId| {
            let change = plan.price_below(
                &[Rewrite::new(route, &[plan.tail(route, 0), plan.stop(id)])],
                Cost::ZERO,
            )?;
            Some((route, change + plan.unserved_price(id)))
        };
        let (route, cost) = routes.iter().find_map(last_on).or_else(|| {
            let found =
                plan.cheapest_insertion_among(id, routes.iter().copied(), Cost::UNLIMITED, || {
                    false
                })?;
            Some((found.route, found.cost))
        })?;
        if let Some(price) =
            customer.unserved_cost().filter(|&p| customer.is_optional() && p <= cost)
        {
            let message = format!(
                "serving it would add {cost}{}, and leaving it out costs {price}",
                if self.problem.moving_cost(route, [id]) > Cost::ZERO {
                    " with the price on stability"
                } else {
                    ""
                }
            );
            return Some((Reason::NotWorthIt, message));
        }
        let shift = self.problem.shift(route);
        let day = shift.date().map(|day| format!(" on {day}")).unwrap_or_default();
        let vehicle = &self.problem.vehicles()[shift.vehicle()].id;
        Some((
            Reason::NotPlanned,
            format!("vehicle {vehicle}{day} has a place for it; a longer search would use it"),
        ))
    }

    /// The reason, if no empty vehicle could serve the customer: what stops the one that gets
    /// farthest.
    fn alone(&self, customer: &Customer) -> Option<(Reason, String)> {
        let problem = self.problem;
        let mut farthest = None;
        let mut seen = Bits::empty(problem.shifts().len());
        for shift in
            problem.routes_allowed(customer.id()).iter().map(|route| &problem.shifts()[route])
        {
            if !seen.contains(shift.class) {
                seen.set(shift.class, true);
                let (reason, excess, message) = self.obstacle(customer, shift)?;
                if farthest.as_ref().is_none_or(|&(r, e, _)| (reason, e) > (r, excess)) {
                    farthest = Some((reason, excess, message));
                }
            }
        }
        Some(
            farthest
                .map_or_else(|| self.no_shift(customer), |(reason, _, message)| (reason, message)),
        )
    }

    /// What keeps an empty shift from serving the customer, and by how many thousandths.
    fn obstacle(&self, customer: &Customer, shift: &Shift) -> Option<(Reason, i64, String)> {
        let (problem, objective) = (self.problem, self.problem.objective());
        let mut loads =
            problem.demand(customer.id()).iter().zip(shift.capacity()).zip(problem.dimensions());
        if let Some(((&demand, &limit), name)) = loads.find(|((demand, limit), _)| demand > limit) {
            let message = format!(
                "it fits no vehicle that may serve it: its {name} is {demand}, and the nearest fit takes {limit}"
            );
            return Some((Reason::Capacity, (demand - limit).0, message));
        }
        let table = Timetable::new(problem, &shift.terms, &[customer.id()]);
        let if_hard = |rule, amount| if rule == Rule::Hard { amount } else { Time::ZERO };
        let late = if customer.is_booked() {
            table.lateness()
        } else {
            if_hard(objective.lateness, table.lateness())
        };
        let over = if_hard(objective.shift_overtime, table.shift_overtime)
            .max(if_hard(objective.duration_overtime, table.duration_overtime));
        if !table.gaps.is_empty() {
            Some((
                Reason::Unreachable,
                0,
                "there is no road there and back from the depot of any vehicle that could take it"
                    .into(),
            ))
        } else if late > Time::ZERO {
            Some((
                Reason::Window,
                late.0,
                format!(
                    "a vehicle that drives straight there arrives {late} minutes after its window closes"
                ),
            ))
        } else if over > Time::ZERO {
            Some((
                Reason::Duration,
                over.0,
                format!(
                    "serving it alone takes {over} minutes more than the shift or the maximum duration allows"
                ),
            ))
        } else {
            None
        }
    }

    fn no_shift(&self, customer: &Customer) -> (Reason, String) {
        let (vehicles, requires) = (self.problem.vehicles(), customer.requires());
        let skilled = |&v: &usize| requires.iter().all(|skill| vehicles[v].skills.contains(skill));
        let named = |v: &usize| customer.vehicles.as_ref().is_none_or(|named| named.contains(v));
        let skills = match requires {
            [one] => format!("the skill {one}"),
            [one, two] => format!("both {one} and {two}"),
            all => {
                format!("all of {}", all.iter().map(Name::to_string).collect::<Vec<_>>().join(", "))
            }
        };
        let all = || 0..vehicles.len();
        let promised =
            customer.appointment.as_ref().and_then(|one| Some((one.vehicle.as_ref()?, one.day)));
        let message = if let Some((id, _)) =
            promised.filter(|(id, _)| self.problem.find_vehicle(id).is_none())
        {
            format!("it was promised vehicle {id}, which is not in the fleet")
        } else if vehicles.is_empty() {
            "there are no vehicles".to_owned()
        } else if !all().any(|v| skilled(&v)) {
            format!("no vehicle has {skills}")
        } else if !all().any(|v| named(&v)) {
            "it allows no vehicle".to_owned()
        } else if !all().any(|v| named(&v) && skilled(&v)) {
            format!("none of the vehicles that it allows has {skills}")
        } else {
            let day = customer.appointment.as_ref().and_then(|one| one.day);
            return (
                Reason::Days,
                match (promised, day) {
                    (Some((id, _)), Some(day)) => {
                        format!("it was promised vehicle {id}, which does not work on {day}")
                    }
                    (_, Some(day)) => format!("no vehicle that may serve it works on {day}"),
                    _ => "no vehicle that may serve it works on any of its days".into(),
                },
            );
        };
        (Reason::Skills, message)
    }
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
        Reason::NotPlanned => "",
    }
}

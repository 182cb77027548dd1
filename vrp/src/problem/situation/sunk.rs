//! What the routes that have begun cost in any case.
//!
//! To the search an empty route is free, but a vehicle that is out has to get home even with nothing more to do. So what that
//! costs is taken off the route once it has stops, as a negative fixed cost.

use std::sync::Arc;

use crate::evaluation::{Rate, Stops, Timetable};
use crate::route_rule::RuleCharges;
use crate::{Cost, Problem, RouteId, RouteView, Time};

/// Fills in the fixed costs of the vehicles that are out, and the sunk cost.
pub(super) fn settle(mut problem: Problem) -> Problem {
    let all: Vec<_> =
        problem.begun_routes().map(|route| (route, going_home(&problem, route))).collect();
    let inner = Arc::get_mut(&mut problem.0).expect("rules see only the whole problem");
    let situation = inner.situation.as_mut().expect("it was made with one");
    for (route, GoingHome { rest, whole, rules }) in all {
        inner.shifts[route.index()].vehicle_type.fixed_cost =
            -rest.min(Cost(Cost::FORBIDDEN.0 / 4));
        situation.sunk_cost += whole.min(Cost::FORBIDDEN);
        situation.pasts[route.index()].iter_mut().for_each(|past| past.rules = rules);
    }
    problem
}

/// A route to which nothing is added.
struct GoingHome {
    /// What the way home costs.
    rest: Cost,
    /// What the whole route costs, with its past.
    whole: Cost,
    rules: RuleCharges,
}

fn going_home(problem: &Problem, route: RouteId) -> GoingHome {
    let (shift, past) = (problem.shift(route), problem.past(route).expect("it has begun"));
    let (vehicle, none) = (&shift.vehicle_type, Stops::new(problem, &[]));
    let rates = &problem.strict_penalties().time;
    // Hard limits have no price, and the time may be negative.
    let price = |rate: Rate, time: Time| {
        Cost(rate.uncapped(time.0.abs()).min(Cost::FORBIDDEN.0 as u128) as i64 * time.0.signum())
    };
    let (travel, end, waiting) = match past.parked {
        Some(end) => {
            let breaks = past.breaks.iter().filter(|taken| taken.start >= end);
            (Cost::ZERO, end, end + breaks.map(|taken| taken.end - taken.start).sum() - past.free)
        }
        None => {
            let table = Timetable::new(vehicle, none);
            (none.travel(vehicle), table.end, table.amounts.waiting)
        }
    };
    RouteView::new(shift, none).with_past(|view| {
        let (rules, terms) = (problem.rules().charges(view), &view.shift().vehicle_type);
        let overtime = |end: Time| (end - past.start).above(terms.max_duration);
        let rest = travel
            + price(vehicle.wage, end - past.free)
            + price(rates.waiting, waiting)
            + price(
                rates.shift_overtime,
                end.above(terms.hours.to) - past.free.above(terms.hours.to),
            )
            + price(rates.duration_overtime, overtime(end) - overtime(past.free))
            + rules.cost;
        let amounts = view.timetable().amounts.zip(*rates).map(|(time, rate)| price(rate, time));
        let whole = view.as_stops().travel(terms) + terms.fixed_cost - problem.route_premium()
            + price(terms.wage, view.duration())
            + amounts.array().into_iter().sum()
            + rules.cost;
        GoingHome { rest, whole: if view.stops().is_empty() { Cost::ZERO } else { whole }, rules }
    })
}

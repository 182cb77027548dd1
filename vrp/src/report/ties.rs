//! Says how locks and a day that is under way keep a customer off a route.

use super::Reason;
use crate::problem::{Ties, Whereabouts};
use crate::{Customer, Problem, RouteId};

/// Why a route can take nobody more, if that is so.
pub(super) fn why_over(problem: &Problem, route: RouteId) -> Option<String> {
    let (vehicle, gate) = (problem.vehicle_name(route), problem.shift(route).gate);
    let is_off = gate.is_today && problem.today().is_some_and(|today| today.off.contains(vehicle));
    let state = if is_off { "off for the rest of the day" } else { "done for the day" };
    gate.is_over.then(|| format!("vehicle {vehicle} is {state}"))
}

/// Why a route's vehicle cannot get a customer's goods, if that is so.
pub(super) fn why_no_goods(
    problem: &Problem,
    route: RouteId,
    customer: &Customer,
) -> Option<String> {
    let goods = Some(customer.ties.goods).filter(|&own| !problem.shift(route).gate.can_get(own))?;
    Some(match goods.route() {
        Some(other) => format!("its goods are on board {}", problem.vehicle_name(other)),
        None => {
            format!("{} has left without its goods, and cannot reload", problem.vehicle_name(route))
        }
    })
}

/// Why no route allows a customer, if that is due to locks or the day under way and not to the problem as it was written.
pub(super) fn why_barred(problem: &Problem, customer: &Customer) -> Option<(Reason, String)> {
    let whole = problem.whole();
    let routes = whole.routes_allowed(problem.situation()?.whole_id(customer.id())).iter();
    let routes = routes.map(RouteId::new);
    routes.clone().next().filter(|_| problem.allowed_route_count(customer.id()) == 0)?;
    let on_its_days = routes.filter(|&route| customer.days.contains(problem.shift(route).day()));
    let is_only_closed = |&route: &RouteId| {
        problem.shift(route).gate.admits(Ties { route: Some(route), ..customer.ties })
            && problem.shift(route).gate.is_closed
    };
    let message = match (on_its_days.clone().next(), customer.ties.goods.route()) {
        _ if customer.absent_partner.is_some() => return None,
        _ if let Some(route) = on_its_days.clone().find(is_only_closed) => {
            let vehicle = problem.vehicle_name(route);
            let message = format!("the only routes that could take it are closed by locks, such as that of {vehicle}");
            return Some((Reason::Lock, message));
        }
        (None, _) => "its visit has failed, and it has no window for another an hour or more later".to_owned(),
        (_, Some(route)) => {
            let why = why_over(problem, route).unwrap_or("that vehicle may not take it".to_owned());
            format!("its goods are on board {}, {why}, and it allows no later day", problem.vehicle_name(route))
        }
        (_, None) if customer.ties.goods == Whereabouts::Depot => {
            "every vehicle that may serve it is off, is done for the day, or has left without its goods and cannot reload".to_owned()
        }
        (_, None) => "every vehicle that may serve it is off, or done for the day".to_owned(),
    };
    Some((Reason::UnderWay, message))
}

/// The words that open a reason for a customer who is tied to a route, such as "it is locked to red, and ".
pub(super) fn context(problem: &Problem, customer: &Customer) -> Option<String> {
    let goods = customer.ties.goods;
    match (customer.ties.route, goods.route()) {
        (Some(route), _) if goods != Whereabouts::Collected(route) => {
            let day =
                problem.shift(route).date().map(|day| format!(" on {day}")).unwrap_or_default();
            Some(format!("it is locked to {}{day}, and ", problem.vehicle_name(route)))
        }
        (_, route) => {
            Some(format!("its goods are on board {}, and ", problem.vehicle_name(route?)))
        }
    }
}

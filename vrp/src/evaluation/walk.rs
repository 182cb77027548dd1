//! Follows a route stop by stop, for real lateness, which duration segments cannot price.

use super::{Amounts, Penalties};
use crate::problem::{Priority, Site, VehicleType};
use crate::{Cost, CustomerId, Problem, RouteId, Time};

/// A route's travel cost and the minutes to be charged, at its best start time.
///
/// One pass from the start of the shift is enough: leaving later takes away waiting, and changes
/// neither anyone's lateness nor the time of return. It gives up, with `None`, once the lateness
/// alone costs `limit`.
pub(crate) fn walk(
    problem: &Problem,
    vehicle: &VehicleType,
    stops: impl Iterator<Item = CustomerId>,
    penalties: &Penalties,
    limit: Cost,
) -> Option<(Cost, Amounts)> {
    walk_sites(problem, vehicle, stops.map(|stop| problem.site(stop)), penalties, limit)
}

/// Like [`walk`], for stops that need not be the problem's own.
#[inline]
pub(crate) fn walk_sites<'a>(
    problem: &Problem,
    vehicle: &VehicleType,
    mut sites: impl Iterator<Item = &'a Site>,
    penalties: &Penalties,
    limit: Cost,
) -> Option<(Cost, Amounts)> {
    let real_lateness = penalties.real_lateness;
    let (mut place, mut now, mut travel) = (vehicle.start, vehicle.hours.from, Cost::ZERO);
    let (mut amounts, mut slack) = (Amounts::<Time>::default(), Time::UNLIMITED);
    // `try_for_each` runs several times faster than `for` over stops that are chained from pieces.
    sites.try_for_each(|site| {
        let leg = problem.leg(place, site.place);
        (place, now, travel) = (site.place, now + leg.time(), travel + leg.cost());
        amounts.waiting += site.window.from.above(now);
        now = now.max(site.window.from);
        slack = slack.min(amounts.waiting + site.window.to.above(now));
        let late = now.above(site.window.to);
        amounts.lateness = (amounts.lateness + late).min(Time::UNLIMITED);
        if !real_lateness {
            now -= late;
        } else if site.priority == Priority::Booked {
            amounts.missed_appointments = (amounts.missed_appointments + late).min(Time::UNLIMITED);
        }
        now += site.service;
        (late == Time::ZERO || penalties.time.lateness.times(amounts.lateness.0) < limit)
            .then_some(())
    })?;
    let (leg, delay) = (problem.leg(place, vehicle.end), slack.min(amounts.waiting));
    let end = now + leg.time();
    let warp = if real_lateness { Time::ZERO } else { amounts.lateness };
    amounts.waiting -= delay;
    amounts.shift_overtime = end.above(vehicle.hours.to);
    amounts.duration_overtime =
        (end + warp - vehicle.hours.from - delay).above(vehicle.max_duration);
    Some((travel + leg.cost(), amounts))
}

/// What `stops` cost as `route` at `prices`, using no cache, or `None` if that is forbidden.
/// Debug builds hold every price against it.
pub(crate) fn cost_from_scratch(
    problem: &Problem,
    penalties: &Penalties,
    route: RouteId,
    stops: impl Iterator<Item = CustomerId> + Clone,
) -> Option<Cost> {
    if stops.clone().next().is_none() {
        return Some(Cost::ZERO);
    }
    let vehicle = &problem.shift(route).vehicle_type;
    let (travel, amounts) = walk(problem, vehicle, stops.clone(), penalties, Cost::FORBIDDEN)?;
    let load = |dimension: usize| stops.clone().map(|stop| problem.demand(stop)[dimension]).sum();
    let cost = vehicle.fixed_cost
        + travel
        + problem.stability_cost(route, stops.clone())
        + penalties.time_cost(amounts)
        + penalties.load_cost(&vehicle.capacity, load);
    (cost < Cost::FORBIDDEN && stops.clone().all(|stop| problem.allows(route, stop)))
        .then_some(cost)
}

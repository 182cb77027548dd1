//! Follows a route stop by stop, for real lateness, which summaries cannot price.

use super::{Amounts, Prices};
use crate::problem::{Priority, Site, Terms};
use crate::{Cost, CustomerId, Problem, RouteId, Time};

/// A route's travel cost and the minutes to be charged, at its best start time.
///
/// One pass from the start of the shift is enough: leaving later takes away waiting, and changes
/// neither anyone's lateness nor the time of return. It gives up, with `None`, once the lateness
/// alone costs `limit`.
pub(crate) fn walk(
    problem: &Problem,
    terms: &Terms,
    stops: impl Iterator<Item = CustomerId>,
    prices: &Prices,
    limit: Cost,
) -> Option<(Cost, Amounts)> {
    walk_sites(problem, terms, stops.map(|stop| problem.site(stop)), prices, limit)
}

/// Like [`walk`], for stops that need not be the problem's own.
#[inline]
pub(crate) fn walk_sites<'a>(
    problem: &Problem,
    terms: &Terms,
    mut sites: impl Iterator<Item = &'a Site>,
    prices: &Prices,
    limit: Cost,
) -> Option<(Cost, Amounts)> {
    let real_lateness = prices.real_lateness;
    let (mut place, mut now, mut travel) = (terms.start, terms.hours.from, Cost::ZERO);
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
        (late == Time::ZERO || prices.time.lateness.times(amounts.lateness.0) < limit).then_some(())
    })?;
    let (leg, delay) = (problem.leg(place, terms.end), slack.min(amounts.waiting));
    let end = now + leg.time();
    let warp = if real_lateness { Time::ZERO } else { amounts.lateness };
    amounts.waiting -= delay;
    amounts.shift_overtime = end.above(terms.hours.to);
    amounts.duration_overtime = (end + warp - terms.hours.from - delay).above(terms.max_duration);
    Some((travel + leg.cost(), amounts))
}

/// What `stops` cost as `route` at `prices`, using no cache, or `None` if that is forbidden.
/// Debug builds hold every price against it.
pub(crate) fn cost_from_scratch(
    problem: &Problem,
    prices: &Prices,
    route: RouteId,
    stops: impl Iterator<Item = CustomerId> + Clone,
) -> Option<Cost> {
    if stops.clone().next().is_none() {
        return Some(Cost::ZERO);
    }
    let terms = &problem.shift(route).terms;
    let (travel, amounts) = walk(problem, terms, stops.clone(), prices, Cost::FORBIDDEN)?;
    let load = |dimension: usize| stops.clone().map(|stop| problem.demand(stop)[dimension]).sum();
    let cost = terms.fixed_cost
        + travel
        + problem.moving_cost(route, stops.clone())
        + prices.time_cost(amounts)
        + prices.load_cost(&terms.capacity, load);
    (cost < Cost::FORBIDDEN && stops.clone().all(|stop| problem.allows(route, stop)))
        .then_some(cost)
}

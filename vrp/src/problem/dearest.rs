//! A bound on what serving one more customer can cost. The search values a required customer above it.

use super::{Roads, Site, Terms};
use crate::spec::{Objective, Rule};
use crate::{Cost, Time};

/// The most that two routes can cost, with the prices of all the optional customers who might have to
/// make way. Only its order of magnitude matters.
pub(super) fn dearest_change(
    objective: &Objective,
    roads: &Roads,
    terms: &[Terms],
    sites: &[Site],
) -> Cost {
    let (stops, leg) = (sites.len() as f64 + 1.0, roads.longest_leg());
    let openings =
        sites.iter().map(|site| site.window).chain(terms.iter().map(|terms| terms.hours));
    let last_opening = openings.map(|window| window.from).max().unwrap_or_default();
    let service: Time = sites.iter().map(|site| site.service).sum();
    let minutes = (last_opening + service).get() + stops * leg;

    let price = |rule: Rule| rule.price().unwrap_or_default();
    let minute = objective.waiting
        + stops * price(objective.lateness)
        + price(objective.shift_overtime)
        + price(objective.duration_overtime);
    let fixed_cost = terms.iter().map(|terms| terms.fixed_cost).max().unwrap_or_default();
    let route = fixed_cost.get() + stops * (leg + objective.stability.get()) + minutes * minute;
    let optional: Cost = sites.iter().map(|site| site.unserved_cost).sum();
    Cost::new(2.0 * route.min(Cost::FORBIDDEN.get())) + optional
}

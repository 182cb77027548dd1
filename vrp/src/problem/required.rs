//! The penalty for leaving out a required customer, unless the schedule's `relax` lowers it.

use super::{Priority, Roads, Site, VehicleType};
use crate::spec::{ProblemSpec, Rule};
use crate::{Cost, Time};

/// How many required customers a booked one is worth to the search.
pub(crate) const BOOKED_WEIGHT: i64 = 8;
/// The smallest penalty. It is above any optional customer's prize.
const LEAST: Cost = Cost(1 << 41);
/// The most that the penalties of all unserved customers may add up to. Operators convert the driver's
/// ceiling into a [`Cost`], which cannot exceed [`Cost::UNLIMITED`].
const MAX_TOTAL: i64 = Cost::UNLIMITED.0 / 10 * 9;

/// A penalty that outweighs whatever serving one more customer can cost, as far as [`MAX_TOTAL`] allows. It
/// is no higher than that, because drivers compare costs as `f64` and would lose precision.
pub(super) fn unserved_penalty(
    spec: &ProblemSpec,
    roads: &Roads,
    vehicles: &[VehicleType],
    sites: &[Site],
) -> Cost {
    let weight = |site: &Site| match site.priority {
        Priority::Booked => BOOKED_WEIGHT,
        Priority::Required | Priority::Optional => 1,
    };
    let most = Cost(MAX_TOTAL / sites.iter().map(weight).sum::<i64>().max(BOOKED_WEIGHT));
    dearest_change(spec, roads, vehicles, sites).min(most).max(LEAST)
}

/// An upper bound on the cost of serving one more customer: the most that two routes can cost, plus the
/// prizes of all the optional customers, who might have to make way.
fn dearest_change(
    spec: &ProblemSpec,
    roads: &Roads,
    vehicles: &[VehicleType],
    sites: &[Site],
) -> Cost {
    let (objective, stops, leg) = (&spec.objective, sites.len() as f64 + 1.0, roads.longest_leg());
    let openings =
        sites.iter().map(|site| site.window).chain(vehicles.iter().map(|vehicle| vehicle.hours));
    let last_opening = openings.map(|window| window.from).max().unwrap_or_default();
    let service: Time = sites.iter().map(|site| site.service).sum();
    let minutes = (last_opening + service).get() + stops * leg;

    let price = |rule: Rule| rule.price().unwrap_or_default();
    let minute = objective.waiting
        + stops * price(objective.lateness)
        + price(objective.shift_overtime)
        + price(objective.duration_overtime);
    let fixed_cost = vehicles.iter().map(|vehicle| vehicle.fixed_cost).max().unwrap_or_default();
    let route = fixed_cost.get() + stops * (leg + objective.stability.get()) + minutes * minute;
    // What a rule may charge has no known bound.
    let route = if spec.rules.is_empty() { route } else { f64::INFINITY };
    let optional: Cost = sites.iter().map(|site| site.unserved_cost).sum();
    Cost::new(2.0 * route.min(Cost::FORBIDDEN.get())) + optional
}

//! The penalty for leaving out a required customer, unless the schedule's `relax` lowers it.

use super::{Customer, Shift, Site, Tier, VehicleType};
use crate::spec::{ProblemSpec, Rule};
use crate::{Cost, Time, limits};

/// To the search, a booked customer is worth this many of the most urgent required ones, and a step of priority
/// is worth at least this many customers without one. Finished plans are ranked strictly.
const WEIGHT: u32 = 8;
/// The most that a step of priority is worth, which keeps every urgency within 16 bits.
const MAX_STEP_WEIGHT: u32 = 640;
/// The smallest penalty, where there are no priorities. It is above any optional customer's prize.
const LEAST: Cost = Cost(1 << 41);
/// The most that the penalties of all unserved customers may add up to. Operators convert the driver's
/// ceiling into a [`Cost`], which cannot exceed [`Cost::UNLIMITED`].
const MAX_TOTAL: i64 = Cost::UNLIMITED.0 / 10 * 9;

/// What priorities and appointments are worth to the search, in required customers.
pub(super) struct Urgencies {
    /// The greatest common divisor of all priorities, so that 50 and 100 are searched like 1 and 2.
    step: u32,
    /// What a step is worth: more than all customers together, as far as [`MAX_TOTAL`] has room at [`LEAST`].
    step_weight: u32,
    pub(super) booked_weight: i64,
}

impl Urgencies {
    pub(super) fn of(customers: &[Customer]) -> Self {
        let priorities = customers.iter().map(Customer::priority);
        let step = priorities.clone().fold(0, greatest_common_divisor).max(1);
        let top = priorities.max().unwrap_or_default() / step;
        let steps =
            |one: &Customer| one.priority() / step + if one.is_booked() { WEIGHT * top } else { 0 };
        let steps: i64 = customers.iter().map(|one| i64::from(steps(one))).sum();
        let room = (MAX_TOTAL / LEAST.0 / steps.max(1)).min(customers.len() as i64);
        let step_weight = (room as u32).clamp(WEIGHT, MAX_STEP_WEIGHT);
        let most = step_weight * top;
        Self { step, step_weight, booked_weight: i64::from(WEIGHT * (1 + most)) }
    }

    /// See [`Site::urgency`].
    pub(super) fn of_customer(&self, customer: &Customer) -> u16 {
        (self.step_weight * customer.priority() / self.step) as u16
    }
}

/// What a route has to cost, beside its fixed cost, for fewer routes to be better in practice: twice as much as
/// serving every customer on a route of its own would.
pub(super) fn route_premium(spec: &ProblemSpec, vehicles: &[VehicleType], sites: &[Site]) -> Cost {
    if !spec.objective.fewest_vehicles || vehicles.is_empty() {
        return Cost::ZERO;
    }
    let alone = sites.iter().zip(vehicles.iter().cycle()).map(|(site, vehicle)| {
        let legs = [(vehicle.start, site.place), (site.place, vehicle.start)];
        let legs = legs.map(|(from, to)| vehicle.roads.leg(from, to).road().unwrap_or_default());
        let hours = vehicle.wages(legs[0].time() + site.service + legs[1].time());
        (legs[0].cost() + legs[1].cost() + hours + site.unserved_cost).get()
    });
    let dearest = vehicles.iter().map(|vehicle| vehicle.fixed_cost).max().unwrap_or_default();
    Cost::new((2.0 * (alone.sum::<f64>() + dearest.get()) + 1.0).min(limits::PRICE))
}

pub(crate) fn greatest_common_divisor(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

/// A penalty that outweighs whatever serving one more customer can cost, as far as [`MAX_TOTAL`] allows. It
/// is no higher than that, because drivers compare costs as `f64` and would lose precision.
pub(super) fn unserved_penalty(
    spec: &ProblemSpec,
    shifts: &[Shift],
    customers: &[Customer],
    sites: &[Site],
    booked_weight: i64,
) -> Cost {
    let most = highest_penalty(sites, booked_weight);
    let least = if sites.iter().any(|site| site.urgency > 0) { LEAST.min(most) } else { LEAST };
    dearest_change(spec, shifts, customers).min(most).max(least)
}

/// The highest penalty that [`MAX_TOTAL`] has room for.
pub(super) fn highest_penalty(sites: &[Site], booked_weight: i64) -> Cost {
    let weight = |site: &Site| {
        i64::from(site.urgency) + if site.tier <= Tier::Locked { booked_weight } else { 1 }
    };
    Cost(MAX_TOTAL / sites.iter().map(weight).sum::<i64>().max(booked_weight))
}

/// An upper bound on the cost of serving one more customer: the most that two routes can cost, plus the
/// prizes of all the optional customers, who might have to make way.
fn dearest_change(spec: &ProblemSpec, shifts: &[Shift], customers: &[Customer]) -> Cost {
    let (objective, stops) = (&spec.objective, customers.len() as f64 + 1.0);
    let leg = shifts.iter().map(|shift| shift.vehicle_type.roads.longest_leg()).fold(0.0, f64::max);
    let openings = customers.iter().map(Customer::window).chain(shifts.iter().map(Shift::hours));
    let last_opening = openings.map(|window| window.from).max().unwrap_or_default();
    let service: Time = customers.iter().map(|one| one.service() + one.setup()).sum();
    let minutes = (last_opening + service).get() + stops * leg;

    let price = |rule: Rule| rule.price().unwrap_or_default();
    let minute = objective.waiting
        + spec.vehicles.iter().filter_map(|vehicle| vehicle.duration_cost).fold(0.0, f64::max)
        + stops * price(objective.lateness)
        + price(objective.shift_overtime)
        + price(objective.duration_overtime);
    let fixed_cost = shifts.iter().map(Shift::fixed_cost).max().unwrap_or_default();
    let legs = if spec.vehicles.iter().any(|vehicle| vehicle.reload.is_some()) { 2.0 } else { 1.0 };
    let route =
        fixed_cost.get() + stops * (legs * leg + objective.stability.get()) + minutes * minute;
    // What a rule may charge has no known bound, and breaks and further windows can add to the minutes.
    let is_scheduled = shifts.iter().any(|shift| shift.vehicle_type.may_need_scheduler);
    let route =
        if spec.rules.is_empty() && spec.extension.is_none() && !(is_scheduled && minute > 0.0) {
            route
        } else {
            f64::INFINITY
        };
    let optional: Cost = customers.iter().filter_map(Customer::unserved_cost).sum();
    Cost::new(2.0 * route.min(Cost::FORBIDDEN.get())) + optional
}

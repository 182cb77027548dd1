//! A checked problem, laid out for the search.

mod assignment;
mod bits;
mod breaks;
mod build;
mod calendar;
mod cargo;
mod customer;
mod due;
mod eligibility;
mod features;
mod fleet;
mod gate;
mod legs;
mod locator;
mod locks;
mod neighbors;
mod opening_hours;
mod proximity;
mod quickest;
mod required;
mod roads;
mod shift;
mod situation;
mod validate;

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

pub(crate) use bits::Bits;
pub(crate) use breaks::{Breaks, RestRule, WindowBreak};
use cargo::Cargo;
pub(crate) use cargo::{DepotId, Reloading, Role};
pub use customer::{Customer, CustomerId};
pub(crate) use customer::{Site, Tier};
pub(crate) use eligibility::Numbering;
pub(crate) use gate::{Gate, Ties, Whereabouts};
pub use locator::Locator;
pub(crate) use locks::LiveLock;
pub(crate) use required::greatest_common_divisor;
pub(crate) use roads::{
    Chords, Geometry, Leg, Legs, MAX_PRICED_LEGS, MAX_TABULATED, Place, Roads, Rounded, Rows,
    SharedRoads, Source, Tariff, with_legs,
};
pub(crate) use shift::VehicleType;
pub use shift::{RouteId, Shift};
pub(crate) use situation::{Errand, Passage, Past, Resumption, Situation, Waivers};
pub use validate::InvalidProblem;
pub(crate) use validate::validate;

use crate::evaluation::Penalties;
use crate::route_rule::RuleSet;
use crate::spec::{self, Date, Delivery, Failure, Lock, Name, Objective, ProblemSpec};
use crate::{Cost, Load, Time};
use eligibility::Eligibility;
use neighbors::Neighbors;
use proximity::Proximity;

/// A routing problem that has been checked and cannot change. Clones share one copy.
///
/// It holds the customers that are due within the horizon, and one [`Shift`] for each vehicle on
/// each day that it works. During a day it holds only what is left to plan: a visit that has begun is no
/// customer, and the shift of a vehicle that is out starts where that is.
#[derive(Clone)]
pub struct Problem(Arc<Inner>);

struct Inner {
    name: Option<Name>,
    days: Option<Vec<Date>>,
    dimensions: Vec<Name>,
    objective: Objective,
    /// The problem's `travel` at the objective's prices, and whether some vehicle has other roads.
    roads: SharedRoads,
    has_own_roads: bool,
    has_matrix: bool,
    has_slow_routes: bool,
    depots: Vec<spec::Depot>,
    vehicles: Vec<spec::Vehicle>,
    /// By vehicle, its usual type: the one for days that no entry of its `shifts` names. A vehicle has one even if it
    /// works on no day.
    vehicle_types: Vec<VehicleType>,
    shifts: Vec<Shift>,
    customers: Vec<Customer>,
    /// By customer, the data that the search reads, packed for the cache.
    sites: Vec<Site>,
    /// By customer, then by dimension.
    demands: Vec<Load>,
    cargo: Cargo,
    /// `None` for a customer that is completed, or whose days all lie outside the horizon.
    customer_ids: HashMap<Name, Option<CustomerId>>,
    not_due: usize,
    completed: Vec<Delivery>,
    failed: Vec<Failure>,
    locks: Vec<Lock>,
    /// `None` for the problem as it was written.
    situation: Option<Box<Situation>>,
    /// The cost of serving a customer on another route than in the previous plan, or zero without such a
    /// plan.
    stability: Cost,
    vehicle_ids: HashMap<Name, usize>,
    eligibility: Eligibility,
    neighbors: Neighbors,
    proximity: OnceLock<Proximity>,
    unserved_penalty: Cost,
    /// How many required customers a booked one is worth to the search.
    booked_weight: i64,
    /// What the search adds to each fixed cost for the sake of `fewest_vehicles`.
    route_premium: Cost,
    has_sol_in_thousandths: bool,
    strict_penalties: OnceLock<Penalties>,
    rules: RuleSet,
    /// The keys of the problem document that this problem uses.
    features: Vec<&'static str>,
}

impl Problem {
    /// Checks `spec` and prepares it for the search.
    pub fn new(spec: &ProblemSpec) -> Result<Self, InvalidProblem> {
        Ok(Self::as_written(spec)?.as_of(None, &Waivers::default()))
    }

    /// The [whole](Self::whole) problem. Its locks and margins are not applied yet; [`as_of`](Self::as_of) does that.
    pub(crate) fn as_written(spec: &ProblemSpec) -> Result<Self, InvalidProblem> {
        validate(spec)?;
        let without_rules = Self(Arc::new(build::build(spec)?));
        if !RuleSet::is_needed(spec) {
            return Ok(without_rules);
        }
        let rules = RuleSet::new(spec, &without_rules)?;
        // A rule may have kept a clone of the problem, in which case it has to be built again.
        let mut inner = Arc::try_unwrap(without_rules.0).or_else(|_| build::build(spec))?;
        inner.eligibility.split_classes(&mut inner.shifts, &rules.shift_kinds);
        Ok(Self(Arc::new(Inner { rules, ..inner })))
    }

    /// Its title, if it has one.
    pub fn name(&self) -> Option<&Name> {
        self.0.name.as_ref()
    }

    /// The horizon, or `None` for a problem of one nameless day.
    pub fn days(&self) -> Option<&[Date]> {
        self.0.days.as_deref()
    }

    /// The dimensions in which some vehicle has a capacity.
    #[inline]
    pub fn dimensions(&self) -> &[Name] {
        &self.0.dimensions
    }

    /// The objective, which defines what a plan costs.
    pub fn objective(&self) -> &Objective {
        &self.0.objective
    }

    #[inline(always)]
    pub(crate) fn rules(&self) -> &RuleSet {
        &self.0.rules
    }

    /// The keys of the problem document that bear on its plans, such as `customers.window`.
    pub(crate) fn features(&self) -> &[&'static str] {
        &self.0.features
    }

    /// The depots, as they were given.
    pub fn depots(&self) -> &[spec::Depot] {
        &self.0.depots
    }

    /// The fleet, as it was given.
    pub fn vehicles(&self) -> &[spec::Vehicle] {
        &self.0.vehicles
    }

    /// The customers that are due within the horizon.
    #[inline]
    pub fn customers(&self) -> &[Customer] {
        &self.0.customers
    }

    /// How many customers are left aside because their days all lie outside the horizon.
    pub fn not_due_count(&self) -> usize {
        self.0.not_due
    }

    /// The deliveries before the horizon. Their customers are not due.
    pub fn completed(&self) -> &[Delivery] {
        &self.0.completed
    }

    /// The orders that are open again after a failed visit.
    pub(crate) fn failed(&self) -> &[Failure] {
        &self.0.failed
    }

    /// One customer.
    #[inline]
    pub fn customer(&self, customer: CustomerId) -> &Customer {
        &self.0.customers[customer.index()]
    }

    /// The due customer with this name.
    pub fn customer_named(&self, name: &str) -> Option<&Customer> {
        self.find_customer(name).flatten().map(|customer| self.customer(customer))
    }

    /// A customer's demand in each of the [dimensions](Self::dimensions).
    #[inline]
    pub fn demand(&self, customer: CustomerId) -> &[Load] {
        let dimensions = self.0.dimensions.len();
        &self.0.demands[customer.index() * dimensions..][..dimensions]
    }

    /// Each vehicle on each day that it works, by day and then by vehicle.
    #[inline]
    pub fn shifts(&self) -> &[Shift] {
        &self.0.shifts
    }

    /// The vehicle and day of a route.
    #[inline]
    pub fn shift(&self, route: RouteId) -> &Shift {
        &self.0.shifts[route.index()]
    }

    /// Whether skills, allowed vehicles, days, locks and the whereabouts of its goods let `customer` be on `route`.
    #[inline]
    pub fn allows(&self, route: RouteId, customer: CustomerId) -> bool {
        self.routes_allowed(customer).contains(route.index())
    }

    /// How many routes `customer` is allowed on.
    pub fn allowed_route_count(&self, customer: CustomerId) -> usize {
        self.0.eligibility.route_count(self.site(customer).profile)
    }

    /// The customers nearest to this one, nearest first, of those that could share a route with it. Time
    /// windows that fit together badly add to the distance. The list holds at most 128, and not the customer
    /// itself.
    #[inline]
    pub fn neighbors(&self, customer: CustomerId) -> &[CustomerId] {
        self.0.neighbors.of(self, customer)
    }

    /// A sample of the customers around this one that could share a route with it, nearest first: all of
    /// the nearest, and ever fewer of those farther out. Unlike the [neighbors](Self::neighbors), it
    /// reaches beyond a tower block with hundreds of orders. Windows do not count.
    #[inline]
    pub fn surroundings(&self, customer: CustomerId) -> &[CustomerId] {
        self.0.neighbors.around(self, customer)
    }

    /// Whether any vehicle's legs come from a matrix. Only then can the way by another stop be much shorter than the
    /// direct one, or the only one.
    pub fn has_matrix(&self) -> bool {
        self.0.has_matrix
    }

    /// Whether routes may have several windows or breaks to choose among, which can take milliseconds.
    #[inline(always)]
    pub(crate) fn has_slow_routes(&self) -> bool {
        self.0.has_slow_routes
    }

    /// Whether some vehicle has a profile, a speed or prices of its own.
    #[inline(always)]
    pub(crate) fn has_own_roads(&self) -> bool {
        self.0.has_own_roads
    }

    /// A shift of each [vehicle type](Shift::type_index), in their order.
    pub(crate) fn shift_of_each_type(&self) -> impl Iterator<Item = &Shift> {
        let mut seen = 0;
        self.first_shifts().iter().map(|route| &self.shifts()[route]).filter(move |shift| {
            let is_new = shift.type_index == seen;
            seen += u32::from(is_new);
            is_new
        })
    }

    /// The penalty for leaving out a required customer, unless the schedule's `relax` lowers it.
    pub(crate) fn unserved_penalty(&self) -> Cost {
        self.0.unserved_penalty
    }

    #[inline(always)]
    pub(crate) fn route_premium(&self) -> Cost {
        self.0.route_premium
    }

    /// Whether routes have wages or changing loads, or may need the scheduler.
    pub(crate) fn has_working_day(&self) -> bool {
        let mut vehicles = self.shift_of_each_type().map(|shift| &shift.vehicle_type);
        self.has_cargo() || vehicles.any(|one| one.may_need_scheduler || !one.wage.is_free())
    }

    /// Whether it has a [working day](Self::has_working_day), or some window, shift or duration has an end.
    pub(crate) fn is_timed(&self) -> bool {
        let ends =
            self.shift_of_each_type().flat_map(|shift| [shift.hours().to, shift.max_duration()]);
        self.has_working_day()
            || ends
                .chain(self.sites().iter().map(|site| site.window.to))
                .any(|end| end < Time::UNLIMITED)
    }

    /// Whether the published solutions of its benchmark format give costs in thousandths.
    pub(crate) fn has_sol_in_thousandths(&self) -> bool {
        self.0.has_sol_in_thousandths
    }

    /// How many required customers a booked one is worth to the search.
    pub(crate) fn booked_weight(&self) -> i64 {
        self.0.booked_weight
    }

    /// [`Penalties::strict`], worked out once.
    #[inline]
    pub(crate) fn strict_penalties(&self) -> &Penalties {
        self.0.strict_penalties.get_or_init(|| Penalties::strict(self))
    }

    fn proximity(&self) -> &Proximity {
        self.0.proximity.get_or_init(|| Proximity::new(self))
    }

    /// The first shift of each class of interchangeable shifts.
    pub(crate) fn first_shifts(&self) -> &Bits {
        &self.0.eligibility.first_shifts
    }

    /// `Some(None)` for a customer that exists but is not due.
    pub(crate) fn find_customer(&self, name: &str) -> Option<Option<CustomerId>> {
        self.0.customer_ids.get(name).copied()
    }

    pub(crate) fn find_vehicle(&self, name: &str) -> Option<usize> {
        self.0.vehicle_ids.get(name).copied()
    }

    /// The id of a route's vehicle.
    pub(crate) fn vehicle_name(&self, route: RouteId) -> &Name {
        &self.vehicles()[self.shift(route).vehicle()].id
    }

    /// A vehicle's type on a day, or its usual one if it does not work then.
    pub(crate) fn vehicle_type(&self, day: Option<Date>, vehicle: usize) -> &VehicleType {
        let shift = self.find_route(day, vehicle).map(|route| self.shift(route));
        shift.map_or(&self.0.vehicle_types[vehicle], |shift| &shift.vehicle_type)
    }

    /// A day's place in the horizon, or 0 if it has none.
    pub(crate) fn day_index(&self, day: Option<Date>) -> usize {
        self.days()
            .zip(day)
            .and_then(|(days, day)| days.binary_search(&day).ok())
            .unwrap_or_default()
    }

    /// The route of a vehicle on a day, if it works then.
    pub(crate) fn find_route(&self, day: Option<Date>, vehicle: usize) -> Option<RouteId> {
        let key = |shift: &Shift| (shift.date(), shift.vehicle());
        self.shifts().binary_search_by_key(&(day, vehicle), key).ok().map(RouteId::new)
    }

    #[inline]
    pub(crate) fn site(&self, customer: CustomerId) -> &Site {
        &self.0.sites[customer.index()]
    }

    #[inline]
    pub(crate) fn sites(&self) -> &[Site] {
        &self.0.sites
    }

    /// By customer, then by dimension.
    #[inline]
    pub(crate) fn demands(&self) -> &[Load] {
        &self.0.demands
    }

    /// The problem's `travel` at the objective's prices. A route drives the roads of its vehicle type.
    #[inline]
    pub(crate) fn roads(&self) -> &Roads {
        &self.0.roads
    }

    #[inline]
    pub(crate) fn routes_allowed(&self, customer: CustomerId) -> &Bits {
        self.0.eligibility.routes(self.site(customer).profile)
    }

    /// Whether a set bit in [`Site::barred`] proves that a shift may not serve the customer. With more than
    /// 64 groups of shifts, groups share bits, and a set bit has to be confirmed with
    /// [`allows`](Self::allows).
    #[inline]
    pub(crate) fn bars_exactly(&self) -> bool {
        self.0.eligibility.bars_exactly
    }

    #[inline]
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Problem")
            .field("customers", &self.customers().len())
            .field("shifts", &self.shifts().len())
            .finish_non_exhaustive()
    }
}

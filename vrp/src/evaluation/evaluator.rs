//! The cost of one route. Plans, drafts, reasons and proposals all get theirs here.

use super::{Amounts, DurationSegment, Penalties, Stops, Walk};
use crate::problem::Site;
use crate::route_rule::RuleCharges;
use crate::{Cost, CustomerId, Problem, RouteId, RouteView, Shift, Time};

/// The parts of what a route with stops costs the search, penalties included.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RouteCost {
    pub(crate) vehicle: Cost,
    pub(crate) travel: Cost,
    /// The stability cost of the stops that the previous plan had on another route.
    pub(crate) stability: Cost,
    pub(crate) load: Cost,
    pub(crate) time: Cost,
    pub(crate) rules: Cost,
}

impl RouteCost {
    /// A total of [`Cost::FORBIDDEN`] or more means that the route is not allowed.
    #[inline(always)]
    pub(crate) fn total(&self) -> Cost {
        let Self { vehicle, travel, stability, load, time, rules } = *self;
        vehicle + travel + stability + load + time + rules
    }
}

/// Computes the cost of routes for one shift, at given penalties.
#[derive(Clone, Copy)]
pub(crate) struct Evaluator<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) shift: &'a Shift,
    pub(crate) penalties: &'a Penalties,
}

impl<'a> Evaluator<'a> {
    #[inline(always)]
    pub(crate) fn new(problem: &'a Problem, route: RouteId, penalties: &'a Penalties) -> Self {
        Self { problem, shift: problem.shift(route), penalties }
    }

    /// What the route would cost with these stops, or `None` if that is forbidden. It uses no cache, and
    /// debug builds check every faster evaluation against it.
    pub(crate) fn exact(&self, stops: Stops) -> Option<Cost> {
        let mut cost = self.without_rules(stops)?;
        if !self.problem.rules().is_empty() {
            cost.rules =
                self.rule_cost(&self.problem.rules().charges(&RouteView::new(self.shift, stops)));
        }
        Some(cost.total()).filter(|&total| total < Cost::FORBIDDEN)
    }

    /// Like [`exact`](Self::exact), as if the problem had no `rules`.
    pub(crate) fn without_rules(&self, stops: Stops) -> Option<RouteCost> {
        let (problem, route, customers) = (self.problem, self.shift.route(), stops.customers);
        if customers.is_empty() {
            return Some(RouteCost::default());
        } else if !customers.iter().all(|&stop| problem.allows(route, stop)) {
            return None;
        }
        let (travel, amounts) = self.walk(stops.sites(), Cost::FORBIDDEN)?;
        let load =
            |dimension: usize| customers.iter().map(|&stop| problem.demand(stop)[dimension]).sum();
        let cost = RouteCost {
            vehicle: self.shift.fixed_cost(),
            travel,
            stability: problem.stability_cost(route, customers.iter().copied()),
            load: self.penalties.load_cost(self.shift.capacity(), load),
            time: self.penalties.time_cost(amounts),
            rules: Cost::ZERO,
        };
        (cost.total() < Cost::FORBIDDEN).then_some(cost)
    }

    /// Like [`exact`](Self::exact), for stops that come from an iterator.
    pub(crate) fn exact_for(&self, stops: impl Iterator<Item = CustomerId>) -> Option<Cost> {
        with_list(stops, |stops| self.exact(Stops::new(self.problem, stops)))
    }

    /// What a route with stops would cost, if that is allowed and below `limit`. `whole` is the route from
    /// depot to depot, and `known` has its costs for load and stability.
    ///
    /// This takes constant time, unless `whole` gives only a lower bound and that is below the limit. No rule
    /// has a negative cost, so leaving the `rules` out gives such a bound.
    #[inline(always)]
    pub(crate) fn below<I: Iterator<Item = CustomerId>>(
        &self,
        limit: Cost,
        whole: &DurationSegment,
        known: RouteCost,
        stops: impl Fn() -> I,
    ) -> Option<Cost> {
        let (limit, penalties) = (limit.min(Cost::FORBIDDEN), self.penalties);
        let mut cost =
            RouteCost { vehicle: self.shift.fixed_cost(), travel: whole.travel, ..known };
        let mut amounts = whole.amounts(&self.shift.vehicle_type);
        if self.needs_walk(amounts.lateness > Time::ZERO) {
            let least = whole.least_amounts(&self.shift.vehicle_type);
            let left = limit
                - cost.total()
                - penalties.time_cost(Amounts { lateness: Time::ZERO, ..least });
            if penalties.time.lateness.times(least.lateness.0) >= left {
                return None;
            }
            amounts = self.walked_amounts(stops(), left)?;
        }
        cost.time = penalties.time_cost(amounts);
        if !self.problem.rules().is_empty() && cost.total() < limit {
            cost.rules = self.rule_cost(&self.rule_charges(stops(), None));
        }
        Some(cost.total()).filter(|&total| total < limit)
    }

    /// The costs and violations that the problem's `rules` report for a route with these stops. Giving the
    /// route's `duration` saves working it out.
    #[inline(never)]
    pub(crate) fn rule_charges(
        &self,
        stops: impl Iterator<Item = CustomerId>,
        duration: Option<Time>,
    ) -> RuleCharges {
        with_list(stops, |stops| {
            let route = RouteView::new(self.shift, Stops::new(self.problem, stops));
            self.problem.rules().charges(&route.with_duration(duration))
        })
    }

    #[inline]
    fn rule_cost(&self, charges: &RuleCharges) -> Cost {
        charges.cost + self.penalties.rule_penalty(charges)
    }

    /// Whether a route's time amounts have to come from a [`Walk`]. Duration segments and drafts measure
    /// lateness as time warp, which is only a lower bound when lateness delays later stops.
    #[inline(always)]
    pub(crate) fn needs_walk(&self, has_warp: bool) -> bool {
        self.penalties.real_lateness && has_warp
    }

    /// The route's waiting, lateness and overtime, or `None` as soon as the lateness alone costs `limit`.
    #[inline(never)]
    pub(crate) fn walked_amounts(
        &self,
        stops: impl Iterator<Item = CustomerId>,
        limit: Cost,
    ) -> Option<Amounts> {
        self.walk(stops.map(|stop| self.problem.site(stop)), limit).map(|(_, amounts)| amounts)
    }

    /// Like [`walked_amounts`](Self::walked_amounts), but also returns the travel cost.
    #[inline(always)]
    fn walk<'s>(
        &self,
        mut sites: impl Iterator<Item = &'s Site>,
        limit: Cost,
    ) -> Option<(Cost, Amounts)> {
        let (vehicle, rate) = (&self.shift.vehicle_type, self.penalties.time.lateness);
        let mut walk = Walk::new(vehicle, self.penalties.real_lateness);
        let (mut here, mut travel) = (vehicle.start, Cost::ZERO);
        // `try_for_each` runs several times faster than `for` over stops that are chained from pieces.
        sites.try_for_each(|site| {
            let leg = self.problem.leg(here, site.place);
            (here, travel) = (site.place, travel + leg.cost());
            let is_on_time = walk.visit(leg.time(), site) <= site.window.to;
            (is_on_time || rate.times(walk.lateness().0) < limit).then_some(())
        })?;
        let leg = self.problem.leg(here, vehicle.end);
        Some((travel + leg.cost(), walk.finish(leg.time()).amounts))
    }
}

/// Calls `read` with the stops as a slice. The list is reused, so that a search does not allocate.
#[inline]
fn with_list<T>(
    stops: impl Iterator<Item = CustomerId>,
    read: impl FnOnce(&[CustomerId]) -> T,
) -> T {
    thread_local!(static LIST: std::cell::Cell<Vec<CustomerId>> = const { std::cell::Cell::new(Vec::new()) });
    let mut list = LIST.take();
    list.clear();
    stops.for_each(|stop| list.push(stop));
    let result = read(&list);
    LIST.set(list);
    result
}

//! The cost of one route. Plans, drafts, reasons and proposals all get theirs here.

use super::{
    Amounts, DurationSegment, Penalties, Stops, Timing, Walk, loads, lunch, scheduler, trips,
};
use crate::problem::{DepotId, Site};
use crate::route_rule::RuleCharges;
use crate::{Cost, CustomerId, Load, Problem, RouteId, RouteView, Shift, Time, limits};

/// The parts of what a route with stops costs the search, penalties included.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RouteCost {
    pub(crate) vehicle: Cost,
    pub(crate) travel: Cost,
    pub(crate) wages: Cost,
    /// See [`Problem::assignment_cost`].
    pub(crate) assignment: Cost,
    pub(crate) load: Cost,
    pub(crate) time: Cost,
    pub(crate) rules: Cost,
}

impl RouteCost {
    /// A total of [`Cost::FORBIDDEN`] or more means that the route is not allowed.
    #[inline(always)]
    pub(crate) fn total(&self) -> Cost {
        let Self { vehicle, travel, wages, assignment, load, time, rules } = *self;
        let running = travel + wages + assignment + load + time + rules;
        // A vehicle that is already out has a negative fixed cost, which must not bring a forbidden route back
        // below `Cost::FORBIDDEN`.
        if running < Cost::FORBIDDEN { running + vehicle } else { running }
    }
}

pub(crate) struct Measures {
    pub(crate) travel: Cost,
    pub(crate) timing: Timing,
    /// The load over the capacity, by dimension.
    pub(crate) excess: [Load; limits::DIMENSIONS],
}

/// Computes the cost of routes for one shift, at given penalties.
#[derive(Clone, Copy)]
pub(crate) struct Evaluator<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) shift: &'a Shift,
    pub(crate) penalties: &'a Penalties,
    /// The table of [reloads](Stops::reloads) to use when stops are given as bare customer ids.
    pub(crate) reloads: &'a [Option<DepotId>],
}

impl<'a> Evaluator<'a> {
    #[inline(always)]
    pub(crate) fn new(problem: &'a Problem, route: RouteId, penalties: &'a Penalties) -> Self {
        Self { problem, shift: problem.shift(route), penalties, reloads: &[] }
    }

    #[inline(always)]
    pub(crate) fn with_reloads(self, reloads: &'a [Option<DepotId>]) -> Self {
        Self { reloads, ..self }
    }

    /// These customers, with their reloads.
    #[inline(always)]
    pub(crate) fn stops<'s>(&self, customers: &'s [CustomerId]) -> Stops<'s>
    where
        'a: 's,
    {
        Stops { reloads: self.reloads, ..Stops::new(self.problem, customers) }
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
        let Measures { travel, timing, excess } = self.measures(stops)?;
        let cost = RouteCost {
            vehicle: self.shift.fixed_cost(),
            travel,
            wages: self.shift.vehicle_type.wages(timing.duration),
            assignment: problem.assignment_cost(route, customers.iter().copied()),
            load: self.penalties.excess_cost(&excess[..problem.dimensions().len()]),
            time: self.penalties.time_cost(timing.amounts),
            rules: Cost::ZERO,
        };
        (cost.total() < Cost::FORBIDDEN).then_some(cost)
    }

    /// The travel cost, the times and the overload of a route with stops. `None` if it splits a shipment,
    /// reloads too often, or is so late that this alone forbids it.
    pub(crate) fn measures(&self, stops: Stops) -> Option<Measures> {
        let vehicle = &self.shift.vehicle_type;
        loads::are_trips_allowed(vehicle, stops).then_some(())?;
        let has_no_choice = || {
            vehicle.breaks.is_empty()
                && vehicle.resumption.is_none()
                && !stops.sites().any(Site::needs_scheduler)
        };
        let (travel, timing) = match scheduler::is_needed(vehicle, stops.sites()) {
            true if !(self.penalties.real_lateness
                || self.problem.strict_penalties().real_lateness)
                && has_no_choice() =>
            {
                trips::timing(vehicle, stops)
            }
            true => {
                let travel =
                    stops.legs(vehicle).map(|(from, to)| vehicle.roads.leg(from, to).cost());
                (
                    travel.fold(Cost::ZERO, |sum, leg| (sum + leg).min(Cost::FORBIDDEN)),
                    self.with_choices(stops),
                )
            }
            false => self.walk(stops.sites(), Cost::FORBIDDEN)?,
        };
        Some(Measures { travel, timing, excess: loads::excess(vehicle, stops) })
    }

    /// Like [`exact`](Self::exact), for stops that come from an iterator.
    #[inline(never)]
    pub(crate) fn exact_for(&self, stops: impl Iterator<Item = CustomerId>) -> Option<Cost> {
        with_list(stops, |stops| self.exact(self.stops(stops)))
    }

    /// What a route with stops would cost, if that is allowed and below `limit`. `whole` is the route from
    /// depot to depot, and `known` has its costs for load and assignment.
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
        let vehicle = &self.shift.vehicle_type;
        let (mut amounts, mut duration) = (whole.amounts(vehicle), whole.duration);
        if self.needs_walk(amounts.lateness > Time::ZERO) | self.problem.has_cargo() {
            let least = whole.least_amounts(vehicle);
            let left = limit
                - cost.total()
                - vehicle.wages(whole.busy)
                - penalties.time_cost(Amounts { lateness: Time::ZERO, ..least });
            if penalties.time.lateness.times(least.lateness.0) >= left {
                return None;
            } else if self.problem.has_cargo() {
                return self.exact_for(stops()).filter(|&total| total < limit);
            }
            Timing { amounts, duration, .. } = self.walked(stops(), left)?;
        }
        (cost.time, cost.wages) = (penalties.time_cost(amounts), vehicle.wages(duration));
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
            let route = RouteView::new(self.shift, self.stops(stops));
            self.problem.rules().charges(&route.with_duration(duration))
        })
    }

    #[inline]
    fn rule_cost(&self, charges: &RuleCharges) -> Cost {
        charges.cost + self.penalties.rule_penalty(charges)
    }

    /// Whether a route's times have to be [`walked`](Self::walked). Duration segments and drafts know nothing of
    /// breaks and further windows. They measure lateness as time warp, which is only a lower bound when
    /// lateness delays later stops.
    #[inline(always)]
    pub(crate) fn needs_walk(&self, has_warp: bool) -> bool {
        self.penalties.real_lateness & has_warp | self.shift.vehicle_type.may_need_scheduler
    }

    /// The times of a route with stops. It may give `None` once the lateness alone costs `limit`.
    #[inline(never)]
    pub(crate) fn walked(
        &self,
        stops: impl Iterator<Item = CustomerId>,
        limit: Cost,
    ) -> Option<Timing> {
        let vehicle = &self.shift.vehicle_type;
        if !vehicle.may_need_scheduler {
            return Some(self.walk(stops.map(|stop| self.problem.site(stop)), limit)?.1);
        }
        with_list(stops, |stops| {
            let stops = self.stops(stops);
            match scheduler::is_needed(vehicle, stops.sites()) {
                true => Some(self.with_choices(stops)),
                false => Some(self.walk(stops.sites(), limit)?.1),
            }
        })
    }

    /// The amounts and the duration of a route that has breaks or windows to choose.
    fn with_choices(&self, stops: Stops) -> Timing {
        let vehicle = &self.shift.vehicle_type;
        match vehicle.lunch.filter(|_| !stops.sites().any(Site::needs_scheduler)) {
            Some(own) => lunch::timing(vehicle, own, stops, self.penalties),
            None => scheduler::timing(vehicle, stops).0,
        }
    }

    /// The [scheduler's times](scheduler::timing) for a route, or `None` if it is empty or does not need the
    /// scheduler.
    #[inline]
    pub(crate) fn scheduled(
        &self,
        stops: impl Iterator<Item = CustomerId>,
    ) -> Option<(Timing, Time)> {
        let vehicle =
            Some(&self.shift.vehicle_type).filter(|vehicle| vehicle.may_need_scheduler)?;
        with_list(stops, |customers| {
            let stops = self.stops(customers);
            let is_needed = !customers.is_empty() && scheduler::is_needed(vehicle, stops.sites());
            is_needed.then(|| scheduler::timing(vehicle, stops))
        })
    }

    /// The travel cost and the times of a route that does not need the scheduler.
    #[inline(always)]
    fn walk<'s>(
        &self,
        mut sites: impl Iterator<Item = &'s Site>,
        limit: Cost,
    ) -> Option<(Cost, Timing)> {
        let (vehicle, rate) = (&self.shift.vehicle_type, self.penalties.time.lateness);
        let mut walk = Walk::new(vehicle, self.penalties.real_lateness);
        let (mut here, mut travel) = (vehicle.start, Cost::ZERO);
        // `try_for_each` runs several times faster than `for` over stops that are chained from pieces.
        sites.try_for_each(|site| {
            let leg = vehicle.roads.leg(here, site.place);
            (here, travel) = (site.place, travel + leg.cost());
            let is_on_time = walk.visit(leg.time(), site) <= site.window.to;
            (is_on_time || rate.times(walk.lateness().0) < limit).then_some(())
        })?;
        let leg = vehicle.roads.leg(here, vehicle.end);
        Some((travel + leg.cost(), walk.finish(leg.time())))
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

//! Finds the cheapest place for one customer, on the plan itself.

use super::Plan;
use super::route::{Link, Route};
use crate::evaluation::{Amounts, DurationSegment, Rate, RouteCost};
use crate::problem::{Legs, VehicleType, with_legs};
use crate::{Cost, CustomerId, RouteId, Time};

/// A place for a customer, for [`Plan::insert`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Insertion {
    /// The route.
    pub route: RouteId,
    /// The position that the customer would have there.
    pub position: usize,
    /// How much more the route would cost.
    pub cost: Cost,
}

impl Plan {
    /// The cheapest allowed place for an unserved customer, on any route.
    pub fn cheapest_insertion(&self, customer: CustomerId) -> Option<Insertion> {
        self.cheapest_insertion_among(customer, self.routes_for(customer), Cost::UNLIMITED, || {
            false
        })
    }

    /// Fills `places` with an unserved customer's cheapest place on each of the `count` routes where it costs least,
    /// the cheapest first. Places that cost `limit` or more are left out, and of interchangeable empty routes only
    /// the first is tried. Regret heuristics go by the differences between these.
    pub fn cheapest_insertions(
        &self,
        customer: CustomerId,
        count: usize,
        mut limit: Cost,
        places: &mut Vec<Insertion>,
    ) {
        places.clear();
        for route in self.routes_for(customer) {
            if let Some(place) = self.cheapest_insertion_among(customer, [route], limit, || false) {
                places.insert(places.partition_point(|other| other.cost <= place.cost), place);
                places.truncate(count);
                limit =
                    places.last().filter(|_| places.len() == count).map_or(limit, |last| last.cost);
            }
        }
    }

    /// The cheapest allowed place for a customer on one of `routes`, none of which has it now, that costs
    /// less than `limit`. `skip` is called for each place that is the cheapest so far, and returns `true` to
    /// ignore it.
    ///
    /// Its bounds assume that an insertion never reduces a route's violation of a hard rule, and that a short
    /// cut never makes up for the penalty on the added load or saves wages. It may miss places where that happens.
    #[inline]
    pub fn cheapest_insertion_among(
        &self,
        customer: CustomerId,
        routes: impl IntoIterator<Item = RouteId>,
        limit: Cost,
        skip: impl FnMut() -> bool,
    ) -> Option<Insertion> {
        let place = self.may_serve(customer).then(|| self.problem.site(customer).place)?;
        let routes = routes.into_iter();
        let found = match self.problem.has_own_roads() {
            true => self.scan_on_own_roads(customer, routes, limit, skip),
            false => with_legs!(self.problem.roads(), place, |legs| self
                .scan(customer, &legs, routes, limit, skip)),
        };
        audit!(found.is_none_or(|Insertion { route, position, cost }| {
            let stops = self.stops_with(route, position, customer);
            let whole = self.evaluator(route).exact_for(stops);
            whole == Some(self.route_search_cost(route) + cost)
        }));
        found
    }

    /// Like [`scan`](Self::scan), with the legs of each route's own vehicle.
    #[inline(never)]
    fn scan_on_own_roads(
        &self,
        customer: CustomerId,
        routes: impl Iterator<Item = RouteId>,
        limit: Cost,
        mut skip: impl FnMut() -> bool,
    ) -> Option<Insertion> {
        let (place, skip) =
            (self.problem.site(customer).place, &mut skip as &mut dyn FnMut() -> bool);
        routes.fold(None, |best: Option<Insertion>, route| {
            let legs = (&*self.problem.shift(route).vehicle_type.roads, place);
            self.scan(
                customer,
                &legs,
                [route].into_iter(),
                best.map_or(limit, |at| at.cost),
                &mut *skip,
            )
            .or(best)
        })
    }

    #[inline(never)]
    fn scan(
        &self,
        customer: CustomerId,
        legs: &impl Legs,
        routes: impl Iterator<Item = RouteId>,
        mut limit: Cost,
        mut skip: impl FnMut() -> bool,
    ) -> Option<Insertion> {
        let (problem, mut found) = (&self.problem, None);
        let (stop, demand) =
            (DurationSegment::of(problem.site(customer)), problem.demand(customer));
        let allowed = problem.routes_allowed(customer);

        for id in routes.filter(|&id| allowed.contains(id.index()) && self.may_change(id)) {
            let (route, evaluator) = (&self.routes[id], self.evaluator(id));
            let (vehicle, penalties) = (&evaluator.shift.vehicle_type, evaluator.penalties);
            let filter = LowerBoundFilter { legs, stop: &stop, rates: &penalties.time };
            let load_cost = match *demand {
                [only] => penalties.capacity[0].times((route.surplus + only).0.max(0)),
                _ => {
                    let load = route.load(demand.len());
                    penalties.load_cost(&vehicle.demand_limit, |d| load[d] + demand[d])
                }
            };
            let assignment_cost = problem.assignment_cost(id, [customer]);
            // A lower bound on what the customer adds to this route, before its detour and its time costs.
            let floor = load_cost + assignment_cost - route.load_cost - route.credit;
            if floor >= limit.max(Cost(1)) || load_cost >= Cost::FORBIDDEN {
                continue;
            }
            let assignment = route.assignment_cost + assignment_cost;
            let known = RouteCost { load: load_cost, assignment, ..RouteCost::default() };
            let mut next = 0;
            while let Some(position) = filter.next(route, vehicle, next, limit - floor) {
                next = position + 1;
                let link = &route.links[position];
                let (there, on) = (legs.back_from(link.from), legs.to(link.to));
                let whole =
                    route.heads[position].join(there, &stop).join(on, route.tail_from(position));
                let stops = || self.stops_with(id, position, customer);
                let total = evaluator.below(route.search_cost + limit, &whole, known, stops);
                if let Some(cost) = total.map(|total| total - route.search_cost).filter(|_| !skip())
                {
                    (limit, found) = (cost, Some(Insertion { route: id, position, cost }));
                }
            }
        }
        found
    }

    /// An upper bound on the service time that can be inserted into a route without breaking a hard limit.
    pub(crate) fn longest_visit(&self, id: RouteId) -> Time {
        let (route, vehicle) = (&self.routes[id], &self.problem.shift(id).vehicle_type);
        let is_hard = self.penalties.common.is_hard;
        let if_hard = |is_hard, time| if is_hard { time } else { Time::UNLIMITED };
        let gaps = route.links.iter().enumerate().map(|(position, link)| {
            let (head, tail) = (&route.heads[position], route.tail_from(position));
            // With coordinates, a detour is no quicker than the direct leg, apart from rounding.
            let is_bounded = !vehicle.roads.is_matrix() && vehicle.roads.tariff.is_none();
            let way = if is_bounded { link.leg.time().above(Time::new(2.0)) } else { Time::ZERO };
            let arrival = head.departure(vehicle) + way;
            if_hard(is_hard.lateness, tail.latest - arrival)
                .min(if_hard(is_hard.shift_overtime, vehicle.hours.to - arrival - tail.busy))
                .min(if_hard(
                    is_hard.duration_overtime,
                    vehicle.max_duration - head.busy - way - tail.busy,
                ))
        });
        gaps.max().unwrap_or_default()
    }

    fn stops_with(
        &self,
        route: RouteId,
        position: usize,
        customer: CustomerId,
    ) -> impl Iterator<Item = CustomerId> + Clone {
        let (head, tail) = self.stops(route).split_at(position);
        head.iter().copied().chain([customer]).chain(tail.iter().copied())
    }
}

/// Rules out most places by a lower bound on their cost, without joining duration segments.
struct LowerBoundFilter<'a, L> {
    legs: &'a L,
    stop: &'a DurationSegment,
    rates: &'a Amounts<Rate>,
}

impl<L: Legs> LowerBoundFilter<'_, L> {
    /// The first position from `start` on that might add less than `limit`.
    #[inline(always)]
    fn next(
        &self,
        route: &Route,
        vehicle: &VehicleType,
        mut start: usize,
        limit: Cost,
    ) -> Option<usize> {
        let detour =
            |link: &Link| self.legs.least_cost_between(link.from, link.to) - link.leg.least_cost();
        loop {
            // The detour alone rules out three places in four, so that test has a tight loop of its own.
            let position =
                start + route.links[start..].iter().position(|link| detour(link) < limit)?;
            if detour(&route.links[position]) + self.least_time_cost(route, vehicle, position)
                < limit
            {
                return Some(position);
            }
            start = position + 1;
        }
    }

    #[inline(always)]
    fn least_time_cost(&self, route: &Route, vehicle: &VehicleType, position: usize) -> Cost {
        let (link, stop) = (&route.links[position], self.stop);
        let (head, tail) = (&route.heads[position], route.tail_from(position));
        let (there, on) = (self.legs.back_from(link.from).time(), self.legs.to(link.to).time());
        let arrival = head.departure(vehicle) + there;
        let onward = arrival.max(stop.earliest) + stop.duration + on;
        let late = arrival.above(stop.latest).max(onward.above(tail.latest));
        let busy = head.busy + there + stop.duration + on + tail.busy;
        let long = busy.above(vehicle.max_duration.max(route.whole.duration));
        self.rates.lateness.times(late.0)
            + self.rates.duration_overtime.times(long.0)
            + vehicle.wages(busy.above(route.whole.busy + Time(1)))
    }
}

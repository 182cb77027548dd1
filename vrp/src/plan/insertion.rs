//! Finds the cheapest place for one customer. The default search spends most of its time here.

use super::Plan;
use crate::evaluation::{Summary, cost_from_scratch};
use crate::problem::{Legs, with_legs};
use crate::{Cost, CustomerId, RouteId};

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

    /// The cheapest allowed place for an unserved customer on one of `routes` that costs less than
    /// `limit`. `skip` is asked about each place that is the cheapest so far, and may pass it over.
    ///
    /// A route is not looked into if its load alone costs more than the best place so far.
    #[inline]
    pub fn cheapest_insertion_among(
        &self,
        customer: CustomerId,
        routes: impl IntoIterator<Item = RouteId>,
        limit: Cost,
        skip: impl FnMut() -> bool,
    ) -> Option<Insertion> {
        let place = self.problem.site(customer).place;
        let found = with_legs!(self.problem.roads(), place, |legs| {
            self.scan(customer, &legs, routes.into_iter(), limit, skip)
        });
        debug_assert!(found.is_none_or(|Insertion { route, position, cost }| {
            let stops = self.stops_with(route, position, customer);
            let whole = cost_from_scratch(&self.problem, &self.prices, route, stops);
            whole == Some(self.route_cost(route) + cost)
        }));
        found
    }

    #[inline]
    fn scan(
        &self,
        customer: CustomerId,
        legs: &impl Legs,
        routes: impl Iterator<Item = RouteId>,
        mut limit: Cost,
        mut skip: impl FnMut() -> bool,
    ) -> Option<Insertion> {
        let (problem, mut found) = (&self.problem, None);
        let (stop, demand) = (Summary::of(problem.site(customer)), problem.demand(customer));
        let allowed = problem.routes_allowed(customer);
        for id in routes.filter(|route| allowed.contains(route.index())) {
            let (route, terms) = (&self.routes[id.index()], &problem.shift(id).terms);
            let load = route.load(demand.len());
            let load_cost = self.prices.load_cost(&terms.capacity, |d| load[d] + demand[d]);
            // The change in cost, but for the travel and time of the new route.
            let base = terms.fixed_cost + load_cost - route.search_cost;
            let floor = base + route.whole.travel;
            if floor >= limit.max(Cost(1)) || load_cost >= Cost::FORBIDDEN {
                continue;
            }
            for (position, link) in route.links.iter().enumerate() {
                let (there, on) = (legs.back_from(link.from), legs.to(link.to));
                if floor + there.least_cost() + on.least_cost() - link.leg.least_cost() >= limit {
                    continue;
                }
                let whole =
                    route.heads[position].join(there, &stop).join(on, route.tail_from(position));
                let stops = || self.stops_with(id, position, customer);
                let Some(time_cost) =
                    self.time_cost(id, &whole, limit - base - whole.travel, stops)
                else {
                    continue;
                };
                let cost = base + whole.travel + time_cost;
                if cost < limit && route.search_cost + cost < Cost::FORBIDDEN && !skip() {
                    (limit, found) = (cost, Some(Insertion { route: id, position, cost }));
                }
            }
        }
        found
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

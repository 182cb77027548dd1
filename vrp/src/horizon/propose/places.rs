//! The places in a plan that a customer could be given.

use std::collections::{BTreeMap, HashSet};

use crate::plan::{Call, Reach, TripDrafts};
use crate::{Cost, CustomerId, Plan, Rewrite, RouteId};

/// A way to insert the customer into one route.
pub(super) struct Place {
    pub(super) route: RouteId,
    /// How much more the routes would cost.
    pub(super) cost: Cost,
    /// The part of that which is only for the sake of `fewest_vehicles`.
    pub(super) premium: Cost,
    change: Change,
}

enum Change {
    /// The customer goes to this position. If a stop is `evicted`, that first has to leave.
    Position { position: usize, evicted: Option<usize> },
    /// The whole new route, with its reloads.
    Calls(Vec<Call>),
}

impl Place {
    /// The place that a customer has now, if it is served.
    pub(super) fn present(plan: &Plan, customer: CustomerId) -> Option<Self> {
        let (route, _) = plan.position(customer)?;
        Some(Self {
            route,
            cost: Cost::ZERO,
            premium: Cost::ZERO,
            change: Change::Calls(plan.calls(route).collect()),
        })
    }

    /// The route with the customer at this place.
    pub(super) fn calls(&self, plan: &Plan, customer: CustomerId) -> Vec<Call> {
        match &self.change {
            Change::Calls(calls) => calls.clone(),
            Change::Position { position, evicted } => {
                let mut calls: Vec<_> = plan.calls(self.route).collect();
                evicted.inspect(|&at| _ = calls.remove(at));
                calls.insert(*position, Call::Stop(customer));
                calls
            }
        }
    }
}

/// The routes that the customer is allowed on. Of empty routes, only one for each class and day is given.
fn routes(plan: &Plan, customer: CustomerId) -> impl Iterator<Item = RouteId> {
    let (allowed, mut seen) =
        (plan.problem().routes_allowed(customer).iter().map(RouteId::new), HashSet::new());
    allowed.filter(move |&route| {
        let shift = plan.problem().shift(route);
        !plan.stops(route).is_empty() || seen.insert((shift.class, shift.day()))
    })
}

/// The places that change nothing else.
pub(super) fn direct(plan: &Plan, customer: CustomerId) -> Vec<Place> {
    if plan.problem().has_cargo() {
        return direct_in_trips(plan, customer);
    }
    let all = routes(plan, customer)
        .flat_map(|route| (0..=plan.stops(route).len()).map(move |at| (route, at)));
    let place = |(route, position)| {
        let pieces = [plan.head(route, position), plan.stop(customer), plan.tail(route, position)];
        let cost = plan.price(&[Rewrite::new(route, &pieces)])? + plan.unserved_price(customer);
        Some(Place {
            route,
            cost,
            premium: plan.premium_to_open(route),
            change: Change::Position { position, evicted: None },
        })
    };
    all.filter_map(place).collect()
}

/// For each position of the customer, the cheapest way to add the other end of its shipment or a reload.
fn direct_in_trips(plan: &Plan, customer: CustomerId) -> Vec<Place> {
    let (mut drafts, mut cheapest) = (TripDrafts::default(), BTreeMap::<_, Place>::new());
    for route in routes(plan, customer) {
        drafts.open(plan).for_each_place(customer, route, |calls, evaluator| {
            let Some(cost) = evaluator.exact_for(Call::stops(calls).map(|(stop, _)| stop)) else {
                return;
            };
            let (cost, key) = (
                cost - plan.route_search_cost(route),
                (route, calls.iter().position(|&call| call == Call::Stop(customer))),
            );
            if cheapest.get(&key).is_none_or(|known| cost < known.cost) {
                cheapest.insert(
                    key,
                    Place {
                        route,
                        cost,
                        premium: plan.premium_to_open(route),
                        change: Change::Calls(calls.to_vec()),
                    },
                );
            }
        });
    }
    cheapest.into_values().collect()
}

/// The places that open if one customer who has no appointment and no lock goes to another route, or is left out if it is optional.
pub(super) fn with_a_move(plan: &Plan, customer: CustomerId) -> Vec<Place> {
    let (problem, mut drafts) = (plan.problem(), TripDrafts::default());
    let all = routes(plan, customer)
        .flat_map(|route| (0..plan.stops(route).len()).map(move |at| (route, at)));
    let place = |(route, at): (RouteId, usize)| {
        let other = plan.stops(route)[at];
        let leaving = problem.with_partner(other).map(|own| problem.customer(own));
        leaving.clone().all(|own| !own.is_firm()).then_some(())?;
        let left_out: Option<Cost> = leaving.map(|own| own.unserved_cost()).sum();
        if problem.has_cargo() {
            let mut draft = drafts.open(plan);
            draft.remove(route, [other].into_iter(), |_| {});
            draft
                .has_changed(route)
                .then(|| draft.serve(customer, Reach::One(route), Cost::UNLIMITED, || false))??;
            let limit = left_out.unwrap_or(Cost::UNLIMITED);
            let moved = draft.find(other, Reach::All, limit, || false).map(|at| at.0);
            let cost = moved
                .and_then(|to| draft.serve(other, Reach::One(to), limit, || false))
                .map(|_| Cost::ZERO)
                .or(left_out)?;
            let (cost, premium) =
                (cost + draft.change(), moved.map_or(Cost::ZERO, |to| plan.premium_to_open(to)));
            return Some(Place {
                route,
                cost,
                premium,
                change: Change::Calls(draft.calls(route).to_vec()),
            });
        }
        let here =
            plan.cheapest_place(route, at..at + 1, &[plan.stop(customer)], Cost::UNLIMITED)?;
        let elsewhere = plan.routes_for(other).filter(|&to| to != route);
        let moved = plan.cheapest_insertion_among(other, elsewhere, Cost::UNLIMITED, || false);
        let moved = moved.map(|to| (to.cost, plan.premium_to_open(to.route)));
        let (cost, premium) =
            moved.into_iter().chain(left_out.map(|price| (price, Cost::ZERO))).min()?;
        Some(Place {
            route,
            cost: here.cost + cost,
            premium,
            change: Change::Position { position: here.position, evicted: Some(at) },
        })
    };
    all.filter_map(place).collect()
}

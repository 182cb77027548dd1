//! `savings`: starts with a route for each customer, and joins two routes at a time, those first that save most.
//!
//! ```text
//! 1 | 2 | 3 | 4    =>    1 | 2 3 | 4    =>    1 | 4 3 2
//! ```
//!
//! After Clarke and Wright (1964). Only neighbors are joined, as by Arnold, Gendreau and Sörensen (2019).

use std::cmp::Reverse;
use std::iter;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::{Configured, Context, LocalSearch, Step, register};

use crate::plan::Call;
use crate::{Cost, CustomerId, Load, LocalSearchSettings, Plan, Problem, RouteId};

/// Builds a first plan by joining routes, those first that save most. It knows only of capacity. So it does nothing unless
/// the plan is empty, all vehicles are alike, all customers are required, the way home from each costs as much as the way
/// there, and the problem has no limit on time, no `rules` and no `fewest_vehicles`. Let `insert` place those for whom no
/// vehicle is left.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct Savings {
    /// It also does nothing with fewer customers than this.
    min_customers: usize,
    /// The search that goes on from its plan, if that serves everyone and has at least ten routes. It does not run
    /// where `savings` does nothing, so put a search for that case after this step.
    #[serde(skip_serializing_if = "Option::is_none")]
    then: Option<Configured<dyn LocalSearchSettings>>,
}

register!(default "savings", Savings as LocalSearchSettings, try |settings, start| Saver {
    min_customers: settings.min_customers,
    then: settings.then.as_ref().map(|search| search.step(start)).transpose()?,
});

/// The neighbors that a customer may be joined to.
const NEIGHBORS: usize = 100;
/// The most pairs in all. Larger problems get fewer neighbors.
const MAX_PAIRS: usize = 2_000_000;

const MIN_ROUTES: usize = 10;

struct Saver {
    min_customers: usize,
    then: Option<Step<dyn LocalSearch<Plan>>>,
}

impl LocalSearch<Plan> for Saver {
    fn improve(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        if plan.problem().customers().len() < self.min_customers || !suits(plan) {
            return false;
        }
        let before = plan.search_cost();
        build(plan, cx);
        let is_sound = plan.unserved().is_empty() && plan.used_route_count() >= MIN_ROUTES;
        // All threads must enter the same drivers, or they would wait for each other for ever. So one that was
        // interrupted before its plan was complete enters `then` too, as the others most likely have.
        if let Some(search) = self.then.as_mut().filter(|_| is_sound || cx.is_interrupted()) {
            search.improve(plan, cx);
        }
        plan.search_cost() < before
    }
}

fn build(plan: &mut Plan, cx: &Context<Plan>) {
    let problem = plan.problem().clone();
    let Some(shift) = problem.shifts().first() else { return };
    let Some(pairs) = pairs(&problem, shift.route(), cx) else { return };
    let mut chains = PartialRoutes::new(&problem);
    pairs.into_iter().for_each(|(_, a, b)| chains.join(a, b, shift.capacity()));

    let mut routes: Vec<_> =
        problem.customers().iter().filter_map(|first| chains.starting_at(first.id())).collect();
    routes.sort_by_key(|calls| Reverse(calls.len()));
    for (calls, shift) in routes.iter().zip(problem.shifts()) {
        // A route with a missing road is refused, and its customers stay unserved.
        let _ = plan.set_calls(iter::once((shift.route(), &calls[..])));
    }
}

fn suits(plan: &Plan) -> bool {
    let (problem, route) = (plan.problem(), RouteId::new(0));
    let is_round_trip =
        |one| problem.cost_from_depot(route, one) == problem.cost_to_depot(route, one);
    plan.own_customers().len() == problem.customers().len()
        && plan.used_route_count() == 0
        && problem.first_shifts().iter().count() == 1
        && !problem.is_timed()
        && !problem.objective().fewest_vehicles
        && problem.rules().is_empty()
        && problem.customers().iter().all(|one| {
            !one.is_optional()
                && problem.allowed_route_count(one.id()) > 0
                && is_round_trip(one.id())
        })
}

/// The pairs of neighbors that save something on one route, those that save most first. `None` if time has run out.
fn pairs(
    problem: &Problem,
    route: RouteId,
    cx: &Context<Plan>,
) -> Option<Vec<(Reverse<Cost>, CustomerId, CustomerId)>> {
    let ids = || problem.customers().iter().map(|customer| customer.id());
    let trips: Vec<_> = ids()
        .map(|one| Some(problem.cost_from_depot(route, one)? + problem.cost_to_depot(route, one)?))
        .collect();
    let (count, mut pairs) = (NEIGHBORS.min(MAX_PAIRS / trips.len().max(1)), Vec::new());
    for a in ids() {
        if cx.is_interrupted() {
            return None;
        }
        // Either may come first in the end, so the saving counts both directions.
        let saving = |b: CustomerId| {
            let there = problem.leg_on(route, a, b)?.cost();
            let back =
                if problem.has_matrix() { problem.leg_on(route, b, a)?.cost() } else { there };
            Some((Reverse(trips[a.index()]? + trips[b.index()]? - there - back), a, b))
        };
        let near = problem.neighbors(a).iter().take(count).filter(|&&b| a < b);
        pairs.extend(near.filter_map(|&b| saving(b)).filter(|pair| pair.0.0 >= Cost::ZERO));
    }
    pairs.sort_unstable();
    Some(pairs)
}

/// Routes that have no direction yet.
struct PartialRoutes {
    /// By customer, the stops on either side.
    links: Vec<[Option<CustomerId>; 2]>,
    /// By customer at an end of its chain, the other end, and the chain's load in each dimension.
    other_ends: Vec<CustomerId>,
    loads: Vec<Load>,
}

impl PartialRoutes {
    fn new(problem: &Problem) -> Self {
        let other_ends: Vec<_> = problem.customers().iter().map(|customer| customer.id()).collect();
        Self {
            links: vec![[None; 2]; other_ends.len()],
            other_ends,
            loads: problem.demands().to_vec(),
        }
    }

    fn is_end(&self, customer: CustomerId) -> bool {
        self.links[customer.index()][1].is_none()
    }

    /// Does nothing unless they are ends of two chains that fit in one vehicle.
    fn join(&mut self, a: CustomerId, b: CustomerId, capacity: &[Load]) {
        let at = |customer: CustomerId, dimension| customer.index() * capacity.len() + dimension;
        let sum = |loads: &[Load], dimension| loads[at(a, dimension)] + loads[at(b, dimension)];
        let is_open = self.is_end(a) && self.is_end(b) && self.other_ends[a.index()] != b;
        if !is_open
            || capacity
                .iter()
                .enumerate()
                .any(|(dimension, &most)| sum(&self.loads, dimension) > most)
        {
            return;
        }
        let [first, last] = [a, b].map(|end| self.other_ends[end.index()]);
        for dimension in 0..capacity.len() {
            let load = sum(&self.loads, dimension);
            (self.loads[at(first, dimension)], self.loads[at(last, dimension)]) = (load, load);
        }
        (self.other_ends[first.index()], self.other_ends[last.index()]) = (last, first);
        for (end, other) in [(a, b), (b, a)] {
            let links = &mut self.links[end.index()];
            *links = [Some(other), links[0]];
        }
    }

    /// The chain that starts with this customer. Each starts at the end with the lower index.
    fn starting_at(&self, first: CustomerId) -> Option<Vec<Call>> {
        let next = |&(previous, own): &(Option<CustomerId>, CustomerId)| {
            let mut sides = self.links[own.index()].into_iter().flatten();
            Some((Some(own), sides.find(|&side| Some(side) != previous)?))
        };
        (self.is_end(first) && first <= self.other_ends[first.index()]).then(|| {
            iter::successors(Some((None, first)), next).map(|(_, stop)| Call::Stop(stop)).collect()
        })
    }
}

//! Each customer's nearest others.

use std::sync::OnceLock;

use smallvec::SmallVec;

use super::proximity::{Found, Query};
use super::{CustomerId, Leg, Problem, Site};
use crate::spec::Window;

const LENGTH: usize = 128;
/// How many of the nearest in space are weighed.
const CANDIDATES: usize = 2 * LENGTH;
/// From this many customers on, no more are weighed than are kept, as making the lists would take much
/// of a run.
const LARGE: usize = 20_000;
/// What a minute of lateness and of waiting between two customers adds to the way between them,
/// after Vidal et al. (2013).
const LATENESS: f64 = 0.5;
const WAITING: f64 = 0.15;
/// How many of the nearest in space the surroundings are sampled from.
const REACH: usize = 1000;
/// The sample leaves out one more in each step after every this many.
const THINNING: usize = 12;
/// Up to this many of a customer's routes are looked up one by one, before whole sets are compared.
const FEW_ROUTES: usize = 16;

type Lists = Vec<OnceLock<Box<[CustomerId]>>>;

/// A list is made when it is first asked for, so that a short run on a large problem does not
/// spend its time limit on lists that it never reads.
pub(super) struct Neighbors {
    nearest: Lists,
    surroundings: Lists,
}

impl Neighbors {
    pub(super) fn new(customers: usize) -> Self {
        let lists = || (0..customers).map(|_| OnceLock::new()).collect();
        Self { nearest: lists(), surroundings: lists() }
    }

    #[inline]
    pub(super) fn of(&self, problem: &Problem, customer: CustomerId) -> &[CustomerId] {
        self.nearest[customer.index()].get_or_init(|| nearest(problem, customer))
    }

    #[inline]
    pub(super) fn around(&self, problem: &Problem, customer: CustomerId) -> &[CustomerId] {
        self.surroundings[customer.index()].get_or_init(|| {
            let mut near = companions(problem, customer, REACH);
            near.sort_unstable();
            let ranks = (0..).map(|step| step + step * step / (2 * THINNING));
            ranks.map_while(|rank| Some(near.get(rank)?.1)).collect()
        })
    }
}

/// The `count` others nearest in space that could share a route with `customer`, in no order.
fn companions(problem: &Problem, customer: CustomerId, count: usize) -> Vec<Found> {
    let mut near = Vec::with_capacity(problem.customers().len().min(2 * count));
    let (own, routes) = (problem.site(customer), problem.routes_allowed(customer));
    // Two customers can share a route if some group of shifts bars neither. Where groups share bits, the routes
    // themselves have to be compared.
    let open = problem.0.eligibility.all_bits & !own.barred;
    let few: SmallVec<[_; FEW_ROUTES + 1]> = routes.iter().take(FEW_ROUTES + 1).collect();
    let days = &problem.customer(customer).days;
    let suits = |other| {
        let theirs = problem.routes_allowed(other);
        open & !problem.site(other).barred != 0
            || !problem.bars_exactly()
                && (few.iter().any(|&route| theirs.contains(route))
                    || few.len() > FEW_ROUTES
                        && days.intersects(&problem.customer(other).days)
                        && routes.intersects(theirs))
    };
    let query = Query {
        to: customer,
        count,
        is_empty: |_| false,
        is_member: |other| other != customer,
        suits,
    };
    problem.proximity().nearest(problem, query, &mut near);
    near
}

fn nearest(problem: &Problem, customer: CustomerId) -> Box<[CustomerId]> {
    let here = problem.site(customer);
    // A customer without a window fits before or after any other, so distance alone decides.
    let has_window = here.window != Window::OPEN;
    let is_small = problem.customers().len() < LARGE;
    let mut near =
        companions(problem, customer, if has_window && is_small { CANDIDATES } else { LENGTH });
    for (key, other) in near.iter_mut().filter(|_| has_window) {
        let there = problem.site(*other);
        let out = problem.roads().leg(here.place, there.place);
        let back =
            if problem.has_matrix() { problem.roads().leg(there.place, here.place) } else { out };
        *key = way(here, out, there).min(way(there, back, here)).to_bits();
    }
    near.sort_unstable();
    near.iter().take(LENGTH).map(|&(_, other)| other).collect()
}

/// How badly `to` follows `from`, at best.
fn way(from: &Site, leg: Leg, to: &Site) -> f64 {
    let busy = from.service + leg.time();
    let (late, idle) = (
        (from.window.from + busy).above(to.window.to),
        to.window.from.above(from.window.to + busy),
    );
    leg.least_cost().get() + LATENESS * late.get() + WAITING * idle.get()
}

//! Each customer's nearest others.

use std::sync::OnceLock;

use super::{CustomerId, Problem, Site};

const LENGTH: usize = 128;
/// How many of the nearest in space are weighed.
const CANDIDATES: usize = 2 * LENGTH;
/// What a minute of lateness and of waiting between two customers adds to the way between them,
/// after Vidal et al. (2013).
const LATENESS: f64 = 0.5;
const WAITING: f64 = 0.15;

/// A list is made when it is first asked for, so that a short run on a large problem does not
/// spend its time limit on lists that it never reads.
pub(super) struct Neighbors(Vec<OnceLock<Box<[CustomerId]>>>);

impl Neighbors {
    pub(super) fn new(customers: usize) -> Self {
        Self((0..customers).map(|_| OnceLock::new()).collect())
    }

    #[inline]
    pub(super) fn of(&self, problem: &Problem, customer: CustomerId) -> &[CustomerId] {
        self.0[customer.index()].get_or_init(|| nearest(problem, customer))
    }
}

fn nearest(problem: &Problem, customer: CustomerId) -> Box<[CustomerId]> {
    let (place, routes) = (problem.site(customer).place, problem.routes_allowed(customer));
    // Non-negative floats sort as their bits do.
    let mut near: Vec<(u64, CustomerId)> = Vec::with_capacity(2 * CANDIDATES);
    let mut bound = u64::MAX;
    for (index, site) in problem.0.sites.iter().enumerate() {
        let other = CustomerId::new(index);
        let remoteness = problem.roads().remoteness(place, site.place).to_bits();
        if remoteness < bound
            && other != customer
            && routes.intersects(problem.routes_allowed(other))
        {
            near.push((remoteness, other));
            if near.len() == 2 * CANDIDATES {
                bound = near.select_nth_unstable(CANDIDATES).1.0;
                near.truncate(CANDIDATES);
            }
        }
    }
    if near.len() > CANDIDATES {
        near.select_nth_unstable(CANDIDATES);
        near.truncate(CANDIDATES);
    }
    let here = problem.site(customer);
    for (key, other) in &mut near {
        let there = problem.site(*other);
        *key = way(problem, here, there).min(way(problem, there, here)).to_bits();
    }
    near.sort_unstable();
    near.into_iter().take(LENGTH).map(|(_, other)| other).collect()
}

/// How badly `to` follows `from`, at best.
fn way(problem: &Problem, from: &Site, to: &Site) -> f64 {
    let leg = problem.leg(from.place, to.place);
    let busy = from.service + leg.time();
    let (late, idle) = (
        (from.window.from + busy).above(to.window.to),
        to.window.from.above(from.window.to + busy),
    );
    leg.least_cost().get() + LATENESS * late.get() + WAITING * idle.get()
}

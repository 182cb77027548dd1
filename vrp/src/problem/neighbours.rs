//! Each customer's nearest others.

use std::sync::OnceLock;

use super::{CustomerId, Problem};

const LENGTH: usize = 128;

/// A list is made when it is first asked for, so that a short run on a large problem does not
/// spend its time limit on lists that it never reads.
pub(super) struct Neighbours(Vec<OnceLock<Box<[CustomerId]>>>);

impl Neighbours {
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
    let mut near: Vec<(u64, CustomerId)> = Vec::with_capacity(2 * LENGTH);
    let mut bound = u64::MAX;
    for (index, site) in problem.0.sites.iter().enumerate() {
        let other = CustomerId::new(index);
        let remoteness = problem.roads().remoteness(place, site.place).to_bits();
        if remoteness < bound
            && other != customer
            && routes.intersects(problem.routes_allowed(other))
        {
            near.push((remoteness, other));
            if near.len() == 2 * LENGTH {
                bound = near.select_nth_unstable(LENGTH).1.0;
                near.truncate(LENGTH);
            }
        }
    }
    near.sort_unstable();
    near.into_iter().take(LENGTH).map(|(_, other)| other).collect()
}

//! A lock's `in_order`. The search treats it like an entry of `rules`.

use std::collections::HashMap;

use crate::{Assessment, CustomerId, RouteId, RouteRule, RouteView};

pub(crate) const LOCK: &str = "lock";

pub(crate) struct LockOrder {
    /// The lock's place in `locks`.
    index: usize,
    route: RouteId,
    customers: Vec<CustomerId>,
    /// By customer, its place in the lock.
    places: HashMap<CustomerId, usize>,
}

impl LockOrder {
    pub(crate) fn new(index: usize, route: RouteId, customers: Vec<CustomerId>) -> Self {
        Self { index, route, places: customers.iter().copied().zip(0..).collect(), customers }
    }
}

impl RouteRule for LockOrder {
    /// Counts the locked stops that follow one which belongs after them. What has begun cannot be put in order.
    fn assess(&self, route: &RouteView) -> Assessment {
        if route.shift().route() != self.route {
            return Assessment::FREE;
        }
        let places = route.tied().filter_map(|stop| self.places.get(&stop));
        let mut last = 0;
        let descents = places.filter(|&&place| place < std::mem::replace(&mut last, place));
        Assessment::violation(descents.count() as f64)
    }

    fn explain(&self, _: &RouteView) -> Option<String> {
        Some(format!("locks[{}]", self.index))
    }

    fn concerns(&self) -> Option<&[CustomerId]> {
        Some(&self.customers)
    }
}

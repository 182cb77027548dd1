//! The customers that are on no route.

use super::stamp::Stamp;
use crate::evaluation::Penalties;
use crate::problem::Tier;
use crate::{Cost, CustomerId, Problem};

pub(super) struct Unserved {
    customers: Vec<CustomerId>,
    /// For a customer in the list, its index there.
    slots: Vec<u32>,
    stamp: Stamp,
    booked: i64,
    locked: i64,
    /// A booked customer counts for more than all locked ones together.
    booked_rank: i64,
    required: i64,
    /// The sum of their [urgencies](crate::problem::Site::urgency), which grow in step with their priorities.
    urgency: i64,
    /// Their part of the true cost.
    pub(super) cost: Cost,
}

impl Unserved {
    pub(super) fn all(problem: &Problem) -> Self {
        let count = problem.customers().len();
        let (customers, slots) = (Vec::with_capacity(count), vec![0; count]);
        let (stamp, cost) = (Stamp::INITIAL, Cost::ZERO);
        let booked_rank = 1 + problem.locked_count() as i64;
        let mut unserved = Self {
            customers,
            slots,
            stamp,
            booked: 0,
            locked: 0,
            booked_rank,
            required: 0,
            urgency: 0,
            cost,
        };
        (0..count).for_each(|customer| unserved.add(problem, CustomerId::new(customer)));
        Self { stamp, ..unserved }
    }

    #[inline]
    pub(super) fn customers(&self) -> &[CustomerId] {
        &self.customers
    }

    #[inline]
    pub(super) fn search_cost(&self, penalties: &Penalties) -> Cost {
        self.cost
            + Cost(
                self.booked * penalties.booked.0
                    + self.locked * penalties.locked().0
                    + (self.required + self.urgency) * penalties.required.0,
            )
    }

    /// One number that orders plans by missing booked customers, then locked ones, then priorities, then
    /// required customers.
    #[inline]
    pub(super) fn missing(&self) -> u64 {
        let firm = (self.booked * self.booked_rank + self.locked).min((1 << 20) - 1) as u64;
        firm << 44 | (self.urgency << 17 | self.required) as u64
    }

    #[inline]
    pub(super) fn add(&mut self, problem: &Problem, customer: CustomerId) {
        self.slots[customer.index()] = self.customers.len() as u32;
        self.customers.push(customer);
        self.count(problem, customer, 1);
    }

    #[inline]
    pub(super) fn remove(&mut self, problem: &Problem, customer: CustomerId) {
        let slot = self.slots[customer.index()];
        self.slots[self.customers[self.customers.len() - 1].index()] = slot;
        self.customers.swap_remove(slot as usize);
        self.count(problem, customer, -1);
    }

    /// Copies `source`, and says whether that may have changed anything.
    #[inline]
    pub(super) fn catch_up(&mut self, source: &Self) -> bool {
        if self.stamp == source.stamp {
            return false;
        }
        self.customers.clone_from(&source.customers);
        self.customers.iter().zip(0..).for_each(|(c, slot)| self.slots[c.index()] = slot);
        (self.booked, self.required, self.urgency) =
            (source.booked, source.required, source.urgency);
        (self.locked, self.booked_rank) = (source.locked, source.booked_rank);
        (self.cost, self.stamp) = (source.cost, source.stamp);
        true
    }

    #[inline]
    fn count(&mut self, problem: &Problem, customer: CustomerId, sign: i64) {
        let site = problem.site(customer);
        self.booked += sign * i64::from(site.tier == Tier::Booked);
        self.locked += sign * i64::from(site.tier == Tier::Locked);
        self.required += sign * i64::from(site.tier == Tier::Required);
        self.urgency += sign * i64::from(site.urgency);
        self.cost.0 += sign * site.unserved_cost.0;
        self.stamp = Stamp::next();
    }
}

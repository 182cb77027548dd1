//! The customers that are on no route.

use super::stamp::Stamp;
use crate::evaluation::Penalties;
use crate::problem::Priority;
use crate::{Cost, CustomerId, Problem};

pub(super) struct Unserved {
    customers: Vec<CustomerId>,
    /// For a customer in the list, its index there.
    slots: Vec<u32>,
    stamp: Stamp,
    pub(super) booked: i64,
    pub(super) required: i64,
    /// Their part of the true cost.
    pub(super) cost: Cost,
}

impl Unserved {
    pub(super) fn all(problem: &Problem) -> Self {
        let count = problem.customers().len();
        let (customers, slots) = (Vec::with_capacity(count), vec![0; count]);
        let (stamp, cost) = (Stamp::INITIAL, Cost::ZERO);
        let mut unserved = Self { customers, slots, stamp, booked: 0, required: 0, cost };
        (0..count).for_each(|customer| unserved.add(problem, CustomerId::new(customer)));
        Self { stamp, ..unserved }
    }

    #[inline]
    pub(super) fn customers(&self) -> &[CustomerId] {
        &self.customers
    }

    #[inline]
    pub(super) fn search_cost(&self, penalties: &Penalties) -> Cost {
        self.cost + Cost(self.booked * penalties.booked.0 + self.required * penalties.required.0)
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
        (self.booked, self.required) = (source.booked, source.required);
        (self.cost, self.stamp) = (source.cost, source.stamp);
        true
    }

    #[inline]
    fn count(&mut self, problem: &Problem, customer: CustomerId, sign: i64) {
        let site = problem.site(customer);
        self.booked += sign * i64::from(site.priority == Priority::Booked);
        self.required += sign * i64::from(site.priority == Priority::Required);
        self.cost.0 += sign * site.unserved_cost.0;
        self.stamp = Stamp::next();
    }
}

//! How a new plan differs from the last.

use std::collections::HashMap;

use serde::Serialize;

use super::Replan;
use crate::spec::{Customer, Name};
use crate::{Itinerary, Plan};

/// The customers for whom something is different.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Changes {
    /// On a route now, and on none before.
    pub added: Vec<Name>,
    /// On another day or vehicle.
    pub moved: Vec<Name>,
    /// On a route before, and now cancelled, no longer due or unserved.
    pub dropped: Vec<Name>,
    /// Served on the days that have passed since.
    pub completed: Vec<Name>,
    /// Never served, though their last day or their appointment has passed. No plan takes them
    /// until they get other days or, if they were booked, another appointment.
    pub overdue: Vec<Name>,
    /// Open again, since their visits have failed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub failed: Vec<Name>,
}

impl Replan {
    /// How `plan`, which comes from [`start`](Self::start), differs from the last plan.
    pub fn changes(&self, plan: &Plan) -> Changes {
        let now = Itinerary::of(plan);
        let mut changes = Changes { failed: self.just_failed.clone(), ..Changes::default() };
        let planned = &self.spec.past.planned;
        let mut before: HashMap<_, _> = planned.iter().map(|old| (&old.customer, old)).collect();
        for new in now.deliveries() {
            match before.remove(&new.customer) {
                None if self.just_failed.contains(&new.customer) => {}
                None => changes.added.push(new.customer),
                Some(old) if *old != new => changes.moved.push(new.customer),
                Some(_) => {}
            }
        }
        let dropped = planned.iter().filter(|old| before.remove(&old.customer).is_some());
        changes.dropped.extend(dropped.map(|old| old.customer.clone()));

        let done: HashMap<_, _> =
            now.completed.iter().map(|done| (&done.customer, done.day)).collect();
        changes
            .completed
            .extend(self.just_completed.iter().filter(|name| done.contains_key(name)).cloned());
        let promised: HashMap<_, _> =
            self.spec.appointments.iter().map(|one| (&one.customer, one.day)).collect();
        let first = self.first_day();
        let is_overdue = |customer: &&Customer| {
            let last = promised
                .get(&customer.id)
                .copied()
                .unwrap_or_else(|| customer.days.as_ref()?.last());
            // An appointment after the delivery was for a second attempt.
            let is_open = done.get(&customer.id).is_none_or(|&day| {
                day.is_some() && promised.get(&customer.id).is_some_and(|&again| again > day)
            });
            last.is_some() && last < first && is_open
        };
        changes
            .overdue
            .extend(self.spec.customers.iter().filter(is_overdue).map(|one| one.id.clone()));
        changes
    }
}

//! Deliveries that have failed, and what that does to their orders.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};

use super::{Appointment, Date, Name, ProblemSpec};
use crate::Time;
use crate::today::Today;

/// The last attempt at an order that failed. The order is open again.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(expecting = "a failed visit, like {\"customer\": \"order-3\", \"day\": \"2027-02-26\"}")]
#[non_exhaustive]
pub struct Failure {
    /// The customer.
    pub customer: Name,
    /// The day, if the problem has dates.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub day: Option<Date>,
    /// When the attempt was made, if that is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time: Option<Time>,
}

impl Failure {
    /// Whether the attempt was for `appointment`, which then no longer binds. One that opens later is for a new attempt.
    pub(crate) fn has_used_up(&self, appointment: &Appointment) -> bool {
        let opens_later =
            appointment.window.zip(self.time).is_some_and(|(window, time)| window.from > time);
        match appointment.day {
            day if day == self.day => !opens_later,
            day => day.is_some() && day < self.day,
        }
    }
}

impl ProblemSpec {
    /// Takes over what the last plan knows of failed visits and of a day that is under way. Failures of orders that are gone
    /// or `completed` are forgotten once their day is over.
    pub(crate) fn take_over(
        &mut self,
        failed: &[Failure],
        today: Option<&Today>,
        completed: &HashSet<Name>,
    ) {
        for log in today.iter().flat_map(|today| &today.logs) {
            let visited =
                log.halts.iter().filter(|halt| halt.is_at_customer()).map(|halt| &halt.at);
            self.past.under_way.extend(visited.chain(&log.aboard).cloned());
        }
        let orders = self.customers.iter().take_while(|_| !failed.is_empty());
        let open: HashSet<_> =
            orders.map(|one| &one.id).filter(|id| !completed.contains(*id)).collect();
        let is_kept = |one: &&Failure| {
            open.contains(&one.customer) || today.is_some_and(|today| today.day == one.day)
        };
        let failed: Vec<_> = failed.iter().filter(is_kept).cloned().collect();
        self.reopen(&failed);
        self.past.failed = failed;
    }

    /// Takes the used-up appointments from the orders that have `failed`, and lets those whose days have all passed be
    /// served on any day. The receiver of a shipment that was not collected gets the same.
    fn reopen(&mut self, failed: &[Failure]) {
        if failed.is_empty() {
            return;
        }
        let horizon = self.horizon();
        let first = horizon.as_ref().and_then(|days| days.first().copied());
        let failures: HashMap<_, _> = failed.iter().map(|one| (&one.customer, one)).collect();
        let senders = self.customers.iter().filter(|one| failures.contains_key(&one.id));
        let receivers: HashSet<_> = senders.filter_map(|one| one.deliver_to.clone()).collect();
        self.appointments.retain(|one| match failures.get(&one.customer) {
            Some(failure) => !failure.has_used_up(one),
            None => !(receivers.contains(&one.customer) && one.is_past(horizon.as_deref())),
        });
        for customer in &mut self.customers {
            if failures.contains_key(&customer.id) || receivers.contains(&customer.id) {
                customer.days.take_if(|days| days.end_before(first));
            }
        }
    }
}

//! Decides which orders are due, given appointments, locks and the deliveries of earlier days.

use std::collections::{HashMap, HashSet};

use super::Customer;
use crate::spec::{self, Appointment, Date, Delivery, Name, ProblemSpec};

pub(super) struct Due<'a> {
    horizon: Option<Vec<Date>>,
    /// By customer, the appointment that counts.
    appointments: HashMap<&'a Name, &'a Appointment>,
    /// The receivers whose own days have passed, and whose senders are booked for a second attempt. Each is a copy of
    /// the order without its `days`.
    second_attempts: HashMap<&'a Name, spec::Customer>,
    /// The earlier deliveries that no new appointment has reopened, and their customers.
    pub(super) completed: Vec<Delivery>,
    completed_names: HashSet<Name>,
    /// By customer, the day of its lock, if that is after the horizon.
    locked_later: HashMap<&'a Name, Date>,
}

impl<'a> Due<'a> {
    pub(super) fn new(spec: &'a ProblemSpec, horizon: Option<Vec<Date>>) -> Self {
        let days = horizon.as_deref();
        let mut appointments: HashMap<_, _> =
            spec.appointments.iter().map(|one| (&one.customer, one)).collect();
        // By the receiver of a shipment, its sender's appointment, if that is within the horizon.
        let collections: HashMap<_, _> = spec
            .customers
            .iter()
            .filter_map(|one| Some((one.deliver_to.as_ref()?, *appointments.get(&one.id)?)))
            .filter(|(_, appointment)| appointment.is_within(days))
            .collect();
        appointments.retain(|id, own| !(collections.contains_key(id) && own.is_past(days)));

        let first = days.and_then(|days| days.first().copied());
        let second_attempts = spec
            .customers
            .iter()
            .filter(|one| collections.contains_key(&one.id))
            .filter(|one| one.days.as_ref().is_some_and(|own| own.end_before(first)))
            .map(|one| (&one.id, spec::Customer { days: None, ..one.clone() }))
            .collect();

        let mut completed = spec.past.completed.clone();
        completed.retain(|done| {
            let mut new =
                [&appointments, &collections].into_iter().filter_map(|all| all.get(&done.customer));
            !new.any(|new| done.is_reopened_by(new, days))
        });
        let completed_names = completed.iter().map(|done| done.customer.clone()).collect();

        let later = spec.locks.iter().filter(|lock| lock.is_later(days));
        let locked_later = later
            .flat_map(|lock| lock.customers.iter().zip(lock.day.into_iter().cycle()))
            .collect();
        Self { horizon, appointments, second_attempts, completed, completed_names, locked_later }
    }

    /// The order as it is to be planned: as it was `given`, or without its days for a second attempt.
    pub(super) fn order<'b>(&'b self, given: &'b spec::Customer) -> &'b spec::Customer {
        self.second_attempts.get(&given.id).unwrap_or(given)
    }

    pub(super) fn appointment(&self, customer: &Name) -> Option<&'a Appointment> {
        self.appointments.get(customer).copied()
    }

    pub(super) fn is_completed(&self, customer: &Name) -> bool {
        self.completed_names.contains(customer)
    }

    /// Whether `customer`, which was built from `given`, is to be served on some day of the horizon.
    pub(super) fn has_day(&self, given: &spec::Customer, customer: &Customer) -> bool {
        // An appointment on a non-working day within the horizon counts too, so that it is reported as broken.
        let is_promised =
            customer.appointment.as_ref().is_some_and(|one| one.is_within(self.horizon.as_deref()));
        let waits_for_its_lock = self
            .locked_later
            .get(&given.id)
            .is_some_and(|&day| given.days.as_ref().is_none_or(|days| days.contains(day)));
        is_promised || customer.asks_for_a_day && !waits_for_its_lock
    }
}

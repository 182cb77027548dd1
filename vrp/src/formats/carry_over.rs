//! Applies the options that change from day to day to a problem as it was written.

use std::collections::HashSet;

use shakedown_framework::InputError;
use shakedown_framework::document::{Path, quoted};

use super::ReadOptions;
use super::promises::similar_order;
use crate::Itinerary;
use crate::spec::{Name, ProblemSpec};

/// Moves the horizon, and lets `spec` name the orders and vehicles that only the last plan has. Returns warnings.
/// `error` makes an error at a path in the problem's file.
pub(super) fn apply(
    spec: &mut ProblemSpec,
    options: &ReadOptions,
    error: impl Fn(&Path, &str) -> InputError,
) -> Result<Vec<InputError>, InputError> {
    let (days, mut warnings) = (Path::root().key("days"), Vec::new());
    let first = spec.days.as_ref().and_then(|days| days.listed().ok()?.first().copied());
    let later = options
        .last
        .as_ref()
        .and_then(|last| last.first_day)
        .filter(|&day| first.is_some_and(|first| first < day));
    if let Some(day) = options.from.or(later) {
        spec.start_on(day).map_err(|cause| error(&days, &cause.to_string()))?;
    }
    if let Some(now) = options.now {
        spec.start_at(now).map_err(|cause| InputError::new("--now", cause))?;
    }
    if let Some(last) = &options.last {
        let known: HashSet<_> = spec.customers.iter().map(|customer| &customer.id).collect();
        let gone = spec.appointments.extract_if(.., |one| !known.contains(&one.customer));
        let gone: Vec<_> = gone.map(|one| one.customer).collect();
        if let Some(first) = gone.first() {
            let names: Vec<_> = gone.iter().map(|name| quoted(name)).collect();
            let hint = similar_order(first, &spec.customers);
            let cause =
                format!("there is no order for {}, so that is passed over{hint}", names.join(", "));
            warnings.push(error(&Path::root().key("appointments"), &cause));
        }
        // A lock may name an order that was cancelled or cleared away, as long as the plan knows it.
        let stops = last.routes.iter().flat_map(|tour| &tour.stops);
        let planned = stops.chain(last.completed.iter().map(|done| &done.customer));
        let planned: HashSet<_> = planned.take_while(|_| !spec.locks.is_empty()).collect();
        let horizon = spec.horizon();
        for (index, lock) in
            spec.locks.iter_mut().enumerate().filter(|own| !own.1.is_past(horizon.as_deref()))
        {
            let is_gone = |id: &Name| !known.contains(id) && planned.contains(id);
            for id in lock.customers.iter().filter(|id| is_gone(id)) {
                let cause =
                    format!("there is no order {} any more; take it out of the lock", quoted(id));
                warnings.push(error(&Path::root().key("locks").index(index), &cause));
                spec.past.absent.push(id.clone());
            }
        }
        let used = last
            .routes
            .iter()
            .map(|tour| &tour.vehicle)
            .chain(last.completed.iter().filter_map(|done| done.vehicle.as_ref()));
        let promised = spec.appointments.iter().filter_map(|one| one.vehicle.as_ref());
        spec.past.retired.extend(used.chain(promised).cloned());
    }
    Ok(warnings)
}

/// Once the appointments are read, reopens the orders that the last plan has as failed.
pub(super) fn reopen(spec: &mut ProblemSpec, last: &Itinerary) {
    let horizon = spec.horizon();
    let today = last.today.as_ref().filter(|today| today.is_within(horizon.as_deref()));
    spec.take_over(&last.failed, today, &HashSet::new());
}

//! Notices promises that a run is about to lose.

use std::collections::HashSet;

use shakedown_framework::document::{did_you_mean, quoted};

use crate::Itinerary;
use crate::spec::{Customer, ProblemSpec};

/// The most customers that a warning names.
const MAX_NAMED: usize = 10;

/// A warning, if `last` has booked stops from the horizon's first day on for which `spec` has no appointment.
pub(super) fn lost(spec: &ProblemSpec, last: &Itinerary) -> Option<String> {
    let mut lost: HashSet<_> = last.booked.iter().collect();
    let horizon = spec.horizon();
    let live = spec.appointments.iter().filter(|one| !one.is_past(horizon.as_deref()));
    live.for_each(|one| _ = lost.remove(&one.customer));
    let orders: HashSet<_> =
        spec.customers.iter().map(|one| &one.id).filter(|id| lost.contains(id)).collect();
    let today = horizon.and_then(|days| days.first().copied());
    let ahead = last.routes.iter().filter(|tour| tour.day.is_none() || tour.day >= today);
    let names: Vec<_> =
        ahead.flat_map(|tour| &tour.stops).filter(|stop| orders.contains(stop)).collect();
    let shown: Vec<_> = names.iter().take(MAX_NAMED).map(|name| quoted(name)).collect();
    let more = if names.len() > MAX_NAMED {
        format!(" and {} more", names.len() - MAX_NAMED)
    } else {
        String::new()
    };
    (!names.is_empty()).then(|| {
        format!(
            "the plan has {}{more} as booked, but there is no such appointment now, and the promise may be broken; unless it was cancelled, give the file that has it with --appointments",
            shown.join(", ")
        )
    })
}

/// "; did you mean `007`?" if an order's id is like `given`, and else nothing.
pub(super) fn similar_order(given: &str, orders: &[Customer]) -> String {
    let ids = || orders.iter().map(|order| order.id.as_str());
    let bare = given.trim().trim_start_matches('0');
    match ids().find(|id| id.trim_start_matches('0') == bare) {
        Some(id) => format!(
            "; did you mean {}? A spreadsheet drops leading zeros unless the column is text",
            quoted(id)
        ),
        None => did_you_mean(given, ids()),
    }
}

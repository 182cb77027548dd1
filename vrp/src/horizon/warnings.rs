//! Notices where the orders no longer agree with the last plan or with the appointments.

use std::collections::{HashMap, HashSet};

use shakedown_framework::document::quoted;

use crate::Itinerary;
use crate::spec::{Appointment, Customer, Date, Delivery, ProblemSpec};
use crate::today::HaltKind;

/// The most customers that a warning names.
const MAX_NAMED: usize = 10;

/// A warning for each visit that counts as made, though its order now asks for other days. A dispatcher may have changed
/// the days because the visit failed. `past` has the deliveries before the horizon, which starts on `first`.
pub(super) fn doubtful_visits(
    spec: &ProblemSpec,
    past: &[Delivery],
    ahead: &Itinerary,
    first: Option<Date>,
) -> Vec<String> {
    let today = ahead.today.iter().flat_map(|today| {
        let halts = today.logs.iter().flat_map(|log| &log.halts);
        let made = halts.filter(|halt| halt.kind == HaltKind::Visit && halt.start < today.now);
        made.map(|halt| (&halt.at, today.day))
    });
    let made: HashMap<_, _> =
        past.iter().map(|one| (&one.customer, one.day)).chain(today).collect();
    let booked: HashSet<_> = spec.appointments.iter().map(|one| &one.customer).collect();
    let doubt = |order: &Customer| {
        let (days, day) = (order.days.as_ref()?, (*made.get(&order.id)?)?);
        let is_wanted = !days.end_before(first);
        (is_wanted && !days.contains(day) && !booked.contains(&order.id)).then(|| {
            format!(
                "{0} counts as completed on {day}, a day that it no longer allows; if that visit failed, give --status a file with the columns customer,status and the row {0},failed",
                order.id
            )
        })
    };
    spec.customers.iter().filter_map(doubt).collect()
}

/// A warning, if stops of `ahead` have appointments outside their orders' own days or windows. The order may have changed
/// since the booking, and the appointment would override that change in silence.
///
/// Visits that have begun are passed over. So are orders that have failed or whose days have all passed, since booking
/// another time is how those are planned again.
pub(super) fn promises_outside_orders(
    spec: &ProblemSpec,
    ahead: &Itinerary,
    first: Option<Date>,
) -> Option<String> {
    if spec.appointments.is_empty() {
        return None;
    }
    let mut open: HashSet<_> = ahead.routes.iter().flat_map(|tour| &tour.stops).collect();
    let begun = ahead.today.iter().flat_map(|today| &today.logs).flat_map(|log| log.visits());
    for name in begun.chain(ahead.failed.iter().map(|one| &one.customer)) {
        open.remove(name);
    }
    let promises: HashMap<_, _> = spec
        .appointments
        .iter()
        .filter(|one| open.contains(&one.customer) && (one.day.is_none() || one.day >= first))
        .map(|one| (&one.customer, one))
        .collect();
    let is_overridden = |order: &&Customer| {
        promises.get(&order.id).is_some_and(|promise| !suits(promise, order))
            && !order.days.as_ref().is_some_and(|days| days.end_before(first))
    };
    let orders: Vec<_> = spec.customers.iter().filter(is_overridden).collect();
    let names: Vec<_> = orders.iter().take(MAX_NAMED).map(|order| quoted(&order.id)).collect();
    let more = match orders.len() {
        0 => return None,
        1..=MAX_NAMED => String::new(),
        count => format!(" and {} more", count - MAX_NAMED),
    };
    Some(format!(
        "for {}{more}, the appointment is outside the order's own days or window, and it is the appointment that counts; if the order has changed since it was booked, use `book --replace` or `cancel`",
        names.join(", ")
    ))
}

/// Whether the order allows the promised day, and has a window that contains the promised one.
fn suits(promise: &Appointment, order: &Customer) -> bool {
    let allows_day =
        order.days.as_ref().zip(promise.day).is_none_or(|(own, day)| own.contains(day));
    allows_day
        && promise.window.is_none_or(|window| {
            let own = order.window_around(promise.day, window.from);
            own.is_some_and(|own| own.from <= window.from && window.to <= own.to)
        })
}

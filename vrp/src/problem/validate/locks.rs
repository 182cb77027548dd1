//! Finds what is wrong with a problem's `locks`.

use std::collections::{HashMap, HashSet};

use shakedown_framework::document::quoted;

use super::{InvalidProblem, NO_HORIZON, Names, unless};
use crate::spec::{Name, ProblemSpec};

pub(super) fn check(
    spec: &ProblemSpec,
    [vehicles, customers]: [&Names; 2],
    retired: &HashSet<&Name>,
    found: &mut InvalidProblem,
) {
    let horizon = spec.horizon();
    let senders = spec.customers.iter().take_while(|_| !spec.locks.is_empty());
    let receivers: HashMap<_, _> =
        senders.filter_map(|one| Some((&one.id, one.deliver_to.as_ref()?))).collect();
    let mut locked = HashMap::new();
    found.each("locks", &spec.locks, |index, lock| {
        // Its orders and its vehicle may be long gone.
        if lock.is_past(horizon.as_deref()) {
            return [const { Ok(()) }; 7];
        }
        let twice = lock.customers.iter().find_map(|id| Some((id, locked.insert(id, index)?)));
        let twice = twice.map(|(id, other)| match other == index {
            true => format!("{} is listed twice", quoted(id)),
            false => format!("{} is in locks[{other}] too", quoted(id)),
        });
        let places: HashMap<_, _> =
            lock.customers.iter().zip(0..).filter(|_| lock.in_order).collect();
        let backwards = lock.customers.iter().find_map(|sender| {
            let receiver = *receivers.get(sender)?;
            (places.get(receiver)? < places.get(sender)?).then(|| {
                format!("{} comes before {}, whose goods it gets", quoted(receiver), quoted(sender))
            })
        });
        [
            backwards.map_or(Ok(()), |cause| Err(("customers", cause))),
            vehicles
                .know("vehicle", [&lock.vehicle].into_iter().filter(|id| !retired.contains(id))),
            unless(lock.day.is_some() && spec.days.is_none(), "day", NO_HORIZON),
            unless(
                lock.day.is_none() && horizon.as_ref().is_some_and(|days| days.len() > 1),
                "vehicle",
                "the lock needs a `day` too, as the horizon has several",
            ),
            customers.know(
                "customers",
                lock.customers.iter().filter(|id| !spec.past.absent.contains(id)),
            ),
            twice.map_or(Ok(()), |cause| Err(("customers", cause))),
            unless(
                lock.customers.is_empty() && !lock.closed,
                "vehicle",
                "the lock does nothing; give it `customers`, or `closed: true`",
            ),
        ]
    });
}

//! Checks pickups, shipments, release times and reloads.

use std::collections::HashMap;

use shakedown_framework::document::quoted;

use super::{Flaw, InvalidProblem, Names, carried, loads, unless, within};
use crate::spec::{Customer, Name, ProblemSpec};
use crate::{Time, limits};

/// `names` are those of the depots and of the customers, and `dimensions` those of the fleet.
pub(super) fn check(
    spec: &ProblemSpec,
    [depots, customers]: [&Names; 2],
    dimensions: &[&str],
    found: &mut InvalidProblem,
) {
    found.each("vehicles", &spec.vehicles, |_, vehicle| {
        let Some(reload) = &vehicle.reload else { return [Ok(()), Ok(()), Ok(())] };
        let (count, most) = (reload.depots.as_ref().map_or(1, Vec::len), limits::RELOAD_DEPOTS);
        [
            depots.know("reload", reload.depots.iter().flatten()),
            unless(
                !(1..=most).contains(&count),
                "reload",
                format_args!("it needs 1 to {most} `depots`, and has {count}"),
            ),
            within("reload", Some(reload.time.get()), limits::LEG),
        ]
    });
    let mut senders = HashMap::new();
    found.each("customers", &spec.customers, |_, customer| {
        let receiver = customer.deliver_to.as_ref().filter(|id| !spec.past.absent.contains(id));
        [
            loads("pickup", &customer.pickup)
                .and_then(|()| carried("pickup", &customer.pickup, dimensions)),
            within("release", customer.release.map(Time::get), limits::TIME),
            receiver.map_or(Ok(()), |id| {
                let is_depot = depots.indices.contains_key(id.as_str())
                    && !customers.indices.contains_key(id.as_str());
                unless(
                    is_depot,
                    "deliver_to",
                    "that is a depot; a pickup goes to the end of its trip without this key",
                )?;
                customers.know("deliver_to", [id])?;
                pair(
                    customer,
                    &spec.customers[customers.indices[id.as_str()]],
                    senders.insert(id, &customer.id),
                )
            }),
        ]
    });
}

/// `rival` is an earlier customer that delivers to the same receiver.
fn pair(sender: &Customer, receiver: &Customer, rival: Option<&Name>) -> Result<(), Flaw> {
    const ADVICE: &str = "a customer is in one pair at most, so list it once for each";
    let name = quoted(&receiver.id);
    let cause = match (&receiver.deliver_to, rival) {
        _ if sender.id == receiver.id => "a customer cannot deliver to itself".to_owned(),
        (Some(back), _) if *back == sender.id => {
            format!("{name} delivers back to this one, which is a cycle; {ADVICE}")
        }
        (Some(onward), _) => {
            format!("{name} delivers on to {}, which is a chain; {ADVICE}", quoted(onward))
        }
        (None, Some(rival)) => format!("{} delivers to {name} too; {ADVICE}", quoted(rival)),
        (None, None) => return Ok(()),
    };
    Err(("deliver_to", cause))
}

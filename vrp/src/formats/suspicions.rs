//! What is valid in a problem, but probably a slip.

use std::collections::{BTreeSet, HashMap};

use shakedown_framework::document::{MAX_MISTAKES, Path, did_you_mean, quoted};

use super::geography::km_between;
use crate::spec::{Customer, Location, ProblemSpec, Rule, Travel, Window};
use crate::{Load, Time};

/// In minutes. A service time of `10:00` is read as this, though ten minutes were more likely meant.
const LONG_VISIT: f64 = 600.0;
/// In minutes. Laws ask for a break sooner than this.
const LONG_STRETCH: f64 = 600.0;
const FAR_KM: f64 = 200.0;
/// Only this many of the places farthest from the middle are looked at.
const MAX_SUSPECTS: usize = 100;

pub(super) fn find(spec: &ProblemSpec) -> Vec<(Path, String)> {
    [
        places(spec),
        skills(spec),
        early_windows(spec),
        odd_times(spec),
        priorities(spec),
        rests(spec),
        shipments(spec),
    ]
    .concat()
}

/// The first break whose `after` is never reached, and reads like a time of day in the shift.
fn rests(spec: &ProblemSpec) -> Vec<(Path, String)> {
    let mut doubts = spec.vehicles.iter().enumerate().filter_map(|(item, vehicle)| {
        let shift = vehicle.shift?;
        let is_clock = |after: Time| {
            after.get() >= LONG_STRETCH && after >= shift.to - shift.from && (shift.from..shift.to).contains(&after)
        };
        let index = vehicle.breaks.iter().position(|one| one.after.is_some_and(is_clock))?;
        let path = Path::root().key("vehicles").index(item).key("breaks").index(index).key("after");
        let cause = "`after` counts the time worked, and the shift is too short for it; for a time of day, give a `window`";
        Some((path, cause.to_owned()))
    });
    Vec::from_iter(doubts.next())
}

/// The first sender that has nothing to send, and the first receiver whose `demand` repeats what its sender collects.
fn shipments(spec: &ProblemSpec) -> Vec<(Path, String)> {
    let senders: HashMap<_, _> =
        spec.customers.iter().filter_map(|one| Some((one.deliver_to.as_ref()?, one))).collect();
    let mut doubts = spec.customers.iter().enumerate().filter_map(|(item, one)| {
        let sender = senders.get(&one.id).filter(|sender| sender.pickup == one.demand && one.demand.iter().any(|own| own.1 > Load::ZERO))?;
        let cause = format!("this is brought from the depot, on top of the same `pickup` from {}; if it is the same goods, leave it out", quoted(&sender.id));
        Some((Path::root().key("customers").index(item).key("demand"), cause))
    });
    let has_capacities = spec.vehicles.iter().any(|one| one.capacity.iter().next().is_some());
    let idle = spec.customers.iter().position(|one| {
        one.deliver_to.is_some() && one.pickup.iter().next().is_none() && has_capacities
    });
    let cause = "it has no `pickup`, so what goes there takes no room; a `demand` is brought from the depot. If that is meant, give it a `pickup` of 0";
    let idle = idle.map(|item| {
        (Path::root().key("customers").index(item).key("deliver_to"), cause.to_owned())
    });
    idle.into_iter().chain(doubts.next()).collect()
}

/// The first priority that counts for nothing.
fn priorities(spec: &ProblemSpec) -> Vec<(Path, String)> {
    let is_optional =
        |one: &Customer| one.unserved_cost.is_some() || spec.objective.unserved != Rule::Hard;
    let item = spec.customers.iter().position(|one| one.priority > 0 && is_optional(one));
    let cause = "a priority counts only for a required customer; an optional one goes by its `unserved_cost`";
    Vec::from_iter(
        item.map(|item| {
            (Path::root().key("customers").index(item).key("priority"), cause.to_owned())
        }),
    )
}

/// Times that a real order hardly has, but that a misread cell gives.
fn odd_times(spec: &ProblemSpec) -> Vec<(Path, String)> {
    let orders = spec.customers.iter().enumerate().filter(|_| spec.is_on_the_clock());
    let doubts = orders.filter_map(|(item, one)| {
        let (key, cause) = match one.window {
            Some(window) if window.to == Time::ZERO => {
                ("window", "it closes at 00:00; for no window, leave it empty".to_owned())
            }
            _ if (LONG_VISIT..=6.0 * LONG_VISIT).contains(&one.service.get())
                && one.service.get() % 60.0 == 0.0 =>
            {
                let hours = one.service.get() / 60.0;
                ("service", format!("the visit takes {hours} hours; for minutes, write {hours}m"))
            }
            _ => return None,
        };
        Some((Path::root().key("customers").index(item).key(key), cause))
    });
    doubts.take(MAX_MISTAKES).collect()
}

/// Windows that close before any shift starts, and were meant for the end of a night shift or for the afternoon.
fn early_windows(spec: &ProblemSpec) -> Vec<(Path, String)> {
    let shifts = spec.vehicles.iter().flat_map(|one| one.all_hours());
    let hull = shifts.reduce(|a, b| Window { from: a.from.min(b.from), to: a.to.max(b.to) });
    let is_on_the_clock = spec.is_on_the_clock();
    let doubts = spec.customers.iter().enumerate().filter_map(|(item, one)| {
        let (when, Window { from, to }) = match one.window?.next_night(hull.into_iter()) {
            // The reason for leaving the order out gives this advice.
            Some(_) if spec.objective.lateness == Rule::Hard => return None,
            Some(later) => ("the night after", later),
            None => ("the afternoon", afternoon(one.window?, hull?).filter(|_| is_on_the_clock)?),
        };
        let (from, to) = (from.clock(), to.clock());
        let cause = format!("it closes before any shift starts; for {when}, write {from} to {to}");
        Some((Path::root().key("customers").index(item).key("window"), cause))
    });
    doubts.take(MAX_MISTAKES).collect()
}

/// A window like `2-4` as hours after noon, if only those fall within the shifts.
fn afternoon(window: Window, shifts: Window) -> Option<Window> {
    let (one, noon) = (Time::new(60.0), Time::new(720.0));
    let is_early = window.from >= one && window.to < noon.min(shifts.from);
    let later = is_early.then(|| Window { from: window.from + noon, to: window.to + noon })?;
    (later.from < shifts.to && later.to > shifts.from).then_some(later)
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

fn places(spec: &ProblemSpec) -> Vec<(Path, String)> {
    let km = |a: Location, b: Location| match spec.travel {
        Travel::Euclidean(_) => Some((a.x? - b.x?).hypot(a.y? - b.y?)),
        _ => km_between(a, b),
    };
    let depots = spec.depots.iter().enumerate().map(|(item, one)| ("depots", item, one.location));
    let customers =
        spec.customers.iter().enumerate().map(|(item, one)| ("customers", item, one.location));
    let all: Vec<_> =
        depots.chain(customers).filter(|place| km(place.2, place.2).is_some()).collect();
    let of_all = |get: &dyn Fn(Location) -> Option<f64>| {
        median(all.iter().filter_map(|place| get(place.2)).collect())
    };
    let [x, y, lat, lon] =
        [of_all(&|at| at.x), of_all(&|at| at.y), of_all(&|at| at.lat), of_all(&|at| at.lon)];
    let off = |at| km(at, Location { index: None, x, y, lat, lon }).unwrap_or_default();
    // Where places are usually far apart, it takes more to stand out.
    let far = FAR_KM.max(3.0 * of_all(&|at| Some(off(at))).unwrap_or_default());

    let mut suspects: Vec<_> = (0..all.len()).filter(|&index| off(all[index].2) > far).collect();
    suspects.sort_by(|&a, &b| off(all[b].2).total_cmp(&off(all[a].2)));
    suspects.truncate(MAX_SUSPECTS);
    suspects.sort_unstable();
    let doubt = |index: usize| {
        let (list, item, at) = all[index];
        let others = all.iter().enumerate().filter(|other| other.0 != index);
        let nearest = others.filter_map(|(_, other)| km(at, other.2)).fold(f64::INFINITY, f64::min);
        let cause = if off(Location { lat: at.lon, lon: at.lat, ..at }) < far {
            format!(
                "it is {:.0} km from most others; are `lat` and `lon` swapped, here or there?",
                off(at)
            )
        } else if nearest > far {
            format!("it is {nearest:.0} km from all others")
        } else if (at.lat, at.lon) == (Some(0.0), Some(0.0)) {
            "it is at 0, 0, as an address is that could not be found".to_owned()
        } else {
            return None;
        };
        Some((Path::root().key(list).index(item).key("location"), cause))
    };
    suspects.into_iter().filter_map(doubt).take(MAX_MISTAKES + 1).collect()
}

/// Each required skill that no vehicle has, if some vehicle has one with a similar name.
fn skills(spec: &ProblemSpec) -> Vec<(Path, String)> {
    let known: BTreeSet<_> =
        spec.vehicles.iter().flat_map(|one| &one.skills).map(|skill| skill.as_str()).collect();
    let wanted = spec
        .customers
        .iter()
        .enumerate()
        .flat_map(|(item, one)| one.requires.iter().map(move |skill| (item, skill)));
    let mut seen = BTreeSet::new();
    let unknown =
        wanted.filter(|(_, skill)| !known.contains(skill.as_str()) && seen.insert(*skill));
    let doubts = unknown.take(MAX_MISTAKES).filter_map(|(item, skill)| {
        let hint =
            Some(did_you_mean(skill, known.iter().copied())).filter(|hint| !hint.is_empty())?;
        let path = Path::root().key("customers").index(item).key("requires");
        Some((path, format!("no vehicle has the skill {}{hint}", quoted(skill))))
    });
    doubts.collect()
}

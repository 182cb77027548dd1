//! Finds what is wrong with a [`ProblemSpec`].

mod cargo;
mod locks;
mod travel;
mod working_day;

use std::collections::{HashMap, HashSet};
use std::fmt::{self, Display};

use shakedown_framework::document::{MAX_MISTAKES, Path, did_you_mean, quoted};

use crate::spec::{Data, Days, Loads, Name, ProblemSpec, Window};
use crate::{Time, limits};

/// Why a [`ProblemSpec`] is not a valid problem. It prints a line for each of the first twenty or
/// so mistakes, with the path of the value and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InvalidProblem(pub(crate) Vec<(Path, String)>);

impl Display for InvalidProblem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let lines: Vec<_> = self.0.iter().map(|(path, cause)| format!("{path}: {cause}")).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for InvalidProblem {}

type Checked = Result<(), InvalidProblem>;
/// The key of an item, and what is wrong with it.
type Flaw = (&'static str, String);

pub(super) fn invalid(path: Path, cause: impl Display) -> InvalidProblem {
    InvalidProblem(vec![(path, cause.to_string())])
}

fn top(key: &str) -> Path {
    Path::root().key(key)
}

impl InvalidProblem {
    /// Checks each item of a list. Paths are made only for those that fail.
    fn each<'a, T, const N: usize>(
        &mut self,
        list: &str,
        items: &'a [T],
        mut check: impl FnMut(usize, &'a T) -> [Result<(), Flaw>; N],
    ) {
        for (index, item) in items.iter().enumerate() {
            if self.0.len() > MAX_MISTAKES {
                return;
            }
            let flaws = check(index, item).into_iter().filter_map(Result::err);
            self.0.extend(flaws.map(|(key, cause)| (top(list).index(index).key(key), cause)));
        }
    }
}

pub(crate) fn validate(spec: &ProblemSpec) -> Checked {
    for (key, count, limit) in [
        ("customers", spec.customers.len(), limits::CUSTOMERS),
        ("vehicles", spec.vehicles.len(), limits::SHIFTS),
        ("depots", spec.depots.len(), limits::SHIFTS),
        ("locks", spec.locks.len(), limits::RULES),
        ("profiles", spec.profiles.len(), limits::PROFILES),
    ] {
        if count > limit {
            return Err(invalid(top(key), format!("there are {count}; the limit is {limit}")));
        }
    }
    if !spec.appointments.is_empty() {
        spec.allows("appointments").map_err(|cause| invalid(top("appointments"), cause))?;
    }
    if spec.extension.as_ref().is_some_and(|own| !own.terms.fits(spec)) {
        let changed = spec.allows("other vehicles, customers or places");
        changed.map_err(|cause| invalid(top("customers"), cause))?;
    }
    travel::all(spec)?;
    let flaws = objective(spec).map(|(key, cause)| (top("objective").key(key), cause));
    let mut found = InvalidProblem(flaws.collect());

    let depots = Names::of("depot", spec.depots.iter().map(|depot| &depot.id));
    let vehicles = Names::of("vehicle", spec.vehicles.iter().map(|vehicle| &vehicle.id));
    let customers = Names::of("customer", spec.customers.iter().map(|customer| &customer.id));
    let retired: HashSet<_> = spec.past.retired.iter().collect();
    let mut locations = spec
        .depots
        .iter()
        .map(|depot| depot.location)
        .chain(spec.customers.iter().map(|one| one.location));
    let first = locations.find(|&at| travel::place(spec, at, at).is_ok());
    let place =
        |at| travel::place(spec, at, first.unwrap_or(at)).map_err(|cause| ("location", cause));

    found.each("depots", &spec.depots, |index, depot| {
        [depots.own(index, &depot.id), place(depot.location)]
    });
    let (mut dimensions, mut keys) = (Vec::new(), [HashSet::new(), HashSet::new()]);
    found.each("vehicles", &spec.vehicles, |index, vehicle| {
        for (dimension, _) in vehicle.capacity.iter() {
            if !dimensions.contains(&dimension.as_str()) {
                dimensions.push(dimension.as_str());
            }
        }
        let most = limits::DIMENSIONS;
        [
            vehicles.own(index, &vehicle.id),
            unless(
                spec.depots.is_empty() && index == 0,
                "start",
                "there is no depot to start from; add one to `depots`",
            ),
            unless(
                vehicle.open_end && vehicle.end.is_some(),
                "end",
                "a vehicle with `open_end` has no `end`; drop one",
            ),
            depots.know("start", &vehicle.start),
            depots.know("end", &vehicle.end),
            loads("capacity", &vehicle.capacity),
            unless(
                dimensions.len() > most,
                "capacity",
                format_args!("the fleet has more than {most} dimensions"),
            ),
            window("shift", vehicle.shift),
            within("max_duration", vehicle.max_duration.map(Time::get), limits::TIME),
            within("fixed_cost", vehicle.fixed_cost.map(|cost| cost.get()), limits::PRICE),
            days(spec, "days", vehicle.days.as_ref()),
            days(spec, "days_off", vehicle.days_off.as_ref()),
            data(&mut keys[1], &vehicle.data),
        ]
    });
    found.each("customers", &spec.customers, |index, customer| {
        [
            customers.own(index, &customer.id),
            match spec.sets_aside(customer) && !spec.depots.is_empty() {
                true => Ok(()),
                false => place(customer.location),
            },
            data(&mut keys[0], &customer.data),
            loads("demand", &customer.demand)
                .and_then(|()| carried("demand", &customer.demand, &dimensions)),
            within("service", Some(customer.service.get()), limits::LEG),
            window("window", customer.window),
            vehicles.know(
                "vehicles",
                customer.vehicles.iter().flatten().filter(|id| !retired.contains(id)),
            ),
            within("unserved_cost", customer.unserved_cost.map(|cost| cost.get()), limits::PRICE),
            days(spec, "days", customer.days.as_ref()),
            within("setup", Some(customer.setup.get()), limits::LEG),
            within("priority", Some(customer.priority.into()), limits::PRIORITY.into()),
        ]
    });
    cargo::check(spec, [&depots, &customers], &dimensions, &mut found);
    working_day::check(spec, &mut found);
    locks::check(spec, [&vehicles, &customers], &retired, &mut found);
    let mut booked = HashSet::new();
    found.each("appointments", &spec.appointments, |_, appointment| {
        let (is_second, name) =
            (!booked.insert(&appointment.customer), quoted(&appointment.customer));
        [
            customers.know("customer", [&appointment.customer]),
            unless(is_second, "customer", format_args!("{name} already has an appointment")),
            unless(appointment.day.is_some() && spec.days.is_none(), "day", NO_HORIZON),
            window("window", appointment.window),
            vehicles.know("vehicle", appointment.vehicle.iter().filter(|id| !retired.contains(id))),
        ]
    });
    if found.0.is_empty() { Ok(()) } else { Err(found) }
}

fn unless(is_wrong: bool, key: &'static str, cause: impl Display) -> Result<(), Flaw> {
    if is_wrong { Err((key, cause.to_string())) } else { Ok(()) }
}

/// Each key becomes a column of the plan.
fn data<'a>(keys: &mut HashSet<&'a str>, data: &'a Data) -> Result<(), Flaw> {
    let (known, most) = (keys.len(), limits::COLUMNS);
    keys.extend(data.iter().map(|(key, _)| key));
    unless(
        known <= most && most < keys.len(),
        "data",
        format_args!("the list has more than {most} keys of data"),
    )
}

fn carried(key: &'static str, demand: &Loads, dimensions: &[&str]) -> Result<(), Flaw> {
    let unlisted = |(name, _): &(&Name, _)| !dimensions.contains(&name.as_str());
    let Some((name, _)) = demand.iter().find(unlisted).filter(|_| !dimensions.is_empty()) else {
        return Ok(());
    };
    let listed: Vec<_> = dimensions.iter().map(|name| quoted(name)).collect();
    let (name, listed) = (quoted(name), listed.join(", "));
    Err((key, format!("no vehicle has a capacity for {name}, only for {listed}")))
}

/// The ids of one list.
struct Names<'a> {
    noun: &'static str,
    indices: HashMap<&'a str, usize>,
}

impl<'a> Names<'a> {
    fn of(
        noun: &'static str,
        ids: impl DoubleEndedIterator<Item = &'a Name> + ExactSizeIterator,
    ) -> Self {
        Self {
            noun,
            indices: ids.enumerate().rev().map(|(index, id)| (id.as_str(), index)).collect(),
        }
    }

    fn own(&self, index: usize, id: &Name) -> Result<(), Flaw> {
        unless(id.trim().is_empty(), "id", "the id is empty")?;
        match self.indices[id.as_str()] == index {
            true => Ok(()),
            false => {
                Err(("id", format!("{} is also the id of an earlier {}", quoted(id), self.noun)))
            }
        }
    }

    fn know<'n>(
        &self,
        key: &'static str,
        ids: impl IntoIterator<Item = &'n Name>,
    ) -> Result<(), Flaw> {
        let Some(id) = ids.into_iter().find(|id| !self.indices.contains_key(id.as_str())) else {
            return Ok(());
        };
        let mut known: Vec<_> = self.indices.keys().copied().collect();
        known.sort_unstable();
        Err((key, format!("there is no {} {}{}", self.noun, quoted(id), did_you_mean(id, known))))
    }
}

fn within(key: &'static str, value: Option<f64>, limit: f64) -> Result<(), Flaw> {
    match value.filter(|value| !(0.0..=limit).contains(value)) {
        Some(value) if value > limit => Err((key, format!("it is over the limit of {limit}"))),
        Some(value) => Err((key, format!("expected a number from 0 to {limit}, found {value}"))),
        None => Ok(()),
    }
}

fn loads(key: &'static str, loads: &Loads) -> Result<(), Flaw> {
    loads.iter().try_for_each(|(_, load)| within(key, Some(load.get()), limits::LOAD))
}

fn window(key: &'static str, window: Option<Window>) -> Result<(), Flaw> {
    let Some(Window { from, to }) = window else { return Ok(()) };
    within(key, Some(from.get()), limits::TIME)?;
    within(key, (to != Time::UNLIMITED).then(|| to.get()), limits::TIME)?;
    if to < from {
        let hint = "past midnight, count the hours on, as in \"26:00\"";
        return Err((key, format!("it ends at minute {to}, before it starts at {from}; {hint}")));
    }
    Ok(())
}

const NO_HORIZON: &str = "the problem has no horizon; give it `days` at the top";

fn days(spec: &ProblemSpec, key: &'static str, days: Option<&Days>) -> Result<(), Flaw> {
    match days {
        Some(_) if spec.days.is_none() => Err((key, NO_HORIZON.into())),
        Some(days) => days.among(&[]).map(drop).map_err(|cause| (key, cause)),
        None => Ok(()),
    }
}

fn objective(spec: &ProblemSpec) -> impl Iterator<Item = Flaw> {
    let objective = &spec.objective;
    let has_no_distances = !spec.travel.has_distances();
    let checks = [
        within("distance_share", Some(objective.distance_share), 1.0),
        unless(
            objective.distance_share > 0.0 && has_no_distances,
            "distance_share",
            "it needs `distances` in `travel`",
        ),
        within("waiting", Some(objective.waiting), limits::MINUTE_PRICE),
        within("lateness", objective.lateness.price(), limits::MINUTE_PRICE),
        within("shift_overtime", objective.shift_overtime.price(), limits::MINUTE_PRICE),
        within("duration_overtime", objective.duration_overtime.price(), limits::MINUTE_PRICE),
        within("stability", Some(objective.stability.get()), limits::PRICE),
        within("margin", Some(objective.margin.get()), limits::LEG),
        within("unserved", objective.unserved.price(), limits::PRICE),
        within("vehicle", Some(objective.vehicle.get()), limits::PRICE),
    ];
    checks.into_iter().filter_map(Result::err)
}

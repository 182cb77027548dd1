//! Finds what is wrong with a [`ProblemSpec`].

use std::collections::{HashMap, HashSet};
use std::fmt::{self, Display};

use shakedown_framework::document::{Path, did_you_mean, quoted};

use super::Place;
use super::roads::Geometry;
use crate::spec::{Cell, Days, Loads, Location, Matrix, Name, ProblemSpec, Travel, Window};
use crate::{Time, limits};

/// Why a [`ProblemSpec`] is not a valid problem. It prints the path of the value and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InvalidProblem {
    pub(crate) path: Path,
    pub(crate) cause: String,
}

impl Display for InvalidProblem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.path, self.cause)
    }
}

impl std::error::Error for InvalidProblem {}

type Checked = Result<(), InvalidProblem>;

/// A cause, and the key of an item that it concerns.
type Flaw = (&'static str, String);

pub(super) fn invalid(path: Path, cause: impl Display) -> InvalidProblem {
    InvalidProblem { path, cause: cause.to_string() }
}

fn top(key: &str) -> Path {
    Path::root().key(key)
}

/// Checks each item of a list. Paths are made only for the one that fails.
fn each<'a, T>(
    list: &str,
    items: &'a [T],
    mut check: impl FnMut(&'a T) -> Result<(), Flaw>,
) -> Checked {
    items.iter().enumerate().try_for_each(|(index, item)| {
        check(item).map_err(|(key, cause)| invalid(top(list).index(index).key(key), cause))
    })
}

pub(super) fn validate(spec: &ProblemSpec) -> Checked {
    for (key, count, limit) in [
        ("customers", spec.customers.len(), limits::CUSTOMERS),
        ("vehicles", spec.vehicles.len(), limits::SHIFTS),
        ("depots", spec.depots.len(), limits::SHIFTS),
    ] {
        if count > limit {
            return Err(invalid(top(key), format!("there are {count}; the limit is {limit}")));
        }
    }
    travel(spec)?;
    objective(spec).map_err(|(key, cause)| invalid(top("objective").key(key), cause))?;

    let depots = Names::of("depot", spec.depots.iter().map(|depot| &depot.id))?;
    let vehicles = Names::of("vehicle", spec.vehicles.iter().map(|vehicle| &vehicle.id))?;
    let customers = Names::of("customer", spec.customers.iter().map(|customer| &customer.id))?;

    let retired: HashSet<_> = spec.past.retired.iter().collect();
    let mut dimensions = Vec::new();
    each("vehicles", &spec.vehicles, |vehicle| {
        if spec.depots.is_empty() {
            return Err(("start", "there is no depot to start from; add one to `depots`".into()));
        } else if vehicle.open_end && vehicle.end.is_some() {
            return Err(("end", "a vehicle with `open_end` has no `end`; drop one".into()));
        }
        depots.know("start", &vehicle.start)?;
        depots.know("end", &vehicle.end)?;
        loads("capacity", &vehicle.capacity)?;
        for (dimension, _) in vehicle.capacity.iter() {
            if !dimensions.contains(&dimension.as_str()) {
                dimensions.push(dimension.as_str());
            }
        }
        if dimensions.len() > limits::DIMENSIONS {
            let limit = limits::DIMENSIONS;
            return Err(("capacity", format!("the fleet has more than {limit} dimensions")));
        }
        window("shift", vehicle.shift)?;
        within("max_duration", vehicle.max_duration.map(Time::get), limits::TIME)?;
        within("fixed_cost", vehicle.fixed_cost.map(|cost| cost.get()), limits::PRICE)?;
        days(spec, vehicle.days.as_ref())
    })?;

    each("customers", &spec.customers, |customer| {
        loads("demand", &customer.demand)?;
        let unlisted = |(name, _): &(&Name, _)| !dimensions.contains(&name.as_str());
        if let Some((name, _)) =
            customer.demand.iter().find(unlisted).filter(|_| !dimensions.is_empty())
        {
            let listed: Vec<_> = dimensions.iter().map(|name| quoted(name)).collect();
            let (name, listed) = (quoted(name), listed.join(", "));
            return Err((
                "demand",
                format!("no vehicle has a capacity for {name}, only for {listed}"),
            ));
        }
        within("service", Some(customer.service.get()), limits::LEG)?;
        window("window", customer.window)?;
        vehicles.know(
            "vehicles",
            customer.vehicles.iter().flatten().filter(|id| !retired.contains(id)),
        )?;
        within("unserved_cost", customer.unserved_cost.map(|cost| cost.get()), limits::PRICE)?;
        days(spec, customer.days.as_ref())
    })?;

    let mut booked = HashSet::new();
    each("appointments", &spec.appointments, |appointment| {
        customers.know("customer", [&appointment.customer])?;
        if !booked.insert(&appointment.customer) {
            let name = quoted(&appointment.customer);
            return Err(("customer", format!("{name} already has an appointment")));
        } else if appointment.day.is_some() && spec.days.is_none() {
            return Err(("day", NO_HORIZON.into()));
        }
        window("window", appointment.window)?;
        vehicles.know("vehicle", appointment.vehicle.iter().filter(|id| !retired.contains(id)))
    })
}

/// The ids of one list.
struct Names<'a> {
    noun: &'static str,
    indices: HashMap<&'a str, usize>,
}

impl<'a> Names<'a> {
    fn of(noun: &'static str, ids: impl Iterator<Item = &'a Name>) -> Result<Self, InvalidProblem> {
        let (list, mut indices) = (format!("{noun}s"), HashMap::new());
        for (index, id) in ids.enumerate() {
            let cause = match indices.insert(id.as_str(), index) {
                _ if id.trim().is_empty() => "the id is empty".to_owned(),
                Some(first) => format!("{} is also the id of {list}[{first}]", quoted(id)),
                None => continue,
            };
            return Err(invalid(top(&list).index(index).key("id"), cause));
        }
        Ok(Self { noun, indices })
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

fn days(spec: &ProblemSpec, days: Option<&Days>) -> Result<(), Flaw> {
    match days {
        Some(_) if spec.days.is_none() => Err(("days", NO_HORIZON.into())),
        Some(days) => days.among(&[]).map(drop).map_err(|cause| ("days", cause)),
        None => Ok(()),
    }
}

fn objective(spec: &ProblemSpec) -> Result<(), Flaw> {
    let objective = &spec.objective;
    within("distance_share", Some(objective.distance_share), 1.0)?;
    if objective.distance_share > 0.0
        && matches!(spec.travel, Travel::Matrix { distances: None, .. })
    {
        return Err(("distance_share", "it needs `distances` in `travel`".into()));
    }
    [
        ("waiting", Some(objective.waiting)),
        ("lateness", objective.lateness.price()),
        ("shift_overtime", objective.shift_overtime.price()),
        ("duration_overtime", objective.duration_overtime.price()),
    ]
    .into_iter()
    .try_for_each(|(key, price)| within(key, price, limits::MINUTE_PRICE))?;
    within("stability", Some(objective.stability.get()), limits::PRICE)?;
    within("unserved", objective.unserved.price(), limits::PRICE)?;
    within("vehicle", Some(objective.vehicle.get()), limits::PRICE)
}

fn travel(spec: &ProblemSpec) -> Checked {
    match &spec.travel {
        Travel::Matrix { durations, distances } => {
            matrix("durations", durations, durations.0.len())?;
            distances.iter().try_for_each(|cells| matrix("distances", cells, durations.0.len()))?;
        }
        Travel::Euclidean(lines) | Travel::Haversine(lines) => {
            for (key, value) in [("speed_kmh", lines.speed_kmh), ("detour", lines.detour)] {
                if !(1e-6..=1e6).contains(&value) {
                    let cause =
                        format!("expected a number above 0 and up to 1000000, found {value}");
                    return Err(invalid(top("travel").key(key), cause));
                }
            }
        }
    }
    let depots = spec.depots.iter().map(|depot| depot.location);
    let first = depots.chain(spec.customers.iter().map(|customer| customer.location)).next();
    let check = |at: Location| {
        location(&spec.travel, at, first.unwrap_or(at)).map_err(|cause| ("location", cause))
    };
    each("depots", &spec.depots, |depot| check(depot.location))?;
    each("customers", &spec.customers, |customer| check(customer.location))
}

fn matrix(key: &str, Matrix(rows): &Matrix, size: usize) -> Checked {
    let path = top("travel").key(key);
    if rows.len() != size {
        return Err(invalid(
            path,
            format!("it has {} rows, but `durations` has {size}", rows.len()),
        ));
    }
    for (index, row) in rows.iter().enumerate() {
        if row.len() != size {
            let cause =
                format!("the row has {} entries, but the matrix has {size} rows", row.len());
            return Err(invalid(path.index(index), cause));
        } else if let Some(column) = row.iter().position(|&cell| cell == Cell::INVALID) {
            return Err(invalid(
                path.index(index).index(column),
                format!("expected {}", Cell::RANGE),
            ));
        }
    }
    Ok(())
}

/// No place may be farther than the limit from the `first`, which bounds every leg by twice that.
fn location(travel: &Travel, at: Location, first: Location) -> Result<(), String> {
    for (key, value, limit) in
        [("x", at.x, 1e12), ("y", at.y, 1e12), ("lat", at.lat, 90.0), ("lon", at.lon, 180.0)]
    {
        if let Some(value) = value.filter(|value| !(-limit..=limit).contains(value)) {
            return Err(format!(
                "`{key}` is {value:?}; expected a number from -{limit} to {limit}"
            ));
        }
    }
    match travel {
        Travel::Euclidean(_) if at.x.and(at.y).is_none() => {
            Err("euclidean travel needs `x` and `y`".into())
        }
        Travel::Haversine(_) if at.lat.and(at.lon).is_none() => {
            Err("haversine travel needs `lat` and `lon`".into())
        }
        Travel::Matrix { durations: Matrix(rows), .. } => match at.index {
            None => Err("travel by matrix needs an `index`".into()),
            Some(index) if index >= rows.len() => Err(format!(
                "index {index} is outside the matrix, whose {} rows count from 0",
                rows.len()
            )),
            Some(_) => Ok(()),
        },
        _ => {
            let Some(geometry) = Geometry::new(travel, &[first, at], 0.0) else { return Ok(()) };
            let km = geometry.km(Place(1), Place(2));
            let (minutes, limit) = (geometry.minutes(km), limits::LEG);
            match km.max(minutes) <= limit {
                true => Ok(()),
                false => Err(format!(
                    "it is {km:.0} km and {minutes:.0} minutes from the first location; the limit for both is {limit}"
                )),
            }
        }
    }
}

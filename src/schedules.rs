//! The schedules in `configs/`, which are built into the program.

use std::path::Path;
use std::time::Duration;

use shakedown_framework::document::did_you_mean;
use shakedown_framework::{Cancel, InputError, Run, Schedule, Status, Stop, StopReason};
use shakedown_vrp::formats::read_text;
use shakedown_vrp::spec::{Customer, Depot, Lines, Location, ProblemSpec, Travel, Vehicle};
use shakedown_vrp::{Plan, Problem};

macro_rules! built_in {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../configs/", $name, ".yaml")))),*]
    };
}

const BUILT_IN: &[(&str, &str)] = built_in![
    "default",
    "thesis-vns",
    "thesis-svns",
    "thesis-minimal",
    "thesis-cyclic",
    "thesis-rearrange",
    "vnd"
];

/// The names of the built-in schedules.
pub fn names() -> impl Iterator<Item = &'static str> {
    BUILT_IN.iter().map(|(name, _)| *name)
}

/// The built-in schedule with this name, or else the schedule in the file at this path.
pub fn load(name_or_path: impl AsRef<Path>) -> Result<Schedule<Plan>, InputError> {
    let path = name_or_path.as_ref();
    Schedule::from_yaml(&path.display().to_string(), &source(path)?)
}

/// The text of a schedule, found as [`load`] finds it.
pub(crate) fn source(name_or_path: impl AsRef<Path>) -> Result<String, InputError> {
    let path = name_or_path.as_ref();
    let name = path.display().to_string();
    if let Some((_, text)) = BUILT_IN.iter().find(|(built_in, _)| *built_in == name) {
        return Ok((*text).to_owned());
    }
    if path.extension().is_none() && !path.exists() {
        let hint = match did_you_mean(&name, names()) {
            none if none.is_empty() => {
                format!("; built in are {}", names().collect::<Vec<_>>().join(", "))
            }
            hint => hint,
        };
        return Err(InputError::new(name, format!("there is no such schedule or file{hint}")));
    }
    read_text(path)
}

/// Whether `schedule` serves anyone when it is tried on a tiny problem. Trying, and not looking at
/// names, works for plugins too. A trial that runs out of time counts in the schedule's favour.
pub(crate) fn serves_customers(schedule: &Schedule<Plan>) -> bool {
    let mut spec = ProblemSpec::new(Travel::Euclidean(Lines::default()));
    spec.depots.push(Depot::new("depot", Location::xy(0.0, 0.0)));
    for index in 1..=3 {
        spec.vehicles.push(Vehicle::new(format!("v{index}")));
        spec.customers.push(Customer::new(format!("c{index}"), Location::xy(index.into(), 1.0)));
    }
    let problem = Problem::new(&spec).expect("this problem is valid");
    let served = Cancel::new();
    let mut watch = |best: &Plan, _: &Status| {
        if best.used_route_count() > 0 {
            served.cancel()
        }
    };
    let stop = Stop::never().after_iterations(30_000).after(Duration::from_secs(1));
    let run = Run::new(stop).cancel_on(&served).observe(&mut watch);
    let quiet = tracing::subscriber::NoSubscriber::new();
    let outcome =
        tracing::subscriber::with_default(quiet, || run.schedule(Plan::new(&problem), schedule));
    served.is_cancelled() || outcome.stop_reason == StopReason::Time
}

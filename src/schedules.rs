//! The schedules in `configs/`, which are built into the program.

use std::path::Path;

use shakedown_framework::cli::parts::{load_schedule, schedule_names};
use shakedown_framework::{InputError, Schedule};
use shakedown_vrp::Plan;

use crate::cli::Routing;

macro_rules! built_in {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../configs/", $name, ".yaml")))),*]
    };
}

pub(crate) const BUILT_IN: &[(&str, &str)] = built_in![
    "default",
    "replan",
    "thesis-vns",
    "thesis-svns",
    "thesis-minimal",
    "thesis-cyclic",
    "thesis-rearrange",
    "vnd",
    "alns"
];

/// The names of the built-in schedules.
pub fn names() -> impl Iterator<Item = &'static str> {
    schedule_names::<Routing>()
}

/// The built-in schedule with this name, or else the schedule in the file at this path.
pub fn load(name_or_path: impl AsRef<Path>) -> Result<Schedule<Plan>, InputError> {
    load_schedule::<Routing>(name_or_path.as_ref())
}

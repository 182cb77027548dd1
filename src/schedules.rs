//! The schedules in `configs/`, which are built into the program.

use std::path::Path;

use shakedown_framework::document::did_you_mean;
use shakedown_framework::{InputError, Schedule};
use shakedown_vrp::Plan;
use shakedown_vrp::formats::read_text;

macro_rules! built_in {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../configs/", $name, ".yaml")))),*]
    };
}

const BUILT_IN: &[(&str, &str)] = built_in![
    "default",
    "replan",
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

//! The schedules in `configs/`, which are built into the program.

use std::path::Path;

use shakedown_framework::document::did_you_mean;
use shakedown_framework::{InputError, Schedule};
use shakedown_vrp::Plan;
use shakedown_vrp::formats::read_text;

const BUILT_IN: [(&str, &str); 1] = [("default", include_str!("../configs/default.yaml"))];

/// The names of the built-in schedules.
pub fn names() -> impl Iterator<Item = &'static str> {
    BUILT_IN.iter().map(|(name, _)| *name)
}

/// The built-in schedule with this name, or else the schedule in the file at this path.
pub fn load(name_or_path: impl AsRef<Path>) -> Result<Schedule<Plan>, InputError> {
    let path = name_or_path.as_ref();
    let name = path.display().to_string();
    if let Some((_, text)) = BUILT_IN.iter().find(|(built_in, _)| *built_in == name) {
        return Schedule::from_yaml(&name, text);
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
    Schedule::from_yaml(&name, &read_text(path)?)
}

//! Finds a schedule by its built-in name or its path.

use std::path::Path;

use super::application::Application;
use crate::document::{did_you_mean, read_text};
use crate::{InputError, Schedule};

/// The names of the built-in schedules.
pub fn schedule_names<A: Application>() -> impl Iterator<Item = &'static str> {
    A::SCHEDULES.iter().map(|(name, _)| *name)
}

/// The built-in schedule with this name, or else the schedule in the file at this path.
pub fn load_schedule<A: Application>(
    name_or_path: &Path,
) -> Result<Schedule<A::Solution>, InputError> {
    Schedule::from_yaml(&name_or_path.display().to_string(), &source::<A>(name_or_path)?)
}

/// The text of a schedule, found as [`load_schedule`] finds it.
pub(super) fn source<A: Application>(path: &Path) -> Result<String, InputError> {
    let name = path.display().to_string();
    if let Some((_, text)) = A::SCHEDULES.iter().find(|(built_in, _)| *built_in == name) {
        return Ok((*text).to_owned());
    }
    if path.extension().is_none() && !path.exists() {
        let hint = match did_you_mean(&name, schedule_names::<A>()) {
            none if none.is_empty() && !A::SCHEDULES.is_empty() => {
                format!("; built in are {}", schedule_names::<A>().collect::<Vec<_>>().join(", "))
            }
            hint => hint,
        };
        return Err(InputError::new(name, format!("there is no such schedule or file{hint}")));
    }
    read_text(path)
}

//! Judges the times that are typed on the command line. Each function gives an error for a bare number that was
//! surely not meant as minutes, and a warning for one that perhaps was not.

use shakedown_framework::document::quoted;

use crate::spec::ProblemSpec;
use crate::spec::clock::{self, LackColons};

/// Nobody promises a window of fewer minutes than the first of these, and few one of up to the second.
const NARROW: (f64, f64) = (5.0, 12.0);

/// For a window such as `10-12`.
pub fn doubt_about_window(typed: &str, spec: &ProblemSpec) -> Result<Option<String>, String> {
    let [from, to] = clock::ends(typed)?;
    if !spec.is_on_the_clock() || clock::start_beside(&from, &to).is_some() {
        return Ok(None);
    }
    let bare = [&from, &to].map(|end| end.parse::<f64>().ok());
    let cause = clock::needs_colons(typed, [&from, &to]);

    match LackColons::of(bare.into_iter().flatten()) {
        verdict if clock::are_hours(bare) || verdict > LackColons::Perhaps => Err(cause),
        LackColons::Perhaps => Ok(Some(cause)),
        _ => Ok(None),
    }
}

/// For the width of an appointment, such as `2`.
pub fn doubt_about_width(typed: &str, spec: &ProblemSpec) -> Result<Option<String>, String> {
    let minutes = typed.parse::<f64>().ok().filter(|&minutes| 0.0 < minutes && minutes <= NARROW.1);
    let Some(minutes) = minutes.filter(|_| spec.is_on_the_clock()) else { return Ok(None) };
    let cause =
        format!("{} counts minutes; write {minutes}h for hours, or {minutes}m", quoted(typed));
    if minutes < NARROW.0 { Err(cause) } else { Ok(Some(cause)) }
}

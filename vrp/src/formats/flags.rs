//! Judges the times that are typed on the command line. Each function gives an error for a bare number that was
//! surely not meant as minutes, and a warning for one that perhaps was not.

use shakedown_framework::document::quoted;

use crate::spec::ProblemSpec;
use crate::spec::clock::{self, LackColons};

/// A bare width below this many minutes is an error, since nobody promises so narrow a window.
const MIN_WIDTH: f64 = 5.0;
/// A bare width up to this may have been meant as hours, and gets a warning.
const MAX_DOUBTFUL_WIDTH: f64 = 12.0;

/// Judges a window such as `10-12`.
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

/// Judges the width of an appointment, such as `2`.
pub fn doubt_about_width(typed: &str, spec: &ProblemSpec) -> Result<Option<String>, String> {
    let minutes =
        typed.parse::<f64>().ok().filter(|&minutes| 0.0 < minutes && minutes <= MAX_DOUBTFUL_WIDTH);
    let Some(minutes) = minutes.filter(|_| spec.is_on_the_clock()) else { return Ok(None) };
    let cause =
        format!("{} counts minutes; write {minutes}h for hours, or {minutes}m", quoted(typed));
    if minutes < MIN_WIDTH { Err(cause) } else { Ok(Some(cause)) }
}

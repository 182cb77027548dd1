//! Times on the command line, where a bare number is minutes but may have been meant as hours.

use std::str::FromStr;

use shakedown_framework::{InputError, ValueError};
use shakedown_vrp::Time;
use shakedown_vrp::formats::{ProblemFile, doubt_about_width, doubt_about_window};
use shakedown_vrp::spec::Window;

use super::note;

/// A flag's value as it was typed. What it means depends on the problem: a benchmark's times are small numbers.
#[derive(Clone)]
pub(super) struct Typed<T> {
    value: T,
    text: String,
}

impl<T: FromStr<Err = ValueError>> FromStr for Typed<T> {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        Ok(Self { value: text.parse()?, text: text.trim().to_owned() })
    }
}

impl Typed<Time> {
    /// The value of `--window`.
    pub(super) fn width(&self, file: &ProblemFile) -> Result<Time, InputError> {
        heed("--window", doubt_about_width(&self.text, &file.spec)).map(|()| self.value)
    }
}

impl Typed<Window> {
    /// The value of `--at`.
    pub(super) fn window(&self, file: &ProblemFile) -> Result<Window, InputError> {
        heed("--at", doubt_about_window(&self.text, &file.spec)).map(|()| self.value)
    }
}

/// Prints a doubt about a flag's value as a warning, or returns it as an error.
fn heed(flag: &str, doubt: Result<Option<String>, String>) -> Result<(), InputError> {
    let warning = doubt.map_err(|cause| InputError::new(flag, cause))?;
    warning.into_iter().for_each(|cause| note(format_args!("warning: {flag}: {cause}")));
    Ok(())
}

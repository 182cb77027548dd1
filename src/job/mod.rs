//! The work of the commands, with no flags and no printing. The command line, the service and the Python package share it.
//!
//! It is not part of the API.

mod booking;
mod proving;
mod rendering;
mod sheets;
mod standing;
mod trial;

pub use booking::Booking;
pub use proving::{proof_as_json, with_heuristic};
pub(crate) use rendering::PLAN_FORMATS;
pub use rendering::{Extras, Rendering, plan_output};
pub use sheets::SheetFolder;
pub(crate) use standing::stability_price;
pub use standing::{Checked, Standing, Start};
pub use trial::doubt_about;

use shakedown_vrp::Time;
use shakedown_vrp::spec::{Date, Name, Window};

/// The most customers that are named in one list. The plan file has them all.
pub(crate) const MAX_NAMED: usize = 10;

/// Receives warnings: input that looks like a mistake, or something that had to be assumed.
pub type Warn<'a> = &'a mut dyn FnMut(Vec<String>);

/// Formats each item as a string.
pub fn texts(all: &[impl ToString]) -> Vec<String> {
    all.iter().map(ToString::to_string).collect()
}

/// The first few names on one line, and how many more there are.
pub(crate) fn names(all: &[Name]) -> String {
    let shown: Vec<_> = all.iter().take(MAX_NAMED).map(Name::to_string).collect();
    match all.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// An appointment's day and window as text, like `Mon 2027-03-01 10:00-12:00`.
pub(crate) fn when(day: Option<Date>, window: Option<Window>) -> String {
    let day = day.map(|day| format!("{:?} {day}", day.weekday()));
    let window = window.map(|Window { from, to }| match to < Time::UNLIMITED {
        true => format!("{}-{}", from.clock(), to.clock()),
        false => format!("from {}", from.clock()),
    });
    day.into_iter().chain(window).collect::<Vec<_>>().join(" ")
}

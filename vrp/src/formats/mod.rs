//! Reading and writing problems and plans. A file's format is recognised from its content.

mod benchmark;
mod carry_over;
mod csv;
mod geography;
mod geojson;
mod layout;
mod origins;
mod osrm;
mod page;
mod plain;
mod plan;
mod problem;
mod sol;
mod suspicions;
mod text;

use std::path::Path;

use shakedown_framework::{InputError, Statistics, ValueError};

pub use self::csv::AppointmentsFile;
// For the program's experiments. They are not part of the API.
#[doc(hidden)]
pub use self::csv::{read_figures, write_figures};
pub use problem::{ProblemFile, ReadOptions};
pub use text::read_text;

use crate::{Itinerary, Problem, Report};
use problem::Reading;

impl Itinerary {
    /// Reads a JSON plan or a `.sol` file. `problem` gives the numbers in the latter their names.
    pub fn read(path: impl AsRef<Path>, problem: &Problem) -> Result<Self, InputError> {
        let path = path.as_ref();
        Self::parse(&path.display().to_string(), &read_text(path)?, problem)
    }

    /// Reads a JSON plan, which needs no problem.
    pub fn read_json(path: impl AsRef<Path>) -> Result<Self, InputError> {
        plan::read(&path.as_ref().display().to_string(), &read_text(path.as_ref())?)
    }

    /// Like [`read`](Self::read), from text. Errors call it `name`.
    pub fn parse(name: &str, text: &str, problem: &Problem) -> Result<Self, InputError> {
        if sol::recognises(text) { sol::read(name, text, problem) } else { plan::read(name, text) }
    }
}

impl Problem {
    /// Whether a `.sol` file can hold this problem's plans, and if not, why.
    pub fn fits_sol(&self) -> Result<(), ValueError> {
        sol::can_hold(self).map_err(ValueError::new)
    }

    /// Whether this problem has the coordinates that GeoJSON needs, and if not, why.
    pub fn fits_geojson(&self) -> Result<(), ValueError> {
        geojson::coordinates(self).map(drop).map_err(ValueError::new)
    }
}

impl Report {
    /// The plan file.
    pub fn to_json(&self) -> String {
        plan::json(self)
    }

    /// The plan as a `.sol` file, or why `problem` cannot have one.
    pub fn to_sol(&self, problem: &Problem) -> Result<String, ValueError> {
        sol::write(self, problem).map_err(ValueError::new)
    }

    /// The plan as CSV, with a row for each stop.
    pub fn to_csv(&self, problem: &Problem) -> String {
        csv::write(self, problem)
    }

    /// The plan as GeoJSON, or why `problem` cannot have that.
    pub fn to_geojson(&self, problem: &Problem) -> Result<String, ValueError> {
        geojson::write(self, problem).map_err(ValueError::new)
    }

    /// The plan as a page that works offline, with the search's `statistics` if there are any.
    pub fn to_html(&self, problem: &Problem, statistics: Option<&Statistics>) -> String {
        page::write(self, problem, statistics)
    }
}

//! Reading and writing problems and plans. A file's format is recognised from its content.

mod admission;
mod benchmark;
mod carry_over;
mod flags;
mod geography;
mod geojson;
mod in_memory;
mod layout;
mod origins;
mod page;
mod plain;
mod plan;
mod plan_source;
mod problem;
mod problem_text;
mod promises;
mod reading;
mod road_table;
mod roads;
mod sol;
mod spelling;
mod spreadsheet;
mod suspicions;
mod text;
mod vroom;
mod words;

use std::path::Path;

use shakedown_framework::{InputError, Statistics, ValueError};

pub use page::{Page, RouteSheet, Tiles};
pub use problem::{ProblemFile, ReadOptions};
pub use roads::RoadShapes;
pub use spreadsheet::AppointmentsFile;
pub use text::read_text;

// For the program. They are not part of the API.
#[doc(hidden)]
pub use admission::Admission;
#[doc(hidden)]
pub use flags::{doubt_about_width, doubt_about_window};
#[doc(hidden)]
pub use in_memory::{GivenMatrix, InMemory};
#[doc(hidden)]
pub use plan_source::PlanSource;
#[doc(hidden)]
pub use roads::{Fetched, GivenServer, ROAD_SERVER, RoadProgress, RoadServers};
#[doc(hidden)]
pub use spreadsheet::{SpreadsheetColumns, draft_problem, read_figures};
#[doc(hidden)]
pub use vroom::Vroom;

use crate::{Itinerary, Problem, Report};
use reading::Reading;

impl Itinerary {
    /// Reads a JSON plan, a spreadsheet with a row for each stop, or a `.sol` file. `problem` gives the numbers in the
    /// latter their names.
    pub fn read(path: impl AsRef<Path>, problem: &Problem) -> Result<Self, InputError> {
        PlanSource::open(path.as_ref())?.read_alone(problem, &Default::default(), &mut Vec::new())
    }

    /// Reads a JSON plan, which needs no problem.
    pub fn read_json(path: impl AsRef<Path>) -> Result<Self, InputError> {
        plan::read(&path.as_ref().display().to_string(), &read_text(path.as_ref())?)
    }

    /// Like [`read_json`](Self::read_json), from text. Errors call it `name`.
    pub fn parse_json(name: &str, text: &str) -> Result<Self, InputError> {
        plan::read(name, text)
    }

    /// Like [`read`](Self::read), from text. Errors call it `name`.
    pub fn parse(name: &str, text: &str, problem: &Problem) -> Result<Self, InputError> {
        PlanSource::text(name, text.to_owned()).read_alone(
            problem,
            &Default::default(),
            &mut Vec::new(),
        )
    }
}

impl Problem {
    /// Whether a `.sol` file can hold this problem's plans, and if not, why.
    pub fn fits_sol(&self) -> Result<(), ValueError> {
        sol::can_hold(self.whole()).map_err(ValueError::new)
    }

    /// Whether this problem has the coordinates that GeoJSON needs, and if not, why.
    pub fn fits_geojson(&self) -> Result<(), ValueError> {
        geojson::coordinates(self.whole()).map(drop).map_err(ValueError::new)
    }
}

impl Report {
    /// The plan file.
    pub fn to_json(&self) -> String {
        plan::json(self)
    }

    /// The plan as a `.sol` file, or why `problem` cannot have one.
    pub fn to_sol(&self, problem: &Problem) -> Result<String, ValueError> {
        sol::write(self, problem.whole()).map_err(ValueError::new)
    }

    /// The plan as CSV, with a row for each stop. See also [`ProblemFile::plan_to_csv`].
    pub fn to_csv(&self, problem: &Problem) -> String {
        spreadsheet::write_csv(self, problem.whole(), Default::default())
    }

    /// The plan as an .xlsx workbook with a sheet for each day, or why it cannot be one.
    #[cfg(feature = "workbooks")]
    pub fn to_xlsx(&self, problem: &Problem) -> Result<Vec<u8>, ValueError> {
        self.to_xlsx_with_overdue(problem, &[])
    }

    /// Lists these orders among the unserved too. They are no part of `problem`, as their days have passed.
    #[cfg(feature = "workbooks")]
    #[doc(hidden)]
    pub fn to_xlsx_with_overdue(
        &self,
        problem: &Problem,
        overdue: &[&crate::spec::Customer],
    ) -> Result<Vec<u8>, ValueError> {
        spreadsheet::write_xlsx(self, problem.whole(), overdue).map_err(ValueError::new)
    }

    /// The plan as GeoJSON, or why `problem` cannot have that.
    pub fn to_geojson(&self, problem: &Problem) -> Result<String, ValueError> {
        self.to_geojson_along(problem, &RoadShapes::default())
    }

    /// Like [`to_geojson`](Self::to_geojson), with lines that follow `roads`.
    pub fn to_geojson_along(
        &self,
        problem: &Problem,
        roads: &RoadShapes,
    ) -> Result<String, ValueError> {
        geojson::write(self, problem.whole(), roads).map_err(ValueError::new)
    }

    /// The plan as a page that works offline, with the search's `statistics` if there are any. [`Page`] has more choices.
    pub fn to_html(&self, problem: &Problem, statistics: Option<&Statistics>) -> String {
        let page = Page::new(self, problem);
        statistics.map_or(page, |statistics| page.statistics(statistics)).to_html()
    }

    /// A page for the driver of each route.
    pub fn to_sheets(&self, problem: &Problem) -> Vec<RouteSheet> {
        page::sheets(self, problem.whole())
    }
}

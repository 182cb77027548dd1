//! Reading and writing problems and plans. A file's format is recognised from its content.

mod appointments;
mod carry_over;
mod layout;
mod plain;
mod plan;
mod sol;
mod table;
mod text;
mod vrplib;

use std::path::{Path, PathBuf};

use shakedown_framework::InputError;
use shakedown_framework::document::{Document, to_yaml};

pub use appointments::AppointmentsFile;
pub use text::read_text;

use crate::spec::{Date, ProblemSpec, Rounding, Travel};
use crate::{InvalidProblem, Itinerary, Problem, Report};

/// How to read a problem.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// How to round legs that are worked out from coordinates. By default a CVRP or TSP file with
    /// whole coordinates is rounded to whole numbers, and any other as it says or to 0.001.
    pub round: Option<Rounding>,
    /// The first day of the horizon. See [`ProblemSpec::start_on`].
    pub from: Option<Date>,
    /// An [`AppointmentsFile`], whose rows replace the document's appointments for their customers.
    pub appointments: Option<PathBuf>,
    /// The last plan. With it, an appointment may name an order or a vehicle that is gone, and an order
    /// one of that plan's vehicles. Without `from`, the horizon starts no earlier than the plan's.
    pub last: Option<Itinerary>,
}

/// A problem that has been read and checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProblemFile {
    /// As it was written, with the options applied.
    pub spec: ProblemSpec,
    /// As the search takes it.
    pub problem: Problem,
    /// Whether it came from a benchmark format, whose units are its own.
    pub is_benchmark: bool,
    /// What was passed over in reading it.
    pub warnings: Vec<InputError>,
}

impl ProblemFile {
    /// Reads a JSON or YAML problem document, or a VRPLIB file.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, InputError> {
        let path = path.as_ref();
        Self::parse(&path.display().to_string(), &read_text(path)?, options)
    }

    /// Like [`read`](Self::read), from text. Errors call it `name`.
    pub fn parse(name: &str, text: &str, options: &ReadOptions) -> Result<Self, InputError> {
        let (document, is_benchmark) = (Document::detect(name, text), vrplib::recognises(text));
        let mut spec = if is_benchmark { vrplib::read(name, text)? } else { document.read()? };
        if let (Some(round), Travel::Euclidean(lines) | Travel::Haversine(lines)) =
            (options.round, &mut spec.travel)
        {
            lines.round = round;
        }
        let warnings = carry_over::apply(&mut spec, options, |path, cause| match is_benchmark {
            true => InputError::new(name, cause),
            false => document.error(path, cause),
        })?;
        let problem =
            Problem::new(&spec).map_err(|InvalidProblem { path, cause }| match is_benchmark {
                true => vrplib::error(name, text, &spec, &path, &cause),
                false => document.error(&path, cause),
            })?;
        Ok(Self { spec, problem, is_benchmark, warnings })
    }

    /// The problem as a JSON document in its plainest form: every set of days is a list of dates.
    pub fn to_json(&self) -> String {
        plan::json(&plain::plain(self))
    }

    /// The same as [`to_json`](Self::to_json), as YAML.
    pub fn to_yaml(&self) -> String {
        to_yaml(&serde_json::to_value(plain::plain(self)).expect("all keys are text"))
    }

    /// Whether some set of days is a rule, such as weekdays, that the written forms spell out for
    /// this horizon only.
    pub fn has_day_rules(&self) -> bool {
        plain::has_day_rules(&self.spec)
    }
}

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
    pub fn fits_sol(&self) -> Result<(), String> {
        sol::can_hold(self)
    }
}

impl Report {
    /// The plan file.
    pub fn to_json(&self) -> String {
        plan::json(self)
    }

    /// The plan as a `.sol` file, or why `problem` cannot have one.
    pub fn to_sol(&self, problem: &Problem) -> Result<String, String> {
        sol::write(self, problem)
    }
}

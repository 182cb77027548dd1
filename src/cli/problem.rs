//! The arguments of every command that reads a problem.

use std::path::{Path, PathBuf};

use clap::Args;
use shakedown_framework::InputError;
use shakedown_vrp::Itinerary;
use shakedown_vrp::formats::{ProblemFile, ReadOptions, read_text};
use shakedown_vrp::spec::{Date, Rounding};

use super::{note, roads};

const MAX_WARNINGS: usize = 20;

#[derive(Args)]
pub(super) struct ProblemArgs {
    /// A YAML or JSON problem, or a benchmark file such as VRPLIB's
    #[arg(value_name = "PROBLEM")]
    pub(super) path: PathBuf,

    /// The first day of the horizon. One with a `count` of days keeps its length
    #[arg(long, value_name = "DATE", display_order = 100)]
    from: Option<Date>,

    /// A spreadsheet of promises, with the columns customer, day, from, to and vehicle
    #[arg(long, value_name = "FILE", display_order = 101)]
    pub(super) appointments: Option<PathBuf>,

    /// Round legs from coordinates to three decimals, to a whole number, down to one decimal, or down or up
    /// to a whole number [default: round for a TSP file, or a CVRP file with whole coordinates, else exact]
    #[arg(long, value_name = "exact|round|dimacs|floor|ceil", display_order = 102)]
    round: Option<Rounding>,

    /// Prefer a plan with fewer routes, whatever it costs
    #[arg(long, display_order = 103)]
    fewest_vehicles: bool,
}

impl ProblemArgs {
    /// The files that `file` was read from.
    pub(super) fn paths<'a>(&'a self, file: &'a ProblemFile) -> Vec<&'a Path> {
        let all = [&self.path]
            .into_iter()
            .chain(&file.included)
            .chain(&self.appointments)
            .chain(&file.appointments);
        all.map(PathBuf::as_path).collect()
    }

    pub(super) fn read(&self) -> Result<ProblemFile, InputError> {
        self.read_after(None)
    }

    /// Without `--from`, the horizon starts no earlier than the plan's, so that nothing is planned or
    /// promised for a day that has passed.
    pub(super) fn read_with_plan(
        &self,
        plan: &PlanText,
    ) -> Result<(ProblemFile, Itinerary), InputError> {
        // A .sol file needs the problem first. So does the message about a faulty plan.
        let early = plan.as_json();
        let file = self.read_after(early.clone())?;
        let itinerary =
            early.map_or_else(|| Itinerary::parse(&plan.name, &plan.text, &file.problem), Ok)?;
        Ok((file, itinerary))
    }

    fn options(&self, last: Option<Itinerary>) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.round, options.from, options.last) = (self.round, self.from, last);
        options.fewest_vehicles = self.fewest_vehicles;
        options.appointments.clone_from(&self.appointments);
        options
    }

    fn read_after(&self, last: Option<Itinerary>) -> Result<ProblemFile, InputError> {
        let options = self.options(last);
        let file =
            roads::with_bar(|watch| ProblemFile::read_watching(&self.path, &options, watch))?;
        warn(&file);
        Ok(file)
    }
}

pub(super) fn warn(file: &ProblemFile) {
    file.warnings
        .iter()
        .take(MAX_WARNINGS)
        .for_each(|warning| note(format_args!("warning: {warning}")));
    if file.warnings.len() > MAX_WARNINGS {
        note(format_args!("and at least {} more warnings", file.warnings.len() - MAX_WARNINGS));
    }
}

/// A plan file, which is read only once since it may be a pipe.
pub(super) struct PlanText {
    name: String,
    text: String,
}

impl PlanText {
    pub(super) fn read(path: &Path) -> Result<Self, InputError> {
        Ok(Self { name: path.display().to_string(), text: read_text(path)? })
    }

    fn as_json(&self) -> Option<Itinerary> {
        Itinerary::parse_json(&self.name, &self.text).ok()
    }
}

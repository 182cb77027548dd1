//! The arguments of every command that reads a problem.

use std::path::{Path, PathBuf};

use clap::Args;
use shakedown_framework::InputError;
use shakedown_vrp::formats::{GivenServer, InMemory, ProblemFile, ReadOptions, RoadServers};
use shakedown_vrp::spec::{Date, Moment, Rounding};
use shakedown_vrp::{Itinerary, Time};

use super::{note, roads};
use crate::job::texts;

const MAX_WARNINGS: usize = 20;

#[derive(Args)]
pub(super) struct ProblemArgs {
    /// A YAML or JSON problem, VROOM's input, or a benchmark file such as VRPLIB's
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

    /// Start each promised visit this long before its window closes, where that can be done [default: the
    /// objective's, or 0]
    #[arg(long, value_name = "TIME", value_parser = margin, display_order = 101)]
    margin: Option<Time>,

    /// An OSRM server for `travel: {type: osrm}`, or for VROOM's input with coordinates; may be repeated. Without a profile it is for cars
    #[arg(long, value_name = "[PROFILE=]URL", display_order = 104)]
    road_server: Vec<GivenServer>,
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
        self.read_after(None, None).inspect(|file| warn_of(texts(&file.warnings)))
    }

    /// Reads the problem as it stands after the plan `last`. The caller has to show the file's warnings.
    pub(super) fn read_after(
        &self,
        last: Option<Itinerary>,
        now: Option<Moment>,
    ) -> Result<ProblemFile, InputError> {
        let mut options = ReadOptions::default();
        (options.round, options.from, options.last) = (self.round, self.from, last);
        (options.fewest_vehicles, options.margin, options.now) =
            (self.fewest_vehicles, self.margin, now);
        options.appointments.clone_from(&self.appointments);
        let road_servers = RoadServers(self.road_server.clone());
        let given = InMemory { road_servers, ..InMemory::default() };
        roads::with_bar(|watch| ProblemFile::read_with(&self.path, None, &options, given, watch))
    }
}

fn margin(text: &str) -> Result<Time, &'static str> {
    let time = text.parse().ok().filter(|time: &Time| (0.0..=1440.0).contains(&time.get()));
    time.ok_or("expected a time of up to a day, like 15m")
}

pub(super) fn warn_of(warnings: Vec<String>) {
    warnings.iter().take(MAX_WARNINGS).for_each(|warning| note(format_args!("warning: {warning}")));
    if warnings.len() > MAX_WARNINGS {
        note(format_args!("and at least {} more warnings", warnings.len() - MAX_WARNINGS));
    }
}

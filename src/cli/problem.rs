//! The arguments of every command that reads a problem.

use std::path::PathBuf;

use clap::Args;
use shakedown_framework::InputError;
use shakedown_vrp::formats::{ProblemFile, ReadOptions};
use shakedown_vrp::spec::Rounding;

#[derive(Args)]
pub(super) struct ProblemArgs {
    /// A JSON or YAML problem, or a VRPLIB file
    #[arg(value_name = "PROBLEM")]
    pub(super) path: PathBuf,

    /// Round legs from coordinates to three decimals, to a whole number, or down to one decimal
    /// [default: round for a CVRP or TSP file with whole coordinates, else exact]
    #[arg(long, value_name = "exact|round|dimacs", display_order = 100)]
    round: Option<Rounding>,
}

impl ProblemArgs {
    pub(super) fn read(&self) -> Result<ProblemFile, InputError> {
        let mut options = ReadOptions::default();
        options.round = self.round;
        ProblemFile::read(&self.path, &options)
    }
}

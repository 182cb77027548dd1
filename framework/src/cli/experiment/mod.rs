//! `experiment`: many runs from one file, and what they show.

mod curves;
mod design;
mod grid;
mod instances;
mod measure;
mod name;
mod progress;
mod reader;
mod record;
mod report;
mod run;
mod sample;
mod shards;
mod significance;
mod slurm;
mod spec;
mod table;

use std::process::ExitCode;

use clap::{Args, Subcommand};

use crate::InputError;
use crate::cli::application::Application;

pub use record::digest;

const EXAMPLES: &str = "\
Examples:
  {program} experiment run {experiment}
  {program} experiment report {experiment} --output report.html";

/// Compare and tune schedules, on one machine or a Slurm cluster
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Experiment {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    Run(run::RunAll),
    Report(report::Report),
    Slurm(slurm::Slurm),
}

impl Experiment {
    /// Runs the command.
    pub fn run<A: Application>(self) -> Result<ExitCode, InputError> {
        match self.action {
            Action::Run(run) => run.run::<A>(),
            Action::Report(report) => report.run::<A>(),
            Action::Slurm(slurm) => slurm.run::<A>(),
        }
    }
}

//! `experiment`: many runs from one file, and what they show.

mod curves;
mod design;
mod grid;
mod instances;
mod record;
mod report;
mod run;
mod sample;
mod significance;
mod slurm;
mod spec;
mod table;

use std::process::ExitCode;

use clap::{Args, Subcommand};
use shakedown_framework::InputError;

const EXAMPLES: &str = "\
Examples:
  shakedown experiment run configs/experiments/quick.yaml
  shakedown experiment report configs/experiments/quick.yaml --output report.html";

/// Compare and tune schedules, on one machine or a Slurm cluster
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Experiment {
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
    pub(super) fn run(self) -> Result<ExitCode, InputError> {
        match self.action {
            Action::Run(run) => run.run(),
            Action::Report(report) => report.run(),
            Action::Slurm(slurm) => slurm.run(),
        }
    }
}

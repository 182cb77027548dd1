use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, Subcommand};
use shakedown_framework::{InputError, Schedule};
use shakedown_vrp::Plan;

use super::{note, print};
use crate::schedules;

/// List, show and check schedules
#[derive(Args)]
#[command(after_help = "Example:\n  shakedown config show thesis-svns > mine.yaml")]
pub(super) struct Config {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// List the built-in schedules
    #[command(after_help = "Example:\n  shakedown config list")]
    List,
    /// Print a schedule as valid input, with ranges spelt out and defaults filled in
    #[command(after_help = "Example:\n  shakedown config show thesis-svns --source > mine.yaml")]
    Show {
        /// A built-in name or a YAML file
        #[arg(value_name = "NAME|FILE")]
        schedule: PathBuf,
        /// Print it as it was written, with its comments
        #[arg(long)]
        source: bool,
    },
    /// Check a schedule, and warn of parts that can have no effect
    #[command(after_help = "Example:\n  shakedown config check configs/vnd.yaml")]
    Check {
        /// A built-in name or a YAML file
        #[arg(value_name = "NAME|FILE")]
        schedule: PathBuf,
    },
}

impl Config {
    pub(super) fn run(self) -> Result<ExitCode, InputError> {
        match self.action {
            Action::List => {
                for name in schedules::names() {
                    let source = schedules::source(name)?;
                    let first_line =
                        source.lines().next().unwrap_or_default().trim_start_matches("# ");
                    print(format_args!("{name:17} {first_line}\n"))?;
                }
            }
            Action::Show { schedule, source: true } => print(schedules::source(schedule)?)?,
            Action::Show { schedule, .. } => print(schedules::load(schedule)?.to_yaml())?,
            Action::Check { schedule: path } => {
                let verdict = match warn(&path, &schedules::load(&path)?, true) {
                    true => "valid, with warnings",
                    false => "valid",
                };
                print(format_args!("{}: {verdict}\n", path.display()))?;
            }
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// Prints the schedule's warnings, and says whether there were any.
pub(super) fn warn(path: &Path, schedule: &Schedule<Plan>, starts_empty: bool) -> bool {
    let mut warnings = schedule.warnings().to_vec();
    if starts_empty && !super::trial::serves_customers(schedule) {
        let cause = "this schedule can never serve a customer, so it can only improve an --initial plan; \
                     add `insert` as a first step, or `include` or `ruin-recreate` to `shaking`";
        warnings.push(InputError::new(path.display(), cause));
    }
    warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
    !warnings.is_empty()
}

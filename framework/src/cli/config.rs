use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, Subcommand};

use super::application::Application;
use super::schedules::{load_schedule, schedule_names, source};
use super::terminal::{note, print};
use crate::{InputError, Schedule};

/// List, show and check schedules
#[derive(Args)]
#[command(after_help = "Example:\n  {program} config show {schedule} > mine.yaml")]
pub struct Config {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// List the built-in schedules
    #[command(after_help = "Example:\n  {program} config list")]
    List,
    /// Print a schedule as valid input, with ranges spelt out and defaults filled in
    #[command(after_help = "Example:\n  {program} config show {schedule} --source > mine.yaml")]
    Show {
        /// A built-in name or a YAML file
        #[arg(value_name = "NAME|FILE")]
        schedule: PathBuf,
        /// Print it as it was written, with its comments
        #[arg(long)]
        source: bool,
    },
    /// Check a schedule, and warn of parts that can have no effect
    #[command(after_help = "Example:\n  {program} config check {schedule} --problem {instance}")]
    Check {
        /// A built-in name or a YAML file
        #[arg(value_name = "NAME|FILE")]
        schedule: PathBuf,
        /// Also check that its components can be built for this problem
        #[arg(long, value_name = "FILE")]
        problem: Option<PathBuf>,
    },
}

impl Config {
    /// Runs the command.
    pub fn run<A: Application>(self) -> Result<ExitCode, InputError> {
        match self.action {
            Action::List => {
                let width = schedule_names::<A>().map(str::len).max().unwrap_or_default() + 1;
                for (name, text) in A::SCHEDULES {
                    let comment =
                        text.trim_start().lines().next().and_then(|line| line.strip_prefix('#'));
                    print(
                        format!("{name:width$} {}", comment.unwrap_or_default().trim())
                            .trim_end()
                            .to_owned()
                            + "\n",
                    )?;
                }
            }
            Action::Show { schedule, source: true } => print(source::<A>(&schedule)?)?,
            Action::Show { schedule, .. } => print(load_schedule::<A>(&schedule)?.to_yaml())?,
            Action::Check { schedule: path, problem } => {
                let schedule = load_schedule::<A>(&path)?;
                problem
                    .iter()
                    .try_for_each(|problem| schedule.check(&A::open(problem, None)?.start))?;
                let verdict = if warn_about::<A>(&path, &schedule, true) {
                    "valid, with warnings"
                } else {
                    "valid"
                };
                print(format_args!("{}: {verdict}\n", path.display()))?;
            }
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// Prints the schedule's warnings, and says whether there were any.
pub fn warn_about<A: Application>(
    path: &Path,
    schedule: &Schedule<A::Solution>,
    starts_anew: bool,
) -> bool {
    let mut warnings = schedule.warnings().to_vec();
    let doubt = starts_anew.then(|| A::doubt(schedule)).flatten();
    warnings.extend(doubt.map(|cause| InputError::new(path.display(), cause)));
    warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
    !warnings.is_empty()
}

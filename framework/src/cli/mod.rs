//! A whole command line for any problem: `solve`, `experiment`, `operators`, `config` and `schema`.
//!
//! It needs the feature `cli`. Implement [`Program`] for your solution type, and call [`main`].

mod application;
mod config;
mod experiment;
mod host;
mod interrupt;
mod operators;
mod output;
mod plain;
mod progress;
mod schedules;
mod search;
mod solve;
mod terminal;

use std::process::ExitCode;
use std::time::Instant;

use clap::{Parser, Subcommand, ValueEnum};

use crate::{InputError, Pluggable, Schedule, components};
use plain::Plain;
use terminal::{print, registry_error};

/// The commands one by one, from which the routing program builds its larger command line. They are not part of the
/// API, since that would make clap a part of it.
#[doc(hidden)]
pub mod parts {
    pub use super::application::{Application, Examples, Opened, Verified};
    pub use super::config::{Config, warn_about};
    pub use super::experiment::{Experiment, digest};
    pub use super::host::Host;
    pub use super::interrupt::cancel_on_signals;
    pub use super::operators::{Operators, Rules};
    pub use super::output::Output;
    pub use super::schedules::{load_schedule, schedule_names};
    pub use super::search::{Limits, Search, SearchArgs};
    pub use super::terminal::{note, print, registry_error, run_command_line};
}

/// What the command line needs to know of a problem, beyond its solutions and components.
///
/// ```no_run
/// use shakedown_framework::cli::Program;
/// use shakedown_framework::{InputError, Solution, pluggable};
///
/// #[derive(Clone)]
/// struct Guess(i64);
/// # impl Solution for Guess {
/// #     fn cost(&self) -> f64 { self.0.abs() as f64 }
/// #     fn distance(&self, other: &Self) -> f64 { (self.0 - other.0).abs() as f64 }
/// # }
///
/// pluggable!(Guess);
///
/// impl Program for Guess {
///     const NAME: &str = "guess";
///     const SCHEDULES: &[(&str, &str)] = &[("default", "search: {type: basic-vns, shaking: [nudge]}")];
///
///     fn read(name: &str, text: &str) -> Result<Self, InputError> {
///         text.trim().parse().map(Guess).map_err(|cause| InputError::new(name, cause).at_line(1))
///     }
///
///     fn write(&self) -> String {
///         format!("{}\n", self.0)
///     }
/// }
///
/// fn main() -> std::process::ExitCode {
///     shakedown_framework::cli::main::<Guess>()
/// }
/// ```
pub trait Program: Pluggable {
    /// The program's name, for its help.
    const NAME: &'static str;

    /// The built-in schedules, each as its name and its YAML. `solve` uses the first unless it is given another.
    /// `config list` shows the comment that starts each.
    const SCHEDULES: &'static [(&'static str, &'static str)];

    /// Reads an instance, and returns the solution that a search starts from. `name` is the path of the file, for
    /// errors, and `text` is its content.
    fn read(name: &str, text: &str) -> Result<Self, InputError>;

    /// The solution as text, which `solve` prints or saves and an experiment keeps.
    fn write(&self) -> String;
}

#[derive(Parser)]
#[command(after_help = "Example:\n  {program} solve {instance} --time-limit 5s

Exit status: 0 when done; 1 if the solution breaks a hard rule or fails its own check; 2 for bad input.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Solve(solve::Solve),
    Experiment(experiment::Experiment),
    Operators(operators::Operators),
    Config(config::Config),
    /// Print the JSON Schema of schedules, with which editors complete and check them
    #[command(after_help = "Example:\n  {program} schema > schedule.schema.json")]
    Schema {
        /// The kind of file
        kind: Option<FileKind>,
    },
}

#[derive(Clone, Copy, ValueEnum)]
enum FileKind {
    Schedule,
}

/// Runs the command line on this process's arguments, with every component that is registered for `P`.
pub fn main<P: Program>() -> ExitCode {
    let started = Instant::now();
    terminal::run_command_line::<Plain<P>, Cli>(|Cli { command }| match command {
        Command::Solve(solve) => solve.run::<P>(started),
        Command::Experiment(experiment) => experiment.run::<Plain<P>>(),
        Command::Operators(operators) => {
            operators.run(P::NAME, &components::<P>().map_err(registry_error)?, &[])
        }
        Command::Config(config) => config.run::<Plain<P>>(),
        Command::Schema { .. } => {
            print(Schedule::<P>::json_schema().map_err(registry_error)?).map(|()| ExitCode::SUCCESS)
        }
    })
}

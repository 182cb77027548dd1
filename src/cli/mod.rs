//! The command line, with one file for each command.

mod book;
mod check;
mod config;
mod convert;
mod exact;
mod experiment;
mod init;
mod interrupt;
mod operators;
mod output;
mod problem;
mod progress;
mod propose;
mod schema;
mod simulate;
mod solve;
mod summary;
mod trial;
mod typed;

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Instant;

use clap::{Parser, Subcommand};
use shakedown_framework::{DuplicateName, InputError, components};
use shakedown_vrp::{Plan, Report, registered_rules};
use tracing_subscriber::EnvFilter;

/// Plans vehicle routes over several days, with skills, time windows and capacities.
#[derive(Parser)]
#[command(name = "shakedown", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Example:
  shakedown solve examples/furniture.yaml --output plan.html

Exit status: 0 when done, also with customers unserved; 1 if the plan breaks a hard rule or an
appointment; 2 for bad input.";

#[derive(Subcommand)]
enum Command {
    Init(init::Init),
    Solve(solve::Solve),
    Check(check::Check),
    Propose(propose::Propose),
    Book(book::Book),
    Simulate(simulate::Simulate),
    Exact(exact::Exact),
    Experiment(experiment::Experiment),
    Convert(convert::Convert),
    Operators(operators::Operators),
    Rules(operators::Rules),
    Config(config::Config),
    Schema(schema::Schema),
}

/// Runs the `shakedown` program on this process's arguments, with every component that is linked.
pub fn main() -> ExitCode {
    let started = Instant::now();
    let Cli { command } = Cli::parse();
    if let Ok(filter) = EnvFilter::try_from_default_env() {
        // A program that calls this may have a subscriber of its own.
        let _ =
            tracing_subscriber::fmt().with_env_filter(filter).with_writer(io::stderr).try_init();
    }
    let registered = components::<Plan>().and_then(|all| Ok((all, registered_rules()?)));
    let result = registered.map_err(registry_error).and_then(|(all, rules)| match command {
        Command::Init(init) => init.run(),
        Command::Solve(solve) => solve.run(started),
        Command::Check(check) => check.run(),
        Command::Propose(propose) => propose.run(),
        Command::Book(book) => book.run(),
        Command::Simulate(simulate) => simulate.run(),
        Command::Exact(exact) => exact.run(started),
        Command::Experiment(experiment) => experiment.run(),
        Command::Convert(convert) => convert.run(),
        Command::Operators(operators) => operators.run(&all, &rules),
        Command::Rules(command) => command.run(&rules, &all),
        Command::Config(config) => config.run(),
        Command::Schema(schema) => schema.run(),
    });
    result.unwrap_or_else(|error| {
        error.to_string().lines().for_each(|line| note(format_args!("error: {line}")));
        ExitCode::from(2)
    })
}

fn registry_error(duplicate: DuplicateName) -> InputError {
    InputError::new("plugins", duplicate)
}

/// Writes a result to standard output. A reader that has gone away is no error.
fn print(text: impl Display) -> Result<(), InputError> {
    match write!(io::stdout(), "{text}").and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(InputError::new("standard output", format_args!("cannot be written: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error, if that is possible.
fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

fn status_of(report: &Report) -> ExitCode {
    ExitCode::from(u8::from(!report.violations.is_empty()))
}

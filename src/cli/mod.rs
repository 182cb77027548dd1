//! The command line, with one file for each command.

mod book;
mod cancel;
mod check;
mod convert;
mod day;
mod exact;
mod init;
mod news;
mod output;
mod problem;
mod promise_file;
mod propose;
mod roads;
mod routing;
mod schema;
mod simulate;
mod solve;
mod summary;
mod typed;

use std::process::ExitCode;
use std::time::Instant;

use clap::{Parser, Subcommand};
use shakedown_framework::cli::parts::{
    Application, Config, Experiment, Operators, Rules, note, print, registry_error,
    run_command_line,
};
use shakedown_framework::components;
use shakedown_vrp::{Plan, Report, registered_rules};

pub(crate) use routing::Routing;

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

Exit status: 0 when done, also with customers unserved; 1 if the plan breaks a hard rule, an
appointment or a lock; 2 for bad input.";

#[derive(Subcommand)]
enum Command {
    Init(init::Init),
    Solve(solve::Solve),
    Check(check::Check),
    Propose(propose::Propose),
    Book(book::Book),
    Cancel(cancel::Cancel),
    #[cfg(feature = "serve")]
    Serve(crate::serve::Settings),
    Simulate(simulate::Simulate),
    Exact(exact::Exact),
    Experiment(Experiment),
    Convert(convert::Convert),
    Operators(Operators),
    Rules(Rules),
    Config(Config),
    Schema(schema::Schema),
}

/// Runs the `shakedown` program on this process's arguments, with every component that is linked.
pub fn main() -> ExitCode {
    let started = Instant::now();
    run_command_line::<Routing, Cli>(|Cli { command }| {
        let (all, rules) = (
            components::<Plan>().map_err(registry_error)?,
            registered_rules().map_err(registry_error)?,
        );
        match command {
            Command::Init(init) => init.run(),
            Command::Solve(solve) => solve.run(started),
            Command::Check(check) => check.run(),
            Command::Propose(propose) => propose.run(),
            Command::Book(book) => book.run(),
            Command::Cancel(cancel) => cancel.run(),
            #[cfg(feature = "serve")]
            Command::Serve(settings) => crate::serve::run(settings).map(|()| ExitCode::SUCCESS),
            Command::Simulate(simulate) => simulate.run(),
            Command::Exact(exact) => exact.run(started),
            Command::Experiment(experiment) => experiment.run::<Routing>(),
            Command::Convert(convert) => convert.run(),
            Command::Operators(operators) => operators.run(Routing::NAME, &all, &rules),
            Command::Rules(command) => command.run(Routing::NAME, &rules, &all),
            Command::Config(config) => config.run::<Routing>(),
            Command::Schema(schema) => schema.run(),
        }
    })
}

fn status_of(report: &Report) -> ExitCode {
    ExitCode::from(u8::from(!report.violations.is_empty()))
}

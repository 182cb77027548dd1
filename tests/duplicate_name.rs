//! A program of its own, since the clash spoils the registry for everything in it.

use std::process::{Command, ExitCode};

use shakedown::prelude::*;

#[derive(Clone, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
struct Twin {}

register!("merge", Twin as LocalSearchSettings);

impl LocalSearch<Plan> for Twin {
    fn improve(&mut self, _: &mut Plan, _: &mut Context<Plan>) -> bool {
        false
    }
}

/// Runs itself as `shakedown config list`, a command that uses no component.
fn main() -> ExitCode {
    if std::env::args().nth(1).is_some_and(|first| first == "config") {
        return shakedown::main();
    } else if std::env::args().any(|flag| flag == "--list") {
        return ExitCode::SUCCESS;
    }
    let expected = "two components are named `merge`, in duplicate_name and in shakedown_vrp::operators::merge";
    let output =
        Command::new(std::env::current_exe().unwrap()).args(["config", "list"]).output().unwrap();
    assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
    assert!(String::from_utf8(output.stderr).unwrap().contains(expected));
    assert!(shakedown::schedules::load("default").err().unwrap().cause().contains(expected));
    ExitCode::SUCCESS
}

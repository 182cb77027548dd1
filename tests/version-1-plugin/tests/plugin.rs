use std::process::Command;

use shakedown::prelude::*;
use shakedown::testing::{check_operator, random_problem, trace};
use shakedown_plugin_example as _;

#[test]
fn each_component_keeps_its_contract() {
    check_operator("{type: evict-dearest, across_days: true}");
    check_operator("{type: swap-adjacent, improvement: best}");
    check_operator("threshold");
}

#[test]
fn the_schedule_runs_as_it_did() {
    let problem = Problem::new(&random_problem(12)).unwrap();
    let schedule = shakedown::schedules::load("schedule.yaml").unwrap();
    insta::assert_snapshot!(trace(&problem, &schedule, 1, 500));
}

#[test]
fn the_program_lists_the_components() {
    let program = env!("CARGO_BIN_EXE_shakedown-plugin-example");
    let listing =
        String::from_utf8(Command::new(program).arg("operators").output().unwrap().stdout).unwrap();
    for name in ["evict-dearest", "swap-adjacent", "threshold", "ruin-recreate"] {
        assert!(listing.contains(&format!("\n  {name} ")), "{name} is missing from\n{listing}");
    }
}

#[test]
fn an_experiment_tunes_a_plugins_setting() {
    let experiment = |action| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_shakedown-plugin-example"));
        command.args([
            "experiment",
            action,
            "experiment.yaml",
            "--results",
            env!("CARGO_TARGET_TMPDIR"),
        ]);
        let output = command.output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    experiment("run");
    assert!(experiment("report").contains("schedule across_days=true"));
}

use std::process::Command;

use shakedown::prelude::*;
use shakedown::testing::{check_operator, check_rule, random_problem, trace};
use shakedown_plugin_example as _;

#[test]
fn each_component_keeps_its_contract() {
    check_operator("{type: evict-dearest, across_days: true}");
    check_operator("{type: swap-adjacent, improvement: best}");
    check_operator("threshold");
    let search = "{type: basic-vns, shaking: [ruin-recreate]}";
    check_operator(&format!(
        "{{type: population, size: 2, effort: 1, crossover: adopt-route, search: {search}, stop: {{iterations: 200}}}}"
    ));
    check_rule("{type: hazard, limit: 8}", "{hazard: [2, 5, null], licensed: [true, false]}");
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

#[test]
fn the_rule_reads_a_spreadsheets_columns_and_places_their_mistakes() {
    let solve = |orders: &str| {
        let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
        let problem = "
travel: {type: euclidean}
depots: [{id: store, location: {x: 0, y: 0}}]
vehicles: [{id: van}, {id: tanker, data: {licensed: true}}]
customers: hazard.csv
rules: [{type: hazard, limit: 4}]";
        std::fs::write(folder.join("hazard.yaml"), problem).unwrap();
        std::fs::write(folder.join("hazard.csv"), orders).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_shakedown-plugin-example"));
        let output = command
            .args(["solve", "hazard.yaml", "--iterations", "50"])
            .current_dir(folder)
            .output()
            .unwrap();
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    };
    for (orders, expected) in [
        ("id,x,y,Hazard\nacid,3,4,8\n", "tanker 00:00-00:10: acid"),
        (
            "id,x,y,Hazard\nacid,3,4,8\nlye,4,4,high\n",
            "hazard.csv:3: Hazard: for the rule `hazard`: expected a whole number",
        ),
        ("id,x,y,Hazzard\nacid,3,4,8\n", "none of the customers has that; did you mean `Hazzard`?"),
    ] {
        let printed = solve(orders);
        assert!(printed.contains(expected), "{printed}");
    }
}

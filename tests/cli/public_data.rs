//! Tests on public instances, which are not part of the project. `SHAKEDOWN_DATA` names their
//! folder; docs/development.md says what it holds.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::{Value, json};
use shakedown::vrp::Time;
use shakedown::vrp::spec::{Rule, Window};
use shakedown::vrp::testing::random_problem;

use crate::Desk;

fn data() -> PathBuf {
    let folder = env::var_os("SHAKEDOWN_DATA").expect("SHAKEDOWN_DATA is not set");
    Path::new(&folder).canonicalize().unwrap()
}

/// Runs the independent checker, which must find no fault, and returns its cost.
fn independent_cost(desk: &Desk, problem: &str, plan: &str) -> f64 {
    let script = data().join("../tools/check_plan.py");
    let output = Command::new("python3")
        .arg(script)
        .args([desk.path(problem), desk.path(plan)])
        .output()
        .unwrap();
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(result["faults"], json!([]));
    result["cost"].as_f64().unwrap()
}

#[test]
#[ignore = "needs SHAKEDOWN_DATA"]
fn every_published_cost_is_reproduced() {
    let (desk, mut checked) = (Desk::new(), 0);
    let files = ["sdvrptw", "other-variants"]
        .iter()
        .flat_map(|folder| fs::read_dir(data().join(folder)).unwrap());
    for sol in
        files.map(|entry| entry.unwrap().path()).filter(|path| path.extension().unwrap() == "sol")
    {
        let text = fs::read_to_string(&sol).unwrap();
        let (label, number) = text.trim().lines().last().unwrap().split_once(' ').unwrap();
        // The files that write a colon give thousandths.
        let published =
            number.parse::<f64>().unwrap() / if label == "Cost:" { 1000.0 } else { 1.0 };
        let is_homberger = sol.file_name().unwrap().to_str().unwrap().contains("_10_");
        let mut command =
            desk.command(if is_homberger { "check --json --round dimacs" } else { "check --json" });
        let output = command.arg(sol.with_extension("vrp")).arg(&sol).output().unwrap();
        let result: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(
            (&result["violations"], &result["unserved"]),
            (&json!([]), &json!([])),
            "{sol:?}"
        );
        assert!(
            (result["cost"]["total"].as_f64().unwrap() - published).abs() < 0.0005,
            "{sol:?}: {result}"
        );
        checked += 1;
    }
    assert!(checked >= 43, "only {checked} solutions were found");
}

#[test]
#[ignore = "needs SHAKEDOWN_DATA"]
fn the_independent_checker_accepts_our_benchmark_plans() {
    let desk = Desk::new();
    for name in ["sdvrptw/PR06", "other-variants/MD-PR11A", "other-variants/ORTEC-n212"] {
        fs::write(desk.path("p.vrp"), fs::read(data().join(format!("{name}.vrp"))).unwrap())
            .unwrap();
        desk.expect(0, "solve p.vrp --iterations 3000 -o plan.sol -o plan.json");
        let plan = desk.json("plan.json");
        assert_eq!(plan["unserved"], json!([]), "{name}");
        assert_eq!(
            Some(independent_cost(&desk, "p.vrp", "plan.sol")),
            plan["cost"]["total"].as_f64()
        );
    }
}

#[test]
#[ignore = "needs SHAKEDOWN_DATA"]
fn the_independent_checker_agrees_on_multi_day_problems_with_priced_limits() {
    let desk = Desk::with_example();
    let mut terms =
        ["waiting", "lateness", "shift_overtime", "duration_overtime"].map(|term| (term, 0));
    let mut agree = |what: &str| {
        assert!(desk.run("solve p.json --iterations 500 -o plan.json").status < 2);
        let cost = &desk.json("plan.json")["cost"];
        let difference =
            independent_cost(&desk, "p.json", "plan.json") - cost["total"].as_f64().unwrap();
        assert!(difference.abs() < 0.02, "{what}: {difference}");
        terms.iter_mut().for_each(|(term, seen)| *seen += usize::from(cost[*term] != 0));
    };
    desk.expect(0, "convert furniture.yaml -o p.json");
    agree("the example");
    let several_days = |spec: &shakedown::vrp::spec::ProblemSpec| spec.days.is_some();
    for (seed, mut spec) in
        (0..80).map(|seed| (seed, random_problem(seed))).filter(|(_, spec)| several_days(spec))
    {
        if seed % 2 == 0 {
            let objective = &mut spec.objective;
            (objective.waiting, objective.lateness) = (0.3, Rule::Priced(0.25));
            (objective.shift_overtime, objective.duration_overtime) =
                (Rule::Priced(0.1), Rule::Priced(0.2));
            for vehicle in &mut spec.vehicles {
                (vehicle.shift, vehicle.max_duration) =
                    (Some(Window::new(20.0, 250.0)), Some(Time::new(90.0)));
            }
        }
        desk.write("p.json", json!(spec));
        agree(&format!("seed {seed}"));
    }
    assert!(terms.iter().all(|&(_, seen)| seen >= 10), "{terms:?}");
}

#[test]
#[ignore = "needs SHAKEDOWN_DATA"]
fn the_published_optima_are_proved_without_a_starting_plan() {
    for (name, optimum) in [("n20-k4", 696.267), ("n27-k4", 923.842), ("n27-k8", 863.908)] {
        let mut command = Desk::new().command("exact --json --no-heuristic --time-limit 10m");
        let output = command.current_dir(data()).arg(format!("exact/PR01-{name}.vrp")).output();
        let result: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
        assert_eq!((&result["status"], &result["cost"]), (&json!("optimal"), &json!(optimum)));
    }
}

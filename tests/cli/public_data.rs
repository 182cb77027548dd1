//! Tests on public instances, which are not part of the project. `SHAKEDOWN_DATA` names their
//! folder; docs/development.md says what it holds.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::{Value, json};
use shakedown::vrp::Time;
use shakedown::vrp::spec::ProblemSpec;
use shakedown::vrp::spec::{Rule, Window};
use shakedown::vrp::testing::{cargo_problem, random_problem, working_day_problem};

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
    let desk = Desk::new();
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

#[test]
#[ignore = "needs SHAKEDOWN_DATA"]
fn the_odd_files_give_their_stated_results() {
    let desk = Desk::new();
    for entry in fs::read_dir(data().join("formats")).unwrap().map(Result::unwrap) {
        fs::write(desk.path(entry.file_name().to_str().unwrap()), fs::read(entry.path()).unwrap())
            .unwrap();
    }
    let cost = |arguments: &str| {
        let result: Value =
            serde_json::from_str(&desk.expect(0, &format!("check --json {arguments}")).out)
                .unwrap();
        assert_eq!(result["unserved"], json!([]), "{arguments}");
        result["cost"]["total"].as_f64().unwrap()
    };
    for (arguments, stated) in [
        ("C101.txt C101.sol --round dimacs", 827.3),
        ("R101.txt R101.sol --round dimacs", 1637.7),
        ("A-n32-k5.vrp A-n32-k5.sol", 784.0),
        ("E-n13-k4.vrp E-n13-k4.sol", 247.0),
        ("CMT6.vrp CMT6.sol --round exact", 555.43),
        ("X101-FSMFD.vrp X101-FSMFD.sol", 35170.24),
    ] {
        assert!((cost(arguments) - stated).abs() < 0.01, "{arguments}");
    }
    let solved_from = |name: &str, seed: u64| {
        desk.expect(0, &format!("solve {name} --iterations 30000 --seed {seed} -o plan.json"));
        cost(&format!("{name} plan.json"))
    };
    let solved = |name: &str| solved_from(name, 1);
    // So short a run reaches this file's best known cost on two seeds in three.
    let best = (1..=5).map(|seed| solved_from("cordeau-type2-p01", seed)).fold(f64::MAX, f64::min);
    assert!((best - 576.87).abs() < 0.01, "{best}");
    assert!((solved("cordeau-type4-c101") - 828.94).abs() < 0.01);
    assert!(solved("cordeau-type6-pr01") > 0.0 && solved("A034-02f.vrp") > 0.0);
    assert!(
        desk.expect(2, "solve cordeau-type1-p01")
            .err
            .contains("periodic problems are not supported")
    );

    fs::write(desk.path("PR01.vrp"), fs::read(data().join("sdvrptw/PR01.vrp")).unwrap()).unwrap();
    let [original, rebuilt] = ["PR01.vrp", "cordeau-type7-pr01-rebuilt"].map(|name| {
        desk.expect(0, &format!("convert {name} -o p.json"));
        ["travel", "depots", "vehicles", "customers"].map(|key| desk.json("p.json")[key].clone())
    });
    assert_eq!(original, rebuilt);

    for (reply, seconds) in
        [("osrm_3x3_durations_nyc.json", 39.0 + 39.5), ("osrm_5x5_durations.json", 1559.9 + 1579.3)]
    {
        let stop = |id, index| json!([{"id": id, "location": {"index": index}}]);
        let travel = json!({"type": "osrm", "file": reply});
        desk.write("p.json", json!({"travel": travel, "depots": stop("hub", 0), "vehicles": [{"id": "van"}], "customers": stop("a", 1)}));
        assert!((solved("p.json") - seconds / 60.0).abs() < 0.002, "{reply}");
    }
}

#[test]
#[ignore = "needs SHAKEDOWN_DATA"]
fn the_independent_auditor_accepts_plans_for_the_working_day() {
    audit_plans(working_day_problem);
}

#[test]
#[ignore = "needs SHAKEDOWN_DATA"]
fn the_independent_auditor_accepts_plans_with_every_key() {
    audit_plans(cargo_problem);
    let (desk, problem) = (Desk::new(), data().join("../cases/model/every-key.json"));
    desk.expect(0, &format!("solve {} --iterations 5000 -o plan.json", problem.display()));
    fs::copy(problem, desk.path("plain.json")).unwrap();
    assert!(
        audit(&desk, "every key") <= 364.951
            && desk.json("plan.json")["cost"]["total"].as_f64() <= Some(364.951)
    );
}

/// The auditor's cost of `plan.json` for `plain.json`.
fn audit(desk: &Desk, what: &str) -> f64 {
    let (auditor, files) =
        (data().join("../tools/audit_plan.py"), [desk.path("plain.json"), desk.path("plan.json")]);
    let output = Command::new("python3").arg(auditor).args(files).output().unwrap();
    assert!(output.status.success(), "{what}: {output:?}");
    let cost = serde_json::from_slice::<Value>(&output.stdout).unwrap()["cost"].as_f64().unwrap();
    let own = desk.json("plan.json")["cost"]["total"].as_f64().unwrap();
    assert!((cost - own).abs() <= 0.05 + 1e-6 * own, "{what}: {own}, and to the auditor {cost}");
    cost
}

fn audit_plans(problem: fn(u64) -> ProblemSpec) {
    let desk = Desk::with_example();
    desk.expect(0, "convert furniture.yaml -o plain.json");
    desk.run("solve furniture.yaml --iterations 500 -o plan.json");
    audit(&desk, "the example");
    for seed in 0..env::var("SHAKEDOWN_CASES").map_or(60, |count| count.parse().unwrap()) {
        desk.write("p.json", serde_json::to_string(&problem(seed)).unwrap());
        desk.expect(0, "convert p.json -o plain.json");
        let config = ["default", "alns", "thesis-svns", "replan"][seed as usize / 2 % 4];
        let status = desk
            .run(&format!("solve p.json --config {config} --iterations 300 -o plan.json"))
            .status;
        assert!(status <= 1, "{seed}");
        audit(&desk, &seed.to_string());
    }
}

#[test]
#[ignore = "needs SHAKEDOWN_DATA"]
fn the_published_costs_of_rich_problems_are_reproduced() {
    let desk = Desk::new();
    for (name, published) in [
        ("hfvrp/X115-HVRP", 19412.56),
        ("hfvrp/X420-FSMD", 112622.13),
        ("hfvrp/X979-HVRP", 216806.944),
        ("pcvrptw/C1_10_1", 24539.1),
        ("pcvrptw/R1_10_1", 26270.5),
        ("pcvrptw/RC2_10_1", 19594.2),
    ] {
        let stem = data().join("rich").join(name);
        let out = desk.expect(0, &format!("check {0}.vrp {0}.sol --json", stem.display())).out;
        let cost = serde_json::from_str::<Value>(&out).unwrap()["cost"]["total"].as_f64().unwrap();
        assert!((cost - published).abs() < 0.05, "{name}: {cost}");
    }
}

#[test]
#[ignore = "needs SHAKEDOWN_DATA"]
fn published_shipments_and_trips_are_repriced_and_ours_are_accepted() {
    let (desk, folder) = (Desk::new(), data().join("rich"));
    let table = fs::read_to_string(folder.join("published.tsv")).unwrap();
    let units =
        [("lilim", 1000.0), ("mtvrptwr", 10.0), ("sartori", 1.0), ("vrpb", 1.0), ("vrpspd", 0.0)];
    let mut count = 0;
    for row in table.lines().map(|line| line.split('\t').collect::<Vec<_>>()) {
        let Some((_, unit)) = units.iter().find(|own| row[0].starts_with(own.0)) else { continue };
        let [instance, solution] = [0, 1].map(|at| folder.join(row[at]).display().to_string());
        if !solution.ends_with(".tour") {
            let out = desk.expect(0, &format!("check {instance} {solution} --json")).out;
            let result: Value = serde_json::from_str(&out).unwrap();
            // A cost with decimals is for unrounded legs.
            let (unit, slack) = if row[2].contains('.') { (1.0, 0.05) } else { (*unit, 1e-6) };
            let off =
                result["cost"]["total"].as_f64().unwrap() - row[2].parse::<f64>().unwrap() / unit;
            assert!(off.abs() < slack && result["unserved"] == json!([]), "{solution}: {out}");
        }
        desk.expect(0, &format!("solve {instance} --iterations 3000 -o plan.sol"));
        let mut checker = Command::new("python3");
        let output = checker
            .arg(data().join("../tools/check_rich.py"))
            .arg(&instance)
            .arg(desk.path("plan.sol"))
            .output()
            .unwrap();
        assert!(output.status.success(), "{instance}: {output:?}");
        count += 1;
    }
    assert_eq!(count, 18);
}

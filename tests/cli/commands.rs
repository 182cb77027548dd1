use serde_json::{Value, json};

use crate::Desk;

#[test]
fn the_example_is_solved_converted_and_checked() {
    let desk = Desk::with_example();
    let solved = desk.expect(0, "solve furniture.yaml --iterations 2000 --output plan.json");
    assert_eq!(solved.err, "", "no progress bar without a terminal");
    let plan = desk.json("plan.json");
    assert_eq!(plan["run"], json!({"seed": 1, "iterations": 2000, "stop_reason": "iterations"}));
    assert!(
        plan["unserved"].as_array().unwrap().iter().all(|entry| entry["reason"] == "not_worth_it")
    );

    desk.expect(0, "convert furniture.yaml --output furniture.json");
    let checked = desk.expect(0, "check furniture.json plan.json --json --output again.json");
    let checked: Value = serde_json::from_str(&checked.out).unwrap();
    assert_eq!((&checked["cost"], &checked["violations"]), (&plan["cost"], &json!([])));
    assert_eq!(desk.json("again.json")["routes"], plan["routes"]);
}

const TRIANGLE: &str =
    "TYPE: CVRP\nDIMENSION: 3\nCAPACITY: 10\nNODE_COORD_SECTION\n1 0 0\n2 1 1\n3 2 0
DEMAND_SECTION\n1 0\n2 6\n3 6\n";

#[test]
fn a_benchmark_file_gets_a_sol_file_in_its_own_units() {
    let desk = Desk::new();
    desk.write("t.vrp", TRIANGLE);
    let solved = desk.expect(0, "solve t.vrp --iterations 10 -o t.sol");
    assert!(solved.out.contains("rounding: round"), "{}", solved.out);
    assert!(desk.read("t.sol").ends_with("\nCost 6\n"));
    let checked = desk.expect(0, "check t.vrp t.sol --round exact").out;
    assert!(checked.contains("rounding: exact") && checked.contains("6.828"), "{checked}");
}

#[test]
fn a_broken_rule_gives_status_1() {
    let desk = Desk::new();
    desk.write("t.vrp", TRIANGLE);
    desk.write("t.sol", "Route #1: 1 2");
    assert!(desk.expect(1, "check t.vrp t.sol").out.contains("load 12 is over the capacity of 10"));
}

#[test]
fn booked_customers_come_first_and_a_lost_appointment_gives_status_1() {
    let problem = |booked: &str| {
        format!(
            "travel: {{type: euclidean}}
depots: [{{id: hub, location: {{x: 0, y: 0}}}}]
vehicles: [{{id: van, capacity: 2}}]
customers:
  - {{id: a, location: {{x: 1, y: 0}}, demand: 1}}
  - {{id: b, location: {{x: 1, y: 0}}, demand: 1}}
  - {{id: far, location: {{x: 99, y: 0}}, demand: 2}}
appointments: [{booked}]"
        )
    };
    let desk = Desk::new();
    desk.write("p.yaml", problem("{customer: far}"));
    assert!(
        desk.expect(0, "solve p.yaml --iterations 300").out.starts_with("van 00:00-03:18: far\n")
    );
    desk.write("p.yaml", problem("{customer: far}, {customer: a}"));
    let out = desk.expect(1, "solve p.yaml --iterations 300 -o plan.json").out;
    assert!(out.contains("far has an appointment but is not served"), "{out}");
    assert_eq!(desk.json("plan.json")["routes"][0]["stops"].as_array().unwrap().len(), 2);
}

#[test]
fn flags_override_the_schedules_limits() {
    let desk = Desk::with_example();
    let run = |stop: &str, flags: &str| {
        desk.write(
            "s.yaml",
            format!("search: {{type: basic-vns, shaking: [ruin-recreate]}}\nstop: {stop}"),
        );
        desk.expect(0, &format!("solve furniture.yaml --config s.yaml -o plan.json {flags}"));
        let run = &desk.json("plan.json")["run"];
        (run["stop_reason"].as_str().unwrap().to_owned(), run["iterations"].as_u64().unwrap())
    };
    assert_eq!(run("{iterations: 7}", ""), ("iterations".to_owned(), 7));
    assert_eq!(run("{time: 0s}", "--iterations 9"), ("iterations".to_owned(), 9));
    assert_eq!(run("{time: 1h}", "--time-limit 0s"), ("time".to_owned(), 0));
}

#[test]
fn bad_input_gives_status_2_and_says_where() {
    let desk = Desk::with_example();
    desk.write(
        "s.yaml",
        "search:\n  type: basic-vns\n  shaking: [{type: ruin-recreate, remove: 0}]",
    );
    desk.write("plan.json", "{\"routes\": [\n{\"vehicle\": \"v\"}]}");
    desk.write("empty.yaml", "");
    let errors = [
        "solve empty.yaml",
        "solve furniture.yaml --config defualt",
        "solve furniture.yaml --config s.yaml",
        "solve furniture.yaml --initial plan.json",
        "solve furniture.yaml --time-limit soon",
        "solve furniture.yaml --threads 0",
        "check furniture.yaml furniture.yaml",
        "check plan.json furniture.yaml",
        "convert furniture.yaml --output furniture.txt",
    ]
    .map(|arguments| {
        let ran = desk.expect(2, arguments);
        assert_eq!(ran.out, "");
        format!("$ shakedown {arguments}\n{}\n", ran.err.lines().next().unwrap())
    });
    insta::assert_snapshot!(errors.concat());
    assert!(
        desk.expect(2, "solve missing.yaml").err.starts_with("error: missing.yaml: cannot be read")
    );
}

#[test]
fn every_command_has_help_with_an_example() {
    let (desk, mut commands, mut seen) = (Desk::new(), vec![String::new()], 0);
    while let Some(command) = commands.pop() {
        let help = desk.expect(0, &format!("{command} --help")).out;
        assert!(
            help.contains(&format!("\n  shakedown{command} "))
                || help.contains(&format!("\n  shakedown{command}\n")),
            "{help}"
        );
        let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
        let names =
            listed.map_while(|line| line.split_whitespace().next()).filter(|name| *name != "help");
        commands.extend(names.map(|name| format!("{command} {name}")));
        seen += 1;
    }
    assert_eq!(seen, 21 + usize::from(cfg!(feature = "serve")));
}

#[test]
fn a_limit_that_ends_before_any_plan_is_built_is_named() {
    let (desk, words) = (Desk::with_example(), "The time limit ran out before any plan was built");
    let ran = desk.expect(0, "solve furniture.yaml --time-limit 0.000001");
    assert!(ran.out.contains("0 of 300 served") && ran.out.contains(words), "{}", ran.out);
    assert!(!desk.expect(0, "solve furniture.yaml --iterations 0").out.contains("ran out"));
}

//! The commands for people who write schedules.

use std::fs;

use serde_json::Value;

use crate::Desk;

#[test]
fn the_generated_pages_are_current() {
    for (page, command) in [
        ("docs/operators.md", "operators --markdown"),
        ("docs/schemas/schedule.json", "schema schedule"),
        ("docs/schemas/problem.json", "schema problem"),
    ] {
        let written = fs::read_to_string(format!("{}/{page}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let is_current = written.lines().eq(Desk::new().expect(0, command).out.lines());
        assert!(is_current, "run: cargo run -- {command} > {page}");
    }
}

#[test]
fn every_component_is_described_and_its_example_is_valid() {
    let desk = Desk::new();
    let all: Value = serde_json::from_str(&desk.expect(0, "operators --json").out).unwrap();
    let listing = desk.expect(0, "operators").out;
    let pair = |destroy: &str, repair: &str| {
        let step = format!("{{type: destroy-repair, destroy: [{destroy}], repair: [{repair}]}}");
        format!("search: {{type: basic-vns, shaking: [{step}]}}")
    };
    for component in all.as_array().unwrap() {
        let (name, example) =
            (component["name"].as_str().unwrap(), component["example"].as_str().unwrap());
        assert!(listing.contains(&format!("\n  {name} ")));
        let mut described = component["settings"].as_array().unwrap().iter().chain([component]);
        assert!(described.all(|item| item["description"] != ""), "{name}");
        desk.write(
            "s.yaml",
            match component["kind"].as_str().unwrap() {
                "neighborhood" => format!("search: {{type: basic-vns, shaking: [{example}]}}"),
                "acceptance" => format!(
                    "search: {{type: basic-vns, shaking: [include], acceptance: {example}}}"
                ),
                "destroy" => pair(example, "greedy-insertion"),
                "repair" => pair("random-removal", example),
                "crossover" => {
                    format!("search: {{type: population, crossover: {example}, search: swap}}")
                }
                _ => format!("search: {example}"),
            },
        );
        desk.expect(0, "config show s.yaml");
    }
    insta::assert_snapshot!(desk.expect(0, "operators cyclic-exchange").out);
    assert!(desk.expect(2, "operators exchnage").err.contains("did you mean `exchange`?"));
}

#[test]
fn the_built_in_schedules_are_listed_and_valid() {
    let desk = Desk::new();
    let listing = desk.expect(0, "config list").out;
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/configs")).unwrap();
    let files = files.filter(|entry| entry.as_ref().unwrap().path().is_file());
    assert_eq!(listing.lines().count(), files.count());
    for name in listing.lines().map(|line| line.split(' ').next().unwrap()) {
        let checked = desk.expect(0, &format!("config check {name}"));
        assert_eq!((checked.out, checked.err), (format!("{name}: valid\n"), String::new()));
    }
}

#[test]
fn show_spells_out_ranges_and_fills_in_defaults() {
    let desk = Desk::new();
    desk.write("s.yaml", "search: {type: basic-vns, shaking: [{type: move, max_length: 1..2}, include], local_search: or-opt}");
    insta::assert_snapshot!(desk.expect(0, "config show s.yaml").out);
}

#[test]
fn a_schedule_that_can_do_nothing_says_so() {
    let desk = Desk::with_example();
    desk.write(
        "s.yaml",
        "search:
  type: sequence
  steps:
    - type: basic-vns
      shaking: [{type: move, weight: 2}]
      local_search: {type: basic-vns, shaking: [exchange]}
    - two-opt",
    );
    let warnings = desk.expect(0, "config check s.yaml").err;
    assert_eq!(desk.expect(0, "solve furniture.yaml --config s.yaml --iterations 5").err, warnings);
    insta::assert_snapshot!(warnings);
}

#[test]
fn statistics_add_up_and_leave_the_plan_as_it_is() {
    let desk = Desk::with_example();
    let solve = "solve furniture.yaml --config thesis-svns --iterations 2000";
    desk.expect(0, &format!("{solve} -o plain.json"));
    let table = desk.expect(0, &format!("{solve} -o plan.json --stats stats.json -v")).err;
    assert_eq!(desk.read("plan.json"), desk.read("plain.json"));

    let stats = desk.json("stats.json");
    let operators = stats["operators"].as_array().unwrap();
    let shakes =
        operators.iter().filter(|operator| !operator["name"].as_str().unwrap().contains("opt"));
    assert_eq!(shakes.map(|operator| operator["calls"].as_u64().unwrap()).sum::<u64>(), 2000);
    for operator in operators {
        let counts = ["acceptances", "changes", "calls"].map(|key| operator[key].as_u64().unwrap());
        assert!(
            counts.is_sorted() && table.contains(operator["name"].as_str().unwrap()),
            "{operator}"
        );
    }
    let last = stats["history"].as_array().unwrap().last().unwrap();
    assert_eq!(last["cost"].as_f64(), desk.json("plan.json")["cost"]["total"].as_f64());
    assert!(
        desk.expect(2, &format!("{solve} -o new.json --stats ./new.json")).err.contains("already")
    );
}

#[test]
fn rust_log_reaches_each_iteration() {
    let desk = Desk::with_example();
    desk.write("s.yaml", "search: {type: basic-vns, shaking: [include]}");
    let output = desk
        .command("solve furniture.yaml --config s.yaml --iterations 7")
        .env("RUST_LOG", "trace")
        .output()
        .unwrap();
    let log = String::from_utf8(output.stderr).unwrap();
    assert_eq!(
        log.lines().filter(|line| line.contains("TRACE") && line.contains("include")).count(),
        7,
        "{log}"
    );
}

#[test]
fn all_mistakes_come_at_once_with_hints_that_know_kinds_and_forms() {
    let desk = Desk::new();
    desk.write(
        "s.yaml",
        "search:
  type: vns
  shaking:
    - two-opt
    - {type: ruin-recreate, remove: 10-30, blink: 2}
    - {type: move, max_length: 5..1, weight: 0}
    - exchange: {max_length: 2}
    - {type: destroy-repair, destroy: [greedy-insertion], repiar: [regret]}
  local_search: [or-opt, 2-opt]
  acceptance: {type: annealing, strat: 3}
  order: weigthed
relax: {capacity: adaptiv}
stop: {iterations: 10_000, time: soon}",
    );
    insta::assert_snapshot!(desk.expect(2, "config check s.yaml").err);
}

#[test]
fn a_whole_number_may_have_an_exponent() {
    let desk = Desk::with_example();
    desk.write("s.yaml", "search: {type: basic-vns, shaking: [include], stop: {iterations: 1e4}}\nstop: {iterations: 1e1}");
    assert!(desk.expect(0, "config show s.yaml").out.contains("iterations: 10000"));
    assert!(
        desk.expect(0, "solve furniture.yaml --config s.yaml --iterations 2e1")
            .out
            .contains("20 iterations")
    );
    desk.write("s.yaml", "search: insert\nstop: {iterations: 1e-1}");
    assert!(desk.expect(2, "config check s.yaml").err.contains("expected a whole number"));
}

#[test]
fn annealing_that_heats_up_gets_a_warning() {
    let desk = Desk::new();
    for (settings, heats) in [
        ("start: 0.1, end: 2", true),
        ("end: 2", true),
        ("resume: 0.001", true),
        ("start: 2, end: 2", false),
    ] {
        desk.write("s.yaml", format!("search: {{type: basic-vns, shaking: [include], acceptance: {{type: annealing, {settings}}}}}"));
        assert_eq!(
            desk.expect(0, "config check s.yaml").err.contains("heats up"),
            heats,
            "{settings}"
        );
    }
}

#[test]
fn steps_of_one_type_have_rows_of_their_own() {
    let desk = Desk::with_example();
    let steps = "{type: ruin-recreate, remove: 5}, {type: ruin-recreate, remove: 30}, {type: ruin-recreate, name: usual}";
    desk.write("s.yaml", format!("search: {{type: basic-vns, shaking: [{steps}]}}"));
    desk.expect(0, "solve furniture.yaml --config s.yaml --iterations 300 --stats stats.json");
    let stats = desk.json("stats.json");
    let column = |key: &str| {
        stats["steps"].as_array().unwrap().iter().map(|row| row[key].clone()).collect::<Vec<_>>()
    };
    assert_eq!(column("name"), ["ruin-recreate", "ruin-recreate", "usual"]);
    assert_eq!(column("label"), ["ruin-recreate remove=5", "ruin-recreate remove=30", "usual"]);
}

use serde_json::{Value, json};

use crate::Desk;

const SMALL: &str = include_str!("../../examples/small.yaml");

fn exact(desk: &Desk, flags: &str) -> Value {
    serde_json::from_str(&desk.expect(0, &format!("exact p.yaml --json {flags}")).out).unwrap()
}

#[test]
fn an_optimum_is_proved_and_written() {
    let desk = Desk::new();
    desk.write("p.yaml", SMALL);
    let all = exact(&desk, "--no-heuristic -o plan.json");
    assert_eq!((&all["status"], &all["bound"]), (&json!("optimal"), &all["cost"]));
    assert_eq!(desk.json("plan.json")["cost"]["total"], all["cost"]);
    desk.expect(0, "check p.yaml plan.json");

    let some = exact(&desk, "--cuts connection,reach");
    assert_eq!((&some["cost"], &some["cuts"]["cycle"]), (&all["cost"], &json!(0)));
    assert!(some["cuts"]["connection"].as_u64() > Some(0), "{some}");
}

#[test]
fn no_time_and_no_plan_are_told_apart() {
    let desk = Desk::new();
    desk.write("p.yaml", SMALL);
    let result = exact(&desk, "--time-limit 0s -o plan.json");
    assert_eq!((&result["status"], &result["cost"]), (&json!("unknown"), &Value::Null));
    desk.write("p.yaml", SMALL.replace("carpenter, plumber", "carpenter"));
    assert_eq!(exact(&desk, "-o plan.json")["status"], "infeasible");
    assert!(!desk.path("plan.json").exists());
}

#[test]
fn the_model_is_exported_in_both_formats() {
    let desk = Desk::new();
    desk.write(
        "p.yaml",
        "travel: {type: euclidean}
depots: [{id: hub, location: {x: 0, y: 0}}]
vehicles: [{id: \"van\\nEnd\", capacity: 3, shift: [0, 60], max_duration: 30, fixed_cost: 7}]
customers:
  - {id: a, location: {x: 3, y: 4}, demand: 1, window: [20, 25]}
  - {id: b, location: {x: 3, y: 4}, demand: 2, service: 5, unserved_cost: 9}",
    );
    for format in ["lp", "mps"] {
        exact(&desk, &format!("--time-limit 0s --export m.{format}"));
        insta::assert_snapshot!(format, desk.read(&format!("m.{format}")));
    }
}

#[test]
fn what_the_method_cannot_take_is_refused_by_name() {
    let desk = Desk::with_example();
    assert!(desk.expect(2, "exact furniture.yaml").err.contains("limit is 100 customers"));
    desk.write("p.yaml", SMALL.replace("vehicle: 60", "lateness: 2, waiting: 1"));
    assert!(desk.expect(2, "exact p.yaml").err.contains("price on `waiting` or `lateness`"));
    assert!(desk.expect(2, "exact p.yaml --cuts cycles").err.contains("no family of cuts"));
}

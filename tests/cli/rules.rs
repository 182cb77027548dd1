//! A problem's `rules`, through every command.

use serde_json::json;

use crate::Desk;

/// Three customers in a row, whom one van would serve in one trip.
fn problem(vans: usize, rules: &str) -> String {
    let vehicles: Vec<_> = (1..=vans).map(|number| format!("{{id: van-{number}}}")).collect();
    format!(
        "travel: {{type: euclidean}}
depots: [{{id: store, location: {{x: 0, y: 0}}}}]
vehicles: [{}]
customers:
  - {{id: acid, location: {{x: 30, y: 0}}}}
  - {{id: 1.10, location: {{x: 45, y: 0}}}}
  - {{id: 007, location: {{x: 60, y: 0}}}}
rules:
{rules}
",
        vehicles.join(", ")
    )
}

const APART: &str = "  - {customers: [acid, 1.10], type: apart}";

fn plan(stops: &[&str]) -> serde_json::Value {
    let stops: Vec<_> = stops.iter().map(|stop| json!({"customer": stop})).collect();
    json!({"routes": [{"vehicle": "van-1", "stops": stops}]})
}

#[test]
fn solve_keeps_a_hard_rule_and_names_the_cost_of_a_priced_one() {
    let desk = Desk::new();
    desk.write("p.yaml", problem(2, &format!("{APART}\n  - {{type: balance, price: 2}}")));
    for flags in ["", "--threads 2", "--config thesis-svns"] {
        let ran =
            desk.expect(0, &format!("solve p.yaml --iterations 500 -o p.json -o p.html {flags}"));
        assert!(ran.out.contains("Cost      190 (travel 180, balance 10)"), "{}", ran.out);
    }
    let written = desk.json("p.json");
    assert_eq!(
        (&written["cost"]["rules"], &written["rule_costs"]),
        (&json!(10), &json!([{"rule": "balance", "cost": 10}]))
    );
    assert!(desk.read("p.html").contains(r#""rule_costs":[{"rule":"balance""#));
}

#[test]
fn check_names_each_broken_rule_and_solve_mends_the_plan() {
    let desk = Desk::new();
    desk.write(
        "p.yaml",
        problem(2, &format!("{APART}\n  - {{type: deliveries-first, pickups: [acid]}}")),
    );
    desk.write("bad.json", plan(&["acid", "1.10", "007"]));
    let result: serde_json::Value =
        serde_json::from_str(&desk.expect(1, "check p.yaml bad.json --json").out).unwrap();
    assert_eq!(
        result["violations"],
        json!([
            {"rule": "apart", "message": "vehicle van-1: it breaks the rule `apart` (rules[0]: acid and 1.10 share the route)"},
            {"rule": "deliveries-first", "message": "vehicle van-1: it breaks the rule `deliveries-first` (rules[1]: the delivery to 007 follows the pickup at acid)"},
        ])
    );
    let ran = desk.expect(0, "solve p.yaml --initial bad.json --iterations 200");
    assert!(
        ran.err.contains("the route breaks the rule `apart`") && ran.out.contains("3 of 3 served"),
        "{}{}",
        ran.err,
        ran.out
    );
}

#[test]
fn reasons_proposals_and_bookings_name_the_rule_that_is_in_the_way() {
    let desk = Desk::new();
    desk.write("p.yaml", problem(1, APART));
    desk.write("plan.json", plan(&["1.10", "007"]));
    let why = "would break the rule `apart` (rules[0]: acid and 1.10 share the route)";
    assert!(desk.expect(0, "check p.yaml plan.json").out.contains(why));
    let ran = desk.run("propose p.yaml plan.json acid");
    assert!(format!("{}{}", ran.out, ran.err).contains(why), "{}{}", ran.out, ran.err);

    desk.write("booked.csv", "customer,from,to\n1.10,00:00,09:00\n");
    let ran = desk.run("book p.yaml plan.json acid --appointments booked.csv --at 03:00-04:00");
    assert!(
        ran.status != 0 && format!("{}{}", ran.out, ran.err).contains(why),
        "{}{}",
        ran.out,
        ran.err
    );
}

#[test]
fn exact_refuses_rules_and_convert_and_simulate_keep_them() {
    let desk = Desk::new();
    desk.write("p.yaml", problem(3, &format!("{APART}\n  - Balance")));
    assert!(
        desk.expect(2, "exact p.yaml")
            .err
            .contains("does not support the rule `apart` or `balance`")
    );
    desk.expect(0, "convert p.yaml --output q.json");
    assert_eq!(
        desk.json("q.json")["rules"],
        json!([{"type": "apart", "customers": ["acid", "1.10"]}, {"type": "balance", "price": 1.0}])
    );
    assert!(
        desk.expect(0, "simulate p.yaml --batches 3 --runs 1 --iterations 100").out.contains("185")
    );
}

#[test]
fn each_mistake_in_the_rules_has_its_place() {
    let desk = Desk::new();
    let rules = [
        "{type: aprat}",
        "{price: -1, type: balance}",
        "{type: balance, prize: 1}",
        "{type: apart, customers: [acid, 1.1]}",
        "{type: apart, customers: [acid, acid]}",
        "{type: apart}",
        "{customers: [acid]}",
        "hazard",
    ];
    desk.write("p.yaml", problem(1, &rules.map(|rule| format!("  - {rule}")).join("\n")));
    insta::assert_snapshot!(desk.expect(2, "solve p.yaml").err);
}

#[test]
fn rules_have_help() {
    let desk = Desk::new();
    let listing = desk.expect(0, "rules").out;
    assert!(
        ["apart", "balance", "deliveries-first"]
            .iter()
            .all(|name| listing.contains(&format!("\n  {name} ")))
    );
    assert!(desk.expect(0, "rules apart").out.contains("{type: apart, customers: [acid, flour]}"));
    assert!(desk.expect(2, "rules balanse").err.contains("did you mean `balance`?"));
    assert_eq!(desk.expect(0, "operators balance").out, desk.expect(0, "rules balance").out);
}

//! Inputs that have broken other solvers.

use serde_json::{Value, json};

use crate::Desk;

/// One van at index 0, and a customer named `1`, `2` and so on at each further index.
fn by_matrix(durations: Value) -> Value {
    let size = durations.as_array().unwrap().len();
    let customers: Vec<_> = (1..size).map(|i| json!({"id": i, "location": {"index": i}})).collect();
    json!({
        "travel": {"type": "matrix", "durations": durations},
        "depots": [{"id": "hub", "location": {"index": 0}}],
        "vehicles": [{"id": "van"}],
        "customers": customers,
    })
}

/// `count` customers scattered over a square, with a demand of 1 each.
fn scattered(count: usize, side: usize, vehicles: usize, capacity: usize) -> Value {
    let customer = |i: usize| json!({"id": i, "location": {"x": i * 7919 % side, "y": i * i * 31 % side}, "demand": 1});
    json!({
        "travel": {"type": "euclidean"},
        "depots": [{"id": "hub", "location": {"x": 0, "y": 0}}],
        "vehicles": (0..vehicles).map(|i| json!({"id": i, "capacity": capacity})).collect::<Vec<_>>(),
        "customers": (0..count).map(customer).collect::<Vec<_>>(),
    })
}

/// Solves and checks.
fn solve(problem: &Value) -> Value {
    let desk = Desk::new();
    desk.write("p.json", problem);
    desk.expect(0, "solve p.json --iterations 1000 -o plan.json");
    desk.expect(0, "check p.json plan.json");
    desk.json("plan.json")
}

fn each<'a>(list: &'a Value, key: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|item| item[key].as_str().unwrap()).collect()
}

fn first_route(plan: &Value) -> Vec<&str> {
    each(&plan["routes"][0]["stops"], "customer")
}

#[test]
fn a_null_cell_is_never_driven_and_an_unreachable_customer_is_named() {
    let plan = solve(&by_matrix(json!([
        [0, 1, 50, null],
        [50, 0, null, null],
        [1, 50, 0, null],
        [1, 1, 1, 0]
    ])));
    assert_eq!((first_route(&plan), &plan["cost"]["total"]), (vec!["2", "1"], &json!(150)));
    assert_eq!(
        (each(&plan["unserved"], "customer"), each(&plan["unserved"], "reason")),
        (vec!["3"], vec!["unreachable"])
    );
}

#[test]
fn a_customer_reached_only_by_way_of_another_is_served() {
    let plan = solve(&by_matrix(json!([[0, 1, null], [1, 0, 1], [1, null, 0]])));
    assert_eq!(first_route(&plan), ["1", "2"]);
}

#[test]
fn a_huge_number_for_no_road_is_used_as_given_or_refused_with_the_limit() {
    let plan = solve(&by_matrix(json!([[0, 999_999, 1], [999_999, 0, 999_999], [1, 999_999, 0]])));
    assert_eq!(plan["cost"]["total"], 1_999_999);
    let desk = Desk::new();
    desk.write("p.json", by_matrix(json!([[0, i64::MAX], [1, 0]])));
    assert!(
        desk.expect(2, "solve p.json")
            .err
            .contains("durations[0][1]: expected a number from 0 to 2000000")
    );
}

#[test]
fn a_stop_is_kept_if_the_route_would_be_late_without_it() {
    let mut problem = by_matrix(json!([[0, 5, 11], [5, 0, 5], [1, 5, 0]]));
    // Distance is all that costs, and the short cut by 1 is the long way.
    problem["travel"]["distances"] = json!([[0, 90, 1], [90, 0, 90], [1, 90, 0]]);
    problem["objective"] = json!({"distance_share": 1});
    problem["customers"][0]["unserved_cost"] = json!(1);
    problem["customers"][1]["window"] = json!([0, 10]);
    let desk = Desk::new();
    desk.write("p.json", problem);
    desk.write("start.sol", "Route #1: 1 2");
    desk.expect(0, "solve p.json --initial start.sol --iterations 1000 -o plan.json");
    assert_eq!(first_route(&desk.json("plan.json")), ["1", "2"]);
}

#[test]
fn an_asymmetric_matrix_is_priced_in_the_direction_driven() {
    let plan = solve(&by_matrix(json!([[0, 9, 9, 1], [1, 0, 9, 9], [9, 1, 0, 9], [9, 9, 1, 0]])));
    assert_eq!((first_route(&plan), &plan["cost"]["total"]), (vec!["3", "2", "1"], &json!(4)));
}

#[test]
fn no_vehicles_no_customers_and_no_distance_are_plans_too() {
    assert_eq!(
        each(&solve(&scattered(2, 9, 0, 9))["unserved"], "message"),
        ["there are no vehicles; add a vehicle that may serve it, or change what it asks for"; 2]
    );
    assert_eq!(solve(&scattered(0, 9, 2, 9))["routes"], json!([]));
    let plan = solve(&scattered(20, 1, 3, 9));
    assert_eq!((&plan["cost"]["total"], &plan["unserved"]), (&json!(0), &json!([])));
}

#[test]
fn our_own_plan_is_accepted_as_a_start_and_never_made_worse() {
    let desk = Desk::with_example();
    desk.expect(0, "solve furniture.yaml --iterations 3000 -o plan.json");
    for iterations in [0, 20] {
        let before = desk.json("plan.json")["cost"]["total"].as_f64();
        let again = format!(
            "solve furniture.yaml --initial plan.json --iterations {iterations} -o plan.json"
        );
        assert_eq!(desk.expect(0, &again).err, "");
        assert!(desk.json("plan.json")["cost"]["total"].as_f64() <= before);
    }
}

#[test]
fn an_outdated_start_is_repaired_with_the_changes_listed() {
    let desk = Desk::new();
    desk.write("p.json", scattered(5, 50, 3, 2));
    desk.write("start.sol", "Route #1: 0 1 2 77\nRoute #2: 1\nRoute #9: 3");
    insta::assert_snapshot!(desk.expect(0, "solve p.json --initial start.sol --iterations 50 -o plan.json").err, @"
    start.sol: not every stop could be kept:
      77 was taken off vehicle 0: the order is gone
      2 was taken off vehicle 0: it no longer fits
      1 was taken off vehicle 1: it is listed twice
      3 was taken off vehicle #9: the vehicle is gone
    ");
    assert_eq!(desk.json("plan.json")["unserved"], json!([]));
}

/// The limit is up before the problem is loaded, so any stop in the plan would show that
/// construction had ignored it.
#[test]
fn a_large_problem_with_no_time_left_is_not_even_constructed() {
    let desk = Desk::new();
    desk.write("p.json", scattered(5000, 1000, 100, 60));
    desk.expect(0, "solve p.json --time-limit 1ms -o plan.json");
    let plan = desk.json("plan.json");
    assert_eq!((&plan["routes"], &plan["run"]["stop_reason"]), (&json!([]), &json!("time")));
    assert_eq!(plan["unserved"][0]["reason"], "not_planned");
}

#[test]
fn a_problem_too_large_for_a_table_of_legs_is_solved() {
    assert_eq!(solve(&scattered(2500, 9973, 60, 45))["unserved"], json!([]));
}

#[test]
fn the_same_seed_on_several_threads_gives_the_same_bytes() {
    let desk = Desk::with_example();
    let plans = [5, 5, 6].map(|seed| {
        desk.expect(
            0,
            &format!(
                "solve furniture.yaml --iterations 400 --threads 3 --seed {seed} -o plan.json"
            ),
        );
        desk.read("plan.json")
    });
    assert!(plans[0] == plans[1] && plans[0] != plans[2].replace("\"seed\": 6", "\"seed\": 5"));
}

#[test]
fn fractions_are_kept_to_a_thousandth() {
    let mut problem = by_matrix(json!([[0, 0.101, 0.101], [0.202, 0, 0.4], [0.202, 0.4, 0]]));
    problem["vehicles"] = json!([{"id": "van", "capacity": 0.3}]);
    problem["customers"][0]["demand"] = json!(0.1);
    problem["customers"][1]["demand"] = json!(0.2);
    problem["customers"][1]["service"] = json!(0.25);
    let plan = solve(&problem);
    assert_eq!((&plan["cost"]["total"], &plan["routes"][0]["end"]), (&json!(0.703), &json!(0.953)));
    problem["customers"][1]["demand"] = json!(0.201);
    assert_eq!(each(&solve(&problem)["unserved"], "reason"), ["no_room"]);
}

#[test]
fn a_customer_that_fits_an_empty_vehicle_is_served_whatever_it_costs() {
    let mut problem = scattered(12, 40, 1, 11);
    problem["vehicles"].as_array_mut().unwrap().push(json!({"id": "dear", "fixed_cost": 1e9}));
    assert_eq!(solve(&problem)["unserved"], json!([]));
}

#[test]
fn required_customers_are_served_when_one_trip_costs_over_ten_thousand() {
    assert_eq!(solve(&scattered(30, 99_991, 6, 5))["unserved"], json!([]));
}

#[test]
fn an_overfull_problem_fills_every_vehicle() {
    assert_eq!(each(&solve(&scattered(40, 97, 3, 9))["unserved"], "reason"), ["no_room"; 13]);
}

#[test]
fn a_route_that_pays_only_for_many_optional_customers_is_driven() {
    let mut problem = scattered(40, 3, 2, 99);
    problem["objective"] = json!({"unserved": 5, "vehicle": 120});
    assert_eq!(solve(&problem)["unserved"], json!([]));
    problem["objective"]["unserved"] = json!(2);
    assert_eq!(solve(&problem)["routes"], json!([]));
}

#[test]
fn schedules_that_start_empty_serve_everyone_at_any_scale() {
    let desk = Desk::new();
    desk.write("p.json", scattered(12, 99_991, 6, 3));
    let search = "search: {type: basic-vns, shaking: [ruin-recreate]}";
    desk.write(
        "s.yaml",
        format!("{search}\nrelax: {{capacity: adaptive}}\nstop: {{iterations_without_gain: 200}}"),
    );
    for flags in ["--config thesis-svns --iterations 3000", "--config s.yaml --threads 1"] {
        desk.expect(0, &format!("solve p.json {flags} -o plan.json"));
        assert_eq!(desk.json("plan.json")["unserved"], json!([]), "{flags}");
    }
}

#[test]
fn a_new_appointment_pushes_an_order_out_of_a_full_start() {
    let desk = Desk::new();
    let mut problem = scattered(4, 50, 1, 3);
    problem["appointments"] = json!([{"customer": 3}]);
    desk.write("p.json", problem);
    desk.write("start.sol", "Route #1: 0 1 2");
    desk.expect(0, "solve p.json --initial start.sol --config vnd -o plan.json");
    let plan = desk.json("plan.json");
    assert!(first_route(&plan).contains(&"3") && first_route(&plan).len() == 3, "{plan}");
}

#[test]
fn a_misspelt_key_or_a_section_that_is_not_modelled_is_refused_by_name() {
    let desk = Desk::new();
    desk.write("p.json", format!("{:#}", scattered(1, 9, 1, 9)).replace("demand", "demnad"));
    let err = desk.expect(2, "solve p.json").err;
    assert!(
        err.starts_with("error: p.json:27:") && err.contains("did you mean `demand`?"),
        "{err}"
    );
    desk.write("p.vrp", "DIMENSION: 1\nNODE_COORD_SECTION\n1 0 0\nGROUP_SECTION\n1 0\n");
    assert!(
        desk.expect(2, "solve p.vrp").err.contains("p.vrp:4: `GROUP_SECTION` is not supported")
    );
}

#[test]
fn the_reason_for_leaving_a_customer_out_is_true_of_the_final_plan() {
    let mut problem = scattered(3, 9, 1, 2);
    problem["customers"][0]["demand"] = json!(3);
    let plan = solve(&problem);
    assert_eq!(each(&plan["unserved"], "reason"), ["capacity"]);
    problem["customers"][0]["demand"] = json!(2);
    let plan = solve(&problem);
    assert_eq!(
        (each(&plan["unserved"], "reason"), &plan["routes"][0]["load"]["load"]),
        (vec!["no_room"], &json!(2))
    );
}

#[test]
fn a_small_file_that_claims_a_huge_size_is_refused_with_the_limit() {
    let desk = Desk::new();
    for text in [
        "DIMENSION: 1000000000\nNODE_COORD_SECTION\n1 0 0",
        "DIMENSION: 90000\nEDGE_WEIGHT_SECTION\n1 2 3",
        "2 4 1000000000 4\n0 80",
        "C\nVEHICLE\n1000000000 9\nCUSTOMER\n0 0 0 0 0 9 0",
        "{days: {from: 2027-03-01, count: 999999}, travel: {type: euclidean}, depots: [], vehicles: [], customers: []}",
    ] {
        desk.write("p", text);
        let err = desk.expect(2, "solve p").err;
        assert!(
            err.contains("100000")
                || err.contains("20000 nodes")
                || err.contains("limit of 1000\n"),
            "{err}"
        );
    }
    desk.write(
        "s.yaml",
        "search: {type: basic-vns, shaking: [{type: move, max_length: 1..1000000000}]}",
    );
    assert!(desk.expect(2, "config check s.yaml").err.contains("more than 10000 components"));
}

//! Returns, shipments and second trips, from a problem to each output and to the promises made.

use serde_json::{Value, json};

use crate::Desk;

const PROBLEM: &str = "days: [2027-03-01, 2027-03-02]
travel: {type: euclidean}
depots: [{id: store, location: {x: 0, y: 0}}]
vehicles:
  - {id: van, capacity: 10, shift: 08:00-17:00, reload: {time: 20m}, breaks: [{duration: 30m, window: 12:00-12:30}]}
customers:
  - {id: sofa, location: {x: 10, y: 0}, demand: 8, pickup: 7, service: 30m, window: 08:00-09:00, days: [mon]}
  - {id: bed, location: {x: 0, y: 20}, demand: 9, service: 30m, release: \"13:00\", days: [mon]}
  - {id: shop, location: {x: 0, y: 30}, pickup: 6, deliver_to: home, service: 10m}
  - {id: home, location: {x: 0, y: 10}, service: 10m}
";

fn solved(problem: &str) -> Desk {
    let desk = Desk::new();
    desk.write("p.yaml", problem);
    desk.expect(0, "solve p.yaml --iterations 500 -o plan.json -o plan.csv -o plan.geojson");
    desk
}

#[test]
fn every_output_shows_the_reload_and_the_load_along_the_route() {
    let desk = solved(PROBLEM);
    let out = desk.expect(0, "solve p.yaml --iterations 0 --initial plan.json").out;
    let line = desk.json("plan.geojson")["features"][0]["geometry"].to_string();
    insta::assert_snapshot!(
        [out.lines().next().unwrap(), &desk.read("plan.json"), &desk.read("plan.csv"), &line]
            .join("\n")
    );
}

#[test]
fn check_names_what_an_edited_plan_breaks() {
    let desk = solved(PROBLEM);
    let broken = |(stops, reloads): (&str, &[[&str; 2]])| {
        let stops: Value = stops.split(' ').map(|stop| json!({"customer": stop})).collect();
        let reloads: Value =
            reloads.iter().map(|[after, depot]| json!({"after": after, "depot": depot})).collect();
        desk.write("edited.json", json!({"routes": [{"day": "2027-03-01", "vehicle": "van", "stops": stops, "reloads": reloads}]}));
        let out = desk.expect(1, "check p.yaml edited.json").out;
        // What is left of it is a plan to start from.
        desk.expect(0, "solve p.yaml --initial edited.json --iterations 20");
        out[out.find("Rules").unwrap()..].to_owned()
    };
    insta::assert_snapshot!(
        [
            ("sofa bed", &[][..]),
            ("sofa shop home", &[]),
            ("home shop", &[]),
            ("shop home", &[["shop", "store"]]),
            ("sofa bed", &[["sofa", "yard"], ["bed", "store"], ["shop", "store"]]),
        ]
        .map(broken)
        .concat()
    );
}

#[test]
fn a_shipment_that_cannot_be_served_gets_a_true_reason() {
    let reason = |(shop, home): (&str, &str)| {
        let fleet = "  - {id: bike, capacity: 10, shift: 08:00-17:00, days: [mon]}\ncustomers:";
        let problem =
            PROBLEM.replace("customers:", fleet).replace("id: shop,", &format!("id: shop, {shop}"));
        let plan =
            solved(&problem.replace("id: home,", &format!("id: home, {home}"))).json("plan.json");
        let lines = plan["unserved"]
            .as_array()
            .unwrap()
            .iter()
            .map(|one| format!("{} {}: {}\n", one["customer"], one["reason"], one["message"]));
        lines.collect::<String>()
    };
    insta::assert_snapshot!(
        [
            ("days: [mon],", "days: [tue],"),
            ("vehicles: [van],", "vehicles: [bike],"),
            ("vehicles: [bike],", "days: [tue],"),
            ("", "days: [2027-04-01],"),
            ("", "requires: [plumber],"),
            ("", "demand: 5,"),
            ("window: 14:00-15:00,", "window: 09:00-10:00,"),
            ("release: \"15:00\", window: 09:00-10:00,", ""),
            ("unserved_cost: 1,", "unserved_cost: 2,"),
        ]
        .map(reason)
        .join("\n")
    );
}

#[test]
fn both_ends_of_a_shipment_can_be_promised_and_carried_over() {
    let desk = solved(PROBLEM);
    desk.expect(
        0,
        "book p.yaml plan.json shop --day 2027-03-02 --at 14:00-15:00 --appointments a.csv",
    );
    let out = desk
        .expect(0, "propose p.yaml plan.json home --window 1h --top 20 --appointments a.csv --json")
        .out;
    let found: Value = serde_json::from_str(&out).unwrap();
    let proposals = found["proposals"].as_array().unwrap();
    assert!(proposals.len() > 1 && found.get("already_broken").is_none(), "{out}");
    for one in proposals {
        assert!(
            one["day"] == "2027-03-02"
                && one["window"][1].as_f64() >= Some(870.0)
                && one["extra_cost"] == 60,
            "{one}"
        );
    }
    desk.expect(
        1,
        "book p.yaml plan.json home --day 2027-03-02 --at 09:00-10:00 --appointments a.csv",
    );
    desk.expect(
        0,
        "book p.yaml plan.json home --day 2027-03-02 --at 16:00-16:30 --appointments a.csv",
    );
    desk.expect(
        0,
        "solve p.yaml --initial plan.json --appointments a.csv --iterations 50 -o monday.json",
    );
    desk.expect(0, "solve p.yaml --initial monday.json --from 2027-03-02 --appointments a.csv --iterations 50 -o tuesday.json");
    assert_eq!(desk.json("tuesday.json")["booked"], json!(["shop", "home"]));
}

#[test]
fn fewest_vehicles_takes_a_longer_way_and_reports_the_real_cost() {
    let desk = Desk::new();
    desk.write(
        "p.yaml",
        "travel: {type: euclidean}
depots: [{id: store, location: {x: 0, y: 0}}]
vehicles: [{id: one}, {id: two}]
customers:
  - {id: a, location: {x: 10, y: 0}, window: [10, 10]}
  - {id: b, location: {x: -10, y: 0}, window: [30, 30]}
  - {id: c, location: {x: 10, y: 0}, window: [50, 50]}
",
    );
    assert!(desk.expect(0, "solve p.yaml --iterations 500").out.contains("on 2 routes"));
    let out = desk.expect(0, "solve p.yaml --iterations 500 --fewest-vehicles").out;
    assert!(out.contains("on 1 route") && out.contains("Cost      60\n"), "{out}");
    assert!(desk.expect(2, "exact p.yaml --fewest-vehicles").err.contains("`fewest_vehicles`"));
}

#[test]
fn the_exact_method_refuses_each_key_by_name() {
    let desk = Desk::new();
    for (vehicle, customer, key) in [
        ("reload: true", "", "reload"),
        ("", "pickup: 1", "pickup"),
        ("", "deliver_to: b", "deliver_to"),
        ("", "release: 5", "release"),
    ] {
        let places =
            "travel: {type: euclidean}\ndepots: [{id: store, location: &here {x: 0, y: 0}}]";
        desk.write("p.yaml", format!("{places}\nvehicles: [{{id: van, {vehicle}}}]\ncustomers: [{{id: a, location: *here, {customer}}}, {{id: b, location: *here}}]"));
        let err = desk.expect(2, "exact p.yaml").err;
        assert!(err.contains(&format!(".{key}`")) && !err.contains("also"), "{err}");
    }
}

#[test]
fn a_simulation_books_shipments_whole() {
    let out = solved(PROBLEM).expect(0, "simulate p.yaml --runs 6 --iterations 200 --json").out;
    let result: Value = serde_json::from_str(&out).unwrap();
    assert_eq!(result["broken_appointments"], 0, "{out}");
}

#[test]
fn a_second_attempt_to_collect_reopens_the_delivery() {
    let desk = solved(&PROBLEM.replace("service: 10m}", "service: 10m, days: [2027-03-01]}"));
    desk.expect(0, "book p.yaml plan.json shop home --appointments a.csv");
    let later = "--from 2027-03-02 --appointments a.csv";
    assert!(
        desk.expect(0, &format!("propose p.yaml plan.json shop {later}")).out.contains("+60.00")
    );
    desk.expect(
        0,
        &format!("book p.yaml plan.json shop --day 2027-03-02 --at 10:00-11:00 {later}"),
    );
    assert!(
        desk.expect(
            0,
            &format!("solve p.yaml --initial plan.json --iterations 50 -o next.json {later}")
        )
        .out
        .contains("2 of 2 served")
    );
    desk.expect(0, &format!("check p.yaml next.json {later}"));
}

//! What the spelling of a problem document shows.

use serde_json::json;

use crate::parse;

fn problem(top: &str, vehicle: &str, customer: &str) -> String {
    format!(
        "{top}\ntravel: {{type: euclidean}}\ndepots: [{{id: d, location: {{x: 0, y: 0}}}}]\n\
         vehicles: [{{id: v, {vehicle}}}]\ncustomers: [{{id: a, location: {{x: 1, y: 1}}, {customer}}}]"
    )
}

const DATED: &str = "days: [2027-03-01]";

#[test]
fn hours_and_clocks_without_colons_get_a_warning() {
    let cases = [
        (DATED, "shift: [7, 17], max_duration: 9", "window: [8.5, 12], service: 0.5"),
        (DATED, "shift: [700, 1700]", "window: 830-1200"),
        (DATED, "", "window: [14, null]"),
        (DATED, "shift: [8.30h, 12.30h]", ""),
        (DATED, "shift: ['07:00', '17:00']", "window: [900, 1200]"),
        (DATED, "shift: [830, 2359]", ""),
        ("", "shift: [0700, 1700]", "window: [8.30, 12.00]"),
        ("", "shift: ['07:00', '17:00']", "window: [8, 12]"),
        ("objective: {lateness: 1}", "shift: ['19:00', '30:00']", "window: ['02:00', '04:00']"),
        (DATED, "shift: ['08:00', '17:00']", "window: ['02:00', '04:00']"),
    ];
    let warnings = cases.map(|(top, vehicle, customer)| {
        let file = parse(&problem(top, vehicle, customer)).unwrap();
        file.warnings.iter().map(|one| format!("{one}\n")).collect::<String>()
    });
    insta::assert_snapshot!(warnings.join("\n"));
    let json = json!({
        "days": ["2027-03-01"], "travel": {"type": "euclidean"}, "depots": [], "vehicles": [],
        "customers": [{"id": "a", "location": {"x": 1, "y": 1}, "window": [8, 12]}],
    });
    assert!(
        parse(&json.to_string()).unwrap().warnings[0].cause().ends_with(r#"["08:00", "12:00"]"#)
    );
}

#[test]
fn minutes_and_benchmarks_get_none() {
    for (top, vehicle, customer) in [
        ("", "shift: [0, 20], max_duration: 9", "window: [8, 12.5], service: 0.5"),
        ("", "shift: [0, 1300]", "window: [830, 1000]"),
        (DATED, "shift: [420, 1020], max_duration: 540", "window: [600, 900], service: 5"),
        (DATED, "max_duration: 9m", "window: ['00:08', '00:12'], service: 30s"),
        (DATED, "shift: 7-17 Uhr", "window: [10, 600]"),
        ("", "shift: [480, 1020]", "window: [120, 240]"),
        (DATED, "shift: ['08:00', '17:00']", "window: ['06:00', '07:00']"),
        (DATED, "shift: ['03:00', '17:00']", "window: ['02:00', '04:00']"),
    ] {
        assert_eq!(
            parse(&problem(top, vehicle, customer)).unwrap().warnings,
            [],
            "{vehicle}, {customer}"
        );
    }
}

#[test]
fn data_stays_as_typed_and_survives_conversion() {
    let data = "data: {hazard: 8, Phone: +49341, Zip: 04101, Model: 1.10, share: 2.5, tags: [a, 1], 7: true}";
    let file = parse(&problem("", "data: {Driver: B}", data)).unwrap();
    let expected = json!({"hazard": 8, "Phone": "+49341", "Zip": "04101", "Model": "1.10", "share": 2.5, "tags": ["a", 1], "7": true});
    for file in [parse(&file.to_json()).unwrap(), parse(&file.to_yaml()).unwrap(), file] {
        assert_eq!(json!(file.problem.customers()[0].data()), expected);
        assert_eq!(file.problem.vehicles()[0].data.get("Driver"), Some(&json!("B")));
    }
}

#[test]
fn a_vehicle_can_take_over_anothers_keys() {
    let text = problem("", "", "")
        .replace("[{id: v, }]", "[&v {id: 01, capacity: 9, skills: [1.10]}, {<<: *v, id: 02}]");
    assert_eq!(
        json!(parse(&text).unwrap().spec.vehicles[1]),
        json!({"id": "02", "capacity": {"load": 9}, "skills": ["1.10"]})
    );
}

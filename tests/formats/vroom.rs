//! VROOM's input in our own outputs.

use serde_json::{Value, json};
use shakedown_vrp::Report;

use crate::parse;

#[test]
fn a_vehicle_without_a_start_is_on_the_map_from_its_first_task() {
    let input = json!({
        "vehicles": [{"id": 1, "end": [2.5, 48.5], "end_index": 0, "steps": [{"type": "job", "id": 1}]}],
        "jobs": [{"id": 1, "location": [2.6, 48.6], "location_index": 1}],
        "matrix": [[0, 60], [60, 0]],
    });
    let file = parse(&input.to_string()).unwrap();
    let report = Report::check(&file.problem, &file.vroom().unwrap().first_plan().unwrap());

    let map: Value = serde_json::from_str(&report.to_geojson(&file.problem).unwrap()).unwrap();
    let features = map["features"].as_array().unwrap();
    assert_eq!(features[0]["geometry"]["coordinates"], json!([[2.6, 48.6], [2.5, 48.5]]));
    assert_eq!(features.iter().filter(|one| one["properties"]["kind"] == "depot").count(), 1);
    let page = report.to_html(&file.problem, None);
    assert!(page.contains(r#""map":"degrees""#) && page.contains("Start of the route"));
}

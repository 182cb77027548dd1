use serde_json::json;

use crate::{read, without_folders};

pub(crate) const PROBLEM: &str = "travel: {type: osrm, file: t.json}
depots: [{id: hub, location: {index: 0}}]
vehicles: [{id: van}]
customers: [{id: a, location: {index: 1, lat: 48.2, lon: 16.4}}]";

pub(crate) const REPLY: &str = r#"{"code": "Ok",
"durations": [[0, 90.6], [null, 0]],
"distances": [[-0.1, 1234.4], [1500, 0]],
"sources": [{"name": "", "location": [16.3, 48.1]}, {"location": [16.4, 48.2]}],
"destinations": [{"location": [16.3, 48.1]}, {"location": [16.4, 48.2]}]}"#;

#[test]
fn seconds_and_metres_become_minutes_and_kilometres() {
    let spec = json!(read(&[("p.yaml", PROBLEM), ("t.json", REPLY)]).unwrap().spec);
    let travel = json!({"type": "matrix", "durations": [[0, 1.51], [null, 0]], "distances": [[0, 1.234], [1.5, 0]]});
    assert_eq!(spec["travel"], travel);
    assert_eq!(spec["depots"][0]["location"], json!({"index": 0, "lat": 48.1, "lon": 16.3}));
}

#[test]
fn a_reply_that_is_not_the_whole_table_is_refused() {
    let messages = [
        (r#""Ok""#, r#""TooBig", "message": "Too many table coordinates""#),
        ("durations", "routes"),
        ("[[0, 90.6], [null, 0]]", "[[0, 90.6]]"),
        ("[1500, 0]", "[1500]"),
        ("90.6", "-90.6"),
        ("\"\", \"location\": [16.3", "\"\", \"location\": [16.5"),
        ("[16.4, 48.2]", "[16.4, 48.4]"),
    ]
    .map(|(old, new)| {
        match read(&[("p.yaml", PROBLEM), ("t.json", &REPLY.replace(old, new))]) {
            Ok(file) => format!("warning: {}", without_folders(&file.warnings[0])),
            Err(error) => error,
        }
    });
    insta::assert_snapshot!(messages.concat());
}

#[test]
fn other_servers_replies_are_read_in_their_units() {
    let legs = json!([[{"time": 0, "distance": 0}, {"time": 90, "distance": 1}], [{"time": null, "distance": null}, {"time": 0, "distance": 0}]]);
    let tables = json!({"durations": [[0, 90], [null, 0]], "distances": [[0, 1], [null, 0]]});
    let ors = |units| json!({"durations": tables["durations"], "distances": tables["distances"], "metadata": {"query": {"units": units}}});
    let places = json!([{"lat": 48.1, "lon": 16.3}, {"lat": 48.2, "lon": 16.4}]);
    for (reply, km) in [
        (ors("km"), json!(1)),
        (ors("mi"), json!(1.609)),
        (
            json!({"sources_to_targets": legs, "sources": places, "targets": places, "units": "kilometers"}),
            json!(1),
        ),
        (json!({"sources_to_targets": tables, "units": "miles"}), json!(1.609)),
    ] {
        let spec =
            json!(read(&[("p.yaml", PROBLEM), ("t.json", &reply.to_string())]).unwrap().spec);
        let travel = json!({"type": "matrix", "durations": [[0, 1.5], [null, 0]], "distances": [[0, km], [null, 0]]});
        assert_eq!(spec["travel"], travel, "{reply}");
    }
}

#[test]
fn guesses_and_slips_of_the_server_get_a_warning() {
    let warnings = [
        ("1234.4", "-86.8"),
        (r#""code": "Ok","#, r#""fallback_speed_cells": [[0, 1]],"#),
        (r#"[16.3, 48.1]}, {"location""#, r#"[16.3, 48.1]}, {"distance": 183000, "location""#),
    ]
    .map(|(old, new)| {
        let file = read(&[("p.yaml", PROBLEM), ("t.json", &REPLY.replace(old, new))]).unwrap();
        file.warnings.iter().map(without_folders).collect::<String>()
    });
    insta::assert_snapshot!(warnings.concat());
}

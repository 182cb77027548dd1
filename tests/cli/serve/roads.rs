//! Requests with coordinates, and who chooses their road server.

use serde_json::{Value, json};

use super::{Service, shop};
use crate::roads::mock::{Answer, Mock, leg};

const PLACES: [[f64; 2]; 2] = [[12.3, 51.3], [12.31, 51.32]];

fn in_town() -> Value {
    json!({"vehicles": [{"id": 1, "start": PLACES[0]}], "jobs": [{"id": 1, "location": PLACES[1]}]})
}

fn ours(travel: Value) -> Value {
    let mut problem = shop();
    problem["customers"].as_array_mut().unwrap().pop();
    for (list, [lon, lat]) in ["depots", "customers"].into_iter().zip(PLACES) {
        problem[list][0]["location"] = json!({"lat": lat, "lon": lon});
    }
    problem["travel"] = travel;
    json!({"problem": problem, "iterations": 10})
}

#[test]
fn only_the_operator_chooses_a_server() {
    let (chosen, other) = (Mock::start(), Mock::start());
    let service = Service::start(&format!("--road-server {}", chosen.url));
    let named = json!({"type": "osrm", "url": other.url, "cache": "roads.cache"});
    let mut by_profile = ours(json!({"type": "osrm"}));
    by_profile["problem"]["profiles"] = json!({"bike": named});
    for (body, path) in
        [(ours(named), "problem.travel.url"), (by_profile, "problem.profiles.bike.url")]
    {
        assert_eq!(service.expect(400, "/v1/solve", body)["path"], path);
    }
    let mut input = in_town();
    input["vehicles"][0]["profile"] = json!(other.url);
    assert_eq!(service.expect(400, "/", input)["path"], "vehicles[0]");
    assert!(chosen.take_requests().is_empty());

    assert_eq!(service.expect(200, "/v1/solve", ours(json!({"type": "osrm"})))["cost"]["total"], 9);
    assert!(other.take_requests().is_empty() && !service.desk.path("roads.cache").exists());
}

#[test]
fn coordinates_get_times_distances_and_geometry() {
    let mock = Mock::start();
    let service = Service::start(&format!("--road-server car={}", mock.url));
    let mut input = in_town();
    (input["options"], input["vehicles"][0]["profile"]) =
        (json!({"g": true}), json!("driving-car"));
    let output = service.expect(200, "/optimization", &input);
    let route = &output["routes"][0];
    assert_eq!(
        [&route["duration"], &route["distance"]].map(|own| own.as_f64().unwrap()),
        leg(PLACES[0], PLACES[1])
    );
    // From the start 0.01 degrees east, and then 0.02 north.
    assert_eq!(route["geometry"], "_pbxH_jajA?o}@_|B?");

    service.desk.write("in.json", &input);
    service.desk.expect(
        0,
        &format!("solve in.json --iterations 9 --road-server {} -o out.vroom.json", mock.url),
    );
    assert_eq!(service.desk.json("out.vroom.json")["routes"], output["routes"]);

    mock.behave(|request| Answer::Http("404 Not Found", request.head.clone()));
    let failures = [
        service.expect(500, "/", input),
        service.expect(502, "/v1/solve", ours(json!({"type": "osrm"}))),
    ];
    assert!(failures[0]["code"] == 3 && !service.desk.read("log").contains("51.3"));
    assert!(
        !json!(failures).to_string().contains(&mock.url)
            && service.desk.read("log").contains(&mock.url)
    );
}

#[test]
fn a_client_that_leaves_ends_the_asking() {
    let mock = Mock::start();
    let service = Service::start(&format!("--workers 1 --road-server {}", mock.url));
    mock.behave(|request| {
        std::thread::sleep(std::time::Duration::from_millis(100));
        request.reply().into()
    });
    let mut input = in_town();
    let job = |id: u32| json!({"id": id, "location": [12.0 + f64::from(id) / 1e4, 51.0]});
    input["jobs"] = (0..999).map(job).collect();
    let (client, started) = (service.begin("POST /", "", input), std::time::Instant::now());
    while mock.take_requests().is_empty() {
        assert!(started.elapsed() < super::PATIENCE);
        std::thread::yield_now();
    }
    drop(client);
    // It waits for the one worker.
    service.expect(400, "/", "{}");
    assert!(mock.take_requests().len() < 50, "the whole table takes 100");
}

#[test]
fn a_start_that_is_off_the_map_gets_one_warning() {
    let mock = Mock::start();
    mock.behave(|request| {
        let mut reply = request.reply();
        for side in ["sources", "destinations"] {
            let places = reply[side].as_array_mut().unwrap().iter_mut();
            places
                .filter(|at| at["location"][1] == 52.5)
                .for_each(|at| at["distance"] = json!(8000));
        }
        reply.into()
    });
    let service = Service::start(&format!("--road-server {}", mock.url));
    let mut input = in_town();
    assert!(service.expect(200, "/", &input).get("warnings").is_none());
    input["vehicles"].as_array_mut().unwrap().push(json!({"id": 9, "start": [12.0, 52.5]}));
    let warnings = &service.expect(200, "/", &input)["warnings"];
    let is_about_it = |text: &&Value| text.to_string().contains("8 km from `vehicles[1].start`");
    assert_eq!(warnings.as_array().unwrap().iter().filter(is_about_it).count(), 1, "{warnings}");
}

//! The dispatcher's page and the drivers' sheets, as files. `.ci/click_through.py` opens them in a browser.

use serde_json::{Value, json};

use crate::Desk;

const PROBLEM: &str = r#"days: {from: 2027-03-01, count: 3}
travel: {type: haversine}
depots: [{id: store, location: {lat: 51.3, lon: 12.3}, data: {Address: Dock 1}}]
vehicles:
  - {id: "../van", capacity: {kg: 90}, shift: ["08:00", "17:00"], breaks: [{duration: 30, window: ["08:20", "08:40"]}]}
  - {id: "..\\VAN"}
customers:
  - id: sofa
    location: {lat: 51.35, lon: 12.3}
    demand: {kg: 80}
    service: 20
    window: ["08:00", "12:00"]
    data: {Name: "Shop <b>A</b> & Co", Street: Market 1, Phone: +49 (0)341 000001, Notes: Ring "twice", Floor: 3}
  - {id: bed, location: {lat: 51.4, lon: 12.3}, data: {Name: Shop B, Phone: "javascript:alert(12345)"}}
  - {id: desk, location: {lat: 51.45, lon: 12.3}}
  - {id: lamp, location: {lat: 51.5, lon: 12.3}, days: [2027-04-01]}"#;

fn plan(routes: &[(u8, &str, &[&str])]) -> Value {
    let route = |(day, vehicle, stops): &(u8, &str, &[&str])| {
        let stops = Vec::from_iter(stops.iter().map(|stop| json!({"customer": stop})));
        json!({"day": format!("2027-03-0{day}"), "vehicle": vehicle, "stops": stops})
    };
    json!({"routes": Vec::from_iter(routes.iter().map(route))})
}

fn content(page: &str) -> Value {
    let data = page.split("application/json\">").nth(1).unwrap().split("</script>").next().unwrap();
    serde_json::from_str(data).unwrap()
}

#[test]
fn each_driver_gets_a_sheet_with_only_their_own_customers() {
    let desk = Desk::new();
    desk.write("p.yaml", PROBLEM);
    desk.write("plan.json", plan(&[(1, "../van", &["sofa", "desk"]), (1, "..\\VAN", &["bed"])]));
    assert_eq!(desk.expect(0, "check p.yaml plan.json --sheets out/monday").err, "");
    let [first, second] = ["2027-03-01----van.html", "2027-03-01----VAN~2.html"]
        .map(|name| desk.read(&format!("out/monday/{name}")));
    assert!(!first.contains("Shop B") && !second.contains("Market") && !first.contains("<script"));
    assert!(second.contains("</small> javascript:alert(12345)</p>"), "{second}");
    insta::assert_snapshot!(first.split("<body>").nth(1).unwrap().replace("<li", "\n<li"));

    desk.write("plan.json", plan(&[(1, "../van", &["sofa", "bed", "desk"])]));
    let err = desk.expect(0, "check p.yaml plan.json --sheets out/monday").err;
    assert!(err.ends_with("do not hand them out: 2027-03-01----VAN~2.html\n"), "{err}");
    assert!(
        desk.expect(2, "check p.yaml plan.json --sheets p.yaml").err.contains("needs a folder")
    );
}

#[test]
fn a_sheet_has_its_routes_broken_rules_and_replaces_no_other() {
    let desk = Desk::new();
    desk.write("p.yaml", PROBLEM);
    desk.write("plan.json", plan(&[(1, "../van", &["sofa", "desk"]), (1, "../van", &["bed"])]));
    desk.expect(1, "check p.yaml plan.json --sheets out -o out/plan.html");
    let [first, second] =
        ["", ".2"].map(|end| desk.read(&format!("out/2027-03-01----van{end}.html")));
    assert!(first.contains("sofa") && !first.contains("Broken rule"), "{first}");
    assert!(second.contains("Shop B") && second.contains("already has a route"), "{second}");
}

#[test]
fn a_sheet_says_for_which_stops_each_trip_is_loaded() {
    let desk = Desk::new();
    desk.write("p.yaml", PROBLEM.replace("{kg: 90},", "{kg: 90}, reload: {time: 5},"));
    let mut plan = plan(&[(1, "../van", &["sofa", "desk", "bed"])]);
    plan["routes"][0]["reloads"] = json!([{"after": "sofa", "depot": "store"}]);
    desk.write("plan.json", plan);
    desk.expect(0, "check p.yaml plan.json --sheets out");
    let sheet = desk.read("out/2027-03-01----van.html");
    let trips = sheet.split("<dt>For<dd>").skip(1).map(|rest| rest.split('<').next().unwrap());
    assert_eq!(Vec::from_iter(trips), ["stop 1", "stops 2 to 3"]);
}

#[test]
fn the_page_lists_each_change_with_where_the_stop_was() {
    let desk = Desk::new();
    desk.write("p.yaml", PROBLEM);
    desk.write(
        "old.json",
        plan(&[
            (1, "../van", &["sofa"]),
            (2, "../van", &["cancelled", "bed"]),
            (3, "gone", &["desk"]),
        ]),
    );
    desk.expect(0, "solve p.yaml --initial old.json --from 2027-03-02 --stability 1000 --iterations 50 -o p.html");
    let content = content(&desk.read("p.html"));
    let change = |kind: &str, customer: &str, day: u8, vehicle: &str| json!({"kind": kind, "customer": customer, "from": {"day": format!("2027-03-0{day}"), "vehicle": vehicle, "number": 1}});
    let expected = [
        change("dropped", "cancelled", 2, "../van"),
        change("moved", "desk", 3, "gone"),
        change("completed", "sofa", 1, "../van"),
    ];
    assert_eq!(content["changes"], json!(expected));
    let others = Vec::from_iter(
        content["others"]
            .as_array()
            .unwrap()
            .iter()
            .map(|one| (one["address"].as_str().unwrap(), one["done"].is_object())),
    );
    assert_eq!(others, [("Market 1", true), ("", false)]);
}

#[test]
fn only_a_named_tile_server_may_be_loaded_from() {
    let desk = Desk::new();
    desk.write("p.yaml", PROBLEM);
    let solve = |status, flags: &str| {
        desk.expect(status, &format!("solve p.yaml --iterations 1 {flags}")).err
    };
    solve(0, "-o p.html");
    assert!(desk.read("p.html").contains("img-src data:\">"));
    solve(
        0,
        "-o p.html --tiles https://{s}.example.org/{z}/{x}/{y}.png?key=1 --tiles-credit Makers",
    );
    assert!(desk.read("p.html").contains("img-src data: https://a.example.org\">"));
    for (flags, cause) in [
        ("-o p.html --tiles https://example.org/{z}/{x}/{y}", "--tiles-credit"),
        (
            "-o p.json --tiles https://example.org/{z}/{x}/{y} --tiles-credit A",
            "they are for a page",
        ),
        ("-o p.html --tiles https://example.org/map.png --tiles-credit A", "expected an address"),
        ("-o p.html --tiles javascript://a/{z}/{x}/{y} --tiles-credit A", "expected an address"),
        ("-o p.html --tiles https://a\";x/{z}/{x}/{y} --tiles-credit A", "the host can have only"),
        (
            "-o p.html --tiles https://example.org/{z}/{x}/{y}?k={key} --tiles-credit A",
            "only {z}, {x} and {y}",
        ),
    ] {
        assert!(solve(2, flags).contains(cause), "{flags}");
    }
}

#[test]
fn tiles_need_latitudes_but_not_for_an_open_end() {
    let desk = Desk::new();
    let solve = |status, file: &str, problem: &str| {
        desk.write(file, problem);
        let flags = "--tiles https://example.org/{z}/{x}/{y} --tiles-credit Makers";
        desk.expect(status, &format!("solve {file} --iterations 1 -o p.html {flags}")).err
    };
    let plane =
        PROBLEM.replace("haversine", "euclidean").replace("lat:", "y:").replace("lon:", "x:");
    assert!(
        solve(2, "p.yaml", &plane).contains("--tiles: they need locations with `lat` and `lon`")
    );
    let open = json!({
        "vehicles": [{"id": 1, "start": [12.3, 51.3], "start_index": 0}],
        "jobs": [{"id": 1, "location": [12.3, 51.4], "location_index": 1}],
        "matrices": {"car": {"durations": [[0, 600], [600, 0]]}},
    });
    solve(0, "open.json", &open.to_string());
    assert!(desk.read("p.html").contains("\"credit\":\"Makers\""));
}

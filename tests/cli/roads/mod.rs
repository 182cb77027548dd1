//! Travel from an OSRM server, which is a mock here. `.ci/real_roads.py` asks a real one.

mod faults;
pub(crate) mod mock;

use std::ops::Range;

use serde_json::{Value, json};

use crate::Desk;
use crate::experiments::folder;
use mock::{Answer, Mock, Point, Request};

const DEPOT: Point = [12.0, 51.0];

fn point(order: usize) -> Point {
    [(12_001 + order % 7 * 3) as f64 / 1e3, (51_001 + order) as f64 / 1e3]
}

fn problem(url: &str, orders: Range<usize>) -> Value {
    let location = |[lon, lat]: Point| json!({"lat": lat, "lon": lon});
    json!({
        "travel": {"type": "osrm", "url": url, "cache": "roads.cache", "table_size": 10},
        "depots": [{"id": "store", "location": location(DEPOT)}],
        "vehicles": [{"id": "van"}],
        "customers": Vec::from_iter(orders.map(|order| json!({"id": format!("o{order}"), "location": location(point(order))}))),
    })
}

/// A server, and a desk with a problem `p.json` that names it.
fn setting(orders: usize) -> (Mock, Desk) {
    let (server, desk) = (Mock::start(), Desk::new());
    desk.write("p.json", problem(&server.url, 0..orders));
    (server, desk)
}

fn edit(desk: &Desk, change: impl FnOnce(&mut Value)) {
    let mut problem = desk.json("p.json");
    change(&mut problem);
    desk.write("p.json", problem);
}

/// Reads the problem, and holds each leg of its travel against the server's.
#[track_caller]
fn assert_true_legs(desk: &Desk, travel: &str) {
    desk.expect(0, "convert p.json -o plain.json");
    let plain = desk.json("plain.json");
    let items =
        ["depots", "customers"].into_iter().flat_map(|list| plain[list].as_array().unwrap());
    let place = |item: &Value| {
        let at = &item["location"];
        (
            at["index"].as_u64().unwrap() as usize,
            ["lon", "lat"].map(|key| at[key].as_f64().unwrap()),
        )
    };
    let (places, travel) = (Vec::from_iter(items.map(place)), plain.pointer(travel).unwrap());
    for (row, from) in &places {
        for (column, to) in &places {
            let ours = [("durations", 60.0), ("distances", 1000.0)]
                .map(|(key, unit)| travel[key][row][column].as_f64().unwrap() * unit);
            let theirs = mock::leg(*from, *to);
            assert!(
                (0..2).all(|kind| (ours[kind] - theirs[kind]).abs() < 0.031),
                "{ours:?} for {theirs:?}"
            );
        }
    }
}

#[test]
fn each_leg_is_asked_for_once_and_tomorrow_only_the_new_ones() {
    let (server, desk) = setting(24);
    edit(&desk, |problem| {
        let twin = json!({"id": "next door", "location": problem["customers"][3]["location"]});
        problem["customers"].as_array_mut().unwrap().push(twin);
    });
    assert_true_legs(&desk, "/travel");
    assert_eq!(server.take_legs(), 25 * 25);

    desk.write("p.json", problem(&server.url, 4..27));
    edit(&desk, |problem| problem["customers"].as_array_mut().unwrap().rotate_right(9));
    let out = desk.expect(0, "solve p.json --iterations 20 -o plan.json").out;
    assert_eq!(server.take_legs(), 24 * 24 - 21 * 21);
    assert!(
        out.contains("24 places from http://127.0.0.1") && out.contains("441 from the cache"),
        "{out}"
    );

    assert_true_legs(&desk, "/travel");
    assert!(desk.expect(0, "check p.json plan.json").out.contains("all legs from the cache"));
    desk.expect(0, "propose p.json plan.json o5");
    assert_eq!(server.take_requests().len(), 0);
}

#[test]
fn tiles_shrink_until_the_server_takes_them() {
    let (server, desk) = setting(12);
    server.behave(|request| match request.points.len() {
        9.. => Answer::Http("414 URI Too Long", String::new()),
        5.. => json!({"code": "TooBig"}).into(),
        _ => request.reply().into(),
    });
    assert_true_legs(&desk, "/travel");
    let taken = server.take_requests().into_iter().filter(|one| one.points.len() < 5);
    assert_eq!(taken.map(|one| one.sources.len() * one.destinations.len()).sum::<usize>(), 13 * 13);
}

#[test]
fn a_cache_serves_only_its_own_server_and_profile() {
    let (server, desk) = setting(3);
    let other = Mock::start();
    for (mock, profile, legs) in [
        (&server, "driving", 16),
        (&server, "truck", 16),
        (&other, "driving", 16),
        (&server, "driving", 0),
    ] {
        edit(&desk, |problem| {
            (problem["travel"]["url"], problem["travel"]["profile"]) =
                (json!(mock.url), json!(profile))
        });
        assert_true_legs(&desk, "/travel");
        let requests = mock.take_requests();
        assert_eq!(
            requests.iter().map(|one| one.sources.len() * one.destinations.len()).sum::<usize>(),
            legs
        );
        assert!(
            requests.iter().all(|one| one.head.starts_with(&format!("GET /table/v1/{profile}/")))
        );
    }
}

#[test]
fn each_vehicle_drives_on_the_roads_of_its_profile() {
    let (server, desk) = setting(2);
    let slow = Mock::start();
    slow.behave(|request| {
        let mut reply = request.reply();
        reply["durations"] =
            json!(vec![vec![600; request.destinations.len()]; request.sources.len()]);
        reply.into()
    });
    edit(&desk, |problem| {
        problem["profiles"] = json!({"lorry": {"type": "osrm", "url": slow.url, "cache": "roads.cache"}, "same": problem["travel"]});
        problem["vehicles"][0]["profile"] = json!("lorry");
    });
    assert_eq!(desk.expect(0, "solve p.json --iterations 5 -o plan.json -o plan.geojson").err, "");
    assert_eq!(desk.json("plan.json")["routes"][0]["driving"], 30);
    let services =
        |mock: &Mock| Vec::from_iter(mock.take_requests().iter().map(|one| one.is_table));
    assert_eq!((services(&server), services(&slow)), (vec![true], vec![true, false]));

    edit(&desk, |problem| problem["profiles"]["same"]["profile"] = json!("bicycle"));
    let err = desk.expect(0, "check p.json plan.json").err;
    assert!(err.contains("profiles.same.profile: its legs are the same as for"), "{err}");
}

#[test]
fn a_server_beside_a_matrix_keeps_the_indices() {
    let (server, desk) = setting(2);
    edit(&desk, |problem| {
        problem["profiles"] = json!({"road": problem["travel"]});
        problem["travel"] = json!({"type": "matrix", "durations": vec![[1; 4]; 4]});
        problem["depots"][0]["location"]["index"] = json!(3);
        (0..2)
            .for_each(|order| problem["customers"][order]["location"]["index"] = json!(1 - order));
    });
    assert_true_legs(&desk, "/profiles/road");
    assert_eq!(
        (desk.json("plain.json")["depots"][0]["location"]["index"].as_u64(), server.take_legs()),
        (Some(3), 9)
    );
    edit(&desk, |problem| problem["customers"][1]["location"]["index"] = json!(1));
    assert!(
        desk.expect(2, "solve p.json")
            .err
            .contains("it has the `index` of `o0` but other coordinates")
    );
}

#[test]
fn maps_follow_the_roads_and_fall_back_to_straight_lines() {
    let (server, desk) = setting(2);
    desk.write("plan.sol", "Route #1: o0 o1");
    let line = || {
        let err = desk.expect(0, "check p.json plan.sol -o plan.geojson -o plan.html").err;
        (desk.json("plan.geojson")["features"][0]["geometry"]["coordinates"].clone(), err)
    };
    let [a, b] = [point(0), point(1)];
    server.behave(|request| match request.is_table {
        true => request.reply().into(),
        false => Answer::Http("404 Not Found", String::new()),
    });
    let (straight, err) = line();
    assert_eq!(straight, json!([DEPOT, a, b, DEPOT]));
    assert!(
        err.contains(&format!(
            "3 of its legs are straight lines, since the OSRM server at {}",
            server.url
        )),
        "{err}"
    );

    // A reply that does not say where the legs end is asked for again, leg by leg.
    let roads = json!([DEPOT, [a[0], DEPOT[1]], a, [b[0], a[1]], b, [DEPOT[0], b[1]], DEPOT]);
    for (has_legs, requests) in [(true, 1), (false, 5)] {
        std::fs::remove_file(desk.path("roads.cache")).unwrap();
        server.behave(move |request: &Request| {
            let mut reply = request.reply();
            reply
                .pointer_mut("/routes/0/legs")
                .filter(|_| !has_legs)
                .into_iter()
                .for_each(|legs| *legs = json!([]));
            reply.into()
        });
        assert_eq!(line(), (roads.clone(), String::new()));
        assert_eq!(server.take_requests().iter().filter(|one| !one.is_table).count(), requests);
    }
    assert_eq!((line().0, server.take_requests().len()), (roads, 0));
    assert!(desk.read("plan.html").contains(r#""roads":[[1200000,5100000,100,0,0,100],"#));
}

#[test]
fn a_login_is_sent_but_never_shown_or_kept() {
    let (server, desk) = setting(1);
    let url = server.url.replace("//", "//me:s3cret%2F@") + "/maps/";
    edit(&desk, |problem| problem["travel"]["url"] = json!(url));
    let out = desk.expect(0, "solve p.json --iterations 1 -o plan.html").out;
    let head = server.take_requests().remove(0).head;
    assert!(
        head.starts_with("GET /maps/table/v1/") && head.contains("Basic bWU6czNjcmV0Lw=="),
        "{head}"
    );
    let cache =
        String::from_utf8_lossy(&std::fs::read(desk.path("roads.cache")).unwrap()).into_owned();
    edit(&desk, |problem| problem["travel"]["profile"] = json!("other"));
    server.behave(|_| Answer::Http("401 Unauthorized", String::new()));
    let err = desk.expect(2, "solve p.json").err;
    assert!(
        err.contains("status 401")
            && [out, cache, err, desk.read("plan.html")]
                .iter()
                .all(|text| !text.contains("s3cret"))
    );
}

#[test]
fn an_address_in_the_wrong_place_does_not_show_its_password() {
    let desk = Desk::new();
    for travel in ["'URL'", "{type: osrm, file: 'URL'}", "{type: osrm, url:URL}", "{type: 'URL'}"] {
        let travel = travel.replace("URL", "http://me:s3cret@127.0.0.1:1");
        desk.write("p.yaml", format!("travel: {travel}\ndepots: []\nvehicles: []\ncustomers: []"));
        let err = desk.expect(2, "solve p.yaml").err;
        assert!(err.contains("travel") && !err.contains("s3cret"), "{err}");
    }
}

#[test]
fn waiting_for_the_server_takes_nothing_from_an_experiments_budget() {
    let (server, desk) = setting(3);
    edit(&desk, |problem| problem["travel"] = json!({"type": "osrm", "url": server.url}));
    server.behave(|request| {
        std::thread::sleep(std::time::Duration::from_millis(1100));
        request.reply().into()
    });
    desk.write(
        "e.yaml",
        "{instances: [p.json], schedules: [default], seeds: 1, budget: {time: 1s}, results: out}",
    );
    desk.expect(0, "experiment run e.yaml");
    let file = std::fs::read_dir(folder(&desk, "out")).unwrap().next().unwrap().unwrap();
    let record: Value = serde_json::from_slice(&std::fs::read(file.path()).unwrap()).unwrap();
    assert_eq!(record["result"]["unserved"], 0, "{record}");
}

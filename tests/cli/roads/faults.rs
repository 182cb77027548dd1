//! Servers, caches and problems that have something wrong.

use std::net::{TcpListener, TcpStream};
use std::process::Stdio;
use std::sync::mpsc;

use serde_json::{Value, json};

use super::mock::{Answer, Mock, Request};
use super::{DEPOT, assert_true_legs, edit, point, problem, setting};
use crate::Desk;

fn changed(request: &Request, change: impl Fn(&mut Value)) -> Answer {
    let mut reply = request.reply();
    change(&mut reply);
    reply.into()
}

#[test]
fn each_fault_of_a_server_is_named_with_its_address() {
    let faults: [fn(&Request) -> Answer; 14] = [
        |_| Answer::Silence,
        |_| Answer::Raw(""),
        |_| Answer::Raw("HTTP/1.1 200 OK\r\nContent-Length: 90\r\n\r\n{\"code\""),
        |_| Answer::Raw("220 mail ready\r\n\r\n"),
        |_| Answer::Http("502 Bad Gateway", "<h1>Bad\n  Gateway</h1>".into()),
        |_| Answer::Http("429 Too Many Requests\r\nRetry-After: 3600", String::new()),
        |_| Answer::Http("301 Moved\r\nLocation: /elsewhere", String::new()),
        |_| Answer::Http("200 OK", "<html>\u{1b}[2J Welcome".into()),
        |_| json!({"code": "InvalidUrl", "message": "URL string malformed"}).into(),
        |_| json!({"code": "TooBig"}).into(),
        |request| changed(request, |reply| _ = reply.as_object_mut().unwrap().remove("distances")),
        |request| changed(request, |reply| reply["durations"][1] = json!([1])),
        |request| changed(request, |reply| reply["durations"][0][1] = json!(-50)),
        |request| changed(request, |reply| reply["distances"][0][1] = json!("far")),
    ];
    let message = |(index, fault)| {
        let (server, desk) = setting(2);
        edit(&desk, |problem| {
            problem["travel"]["timeout"] = json!(if index == 0 { "100ms" } else { "20s" })
        });
        server.behave(fault);
        let err = desk.expect(2, "solve p.json -o plan.json").err;
        assert!(!desk.path("plan.json").exists());
        // How many tries fit into a short timeout depends on the machine.
        let err = if index == 0 {
            err.split(" (tried").next().unwrap().trim_end().to_owned() + "\n"
        } else {
            err
        };
        err.replace(&server.url, "URL")
    };
    let messages: String = std::thread::scope(|scope| {
        let runs = Vec::from_iter(
            faults.into_iter().enumerate().map(|fault| scope.spawn(move || message(fault))),
        );
        runs.into_iter().map(|run| run.join().unwrap()).collect()
    });
    insta::assert_snapshot!(messages);
}

#[test]
fn a_server_that_is_down_is_named() {
    // The near end of a connection has a port that is ours, and on which nothing listens.
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let connection = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    let (url, desk) = (format!("http://{}", connection.local_addr().unwrap()), Desk::new());
    desk.write("p.json", problem(&url, 0..2));
    let err = desk.expect(2, "solve p.json").err;
    assert!(
        err.contains(&format!("travel.url: the OSRM server at {url} refused the connection")),
        "{err}"
    );
}

#[test]
fn a_passing_fault_is_overcome() {
    let (server, desk) = setting(12);
    server.behave(|request| match request.number {
        0 => Answer::Http("503 Service Unavailable", String::new()),
        1 | 4 => Answer::Raw(""),
        _ => request.reply().into(),
    });
    assert_true_legs(&desk, "/travel");
    assert_eq!(server.take_requests().len(), 4 + 3);
}

#[test]
fn a_fetch_that_fails_or_is_killed_keeps_what_it_has() {
    let (server, desk) = setting(29);
    server.behave(|request| match request.number {
        0..2 => request.reply().into(),
        _ => json!({"code": "InvalidQuery"}).into(),
    });
    let err = desk.expect(2, "solve p.json").err;
    assert!(err.contains("The cache has all but 700 legs"), "{err}");

    let (stalled, has_stalled) = mpsc::channel();
    server.behave(move |request| match request.number {
        0..3 => request.reply().into(),
        _ => {
            stalled.send(()).unwrap();
            Answer::Silence
        }
    });
    let mut child = desk.command("solve p.json").stdout(Stdio::null()).spawn().unwrap();
    has_stalled.recv_timeout(std::time::Duration::from_secs(120)).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();

    server.behave(|request| request.reply().into());
    assert_true_legs(&desk, "/travel");
    assert_eq!(server.take_legs(), 400);
}

#[test]
fn orders_far_from_a_road_or_cut_off_are_named_also_from_the_cache() {
    let (server, desk) = setting(14);
    server.behave(|request| {
        if request.points.contains(&point(11)) {
            return json!({"code": "NoSegment"}).into();
        }
        changed(request, |reply| {
            for (row, &from) in request.sources.iter().enumerate() {
                for (order, metres) in [(2, 2400.5), (3, 7400.0)] {
                    if from == point(order) {
                        reply["sources"][row]["distance"] = json!(metres);
                    }
                }
                for (column, &to) in request.destinations.iter().enumerate() {
                    if from == point(5) || to == point(8) {
                        reply["durations"][row][column] = Value::Null;
                    }
                }
            }
        })
    });
    let first = desk.expect(0, "solve p.json --iterations 20 -o plan.json --sheets sheets").err;
    let unserved = Vec::from_iter(
        desk.json("plan.json")["unserved"]
            .as_array()
            .unwrap()
            .iter()
            .map(|one| one["customer"].clone()),
    );
    assert_eq!(unserved, ["o3", "o5", "o8", "o11"]);
    assert!(desk.read("sheets/route-van.html").contains("nearest road on the map is 2.4 km"));
    server.take_requests();
    assert_eq!((&desk.expect(0, "check p.json plan.json").err, server.take_legs()), (&first, 0));
    let causes = first.lines().map(|line| line.split_once("customers").unwrap().1);
    insta::assert_snapshot!(causes.collect::<Vec<_>>().join("\n"));
}

#[test]
fn the_wrong_map_and_legs_of_nothing_are_warned_of() {
    let (server, desk) = setting(59);
    server.behave(|request| {
        changed(request, |reply| {
            reply["sources"] = json!(vec![json!({"distance": 3000}); request.sources.len()]);
        })
    });
    let err = desk.expect(0, "convert p.json -o plain.json").err;
    assert!(
        err.contains("52 more places are far from a road") && err.contains("`o58`. Does"),
        "{err}"
    );

    std::fs::remove_file(desk.path("roads.cache")).unwrap();
    server.behave(|request| {
        changed(request, |reply| {
            reply["durations"] =
                json!(vec![vec![0; request.destinations.len()]; request.sources.len()]);
        })
    });
    let err = desk.expect(0, "convert p.json -o plain.json").err;
    assert!(
        err.contains("gives 0 for the way from `store` to `o") && err.contains("delete the cache"),
        "{err}"
    );
}

#[test]
fn a_bad_output_or_schedule_is_refused_before_anything_is_asked() {
    let (server, desk) = setting(2);
    desk.write("plan.json", json!({"routes": []}));
    for (command, cause) in [
        ("solve p.json -o plan.txt", "must be one of"),
        ("solve p.json -o no/plan.json", "its folder does not exist"),
        ("solve p.json --sheets plan.json", "needs a folder"),
        ("solve p.json --config defualt", "defualt"),
        ("check p.json plan.json -o plan.txt", "must be one of"),
        ("exact p.json --export model.txt", "must be one of"),
        ("convert p.json -o plain.txt", "must be one of"),
    ] {
        assert!(desk.expect(2, command).err.contains(cause), "{command}");
    }
    assert_eq!(server.take_requests().len(), 0);
}

#[test]
fn a_depot_off_the_map_is_an_error() {
    let (server, desk) = setting(3);
    server.behave(|request| match request.points.contains(&DEPOT) {
        true => json!({"code": "NoSegment"}).into(),
        false => request.reply().into(),
    });
    let err = desk.expect(2, "solve p.json").err;
    assert!(err.contains("depots[0].location: the server finds no road near `store`"), "{err}");
}

#[test]
fn mistakes_are_found_before_anything_is_asked_and_no_file_is_lost() {
    let (server, desk) = (Mock::start(), Desk::new());
    desk.write("notes.txt", "keep me");
    desk.write("new.cache", "shakedown roads 2\n");
    let message = |(travel, order): (&str, &str)| {
        let (travel, order) = (
            travel.replace("URL", &server.url),
            if order.is_empty() { "{lat: 1, lon: 1}" } else { order },
        );
        let text = format!(
            "customers: [{{id: a, location: {order}}}]\ndepots: [{{id: d, location: {{lat: 1, lon: 2}}}}]\nvehicles: [{{id: v}}]\ntravel: {{type: {travel}}}"
        );
        desk.write("p.yaml", text);
        let err = desk.expect(2, "solve p.yaml").err;
        // The column depends on the length of the port.
        format!("{}\n", err.trim_end().splitn(3, ": ").last().unwrap())
    };
    let messages = [
        ("osrm", ""),
        ("osrm, url: 'localhost:5000'", ""),
        ("osrm, url: 'URL/table/v1/driving'", ""),
        ("osrm, url: 'URL', file: table.json", ""),
        ("osrm, url: 'URL', profile: ../car", ""),
        ("osrm, url: 'URL', timeout: 0", ""),
        ("osrm, url: 'URL', table_size: 0", ""),
        ("osrm, url: 'URL', speed_kmh: 30", ""),
        ("osrm, url: 'URL', cache: notes.txt", ""),
        ("osrm, url: 'URL', cache: new.cache", ""),
        ("osrm, url: 'URL', cache: .", ""),
        ("osrm, url: 'URL', cache: no/roads.cache", ""),
        ("osrm, file: table.json, cache: roads.cache", ""),
        ("haversine, url: 'URL'", ""),
        ("osrm, url: 'URL'", "{x: 1, y: 1}"),
        ("osrm, url: 'URL'", "{lat: 91, lon: 1}"),
    ];
    insta::assert_snapshot!(messages.map(message).concat());
    let spec =
        serde_json::from_value::<shakedown::vrp::spec::ProblemSpec>(problem(&server.url, 0..1));
    assert!(spec.unwrap_err().to_string().contains("only `ProblemFile` asks"));
    assert_eq!((server.take_requests().len(), desk.read("notes.txt").as_str()), (0, "keep me"));
}

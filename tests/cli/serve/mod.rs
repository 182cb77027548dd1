//! The service, on loopback. `benches/load.py` puts it under load.

mod guards;
#[cfg(feature = "osrm")]
mod roads;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use super::Desk;
use super::vroom::road;

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Service {
    desk: Desk,
    child: Child,
    address: String,
}

struct Answer {
    status: u16,
    head: String,
    body: Value,
}

impl Service {
    fn start(flags: &str) -> Self {
        Self::start_with(flags, |_| {})
    }

    fn start_with(flags: &str, prepare: impl FnOnce(&mut Command)) -> Self {
        let desk = Desk::new();
        let mut command = desk.command(&format!("serve --port 0 {flags}"));
        let log = std::fs::File::create(desk.path("log")).unwrap();
        prepare(command.env_remove("SHAKEDOWN_TOKEN").stdout(Stdio::piped()).stderr(log));
        let (mut child, mut line) = (command.spawn().unwrap(), String::new());
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let port = line.trim().strip_prefix("Listening on http://127.0.0.1:").expect(&line);
        Self { desk, child, address: format!("127.0.0.1:{port}") }
    }

    fn send(&self, text: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.write_all(text.as_bytes()).unwrap();
        stream
    }

    /// `line` is the method and the route, and any `headers` end in a line break.
    fn begin(&self, line: &str, headers: &str, body: impl ToString) -> TcpStream {
        let body = body.to_string();
        self.send(&format!(
            "{line} HTTP/1.1\r\nHost: x\r\n{headers}Content-Length: {}\r\n\r\n{body}",
            body.len()
        ))
    }

    fn ask(&self, line: &str, body: impl ToString) -> Answer {
        answer(self.begin(line, "", body))
    }

    /// Posts a body that must get `status`.
    #[track_caller]
    fn expect(&self, status: u16, route: &str, body: impl ToString) -> Value {
        let answer = self.ask(&format!("POST {route}"), body);
        assert_eq!(answer.status, status, "{}", answer.body);
        answer.body
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn answer(mut stream: TcpStream) -> Answer {
    let mut text = String::new();
    stream.read_to_string(&mut text).unwrap();
    let (head, body) = text.split_once("\r\n\r\n").expect(&text);
    Answer {
        status: head[9..12].parse().unwrap(),
        head: head.to_owned(),
        body: serde_json::from_str(body).unwrap(),
    }
}

fn shop() -> Value {
    json!({
        "travel": {"type": "euclidean"},
        "depots": [{"id": "store", "location": {"x": 0, "y": 0}}],
        "vehicles": [{"id": "van", "shift": "08:00-17:00", "capacity": 2}],
        "customers": [
            {"id": "Mrs Private", "location": {"x": 3, "y": 0}, "demand": 1, "service": 30},
            {"id": "bed", "location": {"x": 3, "y": 4}, "demand": 1, "service": 30},
        ],
    })
}

#[test]
fn our_routes_answer_as_the_commands_do() {
    let service = Service::start("");
    let desk = &service.desk;
    let plan =
        service.expect(200, "/v1/solve", json!({"problem": shop(), "iterations": 200, "seed": 7}));
    desk.write("shop.json", shop());
    desk.expect(0, "solve shop.json --iterations 200 --seed 7 -o plan.json");
    assert_eq!(plan, desk.json("plan.json"));

    let offers = service.expect(
        200,
        "/v1/propose",
        json!({"problem": shop(), "plan": plan, "customer": "bed", "top": 2}),
    );
    let printed = desk.expect(0, "propose shop.json plan.json bed --top 2 --json").out;
    assert_eq!(offers, printed.parse::<Value>().unwrap());

    let status =
        json!([{"customer": plan["routes"][0]["stops"][0]["customer"], "status": "failed"}]);
    let news = json!({"problem": shop(), "initial": plan, "now": "08:35", "status": status, "time_limit": 0.1});
    assert_eq!(
        service.expect(200, "/v1/solve", news)["changes"]["failed"][0],
        status[0]["customer"]
    );

    let mut smaller = shop();
    smaller["vehicles"][0]["capacity"] = json!(1);
    let checked = service.expect(200, "/v1/check", json!({"problem": smaller, "plan": plan}));
    assert_eq!(checked["violations"][0]["rule"], "capacity");
}

#[test]
fn vrooms_routes_take_its_input() {
    let service = Service::start("");
    for route in ["/", "/optimization", "/vroom/v0?"] {
        assert_eq!(service.expect(200, route, road())["summary"]["cost"], 600);
    }
    let mut hasty = road();
    hasty["options"] = json!({"l": 0});
    assert_eq!(service.expect(200, "/", hasty)["summary"]["unassigned"], 0);
    for wrong in [shop().to_string(), "{".into(), "[]".into(), String::new()] {
        assert_eq!(service.expect(400, "/", wrong)["code"], 2);
    }
}

#[test]
fn a_mistake_has_its_path_and_the_log_has_nothing_of_it() {
    let service = Service::start("");
    let mut wrong = shop();
    wrong["customers"][1]["id"] = json!("Mrs Private");
    for (route, body, path) in [
        ("/v1/solve", json!({"problem": wrong}), "problem.customers[1].id"),
        ("/v1/solve", json!({"problem": shop(), "timelimit": 1}), "timelimit"),
        ("/v1/solve", json!({"problem": shop(), "time_limit": 301}), "time_limit"),
        ("/v1/solve", json!({"problem": shop(), "seed": "Mrs Private"}), "seed"),
        ("/v1/solve", json!({"problem": shop(), "now": "2027-03-01 09:00"}), "now"),
        ("/v1/check", json!({"problem": shop()}), "plan"),
        (
            "/v1/check",
            json!({"problem": shop(), "plan": {"routes": [{"vehicle": "van"}]}}),
            "plan.routes[0]",
        ),
        (
            "/v1/propose",
            json!({"problem": shop(), "plan": {"routes": []}, "customer": "Mr Private"}),
            "customer",
        ),
    ] {
        let error = service.expect(400, route, body);
        assert_eq!(error["path"], path, "{error}");
        assert!(error["cause"].as_str().unwrap().len() > 10);
    }
    assert_eq!(service.ask("GET /Private", "").status, 404);
    assert_eq!(service.ask("GET /v1/solve?Private", "").status, 405);
    let log = service.desk.read("log");
    assert!(
        log.lines().count() == 10 && log.contains("status=405") && !log.contains("Private"),
        "{log}"
    );
}

#[test]
fn a_value_of_the_wrong_type_is_told_what_its_key_takes() {
    let service = Service::start("");
    for (key, value, error) in [
        ("threads", json!(0), "threads: expected a whole number that is 1 or more, found `0`"),
        ("now", json!(660), r#"now: expected a time like "2027-03-01 11:00", found `660`"#),
        ("seed", json!([1]), "seed: expected a whole number that is 0 or more, found a list"),
        (
            "off",
            json!("van"),
            r#"off: expected a list of vehicles' ids, like ["van-1"], found the text `van`"#,
        ),
        (
            "status",
            json!([{"customer": "bed", "status": true}]),
            "status[0].status: expected `done` or `failed`, found `true`",
        ),
    ] {
        let mut body = json!({"problem": shop(), "iterations": 1});
        body[key] = value;
        assert_eq!(service.expect(400, "/v1/solve", body)["error"], error);
    }
}

#[test]
fn the_description_has_every_route_and_key() {
    let description = Service::start("").ask("GET /openapi.json", "").body;
    assert!(description["paths"]["/vroom/v0"]["post"].is_object());
    let text = description.to_string();
    for reference in text.split("\"$ref\":\"#").skip(1).map(|rest| rest.split('"').next().unwrap())
    {
        assert!(description.pointer(reference).is_some(), "{reference}");
    }
    for body in ["Solve", "Check", "Propose"] {
        assert!(
            description["components"]["schemas"][body]["properties"]
                .as_object()
                .unwrap()
                .values()
                .all(Value::is_object)
        );
    }
}

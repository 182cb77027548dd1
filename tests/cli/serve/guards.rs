//! What a request cannot do to the service or to other requests.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Instant;

use serde_json::{Value, json};

use super::{PATIENCE, Service, answer, road, shop};

fn long_solve() -> Value {
    json!({"problem": shop(), "time_limit": 300})
}

impl Service {
    /// Asks until the answer has `status`.
    fn wait_for(&self, status: u16) -> super::Answer {
        let started = Instant::now();
        loop {
            let answer = self.ask("POST /v1/check", "{}");
            if answer.status == status {
                return answer;
            }
            assert!(started.elapsed() < PATIENCE, "{}", answer.body);
        }
    }

    /// Starts a long solve on a service with one worker and no queue, and returns once it runs.
    fn occupy(&self) -> TcpStream {
        let started = Instant::now();
        loop {
            assert!(started.elapsed() < PATIENCE, "the solve never runs");
            // A probe may take the worker first, and the solve is then refused.
            let stream = self.begin("POST /v1/solve", "", long_solve());
            std::thread::sleep(std::time::Duration::from_millis(300));
            if self.ask("POST /v1/check", "{}").status == 503 {
                return stream;
            }
        }
    }
}

#[test]
fn a_request_reads_no_file() {
    let service = Service::start("");
    let desk = &service.desk;
    desk.write("orders.csv", "id,x,y,demand\nsecret,1,1,1\n");
    desk.write("fleet.csv", "id\nsecret\n");
    desk.write("promises.csv", "customer,from,to\nbed,09:00,10:00\n");
    desk.write("table.json", json!({"code": "Ok", "durations": [[0]]}));
    desk.write("shop.json", shop());
    desk.write("plan.json", json!({"routes": []}));
    desk.write("search.yaml", "search: insert");
    let table = json!({"type": "osrm", "file": "table.json"});
    for (key, value, path) in [
        ("customers", json!("orders.csv"), "customers"),
        ("customers", json!({"file": desk.path("orders.csv")}), "customers"),
        ("VEHICLES", json!("fleet.csv"), "vehicles"),
        ("appointments", json!("promises.csv"), "appointments"),
        ("travel", table.clone(), "travel"),
        ("profiles", json!({"bike": table}), "profiles.bike"),
    ] {
        let mut problem = shop();
        problem.as_object_mut().unwrap().remove(path);
        problem[key] = value;
        let error = service.expect(400, "/v1/solve", json!({"problem": problem, "iterations": 1}));
        assert_eq!(
            error["error"],
            format!("problem.{path}: a request cannot name a file; give the values themselves")
        );
        // The command line does read it.
        desk.write("own.json", problem);
        assert!(
            key != "customers"
                || desk.expect(0, "solve own.json --iterations 1").out.contains("secret")
        );
    }
    for (key, file) in [
        ("problem", "shop.json"),
        ("initial", "plan.json"),
        ("config", "search.yaml"),
        ("status", "promises.csv"),
    ] {
        let mut body = json!({"problem": shop(), "iterations": 1});
        body[key] = json!(file);
        assert_eq!(service.expect(400, "/v1/solve", body)["path"], key);
    }
}

#[test]
fn each_limit_names_its_flag() {
    let service = Service::start(
        "--max-body 20KB --max-tasks 2 --max-depth 8 --max-memory 10MB --max-time-limit 1s",
    );
    let mut claim = shop();
    claim["days"] = json!({"from": "2027-03-01", "count": 1000});
    claim["vehicles"] = (0..10).map(|id| json!({"id": id})).collect();
    let many =
        json!({"routes": [{"vehicle": "van", "stops": vec![json!({"customer": "bed"}); 9]}]});
    let mut long = road();
    long["jobs"].as_array_mut().unwrap().pop();
    long["options"] = json!({"l": 2});
    for (status, route, body, flag) in [
        (413, "/", " ".repeat(8 << 20), "--max-body"),
        (413, "/", road().to_string(), "--max-tasks"),
        (400, "/", "[".repeat(9), "--max-depth"),
        (413, "/v1/solve", json!({"problem": claim}).to_string(), "--max-memory"),
        (413, "/v1/check", json!({"problem": shop(), "plan": many}).to_string(), "--max-tasks"),
        (
            413,
            "/v1/solve",
            json!({"problem": {"name": "n".repeat(2001)}}).to_string(),
            "2000 bytes",
        ),
        (400, "/", long.to_string(), "--max-time-limit"),
    ] {
        assert!(service.expect(status, route, body)["cause"].as_str().unwrap().contains(flag));
    }
    let chunks = format!(
        "Transfer-Encoding: chunked\r\n\r\n{}",
        format!("1000\r\n{}\r\n", " ".repeat(4096)).repeat(6)
    );
    for rest in ["Content-Length: 99999999999\r\n\r\n", &chunks] {
        let refusal = answer(service.send(&format!("POST / HTTP/1.1\r\nHost: x\r\n{rest}")));
        assert_eq!((refusal.status, &refusal.body["code"]), (413, &json!(4)));
    }
    let endless =
        service.expect(200, "/v1/solve", json!({"problem": shop(), "iterations": u64::MAX / 2}));
    assert_eq!(endless["run"]["stop_reason"], "cancelled");
}

#[test]
fn slow_clients_are_sent_away() {
    let service = Service::start("--client-timeout 1s --max-connections 2");
    let mut silent = service.send("POST / HT");
    let slow = service.send("POST / HTTP/1.1\r\nHost: x\r\nContent-Length: 9\r\n\r\n{");
    let third = service.ask("GET /health", "");
    assert!(third.status == 503 && third.head.contains("retry-after"));
    assert_eq!(answer(slow).status, 408);
    silent.read_to_end(&mut Vec::new()).unwrap();
    drop(silent);
    service.wait_for(400);
}

#[test]
fn a_token_guards_all_work() {
    let service = Service::start_with("--allow-origin *", |command| {
        _ = command.env("SHAKEDOWN_TOKEN", "s3cret")
    });
    for (header, status) in
        [("", 401), ("Bearer s3cre", 401), ("Bearer s3cret", 200), ("s3cret", 200)]
    {
        let got = answer(service.begin("POST /", &format!("Authorization: {header}\r\n"), road()));
        assert!(
            got.status == status && got.head.contains("access-control-allow-origin: *"),
            "{header}"
        );
    }
    assert_eq!(service.ask("POST /v1/check", "{}").status, 401);
    assert_eq!(
        [service.ask("GET /health", "").status, service.ask("OPTIONS /", "").status],
        [200; 2]
    );
}

#[test]
fn a_full_service_says_so_until_a_client_leaves() {
    let service = Service::start("--workers 1 --queue 0");
    let mut first = service.occupy();
    first.write_all(b"\r\n").unwrap();
    assert!(service.wait_for(503).head.contains("retry-after: 1"));
    assert_eq!(service.ask("GET /health", "").status, 200);
    drop(first);
    service.wait_for(400);
    assert!(service.desk.read("log").contains("request abandoned"));
}

#[cfg(unix)]
#[test]
fn sigterm_gives_a_running_solve_its_best_plan() {
    let mut service = Service::start("--workers 1 --queue 0");
    let (running, _idle) = (service.occupy(), service.send(""));
    let id = service.child.id().to_string();
    assert!(
        std::process::Command::new("sh").args(["-c", "kill $0", &id]).status().unwrap().success()
    );
    let plan = answer(running).body;
    assert_eq!(
        (&plan["run"]["stop_reason"], &plan["cost"]["total"]),
        (&json!("cancelled"), &json!(12))
    );
    assert!(service.child.wait().unwrap().success());
}

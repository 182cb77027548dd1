use std::fs;

use crate::Desk;

/// A refusal after the search would have written `good.json`.
#[test]
fn an_output_that_cannot_be_written_is_refused_before_the_search() {
    let desk = Desk::with_example();
    desk.expect(0, "convert furniture.yaml -o p.json");
    fs::create_dir(desk.path("folder.json")).unwrap();
    for (output, cause) in [
        ("no/plan.json", "its folder does not exist"),
        ("folder.json", "it is not a file"),
        ("./p.json", "already reads or writes this file"),
        ("plan.sol", "a .sol file has no days"),
        ("plan", "must be one of .json"),
    ] {
        let err =
            desk.expect(2, &format!("solve p.json --time-limit 1m -o good.json -o {output}")).err;
        assert!(err.starts_with(&format!("error: {output}: ")) && err.contains(cause), "{err}");
    }
    assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 5, "nothing is left behind");
}

#[cfg(unix)]
#[test]
fn an_output_is_replaced_whole_and_keeps_its_link_and_permissions() {
    use std::io::read_to_string;
    use std::os::unix::fs::{PermissionsExt, symlink};

    let desk = Desk::with_example();
    desk.write("plan.json", "old");
    fs::set_permissions(desk.path("plan.json"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("plan.json", desk.path("link.json")).unwrap();
    let reader = fs::File::open(desk.path("plan.json")).unwrap();
    desk.expect(0, "solve furniture.yaml --iterations 1 -o link.json");

    assert_eq!(read_to_string(reader).unwrap(), "old", "a reader never sees half a plan");
    assert_eq!(desk.json("plan.json")["version"], 1);
    assert!(desk.path("link.json").is_symlink());
    assert_eq!(fs::metadata(desk.path("plan.json")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(unix)]
#[test]
fn ctrl_c_writes_the_best_plan() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let desk = Desk::with_example();
    let mut command = desk.command("solve furniture.yaml --time-limit 5m --threads 2 -o plan.json");
    let mut child = command
        .env("RUST_LOG", "debug")
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    log.find(|line| line.contains("vns") && line.contains("new best")).unwrap();
    let interrupt = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &interrupt]).status().unwrap().success());
    log.for_each(drop);

    assert!(child.wait().unwrap().success());
    let plan = desk.json("plan.json");
    assert_eq!(plan["run"]["stop_reason"], "cancelled");
    assert!(plan["unserved"].as_array().unwrap().len() < 30);
    desk.expect(0, "check furniture.yaml plan.json");
}

#[cfg(unix)]
#[test]
fn ctrl_c_before_the_first_plan_leaves_the_old_file() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let desk = Desk::with_example();
    desk.write("plan.json", "old");
    // This search serves nobody, so it has no first plan whenever the signal comes.
    desk.write("s.yaml", "search: {type: basic-vns, shaking: [move]}");
    let mut child = desk
        .command("solve furniture.yaml --config s.yaml --time-limit 5m --threads 1 -o plan.json")
        .env("RUST_LOG", "trace")
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    log.find(|line| line.contains("TRACE") && line.contains("move")).unwrap();
    let interrupt = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &interrupt]).status().unwrap().success());

    assert!(log.last().unwrap().ends_with("so no file was written"));
    assert_eq!((child.wait().unwrap().code(), desk.read("plan.json").as_str()), (Some(2), "old"));
}

#[test]
fn a_plan_never_replaces_a_file_that_the_problem_names() {
    let err = Desk::with_example().expect(2, "solve furniture.yaml -o furniture-orders.csv").err;
    assert!(err.contains("will not overwrite it"), "{err}");
}

#[test]
fn every_format_is_written_and_users_text_stays_text() {
    let desk = Desk::new();
    desk.write(
        "p.yaml",
        r#"name: "</title><script>alert(1)</script> /* style */"
days: [2027-03-01]
travel: {type: haversine}
objective: {lateness: 1}
depots: [{id: hub, location: {lat: 51.4, lon: -0.1}}]
vehicles: [{id: "@van", capacity: {"=kg": 9}, shift: ["08:00", "17:00"], skills: ["+gas"]}]
customers:
  - {id: "=1+1", location: {lat: 51.5, lon: -0.1}, demand: {"=kg": 2}, service: 10, window: ["07:00", "08:05"]}
  - {id: "</script>, Müller", location: {lat: 51.5, lon: -0.2}, requires: ["+gas"]}
  - {id: "007", location: {lat: 51.6, lon: -0.2}, requires: [piano]}"#,
    );
    desk.expect(0, "solve p.yaml --iterations 50 -o a.json -o a.csv -o a.geojson -o a.html");
    desk.expect(0, "check p.yaml a.json -o b.csv -o b.geojson -o b.html");
    for format in ["csv", "geojson"] {
        assert_eq!(desk.read(&format!("a.{format}")), desk.read(&format!("b.{format}")));
        insta::assert_snapshot!(format, desk.read(&format!("a.{format}")));
    }
    for (page, has_search) in [("a.html", true), ("b.html", false)] {
        let page = desk.read(page);
        assert_eq!((page.matches("<script").count(), page.matches("</script").count()), (2, 2));
        let data =
            page.split("application/json\">").nth(1).unwrap().split("</script>").next().unwrap();
        let data: serde_json::Value = serde_json::from_str(data).unwrap();
        assert_eq!(data["name"], "</title><script>alert(1)</script> /* style */");
        assert_eq!(data["search"]["operators"].is_array(), has_search);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_hangup_stops_the_search_unless_it_is_ignored() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let desk = Desk::with_example();
    for (before, reason) in [("env --default-signal=HUP", "cancelled"), ("nohup", "iterations")] {
        let solve =
            format!("exec {before} \"$0\" solve furniture.yaml --iterations 20000 -o plan.json");
        let mut command = Command::new("sh");
        command.args(["-c", &solve, env!("CARGO_BIN_EXE_shakedown")]).current_dir(desk.path(""));
        // The search waits for its log to be read, so it cannot end before the signal.
        let mut child = command
            .env("RUST_LOG", "trace")
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        log.find(|line| line.contains("vns")).unwrap();
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill -HUP {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        log.for_each(drop);
        assert!(child.wait().unwrap().success());
        assert_eq!(desk.json("plan.json")["run"]["stop_reason"], reason);
    }
}

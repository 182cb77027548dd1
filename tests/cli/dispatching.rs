//! Planning day after day, from files.

use serde_json::{Value, json};

use crate::{Desk, EXAMPLE, copy_example};

/// The manual without its day that goes wrong, which has files of its own, and that day.
pub(crate) fn manual() -> (String, String) {
    let page = include_str!("../../docs/dispatching.md").replace(" \\\n   ", "");
    let (before, rest) = page.split_once("\n## A day that goes wrong").unwrap();
    let (day, after) = rest.split_once("\n## ").unwrap();
    (format!("{before}\n## {after}"), day.to_owned())
}

#[test]
fn the_dispatchers_day_runs_as_the_manual_gives_it() {
    let desk = Desk::new();
    copy_example(&desk.path("examples"));
    let (page, _) = manual();
    let commands: Vec<_> =
        page.lines().filter_map(|line| line.strip_prefix("shakedown ")).collect();
    for command in &commands {
        let is_search = command.starts_with("solve") || command.starts_with("simulate");
        desk.expect(0, &format!("{command} {}", if is_search { "--iterations 300" } else { "" }));
    }
    assert!(commands.len() >= 7);
    let (monday, tuesday) = (desk.json("monday.json"), desk.json("tuesday.json"));
    let first_day =
        monday["routes"].as_array().unwrap().iter().filter(|route| route["day"] == "2027-03-01");
    let served: usize = first_day.map(|route| route["stops"].as_array().unwrap().len()).sum();
    assert!(served > 0 && tuesday["completed"].as_array().unwrap().len() == served);
    assert_eq!(
        (&tuesday["days"][0], &tuesday["days"][9]),
        (&json!("2027-03-02"), &json!("2027-03-15"))
    );
    assert!(EXAMPLE.iter().all(|(name, text)| desk.read(&format!("examples/{name}")) == *text));
}

/// Three days, two vans with room for one order each, and a plan that has a on Monday and b on Tuesday.
fn small(desk: &Desk) -> Value {
    let van = |id| json!({"id": id, "capacity": 1, "shift": ["08:00", "17:00"]});
    let order = |id, x| json!({"id": id, "location": {"x": x, "y": 0}, "demand": 1, "service": 30});
    let problem = json!({
        "days": {"from": "2027-03-01", "count": 3},
        "travel": {"type": "euclidean"},
        "depots": [{"id": "store", "location": {"x": 0, "y": 0}}],
        "vehicles": [van("red"), van("blue")],
        "customers": [order("a", 10), order("b", 20), order("c", 30)],
    });
    let route = |day, id| json!({"day": day, "vehicle": "red", "stops": [{"customer": id}]});
    desk.write("p.json", &problem);
    desk.write("old.json", json!({"routes": [route("2027-03-01", "a"), route("2027-03-02", "b")]}));
    problem
}

/// The commands with what they print, but for the time that a search took.
pub(crate) fn transcript(desk: &Desk, commands: &[&str]) -> String {
    let one = |command: &&str| {
        let ran = desk.run(command);
        let lines =
            ran.err.lines().chain(ran.out.lines()).filter(|line| !line.starts_with("Search"));
        format!(
            "$ {command}\n{}\n(status {})\n\n",
            lines.collect::<Vec<_>>().join("\n"),
            ran.status
        )
    };
    commands.iter().map(one).collect()
}

#[test]
fn a_failed_delivery_is_reopened_and_then_stays_completed() {
    let desk = Desk::new();
    small(&desk);
    let text = transcript(
        &desk,
        &[
            "book p.json old.json --through 2027-03-01 --appointments a.csv",
            "solve p.json --from 2027-03-02 --initial old.json --appointments a.csv --stability 5 --iterations 50 -o tue.json",
            "check p.json tue.json --from 2027-03-02",
            "propose p.json tue.json a --top 3 --appointments a.csv",
            "book p.json tue.json a --appointments a.csv",
            "book p.json tue.json a --day 2027-03-03 --at 14:00-16:00 --appointments a.csv",
            "propose p.json tue.json c --top 1 --appointments a.csv",
            "solve p.json --from 2027-03-04 --initial tue.json --appointments a.csv --iterations 50 -o skipped.json",
            "solve p.json --from 2027-03-03 --initial tue.json --appointments a.csv --iterations 50 -o wed.json",
            "solve p.json --from 2027-03-04 --initial wed.json --appointments a.csv --iterations 50 -o thu.json",
        ],
    );
    insta::assert_snapshot!(text + &desk.read("a.csv"));
    let completed = desk.json("thu.json")["completed"].clone();
    let again = completed.as_array().unwrap().iter().filter(|done| done["customer"] == "a");
    assert_eq!(again.map(|done| &done["day"]).collect::<Vec<_>>(), ["2027-03-03"]);
}

#[test]
fn promises_are_changed_only_when_asked_and_broken_ones_are_named() {
    let desk = Desk::new();
    let mut problem = small(&desk);
    let mut text = transcript(
        &desk,
        &[
            "book p.json old.json b --keep-vehicle --appointments a.csv",
            "book p.json old.json b --window 1h --appointments a.csv",
            "book p.json old.json b --day 2027-03-03 --at 9:00-10:00 --appointments a.csv",
            "book p.json old.json c --day 2027-03-02 --at 9:00-10:00 --vehicle red --appointments a.csv",
            "book p.json old.json c --day 2027-04-02 --at 9:00-10:00 --appointments a.csv",
            "book p.json old.json b --window 1h --keep-vehicle --replace --appointments a.csv",
            "book p.json old.json a --appointments a.csv",
            "book p.json old.json d --appointments a.csv",
            "propose p.json old.json c --window 0",
            "solve p.json --appointments missing.csv",
        ],
    );
    // One order is cancelled, one has run out of days, and a van is gone.
    problem["customers"][2]["days"] = json!(["2027-02-26"]);
    problem["customers"].as_array_mut().unwrap().remove(0);
    problem["vehicles"].as_array_mut().unwrap().remove(0);
    desk.write("p.json", problem);
    text += &transcript(
        &desk,
        &[
            "solve p.json --initial old.json --appointments a.csv --iterations 50 -o new.json",
            "propose p.json new.json c --appointments a.csv --json",
        ],
    );
    insta::assert_snapshot!(text + &desk.read("a.csv"));
}

#[test]
fn appointments_in_the_problem_outlive_a_cancelled_order_and_a_lost_van() {
    let desk = Desk::new();
    let mut problem = small(&desk);
    problem["days"] = json!(["2027-03-01", "2027-03-02", "2027-03-04"]);
    problem["appointments"] = json!([{"customer": "a"}, {"customer": "b", "vehicle": "red"}, {"customer": "c", "day": "2027-03-03"}]);
    problem["customers"].as_array_mut().unwrap().remove(0);
    problem["vehicles"].as_array_mut().unwrap().remove(0);
    desk.write("p.json", format!("{problem:#}"));
    desk.expect(2, "solve p.json");
    insta::assert_snapshot!(transcript(
        &desk,
        &["solve p.json --initial old.json --iterations 9 -o new.json"]
    ));
}

#[test]
fn bookings_at_the_same_moment_are_all_kept() {
    let desk = Desk::new();
    small(&desk);
    desk.write("a.csv", "\u{feff}customer;day;from;to\r\n");
    let book = |id| {
        let mut command = desk.command(&format!("book p.json old.json {id} --appointments a.csv"));
        command.stdout(std::process::Stdio::null()).spawn().unwrap()
    };
    ["a", "b"].map(book).iter_mut().for_each(|child| assert!(child.wait().unwrap().success()));
    let text = desk.read("a.csv");
    assert!(text.starts_with('\u{feff}') && text.matches(":00\r\n").count() == 2, "{text}");
}

#[test]
fn appointments_cost_more_than_planning_in_one_step() {
    let ran = Desk::with_example().expect(0, "simulate furniture.yaml --runs 1 --batches 3 --iterations 1500 --quick-iterations 0 --json");
    let means: Value = serde_json::from_str(&ran.out).unwrap();
    let costs =
        ["one_step", "logistics_driven", "customer_driven"].map(|key| means[key].as_f64().unwrap());
    assert!(costs.is_sorted() && means["broken_appointments"] == 0, "{means}");
}

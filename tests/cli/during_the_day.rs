//! Replanning during the day, locks and edited plans, from files.

use std::fs;

use serde_json::{Value, json};

use crate::Desk;
use crate::dispatching::{manual, transcript};

#[test]
fn the_monday_runs_as_the_manual_gives_it() {
    let desk = Desk::new();
    let status = include_str!("../../examples/monday-status.csv");
    fs::create_dir(desk.path("examples")).unwrap();
    desk.write("examples/monday.yaml", include_str!("../../examples/monday.yaml"));
    desk.write("examples/monday-status.csv", status);
    let (_, page) = manual();
    let commands = page.lines().filter_map(|line| line.strip_prefix("shakedown "));
    let bounded = |own: &str| {
        if own.starts_with("solve") { format!("{own} --iterations 500") } else { own.to_owned() }
    };
    let commands: Vec<_> = commands.map(bounded).collect();
    assert!(page.contains(status));
    insta::assert_snapshot!(transcript(
        &desk,
        &Vec::from_iter(commands.iter().map(String::as_str))
    ));
    let sheet = desk.read("sheets/2027-03-01-red.html");
    assert!(
        sheet.contains("Failed: <span>table</span>")
            && sheet.contains("as of 12:30")
            && !sheet.contains("lock</")
    );
}

/// Along one road, red serves a, b and c from 08:10 on, an hour each. Blue and grey stay at the depot.
fn road(desk: &Desk, change: impl FnOnce(&mut Value)) {
    let van = |id| json!({"id": id, "capacity": 4, "shift": ["08:00", "18:00"], "fixed_cost": 100});
    let order = |id, x| json!({"id": id, "location": {"x": x, "y": 0}, "demand": 1, "service": 60});
    let mut problem = json!({
        "days": {"from": "2027-03-01", "count": 2},
        "travel": {"type": "euclidean"},
        "depots": [{"id": "store", "location": {"x": 0, "y": 0}}],
        "vehicles": [van("red"), van("blue"), van("grey")],
        "customers": [order("a", 10), order("b", 20), order("c", 30)],
    });
    desk.write("p.json", &problem);
    let stops = ["a", "b", "c"].map(|id| json!({"customer": id}));
    desk.write(
        "bare.json",
        json!({"routes": [{"day": "2027-03-01", "vehicle": "red", "stops": stops}]}),
    );
    desk.expect(0, "check p.json bare.json -o old.json");
    change(&mut problem);
    desk.write("p.json", &problem);
}

fn urgent(problem: &mut Value, id: &str, mut more: Value) {
    (more["id"], more["location"], more["days"]) =
        (json!(id), json!({"x": 30, "y": 0}), json!(["2027-03-01"]));
    problem["customers"].as_array_mut().unwrap().push(more);
}

/// Replans, and gives the printed routes.
#[track_caller]
fn routes(desk: &Desk, status: i32, flags: &str) -> Vec<String> {
    let out = desk.expect(status, &format!("solve p.json --iterations 200 {flags}")).out;
    out.lines().filter_map(|line| line.strip_prefix("2027-03-")).map(String::from).collect()
}

#[test]
fn goods_stay_with_their_vehicle_and_new_ones_need_the_depot() {
    let desk = Desk::new();
    road(&desk, |problem| {
        urgent(problem, "parcel", json!({"demand": 1, "window": ["08:00", "10:30"]}));
        urgent(problem, "visit", json!({"window": ["11:30", "12:00"]}));
        problem["objective"] = json!({"waiting": 0.1});
    });
    for plan in ["old.json", "bare.json"] {
        let all = routes(&desk, 0, &format!("--initial {plan} --now 09:15"));
        assert_eq!(all, ["01 red 08:00-12:00: a b | c visit", "01 blue 09:15-10:15: parcel"]);
    }
    let mut all = routes(&desk, 0, "--initial old.json --now 09:15 --off red --off grey");
    let tomorrow = all.pop().unwrap();
    assert_eq!(all[0], "01 red 08:00-09:20: a |");
    assert!(
        all[1].ends_with("parcel visit")
            && tomorrow.starts_with("02 ")
            && tomorrow.contains(" b")
            && tomorrow.contains(" c")
    );

    // A later plan still knows what is off, and what is on board.
    desk.expect(
        0,
        "solve p.json --initial old.json --now 09:15 --off red --iterations 200 -o off.json",
    );
    let later = routes(&desk, 0, "--initial off.json --now 12:00");
    assert!(
        later[0] == all[0]
            && later.last().is_some_and(|last| last.starts_with("02 ") && last.contains(" b")),
        "{later:?}"
    );
}

#[test]
fn a_vehicle_that_is_out_reloads_for_new_goods_and_keeps_its_hours() {
    let desk = Desk::new();
    let only_red = |problem: &mut Value, keys: Value| {
        problem["vehicles"].as_array_mut().unwrap().truncate(1);
        problem["vehicles"][0].as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
        urgent(problem, "parcel", json!({"demand": 1, "window": ["08:00", "13:10"]}));
    };
    road(&desk, |problem| only_red(problem, json!({"reload": {"time": 20}})));
    // On its way home, it is back at 12:00.
    assert_eq!(
        routes(&desk, 0, "--initial old.json --now 11:40"),
        ["01 red 08:00-13:20: a b c | (reload at store 12:00-12:20) parcel"]
    );
    assert_eq!(
        routes(&desk, 0, "--initial old.json --now 12:15"),
        ["01 red 08:00-13:35: a b c | (reload at store 12:15-12:35) parcel"]
    );
    road(&desk, |problem| only_red(problem, json!({"reload": {"time": 20}, "max_duration": "5h"})));
    assert_eq!(routes(&desk, 0, "--initial old.json --now 11:40"), ["01 red 08:00-12:00: a b c |"]);
    road(&desk, |problem| only_red(problem, json!({})));
    desk.expect(0, "solve p.json --initial old.json --now 09:15 --iterations 50 -o new.json");
    assert_eq!(desk.json("new.json")["unserved"][0]["reason"], "under_way");
    let said = desk.expect(0, "propose p.json old.json parcel --now 09:15").out;
    assert!(said.contains("; to be offered a later day, plan further ahead, or"), "{said}");
}

#[test]
fn rules_see_the_visits_that_were_made() {
    let desk = Desk::new();
    for (key, rule) in [
        ("rules", json!([{"type": "apart", "customers": ["a", "visit"]}])),
        ("max_stops", json!(3)),
    ] {
        road(&desk, |problem| {
            urgent(problem, "visit", json!({}));
            *(if key == "rules" { &mut problem[key] } else { &mut problem["vehicles"][0][key] }) =
                rule;
        });
        let all = routes(&desk, 0, "--initial old.json --now 10:45");
        assert_eq!(all, ["01 red 08:00-12:00: a b c |", "01 blue 10:45-11:45: visit"]);
    }
}

#[test]
fn a_failed_visit_is_open_again_without_a_booking() {
    let desk = Desk::new();
    road(&desk, |problem| {
        problem["customers"][0]["days"] = json!(["2027-03-01"]);
        problem["appointments"] =
            json!([{"customer": "a", "day": "2027-03-01", "window": ["08:00", "09:00"]}]);
    });
    desk.write("s.csv", "customer,status\na,failed\n");
    assert_eq!(
        routes(&desk, 0, "--initial old.json --now 09:15 --status s.csv"),
        ["01 red 08:00-13:00: (a failed 08:10) b | c a"]
    );
    let ran = desk.expect(0, "solve p.json --from 2027-03-02 --initial old.json --status s.csv --iterations 50 -o tue.json");
    assert!(
        ran.out.contains("completed: b, c")
            && ran.out.contains("Failed    1 order: a")
            && !ran.out.contains("Overdue")
    );
    assert_eq!(desk.json("tue.json")["routes"][0]["stops"][0]["customer"], "a");
    desk.expect(0, "check p.json tue.json");
    desk.expect(0, "solve p.json --from 2027-03-03 --initial tue.json --iterations 50 -o wed.json");
    let wednesday = desk.json("wed.json");
    assert_eq!(
        (&wednesday["version"], wednesday["completed"].as_array().unwrap().len()),
        (&json!(1), 3)
    );

    road(&desk, |problem| problem["customers"][0]["days"] = json!(["2027-03-02"]));
    let err =
        desk.expect(0, "solve p.json --from 2027-03-02 --initial old.json --iterations 50").err;
    assert!(
        err.contains("a counts as completed on 2027-03-01, a day that it no longer allows")
            && err.contains("a,failed"),
        "{err}"
    );
}

#[test]
fn nothing_is_offered_in_the_past_or_out_of_reach() {
    let desk = Desk::new();
    road(&desk, |problem| urgent(problem, "parcel", json!({"demand": 1})));
    let offers = desk.expect(0, "propose p.json old.json parcel --now 11:07 --top 50 --json").out;
    let offers: Value = serde_json::from_str(&offers).unwrap();
    let offers = offers["proposals"].as_array().unwrap();
    assert!(
        !offers.is_empty()
            && offers
                .iter()
                .all(|one| one["window"][0].as_f64() >= Some(667.0) && one["vehicle"] != "red")
    );
    let book = "book p.json old.json parcel --now 11:07 --day 2027-03-01 --appointments a.csv --at";
    desk.expect(1, &format!("{book} 09:00-11:00"));
    desk.expect(1, &format!("{book} 10:00-13:00"));
    desk.expect(1, &format!("{book} 11:10-11:30"));
    desk.expect(0, &format!("{book} 11:10-11:40"));
    assert!(desk.expect(2, "propose p.json old.json a --now 11:07").err.contains("--status"));
}

#[test]
fn contradictions_are_errors_and_write_nothing() {
    let desk = Desk::new();
    road(&desk, |_| {});
    desk.write("s.csv", "customer,status\na,failed\n");
    desk.expect(
        0,
        "solve p.json --initial old.json --now 09:15 --status s.csv --iterations 50 -o mid.json",
    );
    desk.write("twice.json", desk.read("bare.json").replace("\"c\"", "\"a\""));
    let mut text = String::new();
    for (rows, flags) in [
        ("", "old.json --now \"2027-03-05 11:00\""),
        ("", "old.json --now 11"),
        ("", "mid.json --now 09:00"),
        ("", "old.json --off red"),
        ("", "old.json --now 09:00 --off rde"),
        ("aa,done,", "old.json --now 09:00"),
        ("a,late,", "old.json --now 09:00"),
        ("a,done,", "old.json"),
        ("a,done,09:30", "old.json --now 09:00"),
        ("c,done,", "old.json --now 09:00"),
        ("a,done,\na,failed,", "old.json --now 09:00"),
        ("a,done,08:20\na,done,08:30", "old.json --now 09:00"),
        ("a,failed,", "mid.json --now 17:00"),
        ("a,done,00:00", "mid.json --now 17:00"),
        ("a,done,07:00", "old.json --now 09:00"),
        ("a,done,\nb,done,", "old.json --now 08:02"),
        ("", "twice.json --now 17:00"),
    ] {
        desk.write("s.csv", format!("customer,status,time\n{rows}\n"));
        let ran =
            desk.expect(2, &format!("solve p.json --status s.csv -o new.json --initial {flags}"));
        text += &format!("{rows:?} {flags}\n  {}\n", ran.err.lines().next().unwrap());
    }
    assert!(!desk.path("new.json").exists());
    for lock in [
        json!({"vehicle": "rde", "day": "2027-03-01", "customers": ["a"]}),
        json!({"vehicle": "red", "customers": ["a"]}),
        json!({"vehicle": "red", "day": "2027-03-01", "customers": ["a", "x"]}),
        json!({"vehicle": "red", "day": "2027-03-01", "customers": ["a", "a"]}),
    ] {
        road(&desk, |problem| problem["locks"] = json!([lock]));
        text += desk.expect(2, "solve p.json").err.split_once("locks").unwrap().1;
    }
    insta::assert_snapshot!(text);
}

#[test]
fn locks_hold_or_are_named_with_their_cause() {
    let desk = Desk::new();
    let lock = |customers: &[&str], closed| json!([{"vehicle": "blue", "day": "2027-03-02", "customers": customers, "in_order": true, "closed": closed}]);
    road(&desk, |problem| problem["locks"] = lock(&["b", "a", "c"], false));
    assert_eq!(routes(&desk, 0, "--initial old.json"), ["02 blue 08:00-12:20: b a c"]);
    road(&desk, |problem| problem["locks"] = lock(&["c"], true));
    assert!(routes(&desk, 0, "").contains(&"02 blue 08:00-10:00: c".to_owned()));
    desk.expect(0, "solve p.json --iterations 50 -o new.json -o new.csv");
    assert!(desk.json("new.json")["booked"].is_null() && !desk.read("new.csv").contains("yes"));
    assert!(desk.expect(2, "exact p.json").err.contains("locks"));

    let mut text = String::new();
    for (key, value, flags) in [
        ("requires", json!(["crane"]), ""),
        ("demand", json!(9), ""),
        ("days", json!(["2027-03-01"]), ""),
        ("days", json!(["2027-03-09"]), ""),
        ("service", json!(60), "--initial old.json --now 12:00"),
        ("service", json!(60), "--now \"2027-03-02 07:00\" --off blue"),
    ] {
        road(&desk, |problem| {
            (problem["locks"], problem["customers"][2][key]) = (lock(&["c"], false), value)
        });
        let out = desk.expect(1, &format!("solve p.json --iterations 50 {flags}")).out;
        text += &format!("{}\n", out.lines().last().unwrap());
    }
    road(
        &desk,
        |problem| problem["locks"] = json!([{"vehicle": "red", "day": "2027-03-01", "customers": ["b", "a"], "in_order": true, "closed": true}]),
    );
    text += desk.expect(1, "check p.json old.json").out.split_once("Rules").unwrap().1;
    insta::assert_snapshot!(text);
}

#[test]
fn of_two_promises_the_one_at_risk_is_broken_unless_it_is_locked() {
    let desk = Desk::new();
    desk.write("s.csv", "customer,status,time\na,done,09:00\n");
    for (locked, lost) in [
        (json!([]), "c"),
        (json!([{"vehicle": "red", "day": "2027-03-01", "customers": ["c"]}]), "b"),
    ] {
        road(&desk, |problem| {
            let promise =
                |id, to| json!({"customer": id, "day": "2027-03-01", "window": ["09:00", to]});
            (problem["appointments"], problem["locks"]) =
                (json!([promise("b", "10:30"), promise("c", "11:00")]), locked);
            problem["customers"][1]["location"]["y"] = json!(10);
        });
        let out = desk.expect(1, "solve p.json --initial old.json --now 09:30 --status s.csv --iterations 200 -o new.json").out;
        assert!(out.contains("c, promised 09:00-11:00: red would come at 11:28"), "{out}");
        assert_eq!(desk.json("new.json")["unserved"][0]["customer"], lost);
    }
}

#[test]
fn a_margin_keeps_visits_early_but_breaks_no_promise() {
    let desk = Desk::new();
    let start_of_a = |closes: &str, flags: &str| {
        road(&desk, |problem| {
            let promise =
                |id, window| json!({"customer": id, "day": "2027-03-01", "window": window});
            problem["appointments"] =
                json!([promise("a", ["07:00", closes]), promise("b", ["13:00", "14:00"])]);
        });
        let out = desk.expect(0, &format!("solve p.json --iterations 100 -o new.json {flags}")).out;
        let stops = desk.json("new.json")["routes"][0]["stops"].as_array().unwrap().clone();
        (
            stops.iter().find(|stop| stop["customer"] == "a").unwrap()["start"].clone(),
            out.contains("Margin"),
        )
    };
    assert_eq!(start_of_a("10:00", ""), (json!(600), false));
    assert_eq!(start_of_a("10:00", "--margin 20m"), (json!(580), false));
    assert!(start_of_a("08:15", "--margin 20m").1);
}

#[test]
fn an_edited_spreadsheet_is_read_back() {
    let desk = Desk::new();
    road(&desk, |problem| {
        problem["customers"][0]["data"] = json!({"Customer": "Smith", "Stops": 2})
    });
    for name in ["old.csv"].into_iter().chain(cfg!(feature = "workbooks").then_some("old.xlsx")) {
        let written = desk.expect(0, &format!("check p.json old.json -o {name}")).out;
        assert_eq!(desk.expect(0, &format!("check p.json {name}")).out, written);
    }
    desk.write("swapped.csv", desk.read("old.csv").replace("red,1,a", "red,2.5,a"));
    desk.write("moved.csv", desk.read("old.csv").replace("red,3,c", "blue,3,c"));
    desk.write("typed.csv", "Customer;Vehicle;Day\nb;red;01.03.2027\na;;\nx;red;2027-03-01\n");
    insta::assert_snapshot!(transcript(
        &desk,
        &[
            "check p.json swapped.csv --base old.json",
            "check p.json typed.csv",
            "check p.json moved.csv --base old.json --now 09:15",
            "check p.json swapped.csv --base old.json --now 09:15",
            "solve p.json --initial moved.csv --stability 500 --iterations 50",
            "solve p.json --initial old.json --now 09:15 --iterations 50 -o mid.csv",
            "check p.json mid.csv",
        ]
    ));
}

#[test]
fn saving_an_impossible_edit_does_not_make_it_happen() {
    let desk = Desk::new();
    road(&desk, |problem| urgent(problem, "parcel", json!({"demand": 1})));
    desk.expect(0, "solve p.json --initial old.json --now 08:30 --iterations 50 -o left.json");
    desk.expect(
        0,
        "solve p.json --initial left.json --now 08:40 --iterations 50 -o mid.json -o mid.csv",
    );
    desk.write("goods.csv", desk.read("mid.csv").replace("red,3,c", "blue,3,c"));
    for (flags, lost) in [("goods.csv --base mid.json", "c"), ("mid.json --off red", "b")] {
        let broken = |out: String| out.split_once("Rules").unwrap().1.to_owned();
        let first = broken(desk.expect(1, &format!("check p.json {flags} -o bad.json")).out);
        assert_eq!(broken(desk.expect(1, "check p.json bad.json").out), first);
        let later = routes(&desk, 0, "--initial bad.json --now 15:00");
        assert!(
            later
                .iter()
                .filter_map(|route| route.split_once('|'))
                .all(|parts| !parts.0.contains(&format!(" {lost} "))),
            "{later:?}"
        );
        desk.expect(
            0,
            "solve p.json --from 2027-03-02 --initial bad.json --iterations 50 -o tue.json",
        );
        assert!(
            desk.json("tue.json")["completed"]
                .as_array()
                .unwrap()
                .iter()
                .all(|one| one["customer"] != lost)
        );
    }
}

#[test]
fn only_a_report_makes_a_visit_done_before_its_time() {
    let desk = Desk::new();
    road(&desk, |_| {});
    desk.write("s.csv", "customer,status,time,departure\nb,done,08:05,08:06\n");
    desk.expect(0, "check p.json old.json --now 10:00 --status s.csv -o new.json");
    let stops = &desk.json("new.json")["routes"][0]["stops"];
    assert_eq!(
        (&stops[0]["customer"], &stops[2]["customer"], &stops[2]["start"]),
        (&json!("b"), &json!("c"), &json!(600))
    );
}

#[test]
fn a_full_vehicle_still_unloads_before_further_pickups() {
    let desk = Desk::new();
    road(&desk, |problem| {
        problem["vehicles"] =
            json!([{"id": "red", "capacity": 4, "shift": ["08:00", "18:00"], "reload": true}]);
        for order in problem["customers"].as_array_mut().unwrap() {
            (order["demand"], order["pickup"], order["days"]) =
                (json!(0), json!(3), json!(["2027-03-01"]));
        }
    });
    desk.expect(0, "solve p.json --iterations 50 -o old.json");
    let out = desk.expect(0, "check p.json old.json --now 08:05").out;
    assert!(out.contains("3 of 3 served on 1 route with 2 reloads"), "{out}");
}

#[test]
fn a_booking_is_cancelled_and_all_else_stays() {
    let desk = Desk::new();
    road(&desk, |_| {});
    let (header, kept) =
        ("customer;day;from;to;note\r\n", "b;2027-03-01;09:00;11:00;\"ring; twice\"\r\n");
    let all =
        format!("{header}a;2027-03-01;08:00;10:00;\r\n{kept}gone;2027-03-02;08:00;10:00;\r\n");
    desk.write("a.csv", &all);
    assert!(
        desk.expect(2, "cancel p.json a c --appointments a.csv").err.contains("no row for `c`")
    );
    assert_eq!(desk.read("a.csv"), all);
    assert!(
        desk.expect(0, "cancel p.json a gone --appointments a.csv")
            .out
            .ends_with("Cancelled 2 in a.csv\n")
    );
    assert_eq!(desk.read("a.csv"), format!("{header}{kept}"));
}

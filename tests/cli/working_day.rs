//! Breaks, opening hours, shifts and wages, from a firm's files to each output and to the promises made.

use crate::Desk;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write(
        "p.yaml",
        "days: [2027-03-04, 2027-03-05]
travel: {type: euclidean}
depots: [{id: store, location: {x: 0, y: 0}}]
vehicles: fleet.csv
customers: orders.csv
",
    );
    desk.write(
        "fleet.csv",
        "id,shift,days,breaks,duration_cost,max_stops\nvan,08:00-17:00,mon-thu,30m 12:00-12:30,0.5,3\nvan,08:00-11:00,fri,none,,\n",
    );
    desk.write(
        "orders.csv",
        "id,x,y,service,setup,windows
bakery,10,0,1h,10,thu 09:00-10:00
school,20,0,1h,,\"mon-thu 08:00-08:10, 13:00-14:00\"
shop,5,0,30m,,thu 11:00-13:00; fri 08:00-09:00
",
    );
    desk
}

#[test]
fn every_output_shows_the_break_and_the_window_that_is_used() {
    let desk = desk();
    let out = desk
        .expect(
            0,
            "solve p.yaml --iterations 500 -o plan.json -o plan.csv -o plan.geojson -o plan.html",
        )
        .out;
    assert!(out.contains("wages "), "{out}");
    let (plan, csv) = (desk.json("plan.json"), desk.read("plan.csv"));
    let breaks = &plan["routes"][0]["breaks"];
    assert_eq!(*breaks, serde_json::json!([{"start": 720, "end": 750}]));
    assert_eq!(desk.json("plan.geojson")["features"][0]["properties"]["breaks"], *breaks);
    assert!(desk.read("plan.html").contains(r#""breaks":[{"#));
    assert!(
        csv.lines()
            .any(|row| row.contains("school") && row.contains("13:00,14:00,0,no,,12:00-12:30,")),
        "{csv}"
    );
    assert!(
        desk.expect(0, "solve p.yaml --iterations 500").out.contains("(break 12:00-12:30) school")
    );

    desk.expect(0, "convert p.yaml -o plain.json");
    let again = desk.expect(0, "check plain.json plan.json --json").out;
    assert_eq!(serde_json::from_str::<serde_json::Value>(&again).unwrap()["cost"], plan["cost"]);
}

#[test]
fn check_names_a_closed_day_and_exact_names_the_keys() {
    let desk = desk();
    desk.write("plan.json", r#"{"routes": [{"day": "2027-03-05", "vehicle": "van", "stops": [{"customer": "school"}]}]}"#);
    assert!(
        desk.expect(1, "check p.yaml plan.json").out.contains("school does not allow this day")
    );
    let refusal = desk.expect(2, "exact p.yaml").err;
    for key in ["breaks", "shifts", "duration_cost", "max_stops", "windows", "setup"] {
        assert!(refusal.contains(&format!(".{key}`")), "{refusal}");
    }
}

#[test]
fn proposals_lie_in_the_days_own_windows_and_can_be_booked() {
    let desk = desk();
    desk.expect(0, "solve p.yaml --iterations 500 -o plan.json");
    let out = desk.expect(0, "propose p.yaml plan.json shop --window 30m --top 20 --json").out;
    let proposals = serde_json::from_str::<serde_json::Value>(&out).unwrap()["proposals"].take();
    let mut days = std::collections::BTreeSet::new();
    for one in proposals.as_array().unwrap() {
        let (day, [from, to]) =
            (one["day"].as_str().unwrap(), [0, 1].map(|end| one["window"][end].as_i64().unwrap()));
        let [opens, closes] = if day.ends_with("04") { [660, 780] } else { [480, 540] };
        assert!(opens <= from && to <= closes, "{one}");
        let [from, to] = [from, to].map(|time| format!("{:02}:{:02}", time / 60, time % 60));
        desk.expect(0, &format!("book p.yaml plan.json shop --day {day} --at {from}-{to} --appointments {day}-{}.csv", from.replace(':', "")));
        days.insert(day.to_owned());
    }
    assert_eq!(days.len(), 2);
    let booked = desk.expect(0, "book p.yaml plan.json school --appointments all.csv").out;
    assert!(booked.contains("13:00-14:00"), "{booked}");
}

#[test]
fn closed_days_and_exceptions_in_opening_hours_hold() {
    let desk = desk();
    desk.write(
        "p.yaml",
        desk.read("p.yaml").replace("[2027-03-04, 2027-03-05]", "{from: 2027-03-01, count: 7}"),
    );
    let windows = |cell: &str| {
        desk.write("orders.csv", format!("id,x,y,windows\na,1,0,\"{cell}\"\n"));
        desk.expect(0, "convert p.yaml -o plain.json");
        let windows = desk.json("plain.json")["customers"][0]["windows"].to_string();
        let weekdays = (1..).zip(["mon", "tue", "wed", "thu", "fri", "sat", "sun"]);
        let windows = weekdays
            .fold(windows, |text, (day, name)| text.replace(&format!("2027-03-0{day}"), name));
        windows.replace(['"', '{', '}', '[', ']'], "").replace("days:", "").replace("window:", "")
    };
    for (cell, read) in [
        ("mon-wed 08:00-18:00; tue closed", "mon,wed,480,1080"),
        ("sat, sun off; 08:00-18:00", "mon,tue,wed,thu,fri,480,1080"),
        ("Mo-We 08:00-18:00; We 08:00-12:00", "mon,tue,480,1080,wed,480,720"),
        ("mon-tue 08:00-12:00; tue 14:00-18:00", "mon,tue,480,720,tue,840,1080"),
        ("thu 08:00-12:00; 14:00-18:00", "thu,480,720,thu,840,1080"),
    ] {
        assert_eq!(windows(cell), read, "{cell}");
    }
    for (cell, cause) in [
        ("closed", "no hours"),
        ("8:00-12:00, 1:00-5:00", "write an afternoon"),
        ("08:00-18:00; 2027-03-04 closed", "cannot be an exception"),
    ] {
        desk.write("orders.csv", format!("id,x,y,windows\nb,1,0,24/7\na,1,0,\"{cell}\"\n"));
        let err = desk.expect(2, "solve p.yaml").err;
        assert!(err.contains("orders.csv:3") && err.contains(cause), "{err}");
    }
}

#[test]
fn units_in_titles_are_converted_and_older_notes_stay_notes() {
    let desk = desk();
    desk.write("fleet.csv", "id,Speed factor (%),Duration cost (€/h),days_off\nvan,80,30,none\n");
    for orders in [
        "id,x,y,opening_hours\na,1,0,08:00-18:00\nb,2,0,by arrangement\n",
        "id,x,y,window,opening_hours\na,1,0,09:00-10:00,08:00-18:00\nb,2,0,,08:00-18:00\n",
    ] {
        desk.write("orders.csv", orders);
        let err = desk.expect(0, "convert p.yaml -o plain.json").err;
        assert!(err.contains("plans do not keep to this column"), "{err}");
    }
    let van = &desk.json("plain.json")["vehicles"][0];
    assert_eq!([&van["speed_factor"], &van["duration_cost"]], [0.8, 0.5]);
    desk.write("fleet.csv", "id\nvan\n");
    desk.write("orders.csv", "id,x,y,priority\na,1,0,1\nb,2,0,3\n");
    assert!(desk.expect(0, "exact p.yaml").err.contains("1 is the least urgent"));
}

#[test]
fn a_rest_may_push_a_visit_into_a_much_later_window() {
    let desk = Desk::new();
    desk.write(
        "p.yaml",
        "travel: {type: euclidean}
depots: [{id: store, location: {x: 0, y: 0}}]
vehicles: [{id: van, shift: [0, 2000], breaks: [{duration: 30, after: 60}]}]
customers:
  - {id: a, location: {x: 10, y: 0}, service: 50, window: [10, 10]}
  - {id: b, location: {x: 20, y: 0}, service: 5, windows: [[70, 75], [600, 700]]}
",
    );
    assert!(desk.expect(0, "solve p.yaml --iterations 100").out.contains("2 of 2 served"));
}

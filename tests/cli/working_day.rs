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
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&again).unwrap()["routes"],
        plan["routes"]
    );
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
    let out = desk.expect(0, "propose p.yaml plan.json shop --window 30m --count 20 --json").out;
    let proposals = serde_json::from_str::<serde_json::Value>(&out).unwrap()["proposals"].take();
    let mut days = std::collections::BTreeSet::new();
    for one in proposals.as_array().unwrap() {
        let (day, [from, to]) =
            (one["day"].as_str().unwrap(), [0, 1].map(|end| one["window"][end].as_i64().unwrap()));
        let [opens, closes] = if day.ends_with("04") { [660, 780] } else { [480, 540] };
        assert!(opens <= from && to <= closes, "{one}");
        let [from, to] = [from, to].map(|time| format!("{:02}:{:02}", time / 60, time % 60));
        desk.expect(0, &format!("book p.yaml plan.json shop --day {day} --at {from}-{to} --appointments {day}-{}.csv", &from[..2]));
        days.insert(day.to_owned());
    }
    assert_eq!(days.len(), 2);
    let booked = desk.expect(0, "book p.yaml plan.json school --appointments all.csv").out;
    assert!(booked.contains("13:00-14:00"), "{booked}");
}

//! The keys of the working day, in documents, spreadsheets and benchmark files.

use serde_json::{Value, json};
use shakedown_vrp::Time;
use shakedown_vrp::formats::ProblemFile;

use super::{errors, parse, read};

const DOCUMENT: &str = "days: {from: 2027-03-04, count: 2}
travel: {type: euclidean}
profiles: {bike: {type: euclidean, speed_kmh: 15}}
depots: [{id: d, location: {x: 0, y: 0}}]
vehicles:
  - id: van
    shift: 07:00-17:00
    breaks: [{duration: 30m, window: 11:30-13:00}, {duration: 45m, after: 6h}]
    shifts: [{days: [fri], shift: 07:00-11:00}]
    profile: bike
    speed_factor: 1.1
    distance_cost: 0.4
customers:
  - {id: a, location: {x: 3, y: 4}, priority: 5, windows: [08:00-09:00, {days: fri, window: 10:00-11:00}]}
";

#[test]
fn impossible_input_is_refused_with_its_place() {
    let many = |item: &str, count| format!("[{}]", vec![item; count].join(", "));
    let refusals = errors(
        DOCUMENT,
        &[
            ("11:30-13:00", "18:00-19:00"),
            ("07:00-11:00}", "07:00-11:00, breaks: [{duration: 30m, window: 12:00-13:00}]}"),
            (", window: 11:30-13:00", ""),
            ("after: 6h", "after: 6h, window: 12:00-13:00"),
            ("duration: 45m", "duration: 0"),
            ("duration: 45m", "duration: 11h"),
            ("profile: bike", "profile: bikes"),
            ("speed_kmh: 15", "speed_kmh: 0"),
            ("euclidean, speed_kmh: 15", "haversine"),
            ("speed_factor: 1.1", "speed_factor: 0"),
            ("distance_cost: 0.4", "distance_cost: -1"),
            ("distance_cost: 0.4", "distance_cost: 900000"),
            ("priority: 5", "priority: 101"),
            ("priority: 5", "window: 08:00-09:00"),
            ("10:00-11:00", "11:00-10:00"),
            ("days: fri,", "day: fri,"),
            ("[08:00-09:00, {days: fri, window: 10:00-11:00}]", "[]"),
            ("[08:00-09:00, {days: fri, window: 10:00-11:00}]", "['08:00', '09:00']"),
        ],
    );
    insta::assert_snapshot!(refusals);
    let too_many = DOCUMENT.replace(
        "[{duration: 30m, window: 11:30-13:00}, {duration: 45m, after: 6h}]",
        &many("{duration: 5m, after: 1h}", 9),
    );
    assert!(
        parse(&too_many).unwrap_err().contains("vehicles[0].breaks: there are 9; the limit is 8")
    );
}

#[test]
fn hours_that_are_written_as_bare_numbers_get_a_warning() {
    for (old, new, path) in [
        ("after: 6h", "after: 6", "breaks[1].after"),
        ("11:30-13:00", "[11, 13]", "breaks[0].window"),
        ("[08:00-09:00,", "[[8, 9],", "windows[0]"),
        ("07:00-11:00", "[7, 11]", "shifts[0].shift"),
    ] {
        let text = DOCUMENT.replace(old, new).replace("shift: 07:00-17:00", "shift: 00:00-17:00");
        let warnings = parse(&text).unwrap().warnings;
        assert!(warnings.len() == 1 && warnings[0].to_string().contains(path), "{warnings:?}");
    }
}

fn from_sheets(vehicles: &str, orders: &str) -> Result<ProblemFile, String> {
    let problem = "{days: {from: 2027-03-01, count: 5}, travel: {type: euclidean}, depots: [{id: d, location: {x: 0, y: 0}}],
        vehicles: v.csv, customers: o.csv}";
    read(&[("p.yaml", problem), ("v.csv", vehicles), ("o.csv", orders)])
}

fn cell(list: &str, title: &str, text: &str) -> Value {
    let [vehicles, orders] = [("vehicles", "id", "van"), ("customers", "id,x,y", "a,1,1")].map(
        |(own, titles, cells)| match own == list {
            true => format!("{titles},{title}\n{cells},\"{text}\"\n"),
            false => format!("{titles}\n{cells}\n"),
        },
    );
    let file = from_sheets(&vehicles, &orders).unwrap();
    assert_eq!(file.warnings, [], "{text}");
    serde_json::to_value(&file.spec).unwrap()[list][0][title].take()
}

#[test]
fn cells_hold_lists_of_windows_and_breaks() {
    let on = |days: &[&str], from: i32, to: i32| json!({"days": days, "window": [from, to]});
    for (text, expected) in [
        ("08:00-12:00, 14:00-18:00", json!([[480, 720], [840, 1080]])),
        (
            "mon-tue 8:00-12:00, 2-6 pm; fri: 08:00-12:00",
            json!([
                on(&["mon", "tue"], 480, 720),
                on(&["mon", "tue"], 840, 1080),
                on(&["fri"], 480, 720)
            ]),
        ),
        (
            "Mo, Mi 8-12 Uhr, Fr 9-11 Uhr; sat closed",
            json!([on(&["mon", "wed"], 480, 720), on(&["fri"], 540, 660)]),
        ),
        ("2027-03-02 09:00-10:00", json!([on(&["2027-03-02"], 540, 600)])),
    ] {
        assert_eq!(cell("customers", "windows", text), expected, "{text}");
    }
    let lunch = json!({"duration": 30, "window": [690, 780]});
    for (text, expected) in [
        ("30m 11:30-13:00; 45 min after 6h", json!([lunch, {"duration": 45, "after": 360}])),
        ("30 min between 11:30 and 13:00", json!([lunch])),
        ("0:30 11:30 AM - 1:00 PM", json!([lunch])),
        ("12:00 - 12:30", json!([{"duration": 30, "window": [720, 720]}])),
        ("none", Value::Null),
    ] {
        assert_eq!(cell("vehicles", "breaks", text), expected, "{text}");
    }
    assert_eq!(
        cell("vehicles", "days_off", "mon; 2027-03-03 to 2027-03-04"),
        json!(["mon", {"from": "2027-03-03", "to": "2027-03-04"}])
    );
}

#[test]
fn a_further_row_gives_a_vehicle_other_hours() {
    let hours = |vehicles: &str| {
        let problem = from_sheets(vehicles, "id,x,y\na,1,1\n")?.problem;
        Ok::<_, String>(
            problem
                .shifts()
                .iter()
                .map(|shift| shift.hours().to)
                .map(Time::clock)
                .collect::<Vec<_>>()
                .join(" "),
        )
    };
    let week = "id,to,days,capacity,breaks\nvan,17:00,mon-wed,5,\nvan,13:00,fri,,\n";
    assert_eq!(hours(week).unwrap(), "17:00 17:00 17:00 13:00");
    assert_eq!(
        hours(&format!("{week}van,12:00,2027-03-02,5,\n")).unwrap(),
        "17:00 12:00 17:00 13:00"
    );
    for (row, cause) in [
        ("van,12:00,wed,,", "v.csv:4:1: id: `van` already has hours for 2027-03-03 on line 2"),
        ("van,12:00,,,", "v.csv:4:1: id: `van` is also the id on line 2"),
        ("van,12:00,thu,6,", "v.csv:4:1: id: this row and line 2 differ in `capacity`"),
        ("van,12:00,thu,,30m 13:00-14:00", "v.csv:4:5: breaks: the break lies outside every shift"),
    ] {
        let error = hours(&format!("{week}{row}\n")).unwrap_err();
        assert!(error.starts_with(cause), "{error}");
    }
}

#[test]
fn a_column_that_the_release_passed_over_does_not_stop_a_file_from_opening() {
    let file = from_sheets(
        "id,profile,breaks,max_stop\nvan,tall,yes,3\n",
        "id,x,y,priority\na,1,1,high\nb,2,2,1\n",
    )
    .unwrap();
    let warnings: Vec<_> = file.warnings.iter().map(ToString::to_string).collect();
    for cause in
        ["read as `profile`", "read as `breaks`", "read as `priority`", "did you mean `max_stops`"]
    {
        assert!(warnings.iter().any(|warning| warning.contains(cause)), "{cause}: {warnings:#?}");
    }
    assert_eq!(file.spec.customers[1].data.get("priority"), Some(&json!("1")));
    let slip =
        from_sheets("id,breaks\na,30m 12:00-13:00\nb,30m 12:00\n", "id,x,y\na,1,1\n").unwrap_err();
    assert!(slip.starts_with("v.csv:3:2: breaks:"), "{slip}");
}

#[test]
fn benchmark_files_give_distance_costs_prizes_and_several_windows() {
    let vrplib = "TYPE: HFVRP\nDIMENSION: 3\nVEHICLES: 1\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 8\n\
        VEHICLES_FIXED_COST_SECTION\n1 1400\nVEHICLES_UNIT_DISTANCE_COST_SECTION\n1 58\nPRIZE_SECTION\n1 0\n2 7\n3 0\nEOF\n";
    let spec = serde_json::to_value(parse(vrplib).unwrap().spec).unwrap();
    assert_eq!(spec["vehicles"], json!([{"id": "1", "distance_cost": 0.58, "fixed_cost": 14}]));
    assert_eq!(
        [0, 1].map(|index| spec["customers"][index]["unserved_cost"].as_i64()),
        [Some(7), None]
    );
    let belhaiza = "4 1 2 1\n0 200\n0 0 0 0 0 0 0 0 500\n1 3 4 9 10 1 1 2 20 31 118 148\n2 6 8 9 10 1 1 1 40 50\n";
    let spec = serde_json::to_value(parse(belhaiza).unwrap().spec).unwrap();
    assert_eq!(spec["customers"][0]["windows"], json!([[20, 31], [118, 148]]));
    assert_eq!(spec["vehicles"].as_array().unwrap().len(), 2);
}

//! Orders as firms export them: their own titles, units, dates and gaps.

use serde_json::{Value, json};
use shakedown_vrp::formats::ProblemFile;
use shakedown_vrp::report::{Reason, Tour};
use shakedown_vrp::{Itinerary, Report};

use crate::{read, without_folders};

const HEAD: &str = "days: {from: 2027-03-01, count: 5}
travel: {type: haversine}
depots: [{id: hub, location: {lat: 51.4, lon: 12.3}}]
";
const VAN: &str = "vehicles: [{id: van}]\ncustomers: c.csv\n";
const LIMITED: &str = "vehicles: [{id: van, capacity: {weight: 900}}]\n";

fn file(rest: &str, orders: &str) -> Result<ProblemFile, String> {
    read(&[("p.yaml", &format!("{HEAD}{rest}")), ("c.csv", orders)])
}

fn orders(rest: &str, orders: &str) -> Value {
    json!(file(rest, orders).unwrap().spec.customers)
}

/// The warnings or the errors.
fn messages(rest: &str, orders: &str) -> String {
    let warnings = |file: ProblemFile| {
        file.warnings.iter().map(|one| format!("warning: {}", without_folders(one))).collect()
    };
    file(rest, orders).map_or_else(|error| error, warnings)
}

const AMERICAN: &str = "Order ID,Contact,Latitude,Longitude,Wt,Trade,Ship Date,Earliest,Latest
01,Dock 4,51.3,12.3,800,plumber,3/4/2027,1:00 PM,3:00 PM
02,,51.31,12.3,700,,3/15/2027,8:00 AM,9:00 AM";

#[test]
fn columns_maps_titles_and_the_rest_is_data() {
    let mapping = "customers: {file: c.csv, columns: {demand_weight: Wt, requires: trade, days: Ship Date, from: Earliest, to: Latest}}";
    let file = file(&format!("{LIMITED}{mapping}"), AMERICAN).unwrap();
    let first = json!({
        "id": "01", "location": {"lat": 51.3, "lon": 12.3}, "demand": {"weight": 800}, "window": [780, 900],
        "days": ["2027-03-04"], "requires": ["plumber"], "data": {"Contact": "Dock 4"},
    });
    assert_eq!((json!(file.spec.customers[0]), file.warnings), (first, vec![]));
    assert!(file.spreadsheets[0].to_string().ends_with(
        "`Ship Date` as days, `Earliest` as from, `Latest` as to\nkept as data: `Contact`"
    ));
}

#[test]
fn a_mapped_column_comes_before_one_with_the_name() {
    let table = "id;lat;lon;Date;Lieferung\na;51,3;12,3;15.02.2027;04.03.2027";
    let order =
        &orders("vehicles: []\ncustomers: {file: c.csv, columns: {days: Lieferung}}", table)[0];
    assert_eq!(
        (&order["days"], &order["data"]),
        (&json!(["2027-03-04"]), &json!({"Date": "15.02.2027"}))
    );
}

#[test]
fn a_result_that_looks_wrong_gets_a_warning() {
    let plain = format!("{LIMITED}customers: c.csv");
    insta::assert_snapshot!(
        [
            messages(&plain, AMERICAN),
            messages(VAN, "id;lat;lon;Date;Lieferung\na;51,3;12,3;15.02.2027;04.03.2027"),
            messages(VAN, "id,lat,lon,Gewicht\na,51.3,12.3,80"),
            messages(&plain, "id,lat,lon,weight\na,51.3,12.3,"),
            messages(&plain, "id,lat,lon,Weight (t)\na,51.3,12.3,0.08"),
            messages(VAN, "id,lat,lon,day\na,51.3,12.3,2027-03-02 14:00"),
            messages(VAN, "id,lat,lon,from,to\na,51.3,12.3,900,1500"),
            messages(
                &format!(
                    "{LIMITED}customers: {{file: c.csv, columns: {{demand_weight: Mass (tons)}}}}"
                ),
                "id,lat,lon,Mass (tons)\na,51,12,1"
            ),
        ]
        .join("\n")
    );
}

#[test]
fn a_faulty_mapping_or_row_names_its_cause() {
    let mapped = |columns| {
        messages(&format!("vehicles: []\ncustomers: {{file: c.csv, {columns}}}"), AMERICAN)
    };
    let merging = format!("{VAN}csv: {{repeated_ids: merge}}");
    insta::assert_snapshot!(
        [
            mapped("columns: {requires: Trades}"),
            mapped("columns: {Trade: requires}"),
            mapped("columns: {from: Earliest, to: Earliest}"),
            mapped("sheet: Orders"),
            messages(VAN, "id,lat,lon\na,51.3,12.3\na,51.3,12.3\nb,,"),
            messages(&merging, "id,lat,lon,day\na,51.3,12.3,mon\na,51.3,12.3,tue"),
            messages(VAN, "id,lat,lon,from,to\na,51.3,12.3,2027-03-02 08:00,2027-03-04 12:00\nb,51.3,12.3,2027-03-02,2027-03-03"),
            messages(VAN, "id,lat,lon,day,from\na,51.3,12.3,wed,2027-03-02 08:00"),
        ]
        .join("\n")
    );
}

#[test]
fn units_in_titles_are_read() {
    let table = "id,lat,lon,Weight (kg),Volume [m³],Service (h),Value\na,51.3,12.3,80,1.5,0.5,499";
    let fleet = "id,Weight (t),capacity_volume\nvan,1.2,14";
    let problem = format!("{HEAD}vehicles: v.csv\ncustomers: c.csv");
    let spec =
        json!(read(&[("p.yaml", &problem), ("v.csv", fleet), ("c.csv", table)]).unwrap().spec);
    let order = &spec["customers"][0];
    assert_eq!(spec["vehicles"][0]["capacity"], json!({"weight": 1200, "volume": 14}));
    assert_eq!(
        [&order["demand"], &order["service"], &order["data"]],
        [&json!({"weight": 80, "volume": 1.5}), &json!(30), &json!({"Value": "499"})]
    );

    let in_kg = orders(
        "vehicles: [{id: van, capacity: {kg: 900}}]\ncustomers: c.csv",
        "id,lat,lon,Weight (t),Service EUR\na,51,12,0.9,89",
    );
    assert_eq!([&in_kg[0]["demand"], &in_kg[0]["service"]], [&json!({"kg": 900}), &Value::Null]);

    // A whole title comes before one with a unit.
    let both = orders(
        &format!("{LIMITED}customers: c.csv"),
        "id,lat,lon,Weight (lb),weight\na,51.3,12.3,176,80",
    );
    assert_eq!(both[0]["demand"], json!({"weight": 80}));
}

#[test]
fn a_day_and_a_window_are_the_same_however_they_are_typed() {
    for (titles, cells) in [
        ("day;from;to", "2027-03-02 00:00:00;2027-03-02 08:00;2027-03-02 12:00"),
        ("from;to", "02.03.2027 08:00;02.03.2027 12:00"),
        ("from;to", "2027-03-02T08:00:00;12:00"),
        ("from;to", "46448,33333;46448,5"),
        ("day;from;to", "46448;0,333333333;0,5"),
        ("day;From (h);To (h)", "2. März 2027;8;12"),
        ("days;window", "Di 02.03.2027;8-12 Uhr"),
        ("days;window", "mardi 2 mars 2027;de 8h à 12h"),
        ("days;window", "Tue, Mar 2, 2027;8am-12pm"),
        ("window", "02.03.2027 08:00 – 12:00"),
    ] {
        let order = &orders(VAN, &format!("id;lat;lon;{titles}\na;51,3;12,3;{cells}"))[0];
        assert_eq!(
            (&order["days"], &order["window"]),
            (&json!(["2027-03-02"]), &json!([480, 720])),
            "{cells}"
        );
    }
    let night = orders(VAN, "id,lat,lon,from,to\na,51.3,12.3,2027-03-02 22:00,2027-03-03 02:00");
    assert_eq!(night[0]["window"], json!([1320, 1560]));
    let weekdays = orders(VAN, "id;lat;lon;days\na;51;12;Mo, Di\nb;51;12;lun mer\nc;51;12;Do-Fr");
    assert_eq!(
        [0, 1, 2].map(|at| weekdays[at]["days"].to_string()),
        [r#"["mon","tue"]"#, r#"["mon","wed"]"#, r#"["thu","fri"]"#]
    );
}

#[test]
fn rows_with_one_id_can_be_one_order() {
    let table = "id,lat,lon,weight,service,skills,day,Item,Name\na,51.3,12.3,80,20,,tue,Sofa,Flat 2\nb,51.2,12.3,5,,,,Lamp,\na,,,20,5,fitter,tue,Shelf,Flat 2";
    let merged = orders(&format!("{LIMITED}customers: c.csv\ncsv: {{repeated_ids: merge}}"), table);
    let first = json!({
        "id": "a", "location": {"lat": 51.3, "lon": 12.3}, "demand": {"weight": 100}, "service": 25, "days": ["tue"],
        "requires": ["fitter"], "data": {"Item": "Sofa; Shelf", "Name": "Flat 2"},
    });
    assert_eq!((&merged[0], merged.as_array().unwrap().len()), (&first, 2));
}

#[test]
fn orders_without_coordinates_can_be_left_unserved() {
    let table = "id,lat,lon\na,51.3,12.3\nb,,\nc,#N/A,#N/A\nd,0,0";
    let file = file(&format!("{VAN}csv: {{no_location: unserved}}"), table).unwrap();
    let converted = crate::parse(&file.to_json()).unwrap();
    for problem in [&file.problem, &converted.problem] {
        let check = |stops: &[&str]| {
            Report::check(
                problem,
                &Itinerary::new([Tour::new("2027-03-01".parse().ok(), "van", stops.to_vec())]),
            )
        };
        let report = check(&["a"]);
        assert_eq!(
            report.unserved.iter().map(|one| one.reason).collect::<Vec<_>>(),
            [Reason::NoLocation; 3]
        );
        assert_eq!(report.to_geojson(problem).unwrap().matches(r#""geometry":null"#).count(), 3);
        assert!(check(&["a", "b"]).violations[0].message.ends_with("b has no location"));
        assert!(
            problem.customers()[1..].iter().all(|one| problem.allowed_route_count(one.id()) == 0)
        );
    }
}

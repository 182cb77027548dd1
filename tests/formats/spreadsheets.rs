//! Vehicles and customers in CSV files.

use crate::{parse, read, without_folders};

const HEAD: &str = "days: {from: 2027-03-01, count: 5}
travel: {type: haversine}
depots: [{id: hub, location: {lat: 51.4, lon: 12.3}}, {id: yard, location: {lat: 51.3, lon: 12.3}}]
";
pub(crate) const PROBLEM: &str = "days: {from: 2027-03-01, count: 5}
travel: {type: haversine}
depots: [{id: hub, location: {lat: 51.4, lon: 12.3}}, {id: yard, location: {lat: 51.3, lon: 12.3}}]
vehicles: v.csv
customers: c.csv
appointments: a.csv
";
pub(crate) const VEHICLES: &str = "id,start,end,open_end,capacity_volume,Capacity Pallets,skills,shift,max_duration,days,fixed_cost
van 1,yard,hub,,14,2,plumber; gas fitter,07:00-17:00,8h30,Mon-Wed,120
bike,,,yes,1,,,,,2027-03-04 2027-03-05,
";
pub(crate) const CUSTOMERS: &str = "id,lat,lon,volume,demand_pallets,service,from,to,first_day,last_day,days,requires,vehicles,unserved_cost
007,51.41,12.31,2.5,1,45,09:00,13:00,2027-03-02,,tue thu,gas fitter,van 1,
b,51.42,12.32,,,0:10,,600,,,,,,25
";
pub(crate) const APPOINTMENTS: &str =
    "customer,day,from,to,vehicle\n007,2027-03-02,10:00,12:00,van 1\n";

/// The warnings or errors after each replacement in the files.
fn messages(replacements: &[(&str, &str)]) -> String {
    let one = |(old, new): &(&str, &str)| {
        let files = [
            ("p.yaml", PROBLEM),
            ("v.csv", VEHICLES),
            ("c.csv", CUSTOMERS),
            ("a.csv", APPOINTMENTS),
        ];
        let changed = files.iter().position(|file| file.1.contains(old)).expect(old);
        let (mut files, text) = (files, files[changed].1.replacen(old, new, 1));
        files[changed].1 = &text;
        let warnings = |all: Vec<_>| {
            all.iter().map(|one| format!("warning: {}", without_folders(one))).collect()
        };
        format!(
            "{}\n{}\n",
            new.trim().replace('\n', " / "),
            read(&files).map_or_else(|error| error, |file| warnings(file.warnings))
        )
    };
    replacements.iter().map(one).collect()
}

#[test]
fn the_files_say_what_the_document_would() {
    let inline = r#"vehicles:
  - {id: van 1, start: yard, end: hub, capacity: {volume: 14, pallets: 2}, skills: [plumber, gas fitter],
     shift: ["07:00", "17:00"], max_duration: 510, days: [mon, tue, wed], fixed_cost: 120}
  - {id: bike, open_end: true, capacity: {volume: 1}, days: [2027-03-04, 2027-03-05]}
customers:
  - {id: 007, location: {lat: 51.41, lon: 12.31}, demand: {volume: 2.5, pallets: 1}, service: 45, window: [540, 780],
     days: {from: 2027-03-02, weekdays: [tue, thu]}, requires: [gas fitter], vehicles: [van 1]}
  - {id: b, location: {lat: 51.42, lon: 12.32}, service: 10, window: [0, 600], unserved_cost: 25}
appointments: [{customer: 007, day: 2027-03-02, window: [600, 720], vehicle: van 1}]"#;
    let file = read(&[
        ("p.yaml", PROBLEM),
        ("v.csv", VEHICLES),
        ("c.csv", CUSTOMERS),
        ("a.csv", APPOINTMENTS),
    ])
    .unwrap();
    let expected = parse(&format!("{HEAD}{inline}")).unwrap().spec;
    assert_eq!(serde_json::json!(file.spec), serde_json::json!(expected));
    assert_eq!(file.warnings, []);
}

#[test]
fn an_address_may_have_lines_and_commas() {
    let problem = format!("{HEAD}vehicles: []\ncustomers: c.csv");
    let customers =
        "id,lat,lon,address\na,51,12,\"Smith\nFlat 2, 10 High St, Leeds, LS1\"\nb,51,12,";
    assert_eq!(
        read(&[("p.yaml", &problem), ("c.csv", customers)]).unwrap().spec.customers.len(),
        2
    );
}

#[test]
fn settings_settle_what_is_ambiguous() {
    let problem = format!("{HEAD}vehicles: [{{id: van, capacity: 9}}]\ncustomers: c.csv\n");
    let customers = "id;lat;lon;demand;from;to;day;servis\na;51.41;12.31;1.250;8,5;12;03/04/2027;x";
    let settings = "csv: {dates: month-first, decimal: comma, times: hours, ignore: [Servis]}";
    let file = read(&[("p.yaml", &(problem + settings)), ("c.csv", customers)]).unwrap();
    let customer = serde_json::json!(file.spec.customers[0]).to_string();
    assert!(
        customer.ends_with(r#""demand":{"load":1250},"window":[510,720],"days":["2027-03-04"]}"#),
        "{customer}"
    );
    assert_eq!(file.warnings, []);
}

#[test]
fn mistakes_come_together_with_row_and_column() {
    insta::assert_snapshot!(messages(&[
        (
            "b,51.42,12.32,,,0:10,,600,,,,,,25",
            "b,north,12.32,\"1,250\",-1,soon,8,12,03/04/2027,,fry,,,\n007,51,12\nc,151.2,-33.9,,,,,,,,,,vna 1,-5\n,1,1"
        ),
        ("2.5,1,45,09:00,13:00", "2,5,1,45,09:00,13:00,x"),
        ("09:00,13:00,2027-03-02,,tue thu", "0900,13:00,2027-03-02,,2027-03-04"),
        (
            "yard,hub,,14,2,plumber; gas fitter,07:00-17:00,8h30",
            "yards,hub,maybe,14,2,,22:00-06:00,8"
        ),
        ("service,from", "servce,From (h)"),
        ("service,from", "service (min),Service Time,TIME window,window"),
        ("id,lat,lon,volume", "id,lat,lon,volum"),
        ("demand_pallets", "demnd_pallets"),
        ("demand_pallets", "demand_palets"),
        ("capacity_volume", "capcity_volume"),
        ("id,lat,lon", "number,lat,lon"),
        (
            "gas fitter,van 1,\nb,51.42,12.32,,,0:10,,600,,,,,,25",
            "\",van 1,\nb,51.42,12.32,,,0:10,,600,,,,\",,25"
        ),
        (",gas fitter,van", ", \"gas, water\",van"),
        ("2027-03-05,\n", "2027-03-05,\nTotal,,,,15,2\nPrinted on Monday\n"),
        ("id,lat,lon", "id,north,east"),
        (
            "customer,day,from,to,vehicle\n",
            "b,2027-03-02,10:00,12:00,\ncustomer,day,from,to,vehicle\n"
        ),
    ]));
}

#[test]
fn what_looks_like_a_slip_gets_a_warning() {
    insta::assert_snapshot!(messages(&[
        ("unserved_cost\n", "unserved_cost,Name,Phone,Address,Notes,City,Order date,Paid\n"),
        ("service,from", ",from"),
        ("51.42,12.32", "12.32,51.42"),
        ("51.42,12.32", "57.42,12.32"),
        ("lat: 51.4, lon: 12.3", "lat: 12.3, lon: 51.4"),
        (",gas fitter,van", ",Gas Fitter,van"),
    ]));
}

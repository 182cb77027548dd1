//! Pickups, shipments, release times and reloads, in documents, spreadsheets and benchmark files.

use serde_json::json;
use shakedown_vrp::formats::ProblemFile;
use shakedown_vrp::{Itinerary, Report};

use crate::{errors, parse, read};

const DOCUMENT: &str = "travel: {type: euclidean}
depots: [{id: store, location: {x: 0, y: 0}}]
vehicles: [{id: van, capacity: 10, reload: {depots: [store], time: 20m}}]
customers:
  - {id: shop, location: {x: 1, y: 0}, pickup: 4, deliver_to: home}
  - {id: home, location: {x: 2, y: 0}, release: \"09:00\"}
  - {id: flat, location: {x: 3, y: 0}, demand: 1}
";

#[test]
fn mistakes_in_a_document_are_named_with_their_place() {
    insta::assert_snapshot!(errors(
        DOCUMENT,
        &[
            ("deliver_to: home", "deliver_to: hone"),
            ("deliver_to: home", "deliver_to: shop"),
            ("release: \"09:00\"", "deliver_to: shop"),
            ("release: \"09:00\"", "deliver_to: flat"),
            ("demand: 1", "deliver_to: home"),
            ("pickup: 4", "pickup: -4"),
            ("pickup: 4", "pickup: {volume: 4}"),
            ("\"09:00\"", "-1"),
            ("depots: [store]", "depots: [stor]"),
            ("depots: [store]", "depots: []"),
            ("time: 20m", "times: 20m"),
            ("time: 20m", "max: -1"),
            ("{depots: [store], time: 20m}", "store"),
        ]
    ));
}

#[test]
fn likely_slips_get_a_warning() {
    for (old, new, doubt) in [
        ("release: \"09:00\"", "demand: 4", "on top of the same `pickup`"),
        ("pickup: 4", "demand: 4", "it has no `pickup`"),
        ("customers:", "rules: [deliveries-first]\ncustomers:", "forbids the shipment to home"),
        ("\"09:00\"", "0900", "for the clock, write \"09:00\""),
    ] {
        assert!(
            parse(&DOCUMENT.replace(old, new)).unwrap().warnings[0].to_string().contains(doubt),
            "{new}"
        );
    }
    assert_eq!(parse(DOCUMENT).unwrap().warnings, []);
}

fn sheets(fleet: &str, orders: &str) -> Result<ProblemFile, String> {
    let problem = "travel: {type: euclidean}
depots: [{id: store, location: {x: 0, y: 0}}, {id: yard, location: {x: 5, y: 0}}]
vehicles: fleet.csv
customers: orders.csv";
    read(&[("p.yaml", problem), ("fleet.csv", fleet), ("orders.csv", orders)])
}

#[test]
fn spreadsheets_have_a_column_for_each_key() {
    let file = sheets(
        "id,Capacity weight (kg),reload,Reload time,reload_max\na,900,yes,,\nb,900,store; yard,15m,2\nc,900,no,15,\nd,900,,15,\ne,900,,,\n",
        "id,x,y,Pickup weight kg (t),Deliver to,Release\nshop,1,0,0.25,home,\nhome,2,0,,,9:30\n",
    )
    .unwrap();
    let reloads: Vec<_> = file.spec.vehicles.iter().map(|one| &one.reload).collect();
    assert_eq!(
        json!(reloads),
        json!([{}, {"depots": ["store", "yard"], "time": 15, "max": 2}, null, {"time": 15}, null])
    );
    let [shop, home] = [0, 1].map(|index| json!(file.spec.customers[index]));
    assert_eq!(
        [&shop["pickup"], &shop["deliver_to"], &home["release"]],
        [&json!({"weight_kg": 250}), &json!("home"), &json!(570)]
    );

    let error = sheets(
        "id,reload\na,yes\nb,yrad\n",
        "id,x,y,deliver_to,pickup\na,1,0,,\nb,1,0,,\nc,1,0,d,1\n",
    )
    .unwrap_err();
    assert!(error.contains("fleet.csv:3:2") && error.contains("orders.csv:4:4"), "{error}");
}

#[test]
fn such_titles_over_something_else_stay_data() {
    let file = sheets("id,capacity,Reload\na,9,often\n", "id,x,y,demand,Pickup,Deliver to,Release,Pickup date\na,1,0,1,no,High Street 4,v2,2027-03-01\n").unwrap();
    let order = &file.spec.customers[0];
    assert_eq!(
        (
            order.data.iter().count(),
            &order.deliver_to,
            order.release,
            &file.spec.vehicles[0].reload
        ),
        (4, &None, None, &None)
    );
    let file = sheets(
        "id,capacity\na,9\n",
        "id,x,y,demand,Pickup,Release,Deliver to\n1,1,0,1,4711,4712,2\n2,1,0,1,4713,4714,77\n",
    )
    .unwrap();
    assert!(
        file.spec.customers.iter().all(|order| order.data.iter().count() == 3),
        "{:?}",
        file.warnings
    );
    let file = sheets("id,capacity_volume\na,9\n", "id,x,y,volume,Returns\na,1,0,1,2\n").unwrap();
    assert!(
        file.warnings.iter().any(|one| one.to_string().contains("like `pickup_volume`")),
        "{:?}",
        file.warnings
    );
}

#[test]
fn a_slip_is_an_error_even_in_the_only_filled_cell_of_its_column() {
    let (van, order) = ("id\na\n", "id,x,y\na,1,0\n");
    for (fleet, orders, place) in [
        (van, "id,x,y,release\na,1,0,\nb,2,0,9:75\n", "orders.csv:3:4"),
        ("id,reload\na,\nb,yrad\n", order, "fleet.csv:3:2"),
        ("id,reload,reload_time\na,yes,15 mni\n", order, "fleet.csv:2:3"),
    ] {
        let error = sheets(fleet, orders).unwrap_err();
        assert!(error.contains(place), "{error}");
    }
    assert!(sheets(van, "id,x,y,release\na,1,0,08:00-10:00\n").is_ok());
    assert!(sheets("id,reload,reload_time\na,no,tbd\n", order).is_ok());
}

const LI_LIM: &str = "2 10 1\n0 0 0 0 0 100 0 0 0\n1 3 0 -6 0 100 1 2 0\n2 3 4 6 0 100 1 0 1\n";
const SARTORI: &str = "NAME: two\nTYPE: PDPTW\nSIZE: 3\nCAPACITY: 10\nNODES
0 41.3 2.1 0 0 100 0 0 0\n1 41.4 2.1 -6 0 100 1 2 0\n2 41.4 2.2 6 0 100 1 0 1\nEDGES\n0 9 5\n3 0 9\n9 4 0\nEOF\n";
const NODES: &str = "DIMENSION: 3\nCAPACITY: 10\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4\n";

#[test]
fn each_benchmark_format_has_its_rules() {
    let backhauls = format!(
        "TYPE: VRPB\n{NODES}DEMAND_SECTION\n1 0\n2 0\n3 2\nBACKHAUL_SECTION\n1 0\n2 8\n3 0\n"
    );
    let both_ways = format!(
        "TYPE: VRPSPD\nDISTANCE: 999999\nSCALE: 1000\n{NODES}PICKUP_AND_DELIVERY_SECTION\n1 0 0 10000000 0 0 0\n2 0 0 10000000 0 8 1\n3 0 0 10000000 0 1 8\n"
    );
    let trips = format!(
        "TYPE: MTVRPTWR\nVEHICLES: 1\n{NODES}DEMAND_SECTION\n1 0\n2 8\n3 8\nTIME_WINDOW_SECTION\n1 0 99\n2 0 99\n3 0 9\nRELEASE_TIME_SECTION\n1 0\n2 20\n3 0\nVEHICLES_RELOAD_DEPOT_SECTION\n1 1\n"
    );
    for (text, good, cost, bad, rule) in [
        (LI_LIM, "2 1", "12000", "1 2", "shipment"),
        (SARTORI, "2 1", "12", "2", "shipment"),
        (&backhauls, "2 1", "12", "1 2", "deliveries-first"),
        (&backhauls, "2 1", "12", "1", "deliveries-first"),
        (&both_ways, "2 1", "12", "1 2", "capacity"),
        (&trips, "2 0 1", "16", "1 0 2", "lateness"),
        (&trips, "2 0 1", "16", "2 1", "capacity"),
    ] {
        let problem = parse(text).unwrap().problem;
        let check = |stops| {
            let sol = format!("Date : 02 December 2015\nSolution\nRoute 0 : {stops}");
            Report::check(&problem, &Itinerary::parse("s", &sol, &problem).unwrap())
        };
        let written = check(good).to_sol(&problem).unwrap();
        assert!(
            written.starts_with(&format!("Route #1: {good}\n"))
                && written.ends_with(&format!("Cost {cost}\n")),
            "{written}"
        );
        assert_eq!(check(good).violations, []);
        assert_eq!(check(bad).violations[0].rule, rule, "{text}");
    }
}

#[test]
fn mistakes_in_files_of_shipments_are_named_with_their_line() {
    let li_lim = errors(
        LI_LIM,
        &[
            ("2 10 1", "2 10 3"),
            ("1 2 0", "1 7 0"),
            ("-6", "-5"),
            ("1 0 1", "1 0 0"),
            ("1 3 0 ", "4 3 0 "),
            ("100 1 2 0", "100 1 2"),
        ],
    );
    let sartori = errors(
        SARTORI,
        &[
            ("SIZE: 3", "SIZE: 4"),
            ("CAPACITY: 10", "SPEED: 2"),
            ("3 0 9\n", ""),
            ("3 0 9", "3 0"),
            ("3 0 9", "3 0 -9"),
            ("EDGES\n", ""),
            ("EOF", "EOF\n1"),
        ],
    );
    insta::assert_snapshot!(li_lim + &sartori);
}

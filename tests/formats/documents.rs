use shakedown_vrp::testing::random_problem;
use shakedown_vrp::{Itinerary, Report};

use crate::{errors, parse};

pub(crate) const PROBLEM: &str = r#"version: 1
days: {from: 2027-03-05, count: 2, weekdays: [mon, fri]}
travel: {type: euclidean, speed_kmh: 30}
depots:
  - {id: hub, location: {x: 0, y: 0}}
  - {id: yard, location: {x: 0, y: 4}}
vehicles:
  - id: van
    end: yard
    capacity: {volume: 10, weight: 100}
    skills: [plumber]
    shift: ["07:00", "10:00"]
    max_duration: 1h30m
  - {id: bike, open_end: true, capacity: {volume: 1}, days: [fri], fixed_cost: 5}
customers:
  - id: 007
    location: {x: 3, y: 0}
    demand: {volume: 2.5, weight: 40}
    service: 45m
    window: ["08:00", "08:30"]
    requires: [plumber]
  - {id: b, location: {x: 3, y: 4}, service: 10, window: [600, 660], vehicles: [van]}
  - {id: c, location: {x: 6, y: 8}, days: [mon]}
  - {id: d, location: {x: 90, y: 0}, unserved_cost: 20}
  - {id: e, location: {x: 1, y: 1}, days: {from: 2027-04-01}}
appointments:
  - {customer: c, day: 2027-03-05, window: [0, 15m]}
objective: {distance_share: 0.5, waiting: 0.1, lateness: 2, shift_overtime: 1, duration_overtime: 3, vehicle: 100}
"#;

pub(crate) const PLAN: &str = r#"{"routes": [
  {"day": "2027-03-08", "vehicle": "van", "stops": [{"customer": "007"}, {"customer": "b"}]},
  {"day": "2027-03-05", "vehicle": "bike", "stops": [{"customer": "c"}]}
]}"#;

fn check(problem: &str, plan: &str) -> Report {
    let problem = parse(problem).unwrap().problem;
    Report::check(&problem, &Itinerary::parse("plan", plan, &problem).unwrap())
}

/// Worked by hand. The van leaves at 504 to reach 007 as its window closes, waits 37 minutes at b,
/// and ends at 616: 16 past its shift and 22 past its duration. The bike is 5 minutes late.
#[test]
fn all_seven_terms_are_priced() {
    let report = check(PROBLEM, PLAN);
    let c = report.cost;
    let terms = [
        c.travel,
        c.waiting,
        c.lateness,
        c.shift_overtime,
        c.duration_overtime,
        c.unserved,
        c.vehicles,
    ];
    assert_eq!(terms.map(|term| term.get()), [30.0, 3.7, 10.0, 16.0, 66.0, 20.0, 105.0]);
    insta::assert_snapshot!(report.to_json());
}

#[test]
fn each_broken_rule_is_named() {
    let hard = PROBLEM.replace("lateness: 2, shift_overtime: 1, duration_overtime: 3,", "");
    let plan = r#"{"routes": [
      {"day": "2027-03-08", "vehicle": "van", "stops": [{"customer": "b"}, {"customer": "007"}, {"customer": "d"}]},
      {"day": "2027-03-08", "vehicle": "van", "stops": [{"customer": "c"}, {"customer": "e"}, {"customer": "f"}]},
      {"day": "2027-03-08", "vehicle": "bike", "stops": [{"customer": "007"}, {"customer": "b"}]},
      {"day": "2027-03-08", "vehicle": "boat", "stops": [{"customer": "b"}]}]}"#;
    let lines: Vec<_> = check(&hard, plan)
        .violations
        .iter()
        .map(|v| format!("{}: {}", v.rule, v.message))
        .collect();
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn converting_keeps_the_cost() {
    let file = parse(PROBLEM).unwrap();
    for text in [file.to_json(), file.to_yaml()] {
        assert_eq!(check(&text, PLAN).to_json(), check(PROBLEM, PLAN).to_json());
    }
}

#[test]
fn generated_problems_survive_both_languages() {
    for seed in 0..60 {
        let spec = random_problem(seed);
        let file = parse(&serde_json::to_string(&spec).unwrap()).unwrap();
        assert_eq!(file.spec, spec);
        assert_eq!(parse(&file.to_json()).unwrap().spec, spec);
        assert_eq!(parse(&file.to_yaml()).unwrap().spec, spec);
    }
}

#[test]
fn a_blank_speed_is_not_taken_for_the_default() {
    let error = parse(&PROBLEM.replace("speed_kmh: 30", "speed_kmh: ")).unwrap_err();
    assert!(error.ends_with("travel.speed_kmh: expected a number, found nothing"), "{error}");
}

#[test]
fn mistakes_name_their_place_and_cause() {
    let matrix = "{type: matrix, durations: [[0, 1], [1]]}";
    insta::assert_snapshot!(errors(
        PROBLEM,
        &[
            ("version: 1", "version: 7"),
            ("count: 2", "count: 5000"),
            ("2027-03-05", "05/03/2027"),
            ("[mon, fri]", "[mon, fry]"),
            ("euclidean", "euclidian"),
            ("type: euclidean", "type: haversine"),
            ("speed_kmh: 30", "speed_kmh: 0"),
            ("{type: euclidean, speed_kmh: 30}", matrix),
            ("{type: euclidean, speed_kmh: 30}", "{type: matrix, durations: [[0, 1e9], [1, 0]]}"),
            ("end: yard", "end: yards"),
            ("max_duration:", "max_duraton:"),
            ("1h30m", "ninety"),
            ("[\"07:00\", \"10:00\"]", "[\"22:00\", \"06:00\"]"),
            ("[\"08:00\", \"08:30\"]", "\"08:00\""),
            ("[600, 660]", "[600]"),
            ("weight: 40", "wieght: 40"),
            ("volume: 2.5", "volume: -2.5"),
            ("volume: 2.5", "weight: 2.5"),
            ("id: b,", "id: c,"),
            ("{id: d, ", "{ "),
            ("x: 90", "x: 9e7"),
            ("vehicles: [van]", "vehicles: [vna]"),
            ("customer: c", "customer: z"),
            ("lateness: 2", "lateness: soft"),
            ("waiting: 0.1", "waiting: -1"),
            ("distance_share: 0.5", "distance_share: 2"),
            ("days: {from: 2027-03-05, count: 2, weekdays: [mon, fri]}", "name: no days"),
            (
                "appointments:\n  - {customer: c, day: 2027-03-05, window: [0, 15m]}",
                "appointments: 7"
            ),
        ]
    ));
}

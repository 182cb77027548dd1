//! No input makes a reader or a writer panic or hang, and what is accepted survives `convert`.

use shakedown_framework::Random;
use shakedown_vrp::formats::ProblemFile;
use shakedown_vrp::testing::{sample, sampled};
use shakedown_vrp::{Itinerary, Plan, Report};

use crate::{classics, documents, osrm, parse, read, spreadsheets, vrplib};

const WORDS: [&str; 24] = [
    "",
    "-1",
    "0",
    "1e308",
    "1e10",
    "99999999999",
    "nan",
    "null",
    "[",
    "{}",
    "[]",
    "é",
    "\n",
    ":",
    "0.0001",
    "\"",
    ";",
    "1,250",
    "9999-12-31",
    "éé-é-éé",
    "12 am",
    "-",
    "3",
    "sun-",
];

/// With one word replaced, one character cut out or all from there on, or a line doubled.
fn mutated(text: &str, random: &mut Random) -> String {
    let mut parts: Vec<_> =
        text.split_inclusive([' ', '\n', ',', '[', '{']).map(String::from).collect();
    let (at, word) = (random.below(parts.len()), random.pick(&WORDS).unwrap());
    match random.below(10) {
        0 => parts.truncate(at),
        1 => _ = parts[at].pop(),
        2 => parts
            .push(format!("\n{}", text.lines().nth(random.below(text.lines().count())).unwrap())),
        _ => {
            parts[at] = parts[at].replace(parts[at].trim_matches([' ', '\n', ',', ']', '}']), word)
        }
    }
    parts.concat()
}

fn use_in_every_way(file: &ProblemFile, plan: &str) {
    let problem = &file.problem;
    assert!(Report::of(&Plan::new(problem)).unserved.len() <= problem.customers().len());
    let Ok(itinerary) = Itinerary::parse("plan", plan, problem) else { return };
    let report = Report::check(problem, &itinerary);
    assert!(itinerary.restore(problem).0.is_feasible());
    assert!(report.to_html(problem, None).len() > report.to_csv(problem).len());
    assert_eq!(report.to_geojson(problem).is_ok(), problem.fits_geojson().is_ok());
    // Appointments for vehicles that are gone are valid only beside a plan.
    if let Ok(again) = parse(&file.to_json())
        .inspect_err(|error| assert!(error.contains("there is no vehicle"), "{error}"))
    {
        assert_eq!(Report::check(&again.problem, &itinerary).to_json(), report.to_json());
        assert_eq!(parse(&file.to_yaml()).unwrap().spec, again.spec);
    }
}

#[test]
fn in_one_file() {
    let json = parse(documents::PROBLEM).unwrap().to_json();
    let samples = [
        (documents::PROBLEM, documents::PLAN),
        (&json, documents::PLAN),
        (vrplib::FLEET, vrplib::SOL),
        (classics::SOLOMON, "Route #1: 2 1"),
        (classics::CORDEAU, "Route #1: 1\nRoute #2: 2"),
    ];
    let mut random = Random::new(1);
    for (problem, plan) in samples {
        let files = sample(0..2000)
            .map(|_| (parse(&mutated(problem, &mut random)), mutated(plan, &mut random)));
        let accepted = files
            .filter_map(|(file, plan)| file.ok().map(|file| use_in_every_way(&file, &plan)))
            .count();
        assert!((sampled(50)..sampled(1900)).contains(&accepted), "{accepted}");
    }
}

#[test]
fn in_the_files_that_a_problem_names() {
    use spreadsheets::{APPOINTMENTS, CUSTOMERS, PROBLEM, VEHICLES};
    let plan = r#"{"routes": [{"day": "2027-03-02", "vehicle": "van 1", "stops": [{"customer": "b"}, {"customer": "007"}]}]}"#;
    let samples: [&[_]; 2] = [
        &[("p.yaml", PROBLEM), ("v.csv", VEHICLES), ("c.csv", CUSTOMERS), ("a.csv", APPOINTMENTS)],
        &[("p.yaml", osrm::PROBLEM), ("t.json", osrm::REPLY)],
    ];
    let (mut random, mut accepted) = (Random::new(2), 0);
    for round in sample(0..4000) {
        let mut files = samples[usize::from(round % 4 == 0)].to_vec();
        let at = random.between(1, files.len() - 1);
        let text = mutated(files[at].1, &mut random);
        files[at].1 = &text;
        accepted += read(&files).map(|file| use_in_every_way(&file, plan)).map_or(0, |()| 1);
    }
    assert!((sampled(400)..sampled(3600)).contains(&accepted), "{accepted}");
}

//! Reading and writing problems and plans.

mod documents;
mod vrplib;

use shakedown_framework::Random;
use shakedown_vrp::formats::{ProblemFile, ReadOptions};
use shakedown_vrp::{Itinerary, Plan, Report};

fn parse(text: &str) -> Result<ProblemFile, String> {
    ProblemFile::parse("p", text, &ReadOptions::default()).map_err(|error| error.to_string())
}

/// The error for each replacement in `text`, one to a line.
fn errors(text: &str, replacements: &[(&str, &str)]) -> String {
    let error = |(old, new): &(&str, &str)| {
        assert!(text.contains(old), "{old}");
        let error = parse(&text.replacen(old, new, 1)).err();
        format!(
            "{}\n    {}\n",
            new.trim().replace('\n', " / "),
            error.as_deref().unwrap_or("ACCEPTED")
        )
    };
    replacements.iter().map(error).collect()
}

#[test]
fn no_mutated_input_panics() {
    let words = [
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
    ];
    let json = parse(documents::PROBLEM).unwrap().to_json();
    let (mut random, mut accepted) = (Random::new(1), 0);
    for round in 0..12_000 {
        let (problem, plan) = [
            (documents::PROBLEM, documents::PLAN),
            (&json, documents::PLAN),
            (vrplib::FLEET, vrplib::SOL),
        ][round % 3];
        let mut mutate = |text: &str| {
            let mut parts: Vec<_> =
                text.split_inclusive([' ', '\n', ',', '[', '{']).map(String::from).collect();
            let (at, word) = (random.below(parts.len()), random.pick(&words).unwrap());
            parts[at] = parts[at].replace(parts[at].trim_matches([' ', '\n', ',', ']', '}']), word);
            parts.concat()
        };
        let Ok(file) = parse(&mutate(problem)) else { continue };
        accepted += 1;
        assert_eq!(
            Report::of(&Plan::new(&file.problem)).unserved.len(),
            file.problem.customers().len()
        );
        if let Ok(itinerary) = Itinerary::parse("plan", &mutate(plan), &file.problem) {
            Report::check(&file.problem, &itinerary).to_json();
            assert!(itinerary.restore(&file.problem).0.is_feasible());
        }
    }
    assert!((1000..11_000).contains(&accepted), "{accepted}");
}

//! A seeded run of each built-in schedule. These change only when the search does.

use shakedown::prelude::*;
use shakedown::schedules;
use shakedown::testing::trace;
use shakedown::vrp::formats::{ProblemFile, ReadOptions};

/// The example's first 60 orders, on its first three days.
fn problem() -> Problem {
    let text = include_str!("../examples/furniture.yaml").replace("count: 10", "count: 3");
    let mut spec =
        ProblemFile::parse("examples/furniture.yaml", &text, &ReadOptions::default()).unwrap().spec;
    spec.customers.truncate(60);
    Problem::new(&spec).unwrap()
}

#[test]
fn each_built_in_schedule_runs_as_it_did() {
    for name in schedules::names() {
        insta::assert_snapshot!(name, trace(&problem(), &schedules::load(name).unwrap(), 1, 3000));
    }
}

#[test]
fn a_schedule_that_is_written_out_runs_as_the_original() {
    for name in schedules::names() {
        let schedule = schedules::load(name).unwrap();
        let again = Schedule::from_yaml(name, &schedule.to_yaml()).unwrap();
        assert_eq!((again.to_yaml(), again.stop()), (schedule.to_yaml(), schedule.stop()));
        assert_eq!(trace(&problem(), &again, 2, 300), trace(&problem(), &schedule, 2, 300));
    }
}

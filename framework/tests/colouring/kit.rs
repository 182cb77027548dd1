//! The kit for any problem, on components that are right and on some that are wrong on purpose.

use std::ops::ControlFlow;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::testing::{check_component, trace, try_component};
use shakedown_framework::{
    Descent, Improvement, Moves, Rank, Scan, Schedule, Solution, components, pluggable, register,
};

use crate::problem::Colouring;

#[test]
fn every_component_keeps_its_contract() {
    for component in components::<Colouring>().unwrap() {
        let example = component.example().replace("steps: [vnd]", "steps: [recolour]");
        check_component(&example, |seed| Colouring::planted(4 + seed as usize % 5, 9));
    }
}

#[test]
fn a_run_is_traced() {
    let schedule = crate::schedule(include_str!("../../examples/colouring/schedule.yaml"));
    insta::assert_snapshot!(trace(Colouring::planted(20, 50), &schedule, 1, 30, |best| format!(
        "{:?}",
        best.colours
    )));
}

/// A number whose square is its cost, which it may keep. Above 1,000 it breaks a hard rule.
#[derive(Clone)]
struct Square {
    side: i64,
    kept: Option<i64>,
}

impl Solution for Square {
    fn cost(&self) -> f64 {
        self.kept.unwrap_or(self.side * self.side) as f64
    }

    fn distance(&self, other: &Self) -> f64 {
        (self.side - other.side).abs() as f64
    }

    fn rank(&self) -> Rank {
        Rank::new(self.cost()).with_broken(u64::from(self.side > 1000))
    }

    fn check_invariants(&self) -> Result<(), String> {
        if self.cost() == (self.side * self.side) as f64 {
            Ok(())
        } else {
            Err("the cost has drifted".to_owned())
        }
    }
}

pluggable!(Square);

#[test]
fn a_trace_marks_a_best_solution_that_breaks_a_rule() {
    // With so large an error no move looks good, so the start stays the best.
    let idle = "search: {type: sequence, steps: [{type: shrink, error: 9999}]}";
    let schedule = Schedule::from_yaml("idle.yaml", idle).unwrap();
    let traced = |side| trace(Square { side, kept: None }, &schedule, 1, 1, |_| String::new());
    assert!(traced(2000).contains(" infeasible\n") && !traced(20).contains("infeasible"));
}

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
struct Shrink {
    error: i64,
}

register!("shrink", Shrink as LocalSearchSettings, |settings, _| Descent::new(
    settings.clone(),
    Improvement::First
));

impl Moves<Square> for Shrink {
    type Move = i64;

    fn scan(&mut self, square: &Square, scan: &mut Scan<Square, i64>) -> ControlFlow<()> {
        let delta = 1 - 2 * square.side + self.error;
        scan.offer(delta as f64, || delta)
    }

    fn apply(&mut self, square: &mut Square, delta: i64) {
        *square = Square { side: square.side - 1, kept: square.kept.map(|cost| cost + delta) };
    }
}

#[test]
fn a_wrong_delta_is_caught_whether_or_not_the_cost_is_kept() {
    let breach = |error: i64, keeps: bool| {
        let start =
            |seed| Square { side: seed as i64, kept: keeps.then_some((seed * seed) as i64) };
        try_component(&format!("{{type: shrink, error: {error}}}"), start)
            .err()
            .map(|breach| breach.to_string())
    };
    assert_eq!((breach(0, false), breach(0, true)), (None, None));
    assert!(
        breach(1, false)
            .unwrap()
            .ends_with("offered a move at -2.000 that changed the cost by -3.000\n  on seed 2")
    );
    assert!(breach(1, true).unwrap().contains("left a faulty solution: the cost has drifted"));
    assert!(breach(999, true).unwrap().contains("never did anything"));
}

//! `decompose` and `population`, on a problem whose elements are independent.

use std::num::NonZeroUsize;
use std::ops::Range;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::{
    Cancel, Context, Coverage, Crossover, Neighborhood, Outcome, Random, Run, Schedule, Solution,
    Statistics, Status, StopReason, crossovers, pluggable, register,
};

const DICE: usize = 60;

/// Dice whose pips are to be few.
#[derive(Clone, Debug, PartialEq)]
struct Dice {
    pips: [u8; DICE],
    own: Range<usize>,
}

impl Solution for Dice {
    fn cost(&self) -> f64 {
        self.pips.iter().map(|&pips| f64::from(pips)).sum()
    }

    fn distance(&self, other: &Self) -> f64 {
        self.pips.iter().zip(other.pips).filter(|(a, b)| *a != b).count() as f64
    }

    fn element_count(&self) -> usize {
        self.own.len()
    }

    fn confine(&mut self, size: usize, coverage: &mut Coverage, random: &mut Random) {
        let first = coverage.centre(DICE, random);
        self.own = first..DICE.min(first + size);
        self.own.clone().for_each(|die| coverage.take(die));
    }

    fn absorb(&mut self, other: &Self) {
        other.own.clone().for_each(|die| self.pips[die] = self.pips[die].min(other.pips[die]));
    }

    fn unconfine(&mut self) {
        self.own = 0..DICE;
    }
}

pluggable!(Dice);
crossovers!(Dice);

/// Throws all dice that may be thrown.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
struct Throw {}

register!("throw", Throw as NeighborhoodSettings);

impl Neighborhood<Dice> for Throw {
    fn shake(&mut self, dice: &mut Dice, cx: &mut Context<Dice>) -> bool {
        dice.own.clone().for_each(|die| dice.pips[die] = cx.random().between(1, 6) as u8);
        true
    }
}

/// Sets one die to 0, which no throw does.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
struct Cheat {}

register!("cheat", Cheat as CrossoverSettings);

impl Crossover<Dice> for Cheat {
    fn cross(&mut self, child: &mut Dice, _: &Dice, cx: &mut Context<Dice>) -> bool {
        let die = cx.random().below(DICE);
        (child.pips[die], child.own) = (0, die..die + 1);
        true
    }
}

const THROWS: &str = "{type: basic-vns, shaking: [throw]}";

fn prepare<'a>(search: &str, stop: &str, threads: usize) -> (Run<'a, Dice>, Schedule<Dice>) {
    let text = format!("search: {}\nstop: {stop}", search.replace("THROWS", THROWS));
    let schedule =
        Schedule::from_yaml("test.yaml", &text).unwrap_or_else(|error| panic!("{error}"));
    (Run::new(schedule.stop()).threads(NonZeroUsize::new(threads).unwrap()), schedule)
}

fn sixes() -> Dice {
    Dice { pips: [6; DICE], own: 0..DICE }
}

fn solve(search: &str, stop: &str, threads: usize) -> Outcome<Dice> {
    let (run, schedule) = prepare(search, stop, threads);
    run.schedule(sixes(), &schedule)
}

const DECOMPOSE: &str = "{type: decompose, size: 3, growth: 1, effort: 4, search: THROWS}";
const POPULATION: &str = "{type: population, size: 3, effort: 1, crossover: cheat, search: THROWS}";
const NESTED: &str =
    "{type: decompose, size: 9, search: {type: decompose, size: 3, search: THROWS}}";
const AS_DESCENT: &str = "{type: basic-vns, shaking: [throw], local_search: {type: decompose, search: THROWS, stop: {iterations: 20}}}";

#[test]
fn subproblems_reach_what_a_search_of_the_whole_does_not() {
    assert!(solve(THROWS, "{iterations: 12000}", 1).best.cost() > 150.0);
    assert_eq!(
        solve(DECOMPOSE, "{iterations: 12000}", 1).best,
        Dice { pips: [1; DICE], own: 0..DICE }
    );
}

#[test]
fn the_gains_of_all_threads_are_kept() {
    let excess = |threads| solve(DECOMPOSE, "{iterations: 120}", threads).best.cost() - DICE as f64;
    assert!(excess(4) < 0.6 * excess(1), "{} against {}", excess(4), excess(1));
}

#[test]
fn children_carry_on_what_the_crossover_gave_them() {
    assert_eq!(
        solve(POPULATION, "{iterations: 3000}", 1).best,
        Dice { pips: [0; DICE], own: 0..DICE }
    );
}

#[test]
fn a_population_leaves_too_small_a_budget_to_the_next_step() {
    let search = "{type: sequence, steps: [{type: population, min_budget: 10, founding: 0, effort: 1, crossover: cheat, search: THROWS}, THROWS]}";
    let has_cheated = |stop, threads| solve(search, stop, threads).best.pips.contains(&0);
    assert!(
        !has_cheated("{iterations: 599}", 1) && !has_cheated("{iterations_without_gain: 999}", 1)
    );
    assert!(has_cheated("{iterations: 600}", 1) && has_cheated("{iterations: 300}", 2));
    assert!(has_cheated("{time: 1h, target: 59}", 1), "no pace is known at the start");
}

#[test]
fn a_population_that_has_no_time_for_children_keeps_the_limit() {
    assert_eq!(solve(POPULATION, "{iterations: 5}", 1).iterations, 5);
}

#[test]
fn teams_are_repeatable_and_keep_every_limit() {
    for search in [DECOMPOSE, POPULATION, NESTED, AS_DESCENT] {
        for threads in [1, 3] {
            let [once, again] = [(); 2].map(|()| solve(search, "{iterations: 400}", threads));
            assert_eq!(once.best, again.best, "{search}");
            // The shake that a descent belongs to is counted after it.
            let most = 400 + u64::from(search == AS_DESCENT);
            assert!(once.best.cost() < 220.0 && once.iterations <= most, "{search}");
            for (stop, reason) in [
                ("{time: 20ms}", StopReason::Time),
                ("{target: 250}", StopReason::Target),
                ("{iterations_without_gain: 300}", StopReason::NoGain),
                ("{iterations: 0}", StopReason::Iterations),
            ] {
                let outcome = solve(search, stop, threads);
                assert_eq!(outcome.stop_reason, reason, "{search} on {threads}");
                assert!(reason != StopReason::Target || outcome.best.cost() <= 250.0);
            }
        }
    }
}

#[test]
fn a_team_that_is_cancelled_returns_the_best_that_it_has_shown() {
    for (search, threads) in [(DECOMPOSE, 1), (DECOMPOSE, 3), (POPULATION, 2)] {
        let (cancel, mut seen) = (Cancel::new(), f64::INFINITY);
        let mut watch = |best: &Dice, _: &Status| {
            assert!(best.cost() < seen && best.own == (0..DICE));
            seen = best.cost();
            if seen < 130.0 {
                cancel.cancel();
            }
        };
        let (run, schedule) = prepare(search, "{}", threads);
        let outcome = run.cancel_on(&cancel).observe(&mut watch).schedule(sixes(), &schedule);
        assert_eq!((outcome.stop_reason, outcome.best.cost()), (StopReason::Cancelled, seen));
    }
}

#[test]
fn a_problem_without_subproblems_is_searched_whole() {
    let outcome =
        crate::solve("search: {type: decompose, search: recolour}\nstop: {iterations: 3}");
    assert_eq!(outcome.best, crate::solve("search: recolour").best);
    assert_eq!(outcome.stop_reason, StopReason::Iterations);
}

#[test]
fn patience_ends_a_team_only_between_its_rounds() {
    let search = "{type: decompose, size: 60, growth: 1, effort: 5, passes: 1, search: THROWS}";
    let shakes = |stop, threads| {
        let (mut statistics, (run, schedule)) =
            (Statistics::default(), prepare(search, stop, threads));
        run.observe(&mut statistics).schedule(sixes(), &schedule);
        statistics.operators.iter().map(|row| row.calls).sum::<u64>()
    };
    // The first rounds all gain, and each is longer than the patience.
    assert_eq!(shakes("{iterations: 400, iterations_without_gain: 3}", 2), 800);
}

#[test]
fn an_effort_is_shared_among_the_threads() {
    let search = "{type: basic-vns, shaking: [throw], stop: {effort: 10}}";
    assert_eq!([1, 3].map(|threads| solve(search, "{}", threads).iterations), [600, 200]);
}

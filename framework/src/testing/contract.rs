//! Holds any registered component to its contract, on solutions that the caller makes.

use std::sync::Mutex;

use super::subject::{Subject, SubjectSettings, twice};
use crate::{Context, Kind, LocalSearch, Pluggable, Run, Stop, ValueError, components};

const SEEDS: u64 = 64;
const CALLS: usize = 16;
/// Bounds a driver, which would otherwise never return.
const ITERATIONS: u64 = 50;
/// The part of a cost by which a delta may be off, since sums of fractions depend on their order.
const TOLERANCE: f64 = 1e-9;

/// Holds a registered component, written as in a schedule, to its contract.
///
/// `start` makes a solution for each seed; small instances of several sizes work best. The component is called some
/// thousand times on those and on what it makes of them. It must:
///
/// - offer each move to its [`Descent`](crate::Descent) at the change in cost that it then makes;
/// - leave solutions that pass [`check_invariants`](crate::Solution::check_invariants), which is what catches a wrong
///   delta if a solution keeps its cost by adding deltas;
/// - as a local search, never make a solution worse, and say truly whether it made it better;
/// - as an acceptance rule, accept nothing above its own ceiling;
/// - do the same again from the same seed, do something at least once, and never panic.
///
/// Check a destroy or a repair step within a `destroy-repair`, and a crossover within a `population`.
///
/// # Panics
/// With the first breach, and its seed.
#[track_caller]
pub fn check_component<S: Pluggable>(yaml: &str, start: impl Fn(u64) -> S) {
    if let Err(breach) = try_component(yaml, start) {
        panic!("{breach}");
    }
}

/// Like [`check_component`], but returns the breach.
pub fn try_component<S: Pluggable>(yaml: &str, start: impl Fn(u64) -> S) -> Result<(), ValueError> {
    let settings = SubjectSettings::<S>::read(yaml).map_err(ValueError::new)?;
    let is_same = |a: &Vec<S>, b: &Vec<S>| {
        a.len() == b.len()
            && a.iter().zip(b).all(|(a, b)| a.cost() == b.cost() && a.distance(b) == 0.0)
    };
    let mut acted = false;
    for seed in 0..SEEDS {
        let start = start(seed);
        start.check_invariants().map_err(|fault| {
            ValueError::new(format_args!("the start of seed {seed} is faulty: {fault}"))
        })?;
        let log = twice(|| trial(&settings, &start, seed), is_same);
        acted |= !log
            .map_err(|what| ValueError::new(format_args!("{yaml} {what}\n  on seed {seed}")))?
            .is_empty();
    }
    acted
        .then_some(())
        .ok_or_else(|| ValueError::new(format_args!("{yaml} never did anything, on any seed; can it act on the solutions that `start` makes?")))
}

/// The solution after each call that changed it.
fn trial<S: Pluggable>(
    settings: &SubjectSettings<S>,
    start: &S,
    seed: u64,
) -> Result<Vec<S>, String> {
    let result = Mutex::new(Ok(Vec::new()));
    let run = Run::new(Stop::never().after_iterations(ITERATIONS)).seed(seed);
    run.search(start.clone(), |_| Trial { settings, result: &result });
    result.into_inner().expect("a panic would have ended the trial")
}

struct Trial<'a, S: Pluggable> {
    settings: &'a SubjectSettings<S>,
    result: &'a Mutex<Result<Vec<S>, String>>,
}

impl<S: Pluggable> LocalSearch<S> for Trial<'_, S> {
    fn improve(&mut self, solution: &mut S, cx: &mut Context<S>) -> bool {
        let log = self.calls(solution.clone(), cx);
        *self.result.lock().expect("there is one thread") = log;
        false
    }
}

impl<S: Pluggable> Trial<'_, S> {
    fn calls(&self, mut solution: S, cx: &mut Context<S>) -> Result<Vec<S>, String> {
        let (mut subject, mut log) = (self.settings.build(&solution)?, Vec::new());
        let mut shaker = matches!(subject, Subject::Acceptance(_))
            .then(|| any_neighborhood(&solution))
            .flatten();
        subject.begin(&solution);
        for _ in 0..CALLS {
            let mut after = solution.clone();
            let acted = subject.call((&solution, &mut after), TOLERANCE, cx, |after, cx| {
                if let Some(Subject::Neighborhood(shaker)) = &mut shaker
                    && !shaker.shake(after, cx)
                {
                    after.clone_from(&solution);
                }
            })?;
            if acted || matches!(subject, Subject::LocalSearch(_)) {
                after
                    .check_invariants()
                    .map_err(|fault| format!("left a faulty solution: {fault}"))?;
                if after.cost().is_nan() {
                    return Err("left a cost that is not a number".to_owned());
                } else if after.cost() != solution.cost() || after.distance(&solution) != 0.0 {
                    log.push(after.clone());
                }
                solution = after;
            }
        }
        Ok(log)
    }
}

/// A source of candidates for an acceptance rule.
fn any_neighborhood<S: Pluggable>(start: &S) -> Option<Subject<S>> {
    let mut all = components::<S>()
        .ok()?
        .into_iter()
        .filter(|component| component.kind() == Kind::Neighborhood);
    all.find_map(|component| SubjectSettings::read(&component.example()).ok()?.build(start).ok())
}

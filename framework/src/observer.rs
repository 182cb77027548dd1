//! Watching a search while it runs.

use std::time::Duration;

/// Is told what a search does. Calls come from the search's threads, one at a time.
///
/// A closure `|solution: &S, status: &Status|` is an observer of new best solutions.
pub trait Observer<S>: Send {
    /// Called with the starting solution, and then with each that ranks better than all before.
    fn on_best(&mut self, _best: &S, _status: &Status) {}

    /// Called about twenty times a second.
    fn on_progress(&mut self, _status: &Status) {}

    /// Whether to call [`on_iteration`](Self::on_iteration) and [`on_call`](Self::on_call), which
    /// slows the search. Asked once.
    fn wants_details(&self) -> bool {
        false
    }

    /// Called after each shake and its descent.
    fn on_iteration(&mut self, _iteration: &Iteration, _status: &Status) {}

    /// Called after each call of a neighborhood, and of a local search that a schedule names.
    fn on_call(&mut self, _call: &Call) {}
}

impl<S, F: FnMut(&S, &Status) + Send> Observer<S> for F {
    fn on_best(&mut self, best: &S, status: &Status) {
        self(best, status);
    }
}

/// How far a search has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Status {
    /// Iterations finished on the calling thread.
    pub iterations: u64,
    /// Wall time since the run's start.
    pub elapsed: Duration,
    /// The part of the run's budget that is used, from 0 to 1.
    pub progress: f64,
}

/// One shake, its descent and the verdict on the result.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Iteration<'a> {
    /// The neighborhood's name, or nothing if the iteration had no shake.
    pub name: &'a str,
    /// Its place in the driver's list, counted from 0.
    pub step: usize,
    /// What became of the candidate.
    pub verdict: Verdict,
    /// The incumbent's cost before the iteration.
    pub cost_before: f64,
    /// The incumbent's cost after it.
    pub cost_after: f64,
    /// Whether the iteration found a new best solution.
    pub new_best: bool,
}

/// One call of a neighborhood or a local search.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Call<'a> {
    /// The component's name, or the `name` that the schedule gives the step.
    pub name: &'a str,
    /// That name, with the settings or the place that tell the step apart from others that have it.
    pub label: &'a str,
    /// Whether it offered a candidate or, as a local search, improved one.
    pub changed: bool,
    /// Whether a neighborhood's candidate was accepted.
    pub accepted: bool,
    /// Whether it led to a new best solution.
    pub new_best: bool,
    /// By how much the cost fell: the incumbent's after a shake and its descent, or the
    /// candidate's in a local search. It is 0 if the required work done changed, as that is priced
    /// out of all proportion.
    pub gain: f64,
    /// The time spent in the component itself.
    pub time: Duration,
}

/// What became of a candidate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The neighborhood had none to offer.
    NoNeighbor,
    /// The acceptance rule turned it down.
    Rejected,
    /// It is the new incumbent.
    Accepted,
}

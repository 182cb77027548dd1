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

    /// Whether to call [`on_iteration`](Self::on_iteration), which slows the search. Asked once.
    fn wants_iterations(&self) -> bool {
        false
    }

    /// Called after each shake and its descent.
    fn on_iteration(&mut self, _iteration: &Iteration, _status: &Status) {}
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
    /// The neighborhood's name.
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

/// What became of a candidate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The neighborhood had none to offer.
    NoNeighbour,
    /// The acceptance rule turned it down.
    Rejected,
    /// It is the new incumbent.
    Accepted,
}

//! The observers of one run, shared by its threads.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::{Call, Iteration, Observer, Rank, Solution, Status};

/// What a thread may tell the observers. As a trait object, it spares [`Context`](crate::Context) a second
/// lifetime for how long they are borrowed.
pub(crate) trait Notify<S>: Sync {
    fn best(&self, solution: &S, status: &Status);
    fn progress(&self, status: &Status);
    fn iteration(&self, iteration: &Iteration, status: &Status);
    fn call(&self, call: &Call);
    fn wants_details(&self) -> bool;
}

pub(crate) struct Observers<'a, S>(Mutex<Shared<'a, S>>);

struct Shared<'a, S> {
    observers: Vec<&'a mut dyn Observer<S>>,
    /// The best of any thread so far, so that observers hear only of solutions that beat it.
    best: Option<Rank>,
}

impl<'a, S> Observers<'a, S> {
    pub(crate) fn new(observers: Vec<&'a mut dyn Observer<S>>) -> Self {
        Self(Mutex::new(Shared { observers, best: None }))
    }

    fn shared(&self) -> MutexGuard<'_, Shared<'a, S>> {
        // An observer's panic reaches the caller through its own thread.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<S: Solution> Notify<S> for Observers<'_, S> {
    fn best(&self, solution: &S, status: &Status) {
        let (mut shared, rank) = (self.shared(), solution.rank());
        if shared.best.is_none_or(|best| rank < best) {
            shared.best = Some(rank);
            tracing::debug!(iterations = status.iterations, cost = rank.cost(), "new best");
            shared.observers.iter_mut().for_each(|observer| observer.on_best(solution, status));
        }
    }

    fn progress(&self, status: &Status) {
        self.shared().observers.iter_mut().for_each(|observer| observer.on_progress(status));
    }

    fn iteration(&self, iteration: &Iteration, status: &Status) {
        for observer in self.shared().observers.iter_mut().filter(|o| o.wants_details()) {
            observer.on_iteration(iteration, status);
        }
    }

    fn call(&self, call: &Call) {
        self.shared()
            .observers
            .iter_mut()
            .filter(|o| o.wants_details())
            .for_each(|o| o.on_call(call));
    }

    fn wants_details(&self) -> bool {
        self.shared().observers.iter().any(|observer| observer.wants_details())
    }
}

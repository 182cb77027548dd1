//! The observers of one run, shared by its threads.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::{Call, Iteration, Observer, Rank, Solution, Status};

/// What a thread may tell the observers. The trait hides how long they are borrowed for.
pub(crate) trait Announce<S>: Sync {
    fn best(&self, solution: &S, status: &Status);
    fn progress(&self, status: &Status);
    fn iteration(&self, iteration: &Iteration, status: &Status);
    fn call(&self, call: &Call);
    fn wants_details(&self) -> bool;
}

pub(crate) struct Audience<'a, S>(Mutex<Seats<'a, S>>);

struct Seats<'a, S> {
    observers: Vec<&'a mut dyn Observer<S>>,
    best: Option<Rank>,
}

impl<'a, S> Audience<'a, S> {
    pub(crate) fn new(observers: Vec<&'a mut dyn Observer<S>>) -> Self {
        Self(Mutex::new(Seats { observers, best: None }))
    }

    fn seats(&self) -> MutexGuard<'_, Seats<'a, S>> {
        // An observer's panic reaches the caller through its own thread.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<S: Solution> Announce<S> for Audience<'_, S> {
    fn best(&self, solution: &S, status: &Status) {
        let (mut seats, rank) = (self.seats(), solution.rank());
        if seats.best.is_none_or(|best| rank < best) {
            seats.best = Some(rank);
            tracing::debug!(iterations = status.iterations, cost = rank.cost(), "new best");
            seats.observers.iter_mut().for_each(|observer| observer.on_best(solution, status));
        }
    }

    fn progress(&self, status: &Status) {
        self.seats().observers.iter_mut().for_each(|observer| observer.on_progress(status));
    }

    fn iteration(&self, iteration: &Iteration, status: &Status) {
        for observer in self.seats().observers.iter_mut().filter(|o| o.wants_details()) {
            observer.on_iteration(iteration, status);
        }
    }

    fn call(&self, call: &Call) {
        self.seats()
            .observers
            .iter_mut()
            .filter(|o| o.wants_details())
            .for_each(|o| o.on_call(call));
    }

    fn wants_details(&self) -> bool {
        self.seats().observers.iter().any(|observer| observer.wants_details())
    }
}

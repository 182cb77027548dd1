//! A *job* is a search within a run that is like a run of its own: it has its own best solution, its own cooling and
//! penalties, and one thread. `decompose` and `population` search each subproblem and each child as a job.

use std::mem;

use super::Context;
use crate::threads::Archipelago;
use crate::{LocalSearch, Rank, Solution, Stop};

/// A job that has not bettered its start by this progress forgets it, and returns the best that it finds from then on.
/// The caller still has the start, and may absorb good parts of a solution that is worse as a whole.
const FORGET_START: f64 = 0.5;

/// The state of the job that a thread is running.
pub(super) struct Scope {
    /// The number of budgets on the context's stack, up to and including the job's own.
    pub(super) depth: usize,
    /// The rank of its start, until that is forgotten.
    start: Option<Rank>,
}

impl<S: Solution> Context<'_, S> {
    /// Runs `search` on `solution` as a job, and leaves the best that it finds there. That can be worse than the start:
    /// see [`FORGET_START`]. `spare` is a buffer, which holds the run's best solution meanwhile.
    pub(crate) fn run_job(
        &mut self,
        search: &mut dyn LocalSearch<S>,
        solution: &mut S,
        stop: &Stop,
        spare: &mut S,
    ) {
        self.relax(|relaxation, _| relaxation.begin(solution));
        spare.clone_from(solution);
        mem::swap(&mut self.best, spare);
        let scope = Scope { depth: self.budgets.len() + 1, start: Some(solution.rank()) };
        let outer = (
            mem::replace(&mut self.best_rank, solution.rank()),
            self.scope.replace(scope),
            mem::replace(&mut self.archipelago, Archipelago::alone()),
            mem::replace(&mut self.threads, 1),
        );
        self.within(stop, solution.element_count(), |cx| {
            search.improve(solution, cx);
            cx.relax(|relaxation, cx| relaxation.repair(solution, cx));
            cx.offer(solution);
        });
        solution.clone_from(&self.best);
        self.relax(|relaxation, _| relaxation.begin(solution));
        mem::swap(&mut self.best, spare);
        (self.best_rank, self.scope, self.archipelago, self.threads) = outer;
    }

    pub(crate) fn is_in_job(&self) -> bool {
        self.scope.is_some()
    }

    /// Records the job's new best solution, with its confinement. Observers are not told: they hear of the gain once the
    /// driver has absorbed it.
    #[inline(never)]
    pub(super) fn offer_in_job(&mut self, solution: &S, rank: Rank) -> bool {
        if solution.has_strayed(&self.best) {
            return false;
        }
        self.best.clone_from(solution);
        self.best_rank = rank;
        let own = self.scope.as_ref().map_or(0, |scope| scope.depth - 1);
        self.budgets[own..].iter_mut().for_each(|budget| budget.note_gain(self.iterations + 1));
        true
    }

    /// From [`FORGET_START`] on, lets the next solution that is offered replace the job's start, if that is still its best.
    pub(crate) fn forget_start(&mut self) {
        let scope = self.scope.as_mut().filter(|_| self.progress >= FORGET_START);
        if scope.and_then(|scope| scope.start.take()) == Some(self.best_rank) {
            self.best_rank = Rank::WORST;
        }
    }
}

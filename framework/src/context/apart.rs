//! A search within a run that is like a run of its own: it has its own best solution, its own cooling and penalties, and
//! one thread.

use std::mem;

use super::Context;
use crate::threads::Archipelago;
use crate::{LocalSearch, Rank, Solution, Stop};

/// The progress from which a search that has not bettered its start keeps the best that it finds all the same.
const FORGET_START: f64 = 0.5;

pub(super) struct Scope {
    /// The number of budgets up to the search's own.
    pub(super) depth: usize,
    /// The rank of its start, until that is forgotten.
    start: Option<Rank>,
}

impl<S: Solution> Context<'_, S> {
    /// Runs `search` on `solution`, and leaves the best that it finds there. That can be worse than the start, which the
    /// caller has anyway. `spare` is room for a solution.
    pub(crate) fn apart(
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

    pub(crate) fn is_apart(&self) -> bool {
        self.scope.is_some()
    }

    /// The best keeps its confinement, and observers hear of it only if it reaches the run.
    #[inline(never)]
    pub(super) fn offer_apart(&mut self, solution: &S, rank: Rank) -> bool {
        if solution.has_strayed(&self.best) {
            return false;
        }
        self.best.clone_from(solution);
        self.best_rank = rank;
        let own = self.scope.as_ref().map_or(0, |scope| scope.depth - 1);
        self.budgets[own..].iter_mut().for_each(|budget| budget.note_gain(self.iterations + 1));
        true
    }

    /// Once it is due, lets the next solution that is offered replace a start that is still the best.
    pub(crate) fn forget_start(&mut self) {
        let scope = self.scope.as_mut().filter(|_| self.progress >= FORGET_START);
        if scope.and_then(|scope| scope.start.take()) == Some(self.best_rank) {
            self.best_rank = Rank::WORST;
        }
    }
}

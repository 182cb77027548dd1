//! All that happens between the iterations of a driver, so that the driver itself is one plain loop.
//!
//! The loop asks [`Iterations::next`] whether to go on. That call checks the budget and, depending on what
//! this thread is doing, moves penalties, exchanges solutions with other threads, or replaces the incumbent
//! with the part of it that this thread is to search.

mod backtrack;
mod leader;

use std::mem;

use crate::setting::Share;
use crate::threads::{Archipelago, Role, Worker};
use crate::{Context, Solution, Stop};
use leader::Leader;

/// Runs a driver's loop within its limits, on however many threads the run has.
pub(crate) struct Executor<S> {
    pub(crate) stop: Stop,
    /// See [`Vns::backtrack`](crate::Vns::backtrack).
    pub(crate) backtrack: Option<Share>,
    /// A working copy, kept so that a nested driver allocates only on its first call.
    spare: Option<S>,
}

/// The state of one running loop.
pub(crate) enum Iterations<'a, S> {
    /// A driver that runs as the descent of another one. `best` is its cheapest incumbent so far.
    Nested { best: &'a mut S },
    /// The thread that owns an incumbent. A run on one thread has only this.
    Leader(&'a mut Leader<S>),
    /// A thread that searches parts of a leader's incumbent.
    Worker(&'a mut Worker<S>),
}

impl<S: Solution> Iterations<'_, S> {
    /// Whether to make another iteration. It may replace `incumbent`.
    #[inline]
    pub(crate) fn next(&mut self, incumbent: &mut S, cx: &mut Context<S>) -> bool {
        match self {
            Self::Nested { best } => {
                if incumbent.cost() < best.cost() {
                    best.clone_from(incumbent);
                    cx.note_gain();
                }
                cx.begin_iteration()
            }
            Self::Leader(leader) => leader.next(incumbent, cx),
            Self::Worker(worker) => worker.next(incumbent, cx),
        }
    }
}

impl<S: Solution> Executor<S> {
    pub(crate) fn new() -> Self {
        Self { stop: Stop::never(), backtrack: None, spare: None }
    }

    /// Calls `search` with an incumbent that starts as `solution`, and says whether it improved that.
    ///
    /// The outermost driver leaves the run's best solution in `solution`. A nested one leaves its cheapest
    /// incumbent, at the penalties of the driver around it.
    pub(crate) fn run<'run>(
        &mut self,
        solution: &mut S,
        cx: &mut Context<'run, S>,
        search: impl FnOnce(&mut S, &mut Iterations<S>, &mut Context<'run, S>),
    ) -> bool {
        let (cost, rank, stop) = (solution.cost(), solution.rank(), self.stop);
        cx.offer(solution);
        if cx.is_driven() {
            let incumbent = self.spare.get_or_insert_with(|| solution.clone());
            incumbent.clone_from(solution);
            cx.within(&stop, |cx| {
                search(incumbent, &mut Iterations::Nested { best: solution }, cx)
            });
            return solution.cost() < cost;
        }
        let spare = self.spare.take().unwrap_or_else(|| solution.clone());
        cx.within(&stop, |cx| {
            let mut archipelago = mem::replace(&mut cx.archipelago, Archipelago::alone());
            match archipelago.form_islands(solution) {
                Role::Leader(island) => {
                    let mut leader = Leader::new(island, archipelago, spare, self.backtrack, cx);
                    search(solution, &mut Iterations::Leader(&mut leader), cx);
                    archipelago = leader.finish(solution, cx);
                }
                Role::Worker(mut worker) => {
                    search(solution, &mut Iterations::Worker(&mut worker), cx)
                }
            }
            archipelago.gather_best(cx);
            cx.archipelago = archipelago;
            solution.clone_from(cx.best());
            cx.relax(|relaxation, cx| relaxation.repair(solution, cx));
        });
        solution.rank() < rank
    }
}

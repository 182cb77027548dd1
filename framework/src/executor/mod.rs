//! All that happens between the iterations of a driver, so that the driver itself is one plain loop.
//!
//! The loop asks [`Iterations::next`] whether to go on. That call checks the budget and, depending on what
//! this thread is doing, moves penalties, exchanges solutions with other threads, or replaces the incumbent
//! with the part of it that this thread is to search.

mod backtrack;
mod iterations;
mod leader;

use std::mem;

use crate::setting::Share;
use crate::threads::{Archipelago, Role};
use crate::{Context, Solution, Stop};
pub use iterations::Iterations;
use iterations::{Shake, Task};
use leader::Leader;

/// Runs a driver's loop within its limits, on however many threads the run has.
///
/// A driver is a [`LocalSearch`](crate::LocalSearch) that keeps an executor and calls [`run`](Self::run). That gives
/// it the budget, the progress, observers, statistics, the relaxation and threads. This one takes every step that its
/// neighborhood offers:
///
/// ```
/// use shakedown_framework::{Context, Executor, LocalSearch, Neighborhood, Run, Solution, Step, Stop};
///
/// struct Walk<S: Solution> {
///     steps: Vec<Step<dyn Neighborhood<S>>>,
///     executor: Executor<S>,
/// }
///
/// impl<S: Solution> LocalSearch<S> for Walk<S> {
///     fn improve(&mut self, solution: &mut S, cx: &mut Context<S>) -> bool {
///         let mut candidate = solution.clone();
///         self.executor.run(solution, cx, |incumbent, iterations, cx| {
///             while iterations.next(incumbent, cx) {
///                 candidate.clone_from(incumbent);
///                 if iterations.shake(&mut self.steps, 0, &mut candidate, cx) {
///                     iterations.accept(&mut candidate, incumbent);
///                 }
///             }
///         })
///     }
/// }
/// # #[derive(Clone)]
/// # struct Height(i32);
/// # impl Solution for Height {
/// #     fn cost(&self) -> f64 { self.0.abs().into() }
/// #     fn distance(&self, other: &Self) -> f64 { (self.0 - other.0).abs().into() }
/// # }
/// # struct Down;
/// # impl Neighborhood<Height> for Down {
/// #     fn shake(&mut self, height: &mut Height, _: &mut Context<Height>) -> bool { height.0 -= 1; true }
/// # }
///
/// let outcome = Run::new(Stop::never().after_iterations(20)).search(Height(5), |_| Walk {
///     steps: vec![Step::new("down", Box::new(Down))],
///     executor: Executor::new(),
/// });
/// assert_eq!((outcome.iterations, outcome.best.0), (20, 0));
/// ```
#[must_use]
pub struct Executor<S> {
    stop: Stop,
    backtrack: Option<Share>,
    is_divided: bool,
    holds_penalties: bool,
    /// These two are kept so that a nested driver allocates only on its first call.
    spare: Option<S>,
    shakes: Vec<Shake>,
}

impl<S: Solution> Default for Executor<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: Solution> Executor<S> {
    /// An executor with the limits of the run. On several threads each has an incumbent of its own, and now and
    /// then the better incumbents replace the worse.
    pub fn new() -> Self {
        Self {
            stop: Stop::never(),
            backtrack: None,
            is_divided: false,
            holds_penalties: false,
            spare: None,
            shakes: Vec::new(),
        }
    }

    /// Sets the driver's own limits, within those of the run.
    pub fn stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Goes back to the best solution, if that is cheaper than the incumbent, whenever this part of the
    /// budget has passed without a new best. It never does in the first quarter, or in a nested driver.
    pub fn backtrack(self, after: Share) -> Self {
        Self { backtrack: Some(after), ..self }
    }

    /// Lets threads share one incumbent, each changing a [part](Solution::divide) of it. That makes better use of
    /// them, but suits only a driver whose every candidate is a changed copy of the present incumbent. One that
    /// keeps a population must not use it.
    pub fn divided(self) -> Self {
        Self { is_divided: true, ..self }
    }

    /// Sets whether the relaxation is kept from [adjusting](crate::Relaxation::adjust) its penalties.
    pub(crate) fn hold_penalties(self, holds_penalties: bool) -> Self {
        Self { holds_penalties, ..self }
    }

    /// Calls `search` with an incumbent that starts as `solution`, and says whether it improved that.
    ///
    /// The outermost driver leaves the run's best solution in `solution`. A nested one leaves its cheapest
    /// incumbent, at the penalties of the driver around it.
    pub fn run<'run>(
        &mut self,
        solution: &mut S,
        cx: &mut Context<'run, S>,
        search: impl FnOnce(&mut S, &mut Iterations<S>, &mut Context<'run, S>),
    ) -> bool {
        let (cost, rank, stop) = (solution.cost(), solution.rank(), self.stop);
        let drive = |task: Task<S>, incumbent: &mut S, cx: &mut Context<'run, S>| {
            let mut iterations = Iterations::new(task, &mut self.shakes);
            search(incumbent, &mut iterations, cx);
            iterations.finish(incumbent, cx);
        };
        let elements = solution.element_count();
        cx.offer(solution);
        if cx.is_driven() {
            let incumbent = self.spare.get_or_insert_with(|| solution.clone());
            incumbent.clone_from(solution);
            cx.within(&stop, elements, |cx| drive(Task::Nested { best: solution }, incumbent, cx));
            return solution.cost() < cost;
        }
        let spare = self.spare.take().unwrap_or_else(|| solution.clone());
        cx.within(&stop, elements, |cx| {
            let mut archipelago = mem::replace(&mut cx.archipelago, Archipelago::alone());
            match archipelago
                .form_islands(|| if self.is_divided { solution.max_parts() } else { 1 })
            {
                Role::Leader(island) => {
                    let mut leader = Leader::new(island, archipelago, spare, self.backtrack, cx);
                    leader.holds_penalties = self.holds_penalties;
                    drive(Task::Leader(&mut leader), solution, cx);
                    let spare;
                    (archipelago, spare) = leader.finish(solution, cx);
                    self.spare = Some(spare);
                }
                Role::Worker(mut worker) => drive(Task::Worker(&mut worker), solution, cx),
            }
            archipelago.gather_best(cx);
            cx.archipelago = archipelago;
            solution.clone_from(cx.best());
            cx.relax(|relaxation, cx| relaxation.repair(solution, cx));
        });
        solution.rank() < rank
    }
}

//! What one thread of a run knows: its generator, its budget and its best solution.

mod job;

use std::time::{Duration, Instant};

use crate::budget::Budget;
use crate::interrupts::Interrupts;
use crate::observers::Notify;
use crate::step::{Label, Part};
use crate::threads::Archipelago;
use crate::{Call, Iteration, Random, Rank, Relaxation, Solution, Status, Stop, StopReason};

const PROGRESS_EVERY: Duration = Duration::from_millis(50);

/// A component's call that is being timed, and how things stood before it.
pub(crate) struct Watch {
    started: Instant,
    time: Duration,
    cost: f64,
    missing: u64,
}

impl Watch {
    pub(crate) fn stop(&mut self) {
        self.time = self.started.elapsed();
    }

    /// See [`Call::gain`].
    pub(crate) fn gain(&self, after: &impl Solution) -> f64 {
        let is_comparable = after.rank().missing() == self.missing;
        if is_comparable { (self.cost - after.cost()).max(0.0) } else { 0.0 }
    }

    /// The report of the call, with no acceptance, new best or gain filled in.
    pub(crate) fn call<'a>(&self, step: &'a Label, changed: bool) -> Call<'a> {
        let (name, label) = (&*step.name, step.distinct.as_deref().unwrap_or(&step.name));
        Call { name, label, changed, accepted: false, new_best: false, gain: 0.0, time: self.time }
    }
}

/// The run as a component sees it: randomness, the deadline and how far the search has come.
pub struct Context<'run, S: Solution> {
    random: Random,
    interrupts: &'run Interrupts,
    observers: &'run dyn Notify<S>,
    reports_details: bool,
    started: Instant,
    next_report: Instant,
    /// The run's budget, then that of each driver that is running, outermost first.
    budgets: Vec<Budget>,
    progress: f64,
    iterations: u64,
    stop_reason: Option<StopReason>,
    best: S,
    best_rank: Rank,
    ceiling: f64,
    /// During a driver's shake, the calls of the steps within it.
    pub(crate) parts: Option<Vec<Part>>,
    pub(crate) mispriced: Option<(f64, f64)>,
    relaxation: Option<Box<dyn Relaxation<S>>>,
    pub(crate) archipelago: Archipelago<S>,
    pub(crate) is_resumed: bool,
    /// The threads that search together.
    pub(crate) threads: usize,
    /// Set during a [job](Self::run_job).
    scope: Option<job::Scope>,
}

impl<'run, S: Solution> Context<'run, S> {
    /// The generator. A component that uses no other source of chance is repeatable.
    #[inline]
    pub fn random(&mut self) -> &mut Random {
        &mut self.random
    }

    /// Whether the time is up or the run is cancelled. It reads the clock, so ask about once for
    /// every few microseconds of work.
    pub fn is_interrupted(&self) -> bool {
        let budget = self.budget();
        self.interrupts.any() || budget.is_timed() && budget.is_late(Instant::now())
    }

    /// The part of the current driver's budget that is used, from 0 to 1. With no limit on time
    /// or iterations it runs from 0 to 1 again and again, each cycle twice as long as the last.
    #[inline]
    pub fn progress(&self) -> f64 {
        self.progress
    }

    /// Whether the run's start comes from an earlier search, and so is likely to be good.
    pub fn is_resumed(&self) -> bool {
        self.is_resumed
    }

    /// The iterations finished on this thread.
    #[inline]
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// The cost above which the candidate now being shaken is sure to be rejected, or infinity.
    /// A neighborhood may give up as soon as it sees that it cannot stay below.
    #[inline]
    pub fn ceiling(&self) -> f64 {
        self.ceiling
    }

    /// For a driver: sets the [ceiling](Self::ceiling) for the rest of this iteration.
    #[inline]
    pub fn set_ceiling(&mut self, cost: f64) {
        self.ceiling = cost;
    }

    /// The offered and the real change in cost of the last move that a [`Descent`](crate::Descent)
    /// found to be priced wrongly. Tests of operators check that there is none.
    #[doc(hidden)]
    pub fn mispriced(&self) -> Option<(f64, f64)> {
        self.mispriced
    }

    /// The best solution that this thread has seen. In the search of a subproblem or of a child, it is that search's own.
    pub fn best(&self) -> &S {
        &self.best
    }

    /// Records `solution` if it ranks better than the best so far, and says whether it did. The
    /// drivers offer every candidate, so only a component that passes through a good solution
    /// and then leaves it has reason to call this.
    #[inline]
    pub fn offer(&mut self, solution: &S) -> bool {
        let rank = solution.rank();
        let is_best = rank < self.best_rank;
        if is_best && self.scope.is_some() {
            return self.offer_in_job(solution, rank);
        } else if is_best {
            self.best.clone_from(solution);
            self.best.unconfine();
            self.best_rank = rank;
            self.budgets.iter_mut().for_each(|budget| budget.note_gain(self.iterations + 1));
            self.observers.best(&self.best, &self.status(Instant::now()));
        }
        is_best
    }

    pub(crate) fn new(
        start: &S,
        random: Random,
        (stop, started): (&Stop, Instant),
        interrupts: &'run Interrupts,
        observers: &'run dyn Notify<S>,
        relaxation: Option<Box<dyn Relaxation<S>>>,
    ) -> Self {
        let cx = Self {
            random,
            interrupts,
            observers,
            reports_details: observers.wants_details(),
            started,
            next_report: started,
            budgets: vec![Budget::new(stop, started)],
            progress: 0.0,
            iterations: 0,
            stop_reason: None,
            best: start.clone(),
            best_rank: start.rank(),
            ceiling: f64::INFINITY,
            parts: None,
            mispriced: None,
            archipelago: Archipelago::alone(),
            is_resumed: false,
            threads: 1,
            scope: None,
            relaxation,
        };
        observers.best(start, &cx.status(Instant::now()));
        cx
    }

    /// The best solution, and why the run ended.
    pub(crate) fn finish(self) -> (S, StopReason) {
        let reason = self.spent(&self.budgets[..1], Instant::now()).or(self.stop_reason);
        (self.best, reason.unwrap_or(StopReason::Finished))
    }

    /// Runs a driver within a part of the current budget. Its solution has this many `elements`.
    pub(crate) fn within<T>(
        &mut self,
        stop: &Stop,
        elements: usize,
        driver: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = (self.progress, self.ceiling);
        self.budgets.push(self.budget().part_for(
            stop,
            elements as f64 / self.threads as f64,
            Instant::now(),
            self.iterations,
        ));
        self.progress = 0.0;
        let result = driver(self);
        self.budgets.pop();
        (self.progress, self.ceiling) = outer;
        result
    }

    pub(crate) fn best_rank(&self) -> Rank {
        self.best_rank
    }

    pub(crate) fn has_stopped_at_target(&self) -> bool {
        self.stop_reason == Some(StopReason::Target)
    }

    /// The current driver's number of iterations, if that is limited.
    pub(crate) fn iteration_budget(&self) -> Option<u64> {
        self.budget().iterations()
    }

    /// Whether the current driver's progress is that of the clock alone.
    pub(crate) fn goes_by_clock(&self) -> bool {
        self.budget().is_timed() && self.iteration_budget().is_none()
    }

    /// This thread's iterations a second so far, if it has made enough to tell.
    pub(crate) fn pace(&self) -> Option<f64> {
        (self.iterations >= 100)
            .then(|| self.iterations as f64 / self.started.elapsed().as_secs_f64().max(1e-6))
    }

    /// About how many iterations the current driver has left on this thread, if that can be told.
    pub(crate) fn iterations_left(&self) -> Option<f64> {
        let pace = if self.goes_by_clock() { self.pace()? } else { self.pace().unwrap_or(0.0) };
        self.budget().left(Instant::now(), self.iterations, pace)
    }

    /// Calls `search` as if the run had no relaxation, so that no solution has its penalties changed.
    pub(crate) fn without_relaxation(&mut self, search: impl FnOnce(&mut Self)) {
        let relaxation = self.relaxation.take();
        search(self);
        self.relaxation = relaxation;
    }

    /// Whether a driver is running, so that one that starts now is nested.
    pub(crate) fn is_driven(&self) -> bool {
        self.budgets.len() > self.scope.as_ref().map_or(1, |scope| scope.depth)
    }

    /// Whether the current driver may shake again. Brings the progress up to date.
    pub(crate) fn begin_iteration(&mut self) -> bool {
        let now = Instant::now();
        self.stop_reason = self.spent(&self.budgets, now);
        self.progress = self.budget().progress(now, self.iterations);
        if now >= self.next_report {
            self.next_report = now + PROGRESS_EVERY;
            self.observers.progress(&self.status(now));
        }
        self.stop_reason.is_none()
    }

    pub(crate) fn end_iteration(&mut self, iteration: &Iteration) {
        self.iterations += 1;
        tracing::trace!(iteration.name, ?iteration.verdict, cost = iteration.cost_after);
        if self.reports_details {
            self.observers.iteration(iteration, &self.status(Instant::now()));
        }
    }

    /// Starts timing a call on `solution`, if any observer wants to know.
    #[inline]
    pub(crate) fn watch(&self, solution: &S) -> Option<Watch> {
        self.reports_details.then(|| Watch {
            started: Instant::now(),
            time: Duration::ZERO,
            cost: solution.cost(),
            missing: solution.rank().missing(),
        })
    }

    pub(crate) fn report(&self, call: &Call) {
        self.observers.call(call);
    }

    /// Tells the current driver's budget that the driver has bettered its own best.
    pub(crate) fn note_gain(&mut self) {
        if let Some(budget) = self.budgets.last_mut() {
            budget.note_gain(self.iterations);
        }
    }

    /// Calls the run's relaxation, if it has one.
    pub(crate) fn relax(&mut self, call: impl FnOnce(&mut dyn Relaxation<S>, &mut Self)) {
        if let Some(mut relaxation) = self.relaxation.take() {
            call(relaxation.as_mut(), self);
            self.relaxation = Some(relaxation);
        }
    }

    fn budget(&self) -> &Budget {
        &self.budgets[self.budgets.len() - 1]
    }

    fn spent(&self, budgets: &[Budget], now: Instant) -> Option<StopReason> {
        if self.interrupts.any() {
            return Some(StopReason::Cancelled);
        }
        // The budgets outside a job hear of its gains only once it has ended, and only on the leading thread. So their
        // `iterations_without_gain` must not end the job.
        let (around, own) =
            budgets.split_at(self.scope.as_ref().map_or(0, |scope| scope.depth - 1));
        let spent = |budget: &Budget| budget.spent(now, self.iterations, self.best_rank);
        around
            .iter()
            .find_map(|budget| spent(&budget.with_endless_patience()))
            .or_else(|| own.iter().find_map(spent))
    }

    fn status(&self, now: Instant) -> Status {
        Status {
            iterations: self.iterations,
            elapsed: now.saturating_duration_since(self.started),
            progress: self.budgets[0].progress(now, self.iterations),
        }
    }
}

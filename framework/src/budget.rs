//! A [`Stop`] set against the clock and the iteration count of one run.

use std::time::{Duration, Instant};

use crate::{Rank, Stop, StopReason};

/// The first cycle of a search that has no end to cool towards. Each next one is twice as long.
const FIRST_CYCLE: u64 = 10_000;

/// How far the clock may run ahead of the iteration count before it sets the progress. A run
/// with an iteration limit and a generous time limit thus stays repeatable.
const CLOCK_LEAD: f64 = 0.1;

/// A limit on iterations that is this many times what the time allows is taken to be only a safeguard. The clock then
/// tells how many iterations are left.
const OUT_OF_REACH: f64 = 5.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    started: Instant,
    deadline: Option<Instant>,
    first_iteration: u64,
    end_iteration: Option<u64>,
    patience: Option<u64>,
    last_gain: u64,
    target: Option<f64>,
    /// The iterations that a driver's `effort` allows. They are not folded into `end_iteration`, which marks a search
    /// as repeatable: a timed search with an `effort` should still go by the clock.
    allowance: Option<f64>,
}

impl Budget {
    /// The budget of a whole run, whose time counts from `started`.
    pub(crate) fn new(stop: &Stop, started: Instant) -> Self {
        Self::at(stop, started, 0).shared(stop)
    }

    /// The budget of a part of this one. It never outlasts the whole.
    pub(crate) fn part(&self, stop: &Stop, now: Instant, iteration: u64) -> Self {
        let own = Self::at(stop, now, iteration);
        let left = Self { started: now, first_iteration: iteration, ..*self }.shared(stop);
        Self {
            deadline: earlier(own.deadline, left.deadline),
            end_iteration: earlier(own.end_iteration, left.end_iteration),
            ..own
        }
    }

    /// Like [`part`](Self::part), for a driver whose thread has this many `elements` to search.
    pub(crate) fn part_for(
        &self,
        stop: &Stop,
        elements: f64,
        now: Instant,
        iteration: u64,
    ) -> Self {
        let part = self.part(stop, now, iteration);
        // An empty solution says nothing of the work to come, so another limit decides if there is one.
        let counts = elements > 0.0 || part.deadline.is_none() && part.end_iteration.is_none();
        let effort = stop.effort.filter(|_| counts);
        Self { allowance: effort.map(|effort| (effort.get() * elements).ceil().max(1.0)), ..part }
    }

    fn at(stop: &Stop, now: Instant, iteration: u64) -> Self {
        Self {
            started: now,
            deadline: stop.time().and_then(|time| now.checked_add(time)),
            first_iteration: iteration,
            end_iteration: stop.iterations.map(|count| iteration.saturating_add(count)),
            patience: stop.iterations_without_gain,
            last_gain: iteration,
            target: stop.target,
            allowance: None,
        }
    }

    fn shared(self, stop: &Stop) -> Self {
        let Some(share) = stop.share.map(|share| share.get()) else { return self };
        let iterations = self.iterations().map(|count| (count as f64 * share).round() as u64);
        Self {
            deadline: self.time().map(|time| self.started + time.mul_f64(share)),
            end_iteration: iterations.map(|count| self.first_iteration.saturating_add(count)),
            ..self
        }
    }

    fn time(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(self.started))
    }

    pub(crate) fn iterations(&self) -> Option<u64> {
        self.end_iteration.map(|end| end.saturating_sub(self.first_iteration))
    }

    /// The iterations that are left, or `None` if there is no limit. Time is converted at `pace`, in iterations a
    /// second, which is 0 if it is not known yet.
    pub(crate) fn left(&self, now: Instant, iteration: u64, pace: f64) -> Option<f64> {
        let by_clock = self
            .deadline
            .map(|deadline| deadline.saturating_duration_since(now).as_secs_f64() * pace);
        let by_count = self.end_iteration.map(|end| end.saturating_sub(iteration) as f64);
        let is_out_of_reach =
            |count: f64| pace > 0.0 && by_clock.is_some_and(|own| OUT_OF_REACH * own < count);
        let left = by_count.filter(|&count| !is_out_of_reach(count)).or(by_clock);
        left.into_iter().chain(self.allowed(iteration)).reduce(f64::min)
    }

    /// What is left of the allowance.
    fn allowed(&self, iteration: u64) -> Option<f64> {
        self.allowance.map(|all| (all - (iteration - self.first_iteration) as f64).max(0.0))
    }

    /// The same budget without a limit on iterations that gain nothing.
    pub(crate) fn with_endless_patience(&self) -> Self {
        Self { patience: None, ..*self }
    }

    pub(crate) fn note_gain(&mut self, iteration: u64) {
        self.last_gain = iteration;
    }

    pub(crate) fn is_timed(&self) -> bool {
        self.deadline.is_some()
    }

    pub(crate) fn is_late(&self, now: Instant) -> bool {
        self.deadline.is_some_and(|deadline| now >= deadline)
    }

    pub(crate) fn spent(&self, now: Instant, iteration: u64, best: Rank) -> Option<StopReason> {
        let good = |target| best.is_feasible() && best.is_complete() && best.cost() <= target;
        let idle = iteration.saturating_sub(self.last_gain);
        if self.target.is_some_and(good) {
            Some(StopReason::Target)
        } else if self.end_iteration.is_some_and(|end| iteration >= end)
            || self.allowed(iteration) == Some(0.0)
        {
            Some(StopReason::Iterations)
        } else if self.patience.is_some_and(|patience| idle >= patience) {
            Some(StopReason::NoGain)
        } else {
            self.is_late(now).then_some(StopReason::Time)
        }
    }

    /// The part of the budget that is used, from 0 to 1.
    pub(crate) fn progress(&self, now: Instant, iteration: u64) -> f64 {
        let done = iteration - self.first_iteration;
        let by_count = self.iterations().map(|count| done as f64 / count.max(1) as f64);
        let by_clock = self.time().map(|time| {
            now.saturating_duration_since(self.started).as_secs_f64() / time.as_secs_f64().max(1e-9)
        });
        let used = match (by_count, by_clock) {
            (Some(count), Some(clock)) => {
                Some(count.max((clock - CLOCK_LEAD) / (1.0 - CLOCK_LEAD)))
            }
            (count, clock) => count.or(clock),
        };
        let in_cycle = || {
            let length = FIRST_CYCLE << (done / FIRST_CYCLE + 1).ilog2();
            (done + FIRST_CYCLE - length) as f64 / length as f64
        };
        // Without a limit the search may end at any time, so it keeps to its cycles.
        let by_effort = self.allowance.map_or(0.0, |all| done as f64 / all);
        used.map_or_else(in_cycle, |used| used.max(by_effort)).min(1.0)
    }
}

fn earlier<T: Ord>(a: Option<T>, b: Option<T>) -> Option<T> {
    a.into_iter().chain(b).min()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::setting::{Positive, Share};

    const SECOND: Duration = Duration::from_secs(1);

    #[test]
    fn the_clock_tells_what_is_left_only_if_the_iterations_are_out_of_reach() {
        let now = Instant::now();
        let budget = Budget::new(&Stop::never().after(SECOND).after_iterations(1000), now);
        let left = [0.0, 100.0, 500.0, 5000.0].map(|pace| budget.left(now, 0, pace));
        assert_eq!(left, [1000.0, 100.0, 1000.0, 1000.0].map(Some));
    }

    #[test]
    fn an_effort_on_an_empty_solution_leaves_the_end_to_another_limit() {
        let (now, own) =
            (Instant::now(), Stop { effort: Some(Positive::new(5.0)), ..Stop::never() });
        let left = |run| Budget::new(&run, now).part_for(&own, 0.0, now, 0).left(now, 0, 0.0);
        assert_eq!(
            [Stop::never().after_iterations(90), Stop::never()].map(left),
            [Some(90.0), Some(1.0)]
        );
    }

    #[test]
    fn a_part_takes_its_share_of_what_is_left() {
        let start = Instant::now();
        let whole = Budget::new(&Stop::never().after(10 * SECOND).after_iterations(1000), start);
        let part = whole.part(&Stop::never().after_share(Share::new(0.5)), start + 2 * SECOND, 200);
        assert_eq!((part.deadline, part.end_iteration), (Some(start + 6 * SECOND), Some(600)));
    }

    #[test]
    fn a_part_never_outlasts_the_whole() {
        let start = Instant::now();
        let whole = Budget::new(&Stop::never().after(SECOND).after_iterations(10), start);
        let part = whole.part(&Stop::never().after(9 * SECOND).after_iterations(99), start, 5);
        assert_eq!((part.deadline, part.end_iteration), (Some(start + SECOND), Some(10)));
    }

    #[test]
    fn the_clock_sets_the_progress_only_when_it_is_well_ahead() {
        let start = Instant::now();
        let budget = Budget::new(&Stop::never().after(100 * SECOND).after_iterations(100), start);
        assert_eq!(budget.progress(start + 5 * SECOND, 1), 0.01);
        assert_eq!(budget.progress(start + 100 * SECOND, 1), 1.0);
    }

    #[test]
    fn without_an_end_progress_runs_in_doubling_cycles() {
        let start = Instant::now();
        let budget = Budget::new(&Stop::never(), start);
        let progress = [5_000, 10_000, 20_000, 30_000, 40_000].map(|i| budget.progress(start, i));
        assert_eq!(progress, [0.5, 0.0, 0.5, 0.0, 0.25]);
    }
}

//! Threads that search the parts of one solution side by side.
//!
//! They work in rounds. The leader divides the incumbent and sends a part to each worker, all make some
//! iterations on their own part, and the leader joins the results.

use std::mem;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::channel::Channel;
use crate::{Context, Solution};

/// A round has this many iterations on each thread. Short rounds move the borders between the parts often,
/// and long ones spend less on dividing and joining.
const ITERATIONS: u64 = 256;
/// A large solution takes longer to divide, so a round gets this many more for each part that a thread's
/// share could be split into.
const ITERATIONS_PER_PART: u64 = 32;
/// The most of the budget that one round takes.
const MAX_PROGRESS: f64 = 0.002;
/// Under a time limit, a round takes at least this many times as long as dividing the solution did.
const MIN_WORK: u32 = 8;
/// Under a time limit, a worker makes up to this many times the iterations of a round. It must stop at some
/// point, since with more threads than cores the leader may not run until it does.
const OVERTIME: u64 = 2;

/// What goes to a worker and comes back.
struct Task<S> {
    part: S,
    iterations: u64,
    /// Where only the clock limits a search, it is not repeatable in any case. The workers then go on
    /// until the leader sets this flag, so that nobody waits.
    is_recalled: Option<Arc<AtomicBool>>,
    /// The worker's best solution, if that has reached the run's target.
    found: Option<S>,
}

/// The leader's side of an island.
pub(crate) struct Island<S> {
    workers: Vec<Channel<Task<S>>>,
    /// The buffers for the parts. During a round it holds only the whole solution, in place of the leader's part.
    parts: Vec<S>,
    is_recalled: Arc<AtomicBool>,
    round: Option<Round>,
}

/// When the current round ends.
struct Round {
    /// The workers that have a part.
    workers: usize,
    last_iteration: u64,
    /// Under a time limit: the progress at which it ends in any case, and the time before which it does not.
    by_clock: Option<(f64, Instant)>,
}

impl<S: Solution> Island<S> {
    pub(super) fn without_workers() -> Self {
        Self { workers: Vec::new(), parts: Vec::new(), is_recalled: Arc::default(), round: None }
    }

    pub(super) fn add_worker(&mut self) -> Worker<S> {
        let (own, theirs) = Channel::pair();
        self.workers.push(own);
        Worker { leader: theirs, task: None, last_iteration: 0 }
    }

    /// Starts a round, in which `incumbent` is the leader's part. Without workers it does nothing.
    #[inline]
    pub(crate) fn divide(&mut self, incumbent: &mut S, cx: &mut Context<S>) {
        if !self.workers.is_empty() {
            // The solution may have shrunk since the island was formed. At most two threads search each part that it is
            // still worth, and the others sit the round out.
            let threads = (self.workers.len() + 1).min(2 * incumbent.max_parts());
            if threads > 1 {
                self.start_round(threads, incumbent, cx);
            }
        }
    }

    fn start_round(&mut self, threads: usize, whole: &mut S, cx: &mut Context<S>) {
        let (started, by_clock) = (Instant::now(), cx.goes_by_clock());
        self.parts.resize_with(threads, || whole.clone());
        whole.divide(&mut self.parts, cx.random());
        let usual = ITERATIONS + ITERATIONS_PER_PART * (whole.max_parts() / threads) as u64;
        let most = cx.iteration_budget().map(|all| (all as f64 * MAX_PROGRESS).ceil() as u64);
        let iterations = usual.min(most.unwrap_or(usual));
        self.is_recalled.store(false, Ordering::Relaxed);
        for (worker, part) in self.workers.iter().zip(self.parts.drain(1..)) {
            let is_recalled = by_clock.then(|| self.is_recalled.clone());
            worker.send(Task { part, iterations, is_recalled, found: None });
        }
        mem::swap(whole, &mut self.parts[0]);
        let earliest = Instant::now() + MIN_WORK * started.elapsed();
        self.round = Some(Round {
            workers: threads - 1,
            last_iteration: cx.iterations() + iterations,
            by_clock: by_clock.then_some((cx.progress() + MAX_PROGRESS, earliest)),
        });
    }

    /// Whether a round is under way, and the leader is to make another iteration on its part.
    #[inline]
    pub(crate) fn continues_round(&self, cx: &mut Context<S>) -> bool {
        let Some(round) = &self.round else { return false };
        let is_done = cx.iterations() >= round.last_iteration;
        let is_over = match round.by_clock {
            Some((due, earliest)) => {
                (is_done || cx.progress() >= due) && Instant::now() >= earliest
            }
            None => is_done,
        };
        !is_over && cx.begin_iteration()
    }

    /// Ends the round, if there is one, and makes `incumbent` the whole solution again.
    #[inline]
    pub(crate) fn join(&mut self, incumbent: &mut S, cx: &mut Context<S>) {
        if let Some(round) = self.round.take() {
            self.end_round(&round, incumbent, cx);
        }
    }

    fn end_round(&mut self, round: &Round, whole: &mut S, cx: &mut Context<S>) {
        self.is_recalled.store(true, Ordering::Relaxed);
        mem::swap(whole, &mut self.parts[0]);
        whole.join(&self.parts[0]);
        let mut busy = 0..round.workers;
        self.workers.retain(|worker| {
            if busy.next().is_none() {
                return true;
            }
            let Some(Task { part, found, .. }) = worker.receive() else { return false };
            whole.join(&part);
            self.parts.push(part);
            found.inspect(|found| _ = cx.offer(found));
            true
        });
        cx.offer(whole);
    }
}

/// A worker's side of an island.
pub(crate) struct Worker<S> {
    leader: Channel<Task<S>>,
    /// The task in hand. Its part has changed places with the driver's incumbent.
    task: Option<Task<S>>,
    last_iteration: u64,
}

impl<S: Solution> Worker<S> {
    /// Whether to make another iteration on `part`. At the end of a round it sends the part back and waits for
    /// the next one. It says no once the leader has finished.
    pub(crate) fn next(&mut self, part: &mut S, cx: &mut Context<S>) -> bool {
        loop {
            if let Some(task) = &self.task {
                let is_recalled =
                    task.is_recalled.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
                if cx.iterations() < self.last_iteration && !is_recalled && cx.begin_iteration() {
                    return true;
                }
            }
            if let Some(mut task) = self.task.take() {
                mem::swap(part, &mut task.part);
                task.found = cx.has_stopped_at_target().then(|| cx.best().clone());
                self.leader.send(task);
            }
            let Some(mut task) = self.leader.receive() else { return false };
            cx.offer(&task.part);
            let factor = if task.is_recalled.is_some() { OVERTIME } else { 1 };
            self.last_iteration = cx.iterations() + factor * task.iterations;
            mem::swap(part, &mut task.part);
            self.task = Some(task);
        }
    }
}

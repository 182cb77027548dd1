//! Threads that search the parts of one solution side by side.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::line::Line;
use crate::{Context, Solution};

/// A round has this many iterations on each thread, and more for a solution that takes long to
/// split. Short rounds move the borders often; long ones spend less on meeting.
const ITERATIONS: (u64, u64) = (256, 16);
/// The most of the budget that one round takes.
const MAX_PROGRESS: f64 = 0.002;
/// By the clock, a round takes at least this many times as long as dividing the solution did.
const MIN_WORK: u32 = 8;
/// By the clock, a helper makes up to this many times the iterations of a round.
const OVERTIME: u64 = 2;

/// What goes to a helper and comes back.
struct Task<S> {
    part: S,
    iterations: u64,
    /// Where only the clock limits a search, it is not repeatable in any case. The helpers then
    /// work until the leader calls, so that nobody waits.
    call: Option<Arc<AtomicBool>>,
    /// The helper's best, if that has reached the target.
    found: Option<S>,
}

/// The leader's side.
pub(crate) struct Team<S> {
    helpers: Vec<Line<Task<S>>>,
    /// The leader's own first.
    parts: Vec<S>,
    call: Arc<AtomicBool>,
}

/// A helper's side.
pub(crate) struct Helper<S>(Line<Task<S>>);

impl<S: Solution> Team<S> {
    pub(crate) fn alone() -> Self {
        Self { helpers: Vec::new(), parts: Vec::new(), call: Arc::default() }
    }

    pub(super) fn hire(&mut self) -> Helper<S> {
        let (own, theirs) = Line::pair();
        self.helpers.push(own);
        Helper(theirs)
    }

    /// Makes one iteration alone, or one round with the helpers. The iteration has begun.
    #[inline]
    pub(crate) fn advance(
        &mut self,
        whole: &mut S,
        cx: &mut Context<S>,
        mut iterate: impl FnMut(&mut S, &mut Context<S>),
    ) {
        // A solution that has shrunk to half of what the team needs lets helpers rest.
        match self.helpers.len() {
            0 => iterate(whole, cx),
            helpers => match (helpers + 1).min(2 * whole.max_parts()) {
                0 | 1 => iterate(whole, cx),
                size => self.round(size, whole, cx, iterate),
            },
        }
    }

    fn round(
        &mut self,
        size: usize,
        whole: &mut S,
        cx: &mut Context<S>,
        mut iterate: impl FnMut(&mut S, &mut Context<S>),
    ) {
        let (started, by_clock) = (Instant::now(), cx.goes_by_clock());
        self.parts.resize_with(size, || whole.clone());
        whole.divide(&mut self.parts, cx.random());
        let usual = ITERATIONS.0 + ITERATIONS.1 * (whole.max_parts() / size) as u64;
        let most = cx.iteration_budget().map(|all| (all as f64 * MAX_PROGRESS).ceil() as u64);
        let iterations = usual.min(most.unwrap_or(usual));
        self.call.store(false, Ordering::Relaxed);
        for (helper, part) in self.helpers.iter().zip(self.parts.drain(1..)) {
            let call = by_clock.then(|| self.call.clone());
            helper.send(Task { part, iterations, call, found: None });
        }

        let (end, due) = (cx.iterations() + iterations, cx.progress() + MAX_PROGRESS);
        let earliest = Instant::now() + MIN_WORK * started.elapsed();
        loop {
            iterate(&mut self.parts[0], cx);
            let is_over = match cx.iterations() >= end {
                is_done if by_clock => {
                    (is_done || cx.progress() >= due) && Instant::now() >= earliest
                }
                is_done => is_done,
            };
            if is_over || !cx.begin_iteration() {
                break;
            }
        }
        self.call.store(true, Ordering::Relaxed);

        whole.join(&self.parts[0]);
        let mut working = 1..size;
        self.helpers.retain(|helper| {
            if working.next().is_none() {
                return true;
            }
            let Some(Task { part, found, .. }) = helper.receive() else { return false };
            whole.join(&part);
            self.parts.push(part);
            found.inspect(|found| _ = cx.offer(found));
            true
        });
        cx.offer(whole);
    }
}

impl<S: Solution> Helper<S> {
    /// Works on the parts that the leader sends, until it has finished.
    pub(crate) fn help(
        self,
        cx: &mut Context<S>,
        mut iterate: impl FnMut(&mut S, &mut Context<S>),
    ) {
        while let Some(mut task) = self.0.receive() {
            cx.offer(&task.part);
            // With more threads than cores, the leader gets its turn only once the helpers stop.
            let end =
                cx.iterations() + task.iterations * if task.call.is_some() { OVERTIME } else { 1 };
            let is_called = || task.call.as_ref().is_some_and(|call| call.load(Ordering::Relaxed));
            let is_over = |done| done >= end || is_called();
            while !is_over(cx.iterations()) && cx.begin_iteration() {
                iterate(&mut task.part, cx);
            }
            task.found = cx.has_stopped_at_target().then(|| cx.best().clone());
            self.0.send(task);
        }
    }
}

//! Threads that search the parts of one solution side by side.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::line::Line;
use crate::{Context, Solution};

/// A round has this many iterations on each thread, and more for a solution that takes long to
/// split. Short rounds move the borders often; long ones spend less on meeting.
const ITERATIONS: (u64, u64) = (256, 16);
/// The most of the budget that one round takes.
const MAX_PROGRESS: f64 = 0.002;

/// The time between a split and the join.
#[derive(Clone)]
struct Round {
    iterations: u64,
    /// Where only the clock limits a search, it is not repeatable in any case. The helpers then
    /// work until the leader calls, so that nobody waits.
    call: Option<Arc<AtomicBool>>,
}

impl Round {
    /// Calls `iterate` until the round is over for a helper.
    fn help<S: Solution>(&self, cx: &mut Context<S>, mut iterate: impl FnMut(&mut Context<S>)) {
        let end = cx.iterations() + self.iterations;
        let is_over = |done| match &self.call {
            Some(call) => call.load(Ordering::Relaxed),
            None => done >= end,
        };
        while !is_over(cx.iterations()) && cx.begin_iteration() {
            iterate(cx);
        }
    }

    fn lead<S: Solution>(&self, cx: &mut Context<S>, mut iterate: impl FnMut(&mut Context<S>)) {
        let (end, due) = (cx.iterations() + self.iterations, cx.progress() + MAX_PROGRESS);
        loop {
            iterate(cx);
            let is_due = self.call.is_some() && cx.progress() >= due;
            if cx.iterations() >= end || is_due || !cx.begin_iteration() {
                break;
            }
        }
        self.call.iter().for_each(|call| call.store(true, Ordering::Relaxed));
    }
}

/// The leader's side.
pub(crate) struct Team<S> {
    helpers: Vec<Line<(S, Round)>>,
    /// The leader's own first.
    parts: Vec<S>,
    call: Arc<AtomicBool>,
}

/// A helper's side.
pub(crate) struct Helper<S>(Line<(S, Round)>);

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
        if self.helpers.is_empty() {
            return iterate(whole, cx);
        }
        let size = self.helpers.len() + 1;
        self.parts.resize_with(size, || whole.clone());
        whole.divide(&mut self.parts, cx.random());
        let iterations = ITERATIONS.0 + ITERATIONS.1 * (whole.max_parts() / size) as u64;
        let most = cx.iteration_budget().map(|all| (all as f64 * MAX_PROGRESS).ceil() as u64);
        self.call.store(false, Ordering::Relaxed);
        let round = Round {
            iterations: iterations.min(most.unwrap_or(iterations)),
            call: cx.goes_by_clock().then(|| self.call.clone()),
        };
        for (helper, part) in self.helpers.iter().zip(self.parts.drain(1..)) {
            helper.send((part, round.clone()));
        }
        round.lead(cx, |cx| iterate(&mut self.parts[0], cx));
        whole.join(&self.parts[0]);
        self.helpers.retain(|helper| {
            let Some((part, _)) = helper.receive() else { return false };
            whole.join(&part);
            self.parts.push(part);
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
        while let Some((mut part, round)) = self.0.receive() {
            cx.offer(&part);
            round.help(cx, |cx| iterate(&mut part, cx));
            self.0.send((part, round));
        }
    }
}

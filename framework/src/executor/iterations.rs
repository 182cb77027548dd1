//! A driver's running loop: it counts the iterations, and tells observers and neighborhoods how they went.

use std::mem;
use std::rc::Rc;

use super::leader::Leader;
use crate::context::Watch;
use crate::step::{Identity, Part};
use crate::threads::Worker;
use crate::{Call, Context, Iteration, Neighborhood, Rank, Solution, Step, Verdict};

/// A driver's running loop, which it gets from [`Executor::run`](crate::Executor::run).
pub struct Iterations<'a, S> {
    task: Task<'a, S>,
    /// The incumbent's cost and the best rank when the present iteration began. `None` once it has ended.
    before: Option<(f64, Rank)>,
    shakes: &'a mut Vec<Shake>,
    /// The cost of the candidate that the present iteration has accepted.
    accepted: Option<f64>,
}

/// What this thread does in the loop.
pub(super) enum Task<'a, S> {
    /// It runs a driver as the descent of another one. `best` is its cheapest incumbent so far.
    Nested { best: &'a mut S },
    /// It owns an incumbent, as the outermost driver of a run on one thread always does.
    Leader(&'a mut Leader<S>),
    /// It searches parts of a leader's incumbent.
    Worker(&'a mut Worker<S>),
}

/// A call of a neighborhood in the present iteration.
pub(super) struct Shake {
    step: Rc<Identity>,
    index: usize,
    /// The candidate's cost, if there was one.
    cost: Option<f64>,
    /// These two are kept only if an observer wants details.
    watch: Option<Watch>,
    parts: Vec<Part>,
}

impl<'a, S: Solution> Iterations<'a, S> {
    pub(super) fn new(task: Task<'a, S>, shakes: &'a mut Vec<Shake>) -> Self {
        Self { task, before: None, shakes, accepted: None }
    }

    /// Ends the last iteration, and says whether the budget allows another.
    ///
    /// It may change `incumbent`: to other [penalties](crate::Relaxation), to a better solution from another
    /// thread, or to a new part. So compare solutions from different iterations by [rank](Solution::rank), not by cost.
    #[inline]
    pub fn next(&mut self, incumbent: &mut S, cx: &mut Context<S>) -> bool {
        self.finish(incumbent, cx);
        let goes_on = match &mut self.task {
            Task::Nested { .. } => cx.begin_iteration(),
            Task::Leader(leader) => leader.next(incumbent, cx),
            Task::Worker(worker) => worker.next(incumbent, cx),
        };
        self.shakes.clear();
        (self.before, self.accepted) = (goes_on.then(|| (incumbent.cost(), cx.best_rank())), None);
        cx.set_ceiling(f64::INFINITY);
        goes_on
    }

    /// Changes `candidate` with the neighborhood `steps[index]`, and says whether that had a neighbor to offer. If
    /// not, discard `candidate`. The call counts in the statistics, and the candidate is [offered](Context::offer).
    ///
    /// An iteration may have any number of shakes.
    #[inline]
    pub fn shake(
        &mut self,
        steps: &mut [Step<dyn Neighborhood<S>>],
        index: usize,
        candidate: &mut S,
        cx: &mut Context<S>,
    ) -> bool {
        let step = &mut steps[index];
        step.give_feedback();
        let mut watch = cx.watch(candidate);
        let outer = cx.parts.replace(Vec::new());
        let shaken = step.shake(candidate, cx);
        let parts = mem::replace(&mut cx.parts, outer).unwrap_or_default();
        watch.iter_mut().for_each(Watch::stop);
        if shaken {
            cx.offer(candidate);
        }
        let (step, cost) = (step.identity().clone(), shaken.then(|| candidate.cost()));
        self.shakes.push(Shake { step, index, cost, watch, parts });
        shaken
    }

    /// Makes `candidate` the incumbent, and leaves the old incumbent in its place. It refuses, and returns `false`,
    /// if the candidate has changed another thread's part.
    ///
    /// The credit goes to the last shake of this iteration that gave a candidate of this cost, or else to the last
    /// that gave any.
    #[inline]
    pub fn accept(&mut self, candidate: &mut S, incumbent: &mut S) -> bool {
        let is_allowed = !candidate.has_strayed(incumbent);
        if is_allowed {
            mem::swap(incumbent, candidate);
            self.accepted = Some(incumbent.cost());
        }
        is_allowed
    }

    /// Ends the present iteration, and returns what observers are told of it, unless it has ended already.
    /// [`next`](Self::next) does this too, so only a driver that learns from the result has to call it.
    #[inline]
    pub fn end(&mut self, incumbent: &S, cx: &mut Context<S>) -> Option<Iteration<'_>> {
        let (cost_before, best_before) = self.before.take()?;
        cx.offer(incumbent);
        let (shakes, cost_after) = (&self.shakes[..], incumbent.cost());
        let credited =
            (shakes.iter().rposition(|shake| shake.cost.is_some() && shake.cost == self.accepted))
                .or_else(|| shakes.iter().rposition(|shake| shake.cost.is_some()))
                .or(shakes.len().checked_sub(1));
        let verdict = if self.accepted.is_some() { Verdict::Accepted } else { Verdict::Rejected };
        let new_best = cx.best_rank() < best_before;
        let mut whole = Iteration { name: "", step: 0, verdict, cost_before, cost_after, new_best };
        for (number, shake) in shakes.iter().enumerate() {
            let mut own = Iteration { step: shake.index, ..whole };
            if credited != Some(number) {
                own = Iteration {
                    verdict: Verdict::Rejected,
                    cost_after: cost_before,
                    new_best: false,
                    ..own
                };
            }
            if shake.cost.is_none() && own.verdict != Verdict::Accepted {
                own.verdict = Verdict::NoNeighbor;
            }
            shake.step.note(&own);
            shake.report(&own, incumbent, cx);
            if credited == Some(number) {
                whole = own;
            }
        }
        whole.name = credited.map_or("", |number| &shakes[number].step.label.name);
        cx.end_iteration(&whole);
        Some(whole)
    }

    /// Ends the present iteration, if the driver has not.
    #[inline]
    pub(super) fn finish(&mut self, incumbent: &S, cx: &mut Context<S>) {
        self.end(incumbent, cx);
        if let Task::Nested { best } = &mut self.task
            && incumbent.cost() < best.cost()
        {
            best.clone_from(incumbent);
            cx.note_gain();
        }
    }
}

impl Shake {
    /// Tells observers of the call. The steps that the neighborhood has called are reported with the same result.
    #[inline]
    fn report<S: Solution>(&self, result: &Iteration, incumbent: &S, cx: &Context<S>) {
        let Some(watch) = &self.watch else { return };
        let (accepted, new_best) = (result.verdict == Verdict::Accepted, result.new_best);
        let gain = if accepted { watch.gain(incumbent) } else { 0.0 };
        let whole =
            Call { accepted, new_best, gain, ..watch.call(&self.step.label, self.cost.is_some()) };
        cx.report(&whole);
        for Part { step, watch, changed } in &self.parts {
            cx.report(&Call { accepted, new_best, gain, ..watch.call(&step.label, *changed) });
        }
    }
}

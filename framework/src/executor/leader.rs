//! What the thread that owns an incumbent does between iterations.

use std::time::Instant;

use super::backtrack::Backtrack;
use crate::setting::Share;
use crate::threads::{Archipelago, Island};
use crate::{Context, Solution};

/// A copy of an infeasible incumbent is repaired after this part of the budget, or after this many
/// iterations if that comes sooner. A search that is cut short then has a recent feasible solution.
const REPAIR_PROGRESS: f64 = 0.01;
const REPAIR_ITERATIONS: u64 = 5000;
/// Where only the clock limits a search, repairs take at most one part in this many of the time.
const REPAIR_PAUSE: u32 = 16;

pub(crate) struct Leader<S> {
    island: Island<S>,
    archipelago: Archipelago<S>,
    backtrack: Option<Backtrack>,
    pub(super) holds_penalties: bool,
    /// The copy that is repaired.
    spare: S,
    has_begun: bool,
    /// The progress and the count of iterations at the last repair.
    repaired_at: (f64, u64),
    earliest_repair: Instant,
}

impl<S: Solution> Leader<S> {
    pub(super) fn new(
        island: Island<S>,
        archipelago: Archipelago<S>,
        spare: S,
        backtrack: Option<Share>,
        cx: &Context<S>,
    ) -> Self {
        Self {
            island,
            archipelago,
            backtrack: backtrack.map(Backtrack::after),
            holds_penalties: false,
            spare,
            has_begun: false,
            repaired_at: (0.0, cx.iterations()),
            earliest_repair: Instant::now(),
        }
    }

    /// Says whether to make another iteration. During a round with workers that is all it does. Between rounds, and always
    /// on one thread, it has the whole incumbent, and sees to repairs, migrations and penalties.
    #[inline]
    pub(super) fn next(&mut self, incumbent: &mut S, cx: &mut Context<S>) -> bool {
        if self.island.continues_round(cx) {
            return true;
        }
        self.island.join(incumbent, cx);
        if std::mem::replace(&mut self.has_begun, true) && self.is_repair_due(cx) {
            let started = Instant::now();
            self.repaired_at = (cx.progress(), cx.iterations());
            // A job needs no repaired copies: if it is cut short, its caller still has its start.
            if cx.is_in_job() {
                cx.forget_start()
            } else {
                self.offer_repaired(incumbent, cx)
            }
            self.earliest_repair = started + REPAIR_PAUSE * started.elapsed();
            self.backtrack.iter_mut().for_each(|rule| rule.apply(incumbent, cx));
        }
        if !cx.begin_iteration() {
            return false;
        }
        self.archipelago.migrate_if_due(incumbent, cx);
        if !self.holds_penalties {
            cx.relax(|relaxation, cx| relaxation.adjust(incumbent, cx));
        }
        self.island.divide(incumbent, cx);
        true
    }

    /// Offers the last incumbent, lets the workers go, and returns the archipelago and the spare solution.
    pub(super) fn finish(mut self, incumbent: &mut S, cx: &mut Context<S>) -> (Archipelago<S>, S) {
        self.island.join(incumbent, cx);
        self.offer_repaired(incumbent, cx);
        (self.archipelago, self.spare)
    }

    #[inline]
    fn is_repair_due(&self, cx: &Context<S>) -> bool {
        let (progress, iterations) = self.repaired_at;
        (cx.progress() - progress >= REPAIR_PROGRESS
            || cx.iterations() - iterations >= REPAIR_ITERATIONS)
            && (!cx.goes_by_clock() || Instant::now() >= self.earliest_repair)
    }

    fn offer_repaired(&mut self, incumbent: &S, cx: &mut Context<S>) {
        if !incumbent.rank().is_feasible() {
            self.spare.clone_from(incumbent);
            cx.relax(|relaxation, cx| relaxation.repair(&mut self.spare, cx));
            cx.offer(&self.spare);
        }
    }
}

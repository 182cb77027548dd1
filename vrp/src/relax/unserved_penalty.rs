//! Keeps a fixed price on unserved customers from leaving one out for good.
//!
//! Where serving a customer would break rules for more than its price, the search has no reason to
//! work towards making room. So the price doubles while nobody more is served. If the search then
//! cannot mend the rules that it broke, its plan is repaired and the price starts over.

use shakedown_framework::{Context, Solution};

use crate::Plan;

/// Iterations without serving anyone more, after which the price doubles.
const PATIENCE: u64 = 1500;
/// Iterations without serving anyone more, after which a plan that breaks rules is repaired.
const ATTEMPT: u64 = 15_000;
const MAX_FACTOR: f64 = 1024.0;

pub(super) struct UnservedPenalty {
    /// By how much the price is multiplied.
    pub(super) factor: f64,
    unserved: usize,
    since: u64,
}

pub(super) enum Step {
    Raise,
    Repair,
}

impl UnservedPenalty {
    pub(super) fn new() -> Self {
        Self { factor: 1.0, unserved: usize::MAX, since: 0 }
    }

    /// What to do to the incumbent now, if anything.
    pub(super) fn step(&mut self, plan: &Plan, cx: &Context<Plan>) -> Option<Step> {
        if plan.unserved().len() < self.unserved {
            (self.unserved, self.since) = (plan.unserved().len(), cx.iterations());
        }
        let waited = cx.iterations() - self.since;
        if waited < PATIENCE || cx.best().rank().is_complete() {
            None
        } else if plan.is_feasible() && self.factor < MAX_FACTOR {
            (self.factor, self.since) = (2.0 * self.factor, cx.iterations());
            Some(Step::Raise)
        } else if !plan.is_feasible() && waited >= ATTEMPT {
            *self = Self::new();
            Some(Step::Repair)
        } else {
            None
        }
    }
}

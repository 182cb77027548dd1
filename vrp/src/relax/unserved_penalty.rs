//! Raises a fixed penalty on unserved customers, so that it does not leave a customer out for good.
//!
//! If serving a customer would cost more in penalties for broken rules than leaving it out, the search has no
//! reason to work towards making room. So the unserved penalty doubles while no further customer is served.
//! If the search then cannot mend the rules that it broke, its plan is repaired and the penalty is reset.

use shakedown_framework::{Context, Solution};

use crate::Plan;

/// Iterations without serving anyone more, after which the penalty doubles.
const PATIENCE: u64 = 1500;
/// Iterations without serving anyone more, after which a plan that breaks rules is repaired.
const ATTEMPT: u64 = 15_000;
const MAX_FACTOR: f64 = 1024.0;

pub(super) struct UnservedPenalty {
    /// The factor on the schedule's `unserved` penalty.
    pub(super) factor: f64,
    /// The fewest unserved customers seen since the last reset.
    unserved: usize,
    /// The iteration at which `unserved` last fell or the penalty last doubled.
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

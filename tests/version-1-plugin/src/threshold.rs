//! An acceptance rule.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown::prelude::*;

/// Accepts a candidate that is worse by less than a threshold, which falls to zero over the budget.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct Threshold {
    /// The threshold at the start.
    start: Positive,
}

impl Default for Threshold {
    fn default() -> Self {
        Self { start: Positive::new(20.0) }
    }
}

register!("threshold", Threshold as AcceptanceSettings);

impl Acceptance<Plan> for Threshold {
    fn accept(&mut self, candidate: &Plan, incumbent: &Plan, cx: &mut Context<Plan>) -> bool {
        candidate.cost() < self.ceiling(incumbent, cx)
    }

    // Optional: it lets a neighborhood give up early on a candidate that would be rejected.
    fn ceiling(&mut self, incumbent: &Plan, cx: &mut Context<Plan>) -> f64 {
        incumbent.cost() + self.start.get() * (1.0 - cx.progress())
    }
}

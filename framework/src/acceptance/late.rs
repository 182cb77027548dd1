use std::collections::VecDeque;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::setting::Count;
use crate::{Acceptance, Context, Solution};

/// Accepts a candidate that is no worse than the incumbent, or better than the incumbent was
/// `length` candidates ago (Burke and Bykov, 2017).
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct LateAcceptance {
    /// How many candidates to look back. More is slower to settle, and settles lower.
    length: Count,
    #[serde(skip)]
    history: VecDeque<f64>,
}

impl LateAcceptance {
    /// A rule that looks back `length` candidates.
    pub fn new(length: Count) -> Self {
        Self { length, history: VecDeque::new() }
    }
}

impl Default for LateAcceptance {
    fn default() -> Self {
        Self::new(Count::new(1000))
    }
}

// It gives no ceiling: a candidate that was given up would not move the history on.
impl<S: Solution> Acceptance<S> for LateAcceptance {
    fn accept(&mut self, candidate: &S, incumbent: &S, _: &mut Context<S>) -> bool {
        let (new, now) = (candidate.cost(), incumbent.cost());
        let then = self.history.pop_front().unwrap_or(now);
        let accepted = new <= now || new < then;
        self.history.push_back(if accepted { new } else { now });
        accepted
    }

    fn begin(&mut self, incumbent: &S) {
        self.history.clear();
        self.history.resize(self.length.get(), incumbent.cost());
    }
}

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::setting::NonNegative;
use crate::{Acceptance, Context, Solution};

/// Accepts a candidate if its cost, less `alpha` times its distance from the incumbent, is below
/// the incumbent's cost (Hansen, Jaumard, Mladenović and Parreira, 2000).
#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Skewed {
    /// The cost forgiven for each unit of distance.
    pub(crate) alpha: NonNegative,
}

impl Skewed {
    /// A rule that forgives `alpha` for each unit of distance.
    pub fn new(alpha: NonNegative) -> Self {
        Self { alpha }
    }
}

impl Default for Skewed {
    fn default() -> Self {
        Self::new(NonNegative::new(0.5))
    }
}

impl<S: Solution> Acceptance<S> for Skewed {
    fn accept(&mut self, candidate: &S, incumbent: &S, _: &mut Context<S>) -> bool {
        let loss = candidate.cost() - incumbent.cost();
        loss < 0.0 || loss < self.alpha.get() * candidate.distance(incumbent)
    }
}

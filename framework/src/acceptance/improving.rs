use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Acceptance, Context, Solution};

/// Accepts a candidate only if it costs less than the incumbent.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Improving {}

impl<S: Solution> Acceptance<S> for Improving {
    fn accept(&mut self, candidate: &S, incumbent: &S, _: &mut Context<S>) -> bool {
        candidate.cost() < incumbent.cost()
    }

    fn ceiling(&mut self, incumbent: &S, _: &mut Context<S>) -> f64 {
        incumbent.cost()
    }
}

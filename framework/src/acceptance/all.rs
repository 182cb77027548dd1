use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Acceptance, Context, Solution};

/// Accepts every candidate, which makes the search a random walk. The run still returns the best solution that it
/// passed.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct AcceptAll {}

impl<S: Solution> Acceptance<S> for AcceptAll {
    fn accept(&mut self, _: &S, _: &S, _: &mut Context<S>) -> bool {
        true
    }
}

//! Steering a search through solutions that break hard rules.

use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{Context, Solution};

/// Puts prices on a problem's hard rules, which then show in [`Solution::cost`] but never in
/// [`Solution::rank`].
pub trait Relaxation<S: Solution> {
    /// Gives the starting solution its prices.
    fn begin(&mut self, solution: &mut S);

    /// May change the incumbent's prices. The outermost driver calls it before each shake, or on
    /// several threads before each split. The incumbent may have come from another thread, with its prices.
    fn adjust(&mut self, _incumbent: &mut S, _cx: &mut Context<S>) {}

    /// Makes `solution` keep the hard rules, and gives it the prices of [`begin`](Self::begin).
    ///
    /// The outermost driver calls it on a copy of the incumbent now and then, so that a search
    /// that is cut short has a recent feasible solution, and on the solution that it hands on.
    fn repair(&mut self, solution: &mut S, cx: &mut Context<S>);
}

/// The type of a schedule's `relax` key.
pub trait RelaxSettings<S: Solution>:
    Default + Serialize + DeserializeOwned + JsonSchema + Send + Sync
{
    /// The relaxation that these settings describe, if any.
    fn build(&self, start: &S) -> Option<Box<dyn Relaxation<S>>>;
}

/// The `relax` key of a problem that has nothing to relax.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct NoRelax {}

impl<S: Solution> RelaxSettings<S> for NoRelax {
    fn build(&self, _: &S) -> Option<Box<dyn Relaxation<S>>> {
        None
    }
}

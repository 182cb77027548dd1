use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::setting::Positive;
use crate::{Acceptance, Context, Solution};

/// Iterations between two readings of the solution's scale.
const RESCALE_EVERY: u32 = 1024;
/// The progress after which the temperature is worked out again.
const COOL_EVERY: f64 = 1e-3;

/// Simulated annealing: accepts a candidate that is worse by `d` with probability `exp(-d / T)`
/// (Kirkpatrick, Gelatt and Vecchi, 1983).
///
/// `T` falls geometrically from `start` to `end` over the driver's budget. Both are multiples of
/// the solution's scale, so they suit any unit of cost.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Annealing {
    /// The first temperature.
    start: Positive,
    /// The last temperature.
    end: Positive,
    #[serde(skip)]
    state: State,
}

#[derive(Clone, Debug, Default)]
struct State {
    scale: f64,
    rescale_in: u32,
    cooled_at: f64,
    temperature: f64,
    threshold: Option<f64>,
}

impl Annealing {
    /// A rule that cools from `start` to `end` times the solution's scale.
    pub fn new(start: Positive, end: Positive) -> Self {
        Self { start, end, state: State::default() }
    }

    /// Draws the cost that the next candidate has to stay below.
    fn threshold<S: Solution>(&mut self, incumbent: &S, cx: &mut Context<S>) -> f64 {
        let (state, progress) = (&mut self.state, cx.progress());
        if state.rescale_in == 0 || (progress - state.cooled_at).abs() >= COOL_EVERY {
            if state.rescale_in == 0 {
                (state.scale, state.rescale_in) = (incumbent.scale(), RESCALE_EVERY);
            }
            let (start, end) = (self.start.get(), self.end.get());
            state.temperature = state.scale * start * libm::pow(end / start, progress);
            state.cooled_at = progress;
        }
        state.rescale_in -= 1;
        incumbent.cost() + state.temperature * cx.random().exponential()
    }
}

impl Default for Annealing {
    fn default() -> Self {
        Self::new(Positive::new(1.0), Positive::new(0.01))
    }
}

impl<S: Solution> Acceptance<S> for Annealing {
    fn accept(&mut self, candidate: &S, incumbent: &S, cx: &mut Context<S>) -> bool {
        let drawn = self.state.threshold.take();
        candidate.cost() < drawn.unwrap_or_else(|| self.threshold(incumbent, cx))
    }

    fn begin(&mut self, _: &S) {
        self.state = State::default();
    }

    fn ceiling(&mut self, incumbent: &S, cx: &mut Context<S>) -> f64 {
        let threshold = self.threshold(incumbent, cx);
        *self.state.threshold.insert(threshold)
    }
}

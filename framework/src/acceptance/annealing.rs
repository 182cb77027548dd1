use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::setting::{Positive, Share};
use crate::{Acceptance, Context, Rank, Solution};

/// Iterations between two readings of the solution's scale.
const RESCALE_EVERY: u32 = 1024;
/// The progress after which the temperature is worked out again.
const COOL_EVERY: f64 = 1e-3;

/// A resumed search heats up if its start turns out poor: if the cost falls by [`POOR_GAIN`] of itself within
/// [`POOR_PROGRESS`] of the budget.
const POOR_GAIN: f64 = 0.06;
const POOR_PROGRESS: f64 = 0.3;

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
    /// The first temperature when the search goes on from an earlier result, if not `start`. Should that
    /// result turn out poor, the search heats up to `start` after all.
    #[serde(skip_serializing_if = "Option::is_none")]
    resume: Option<Positive>,
    /// The iterations on a thread, for each element of the solution, to recover from `start`. With fewer,
    /// the search starts that much cooler, and so keeps more of a good first solution.
    #[serde(skip_serializing_if = "Option::is_none")]
    effort: Option<Positive>,
    /// The last temperature.
    end: Positive,
    /// The last part of the budget, in which the temperature falls on from `end` to a tenth of it.
    quench: Share,
    #[serde(skip)]
    state: State,
}

#[derive(Clone, Debug, Default)]
struct State {
    scale: f64,
    /// The coarse scale, as a multiple of the scale.
    coarseness: f64,
    size: usize,
    /// The thread's count of iterations when the search began.
    first_iteration: Option<u64>,
    rescale_in: u32,
    cooled_at: f64,
    temperature: f64,
    threshold: Option<f64>,
    /// The rank of the first incumbent.
    first: Option<Rank>,
    /// The progress at which a resumed search heated up.
    reheated_at: Option<f64>,
}

impl Annealing {
    /// A rule that cools from `start` to `end` times the solution's scale.
    pub fn new(start: Positive, end: Positive) -> Self {
        Self {
            start,
            resume: None,
            effort: None,
            end,
            quench: Share::new(0.0),
            state: State::default(),
        }
    }

    /// Reaches `end` early, and spends the last `share` of the budget falling to a tenth of it.
    #[must_use]
    pub fn quench(self, share: Share) -> Self {
        Self { quench: share, ..self }
    }

    /// Starts cooler if the budget has fewer iterations than this per
    /// [element](Solution::element_count) of the solution.
    #[must_use]
    pub fn effort(self, iterations: Positive) -> Self {
        Self { effort: Some(iterations), ..self }
    }

    /// Starts at this temperature in a [resumed](crate::Run::resumed) run.
    #[must_use]
    pub fn resume_at(self, temperature: Positive) -> Self {
        Self { resume: Some(temperature), ..self }
    }

    /// `start` and `end`.
    pub(crate) fn temperatures(&self) -> (f64, f64) {
        (self.start.get(), self.end.get())
    }

    /// `start`, lowered if the budget is below `effort`. The budget in iterations is estimated from those made so far
    /// and the progress.
    fn affordable_start<S: Solution>(&mut self, cx: &Context<S>) -> f64 {
        let start = self.start.get() * self.state.coarseness;
        let Some(effort) = self.effort else { return start };
        let done = cx.iterations() - *self.state.first_iteration.get_or_insert(cx.iterations());
        // Elements that move together count as one.
        let elements = self.state.size.max(1) as f64 / self.state.coarseness;
        let each = done as f64 / cx.progress().max(1e-9) / elements;
        (start * each / effort.get()).max(self.end.get()).min(start)
    }

    /// The first temperature of the present cooling, and how far that has come.
    fn course<S: Solution>(&mut self, cx: &Context<S>) -> (f64, f64) {
        let (start, progress) = (self.affordable_start(cx), cx.progress());
        let state = &mut self.state;
        let Some(resume) = self.resume.filter(|_| cx.is_resumed()) else {
            return (start, progress);
        };
        let best = cx.best().rank();
        let is_poor = |first: Rank| best.cost() < first.cost() - POOR_GAIN * first.cost().abs();
        if state.reheated_at.is_none()
            && progress < POOR_PROGRESS
            && state.first.is_some_and(is_poor)
        {
            state.reheated_at = Some(progress);
        }
        match state.reheated_at {
            Some(at) => (start, (progress - at).max(0.0) / (1.0 - at)),
            None => (resume.get(), progress),
        }
    }

    fn temperature(&self, start: f64, progress: f64) -> f64 {
        let (end, quench) = (self.end.get(), self.quench.get());
        match progress - (1.0 - quench) {
            over if over >= 0.0 && quench > 0.0 => end * libm::pow(0.1, over / quench),
            _ => start * libm::pow(end / start, progress / (1.0 - quench)),
        }
    }

    /// Draws the cost that the next candidate has to stay below.
    fn threshold<S: Solution>(&mut self, incumbent: &S, cx: &mut Context<S>) -> f64 {
        let progress = cx.progress();
        if self.state.rescale_in == 0 || (progress - self.state.cooled_at).abs() >= COOL_EVERY {
            if self.state.rescale_in == 0 {
                (self.state.scale, self.state.rescale_in) = (incumbent.scale(), RESCALE_EVERY);
                self.state.size = incumbent.element_count();
                let ratio = incumbent.coarse_scale() / self.state.scale;
                self.state.coarseness = if ratio.is_normal() { ratio } else { 1.0 };
            }
            let (start, cooled) = self.course(cx);
            self.state.temperature = self.state.scale * self.temperature(start, cooled);
            self.state.cooled_at = progress;
        }
        self.state.rescale_in -= 1;
        incumbent.cost() + self.state.temperature * cx.random().exponential()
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

    fn begin(&mut self, incumbent: &S) {
        self.state = State { first: Some(incumbent.rank()), ..State::default() };
    }

    fn ceiling(&mut self, incumbent: &S, cx: &mut Context<S>) -> f64 {
        let threshold = self.threshold(incumbent, cx);
        *self.state.threshold.insert(threshold)
    }
}

//! `destroy-repair`: adaptive large neighborhood search, after Ropke and Pisinger (2006), "An adaptive large
//! neighborhood search heuristic for the pickup and delivery problem with time windows".

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::schedule::Weighted;
use crate::schedule::drivers::not_empty;
use crate::setting::{Count, NonNegative, Share};
use crate::{
    BuildError, Configured, Context, Iteration, Neighborhood, Random, Settings, Solution, Step,
    Verdict,
};

/// Takes a part out of a solution, for a [`Repair`] step to put back.
///
/// The solution itself holds what is missing, as a plan has its unserved customers.
///
/// ```
/// use shakedown_framework::{Context, Destroy, Repair, Run, Schedule, Solution, destroy_and_repair, pluggable, register};
///
/// /// Digits that should add up to 20.
/// #[derive(Clone)]
/// struct Digits(Vec<usize>);
///
/// impl Solution for Digits {
///     fn cost(&self) -> f64 {
///         self.0.iter().sum::<usize>().abs_diff(20) as f64
///     }
///     fn distance(&self, other: &Self) -> f64 {
///         f64::from(self.0 != other.0)
///     }
/// }
///
/// pluggable!(Digits);
/// destroy_and_repair!(Digits);
///
/// /// Drops the first digit.
/// #[derive(Clone, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
/// struct DropFirst {}
///
/// register!("drop-first", DropFirst as DestroySettings);
///
/// impl Destroy<Digits> for DropFirst {
///     fn destroy(&mut self, digits: &mut Digits, _: &mut Context<Digits>) -> bool {
///         digits.0.remove(0);
///         true
///     }
/// }
///
/// /// Adds any digit.
/// #[derive(Clone, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
/// struct AddAny {}
///
/// register!("add-any", AddAny as RepairSettings);
///
/// impl Repair<Digits> for AddAny {
///     fn repair(&mut self, digits: &mut Digits, cx: &mut Context<Digits>) -> bool {
///         digits.0.push(cx.random().below(10));
///         true
///     }
/// }
///
/// fn main() -> Result<(), shakedown_framework::InputError> {
///     let yaml = "
///         search: {type: basic-vns, shaking: [{type: destroy-repair, destroy: [drop-first], repair: [add-any]}], acceptance: accept-all}
///         stop: {iterations: 500}";
///     let schedule = Schedule::from_yaml("alns.yaml", yaml)?;
///     assert_eq!(Run::new(schedule.stop()).schedule(Digits(vec![0; 3]), &schedule).best.cost(), 0.0);
///     Ok(())
/// }
/// ```
pub trait Destroy<S: Solution> {
    /// Takes a part out of `solution`. Returns `false` if there is nothing to work on; the candidate is then discarded.
    fn destroy(&mut self, solution: &mut S, cx: &mut Context<S>) -> bool;
}

/// Puts back what a [`Destroy`] step took out of a solution. The example of that trait registers and runs both.
///
/// ```
/// use shakedown_framework::{Context, Repair, Solution};
///
/// /// An order of jobs, and the jobs that have been taken out of it.
/// #[derive(Clone)]
/// struct Queue {
///     jobs: Vec<u32>,
///     removed: Vec<u32>,
/// }
/// # impl Solution for Queue {
/// #     fn cost(&self) -> f64 { self.removed.len() as f64 }
/// #     fn distance(&self, other: &Self) -> f64 { f64::from(self.jobs != other.jobs) }
/// # }
///
/// /// Puts each removed job back at a random place.
/// struct Anywhere;
///
/// impl Repair<Queue> for Anywhere {
///     fn repair(&mut self, queue: &mut Queue, cx: &mut Context<Queue>) -> bool {
///         while let Some(job) = queue.removed.pop() {
///             let place = cx.random().below(queue.jobs.len() + 1);
///             queue.jobs.insert(place, job);
///         }
///         true
///     }
/// }
/// ```
pub trait Repair<S: Solution> {
    /// Completes `solution` as far as it can. Returns `false` to give up; the candidate is then discarded.
    fn repair(&mut self, solution: &mut S, cx: &mut Context<S>) -> bool;
}

/// Adaptive large neighborhood search: draws a destroy step and a repair step, and makes one after the other. Steps
/// whose candidates do well are drawn more often (Ropke and Pisinger, 2006).
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(bound = "", deny_unknown_fields)]
#[schemars(bound = "D: Settings, R: Settings", rename = "DestroyRepair")]
pub struct DestroyRepairSettings<D: Settings + ?Sized, R: Settings + ?Sized> {
    /// The destroy steps. Each may have a first `weight`, which is 1 unless given.
    #[serde(deserialize_with = "not_empty")]
    #[schemars(with = "Vec<Configured<D>>")]
    destroy: Vec<Weighted<D>>,
    /// The repair steps, likewise.
    #[serde(deserialize_with = "not_empty")]
    #[schemars(with = "Vec<Configured<R>>")]
    repair: Vec<Weighted<R>>,
    /// What both steps score for a new `best` solution, for a `better` one than the incumbent, and for a worse one that is `accepted`.
    #[serde(default)]
    scores: Scores,
    /// The shakes after which the weights are adjusted.
    #[serde(default = "segment")]
    segment: Count,
    /// How far a weight then moves towards its step's mean score. At 0 the weights stay as they are.
    #[serde(default = "reaction")]
    reaction: Share,
}

#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct Scores {
    best: NonNegative,
    better: NonNegative,
    accepted: NonNegative,
}

// The defaults are those that Ropke and Pisinger found by tuning.
impl Default for Scores {
    fn default() -> Self {
        Self {
            best: NonNegative::new(33.0),
            better: NonNegative::new(9.0),
            accepted: NonNegative::new(13.0),
        }
    }
}

fn segment() -> Count {
    Count::new(100)
}

fn reaction() -> Share {
    Share::new(0.1)
}

impl<S, D, R> DestroyRepairSettings<D, R>
where
    S: Solution,
    D: Settings<Solution = S, Built = dyn Destroy<S>> + ?Sized,
    R: Settings<Solution = S, Built = dyn Repair<S>> + ?Sized,
{
    /// Builds the neighborhood.
    pub fn neighborhood(
        &self,
        start: &S,
    ) -> Result<impl Neighborhood<S> + use<S, D, R>, BuildError> {
        let (destroy, repair) =
            BuildError::both(Wheel::new(&self.destroy, start), Wheel::new(&self.repair, start))?;
        let (scores, segment, reaction) = (self.scores, self.segment.get(), self.reaction.get());
        Ok(DestroyRepair { destroy, repair, scores, segment, reaction, shakes: 0 })
    }
}

struct DestroyRepair<S: Solution> {
    destroy: Wheel<dyn Destroy<S>>,
    repair: Wheel<dyn Repair<S>>,
    scores: Scores,
    segment: usize,
    reaction: f64,
    /// The number of shakes that have been scored.
    shakes: usize,
}

impl<S: Solution> Neighborhood<S> for DestroyRepair<S> {
    fn shake(&mut self, solution: &mut S, cx: &mut Context<S>) -> bool {
        self.repair.drawn = None;
        self.destroy
            .draw(cx.random())
            .call(solution, cx, |step, solution, cx| step.destroy(solution, cx))
            && self
                .repair
                .draw(cx.random())
                .call(solution, cx, |step, solution, cx| step.repair(solution, cx))
    }

    fn feedback(&mut self, last: &Iteration) {
        // A candidate at the incumbent's cost is most likely the same solution again, and scores nothing.
        let score = match last.verdict {
            _ if last.new_best => self.scores.best.get(),
            Verdict::Accepted if last.cost_after < last.cost_before => self.scores.better.get(),
            Verdict::Accepted if last.cost_after > last.cost_before => self.scores.accepted.get(),
            _ => 0.0,
        };
        self.destroy.score(score);
        self.repair.score(score);
        self.shakes += 1;
        if self.shakes.is_multiple_of(self.segment) && self.reaction > 0.0 {
            self.destroy.adjust(self.reaction);
            self.repair.adjust(self.reaction);
        }
    }
}

/// The least part of the largest weight that a step keeps, so that it can come back.
const FLOOR: f64 = 0.01;

/// Roulette wheel selection among steps.
struct Wheel<T: ?Sized> {
    steps: Vec<Step<T>>,
    weights: Vec<f64>,
    /// By step, the sum of its scores in this segment, and their number.
    scores: Vec<(f64, u32)>,
    drawn: Option<usize>,
}

impl<T: ?Sized> Wheel<T> {
    fn new<K: Settings<Built = T> + ?Sized>(
        list: &[Weighted<K>],
        start: &K::Solution,
    ) -> Result<Self, BuildError> {
        let built = BuildError::all(list.iter().map(|one| one.step(start)))?;
        let (steps, weights) = built.into_iter().map(|(step, weight)| (step, weight.get())).unzip();
        Ok(Self { steps, weights, scores: vec![(0.0, 0); list.len()], drawn: None })
    }

    fn draw(&mut self, random: &mut Random) -> &mut Step<T> {
        &mut self.steps[*self.drawn.insert(random.weighted(&self.weights))]
    }

    fn score(&mut self, score: f64) {
        if let Some((sum, count)) = self.drawn.take().map(|step| &mut self.scores[step]) {
            (*sum, *count) = (*sum + score, *count + 1);
        }
    }

    fn adjust(&mut self, reaction: f64) {
        for (weight, score) in self.weights.iter_mut().zip(&mut self.scores) {
            if let (sum, count @ 1..) = std::mem::take(score) {
                *weight += reaction * (sum / f64::from(count) - *weight);
            }
        }
        let floor = FLOOR * self.weights.iter().copied().fold(1e-9, f64::max);
        self.weights.iter_mut().for_each(|weight| *weight = weight.max(floor));
    }
}

//! `decompose`: searches one subproblem after the other, and keeps what each has gained. After POPMUSIC (Taillard and Voss,
//! 2002).
//!
//! One long search keeps a solution only if it is better as a whole, so a gain in one region can be lost to a setback in
//! another. Searching the regions separately keeps the best result of each.

mod coverage;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use coverage::Coverage;

use crate::schedule::drivers::build_search;
use crate::setting::{Count, Positive};
use crate::team::Team;
use crate::{BuildError, Configured, Context, LocalSearch, Pluggable, Solution, Stop};

/// The size of a subproblem varies by this factor either way.
const SPREAD: f64 = 1.3;
/// Subproblems grow after a series of rounds without a gain that have together covered the solution this many times.
const PATIENCE: usize = 2;

/// Searches one subproblem of the solution after the other, or one on each thread, and keeps what each has gained. Each
/// search is like a run of its own, with its own cooling and penalties.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(bound = "", deny_unknown_fields)]
#[schemars(bound = "S: Pluggable")]
pub struct DecomposeSettings<S: Pluggable> {
    /// The search for each subproblem.
    search: Configured<S::LocalSearch>,
    /// About how many elements a subproblem has at first. Those of a plan are its customers.
    #[serde(default = "size")]
    size: Count,
    /// The factor by which that grows whenever subproblems have stopped gaining.
    #[serde(default = "growth")]
    growth: Positive,
    /// A subproblem's iterations, for each of its elements.
    #[serde(default = "effort")]
    effort: Positive,
    /// The effort is less if the budget would else not allow this many passes over the whole solution.
    #[serde(default = "passes")]
    passes: Positive,
    /// This driver's own limits, within those of the run.
    #[serde(default)]
    stop: Stop,
}

fn size() -> Count {
    Count::new(100)
}

fn growth() -> Positive {
    Positive::new(1.2)
}

fn effort() -> Positive {
    Positive::new(200.0)
}

fn passes() -> Positive {
    Positive::new(8.0)
}

impl<S: Pluggable> DecomposeSettings<S> {
    /// Builds the driver.
    pub fn driver(&self, start: &S) -> Result<impl LocalSearch<S> + use<S>, BuildError> {
        let team = Team::new(vec![build_search(&self.search, start)?], self.stop);
        let Self { size, growth, effort, passes, .. } = *self;
        Ok(Decompose { team, size, growth, effort, passes, parts: Vec::new() })
    }
}

struct Decompose<S: Solution> {
    team: Team<S>,
    size: Count,
    growth: Positive,
    effort: Positive,
    passes: Positive,
    /// The subproblems of the present round, one for each thread.
    parts: Vec<S>,
}

impl<S: Solution> LocalSearch<S> for Decompose<S> {
    fn improve(&mut self, solution: &mut S, cx: &mut Context<S>) -> bool {
        let Self { team, size, growth, effort, passes, parts } = self;
        let _span = tracing::debug_span!("decompose").entered();
        team.lead(solution, cx, |whole, jobs, cx| {
            let (mut coverage, mut size, mut in_vain) = (Coverage::default(), size.get() as f64, 0);
            let mut trial = None;
            while jobs.go_on(cx) {
                let (elements, before) = (whole.element_count().max(1), whole.rank());
                let wanted = (size * libm::pow(SPREAD, 2.0 * cx.random().unit() - 1.0)) as usize;
                coverage.next_round();
                parts.resize_with(jobs.threads(), || whole.clone());
                for part in parts.iter_mut() {
                    part.clone_from(whole);
                    part.confine(wanted.max(1), &mut coverage, cx.random());
                }
                let covered = parts.iter().map(|part| part.element_count().max(1)).sum::<usize>();
                let left = cx.iterations_left().unwrap_or(f64::INFINITY);
                // Subproblems of one round that overlap cannot build on each other, so they count as one pass.
                let rounds = passes.get() * (elements as f64 / covered as f64).max(1.0);
                let affordable = left / (1.0 - cx.progress()).max(0.01) / rounds;
                let iterations = affordable.min(effort.get() * covered as f64 / parts.len() as f64);
                // A last round that would be too short to gain anything is added to this one.
                let iterations = if left < 1.5 * iterations { left } else { iterations };
                jobs.run(parts, 0, iterations.ceil() as u64, cx);

                parts.sort_by(|a, b| {
                    a.rank().partial_cmp(&b.rank()).unwrap_or(std::cmp::Ordering::Equal)
                });
                for part in parts.iter() {
                    absorb(whole, part, &mut trial);
                }
                cx.offer(whole);
                tracing::debug!(covered, iterations, gain = before.cost() - whole.rank().cost());
                in_vain = if whole.rank() < before { 0 } else { in_vain + covered };
                if in_vain >= PATIENCE * elements {
                    (size, in_vain) = ((size * growth.get()).clamp(1.0, 2.0 * elements as f64), 0);
                }
            }
        })
    }
}

/// Lets `solution` absorb `other` if that improves its rank. `trial` is a buffer that is reused between calls.
pub(crate) fn absorb<S: Solution>(solution: &mut S, other: &S, trial: &mut Option<S>) {
    let trial = trial.get_or_insert_with(|| solution.clone());
    trial.clone_from(solution);
    trial.absorb(other);
    if trial.has_strayed(solution) {
        // It has taken all of `other`, with its confinement.
        trial.unconfine();
    }
    if trial.rank() < solution.rank() && !trial.has_strayed(solution) {
        std::mem::swap(solution, trial);
    }
}

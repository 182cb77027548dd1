//! `decompose`: searches one subproblem after the other, and keeps what each has gained. After POPMUSIC (Taillard and Voss,
//! 2002).
//!
//! One long search takes the luck of all regions together. This keeps the best luck of each.

mod coverage;

pub use coverage::Coverage;

use crate::setting::{Count, Positive};
use crate::team::Team;
use crate::{Context, LocalSearch, Solution, Stop};

/// The size of a subproblem varies by this factor either way.
const SPREAD: f64 = 1.3;
/// Subproblems grow once those that have gained nothing in a row add up to this many times the whole.
const PATIENCE: usize = 2;

/// Searches [subproblems](Solution::confine) of the solution, one on each thread at a time, and
/// [absorbs](Solution::absorb) their gains. Each search is like a run of its own, with its own cooling and penalties.
#[must_use]
pub struct Decompose<S: Solution> {
    team: Team<S>,
    size: Count,
    growth: Positive,
    effort: Positive,
    passes: Positive,
    parts: Vec<S>,
}

impl<S: Solution> Decompose<S> {
    pub(crate) const SIZE: Count = Count::new(100);
    pub(crate) const GROWTH: Positive = Positive::new(1.2);
    pub(crate) const EFFORT: Positive = Positive::new(200.0);
    pub(crate) const PASSES: Positive = Positive::new(8.0);

    /// Gives each subproblem to `search`.
    pub fn new(search: impl LocalSearch<S> + 'static) -> Self {
        let team = Team::new(vec![Box::new(search)]);
        Self {
            team,
            size: Self::SIZE,
            growth: Self::GROWTH,
            effort: Self::EFFORT,
            passes: Self::PASSES,
            parts: Vec::new(),
        }
    }

    /// Sets about how many elements a subproblem has at first, and by what factor that grows when they stop gaining.
    pub fn size(self, size: Count, growth: Positive) -> Self {
        Self { size, growth, ..self }
    }

    /// Sets the iterations for each element of a subproblem. They are fewer if the budget would else not allow this
    /// many `passes` over the whole solution.
    pub fn effort(self, effort: Positive, passes: Positive) -> Self {
        Self { effort, passes, ..self }
    }

    /// Sets this driver's own limits, within those of the run.
    pub fn stop(self, stop: Stop) -> Self {
        Self { team: self.team.stop(stop), ..self }
    }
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
                let left = jobs.iterations_left(cx).unwrap_or(f64::INFINITY);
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

/// Lets `solution` absorb `other`, unless its rank would suffer. `trial` is room for a copy.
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

//! Which neighborhood shakes next.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Iteration, Random, Verdict};

/// The order in which a driver takes its neighborhoods.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Order {
    /// The next one after a failure, and the first again after a success.
    #[default]
    Sequential,
    /// At random, in proportion to their weights.
    Weighted,
    /// At random, in proportion to their weights times their recent success.
    Adaptive,
}

/// After this many successes that bring no new best solution, a sequence runs on to its end. A
/// rule that accepts a move and its undoing would otherwise starve the later neighborhoods.
const MAX_RESTARTS: usize = 3;
/// How much one call moves a neighborhood's record of success.
const REACTION: f64 = 0.01;
/// The least part of the leader's odds that a neighborhood keeps, so that it can come back.
const FLOOR: f64 = 0.05;
/// Iterations between two readings of the neighborhoods' relevance.
const REVIEW_EVERY: u32 = 4096;

/// Picks the next neighborhood by an [`Order`], and keeps the records that this needs.
#[derive(Debug, Default)]
pub(crate) struct OperatorSelector {
    pub(crate) order: Order,
    weights: Vec<f64>,
    /// By step, the last answer of [`Neighborhood::relevance`](crate::Neighborhood::relevance).
    relevance: Vec<f64>,
    /// The iterations until the neighborhoods are asked for their relevance again.
    review_in: u32,
    /// By step, a moving average of its rewards under the adaptive order.
    success: Vec<f64>,
    /// By step, its weight times its relevance times its success.
    odds: Vec<f64>,
    /// The step that the sequential order takes next.
    next: usize,
    /// How often the sequence has started over since its end or a new best solution was reached.
    restarts: usize,
}

impl OperatorSelector {
    pub(crate) fn add(&mut self, weight: f64) {
        self.weights.push(weight);
        self.relevance.push(1.0);
        self.success.push(1.0);
        self.odds.push(weight);
    }

    pub(crate) fn restart(&mut self) {
        (self.next, self.restarts) = (0, 0);
    }

    /// Call it before each iteration. Now and then it asks for the relevance of each step.
    #[inline]
    pub(crate) fn review(&mut self, relevance: impl FnMut(usize) -> f64) {
        if self.review_in == 0 && self.order != Order::Sequential {
            // Some step has to be taken even if none is of use.
            let asked = (0..self.weights.len())
                .map(relevance)
                .map(|r| if r > 0.0 { r.min(1.0) } else { 1e-12 });
            self.relevance.clear();
            self.relevance.extend(asked);
            self.review_in = REVIEW_EVERY;
            self.set_odds();
        }
        self.review_in = self.review_in.saturating_sub(1);
    }

    pub(crate) fn next(&mut self, random: &mut Random) -> usize {
        match self.order {
            Order::Sequential => self.next,
            Order::Weighted | Order::Adaptive => random.weighted(&self.odds),
        }
    }

    pub(crate) fn learn(&mut self, iteration: &Iteration) {
        match self.order {
            Order::Sequential => self.advance(iteration),
            Order::Weighted => {}
            Order::Adaptive => self.adapt(iteration),
        }
    }

    fn advance(&mut self, iteration: &Iteration) {
        if iteration.new_best {
            self.restarts = 0;
        }
        if iteration.verdict == Verdict::Accepted && self.restarts < MAX_RESTARTS {
            (self.next, self.restarts) = (0, self.restarts + 1);
        } else if self.next + 1 < self.weights.len() {
            self.next += 1;
        } else {
            self.restart();
        }
    }

    /// Rewards in the manner of Ropke and Pisinger (2006). Time spent is left out, since the
    /// clock would make a run unrepeatable.
    fn adapt(&mut self, iteration: &Iteration) {
        let reward = match iteration.cost_after - iteration.cost_before {
            _ if iteration.new_best => 4.0,
            change if change < 0.0 => 1.0,
            change if change > 0.0 => 0.25,
            _ => 0.0,
        };
        let success = &mut self.success[iteration.step];
        *success = (*success + REACTION * (reward - *success)).max(1e-9);
        self.set_odds();
    }

    fn set_odds(&mut self) {
        let floor = FLOOR * self.success.iter().copied().fold(0.0, f64::max);
        for (step, odds) in self.odds.iter_mut().enumerate() {
            *odds = self.weights[step] * self.relevance[step] * self.success[step].max(floor);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The steps taken when only `good` ever improves the incumbent.
    fn steps(order: Order, weights: &[f64], good: usize, count: usize) -> Vec<usize> {
        let mut selector = OperatorSelector { order, ..OperatorSelector::default() };
        weights.iter().for_each(|&weight| selector.add(weight));
        let mut random = Random::new(1);
        let take = |_| {
            let step = selector.next(&mut random);
            let (verdict, cost_after) =
                if step == good { (Verdict::Accepted, 0.0) } else { (Verdict::Rejected, 1.0) };
            let (name, cost_before, new_best) = ("", 1.0, false);
            selector.learn(&Iteration { name, step, verdict, cost_before, cost_after, new_best });
            step
        };
        (0..count).map(take).collect()
    }

    fn share_of(step: usize, steps: &[usize]) -> f64 {
        steps.iter().filter(|&&taken| taken == step).count() as f64 / steps.len() as f64
    }

    #[test]
    fn sequential_uses_the_last_neighborhood_and_wraps() {
        assert_eq!(steps(Order::Sequential, &[1.0; 3], 9, 5), [0, 1, 2, 0, 1]);
    }

    #[test]
    fn sequential_starts_over_after_a_success() {
        assert_eq!(steps(Order::Sequential, &[1.0; 3], 1, 5), [0, 1, 0, 1, 0]);
    }

    #[test]
    fn sequential_gets_past_a_neighborhood_that_succeeds_to_no_purpose() {
        assert_eq!(steps(Order::Sequential, &[1.0; 3], 0, 8), [0, 0, 0, 0, 1, 2, 0, 0]);
    }

    #[test]
    fn weighted_ignores_success() {
        let share = share_of(0, &steps(Order::Weighted, &[1.0, 3.0], 0, 4000));
        assert!((0.22..0.28).contains(&share), "{share}");
    }

    #[test]
    fn relevance_scales_the_weights_and_is_asked_for_again() {
        let mut selector =
            OperatorSelector { order: Order::Weighted, ..OperatorSelector::default() };
        [1.0, 4.0].into_iter().for_each(|weight| selector.add(weight));
        let mut random = Random::new(1);
        let mut share = |relevance: f64| {
            let take = |_| {
                selector.review(|step| [1.0, relevance][step]);
                selector.next(&mut random)
            };
            share_of(1, &(0..REVIEW_EVERY).map(take).collect::<Vec<_>>())
        };
        assert_eq!(share(0.0), 0.0);
        assert!((0.46..0.54).contains(&share(0.25)));
        assert_eq!(share(f64::NAN), 0.0);
    }

    #[test]
    fn adaptive_favours_success_but_starves_nobody() {
        let share = share_of(1, &steps(Order::Adaptive, &[1.0, 1.0], 0, 20_000)[10_000..]);
        assert!((0.03..0.07).contains(&share), "{share}");
    }
}

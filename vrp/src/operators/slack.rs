//! Lets a recreate step give up early on a candidate that is heading for rejection.

use crate::Cost;

/// How much the remaining insertions may add before the plan reaches the ceiling.
///
/// A share of what the ruin has saved, the *impatience*, is held in reserve and released in instalments, one
/// before each insertion. So a candidate whose first insertions are expensive runs out of slack soon.
pub(super) struct Slack {
    left: Cost,
    reserve: Cost,
    instalment: Cost,
}

impl Slack {
    /// For exactly `count` insertions. `newcomers` is the part of `total` that comes from serving customers who
    /// were unserved before the ruin, and none of it is held back.
    #[inline]
    pub(super) fn for_exactly(count: usize, total: Cost, newcomers: Cost, impatience: f64) -> Self {
        let instalment = Cost::new(held_back(total, newcomers, impatience) / count as f64);
        let reserve = Cost(instalment.0 * count as i64);
        Self { left: total - reserve, reserve, instalment }
    }

    /// Like [`for_exactly`](Self::for_exactly), where splitting can add insertions. The first `count` of them
    /// release the whole reserve.
    #[inline]
    pub(super) fn for_at_least(
        count: usize,
        total: Cost,
        newcomers: Cost,
        impatience: f64,
    ) -> Self {
        let reserve = Cost::new(held_back(total, newcomers, impatience));
        let instalment = Cost::new(reserve.get() / count.max(1) as f64 + 0.001);
        Self { left: total - reserve, reserve, instalment }
    }

    /// Releases one instalment, and returns what the next insertion may cost.
    #[inline]
    pub(super) fn release(&mut self) -> Cost {
        self.left += self.instalment.min(self.reserve);
        self.reserve = self.reserve.above(self.instalment);
        self.left
    }

    #[inline]
    pub(super) fn spend(&mut self, cost: Cost) {
        self.left -= cost;
    }

    /// What has been released and not spent.
    #[inline]
    pub(super) fn left(&self) -> Cost {
        self.left
    }
}

#[inline]
fn held_back(total: Cost, newcomers: Cost, impatience: f64) -> f64 {
    (total.above(newcomers).get() * impatience).min(1e9)
}

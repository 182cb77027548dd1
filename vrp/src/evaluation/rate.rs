//! A cost per minute, per unit of load or per unit of a rule's violation.

use crate::Cost;

/// A cost per unit, in fixed point because converting amounts to `f64` and back takes several branches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rate {
    /// The cost per unit, times 2^32.
    factor: u64,
    /// The smallest amount, in thousandths, that costs [`Cost::FORBIDDEN`].
    forbidding: i64,
}

impl Rate {
    pub(crate) const FREE: Self = Self { factor: 0, forbidding: i64::MAX };
    /// The rate of a hard rule: any amount is forbidden.
    pub(crate) const FORBIDDING: Self = Self { factor: 0, forbidding: 1 };

    /// A rate of 2^32 or more, which is more than a problem may give, becomes
    /// [`FORBIDDING`](Self::FORBIDDING).
    pub(crate) fn new(price: f64) -> Self {
        const ONE: f64 = (1u64 << 32) as f64;
        if price >= ONE {
            return Self::FORBIDDING;
        }
        Self {
            factor: (price * ONE).round() as u64,
            forbidding: (Cost::FORBIDDEN.0 as f64 / price) as i64,
        }
    }

    #[inline(always)]
    pub(crate) fn is_free(self) -> bool {
        self.forbidding == i64::MAX
    }

    /// The rate as an `f32`, for drafts. A hard rule's is so high that one thousandth exceeds the forbidden
    /// cost.
    pub(crate) fn estimate(self) -> f32 {
        match self == Self::FORBIDDING {
            true => 2.0 * Cost::FORBIDDEN.0 as f32,
            false => self.factor as f32 / (1u64 << 32) as f32,
        }
    }

    /// The cost of an amount that is not negative, rounded to the nearest thousandth.
    #[inline(always)]
    pub(crate) fn times(self, thousandths: i64) -> Cost {
        let cost = Cost(self.uncapped(thousandths) as i64);
        std::hint::select_unpredictable(thousandths < self.forbidding, cost, Cost::FORBIDDEN)
    }

    #[inline(always)]
    pub(crate) fn uncapped(self, thousandths: i64) -> u128 {
        (u128::from(thousandths as u64) * u128::from(self.factor) + (1 << 31)) >> 32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn costs_are_right_to_the_thousandth() {
        assert_eq!(Rate::new(0.1).times(1_234_567), Cost(123_457));
        assert_eq!(Rate::new(1.0 / 60.0).times(600_000_000), Cost(10_000_000));
        assert_eq!(Rate::new(0.0).times(1 << 60), Cost::ZERO);
    }

    #[test]
    fn hard_rules_and_huge_costs_are_forbidden() {
        assert_eq!(
            [0, 1].map(|amount| Rate::FORBIDDING.times(amount)),
            [Cost::ZERO, Cost::FORBIDDEN]
        );
        assert_eq!(Rate::new(1e9).times(1 << 60), Cost::FORBIDDEN);
    }
}

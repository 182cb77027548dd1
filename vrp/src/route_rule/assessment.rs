use std::iter::Sum;
use std::ops::Add;

use crate::{Cost, limits};

/// What a [`RouteRule`](crate::RouteRule) says of a route: a cost, and an amount by which the rule is broken.
/// Assessments can be added.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[must_use]
pub struct Assessment {
    cost: f64,
    violation: f64,
    /// Whether it was given a negative cost, or something that is not a number. The test kit reports that.
    pub(crate) is_faulty: bool,
}

impl Assessment {
    /// The route keeps the rule, and pays nothing.
    pub const FREE: Self = Self { cost: 0.0, violation: 0.0, is_faulty: false };

    /// The route is allowed, and this is added to the plan's cost, to a thousandth.
    ///
    /// A negative cost counts as zero, since the search's bounds rely on that. For a reward, charge the routes
    /// that miss it. From 35,000,000,000 on, which is more than a route may cost, it counts as a violation.
    #[inline]
    pub fn cost(cost: f64) -> Self {
        match cost < limits::ROUTE_COST {
            true => Self { cost: cost.max(0.0), violation: 0.0, is_faulty: cost < 0.0 },
            false => Self::violation(cost),
        }
    }

    /// The route is forbidden if `amount` is above zero, so `violation(load - limit)` states a limit.
    ///
    /// A schedule's `relax` lets the search pass through such routes, at a penalty for each unit. It finds
    /// its way back best if a small breach is about 1, and a worse one is more.
    #[inline]
    pub fn violation(amount: f64) -> Self {
        let is_faulty = amount.is_nan();
        Self {
            cost: 0.0,
            violation: if is_faulty { f64::INFINITY } else { amount.max(0.0) },
            is_faulty,
        }
    }

    /// Whether it was made from something that is not a number.
    pub(crate) fn is_nan(self) -> bool {
        self.is_faulty && self.violation == f64::INFINITY
    }

    /// A [violation](Self::violation) of 1 if `is_broken`, and else [free](Self::FREE).
    #[inline]
    pub fn broken_if(is_broken: bool) -> Self {
        Self::violation(f64::from(is_broken))
    }

    #[inline]
    pub(crate) fn rounded_cost(&self) -> Cost {
        Cost::new(self.cost.min(1e12))
    }

    /// In thousandths, rounded up. Less than a billionth is the noise of adding fractions, and counts as none.
    #[inline]
    pub(crate) fn rounded_violation(&self) -> i64 {
        match self.violation > 1e-9 {
            true => (self.violation.min(1e10) * 1000.0 - 1e-6) as i64 + 1,
            false => 0,
        }
    }
}

impl Add for Assessment {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            cost: self.cost + other.cost,
            violation: self.violation + other.violation,
            is_faulty: self.is_faulty || other.is_faulty,
        }
    }
}

impl Sum for Assessment {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(items: I) -> Self {
        items.fold(Self::FREE, Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_real_breach_counts_and_noise_does_not() {
        let thousandths = |amount| Assessment::violation(amount).rounded_violation();
        assert_eq!([-5.0, 0.1 + 0.2 - 0.3, 1e-6, 1.0, 2.5].map(thousandths), [0, 0, 1, 1000, 2500]);
    }

    #[test]
    fn what_is_not_a_number_forbids_the_route() {
        for faulty in [Assessment::cost(f64::NAN), Assessment::violation(f64::NAN)] {
            assert!(faulty.is_faulty && faulty.rounded_violation() > 0);
        }
        assert!(Assessment::cost(f64::INFINITY).rounded_violation() > 0);
    }
}

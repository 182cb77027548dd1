//! Quantities in whole thousandths, so that sums are exact and alike on every platform.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Neg, Sub, SubAssign};

use serde::{Serialize, Serializer};

/// Rounds to the nearest whole number, ties to even. `f64::round_ties_even` is a library call on
/// plain x86-64; adding and taking away 1.5 × 2^52 does the same for anything below 2^51.
#[inline]
pub(crate) fn nearest(value: f64) -> f64 {
    const SHIFT: f64 = (3u64 << 51) as f64;
    (value + SHIFT) - SHIFT
}

macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) i64);

        impl $name {
            /// Zero.
            pub const ZERO: Self = Self(0);
            /// More than any real value, with room to add to it.
            pub const UNLIMITED: Self = Self(1 << 60);

            /// The quantity nearest to `value`. Infinity gives [`UNLIMITED`](Self::UNLIMITED).
            #[inline]
            pub fn new(value: f64) -> Self {
                Self((nearest(value * 1000.0) as i64).clamp(-Self::UNLIMITED.0, Self::UNLIMITED.0))
            }

            /// The quantity of this many thousandths.
            #[inline]
            pub fn from_thousandths(thousandths: i64) -> Self {
                Self(thousandths.clamp(-Self::UNLIMITED.0, Self::UNLIMITED.0))
            }

            /// The quantity as a number.
            #[inline]
            pub fn get(self) -> f64 {
                self.0 as f64 / 1000.0
            }

            /// The quantity in whole thousandths, which is how it is held.
            #[inline]
            pub fn thousandths(self) -> i64 {
                self.0
            }

            /// By how much this is above `limit`, or zero.
            #[inline]
            #[must_use]
            pub fn above(self, limit: Self) -> Self {
                Self((self.0 - limit.0).max(0))
            }
        }

        impl Add for $name {
            type Output = Self;
            #[inline]
            fn add(self, other: Self) -> Self {
                Self(self.0 + other.0)
            }
        }

        impl Sub for $name {
            type Output = Self;
            #[inline]
            fn sub(self, other: Self) -> Self {
                Self(self.0 - other.0)
            }
        }

        impl Neg for $name {
            type Output = Self;
            #[inline]
            fn neg(self) -> Self {
                Self(-self.0)
            }
        }

        impl AddAssign for $name {
            #[inline]
            fn add_assign(&mut self, other: Self) {
                self.0 += other.0;
            }
        }

        impl SubAssign for $name {
            #[inline]
            fn sub_assign(&mut self, other: Self) {
                self.0 -= other.0;
            }
        }

        impl Sum for $name {
            #[inline]
            fn sum<I: Iterator<Item = Self>>(items: I) -> Self {
                items.fold(Self::ZERO, Add::add)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                self.get().fmt(f)
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
                match self.0 % 1000 {
                    0 => output.serialize_i64(self.0 / 1000),
                    _ => output.serialize_f64(self.get()),
                }
            }
        }
    };
}

quantity! {
    /// A length of time in minutes, or a time of day in minutes since midnight.
    Time
}
quantity! {
    /// A distance in kilometres.
    Distance
}
quantity! {
    /// A demand or a capacity, in one dimension.
    Load
}
quantity! {
    /// A cost or a change in cost. One minute of travel costs 1 unless the objective says otherwise.
    Cost
}

impl Cost {
    /// What a route costs at least when it breaks a rule that has no price. A hundred thousand of
    /// these still fit in the type.
    pub(crate) const FORBIDDEN: Self = Self(1 << 45);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fractions_are_kept_to_a_thousandth() {
        assert_eq!(Load::new(0.1) + Load::new(0.2), Load::new(0.3));
        assert_eq!(Time::new(1.2344).to_string(), "1.234");
        assert_eq!(Time::new(-1.2346).to_string(), "-1.235");
    }

    #[test]
    fn rounding_agrees_with_the_standard_library() {
        for value in [0.5, 1.5, 2.5, -0.5, -1.5, 0.49999, 1e12 + 0.5, -7.7] {
            assert_eq!(nearest(value), value.round_ties_even(), "{value}");
        }
    }

    #[test]
    fn huge_values_become_unlimited() {
        assert_eq!(Cost::new(f64::INFINITY), Cost::UNLIMITED);
    }
}

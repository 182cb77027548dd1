//! Numbers that check their range as they are read, for the settings of components.
//!
//! A schedule that gives one a wrong value is refused with the line and the range.

use std::borrow::Cow;
use std::fmt;
use std::time::Duration;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{self, Deserializer, Unexpected, Visitor};
use serde::{Deserialize, Serialize, Serializer};

use crate::ValueError;
use crate::document::number_where;

macro_rules! bounded {
    ($(#[$doc:meta])* $name:ident($type:ty), $range:literal, |$x:ident| $test:expr, $schema:tt) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize)]
        #[serde(transparent)]
        pub struct $name($type);

        impl $name {
            /// Wraps a constant, such as a default.
            ///
            /// # Panics
            #[doc = concat!("Unless `value` is ", $range, ".")]
            pub const fn new(value: $type) -> Self {
                assert!(Self::allows(value as f64), concat!("expected ", $range));
                Self(value)
            }

            /// The number.
            #[inline]
            pub const fn get(self) -> $type {
                self.0
            }

            #[allow(clippy::manual_range_contains, reason = "`contains` is not const")]
            const fn allows($x: f64) -> bool {
                $test
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                number_where(input, $range, Self::allows).map(|value| Self(value as $type))
            }
        }

        impl JsonSchema for $name {
            fn schema_name() -> Cow<'static, str> {
                stringify!($name).into()
            }

            fn inline_schema() -> bool {
                true
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!($schema)
            }
        }
    };
}

bounded! {
    /// A number from 0 to 1.
    Share(f64), "a number from 0 to 1", |x| 0.0 <= x && x <= 1.0,
    {"type": "number", "minimum": 0, "maximum": 1}
}
bounded! {
    /// A number above 0.
    Positive(f64), "a number above 0 and up to 1e12", |x| 0.0 < x && x <= 1e12,
    {"type": "number", "exclusiveMinimum": 0}
}
bounded! {
    /// A number that is 0 or more.
    NonNegative(f64), "a number from 0 to 1e12", |x| 0.0 <= x && x <= 1e12,
    {"type": "number", "minimum": 0}
}
bounded! {
    /// A whole number from 1 to a million.
    Count(usize), "a whole number from 1 to 1000000", |x| 1.0 <= x && x <= 1e6 && x % 1.0 == 0.0,
    {"type": "integer", "minimum": 1, "maximum": 1_000_000}
}

/// A length of wall time, written `10s`, `1m30s`, `500ms` or as a number of seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct WallTime(Duration);

impl WallTime {
    const FORMS: &str = "a time such as 10s, 1m30s or 500ms, of at most a year";
    const YEAR: f64 = 366.0 * 86_400.0;

    /// The length of time.
    pub fn get(self) -> Duration {
        self.0
    }

    fn from_seconds(seconds: f64) -> Option<Self> {
        (0.0..=Self::YEAR).contains(&seconds).then(|| Self(Duration::from_secs_f64(seconds)))
    }
}

impl From<Duration> for WallTime {
    fn from(duration: Duration) -> Self {
        Self(duration)
    }
}

impl std::str::FromStr for WallTime {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        let with_units = || text.parse::<jiff::SignedDuration>().ok().map(|d| d.as_secs_f64());
        let seconds = text.parse().ok().or_else(with_units);
        seconds
            .and_then(Self::from_seconds)
            .ok_or_else(|| ValueError::new(format_args!("expected {}", Self::FORMS)))
    }
}

impl Serialize for WallTime {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.collect_str(&format_args!("{}s", self.0.as_secs_f64()))
    }
}

impl<'de> Deserialize<'de> for WallTime {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct Forms;
        impl Visitor<'_> for Forms {
            type Value = WallTime;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str(WallTime::FORMS)
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<WallTime, E> {
                text.parse().map_err(|_| E::invalid_value(Unexpected::Str(text), &self))
            }

            fn visit_u64<E: de::Error>(self, seconds: u64) -> Result<WallTime, E> {
                self.visit_f64(seconds as f64)
            }

            fn visit_f64<E: de::Error>(self, seconds: f64) -> Result<WallTime, E> {
                WallTime::from_seconds(seconds)
                    .ok_or_else(|| E::invalid_value(Unexpected::Float(seconds), &self))
            }
        }
        input.deserialize_any(Forms)
    }
}

impl JsonSchema for WallTime {
    fn schema_name() -> Cow<'static, str> {
        "WallTime".into()
    }

    fn inline_schema() -> bool {
        true
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"type": ["string", "number"], "minimum": 0})
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wall_times_take_units_or_seconds() {
        let millis = |text: &str| text.parse::<WallTime>().map(|time| time.get().as_millis());
        assert_eq!(millis("10s"), Ok(10_000));
        assert_eq!(millis("1m30s"), Ok(90_000));
        assert_eq!(millis("0.5s"), Ok(500));
        assert_eq!(millis("250ms"), Ok(250));
        assert_eq!(millis("2"), Ok(2000));
        for wrong in ["", "soon", "-1s", "nan", "inf", "1e30", "10 parsecs"] {
            assert!(millis(wrong).is_err(), "{wrong}");
        }
    }
}

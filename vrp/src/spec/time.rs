use std::fmt;
use std::str::FromStr;

use serde::de::{self, Deserializer, IgnoredAny, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Serialize, Serializer};
use shakedown_framework::ValueError;

use super::clock;
use crate::Time;

const FORMS: &str = "minutes, a time of day like \"09:30\" or a duration like 1h30m";

/// A span of the day, written `["09:00", "13:00"]`. Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Window {
    /// When it opens.
    pub from: Time,
    /// When it closes.
    pub to: Time,
}

impl Window {
    /// From midnight on, with no end.
    pub const OPEN: Self = Self { from: Time::ZERO, to: Time::UNLIMITED };

    /// A window between two times, given in minutes since midnight.
    pub fn new(from: f64, to: f64) -> Self {
        Self { from: Time::new(from), to: Time::new(to) }
    }

    /// The same hours in the night after, if it closes before all `shifts` start and some shift runs into that night.
    pub(crate) fn next_night(self, mut shifts: impl Iterator<Item = Self> + Clone) -> Option<Self> {
        let day = Time::new(1440.0);
        let is_early = self.to < day && shifts.clone().all(|shift| self.to < shift.from);
        let later = is_early.then(|| Self { from: self.from + day, to: self.to + day })?;
        shifts.any(|shift| later.from < shift.to && shift.to < Time::UNLIMITED).then_some(later)
    }
}

impl Time {
    pub(crate) const DAY: Self = Self(1_440_000);

    /// Rounded to the nearest minute.
    #[must_use]
    pub fn to_the_minute(self) -> Self {
        Self::new(self.get().round())
    }

    /// As a time of day that reads back the same: `09:30`, `09:30:15`, or else in minutes.
    pub fn clock(self) -> String {
        let (minutes, seconds) = (self.0 / 1000, (self.0 % 1000 * 60 + 500) / 1000);
        let clock = format!("{:02}:{:02}", minutes / 60, minutes % 60);
        let mut forms = [clock.clone(), format!("{clock}:{seconds:02}")].into_iter();
        forms.find(|form| form.parse() == Ok(self)).unwrap_or_else(|| self.to_string())
    }
}

impl FromStr for Time {
    type Err = ValueError;

    /// Reads minutes such as `90`, and `1:30`, `01:30:00`, `1:30 AM` or `1h30m`.
    fn from_str(text: &str) -> Result<Self, ValueError> {
        let minutes = text.trim().parse::<f64>().ok().filter(|minutes| minutes.is_finite());
        let time = minutes.map(Time::new).or_else(|| clock::read(text));
        time.ok_or_else(|| ValueError::new(format_args!("expected {FORMS}")))
    }
}

impl FromStr for Window {
    type Err = ValueError;

    /// Reads `09:00-13:00`, `9-1 pm` or `540-780`. An end that is left out is open.
    fn from_str(text: &str) -> Result<Self, ValueError> {
        clock::window(text).map_err(ValueError::new)
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct Forms;
        impl Visitor<'_> for Forms {
            type Value = Time;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str(FORMS)
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Time, E> {
                text.parse().map_err(|_| E::invalid_value(Unexpected::Str(text), &self))
            }

            fn visit_f64<E: de::Error>(self, minutes: f64) -> Result<Time, E> {
                match minutes.is_finite() {
                    true => Ok(Time::new(minutes)),
                    false => Err(E::invalid_value(Unexpected::Float(minutes), &self)),
                }
            }

            fn visit_u64<E: de::Error>(self, minutes: u64) -> Result<Time, E> {
                self.visit_f64(minutes as f64)
            }

            fn visit_i64<E: de::Error>(self, minutes: i64) -> Result<Time, E> {
                self.visit_f64(minutes as f64)
            }
        }
        input.deserialize_any(Forms)
    }
}

impl Serialize for Window {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        (self.from, Some(self.to).filter(|&to| to != Time::UNLIMITED)).serialize(output)
    }
}

impl<'de> Deserialize<'de> for Window {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct Ends;
        impl<'de> Visitor<'de> for Ends {
            type Value = Window;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a start and an end, like [\"09:00\", \"13:00\"]")
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Window, E> {
                text.parse().map_err(E::custom)
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut ends: A) -> Result<Window, A::Error> {
                let wrong = |found| de::Error::invalid_value(Unexpected::Other(found), &self);
                let from: Option<Time> = ends.next_element()?.ok_or_else(|| wrong("none"))?;
                let to: Option<Time> = ends.next_element()?.ok_or_else(|| wrong("one time"))?;
                if ends.next_element::<IgnoredAny>()?.is_some() {
                    return Err(wrong("more than two times"));
                }
                Ok(Window { from: from.unwrap_or_default(), to: to.unwrap_or(Time::UNLIMITED) })
            }
        }
        input.deserialize_any(Ends)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_in_each_form() {
        for text in [
            "90", "90.0", "1:30", "01:30:00", "1h30m", "1h30", "1:30 AM", "1h 30m", "1.5h", "90m",
            "5400s",
        ] {
            assert_eq!(text.parse(), Ok(Time::new(90.0)), "{text}");
        }
        assert_eq!("25:00:30".parse(), Ok(Time::new(1500.5)));
    }

    #[test]
    fn what_is_no_time_is_refused() {
        for text in ["", "9:75", "9:5", "9:", "1:00:00:00", "noon", "nan", "inf", "1h75"] {
            assert!(text.parse::<Time>().is_err(), "{text}");
        }
    }
}

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use shakedown_framework::ValueError;
use shakedown_framework::document::quoted;

/// A calendar day, written `2027-03-01`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "super::Name", into = "String")]
pub struct Date(jiff::civil::Date);

impl Date {
    /// The day of the week.
    pub fn weekday(self) -> Weekday {
        Weekday::ALL[self.0.weekday().to_monday_zero_offset() as usize].0
    }

    /// Such as `Mon 1 Mar 2027`.
    pub(crate) fn in_words(self) -> String {
        self.0.strftime("%a %-d %b %Y").to_string()
    }

    /// This day, if the calendar has it.
    pub fn new(year: i16, month: i8, day: i8) -> Option<Self> {
        jiff::civil::Date::new(year, month, day).ok().map(Self)
    }

    /// In Greenwich.
    pub(crate) fn today() -> Self {
        let days = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs() / 86_400;
        let epoch = Self(jiff::civil::date(1970, 1, 1));
        epoch.plus(days as i32).unwrap_or(epoch)
    }

    /// The day that is `days` later, if the calendar has it.
    pub(crate) fn plus(self, days: i32) -> Option<Self> {
        self.0.checked_add(jiff::Span::new().try_days(days).ok()?).ok().map(Self)
    }

    /// The days from `earlier` to this one.
    pub(crate) fn since(self, earlier: Self) -> i32 {
        (self.0 - earlier.0).get_days()
    }

    /// This day and all that follow it.
    pub(crate) fn onwards(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |date| date.0.tomorrow().ok().map(Self))
    }
}

impl FromStr for Date {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        let date = text.parse().ok().filter(|_| text.len() == "2027-03-01".len());
        let wrong = || {
            format!("{} is not a date; write it as year-month-day, like 2027-03-01", quoted(text))
        };
        date.map(Self).ok_or_else(|| ValueError::new(wrong()))
    }
}

impl TryFrom<super::Name> for Date {
    type Error = ValueError;

    fn try_from(text: super::Name) -> Result<Self, ValueError> {
        text.parse()
    }
}

impl From<Date> for String {
    fn from(date: Date) -> Self {
        date.to_string()
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A day of the week, written `mon` or `Monday`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "super::Name", rename_all = "lowercase")]
#[allow(missing_docs)]
pub enum Weekday {
    Mon,
    Tue,
    Wed,
    Thu,
    Fri,
    Sat,
    Sun,
}

impl Weekday {
    /// The days from this one to `last`, which may be in the next week.
    pub(crate) fn through(self, last: Self) -> impl Iterator<Item = Self> {
        let count = (7 + last as usize - self as usize) % 7 + 1;
        Self::ALL.iter().map(|day| day.0).cycle().skip(self as usize).take(count)
    }

    pub(crate) const ALL: [(Self, &str); 7] = [
        (Self::Mon, "monday"),
        (Self::Tue, "tuesday"),
        (Self::Wed, "wednesday"),
        (Self::Thu, "thursday"),
        (Self::Fri, "friday"),
        (Self::Sat, "saturday"),
        (Self::Sun, "sunday"),
    ];
}

impl FromStr for Weekday {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        let lower = text.to_lowercase();
        let day = Self::ALL.iter().find(|(_, name)| lower.len() >= 3 && name.starts_with(&lower));
        let wrong = || {
            format!("{} is not a weekday; write mon, tue, wed, thu, fri, sat or sun", quoted(text))
        };
        day.map(|(day, _)| *day).ok_or_else(|| ValueError::new(wrong()))
    }
}

impl TryFrom<super::Name> for Weekday {
    type Error = ValueError;

    fn try_from(text: super::Name) -> Result<Self, ValueError> {
        text.parse()
    }
}

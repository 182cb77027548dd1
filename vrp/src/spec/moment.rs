use std::fmt;
use std::str::FromStr;

use shakedown_framework::ValueError;

use super::{Date, clock};
use crate::{Time, limits};

/// A time on a day of the horizon, written `2027-03-01 11:00`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Moment {
    /// The day. Without it, it is the first of the horizon.
    pub day: Option<Date>,
    /// The time since that day's midnight. A night shift counts on, as in 26:00.
    pub time: Time,
}

impl FromStr for Moment {
    type Err = ValueError;

    /// Reads `2027-03-01 11:00`, `2027-03-01T11:00` or `11:00`. A bare number is refused, as it could be an hour or minutes.
    fn from_str(text: &str) -> Result<Self, ValueError> {
        let text = text.trim();
        let dated = text.split_at_checked("2027-03-01".len()).and_then(|(day, time)| {
            Some((Some(day.parse().ok()?), time.trim_start_matches(['T', ' ', ','])))
        });
        let (day, time) = dated.unwrap_or((None, text));
        clock::read(time)
            .filter(|own| time.parse::<f64>().is_err() && (0.0..=limits::TIME).contains(&own.get()))
            .map(|time| Self { day, time })
            .ok_or_else(|| ValueError::new("expected a day and a time like \"2027-03-01 11:00\""))
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.day.iter().try_for_each(|day| write!(f, "{day} "))?;
        f.write_str(&self.time.clock())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_moment_needs_a_time_on_the_clock() {
        for text in ["2027-03-01 11:00", "2027-03-01T11:00:00", " 2027-03-01  11:00 am"] {
            assert_eq!(text.parse::<Moment>().unwrap().to_string(), "2027-03-01 11:00");
        }
        assert_eq!("26:30".parse(), Ok(Moment { day: None, time: Time::new(1590.0) }));
        for text in ["", "11", "1100", "2027-03-01", "2027-03-01 11", "01.03.2027 11:00", "-1:00"] {
            assert!(text.parse::<Moment>().is_err(), "{text}");
        }
    }
}

//! Times in cells, where a bare number may count minutes, hours or days.

use shakedown_framework::document::quoted;

use super::{dates, numbers};
use crate::Time;
use crate::spec::clock::{self, LAST_HOUR, LackColons};
use crate::spec::{Date, DecimalMark, TimeUnit};

/// A number is a spreadsheet's date and time if it is within this many days of the horizon.
const NEAR_DAYS: i32 = 1000;

/// How one file's bare numbers are read.
#[derive(Clone, Copy, Default)]
pub(super) struct Clock {
    unit: Option<TimeUnit>,
    /// The minutes in the unit that the column's title names.
    titled: Option<f64>,
    decimal: Option<DecimalMark>,
    today: Option<Date>,
    /// Whether its times of day are all fractions of a day, as spreadsheets count.
    has_fractions: bool,
    pub(super) lacks_colons: LackColons,
}

const SETTING: &str = "or say which in the problem, with `csv: {times: minutes}`";

impl Clock {
    /// `today` is the horizon's first day, and `times` are the file's times of day.
    pub(super) fn new<'a>(
        unit: Option<TimeUnit>,
        decimal: Option<DecimalMark>,
        today: Option<Date>,
        times: impl Iterator<Item = &'a str> + Clone,
    ) -> Self {
        let clock = Self { unit, decimal, today, ..Self::default() };
        if unit.is_some() {
            return clock;
        }
        let parts = times.clone().flat_map(|cell| cell.split(['-', '–', ' ']));
        let lacks_colons =
            LackColons::of(parts.filter_map(|part| part.parse::<u32>().ok()).map(f64::from));
        // With seconds, 80000 is 08:00.
        let long = times.clone().filter_map(|cell| cell.parse::<f64>().ok());
        let with_seconds =
            LackColons::of(long.map(|number| number / 100.0)) > LackColons::No && today.is_some();
        let lacks_colons =
            lacks_colons.max(if with_seconds { LackColons::Likely } else { LackColons::No });
        let mut numbers = times.filter_map(|cell| cell.replace(',', ".").parse::<f64>().ok());
        let has_fractions = today.is_some()
            && numbers.clone().any(|number| number % 1.0 != 0.0)
            && numbers.all(|number| number <= 1.0);
        Self { lacks_colons, has_fractions, ..clock }
    }

    /// For a cell with this decimal mark, under a title whose unit has this many minutes.
    pub(super) fn for_cell(self, decimal: Option<DecimalMark>, titled: Option<f64>) -> Self {
        Self { decimal, titled, ..self }
    }

    pub(super) fn counts_minutes(self, cell: &str) -> bool {
        numbers::read(cell, self.decimal).is_ok_and(|number| number > LAST_HOUR)
    }

    /// The date and the time that a spreadsheet counts as this number.
    pub(super) fn day_number(self, cell: &str) -> Option<(Date, Time)> {
        let today =
            self.today.filter(|_| self.unit != Some(TimeUnit::Minutes) && self.titled.is_none())?;
        let (date, time) = dates::day_number(cell)?;
        (date.since(today).abs() < NEAR_DAYS).then_some((date, time))
    }

    /// A bare number up to 24 is more likely hours than minutes, unless `is_minutes`.
    pub(super) fn time(self, cell: &str, is_minutes: bool) -> Result<Time, String> {
        let wrong = || format!("{} is not a time like 09:30, or a duration like 45m", quoted(cell));
        if numbers::readings(cell) == [None, None] {
            return clock::read(cell).filter(|&time| time >= Time::ZERO).ok_or_else(wrong);
        }
        let number = match self.has_fractions && cell.starts_with('0') {
            true => numbers::degrees(cell)?,
            false => numbers::read(cell, self.decimal)?,
        };
        let days = Time::new((number * 86_400.0).round() / 60.0);
        match (self.titled, self.unit) {
            _ if number < 0.0 || cell.len() == 4 && clock::is_padded(cell) => Err(wrong()),
            (Some(minutes), _) => Ok(Time::new(number * minutes)),
            (_, Some(TimeUnit::Hours)) => Ok(Time::new(number * 60.0)),
            (_, Some(TimeUnit::Clock)) if number <= LAST_HOUR => {
                clock::without_colons(cell).ok_or_else(wrong)
            }
            (_, Some(TimeUnit::Days)) => Ok(days),
            (_, None) if self.has_fractions && (number < 1.0 || number == 1.0 && !is_minutes) => {
                Ok(days)
            }
            (_, None) if number > 0.0 && number <= LAST_HOUR && !is_minutes => Err(format!(
                "{} may be minutes or hours; write it like 08:30, {SETTING}, `hours` or `days`",
                quoted(cell)
            )),
            _ => Ok(Time::new(number)),
        }
    }

    pub(super) fn time_of_day(self, cell: &str, is_minutes: bool) -> Result<Time, String> {
        if self.unit == Some(TimeUnit::Clock) {
            let time = clock::without_colons(cell)
                .or_else(|| clock::read(cell).filter(|_| !clock::is_dotted_hours(cell)));
            time.filter(|&time| time >= Time::ZERO)
                .ok_or_else(|| format!("{} is not a time like 8.30, 830 or 08:30", quoted(cell)))
        } else if clock::is_dotted(cell)
            && !self.has_fractions
            && !matches!(self.unit, Some(TimeUnit::Minutes | TimeUnit::Days))
        {
            Err(format!(
                "{} may have minutes or a fraction after its dot; write it like 08:30, or set `csv: {{times: clock}}` in the problem",
                quoted(cell)
            ))
        } else if self.lacks_colons == LackColons::Surely
            && self.titled != Some(1.0)
            && self.counts_minutes(cell)
            || self.titled == Some(60.0)
                && numbers::read(cell, self.decimal).is_ok_and(|hours| hours >= 100.0)
        {
            Err(format!(
                "{} may be minutes or lack its colon; write it like 08:30, {SETTING} or `clock`",
                quoted(cell)
            ))
        } else {
            self.time(cell, is_minutes)
        }
    }

    /// Both ends of `09:00-13:00`, of which one may be left open.
    pub(super) fn span(self, cell: &str) -> Result<[Option<Time>; 2], String> {
        let [from, to] = clock::ends(cell)?;
        let end = |end: &str| {
            (!end.is_empty()).then(|| self.time_of_day(end, self.counts_minutes(&to))).transpose()
        };
        let is_set = self.unit.is_some() && from.parse::<f64>().is_ok() && !to.contains(['p', 'u']);
        let opens = clock::start_beside(&from, &to).filter(|_| !is_set);
        Ok([opens.map_or_else(|| end(&from), |opens| Ok(Some(opens)))?, end(&to)?])
    }

    /// A bare number is minutes, unless its title has a unit or it is too small for that.
    pub(super) fn service(self, cell: &str) -> Result<Time, String> {
        let is_below = |limit| {
            numbers::read(cell, self.decimal).is_ok_and(|number| 0.0 < number && number < limit)
        };
        match self.unit {
            // As a part of a day, it would be hours.
            _ if self.titled.is_none() && self.has_fractions && is_below(1.0) && !is_below(0.2) => {
                Err(format!("{} needs its unit, as in 0.5 h or 30 min", quoted(cell)))
            }
            _ if self.titled.is_some() || self.has_fractions => self.time(cell, true),
            Some(TimeUnit::Days) if is_below(1.0) => self.time(cell, true),
            Some(TimeUnit::Hours) if is_below(5.0) => {
                Err(format!("{} needs its unit, as in 1.5 h or 3 min", quoted(cell)))
            }
            None if is_below(1.0) => Err(format!(
                "{} may be minutes or more; write it like 45m, {SETTING} or `days`",
                quoted(cell)
            )),
            _ => Self { unit: None, ..self }.time(cell, true),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_could_be_another_time_is_not_guessed() {
        let clock = |unit, cells: &[&str]| Clock::new(unit, None, None, cells.iter().copied());
        let minutes = |cell| clock(None, &[]).span(cell).unwrap().map(|end| end.unwrap().get());
        assert_eq!(
            ["1:00-3:00 PM", "9:00 to 1:00 pm", "1 am-3 pm"].map(minutes),
            [[780.0, 900.0], [540.0, 780.0], [60.0, 900.0]]
        );
        assert!(
            clock(None, &["800-1200"]).span("800-1200").unwrap_err().contains("lack its colon")
        );
        assert_eq!(clock(None, &["800", "1080"]).time_of_day("800", true), Ok(Time::new(800.0)));
        assert!(clock(Some(TimeUnit::Hours), &[]).time_of_day("8.30", false).is_err());
        assert!(clock(None, &[]).time_of_day("12.30 h", false).is_err());
        assert_eq!(
            ["0.020833333", "30"].map(|cell| clock(Some(TimeUnit::Days), &[]).service(cell)),
            [const { Ok(Time(30_000)) }; 2]
        );
        for cell in ["8.30", "08,30", "830", "0830", "83000", "8:30", "8.30h"] {
            assert_eq!(
                clock(Some(TimeUnit::Clock), &[]).time_of_day(cell, false),
                Ok(Time::new(510.0)),
                "{cell}"
            );
        }
        assert!(clock(Some(TimeUnit::Clock), &[]).time_of_day("8.5", false).is_err());
        assert!(clock(Some(TimeUnit::Hours), &[]).service("1.5").is_err());
    }
}

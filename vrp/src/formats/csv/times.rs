//! Times of day and durations.

use shakedown_framework::document::quoted;

use super::numbers;
use crate::Time;
use crate::spec::{DecimalMark, TimeUnit};

/// How one file's bare numbers are read.
#[derive(Default)]
pub(super) struct Clock {
    unit: Option<TimeUnit>,
    decimal: Option<DecimalMark>,
    /// Whether its times of day look like 830 for 08:30.
    lacks_colons: bool,
}

const SETTING: &str = "or say which in the problem, with `csv: {times: minutes}`";

impl Clock {
    pub(super) fn new<'a>(
        unit: Option<TimeUnit>,
        decimal: Option<DecimalMark>,
        times: impl Iterator<Item = &'a str>,
    ) -> Self {
        let parts = times.flat_map(|cell| cell.split(['-', '–', ' ']));
        let bare: Vec<u32> =
            parts.filter_map(|part| part.parse().ok()).filter(|&number| number > 0).collect();
        let could_be = bare.iter().all(|number| {
            (100..=2400).contains(number) && [0, 15, 30, 45].contains(&(number % 100))
        });
        Self {
            unit,
            decimal,
            lacks_colons: unit.is_none() && could_be && bare.iter().any(|number| number % 30 != 0),
        }
    }

    pub(super) fn counts_minutes(&self, cell: &str) -> bool {
        numbers::read(cell, self.decimal).is_ok_and(|number| number > 24.0)
    }

    /// A bare number up to 24 is more likely hours than minutes, unless `is_minutes`.
    pub(super) fn time(&self, cell: &str, is_minutes: bool) -> Result<Time, String> {
        let wrong = || format!("{} is not a time like 09:30, or a duration like 45m", quoted(cell));
        if numbers::readings(cell) == [None, None] {
            return read(cell).filter(|&time| time >= Time::ZERO).ok_or_else(wrong);
        }
        let number = numbers::read(cell, self.decimal)?;
        let is_padded =
            cell.len() == 4 && cell.starts_with('0') && cell.bytes().all(|b| b.is_ascii_digit());
        match self.unit {
            _ if number < 0.0 || is_padded && number > 0.0 => Err(wrong()),
            Some(TimeUnit::Hours) => Ok(Time::new(number * 60.0)),
            Some(TimeUnit::Days) => Ok(Time::new((number * 86_400.0).round() / 60.0)),
            None if number > 0.0 && number <= 24.0 && !is_minutes => Err(format!(
                "{} may be minutes or hours; write it like 08:30, {SETTING}, `hours` or `days`",
                quoted(cell)
            )),
            _ => Ok(Time::new(number)),
        }
    }

    pub(super) fn time_of_day(&self, cell: &str, is_minutes: bool) -> Result<Time, String> {
        let dotted = cell.trim_end_matches(['h', ' ']).split_once('.');
        let is_dotted = dotted.is_some_and(|(hours, rest)| {
            hours.len() <= 2 && ["10", "15", "20", "30", "40", "45"].contains(&rest)
        });
        if is_dotted && !matches!(self.unit, Some(TimeUnit::Minutes | TimeUnit::Days)) {
            Err(format!(
                "{} may have minutes or a fraction after its dot; write it like 08:30",
                quoted(cell)
            ))
        } else if self.lacks_colons && self.counts_minutes(cell) {
            Err(format!(
                "{} may be minutes or lack its colon; write it like 08:30, {SETTING}",
                quoted(cell)
            ))
        } else {
            self.time(cell, is_minutes)
        }
    }

    /// Both ends of `09:00-13:00`, of which one may be left open.
    pub(super) fn span(&self, cell: &str) -> Result<[Option<Time>; 2], String> {
        let parts = cell.split_once(['-', '–']).or_else(|| cell.split_once(" to "));
        let (from, to) =
            parts.ok_or_else(|| format!("{} is not like 09:00-13:00", quoted(cell)))?;
        let end = |end: &str| {
            (!end.is_empty()).then(|| self.time_of_day(end, self.counts_minutes(to))).transpose()
        };
        let (opens, closes) = (end(from.trim())?, end(to.trim())?);
        // In `1:00-3:00 PM` the afternoon is both's.
        let shares_pm = to.contains(['p', 'P']) && !from.contains(['m', 'M']);
        let later = opens
            .map(|opens| opens + Time::new(720.0))
            .filter(|&later| shares_pm && Some(later) <= closes);
        Ok([later.or(opens), closes])
    }

    /// A bare number is minutes, unless it is too small for that.
    pub(super) fn service(&self, cell: &str) -> Result<Time, String> {
        let is_below = |limit| {
            numbers::read(cell, self.decimal).is_ok_and(|number| 0.0 < number && number < limit)
        };
        match self.unit {
            Some(TimeUnit::Days) if is_below(1.0) => self.time(cell, true),
            Some(TimeUnit::Hours) if is_below(5.0) => {
                Err(format!("{} needs its unit, as in 1.5 h or 3 min", quoted(cell)))
            }
            None if is_below(1.0) => Err(format!(
                "{} may be minutes or more; write it like 45m, {SETTING} or `days`",
                quoted(cell)
            )),
            _ => Self { unit: None, ..*self }.time(cell, true),
        }
    }
}

/// Reads what is more than a bare number.
fn read(cell: &str) -> Option<Time> {
    let lower = cell
        .to_lowercase()
        .replace(char::is_whitespace, " ")
        .replace("a.m.", "am")
        .replace("p.m.", "pm");
    // Spreadsheets put a time on their day zero.
    let text = ["1899-12-30", "1899-12-31"].iter().find_map(|day| lower.strip_prefix(day));
    let text = text.map_or(lower.as_str(), |rest| rest.trim_start_matches('t')).trim();
    let clock = |text: &str| {
        let text = text.trim().trim_end_matches(".000").replace(['.', 'h'], ":");
        (if text.contains(':') { text } else { text + ":00" }).parse::<Time>().ok()
    };
    for (half, offset) in [("am", 0.0), ("pm", 720.0)] {
        if let Some(text) = text.strip_suffix(half) {
            let minutes = clock(text)?.get();
            return (60.0..780.0).contains(&minutes).then(|| Time::new(minutes % 720.0 + offset));
        }
    }
    if let Some(text) = text.strip_suffix("uhr") {
        return clock(text);
    }
    let is_clock =
        text.contains(':') || text.contains('h') && text.ends_with(|c: char| c.is_ascii_digit());
    if is_clock {
        clock(text.trim_end_matches('h'))
    } else {
        text.trim_end_matches('.').parse().ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_could_be_another_time_is_not_guessed() {
        let clock = |unit, cells: &[&str]| Clock::new(unit, None, cells.iter().copied());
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
        assert!(clock(Some(TimeUnit::Hours), &[]).service("1.5").is_err());
    }

    #[test]
    fn the_usual_spellings_are_one_time() {
        let spellings = "13:30|13:30:00|13:30:00.000|1:30 PM|1.30pm|1:30\u{202f}p.m.|13h30|13.30 Uhr|13:30 h|\
            13,5 h|810 min|13 Hours 30 Minutes|PT13H30M|1899-12-30 13:30:00";
        for cell in spellings.split('|') {
            assert_eq!(read(cell), Some(Time::new(810.0)), "{cell}");
        }
        assert_eq!(
            ["12:15 AM", "12 pm", "9am"].map(|cell| read(cell).unwrap().get()),
            [15.0, 720.0, 540.0]
        );
        for cell in ["13:30 pm", "noon", "9:75", "9-12", "2027-03-01 09:00"] {
            assert_eq!(read(cell), None, "{cell}");
        }
    }
}

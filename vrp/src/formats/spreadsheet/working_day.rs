//! The cells that hold lists: opening hours, and breaks.

use shakedown_framework::document::quoted;

use super::cells::Cells;
use super::times::Clock;
use crate::spec::{Break, DayWindow, Days, Window};
use crate::{Time, limits};

/// What separates the entries of a cell.
const SEPARATORS: [char; 3] = [';', '|', '\n'];
/// The words for a day without a window, and for a shift without a break.
const CLOSED: [&str; 2] = ["closed", "none"];
const NONE: [&str; 3] = ["none", "no", "-"];
/// No break is written longer than this. It bounds the search for where its duration ends.
const MAX_BREAK_TEXT: usize = 100;

impl Cells<'_> {
    /// Reads `mon-thu 08:00-12:00, 14:00-18:00; fri 08:00-12:00`.
    pub(super) fn windows(self) -> Option<Vec<DayWindow>> {
        self.timed("windows", |clock, cell| {
            let mut windows = Vec::new();
            for entry in cell.split(SEPARATORS) {
                // The days that hold for the next span, and those that have been named since the last.
                let (mut days, mut named) = (None, String::new());
                for part in parts(clock, entry) {
                    let (date, part) = self.dated(clock, part)?;
                    let (words, span) = part
                        .split_at(part.find(|c: char| c.is_ascii_digit()).unwrap_or(part.len()));
                    let words = words.trim().trim_end_matches(':');
                    if CLOSED.iter().any(|closed| words.to_lowercase().ends_with(closed))
                        && span.is_empty()
                    {
                        named.clear();
                        continue;
                    }
                    named = format!("{named} {words}");
                    if !span.is_empty() {
                        let own = std::mem::take(&mut named);
                        let own = (!own.trim().is_empty())
                            .then(|| self.read_days(own.trim()))
                            .transpose()?;
                        days = date.map(|date| Days::dates([date])).or(own).or(days);
                        windows
                            .push(DayWindow { days: days.clone(), window: window(clock, span)? });
                    } else if date.is_some() {
                        named += " date";
                    }
                }
                if !named.trim().is_empty() {
                    return Err(format!(
                        "{} is not like mon-fri 08:00-12:00, 14:00-18:00",
                        quoted(entry.trim())
                    ));
                }
            }
            Ok(windows)
        })
    }

    /// Reads `30m 11:30-13:00; 45m after 6h`, or `none`.
    pub(super) fn breaks(self) -> Option<Vec<Break>> {
        self.timed("breaks", |clock, cell| {
            let cell = cell.to_lowercase().replace(", ", ";");
            let entries = cell.split(SEPARATORS).map(str::trim).filter(|entry| !entry.is_empty());
            entries
                .filter(|_| !NONE.contains(&cell.as_str()))
                .map(|entry| one_break(clock, entry))
                .collect()
        })
    }

    pub(super) fn priority(self) -> Option<u32> {
        let priority = self.index("priority")?;
        if priority > limits::PRIORITY as usize {
            self.refuse_filled(
                "priority",
                &format!("it is over the limit of {}", limits::PRIORITY),
            );
            return None;
        }
        Some(priority as u32)
    }
}

/// An entry's parts between commas, unless those are the decimal marks of one span.
fn parts(clock: Clock, entry: &str) -> Vec<&str> {
    let times = entry.trim_start_matches(|c: char| !c.is_ascii_digit());
    let is_one = times.contains(',') && !times.contains(", ") && clock.span(times).is_ok();
    entry.split(|c| c == ',' && !is_one).map(str::trim).filter(|part| !part.is_empty()).collect()
}

fn window(clock: Clock, span: &str) -> Result<Window, String> {
    let [from, to] = clock.span(span)?;
    Ok(Window { from: from.unwrap_or_default(), to: to.unwrap_or(Time::UNLIMITED) })
}

fn one_break(clock: Clock, entry: &str) -> Result<Break, String> {
    let wrong = || {
        format!(
            "{} is not a break like 30m 11:30-13:00, 45m after 6h or 12:00-12:30",
            quoted(entry)
        )
    };
    if entry.len() > MAX_BREAK_TEXT {
        return Err(wrong());
    } else if let Some((duration, after)) = entry.split_once(" after ") {
        // A time of day after the word would be meant as the earliest start.
        let is_clock = after.contains([':', 'p']) || after.ends_with("am");
        let after = if is_clock { Err(wrong()) } else { clock.time(after.trim(), false) };
        return Ok(Break::after(clock.service(duration.trim())?, after?));
    }
    let with_duration = entry.rmatch_indices(' ').find_map(|(at, _)| {
        let (duration, span) = (clock.service(entry[..at].trim()).ok()?, entry[at..].trim());
        let span = span
            .strip_prefix("in ")
            .or(span.strip_prefix("between "))
            .unwrap_or(span)
            .replace(" and ", "-");
        let is_span = span.starts_with(|c: char| c.is_ascii_digit());
        is_span
            .then(|| window(clock, &span).ok())
            .flatten()
            .map(|window| Break::within(duration, window))
    });
    // A bare span is the break itself.
    let fixed = || {
        let Window { from, to } = window(clock, entry)
            .ok()
            .filter(|own| own.from < own.to && own.to < Time::UNLIMITED)?;
        Some(Break::within(to - from, Window { from, to: from }))
    };
    with_duration.or_else(fixed).ok_or_else(wrong)
}

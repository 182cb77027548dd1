//! The cells of breaks and priorities.

use shakedown_framework::document::quoted;

use super::cells::Cells;
use super::times::Clock;
use crate::spec::{Break, Window};
use crate::{Time, limits};

/// What separates the entries of a cell.
pub(super) const SEPARATORS: [char; 3] = [';', '|', '\n'];
/// The words for an empty list.
pub(super) const NONE: [&str; 3] = ["none", "no", "-"];
/// No break is written longer than this. It bounds the search for where its duration ends.
const MAX_BREAK_TEXT: usize = 100;

impl Cells<'_> {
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

pub(super) fn window(clock: Clock, span: &str) -> Result<Window, String> {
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

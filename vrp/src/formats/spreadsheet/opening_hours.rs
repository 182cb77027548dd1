//! The cells of opening hours. Where a cell can be read in two ways, it gets the one with fewer hours.

use shakedown_framework::document::quoted;

use super::cells::Cells;
use super::times::Clock;
use super::working_day::{SEPARATORS, window};
use crate::formats::words::folded;
use crate::spec::{Date, DayWindow, Days, Weekday, Window};
use crate::{Time, limits};

/// The words that end an entry for days without a window.
const CLOSED: [&str; 5] = ["closed", "none", "off", "geschlossen", "ferme"];
const ALWAYS: &str = "24/7";
const NOON: Time = Time(12 * 60 * 1000);

/// The days of a span. With neither dates nor weekdays, it is for every day.
#[derive(Clone, Default, PartialEq)]
struct When {
    dates: Vec<Date>,
    weekdays: Vec<Weekday>,
}

impl When {
    fn is_every_day(&self) -> bool {
        self.dates.is_empty() && self.weekdays.is_empty()
    }

    fn has(&self, date: Date) -> bool {
        self.is_every_day() || self.dates.contains(&date) || self.weekdays.contains(&date.weekday())
    }

    fn meets(&self, other: &Self) -> bool {
        self.is_every_day()
            || self.weekdays.iter().any(|day| other.weekdays.contains(day))
            || self.dates.iter().any(|&date| other.has(date))
            || other.dates.iter().any(|&date| self.has(date))
    }

    /// The days that are not among `other`, if any are left.
    fn without(mut self, other: &Self) -> Result<Option<Self>, String> {
        if self.is_every_day() {
            self.weekdays = Weekday::ALL.map(|day| day.0).into();
        }
        self.weekdays.retain(|day| !other.weekdays.contains(day));
        self.dates.retain(|&date| !other.has(date));
        match other.dates.iter().find(|date| self.weekdays.contains(&date.weekday())) {
            Some(date) => Err(format!(
                "{date} cannot be an exception to weekly hours; give the order's `days`, or its hours by date"
            )),
            None => Ok(Some(self).filter(|left| !left.is_every_day())),
        }
    }
}

type Span = (When, Window);

/// `spans`, without the days `taken`.
fn without(spans: Vec<Span>, taken: &When) -> Result<Vec<Span>, String> {
    let left = spans.into_iter().map(|(when, window)| match when.meets(taken) {
        true => Ok(when.without(taken)?.map(|when| (when, window))),
        false => Ok(Some((when, window))),
    });
    left.filter_map(Result::transpose).collect()
}

impl Cells<'_> {
    /// Reads `mon-fri 08:00-12:00, 14:00-18:00; wed 08:00-12:00; thu closed`.
    pub(super) fn windows(self) -> Option<Vec<DayWindow>> {
        self.timed("windows", |clock, cell| {
            let (mut spans, mut closed, mut when) =
                (Vec::<Span>::new(), Vec::new(), When::default());
            if cell.split(SEPARATORS).flat_map(|entry| entry.split(',')).count()
                > 8 * limits::WINDOWS
            {
                return Err(format!("it has more than {} windows", limits::WINDOWS));
            }
            for entry in cell.split(SEPARATORS) {
                let own = self.entry(clock, entry, &mut when, &mut closed)?;
                // Hours that overlap earlier ones would add nothing. They are meant in their place.
                for (days, new) in own.iter().filter(|span| !span.0.is_every_day()) {
                    let overlaps = |(other, old): &Span| {
                        other != days && other.meets(days) && new.from < old.to && old.from < new.to
                    };
                    if spans.iter().any(overlaps) {
                        spans = without(spans, days)?;
                    }
                }
                spans.extend(own);
            }
            let spans = closed.iter().try_fold(spans, without)?;
            if spans.is_empty() {
                return Err("it has no hours at which the customer is open".to_owned());
            }
            let days = |when: When| {
                (!when.is_every_day()).then(|| Days::listing(when.dates, when.weekdays))
            };
            Ok(spans
                .into_iter()
                .map(|(when, window)| DayWindow { days: days(when), window })
                .collect())
        })
    }

    /// The spans of one entry. `when` holds the days that were named last, which go on to apply.
    fn entry(
        self,
        clock: Clock,
        entry: &str,
        when: &mut When,
        closed: &mut Vec<When>,
    ) -> Result<Vec<Span>, String> {
        let wrong =
            || format!("{} is not like mon-fri 08:00-12:00, 14:00-18:00", quoted(entry.trim()));
        // The words and dates since the last span.
        let (mut spans, mut words, mut dates) = (Vec::<Span>::new(), String::new(), Vec::new());
        for part in parts(clock, entry) {
            let (before, last) = part.rsplit_once([' ', ':']).unwrap_or(("", part));
            let is_closed = CLOSED.contains(&folded(last).as_str());
            let (date, part) =
                self.dated(clock, if is_closed { before.trim_end_matches(':') } else { part })?;
            let (own, span) =
                part.split_at(part.find(|c: char| c.is_ascii_digit()).unwrap_or(part.len()));
            if is_closed && !span.is_empty() {
                return Err(wrong());
            }
            words = format!("{words} {}", own.trim().trim_end_matches(':'));
            dates.extend(date);
            if span.is_empty() && !is_closed {
                continue;
            }
            let mut named = When::default();
            if !words.trim().is_empty() && dates.is_empty() {
                (named.dates, named.weekdays) = self.read_list(words.trim())?;
            }
            named.dates.append(&mut dates);
            words.clear();
            if is_closed {
                closed.extend(Some(named).filter(|days| !days.is_every_day()));
                continue;
            } else if !named.is_every_day() {
                *when = named;
            }
            let new = if span == ALWAYS { Window::OPEN } else { window(clock, span)? };
            if spans.last().is_some_and(|(days, last)| {
                days == when && new.to <= last.from && last.from <= NOON
            }) {
                return Err(format!(
                    "{} lies before the hours ahead of it; write an afternoon as 13:00-17:00, or put them in order",
                    quoted(span)
                ));
            }
            spans.push((when.clone(), new));
        }
        if words.trim().is_empty() && dates.is_empty() { Ok(spans) } else { Err(wrong()) }
    }
}

/// An entry's parts between commas, unless those are the decimal marks of one span.
fn parts(clock: Clock, entry: &str) -> Vec<&str> {
    let times = entry.trim_start_matches(|c: char| !c.is_ascii_digit());
    let is_one = times.contains(',') && !times.contains(", ") && clock.span(times).is_ok();
    entry.split(|c| c == ',' && !is_one).map(str::trim).filter(|part| !part.is_empty()).collect()
}

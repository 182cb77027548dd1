//! Reads a row cell by cell. A faulty cell is noted and counts as empty.

use std::fmt::Display;

use shakedown_framework::document::quoted;

use super::csv::unguarded;
use super::sheet::Sheet;
use super::table::{Kind, Row};
use super::times::Clock;
use super::units::Unit;
use super::{dates, numbers};
use crate::spec::data_value::flag;
use crate::spec::{Data, Date, Days, DecimalMark, Loads, Name, Window, clock};
use crate::{Load, Time};

/// The ids of rows that add the others up. Such a row is always refused.
const SUMS: [&str; 5] = ["total", "totals", "subtotal", "grand total", "sum"];
/// The same in other languages. Files of version 1 may have these as real ids, so they are refused only in a row
/// that lacks its location.
const OTHER_SUMS: [&str; 8] =
    ["summe", "gesamt", "gesamtsumme", "totale", "totaal", "totales", "razem", "summa"];

fn is_among_sums(id: &str, sums: &[&str]) -> bool {
    sums.contains(&id.to_lowercase().trim_end_matches(':'))
}

/// Whether an id starts as that of a sum does, like `Total fleet`.
pub(super) fn may_be_sum(id: &str) -> bool {
    let first = id.split(' ').next().unwrap_or(id);
    is_among_sums(first, &SUMS) || is_among_sums(first, &OTHER_SUMS)
}

/// One row.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    sheet: &'a Sheet,
    row: &'a Row,
}

/// A row's window, and the date that its cells have beside the times.
#[derive(Clone, Copy, Default)]
pub(super) struct Hours {
    pub(super) window: Option<Window>,
    date: Option<Date>,
}

impl<'a> Cells<'a> {
    pub(super) fn new(sheet: &'a Sheet, row: &'a Row) -> Self {
        Self { sheet, row }
    }

    fn refuse<T>(self, column: Option<usize>, cause: impl Display) -> Option<T> {
        self.sheet.refuse(self.row, column, cause);
        None
    }

    /// Notes a mistake, unless the field is empty.
    pub(super) fn refuse_filled(self, field: &'static str, cause: &str) {
        self.get::<()>(field, |_| Err(cause.to_owned()));
    }

    fn at<T>(self, column: usize, read: impl FnOnce(&'a str) -> Result<T, String>) -> Option<T> {
        let cell = Some(self.row.cell(column)).filter(|cell| !cell.is_empty())?;
        if self.row.kind(column) == Kind::Error {
            let cause = format!(
                "the formula here has no result ({}); work it out in a spreadsheet program, and save again",
                quoted(cell)
            );
            return self.refuse(Some(column), cause);
        }
        read(cell).map_or_else(|cause| self.refuse(Some(column), cause), Some)
    }

    pub(super) fn get<T>(
        self,
        field: &'static str,
        read: impl FnOnce(&'a str) -> Result<T, String>,
    ) -> Option<T> {
        self.at(self.sheet.column(field)?, read)
    }

    fn mark(self, column: usize) -> Option<DecimalMark> {
        if self.row.kind(column) == Kind::Number {
            Some(DecimalMark::Point)
        } else {
            self.sheet.decimal
        }
    }

    /// Reads a field with the clock that suits its cell and its title.
    pub(super) fn timed<T>(
        self,
        field: &'static str,
        read: impl FnOnce(Clock, &str) -> Result<T, String>,
    ) -> Option<T> {
        let column = self.sheet.column(field)?;
        let minutes = match self.sheet.columns[column].unit {
            Some(Unit::Time(minutes)) => Some(minutes),
            _ => None,
        };
        self.at(column, |cell| {
            // A workbook keeps a typed 8.30 as 8.3.
            let is_cut = self.row.kind(column) == Kind::Number
                && cell.rfind('.').is_some_and(|dot| dot + 2 == cell.len());
            let cell = if is_cut { &format!("{cell}0") } else { cell };
            read(self.sheet.clock.for_cell(self.mark(column), minutes), cell)
        })
    }

    /// Whether a field is empty or has no digit, as where an address was not found.
    pub(super) fn lacks_number(self, field: &'static str) -> bool {
        self.sheet.column(field).is_none_or(|column| {
            self.row.kind(column) == Kind::Error
                || !self.row.cell(column).contains(|c: char| c.is_ascii_digit())
        })
    }

    pub(super) fn name(self, field: &'static str) -> Option<Name> {
        self.get(field, |cell| Ok(unguarded(cell).into()))
    }

    pub(super) fn id(self, field: &'static str) -> Name {
        let column = self.sheet.column(field);
        if column.is_none_or(|column| self.row.cell(column).is_empty()) {
            self.refuse::<()>(column, "it is empty");
        }
        self.name(field).unwrap_or_default()
    }

    /// Refuses a sum or a remark below the table, which would pass for an item with no limits. The first row
    /// must have more than `bare` cells for one with only an id to count as a remark.
    pub(super) fn own_id(self, field: &'static str, bare: usize) -> Name {
        let id = self.id(field);
        let places =
            ["lat", "x", "index"].into_iter().filter(|field| self.sheet.column(field).is_some());
        let is_unplaced =
            places.map(|field| self.lacks_number(field)).reduce(|a, b| a && b) == Some(true);
        if is_among_sums(&id, &SUMS)
            || is_unplaced && may_be_sum(&id)
            || self.row.filled() == 1 && self.sheet.rows()[0].filled() > bare
        {
            self.refuse::<()>(self.sheet.column(field), "this row looks like a sum or a remark; take it out, or give it another id and its cells");
        }
        id
    }

    pub(super) fn names(self, field: &'static str) -> Option<Vec<Name>> {
        self.get(field, |cell| {
            let text = unguarded(cell);
            let parts = text.split([',', ';', '|', '\n']).map(str::trim);
            Ok(parts.filter(|part| !part.is_empty()).map(Name::from).collect())
        })
    }

    pub(super) fn data(self) -> Data {
        let filled =
            self.sheet.data.iter().filter(|(column, _)| !self.row.cell(*column).is_empty());
        Data::from_pairs(
            filled.map(|(at, key)| (key.clone(), unguarded(self.row.cell(*at)).into())).collect(),
        )
    }

    pub(super) fn number(self, field: &'static str) -> Option<f64> {
        let column = self.sheet.column(field)?;
        self.at(column, |cell| numbers::read(cell, self.mark(column)))
    }

    /// A price for a minute, or a factor, from a column that may give it for an hour, or in per cent.
    pub(super) fn ratio(self, field: &'static str) -> Option<f64> {
        let divisor = match self.sheet.columns[self.sheet.column(field)?].unit {
            Some(Unit::MoneyPer(minutes)) => minutes,
            Some(Unit::Percent) => 100.0,
            _ => 1.0,
        };
        Some(self.number(field)? / divisor)
    }

    pub(super) fn is_filled(self, field: &'static str) -> bool {
        self.sheet.column(field).is_some_and(|column| !self.row.cell(column).is_empty())
    }

    pub(super) fn degrees(self, field: &'static str) -> Option<f64> {
        self.get(field, numbers::degrees)
    }

    pub(super) fn index(self, field: &'static str) -> Option<usize> {
        let column = self.sheet.column(field)?;
        self.at(column, |cell| match numbers::read(cell, self.mark(column))? {
            index if index >= 0.0 && index % 1.0 == 0.0 => Ok(index as usize),
            _ => Err(format!("expected a whole number from 0, found {}", quoted(cell))),
        })
    }

    pub(super) fn flag(self, field: &'static str) -> bool {
        let read = |cell: &str| {
            flag(cell).ok_or_else(|| format!("expected yes or no, found {}", quoted(cell)))
        };
        self.get(field, read).unwrap_or_default()
    }

    pub(super) fn loads(self) -> Loads {
        self.amounts(self.sheet.loads())
    }

    pub(super) fn pickups(self) -> Loads {
        self.amounts(self.sheet.pickups())
    }

    /// Notes a mistake, unless the column's title has a unit.
    pub(super) fn refuse_pickup(self, dimension: &Name, cause: &str) {
        let own = self
            .sheet
            .pickups()
            .find(|&(at, own)| own == dimension && self.sheet.columns[at].unit.is_none());
        own.inspect(|&(at, _)| self.sheet.refuse(self.row, Some(at), cause));
    }

    fn amounts(self, columns: impl Iterator<Item = (usize, &'a Name)>) -> Loads {
        let load = |(column, dimension): (usize, &Name)| {
            let amount = self.at(column, |cell| match numbers::read(cell, self.mark(column))? {
                amount if amount < 0.0 => Err(format!("expected a number from 0, found {amount}")),
                amount => Ok(amount),
            });
            Some((dimension.clone(), Load::new(amount?)))
        };
        Loads::from_pairs(columns.filter_map(load))
    }

    pub(super) fn service(self, field: &'static str) -> Option<Time> {
        self.timed(field, Clock::service)
    }

    pub(super) fn long_time(self, field: &'static str) -> Option<Time> {
        self.timed(field, |clock, cell| clock.time(cell, false))
    }

    /// A cell's date, if it has one, and the rest of it.
    pub(super) fn dated(self, clock: Clock, cell: &str) -> Result<(Option<Date>, String), String> {
        if let Some((date, time)) = clock.day_number(cell) {
            return Ok((Some(date), time.clock()));
        }
        match dates::split(cell) {
            Some((date, rest)) => Ok((Some(dates::read(date, self.sheet.order)?), rest.to_owned())),
            None => Ok((None, cell.to_owned())),
        }
    }

    /// From the columns `from` and `to`, or from `both` as in `09:00-13:00`.
    pub(super) fn hours(self, both: &'static str) -> Hours {
        let is_minutes = self
            .sheet
            .column("to")
            .is_some_and(|to| self.sheet.clock.counts_minutes(self.row.cell(to)));
        let end = |field, is_minutes| {
            self.timed(field, |clock, cell| match self.dated(clock, cell)? {
                (date, time) if time.is_empty() => Ok((date, Time::ZERO)),
                (date, time) => Ok((date, clock.time_of_day(&time, is_minutes)?)),
            })
        };
        let (from, to) = (end("from", is_minutes), end("to", false));
        let joined = self.timed(both, |clock, cell| match from.or(to) {
            None => self.dated(clock, cell).and_then(|(date, span)| Ok((date, clock.span(&span)?))),
            Some(_) => Err("the row has `from` or `to` as well".to_owned()),
        });
        let column = self.sheet.column(if joined.is_some() { both } else { "to" });
        let [opens, closes] = [from, to].map(|end| end.and_then(|end| end.0));
        let (date, [from, to]) =
            joined.unwrap_or((opens.or(closes), [from, to].map(|end| end.map(|end| end.1))));
        let mut window =
            Window { from: from.unwrap_or_default(), to: to.unwrap_or(Time::UNLIMITED) };
        match opens.zip(closes).map_or(0, |(opens, closes)| closes.since(opens)) {
            0 if window.from <= window.to && !(closes.is_some() && window.to == Time::ZERO) => {}
            1 if window.to < window.from => window.to += Time::new(60.0 * clock::LAST_HOUR),
            0 if window.to < window.from => {
                let cause = "it ends before it starts; write the afternoon as 17:00 or 5 pm, and past midnight count the hours on, as in 26:00";
                return self.refuse(column, cause).unwrap_or_default();
            }
            _ => {
                let cause = "a window lies within one day or night; for a span of days, use the columns `first_day` and `last_day`";
                return self.refuse(column, cause).unwrap_or_default();
            }
        }
        Hours { window: from.or(to).map(|_| window), date }
    }

    pub(super) fn date(self, field: &'static str) -> Option<Date> {
        self.get(field, |cell| dates::read(cell, self.sheet.order))
    }

    /// Reads dates and weekdays.
    pub(super) fn read_list(
        self,
        text: &str,
    ) -> Result<(Vec<Date>, Vec<crate::spec::Weekday>), String> {
        dates::read_list(text, self.sheet.order, self.sheet.languages)
    }

    fn read_days(self, text: &str) -> Result<Days, String> {
        let (dates, weekdays) = self.read_list(text)?;
        Ok(Days::listing(dates, weekdays))
    }

    /// Reads dates, weekdays, and spans of dates such as `2027-03-01 to 2027-03-12`.
    pub(super) fn listed_days(self, field: &'static str) -> Option<Days> {
        let part = |text: &str| {
            let date = |text: &str| dates::read(text.trim(), self.sheet.order).ok();
            let span = [" to ", " - ", "..", "–", " bis "].iter().find_map(|word| {
                let (from, to) = text.split_once(word)?;
                Some(Days::between(date(from)?, date(to)?))
            });
            span.map_or_else(|| self.read_days(text.trim()), Ok)
        };
        self.get(field, |cell| {
            let parts = cell
                .split([';', '|', '\n'])
                .filter(|text| {
                    !text.trim().is_empty()
                        && !super::working_day::NONE.contains(&text.trim().to_lowercase().as_str())
                })
                .take(crate::limits::DAYS + 1);
            Ok(parts.map(part).collect::<Result<Vec<_>, _>>()?.into_iter().reduce(Days::or))
        })?
    }

    fn other_day<T>(self, field: &'static str, date: Date) -> Option<T> {
        self.refuse(
            self.sheet.column(field),
            format_args!("the row's times are on {date}, and this says otherwise"),
        )
    }

    /// From the column `day`, or else from beside the times.
    pub(super) fn day(self, hours: Hours) -> Option<Date> {
        match (self.date("day"), hours.date) {
            (Some(day), Some(date)) if day != date => self.other_day("day", date),
            (day, date) => day.or(date),
        }
    }

    /// From the columns `days`, `first_day` and `last_day`, or else from beside the times.
    pub(super) fn days(self, hours: Hours) -> Option<Days> {
        let (first, last) = (self.date("first_day"), self.date("last_day"));
        let listed =
            self.get("days", |cell| dates::read_list(cell, self.sheet.order, self.sheet.languages));
        let days = match (first.or(last), listed) {
            (None, listed) => listed.map(|(dates, weekdays)| Days::listing(dates, weekdays)),
            (_, Some((dates, _))) if !dates.is_empty() => self.refuse(
                self.sheet.column("days"),
                "beside `first_day` or `last_day` it takes only weekdays",
            ),
            (_, listed) => Some(Days::period(first, last, listed.unwrap_or_default().1)),
        };
        match (days, hours.date) {
            (Some(days), Some(date)) if days.among(&[date]) == Ok(vec![false]) => {
                self.other_day(if first.is_some() { "first_day" } else { "days" }, date)
            }
            (days, date) => date.map(|date| Days::dates([date])).or(days),
        }
    }
}

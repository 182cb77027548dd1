//! A table whose columns are known, read cell by cell. A faulty cell is noted and counts as empty,
//! so that all mistakes are found in one go.

use std::cell::RefCell;
use std::fmt::Display;

use shakedown_framework::InputError;
use shakedown_framework::document::{MAX_MISTAKES, Path, quoted};

use super::header::{Layout, Meaning};
use super::table::{Row, Table, unguarded};
use super::{dates, numbers, times};
use crate::Time;
use crate::formats::origins::Origin;
use crate::spec::{CsvSettings, Date, DateOrder, Days, DecimalMark, Loads, Name, TimeUnit, Window};

/// As in spreadsheets.
const MAX_COLUMNS: usize = 16_384;
/// The fields whose cells show which decimal mark a file has. Coordinates do not, as they are
/// often pasted in from elsewhere.
const AMOUNTS: [&str; 6] = ["x", "y", "service", "max_duration", "fixed_cost", "unserved_cost"];
const DATES: [&str; 4] = ["day", "days", "first_day", "last_day"];

pub(super) struct Sheet {
    name: String,
    pub(super) table: Table,
    pub(super) meanings: Vec<Meaning>,
    decimal: Option<DecimalMark>,
    order: Option<DateOrder>,
    unit: Option<TimeUnit>,
    mistakes: RefCell<Vec<InputError>>,
}

impl Sheet {
    pub(super) fn parse(
        name: &str,
        text: &str,
        layout: &Layout,
        settings: &CsvSettings,
    ) -> Result<Self, InputError> {
        let table = Table::parse(name, text, |title| layout.meaning(title) != Meaning::Unused)?;
        let header =
            table.rows.first().ok_or_else(|| InputError::new(name, "the file is empty"))?;
        if header.cells.len() > MAX_COLUMNS {
            let cause = format!("there are more columns than the limit of {MAX_COLUMNS}");
            return Err(InputError::new(name, cause).at_line(header.line));
        }
        let (meanings, mistakes) = layout.read(&header.cells, &settings.ignore);
        let (decimal, order, unit) = (settings.decimal, settings.dates, settings.times);
        let mut sheet = Self {
            name: name.to_owned(),
            table,
            meanings,
            decimal,
            order,
            unit,
            mistakes: RefCell::default(),
        };
        let header = &sheet.table.rows[0];
        InputError::all(
            mistakes.into_iter().map(|(column, cause)| sheet.error(header, column, cause)),
        )?;

        let shown = numbers::mark_of(sheet.cells(&AMOUNTS, true));
        // Where commas separate the cells, the mark is a point unless the cells say otherwise.
        let has_no_commas = !sheet.cells(&AMOUNTS, true).any(|cell| cell.contains(','));
        let usual = (sheet.table.delimiter == b',' && has_no_commas).then_some(DecimalMark::Point);
        sheet.decimal = decimal.or(shown.ok().and_then(|shown| shown.or(usual)));
        sheet.order = order.or_else(|| dates::order_of(sheet.cells(&DATES, false)));
        Ok(sheet)
    }

    fn cells<'a>(&'a self, fields: &'a [&str], with_loads: bool) -> impl Iterator<Item = &'a str> {
        let wanted = self.meanings.iter().enumerate().filter(move |(_, meaning)| match meaning {
            Meaning::Field(field) => fields.contains(field),
            Meaning::Load(_) => with_loads,
            Meaning::Unused => false,
        });
        wanted.flat_map(|(at, _)| {
            self.table.rows[1..].iter().filter_map(move |row| Some(row.cells.get(at)?.trim()))
        })
    }

    pub(super) fn column(&self, field: &'static str) -> Option<usize> {
        self.meanings.iter().position(|meaning| *meaning == Meaning::Field(field))
    }

    pub(super) fn error(
        &self,
        row: &Row,
        column: Option<usize>,
        cause: impl Display,
    ) -> InputError {
        let error = InputError::new(&self.name, cause).at_line(row.line);
        match column {
            Some(at) => error
                .at_column(at + 1)
                .in_path(&Path::root().key(self.table.rows[0].cells[at].trim())),
            None => error,
        }
    }

    /// Reads each row below the header, and returns the mistakes too.
    pub(super) fn read<T>(&self, read: impl Fn(Cells) -> T) -> (Vec<T>, Vec<InputError>) {
        let item = |row| {
            let cells = Cells { sheet: self, row };
            if row.cells.iter().skip(self.meanings.len()).any(|cell| !cell.trim().is_empty()) {
                cells.refuse::<()>(None, "the row has more cells than the header; one with a comma in it needs quotation marks");
            }
            read(cells)
        };
        (self.table.rows[1..].iter().map(item).collect(), self.mistakes.take())
    }

    /// A warning that names the columns which are not used.
    pub(super) fn unused(&self, settings: &CsvSettings) -> Option<InputError> {
        let header = &self.table.rows[0];
        let titles = header.cells.iter().zip(&self.meanings).filter(|(title, meaning)| {
            **meaning == Meaning::Unused
                && !title.trim().is_empty()
                && !super::header::is_among(title, &settings.ignore)
        });
        let titles: Vec<_> = titles.take(50).map(|(title, _)| quoted(title.trim())).collect();
        let cause = format!("these columns are not used: {}", titles.join(", "));
        (!titles.is_empty()).then(|| self.error(header, None, cause))
    }

    /// Where each item is. `keys` gives the fields in which a key of the document may be.
    pub(super) fn origin(&self, keys: &[(&'static str, &[&'static str])]) -> Origin {
        let titled = |at: usize| (at + 1, self.table.rows[0].cells[at].trim().to_owned());
        let mut columns = Vec::new();
        for &(key, fields) in keys {
            columns.extend(
                fields.iter().find_map(|field| self.column(field)).map(|at| (key, titled(at))),
            );
        }
        for (at, meaning) in self.meanings.iter().enumerate() {
            match meaning {
                Meaning::Field(field) => columns.push((field, titled(at))),
                Meaning::Load(_) => {
                    columns.extend(["demand", "capacity"].map(|key| (key, titled(at))))
                }
                Meaning::Unused => {}
            }
        }
        let lines = self.table.rows[1..].iter().map(|row| row.line).collect();
        Origin { file: self.name.clone(), lines, columns }
    }
}

/// One row.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    sheet: &'a Sheet,
    row: &'a Row,
}

impl<'a> Cells<'a> {
    fn refuse<T>(self, column: Option<usize>, cause: impl Display) -> Option<T> {
        let mut mistakes = self.sheet.mistakes.borrow_mut();
        if mistakes.len() <= MAX_MISTAKES {
            mistakes.push(self.sheet.error(self.row, column, cause));
        }
        None
    }

    fn at<T>(self, column: usize, read: impl FnOnce(&'a str) -> Result<T, String>) -> Option<T> {
        let cell =
            self.row.cells.get(column).map(|cell| cell.trim()).filter(|cell| !cell.is_empty())?;
        read(cell).map_or_else(|cause| self.refuse(Some(column), cause), Some)
    }

    fn get<T>(
        self,
        field: &'static str,
        read: impl FnOnce(&'a str) -> Result<T, String>,
    ) -> Option<T> {
        self.at(self.sheet.column(field)?, read)
    }

    pub(super) fn name(self, field: &'static str) -> Option<Name> {
        self.get(field, |cell| Ok(unguarded(cell).into()))
    }

    pub(super) fn id(self, field: &'static str) -> Name {
        self.name(field)
            .or_else(|| self.refuse(self.sheet.column(field), "it is empty"))
            .unwrap_or_default()
    }

    pub(super) fn names(self, field: &'static str) -> Option<Vec<Name>> {
        let parts = |cell| unguarded(cell).split([',', ';', '|', '\n']).map(str::trim);
        self.get(field, |cell| {
            Ok(parts(cell).filter(|part| !part.is_empty()).map(Name::from).collect())
        })
    }

    pub(super) fn number(self, field: &'static str) -> Option<f64> {
        self.get(field, |cell| numbers::read(cell, self.sheet.decimal))
    }

    /// Degrees never reach the thousands, so either mark is the decimal one.
    pub(super) fn degrees(self, field: &'static str) -> Option<f64> {
        let mark =
            |cell: &str| if cell.contains(',') { DecimalMark::Comma } else { DecimalMark::Point };
        self.get(field, |cell| numbers::read(cell.trim_end_matches('°'), Some(mark(cell))))
    }

    pub(super) fn index(self, field: &'static str) -> Option<usize> {
        self.get(field, |cell| match numbers::read(cell, self.sheet.decimal)? {
            index if index >= 0.0 && index % 1.0 == 0.0 => Ok(index as usize),
            _ => Err(format!("expected a whole number from 0, found {}", quoted(cell))),
        })
    }

    pub(super) fn flag(self, field: &'static str) -> bool {
        let read = |cell: &str| match cell.to_lowercase().as_str() {
            "true" | "yes" | "y" | "x" | "1" => Ok(true),
            "false" | "no" | "n" | "0" => Ok(false),
            _ => Err(format!("expected yes or no, found {}", quoted(cell))),
        };
        self.get(field, read).unwrap_or_default()
    }

    pub(super) fn loads(self) -> Loads {
        let load = |(column, meaning): (usize, &Meaning)| {
            let Meaning::Load(dimension) = meaning else { return None };
            let amount = self.at(column, |cell| match numbers::read(cell, self.sheet.decimal)? {
                amount if amount < 0.0 => Err(format!("expected a number from 0, found {amount}")),
                amount => Ok(amount),
            });
            Some((dimension.clone(), crate::Load::new(amount?)))
        };
        Loads::from_pairs(self.sheet.meanings.iter().enumerate().filter_map(load))
    }

    /// A bare number up to 24 is more likely hours than minutes, unless `is_minutes`.
    fn time(self, cell: &str, unit: Option<TimeUnit>, is_minutes: bool) -> Result<Time, String> {
        let wrong = || format!("{} is not a time like 09:30, or a duration like 45m", quoted(cell));
        if numbers::readings(cell) == [None, None] {
            return times::read(cell).filter(|&time| time >= Time::ZERO).ok_or_else(wrong);
        }
        let number = numbers::read(cell, self.sheet.decimal)?;
        let is_military =
            cell.len() == 4 && cell.starts_with('0') && cell.bytes().all(|b| b.is_ascii_digit());
        match unit {
            _ if number < 0.0 || is_military && number > 0.0 => Err(wrong()),
            Some(TimeUnit::Hours) => Ok(Time::new(number * 60.0)),
            Some(TimeUnit::Days) => Ok(Time::new((number * 86_400.0).round() / 60.0)),
            None if number > 0.0 && number <= 24.0 && !is_minutes => Err(format!(
                "{} may be minutes or hours; write it like 08:30, or say which in the problem, with `csv: {{times: hours}}`, `minutes` or `days`",
                quoted(cell)
            )),
            _ => Ok(Time::new(number)),
        }
    }

    pub(super) fn minutes(self, field: &'static str) -> Option<Time> {
        self.get(field, |cell| self.time(cell, None, true))
    }

    pub(super) fn long_time(self, field: &'static str) -> Option<Time> {
        self.get(field, |cell| self.time(cell, self.sheet.unit, false))
    }

    /// From the columns `from` and `to`, or from `both` as in `09:00-13:00`.
    pub(super) fn window(self, both: &'static str) -> Option<Window> {
        let unit = self.sheet.unit;
        let counts_minutes =
            |to: &str| numbers::read(to, self.sheet.decimal).is_ok_and(|to| to > 24.0);
        let is_minutes = self.get("to", |to| Ok(counts_minutes(to))).unwrap_or_default();
        let ends =
            [self.get("from", |cell| self.time(cell, unit, is_minutes)), self.long_time("to")];
        let joined = self.get(both, |cell| {
            let parts = cell.split_once(['-', '–']).or_else(|| cell.split_once(" to "));
            let (from, to) =
                parts.ok_or_else(|| format!("{} is not like 09:00-13:00", quoted(cell)))?;
            let end = |end: &str| {
                (!end.is_empty()).then(|| self.time(end, unit, counts_minutes(to))).transpose()
            };
            match ends {
                [None, None] => Ok([end(from.trim())?, end(to.trim())?]),
                _ => Err("the row has `from` or `to` as well".to_owned()),
            }
        });
        let [from, to] = joined.unwrap_or(ends);
        let window = Window { from: from.unwrap_or_default(), to: to.unwrap_or(Time::UNLIMITED) };
        if window.to < window.from {
            let column = self.sheet.column(if joined.is_some() { both } else { "to" });
            return self.refuse(
                column,
                "it ends before it starts; past midnight, count the hours on, as in 26:00",
            );
        }
        from.or(to).map(|_| window)
    }

    pub(super) fn date(self, field: &'static str) -> Option<Date> {
        self.get(field, |cell| dates::read(cell, self.sheet.order))
    }

    /// From the columns `days`, `first_day` and `last_day`.
    pub(super) fn days(self) -> Option<Days> {
        let (first, last) = (self.date("first_day"), self.date("last_day"));
        let listed = self.get("days", |cell| dates::read_list(cell, self.sheet.order));
        match (first.or(last), listed) {
            (None, listed) => listed.map(|(dates, weekdays)| Days::listing(dates, weekdays)),
            (_, Some((dates, _))) if !dates.is_empty() => self.refuse(
                self.sheet.column("days"),
                "beside `first_day` or `last_day` it takes only weekdays",
            ),
            (_, listed) => Some(Days::span(first, last, listed.unwrap_or_default().1)),
        }
    }
}

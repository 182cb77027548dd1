//! A table whose columns are known, read cell by cell. A faulty cell is noted and counts as empty,
//! so that all mistakes are found in one go.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt::Display;

use shakedown_framework::InputError;
use shakedown_framework::document::{MAX_MISTAKES, Path, quoted};

use super::header::{Layout, Meaning, is_among};
use super::table::{Row, Table, unguarded};
use super::times::Clock;
use super::{dates, numbers};
use crate::Time;
use crate::formats::origins::Origin;
use crate::spec::{CsvSettings, Date, DateOrder, Days, DecimalMark, Loads, Name, Window};

const MAX_TITLES: usize = 1000;
/// The fields whose cells show which decimal mark a file has. Coordinates do not, as they are
/// often pasted in from elsewhere.
const AMOUNTS: [&str; 6] = ["x", "y", "service", "max_duration", "fixed_cost", "unserved_cost"];
const TIMES: [&str; 4] = ["from", "to", "window", "shift"];
const DATES: [&str; 4] = ["day", "days", "first_day", "last_day"];

pub(super) struct Sheet {
    name: String,
    pub(super) table: Table,
    pub(super) meanings: Vec<Meaning>,
    decimal: Option<DecimalMark>,
    order: Option<DateOrder>,
    clock: Clock,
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
        if header.cells.iter().filter(|title| !title.trim().is_empty()).count() > MAX_TITLES {
            let cause = format!("there are more columns than the limit of {MAX_TITLES}");
            return Err(InputError::new(name, cause).at_line(header.line));
        }
        let (meanings, mistakes) = layout.read(&header.cells, &settings.ignore);
        let (decimal, order, clock) = (settings.decimal, settings.dates, Clock::default());
        let mut sheet = Self {
            name: name.to_owned(),
            table,
            meanings,
            decimal,
            order,
            clock,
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
        sheet.clock = Clock::new(settings.times, sheet.decimal, sheet.cells(&TIMES, false));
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
        let titled = self.table.rows[0].cells.iter().rposition(|title| !title.trim().is_empty());
        let item = |row| {
            let (cells, known) = (Cells { sheet: self, row }, self.mistakes.borrow().len());
            let item = read(cells);
            if row
                .cells
                .iter()
                .skip(titled.map_or(0, |last| last + 1))
                .any(|cell| !cell.trim().is_empty())
            {
                // Its cells have shifted, so their own mistakes would mislead.
                self.mistakes.borrow_mut().truncate(known);
                cells.refuse::<()>(None, "the row has more cells than the header has titles; one with a comma in it needs quotation marks");
            }
            item
        };
        (self.table.rows[1..].iter().map(item).collect(), self.mistakes.take())
    }

    /// A warning that names the columns which are not used.
    pub(super) fn unused(&self, settings: &CsvSettings) -> Option<InputError> {
        let header = &self.table.rows[0];
        let filled = |row: &Row| {
            row.cells
                .iter()
                .map(|cell| !cell.trim().is_empty())
                .enumerate()
                .filter_map(|(at, is)| is.then_some(at))
                .collect::<Vec<_>>()
        };
        let filled: BTreeSet<_> = self.table.rows.iter().flat_map(filled).collect();
        let titles = filled.into_iter().filter_map(|at| match header.cells.get(at)?.trim() {
            "" => Some(format!("number {}", at + 1)),
            title => (self.meanings[at] == Meaning::Unused && !is_among(title, &settings.ignore))
                .then(|| quoted(title)),
        });
        let titles: Vec<_> = titles.take(50).collect();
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
            if let Meaning::Field(field) = meaning {
                columns.push((field, titled(at)));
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

    /// Refuses a sum or a remark below the table, which would pass for an item with no limits.
    pub(super) fn own_id(self, field: &'static str) -> Name {
        let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.trim().is_empty()).count();
        let id = self.id(field);
        let is_sum = ["total", "totals", "subtotal", "grand total", "sum"]
            .contains(&id.to_lowercase().trim_end_matches(':'));
        if is_sum || filled(self.row) == 1 && filled(&self.sheet.table.rows[1]) > 1 {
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

    pub(super) fn service(self, field: &'static str) -> Option<Time> {
        self.get(field, |cell| self.sheet.clock.service(cell))
    }

    pub(super) fn long_time(self, field: &'static str) -> Option<Time> {
        self.get(field, |cell| self.sheet.clock.time(cell, false))
    }

    /// From the columns `from` and `to`, or from `both` as in `09:00-13:00`.
    pub(super) fn window(self, both: &'static str) -> Option<Window> {
        let clock = &self.sheet.clock;
        let is_minutes = self.get("to", |to| Ok(clock.counts_minutes(to))).unwrap_or_default();
        let ends = [("from", is_minutes), ("to", false)]
            .map(|(end, is_minutes)| self.get(end, |cell| clock.time_of_day(cell, is_minutes)));
        let joined = self.get(both, |cell| match ends {
            [None, None] => clock.span(cell),
            _ => Err("the row has `from` or `to` as well".to_owned()),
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

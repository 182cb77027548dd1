//! A table whose columns are known, and what its cells show about how it is written.

use std::cell::RefCell;
use std::fmt::{self, Display};
use std::sync::Arc;

use shakedown_framework::InputError;
use shakedown_framework::document::{MAX_MISTAKES, Path, quoted};

use super::calendar::Languages;
use super::cells::Cells;
use super::header::{Column, Layout, Meaning, same};
use super::table::{File, Kind, Row, Table};
use super::times::Clock;
use super::{dates, numbers};
use crate::formats::origins::Origin;
use crate::limits;
use crate::spec::{CsvSettings, Date, DateOrder, DecimalMark, Name, Source};

/// The fields whose cells show which decimal mark a file has. Coordinates do not, as they are
/// often pasted in from elsewhere.
const AMOUNTS: [&str; 6] = ["x", "y", "service", "max_duration", "fixed_cost", "unserved_cost"];
/// The fields that show the decimal mark if the [`AMOUNTS`] do not.
const RATES: [&str; 5] =
    ["max_distance", "speed_factor", "distance_cost", "driving_cost", "duration_cost"];
pub(super) const TIMES: [&str; 6] = ["from", "to", "window", "shift", "time", "departure"];
pub(super) const DATES: [&str; 4] = ["day", "days", "first_day", "last_day"];

/// What a problem says about one of its spreadsheets.
#[derive(Clone, Copy)]
pub(super) struct Hints<'a> {
    pub(super) source: &'a Source,
    pub(super) settings: &'a CsvSettings,
    /// The horizon's first day.
    pub(super) today: Option<Date>,
}

pub(super) struct Sheet {
    pub(super) name: String,
    /// The workbook's sheets that are not read, as a list for people.
    pub(super) other_sheets: Option<String>,
    pub(super) table: Table,
    /// One for each cell of the header.
    pub(super) columns: Vec<Column>,
    /// Each column that is kept as data and is not empty, with its key.
    pub(super) data: Vec<(usize, Arc<str>)>,
    pub(super) decimal: Option<DecimalMark>,
    pub(super) order: Option<DateOrder>,
    pub(super) languages: Languages,
    pub(super) clock: Clock,
    mistakes: RefCell<Vec<InputError>>,
}

/// Which column of a spreadsheet was read as what. It displays as a line or two for people.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
#[non_exhaustive]
pub struct SpreadsheetColumns {
    /// The file, and for a workbook the sheet.
    pub file: String,
    /// Shakedown's name and the file's title, for each column that was read.
    pub read: Vec<(Name, Name)>,
    /// The titles of those that were kept as data.
    pub data: Vec<Name>,
}

impl SpreadsheetColumns {
    /// Whether the file was read, and every title is Shakedown's own name for its column. Then there is nothing to report.
    pub fn is_plain(&self) -> bool {
        let is_own = |(ours, title): &(Name, Name)| {
            same(ours, title)
                || ["demand", "capacity"].iter().any(|load| same(ours, &format!("{load}_{title}")))
        };
        !self.read.is_empty() && self.data.is_empty() && self.read.iter().all(is_own)
    }
}

impl Display for SpreadsheetColumns {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let column = |(ours, title): &(Name, Name)| match same(ours, title) {
            true => ours.to_string(),
            false => format!("{} as {ours}", quoted(title)),
        };
        let read: Vec<_> = self.read.iter().map(column).collect();
        write!(
            f,
            "{}: {}",
            self.file,
            if read.is_empty() { "not there yet".into() } else { read.join(", ") }
        )?;
        if !self.data.is_empty() {
            write!(
                f,
                "\nkept as data: {}",
                self.data.iter().map(|title| quoted(title)).collect::<Vec<_>>().join(", ")
            )?;
        }
        Ok(())
    }
}

impl Sheet {
    pub(super) fn parse(file: File, layout: &Layout, hints: Hints) -> Result<Self, InputError> {
        let (name, Hints { source, settings, today }) = (file.name.clone(), hints);
        let other_sheets = file.other_sheets(None);
        let table = Table::of(file, |cell| layout.is_title(cell, source).into())?;
        let header =
            table.rows.first().ok_or_else(|| InputError::new(&name, "the file is empty"))?;
        let titled = header
            .cells
            .iter()
            .rposition(|title| !title.trim().is_empty())
            .map_or(0, |last| last + 1);
        if header.filled() > limits::COLUMNS {
            let cause = format!("there are more columns than the limit of {}", limits::COLUMNS);
            return Err(InputError::new(name, cause).at_line(header.line));
        }
        let (columns, flaws) = layout.read(&header.cells[..titled], source, &settings.ignore);
        let mut sheet = Self {
            name,
            other_sheets,
            table,
            columns,
            data: Vec::new(),
            decimal: None,
            order: None,
            languages: Languages::ALL,
            clock: Clock::default(),
            mistakes: RefCell::default(),
        };
        InputError::all(
            flaws.into_iter().map(|(column, cause)| sheet.error(sheet.header(), column, cause)),
        )?;

        sheet.data = sheet.data_columns();
        sheet.decimal = settings
            .decimal
            .or_else(|| sheet.shown_mark(&AMOUNTS))
            .or_else(|| sheet.shown_mark(&RATES))
            .or_else(|| {
                numbers::mark_of(sheet.pickups().flat_map(|(at, _)| sheet.table.column(at))).ok()?
            });
        let dated = sheet.cells(&TIMES).filter(|cell| cell.contains('/'));

        sheet.order = settings
            .dates
            .or_else(|| dates::order_of(sheet.cells(&DATES).chain(dated)))
            .or_else(|| dates::order_of(sheet.cells(&["days_off"])));
        sheet.languages = Languages::ALL.fitting(sheet.cells(&DATES));
        sheet.clock = Clock::new(settings.times, sheet.decimal, today, sheet.cells(&TIMES));
        Ok(sheet)
    }

    pub(super) fn data_columns(&self) -> Vec<(usize, Arc<str>)> {
        // In a CSV file, cells beyond the titles have shifted there.
        let width = match self.table.delimiter {
            Some(_) => self.columns.len(),
            None => self.table.rows.iter().map(|row| row.cells.len()).max().unwrap_or_default(),
        };
        let mut is_filled = vec![false; width];
        for row in &self.table.rows {
            is_filled
                .iter_mut()
                .zip(&row.cells)
                .for_each(|(is, cell)| *is |= !cell.trim().is_empty());
        }
        let is_data =
            |&at: &usize| self.columns.get(at).is_none_or(|column| column.meaning == Meaning::Data);
        let mut keys = Vec::<(usize, Arc<str>)>::new();
        for at in (0..width).filter(|&at| is_filled[at]).filter(is_data).take(limits::COLUMNS) {
            let mut key = match self.title(at) {
                "" => format!("column {}", at + 1),
                title => title.split_whitespace().collect::<Vec<_>>().join(" "),
            };
            while keys.iter().any(|other| *other.1 == key) {
                key = format!("{key} (column {})", at + 1);
            }
            keys.push((at, key.into()));
        }
        keys
    }

    fn shown_mark(&self, fields: &[&str]) -> Option<DecimalMark> {
        let is_amount = |at: &usize| match &self.columns[*at].meaning {
            Meaning::Field(field) => fields.contains(field),
            meaning => matches!(meaning, Meaning::Load(_)),
        };
        let amounts = (0..self.columns.len()).filter(is_amount).flat_map(|at| {
            self.rows()
                .iter()
                .filter(move |row| row.kind(at) == Kind::Text)
                .map(move |row| row.cell(at))
        });
        // Where commas separate the cells, the mark is a point unless the cells say otherwise.
        let has_no_commas = !amounts.clone().any(|cell| cell.contains(','));
        let usual =
            (self.table.delimiter == Some(b',') && has_no_commas).then_some(DecimalMark::Point);
        numbers::mark_of(amounts).ok()?.or(usual)
    }

    pub(super) fn header(&self) -> &Row {
        &self.table.rows[0]
    }

    pub(super) fn rows(&self) -> &[Row] {
        &self.table.rows[1..]
    }

    pub(super) fn title(&self, column: usize) -> &str {
        self.header().cell(column)
    }

    /// The cells of these fields that are not empty.
    pub(super) fn cells<'a>(
        &'a self,
        fields: &'a [&'static str],
    ) -> impl Iterator<Item = &'a str> + Clone {
        fields.iter().filter_map(|field| self.column(field)).flat_map(|at| self.table.column(at))
    }

    pub(super) fn column(&self, field: &'static str) -> Option<usize> {
        self.columns.iter().position(|column| column.meaning == Meaning::Field(field))
    }

    /// Each column of a load, with its dimension.
    pub(super) fn loads(&self) -> impl Iterator<Item = (usize, &Name)> {
        self.columns.iter().enumerate().filter_map(|(at, column)| match &column.meaning {
            Meaning::Load(dimension) => Some((at, dimension)),
            _ => None,
        })
    }

    /// Like [`loads`](Self::loads), for pickups.
    pub(super) fn pickups(&self) -> impl Iterator<Item = (usize, &Name)> + Clone {
        self.columns.iter().enumerate().filter_map(|(at, column)| match &column.meaning {
            Meaning::Pickup(dimension) => Some((at, dimension)),
            _ => None,
        })
    }

    pub(super) fn error(
        &self,
        row: &Row,
        column: Option<usize>,
        cause: impl Display,
    ) -> InputError {
        let error = InputError::new(&self.name, cause).at_line(row.line);
        match column {
            Some(at) => error.at_column(at + 1).in_path(&Path::root().key(self.title(at))),
            None => error,
        }
    }

    /// Notes a mistake, so that all are found in one go.
    pub(super) fn refuse(&self, row: &Row, column: Option<usize>, cause: impl Display) {
        let mut mistakes = self.mistakes.borrow_mut();
        if mistakes.len() <= MAX_MISTAKES {
            mistakes.push(self.error(row, column, cause));
        }
    }

    pub(super) fn take_mistakes(&self) -> Vec<InputError> {
        self.mistakes.take()
    }

    /// Reads each row below the header.
    pub(super) fn read<T>(&self, read: impl Fn(Cells) -> T) -> Vec<T> {
        let item = |row: &Row| {
            let known = self.mistakes.borrow().len();
            let item = read(Cells::new(self, row));
            let mut beyond = row.cells.iter().skip(self.columns.len());
            if self.table.delimiter.is_some() && beyond.any(|cell| !cell.trim().is_empty()) {
                // Its cells have shifted, so their own mistakes would mislead.
                self.mistakes.borrow_mut().truncate(known);
                self.refuse(row, None, "the row has more cells than the header has titles; one with a comma in it needs quotation marks");
            }
            item
        };
        self.rows().iter().map(item).collect()
    }

    /// `load` is the word before a dimension's name.
    pub(super) fn describe(&self, load: &str) -> SpreadsheetColumns {
        let read = self.columns.iter().enumerate().filter_map(|(at, column)| {
            let ours = match &column.meaning {
                Meaning::Field(field) => (*field).into(),
                Meaning::Load(dimension) => format!("{load}_{}", dimension.as_str()).into(),
                Meaning::Pickup(dimension) => {
                    super::header::load_column("pickup", dimension).into()
                }
                Meaning::Data | Meaning::Ignored => return None,
            };
            Some((ours, self.title(at).into()))
        });
        let data = self.data.iter().map(|(_, key)| Name::from(&**key)).collect();
        SpreadsheetColumns { file: self.name.clone(), read: read.collect(), data }
    }

    /// Where the items are that start on `lines`. `keys` gives the fields in which a key of the document may be.
    pub(super) fn origin(
        &self,
        lines: Vec<usize>,
        keys: &[(&'static str, &[&'static str])],
    ) -> Origin {
        let titled = |at: usize| (at + 1, self.title(at).to_owned());
        let mut columns = Vec::new();
        for &(key, fields) in keys {
            columns.extend(
                fields.iter().find_map(|field| self.column(field)).map(|at| (key, titled(at))),
            );
        }
        for (at, column) in self.columns.iter().enumerate() {
            if let Meaning::Field(field) = column.meaning {
                columns.push((field, titled(at)));
            }
        }
        Origin { file: self.name.clone(), lines, columns, ..Origin::default() }
    }
}

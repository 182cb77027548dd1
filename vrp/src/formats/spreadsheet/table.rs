//! A CSV file or a workbook's sheet, as rows of text under a header.

use std::cmp::Reverse;
use std::ops::Range;
use std::path::Path;

use shakedown_framework::InputError;
use shakedown_framework::document::quoted;

use super::csv;
use crate::formats::text::{as_text, is_workbook, read_bytes};

/// The header is one of this many lines at the top.
pub(super) const MAX_TITLE_LINES: usize = 50;
pub(super) const ABOVE_HEADER: &str =
    "this row stands above the header; move it below, or take it out";

#[cfg(not(feature = "workbooks"))]
const NO_WORKBOOKS: &str = "this build reads no workbooks; save the sheet as CSV";

/// A spreadsheet whose header is not yet known.
#[derive(Clone)]
pub(in crate::formats) struct File {
    /// What errors call it. For a workbook it has the sheet too.
    pub(super) name: String,
    pub(super) content: Content,
}

#[derive(Clone)]
pub(super) enum Content {
    Text(String),
    /// The rows of `sheet` that are not empty, and the names of all `sheets` that are not hidden.
    #[cfg_attr(not(feature = "workbooks"), expect(dead_code))]
    Rows {
        rows: Vec<Row>,
        sheet: String,
        sheets: Vec<String>,
    },
}

pub(super) struct Table {
    /// `None` in a workbook.
    pub(super) delimiter: Option<u8>,
    /// Without the empty ones. The first is the header.
    pub(super) rows: Vec<Row>,
}

#[derive(Clone, Default)]
pub(super) struct Row {
    pub(super) cells: Vec<String>,
    /// The kind of each cell. It is empty for a CSV file.
    pub(super) kinds: Vec<Kind>,
    /// The columns whose cells are merged with those of the row above.
    pub(super) copies: Vec<usize>,
    pub(super) line: usize,
    /// Where the row is in the text of a CSV file, without its line end.
    pub(super) bytes: Range<usize>,
}

/// What a workbook knows of a cell besides its text. Dates and times are written in one way, and so are text.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Kind {
    #[default]
    Text,
    /// With a decimal point, and no separator of thousands.
    Number,
    /// A formula that has failed, or was never worked out.
    Error,
}

impl Row {
    /// Without the spaces around it.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell.trim())
    }

    pub(super) fn kind(&self, column: usize) -> Kind {
        self.kinds.get(column).copied().unwrap_or_default()
    }

    pub(super) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.trim().is_empty()).count()
    }
}

impl File {
    /// Reads a file, whose format is recognised from its content.
    pub(in crate::formats) fn open(
        path: &Path,
        sheet: Option<&str>,
        warnings: &mut Vec<InputError>,
    ) -> Result<Self, InputError> {
        let (name, bytes) = (path.display().to_string(), read_bytes(path)?);
        if is_workbook(&bytes) {
            #[cfg(feature = "workbooks")]
            return super::workbook::read(&name, &bytes, sheet);
            #[cfg(not(feature = "workbooks"))]
            return Err(InputError::new(name, NO_WORKBOOKS));
        }
        let text = as_text(&name, bytes, warnings);
        let claims_workbook = ["xlsx", "xlsm", "xls", "ods"]
            .iter()
            .any(|end| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(end)));
        // Many programs export a web page or plain text under a workbook's name.
        let cause = match &text {
            Ok(text) if claims_workbook && text.trim_start().starts_with('<') => {
                "this is a web page or XML, not a workbook; open it in a spreadsheet program and save it as .xlsx"
            }
            Err(_) if claims_workbook => "the workbook is damaged; save it again",
            Ok(_) if sheet.is_some() => {
                "this is no workbook, and so has no sheets; take `sheet` out"
            }
            _ => return text.map(|text| Self::text(&name, text)),
        };
        Err(InputError::new(name, cause))
    }

    /// Each sheet of a workbook that is not hidden.
    pub(in crate::formats) fn sheets_of(name: &str, bytes: &[u8]) -> Result<Vec<Self>, InputError> {
        #[cfg(feature = "workbooks")]
        {
            let read = |sheet| super::workbook::read(name, bytes, sheet);
            let first = read(None)?;
            let Content::Rows { sheets, .. } = first.content.clone() else {
                return Ok(vec![first]);
            };
            if sheets.len() > crate::limits::DAYS + 1 {
                return Err(InputError::new(
                    name,
                    "it has more sheets than a horizon can have days",
                ));
            }
            [Ok(first)]
                .into_iter()
                .chain(sheets.iter().skip(1).map(|own| read(Some(own.as_str()))))
                .collect()
        }
        #[cfg(not(feature = "workbooks"))]
        {
            let _ = bytes;
            Err(InputError::new(name, NO_WORKBOOKS))
        }
    }

    /// The workbook's sheets but this one and `also`, as a list for people.
    pub(super) fn other_sheets(&self, also: Option<&str>) -> Option<String> {
        let Content::Rows { sheet, sheets, .. } = &self.content else { return None };
        let others = sheets.iter().filter(|other| *other != sheet && Some(other.as_str()) != also);
        let names: Vec<_> = others.take(20).map(|name| quoted(name)).collect();
        (!names.is_empty()).then(|| names.join(", "))
    }

    pub(in crate::formats) fn text(name: &str, text: String) -> Self {
        Self { name: name.to_owned(), content: Content::Text(text) }
    }
}

impl Table {
    /// The header is the first of the top rows whose cells have the highest `likeness` to titles.
    pub(super) fn of(file: File, likeness: impl Fn(&str) -> usize) -> Result<Self, InputError> {
        let mut rows = match file.content {
            Content::Text(text) => return csv::parse(&file.name, &text, likeness),
            Content::Rows { rows, .. } => rows,
        };
        let score = |row: &Row| row.cells.iter().map(|cell| likeness(cell)).sum::<usize>();
        let top = rows.iter().take(MAX_TITLE_LINES).enumerate();
        if let Some((first, header)) =
            top.min_by_key(|(_, row)| Reverse((score(row), row.filled() > 2)))
        {
            if let Some(row) =
                rows[..first].iter().find(|row| is_full(row.filled(), header.filled()))
            {
                return Err(InputError::new(file.name, ABOVE_HEADER).at_line(row.line));
            }
            rows.drain(..first);
        }
        Ok(Self { delimiter: None, rows })
    }

    /// The cells below the header that are not empty.
    pub(super) fn column(&self, at: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().skip(1).map(move |row| row.cell(at)).filter(|cell| !cell.is_empty())
    }
}

/// Whether a row above the header has too many filled `cells` to be a heading. Passing it over would lose data.
pub(super) fn is_full(cells: usize, titles: usize) -> bool {
    cells > 2 && 2 * cells > titles + 1
}

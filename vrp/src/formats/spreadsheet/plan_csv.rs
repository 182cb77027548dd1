//! Writes a plan as CSV, with the delimiter and the decimal mark of the orders' file.

use super::csv::{guarded, line};
use super::sheet::Sheet;
use super::stops::{Cell, Stops};
use crate::spec::DecimalMark;
use crate::{Problem, Report};

/// How a CSV file separates its cells and writes its fractions.
#[derive(Clone, Copy, Debug)]
pub(in crate::formats) struct Style {
    delimiter: u8,
    has_commas: bool,
}

impl Default for Style {
    fn default() -> Self {
        Self { delimiter: b',', has_commas: false }
    }
}

impl Style {
    /// The style of the orders' file, so that the program which wrote them opens the plan.
    pub(super) fn of(sheet: &Sheet) -> Self {
        let shown = || sheet.cells(&["lat", "lon"]).any(|cell| cell.contains(','));
        let has_commas = sheet.decimal.map_or_else(shown, |mark| mark == DecimalMark::Comma);
        Self {
            delimiter: sheet.table.delimiter.unwrap_or(if has_commas { b';' } else { b',' }),
            has_commas,
        }
    }

    /// Whether the file is in the manner of a country that writes a thousand as `1.000`.
    pub(in crate::formats) fn may_group_by_points(self) -> bool {
        self.has_commas || self.delimiter == b';'
    }

    fn spell(self, cell: Cell) -> String {
        match cell {
            Cell::Empty => String::new(),
            Cell::Text(text) => guarded(&text, self.delimiter),
            Cell::Number(number) if self.has_commas => number.to_string().replace('.', ","),
            Cell::Number(number) => number.to_string(),
            Cell::Day(day) => day.to_string(),
            Cell::Time(time) => time.clock(),
        }
    }
}

pub(in crate::formats) fn write_csv(report: &Report, problem: &Problem, style: Style) -> String {
    let stops = Stops::new(report, problem, &[]);
    let header = stops.titles().into_iter().map(Cell::Text).collect();
    let rows = [header].into_iter().chain(report.routes.iter().flat_map(|route| stops.rows(route)));
    let spelt = |row: Vec<Cell>| row.into_iter().map(|cell| style.spell(cell)).collect::<Vec<_>>();
    let text: String = rows.map(|row| line(style.delimiter, &spelt(row)) + "\n").collect();
    // Without the mark, Excel takes UTF-8 for the system's code page.
    if text.is_ascii() { text } else { format!("\u{feff}{text}") }
}

//! What has to be known of an .ods file besides its values: how large it is when spelt out, which cells are
//! merged, and which numbers are shown with leading zeros.

use std::io::BufRead;

use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};

use super::damaged;
use super::limits::{MAX_CELLS, MAX_UNPACKED, TOO_LARGE, TOO_MANY};

/// The merged cells of one sheet, and its numbers that are shown with leading zeros.
#[derive(Default)]
pub(super) struct Looks {
    pub(super) merged: Vec<Dimensions>,
    /// By row and column.
    pub(super) padded: Vec<((u32, u32), String)>,
}

/// A run of equal rows or cells.
#[derive(Clone, Copy, Default)]
struct Run {
    start: u64,
    repeats: u64,
}

impl Run {
    fn end(self) -> u64 {
        self.start + self.repeats
    }

    fn next(self, element: &BytesStart, key: &str) -> Self {
        Self { start: self.end(), repeats: count(element, key) }
    }
}

fn count(element: &BytesStart, key: &str) -> u64 {
    let value = element.try_get_attribute(key).ok().flatten();
    value.and_then(|value| value.value.parse::<u32>().ok()).map_or(1, u64::from)
}

#[derive(Default)]
struct Scan {
    sheets: Vec<Looks>,
    row: Run,
    cell: Run,
    has_value: bool,
    is_number: bool,
    /// The rows and columns of this sheet up to its last value, and the cells of the earlier sheets.
    filled: [u64; 2],
    earlier: u64,
    bytes: u64,
}

/// The looks of each sheet. It fails if the repeats of cells and rows, which the reader spells out, are over the limits.
pub(super) fn scan(content: impl BufRead) -> Result<Vec<Looks>, String> {
    let (mut xml, mut buffer, mut scan) =
        (quick_xml::Reader::from_reader(content), Vec::new(), Scan::default());
    loop {
        buffer.clear();
        match xml.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(scan.sheets),
            Event::Text(text) => scan.text(&text),
            Event::Start(element) | Event::Empty(element) => scan.element(&element),
            _ => {}
        }
        if scan.area().saturating_add(scan.earlier) > MAX_CELLS as u64 {
            return Err(TOO_MANY.to_owned());
        } else if scan.bytes > MAX_UNPACKED {
            return Err(TOO_LARGE.to_owned());
        }
    }
}

impl Scan {
    fn area(&self) -> u64 {
        self.filled[0].saturating_mul(self.filled[1])
    }

    fn spend(&mut self, bytes: u64) {
        let repeats =
            if self.has_value { self.row.repeats.saturating_mul(self.cell.repeats) } else { 1 };
        self.bytes = self.bytes.saturating_add(bytes.saturating_mul(repeats));
    }

    fn element(&mut self, element: &BytesStart) {
        match element.local_name().as_ref() {
            "table" => {
                (self.earlier, self.filled, self.row) =
                    (self.earlier + self.area(), [0; 2], Run::default());
                self.sheets.push(Looks::default());
            }
            "table-row" => {
                (self.row, self.cell) =
                    (self.row.next(element, "table:number-rows-repeated"), Run::default());
            }
            "table-cell" | "covered-table-cell" => self.cell(element),
            "s" => self.spend(count(element, "text:c")),
            _ => {}
        }
    }

    fn cell(&mut self, element: &BytesStart) {
        self.cell = self.cell.next(element, "table:number-columns-repeated");
        self.has_value = element.contains("value") || element.contains("formula");
        self.is_number = element.contains("office:value=");
        if !self.has_value {
            return;
        }
        self.filled = [self.row.end(), self.filled[1].max(self.cell.end())];
        self.spend(element.len() as u64);
        let (start, spanned) = (
            (self.row.start as u32, self.cell.start as u32),
            count(element, "table:number-rows-spanned"),
        );
        if let Some(sheet) = self.sheets.last_mut().filter(|_| spanned > 1) {
            sheet.merged.push(Dimensions {
                start,
                end: (start.0.saturating_add(spanned as u32 - 1), start.1),
            });
        }
    }

    fn text(&mut self, text: &str) {
        self.spend(text.len() as u64);
        let is_padded = text.len() > 1
            && text.starts_with('0')
            && text.bytes().all(|byte| byte.is_ascii_digit());
        if let Some(sheet) = self
            .sheets
            .last_mut()
            .filter(|_| is_padded && self.is_number && self.bytes <= MAX_UNPACKED)
        {
            let cells = (self.row.start..self.row.end()).flat_map(|row| {
                (self.cell.start..self.cell.end()).map(move |column| (row as u32, column as u32))
            });
            sheet.padded.extend(cells.map(|cell| (cell, text.to_owned())));
        }
    }
}

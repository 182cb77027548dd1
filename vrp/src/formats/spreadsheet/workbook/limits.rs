//! Keeps a small workbook from standing for a huge one.

use std::collections::BTreeMap;
use std::io::{BufReader, Cursor, Read};

use calamine::Dimensions;

use zip::ZipArchive;

use super::super::table::{Kind, Row};
use super::damaged;
use super::ods::{self, Looks};
use crate::limits;

pub(super) const MAX_UNPACKED: u64 = 256 << 20;
/// Counting the empty ones before a filled one.
pub(super) const MAX_CELLS: usize = 10_000_000;

pub(super) const TOO_LARGE: &str = "the workbook unpacks to more than the limit of 256 MiB";
pub(super) const TOO_MANY: &str =
    "the workbook has more cells than the limit of 10000000; delete those outside the table";

/// What an .xlsx file may have. Finding each takes another pass over a sheet.
#[derive(Default)]
pub(super) struct Extras {
    pub(super) formulas: bool,
    pub(super) merged_cells: bool,
}

pub(super) enum Archive {
    Xlsx(Extras),
    Ods(Vec<Looks>),
    /// An .xls file is not packed.
    None,
}

/// The kind of workbook, if it is within the limits.
pub(super) fn inspect(bytes: &[u8]) -> Result<Archive, String> {
    if bytes.len() as u64 > MAX_UNPACKED {
        return Err(TOO_LARGE.to_owned());
    } else if !bytes.starts_with(b"PK") {
        return Ok(Archive::None);
    }
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.decompressed_size().is_some_and(|size| size > MAX_UNPACKED.into()) {
        return Err(TOO_LARGE.to_owned());
    }
    // An archive may lie about its size. Unpacking it all also checks its sums.
    let (mut left, mut extras, mut unpacked) = (MAX_UNPACKED, Extras::default(), Vec::new());
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        unpacked.clear();
        let size = part.take(left + 1).read_to_end(&mut unpacked).map_err(damaged)? as u64;
        left = left.checked_sub(size).ok_or(TOO_LARGE)?;
        let text = str::from_utf8(&unpacked).ok();
        let may_have = |mark| text.map_or(!unpacked.is_empty(), |text| text.contains(mark));
        extras.formulas |= may_have("</f>") || may_have(":f>");
        extras.merged_cells |= may_have("mergeCell");
    }
    if archive.index_for_name("xl/workbook.bin").is_some() {
        return Err("an .xlsb workbook cannot be read; save it as .xlsx".to_owned());
    }
    match archive.by_name("content.xml") {
        Ok(content) => ods::scan(BufReader::new(content)).map(Archive::Ods),
        Err(_) => Ok(Archive::Xlsx(extras)),
    }
}

/// Collects a sheet's cells within the limits.
#[derive(Default)]
pub(super) struct Rows {
    /// By number, from 0.
    rows: BTreeMap<u32, Row>,
    cells: usize,
    bytes: u64,
}

impl Rows {
    pub(super) fn set(
        &mut self,
        (row, column): (u32, u32),
        (text, kind): (String, Kind),
    ) -> Result<(), String> {
        let (line, column) = (row as usize + 1, column as usize);
        (self.cells, self.bytes) = (self.cells + 1, self.bytes + text.len() as u64);
        if !text.trim().is_empty() {
            if column >= limits::COLUMNS {
                return Err(format!(
                    "row {line} has more columns than the limit of {}",
                    limits::COLUMNS
                ));
            }
            let row = self.rows.entry(row).or_insert_with(|| Row { line, ..Row::default() });
            let width = row.cells.len().max(column + 1);
            self.cells += column.saturating_sub(row.cells.len());
            row.cells.resize(width, String::new());
            row.kinds.resize(width, Kind::Text);
            (row.cells[column], row.kinds[column]) = (text, kind);
        }
        match (self.cells > MAX_CELLS, self.bytes > MAX_UNPACKED, self.rows.len() > limits::ROWS) {
            (true, _, _) => Err(TOO_MANY.to_owned()),
            (_, true, _) => Err(TOO_LARGE.to_owned()),
            (_, _, true) => Err(format!("there are more rows than the limit of {}", limits::ROWS)),
            _ => Ok(()),
        }
    }

    /// Gives a number the leading zeros that it is shown with.
    pub(super) fn pad(&mut self, (row, column): (u32, u32), shown: &str) {
        let cell = self.rows.get_mut(&row).and_then(|row| row.cells.get_mut(column as usize));
        cell.filter(|cell| **cell == shown.trim_start_matches('0'))
            .into_iter()
            .for_each(|cell| *cell = shown.to_owned());
    }

    /// A cell that is `merged` over several rows counts for each of them, as it looks.
    pub(super) fn finish(mut self, merged: &[Dimensions]) -> Result<Vec<Row>, String> {
        for &Dimensions { start: (top, left), end: (bottom, _) } in
            merged.iter().filter(|area| area.start.0 < area.end.0)
        {
            let Some(first) = self.rows.get(&top).filter(|row| !row.cell(left as usize).is_empty())
            else {
                continue;
            };
            let value = (first.cells[left as usize].clone(), first.kind(left as usize));
            let below: Vec<_> = self.rows.range(top + 1..=bottom).map(|(&row, _)| row).collect();
            for row in below {
                self.set((row, left), value.clone())?;
                self.rows.entry(row).and_modify(|row| row.copies.push(left as usize));
            }
        }
        Ok(self.rows.into_values().collect())
    }
}

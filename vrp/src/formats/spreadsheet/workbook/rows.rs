//! Gathers the cells of one sheet into rows.

use std::collections::BTreeMap;

use calamine::Dimensions;

use super::super::table::{Kind, Row};
use super::limits::{MAX_CELLS, MAX_UNPACKED, TOO_LARGE, TOO_MANY};
use crate::limits;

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

//! Tables of figures by instance, for the program's experiments.

use std::collections::HashMap;
use std::path::Path;

use shakedown_framework::InputError;
use shakedown_framework::document::quoted;

use super::cells::Sheet;
use super::header::{Layout, Meaning};
use super::table::{guarded, line};
use crate::formats::read_text;
use crate::spec::{CsvSettings, Name};

/// The numbers in `column`, by the names in the column `instance`.
pub fn read_figures(
    path: &Path,
    column: &str,
    settings: &CsvSettings,
) -> Result<HashMap<Name, f64>, InputError> {
    let layout =
        Layout { titles: &[&["instance"]], load: Some("figure"), dimensions: &[column.into()] };
    let sheet = Sheet::parse(&path.display().to_string(), &read_text(path)?, &layout, settings)?;
    if !sheet.meanings.contains(&Meaning::Load(column.into())) {
        return Err(sheet.error(
            &sheet.table.rows[0],
            None,
            format_args!("there is no column {}", quoted(column)),
        ));
    }
    let (rows, mut mistakes) = sheet.read(|row| (row.id("instance"), row.loads().get(column)));
    let mut figures = HashMap::new();
    for ((instance, figure), row) in rows.into_iter().zip(&sheet.table.rows[1..]) {
        if figure.and_then(|figure| figures.insert(instance, figure.get())).is_some() {
            mistakes.push(sheet.error(
                row,
                sheet.column("instance"),
                "an earlier row has this instance too",
            ));
        }
    }
    InputError::all(mistakes).map(|()| figures)
}

/// CSV whose first `names` columns are users' text.
pub fn write_figures(rows: &[Vec<String>], names: usize) -> String {
    let cell = |(column, cell): (usize, &String)| {
        if column < names { guarded(cell) } else { cell.clone() }
    };
    rows.iter()
        .map(|row| line(b',', &row.iter().enumerate().map(cell).collect::<Vec<_>>()) + "\n")
        .collect()
}

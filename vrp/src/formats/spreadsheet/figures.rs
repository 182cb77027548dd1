//! Tables of figures by instance, for the program's experiments.

use std::collections::HashMap;
use std::path::Path;

use shakedown_framework::InputError;
use shakedown_framework::document::quoted;

use super::header::Layout;
use super::sheet::{Hints, Sheet};
use super::table::File;
use crate::formats::read_text;
use crate::spec::{CsvSettings, Name, Source};

/// The numbers in `column`, by the names in the column `instance`.
pub fn read_figures(
    path: &Path,
    column: &str,
    settings: &CsvSettings,
) -> Result<HashMap<Name, f64>, InputError> {
    let layout =
        Layout { titles: &[&["instance"]], load: Some("figure"), dimensions: &[column.into()] };
    let file = File::text(&path.display().to_string(), read_text(path)?);
    let sheet =
        Sheet::parse(file, &layout, Hints { source: &Source::default(), settings, today: None })?;
    if !sheet.loads().any(|load| load.1.as_str() == column) {
        return Err(sheet.error(
            sheet.header(),
            None,
            format_args!("there is no column {}", quoted(column)),
        ));
    }
    let rows = sheet.read(|row| (row.id("instance"), row.loads().get(column)));
    let (mut figures, mut mistakes) = (HashMap::new(), sheet.take_mistakes());
    for ((instance, figure), row) in rows.into_iter().zip(sheet.rows()) {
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

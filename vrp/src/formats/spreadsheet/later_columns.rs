//! The columns that version 1 of the format does not read. Its files may have their titles over anything, such as
//! `priority` over "high" and "low", and must still open.

use shakedown_framework::InputError;

use super::cells::Cells;
use super::header::Meaning;
use super::sheet::Sheet;

pub(super) const FIELDS: [&str; 13] = [
    "windows",
    "setup",
    "priority",
    "days_off",
    "breaks",
    "max_stops",
    "max_distance",
    "max_driving",
    "profile",
    "speed_factor",
    "distance_cost",
    "driving_cost",
    "duration_cost",
];

/// Keeps such a column as data if `read` refuses all its cells, and the problem does not say what it is. With
/// some good cells, the others are slips and stay mistakes. Only a priority bears on no rule, so one bad cell is
/// enough there. Returns a warning for each.
pub(super) fn set_aside_foreign(sheet: &mut Sheet, read: impl Fn(Cells)) -> Vec<InputError> {
    let columns = FIELDS.iter().filter_map(|field| Some((sheet.column(field)?, *field)));
    let columns: Vec<_> = columns.filter(|&(at, _)| !sheet.columns[at].is_declared).collect();
    // By column, its first mistake and whether some cell has none.
    let mut found = vec![(None::<InputError>, false); columns.len()];
    for row in sheet.rows().iter().take_while(|_| !columns.is_empty()) {
        read(Cells::new(sheet, row));
        let mistakes = sheet.take_mistakes();
        for (&(at, _), (first, is_read)) in columns.iter().zip(&mut found) {
            let own = mistakes.iter().find(|mistake| mistake.column() == Some(at + 1));
            *is_read |= own.is_none() && !row.cell(at).is_empty();
            *first = first.take().or(own.cloned());
        }
    }
    let mut warnings = Vec::new();
    for ((at, field), (first, is_read)) in columns.into_iter().zip(found) {
        let Some(mistake) = first.filter(|_| !is_read || field == "priority") else { continue };
        let cause = format!(
            "this column is not used in planning, since it cannot be read as `{field}`: {}",
            mistake.cause()
        );
        let row = sheet
            .rows()
            .iter()
            .find(|row| Some(row.line) == mistake.line())
            .unwrap_or(sheet.header());
        warnings.push(sheet.error(row, Some(at), cause));
        (sheet.columns[at].meaning, sheet.columns[at].is_declared) = (Meaning::Data, true);
    }
    if !warnings.is_empty() {
        sheet.data = sheet.data_columns();
    }
    warnings
}

//! The columns that version 1 of the format does not read. Its files may have their titles over anything, such as
//! `priority` over "high" and "low", and must still open.

use shakedown_framework::InputError;

use super::cells::Cells;
use super::header::{Meaning, same};
use super::sheet::Sheet;

pub(super) const FIELDS: [&str; 18] = [
    "deliver_to",
    "release",
    "reload",
    "reload_time",
    "reload_max",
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

/// The name of the column, if it is one of these.
pub(super) fn name(meaning: &Meaning) -> Option<&'static str> {
    match meaning {
        Meaning::Field(field) => FIELDS.contains(field).then_some(field),
        meaning => matches!(meaning, Meaning::Pickup(_)).then_some("pickup"),
    }
}

/// Keeps such a column as data if `read` refuses all its cells, and the problem does not say what it is. With
/// some good cells, the others are slips and stay mistakes. One bad cell is enough under a title that firms use
/// for notes of their own. Returns a warning for each, and one for priorities that look like ranks.
pub(super) fn set_aside_foreign(sheet: &mut Sheet, read: impl Fn(Cells)) -> Vec<InputError> {
    let columns = sheet
        .columns
        .iter()
        .enumerate()
        .filter_map(|(at, column)| Some((at, name(&column.meaning)?)));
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
    let is_foreign =
        |at: usize| columns.iter().zip(&found).any(|(own, found)| own.0 == at && !found.1);
    let has_pickups = sheet.pickups().any(|(at, _)| !is_foreign(at));
    let mut warnings = Vec::new();
    for ((at, field), (first, is_read)) in columns.into_iter().zip(found) {
        let is_loose = field == "priority"
            || field == "deliver_to" && !has_pickups
            || field == "windows" && !same(sheet.header().cell(at), field);
        let is_sure = field == "deliver_to" && has_pickups && sheet.title(at).trim() == field;
        let Some(mistake) = first.filter(|_| (!is_read || is_loose) && !is_sure) else {
            warnings.extend((field == "priority").then(|| ranks(sheet, at)).flatten());
            continue;
        };
        let cause = format!(
            "plans do not keep to this column, since it cannot be read as `{field}`: {}",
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

/// A warning if every row has a priority from 1 to 5, as when 1 is meant to come first.
fn ranks(sheet: &Sheet, column: usize) -> Option<InputError> {
    let cells = || sheet.rows().iter().map(|row| row.cell(column));
    let are_ranks = cells().all(|cell| ["1", "2", "3", "4", "5"].contains(&cell))
        && cells().any(|cell| cell == "1")
        && cells().any(|cell| cell != "1");
    let cause = "a higher priority is served first, so 1 is the least urgent here. \
        If that is meant, name the column in `columns`";
    are_ranks.then(|| sheet.error(sheet.header(), Some(column), cause.to_owned()))
}

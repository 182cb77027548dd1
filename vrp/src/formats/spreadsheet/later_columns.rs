//! The columns that version 1 of the format does not read. Its files may have their titles over anything, such as
//! `priority` over "high" and "low", and must still open.

use shakedown_framework::InputError;

use super::cells::Cells;
use super::header::{Meaning, same};
use super::sheet::Sheet;
use crate::spec::data_value::flag;
use crate::spec::{Depot, clock};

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

/// What came of reading one of these columns on trial.
struct Trial {
    at: usize,
    field: &'static str,
    first_mistake: Option<InputError>,
    has_good_cell: bool,
}

/// Tries `read` on each row, for those of these columns that the problem does not declare.
fn try_reading(sheet: &Sheet, read: impl Fn(Cells)) -> Vec<Trial> {
    let undeclared = sheet.columns.iter().enumerate().filter(|(_, column)| !column.is_declared);
    let mut trials: Vec<_> = undeclared
        .filter_map(|(at, column)| {
            let field = name(&column.meaning)?;
            Some(Trial { at, field, first_mistake: None, has_good_cell: false })
        })
        .collect();
    if trials.is_empty() {
        return trials;
    }
    for row in sheet.rows() {
        read(Cells::new(sheet, row));
        let mistakes = sheet.take_mistakes();
        for trial in &mut trials {
            let own = mistakes.iter().find(|mistake| mistake.column() == Some(trial.at + 1));
            trial.has_good_cell |= own.is_none() && !row.cell(trial.at).is_empty();
            trial.first_mistake = trial.first_mistake.take().or(own.cloned());
        }
    }
    trials
}

/// Whether a column that has a bad cell is about something else than its title means to us. If not, its bad cells
/// are slips.
fn is_foreign(sheet: &Sheet, trial: &Trial, all: &[Trial], depots: &[Depot]) -> bool {
    let is_read = |field: &str| all.iter().any(|other| other.field == field && other.has_good_cell);
    let has_pickups =
        is_read("pickup") || sheet.pickups().any(|(at, _)| sheet.columns[at].is_declared);
    let has_reloads = sheet.column("reload").is_some_and(|at| {
        (is_read("reload") || sheet.columns[at].is_declared)
            && sheet.table.column(at).any(|cell| flag(cell) != Some(false))
    });
    let (title, mut cells) = (sheet.title(trial.at), sheet.table.column(trial.at));
    match trial.field {
        // Firms use these titles for notes of their own, so one bad cell is enough.
        "priority" => true,
        "deliver_to" if !has_pickups => true,
        "windows" if !same(title, "windows") => true,
        _ if trial.has_good_cell => false,
        "deliver_to" => title != "deliver_to",
        "release" => !cells.all(is_mistyped_time),
        "reload" => !cells.all(|cell| is_mistyped_reload(cell, depots)),
        "reload_time" | "reload_max" => !has_reloads,
        _ => true,
    }
}

/// Whether a cell has the shape of a time of day but is none, like `9:75` or `9:3O`.
fn is_mistyped_time(cell: &str) -> bool {
    let has_shape = cell.split_once(':').is_some_and(|(hours, minutes)| {
        hours.len() <= 2 && hours.parse::<u8>().is_ok() && minutes.len() <= 3
    });
    has_shape && clock::read(cell).is_none()
}

/// Whether a cell has a word that is within one typing error of `yes` or of a depot's id.
fn is_mistyped_reload(cell: &str, depots: &[Depot]) -> bool {
    let known = depots.iter().map(|depot| depot.id.as_str()).chain(["yes"]);
    // Almost any short word is that close to a short id.
    known.filter(|word| word.len() >= 3).map(str::to_lowercase).any(|word| {
        let mut typed = cell.split([',', ';', '|', '\n']).map(|part| part.trim().to_lowercase());
        typed.any(|part| strsim::osa_distance(&part, &word) <= 1)
    })
}

/// Keeps each [foreign](is_foreign) column as data, unless the problem says what it is. `read` reads a row, and
/// notes its mistakes. Returns a warning for each such column, and one for priorities that look like ranks.
pub(super) fn set_aside_foreign(
    sheet: &mut Sheet,
    depots: &[Depot],
    read: impl Fn(Cells),
) -> Vec<InputError> {
    let (trials, mut warnings) = (try_reading(sheet, read), Vec::new());
    for trial @ &Trial { at, field, .. } in &trials {
        let mistake = trial.first_mistake.as_ref();
        let Some(mistake) = mistake.filter(|_| is_foreign(sheet, trial, &trials, depots)) else {
            warnings.extend((field == "priority").then(|| ranks(sheet, at)).flatten());
            continue;
        };
        let cause = format!(
            "plans do not keep to this column, since it cannot be read as `{field}`: {}",
            mistake.cause()
        );
        let row = sheet.rows().iter().find(|row| Some(row.line) == mistake.line());
        warnings.push(sheet.error(row.unwrap_or(sheet.header()), Some(at), cause));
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

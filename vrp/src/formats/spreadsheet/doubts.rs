//! Warnings about a spreadsheet that was read without a mistake, but perhaps not as it was meant.

use shakedown_framework::InputError;
use shakedown_framework::document::quoted;

use super::cells::may_be_sum;
use super::header::{Layout, Meaning, load_column};
use super::lists::Fleet;
use super::sheet::{DATES, Sheet, TIMES};
use super::table::Row;
use super::vocabulary::{self, Content, List};
use super::{dates, units};
use crate::Time;
use crate::spec::clock::LackColons;
use crate::spec::{Name, Source};

const TO_KEEP: &str = "or list it under `data` to keep it as text";

/// The columns that are kept as data without the problem saying so, with their keys.
fn undeclared(sheet: &Sheet) -> impl Iterator<Item = (usize, &str)> {
    let all = sheet.data.iter().map(|(at, key)| (*at, &**key));
    all.filter(|(at, _)| sheet.columns.get(*at).is_none_or(|column| !column.is_declared))
}

fn warning(sheet: &Sheet, column: Option<usize>, cause: String) -> InputError {
    sheet.error(sheet.header(), column, cause)
}

/// The warnings that say of a spreadsheet's columns that they are not read. A rule may yet read some as `data`, and
/// that is known only once the problem is built.
#[derive(Default)]
pub(in crate::formats) struct Unread {
    /// Each with the key of its column.
    doubts: Vec<(String, InputError)>,
    /// The one that lists them all, and their keys.
    listing: Option<(InputError, Vec<String>)>,
    file: String,
}

impl Unread {
    /// Takes back what `warnings` say of the columns that are read after all.
    pub(in crate::formats) fn withdraw(
        &self,
        warnings: &mut Vec<InputError>,
        is_read: impl Fn(&str) -> bool,
    ) {
        warnings.retain(|warning| {
            !self.doubts.iter().any(|(key, doubt)| doubt == warning && is_read(key))
        });
        if let Some((old, keys)) = &self.listing
            && let Some(at) = warnings.iter().position(|warning| warning == old)
        {
            let rest = listing(keys.iter().map(String::as_str).filter(|key| !is_read(key)));
            warnings.splice(
                at..=at,
                rest.map(|cause| {
                    InputError::new(&self.file, cause).at_line(old.line().unwrap_or(1))
                }),
            );
        }
    }
}

/// About the columns that are not read, and about times that may be misread.
pub(super) fn of_columns(
    sheet: &Sheet,
    list: List,
    layout: &Layout,
    source: &Source,
) -> (Vec<InputError>, Unread) {
    let mut withdrawable = Unread { file: sheet.name.clone(), ..Unread::default() };
    let mut doubt = |at: usize, key: &str, cause: String| {
        withdrawable.doubts.push((key.to_owned(), warning(sheet, Some(at), cause.clone())));
        warning(sheet, Some(at), cause)
    };
    let has = |fields: &[&'static str]| fields.iter().any(|field| sheet.column(field).is_some());
    let has_hours = has(&["window", "windows", "shift"]) || has(&["from"]) && has(&["to"]);
    let is_declared =
        |field: &&'static str| sheet.column(field).is_some_and(|at| sheet.columns[at].is_declared);
    let mut warnings = Vec::new();
    for (at, key) in undeclared(sheet) {
        let content = Content::of(sheet.table.column(at));
        let (what, fields) = match content {
            Content::Dates | Content::Weekdays if !DATES.iter().any(is_declared) => {
                ("dates", "`days`")
            }
            Content::DatedTimes if !has_hours => ("dates and times", "`from` or `to`"),
            Content::Spans if !has_hours => {
                ("times", if list == List::Orders { "`window`" } else { "`shift`" })
            }
            Content::Times if !has_hours => ("times", "`from` or `to`"),
            Content::Times if list == List::Orders && !has(&["service"]) => {
                ("times", "`service` or `release`")
            }
            _ => continue,
        };
        let cause = format!(
            "this column is full of {what}, and is not read; if it is {fields}, say so in `columns`, {TO_KEEP}"
        );
        warnings.push(doubt(at, key, cause));
    }
    if let Some(others) = sheet.other_sheets.as_ref().filter(|_| source.sheet.is_none()) {
        let cause = format!(
            "only the first sheet is read, and not {others}; say which is meant with `sheet`"
        );
        warnings.push(InputError::new(&sheet.name, cause));
    }
    warnings.extend(unread(sheet).filter(|_| source.columns.0.is_empty()));
    let misses =
        layout.near_misses(&sheet.header().cells[..sheet.columns.len()], &sheet.columns, true);
    warnings.extend(misses.into_iter().map(|(at, cause)| warning(sheet, at, cause)));
    for (at, key) in undeclared(sheet) {
        let content = Content::of(sheet.table.column(at));
        let by_title = || {
            vocabulary::field_by_title(list, key).filter(|field| {
                ["window", "shift"].contains(field) && !has_hours && content == Content::Text
            })
        };
        let guess = vocabulary::field_of(list, key, content)
            .filter(|field| !TIMES.contains(field) || content == Content::Numbers && !has_hours)
            .or_else(by_title);
        let is_rule = |field: &&str| {
            ["requires", "skills", "service", "max_duration"].contains(field)
                || TIMES.contains(field)
        };
        let is_capacity =
            |field: &&str| field.starts_with("capacity") && sheet.loads().next().is_none();
        if let Some(field) =
            guess.filter(|field| is_rule(field) && !has(&[field]) || is_capacity(field))
        {
            let cause = format!(
                "this column is not read; if it is `{field}`, say so in `columns`, {TO_KEEP}"
            );
            warnings.push(doubt(at, key, cause));
        }
    }
    warnings.extend(of_units(sheet));
    warnings.extend(of_times(sheet));
    withdrawable.listing =
        unread(sheet).zip(Some(undeclared(sheet).map(|(_, key)| key.to_owned()).collect()));
    (warnings, withdrawable)
}

/// About amounts whose titles have a unit that is not known.
fn of_units(sheet: &Sheet) -> impl Iterator<Item = InputError> {
    sheet.columns.iter().enumerate().filter_map(|(at, column)| {
        let taken = match column.meaning {
            Meaning::Field("service" | "max_duration") => "its bare numbers are taken as minutes",
            Meaning::Load(_) | Meaning::Pickup(_) => {
                "demands and capacities are compared as they stand"
            }
            _ => return None,
        };
        let unit = quoted(units::unknown(sheet.title(at)).filter(|_| column.is_declared)?);
        Some(warning(
            sheet,
            Some(at),
            format!("{unit} is no unit that Shakedown knows, so {taken}"),
        ))
    })
}

/// About a vehicle that may be the sum of the others.
pub(super) fn of_sums(sheet: &Sheet) -> Option<InputError> {
    let id = sheet.column("id")?;
    let row = sheet.rows().iter().find(|row| may_be_sum(row.cell(id)))?;
    Some(sheet.error(
        row,
        Some(id),
        "this row looks like a sum, and is read as a vehicle; if it is one, take it out",
    ))
}

/// Names the columns that are kept as data.
pub(super) fn unread(sheet: &Sheet) -> Option<InputError> {
    listing(undeclared(sheet).map(|(_, key)| key)).map(|cause| warning(sheet, None, cause))
}

fn listing<'a>(keys: impl Iterator<Item = &'a str>) -> Option<String> {
    let titles: Vec<_> = keys.take(50).map(quoted).collect();
    (!titles.is_empty())
        .then(|| format!("these columns are not used in planning: {}", titles.join(", ")))
}

pub(super) fn of_times(sheet: &Sheet) -> Vec<InputError> {
    let mut warnings = Vec::new();
    let first_time = TIMES.iter().find_map(|field| sheet.column(field));
    let has_times = |row: &Row| {
        sheet.column("from").or(sheet.column("window")).is_some_and(|at| !row.cell(at).is_empty())
    };
    let is_titled =
        first_time.is_some_and(|at| matches!(sheet.columns[at].unit, Some(units::Unit::Time(_))));
    if sheet.clock.lacks_colons == LackColons::Likely && !is_titled {
        let cause = "the times are read as minutes since midnight, so 1500 is 25:00; say which is meant in the problem, with `csv: {times: minutes}` or `clock`";
        warnings.push(warning(sheet, first_time, cause.to_owned()));
    }
    for at in DATES.iter().filter_map(|field| sheet.column(field)) {
        if let Some(row) = sheet
            .rows()
            .iter()
            .find(|row| dates::time_in(row.cell(at)) > Some(Time::ZERO) && !has_times(row))
        {
            let cause = "only the date is read from this column; if its times of day are to be kept, it is `from` or `to`";
            warnings.push(sheet.error(row, Some(at), cause));
        }
    }
    warnings
}

/// About the orders' loads, beside the `dimensions` that the fleet limits.
pub(super) fn of_loads(sheet: &Sheet, dimensions: &[Name], fleet: &Fleet) -> Vec<InputError> {
    let guess = |(at, key)| {
        Some((at, vocabulary::field_of(List::Orders, key, Content::of(sheet.table.column(at)))?))
    };
    let unread: Vec<_> =
        undeclared(sheet).filter_map(guess).filter(|guess| guess.1.starts_with("demand")).collect();
    let mut warnings = Vec::new();
    for dimension in dimensions.iter().filter(|_| !sheet.rows().is_empty()) {
        let field = format!("demand_{dimension}");
        let cause = match sheet.loads().find(|load| load.1 == dimension) {
            _ if sheet
                .pickups()
                .any(|(at, own)| own == dimension && sheet.table.column(at).next().is_some()) =>
            {
                continue;
            }
            Some((at, _)) if sheet.table.column(at).next().is_some() => continue,
            Some((at, _)) => format!("the column {} is empty", quoted(sheet.title(at))),
            None => {
                let like =
                    unread.iter().find(|guess| guess.1 == field).map(|guess| sheet.title(guess.0));
                format!(
                    "no column gives it; name that in `columns: {{{field}: {}}}`",
                    Name::from(like.unwrap_or("TITLE"))
                )
            }
        };
        let cause = format!(
            "the vehicles have a capacity for {}, but the orders have no demand: {cause}",
            quoted(dimension)
        );
        warnings.push(warning(sheet, None, cause));
    }
    for (at, key) in undeclared(sheet) {
        let is_pickup =
            vocabulary::is_pickup(key) && Content::of(sheet.table.column(at)) == Content::Numbers;
        if let Some(first) = dimensions.first().filter(|_| is_pickup) {
            let field = load_column("pickup", first);
            let cause = format!(
                "this column is not read; if it is a load to collect, name it in `columns` like `{field}`, {TO_KEEP}"
            );
            warnings.push(warning(sheet, Some(at), cause));
        }
    }
    let loads = sheet.loads().map(|load| load.0).chain(unread.iter().map(|guess| guess.0));
    if let Some(at) = loads.min().filter(|_| dimensions.is_empty()) {
        warnings.push(warning(
            sheet,
            Some(at),
            "no vehicle has a capacity, so this load limits nothing".to_owned(),
        ));
    }
    for (at, column) in sheet.columns.iter().enumerate() {
        let Meaning::Load(dimension) = &column.meaning else { continue };
        let theirs = fleet.unit(dimension);
        if let (Some(unit), None) | (None, Some(unit)) = (column.unit, theirs)
            && !unit.is_usual()
            && units::of_dimension(dimension).is_none()
        {
            let cause = "only one of the demands and the capacities has a unit in its title, and both are taken to be in that";
            warnings.push(warning(sheet, Some(at), cause.to_owned()));
        }
    }
    warnings
}

/// The warning for the case that the orders' days are all outside the horizon.
pub(super) fn if_none_is_due(sheet: &Sheet) -> Option<InputError> {
    let at = DATES.iter().chain(&TIMES).find_map(|field| sheet.column(field))?;
    let Meaning::Field(field) = sheet.columns[at].meaning else { return None };
    let is_dates = |(at, _): &(usize, &str)| Content::of(sheet.table.column(*at)) == Content::Dates;
    let other = undeclared(sheet).find(is_dates).map_or("TITLE", |other| other.1);
    let cause = format!(
        "this column is read as `{field}`, and puts every order outside the horizon; move the problem's `days`, or name another column in `columns: {{{field}: {}}}`",
        Name::from(other)
    );
    Some(warning(sheet, Some(at), cause))
}

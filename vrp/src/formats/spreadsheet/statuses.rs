//! The drivers' reports: a row for each visit that is done or has failed.

use shakedown_framework::InputError;
use shakedown_framework::document::quoted;

use super::cells::Cells;
use super::header::{Layout, Title};
use super::lists::hints;
use super::sheet::Sheet;
use super::table::{Content, File};
use crate::horizon::{Status, StatusKind};
use crate::spec::{ProblemSpec, Source};

const TITLES: [Title; 5] = [
    &["customer", "order_id", "order", "id"],
    &["status"],
    &["time"],
    &["departure"],
    &["day", "date"],
];

/// A row with an empty status says nothing, and neither does an empty file.
pub(in crate::formats) fn statuses(
    file: File,
    spec: &ProblemSpec,
) -> Result<Vec<Status>, InputError> {
    if matches!(&file.content, Content::Text(text) if text.trim().is_empty()) {
        return Ok(Vec::new());
    }
    let layout = Layout { titles: &TITLES, load: None, dimensions: &[] };
    let sheet = Sheet::parse(file, &layout, hints(&Source::default(), spec))?;
    if sheet.column("status").is_none() {
        let cause = "the column `status` is missing; the columns are customer, status and, if you have them, time, departure and day";
        return Err(sheet.error(sheet.header(), None, cause));
    }
    // A column of times under another title would be passed over, and the delay with it.
    let is_time = |cell: &str| {
        cell.contains(':')
            && cell
                .rsplit(' ')
                .any(|word| word.parse::<crate::Time>().is_ok() && word.contains(':'))
    };
    let mut others = sheet.data.iter().map(|own| own.0).filter(|_| sheet.column("time").is_none());
    if let Some(at) = others
        .find(|&at| sheet.table.column(at).next().is_some() && sheet.table.column(at).all(is_time))
    {
        return Err(sheet.error(sheet.header(), Some(at), "this column has times, and is not read; call it `time` if the visits started then, or add an empty column `time`"));
    }
    let rows = sheet.read(status).into_iter().zip(sheet.rows());
    let placed = |(status, row): (Option<Status>, &super::table::Row)| {
        let mut status = status?;
        status.origin = Some((sheet.name.clone(), row.line));
        Some(status)
    };
    let statuses = rows.filter_map(placed).collect();
    InputError::all(sheet.take_mistakes()).map(|()| statuses)
}

fn status(row: Cells) -> Option<Status> {
    let kind = row.get("status", |cell| match cell.to_lowercase().as_str() {
        "done" => Ok(StatusKind::Done),
        "failed" => Ok(StatusKind::Failed),
        _ => Err(format!("expected `done` or `failed`, found {}", quoted(cell))),
    })?;
    let time = |field| {
        row.timed(field, |clock, cell| {
            let (day, time) = row.dated(clock, cell)?;
            Ok((day, (!time.is_empty()).then(|| clock.time_of_day(&time, false)).transpose()?))
        })
    };
    let ((day, time), departure) =
        (time("time").unwrap_or_default(), time("departure").and_then(|own| own.1));
    let mut status = Status::done(row.id("customer"));
    (status.kind, status.day, status.time, status.departure) =
        (kind, day.or(row.date("day")), time, departure);
    Some(status)
}

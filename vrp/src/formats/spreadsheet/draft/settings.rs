//! Guesses the settings that a spreadsheet's ambiguous cells need.

use std::collections::HashSet;

use super::super::vocabulary::Content;
use super::super::{dates, numbers};
use super::Text;
use super::guess::Guess;
use crate::spec::clock::{self, LAST_HOUR, LackColons};
use crate::spec::{CsvSettings, DateOrder, DecimalMark, TimeUnit};

impl Guess {
    fn cells<'a>(
        &'a self,
        is_wanted: impl Fn(&str) -> bool + Clone + 'a,
    ) -> impl Iterator<Item = &'a str> + Clone {
        let columns = self.columns.iter().filter(move |choice| is_wanted(&choice.field));
        columns.flat_map(|choice| self.table.column(choice.column))
    }
}

/// Returns the settings, and writes those that are needed.
pub(super) fn guess(orders: &Guess, text: &mut Text) -> CsvSettings {
    let (mut settings, mut lines) = (CsvSettings::default(), Vec::new());
    let is_american = orders.table.delimiter != Some(b';');

    let dated =
        orders.cells(|field| field.contains("day") || ["from", "to", "window"].contains(&field));
    let dated = dated.filter_map(|cell| Some(dates::split(cell)?.0));
    if dates::order_of(dated.clone()).is_none()
        && dated.clone().any(|date| dates::read(date, None).is_err())
    {
        let others = (0..orders.contents.len()).filter(|&at| orders.contents[at] == Content::Dates);
        let shown = dates::order_of(others.flat_map(|at| orders.table.column(at)));
        // Orders are for a few days in a row, and not for the same day of several months.
        let spread = |order: &DateOrder| {
            let all = dated.clone().filter_map(|date| dates::read(date, Some(*order)).ok());
            all.clone().max().zip(all.min()).map(|(last, first)| last.since(first))
        };
        let mut both = [DateOrder::DayFirst, DateOrder::MonthFirst];
        both.rotate_left(is_american.into());
        settings.dates = shown.or(both.into_iter().min_by_key(spread));
        let (word, month) = if settings.dates == Some(DateOrder::DayFirst) {
            ("day-first", "April")
        } else {
            ("month-first", "March")
        };
        lines.push((
            format!("dates: {word}"),
            shown.is_none().then(|| format!("with this, 03/04/2027 is in {month}")),
        ));
    }

    let amounts = orders.cells(|field| field.starts_with("demand") || field == "service");
    let has_commas = amounts.clone().any(|cell| cell.contains(','));
    if orders.table.delimiter.is_some_and(|delimiter| delimiter != b',' || has_commas)
        && numbers::mark_of(amounts.clone()) == Ok(None)
        && amounts.clone().any(|cell| {
            numbers::read(cell, None).is_err() && numbers::readings(cell) != [None, None]
        })
    {
        let (mark, word, read) = if is_american {
            (DecimalMark::Point, "point", "1250")
        } else {
            (DecimalMark::Comma, "comma", "1.25")
        };
        settings.decimal = Some(mark);
        lines.push((format!("decimal: {word}"), Some(format!("with this, 1,250 is {read}"))));
    }

    let times = orders.cells(|field| ["from", "to", "window"].contains(&field));
    let ends = |cell: &str| clock::ends(cell).map_or_else(|_| vec![cell.to_owned()], Vec::from);
    let bare: Vec<_> = times.flat_map(ends).filter(|end| numbers::degrees(end).is_ok()).collect();
    let values = || bare.iter().filter_map(|end| numbers::degrees(end).ok());
    let has_words =
        orders.cells(|field| field == "window").all(|cell| cell.contains(char::is_alphabetic));
    let are_hours = values().any(|hour| hour > 1.0)
        && values().all(|hour| hour <= LAST_HOUR)
        && !(has_words && orders.column("window").is_some());
    // A workbook keeps a typed 8.30 as 8.3.
    let is_dotted = bare.iter().any(|end| {
        clock::is_dotted(end) || clock::is_dotted(&format!("{end}0")) || end.ends_with(".00")
    });
    let lack_colons = [1.0, 100.0]
        .iter()
        .any(|seconds| LackColons::of(values().map(|number| number / seconds)) > LackColons::No);
    if are_hours && is_dotted || lack_colons {
        settings.times = Some(TimeUnit::Clock);
        lines.push(("times: clock".into(), Some("with this, 8.30 and 830 are 08:30".into())));
    } else if are_hours {
        settings.times = Some(TimeUnit::Hours);
        lines.push(("times: hours".into(), Some("with this, 8 is 08:00".into())));
    }

    // These two change what is planned, so the user has to ask for them.
    let mut seen = HashSet::new();
    if orders.cells(|field| field == "id").any(|id| !seen.insert(id)) {
        let advice = "some rows have the same id; delete any that is a copy, and to add the others up to one order, take out the first #";
        lines.push(("# repeated_ids: merge".into(), Some(advice.into())));
    }
    let place = orders
        .columns
        .iter()
        .filter(|choice| ["lat", "lon", "x", "y"].contains(&choice.field.as_str()));
    if place.into_iter().any(|choice| {
        orders.table.rows[1..].iter().any(|row| numbers::degrees(row.cell(choice.column)).is_err())
    }) {
        let advice = "some rows have no coordinates; to plan the others, take out the first #";
        lines.push(("# no_location: unserved".into(), Some(advice.into())));
    }
    if !lines.is_empty() {
        text.line("\n# How to read what is ambiguous in the spreadsheets.\ncsv:");
        lines.into_iter().for_each(|(line, doubt)| text.doubtful(format_args!("  {line}"), doubt));
    }
    settings
}

//! A plan as an .xlsx workbook, with a sheet for each day.

use std::collections::BTreeMap;

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::super::stops::{Cell, Stops};
use crate::spec::Customer;
use crate::{Problem, Report};

/// The most characters that a cell takes.
const MAX_TEXT: usize = 32_767;
/// A column is made as wide as its cells in this many rows.
const FITTED_ROWS: usize = 200;
/// The most characters that a column is wide.
const MAX_WIDTH: usize = 50;

struct Formats {
    title: Format,
    text: Format,
    date: Format,
    time: Format,
}

pub(in crate::formats) fn write(
    report: &Report,
    problem: &Problem,
    overdue: &[&Customer],
) -> Result<Vec<u8>, String> {
    workbook(report, problem, overdue).map_err(|error| error.to_string())
}

fn workbook(
    report: &Report,
    problem: &Problem,
    overdue: &[&Customer],
) -> Result<Vec<u8>, XlsxError> {
    let formats = Formats {
        title: Format::new().set_bold().set_num_format("@"),
        text: Format::new().set_num_format("@"),
        date: Format::new().set_num_format("yyyy-mm-dd"),
        time: Format::new().set_num_format("[hh]:mm"),
    };
    let others = Vec::from_iter(overdue.iter().map(|order| &order.data));
    let (stops, mut book, mut days) =
        (Stops::new(report, problem, &others), Workbook::new(), BTreeMap::<_, Vec<_>>::new());
    // With the time of writing in it, the same plan would not give the same bytes.
    book.set_properties(
        &DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?),
    );
    report.routes.iter().for_each(|route| days.entry(route.day).or_default().push(route));
    if days.is_empty() {
        days.insert(None, Vec::new());
    }
    for (day, routes) in days {
        let sheet =
            book.add_worksheet().set_name(day.map_or("Plan".to_owned(), |day| day.to_string()))?;
        fill(
            sheet,
            &stops.titles(),
            routes.into_iter().flat_map(|route| stops.rows(route)),
            &formats,
        )?;
    }
    if !report.unserved.is_empty() || !overdue.is_empty() {
        let unserved = report.unserved.iter().map(|entry| {
            let data = problem.customer_named(&entry.customer).map(|own| own.data());
            stops.unserved_row(&entry.customer, &entry.message, data)
        });
        let why = "it is overdue: its last day or its appointment has passed; book it anew";
        let rows = unserved
            .chain(overdue.iter().map(|own| stops.unserved_row(&own.id, why, Some(&own.data))));
        fill(book.add_worksheet().set_name("Unserved")?, &stops.unserved_titles(), rows, &formats)?;
    }
    book.save_to_buffer()
}

fn fill(
    sheet: &mut Worksheet,
    titles: &[String],
    rows: impl Iterator<Item = Vec<Cell>>,
    formats: &Formats,
) -> Result<(), XlsxError> {
    let cut = |text: &str| text.chars().take(MAX_TEXT).collect::<String>();
    let mut widths: Vec<_> = titles.iter().map(|title| title.chars().count().max(10)).collect();
    for (column, title) in (0..).zip(titles) {
        sheet.write_string_with_format(0, column, cut(title), &formats.title)?;
    }
    for (row, cells) in (1..).zip(rows) {
        for (column, cell) in (0..).zip(cells) {
            match cell {
                Cell::Empty => continue,
                Cell::Number(number) => sheet.write_number(row, column, number),
                Cell::Time(time) => {
                    sheet.write_number_with_format(row, column, time.get() / 1440.0, &formats.time)
                }
                Cell::Day(day) => match ExcelDateTime::parse_from_str(&day.to_string()) {
                    Ok(date) => sheet.write_datetime_with_format(row, column, date, &formats.date),
                    Err(_) => sheet.write_string(row, column, day.to_string()),
                },
                Cell::Text(text) => {
                    if (row as usize) < FITTED_ROWS {
                        widths[column as usize] = widths[column as usize].max(text.chars().count());
                    }
                    sheet.write_string_with_format(row, column, cut(&text), &formats.text)
                }
            }?;
        }
    }
    for (column, width) in (0..).zip(widths) {
        sheet.set_column_width(column, width.min(MAX_WIDTH) as f64 + 1.0)?;
    }
    sheet
        .set_freeze_panes(1, 0)?
        .set_repeat_rows(0, 0)?
        .set_landscape()
        .set_print_fit_to_pages(1, 0);
    Ok(())
}

//! CSV text as rows, each with its place in the text, and rows as CSV text.

use std::cmp::Reverse;

use shakedown_framework::InputError;
pub(super) use shakedown_framework::document::formula::{guarded, unguarded};

use super::table::{ABOVE_HEADER, MAX_TITLE_LINES, Row, Table, is_full};
use crate::limits;

const DELIMITERS: [u8; 4] = *b",;\t|";

/// The header is the first of the top lines whose cells have the highest `likeness` to titles, and the
/// delimiter is the one that splits it so.
pub(super) fn parse(
    name: &str,
    text: &str,
    likeness: impl Fn(&str) -> usize,
) -> Result<Table, InputError> {
    let (Header { start: first, mut line, text: header }, delimiter) = find_header(text, likeness);
    let count = |delimiter: &u8| header.bytes().filter(|byte| byte == delimiter).count();
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(&text.as_bytes()[first..]);
    let (mut rows, mut record) = (Vec::new(), csv::StringRecord::new());
    let mut end = first;
    while reader.read_record(&mut record).map_err(|error| InputError::new(name, error))? {
        let read = &text[end..first + reader.position().byte() as usize];
        let blank = read.len() - read.trim_start_matches('\n').len();
        let (own, start) = (read.trim_matches('\n'), end + blank);
        let swallows = swallows_a_row(own, delimiter, count(&delimiter));
        if swallows
            || record.iter().next_back().is_some_and(|last| last.contains('\n'))
                && !own.ends_with('"')
        {
            return Err(
                InputError::new(name, "a quotation mark is not closed").at_line(line + blank)
            );
        } else if let Some(at) = record
            .iter()
            .position(|cell| cell.starts_with(' ') && cell.trim_start().starts_with('"'))
        {
            let cause = "a space stands before a quotation mark; take it out";
            return Err(InputError::new(name, cause).at_line(line + blank).at_column(at + 1));
        } else if record.iter().any(|cell| !cell.trim().is_empty()) {
            let cells = record.iter().map(str::to_owned).collect();
            rows.push(Row {
                cells,
                line: line + blank,
                bytes: start..start + own.len(),
                ..Row::default()
            });
        }
        (end, line) = (end + read.len(), line + read.matches('\n').count());
        if rows.len() > limits::ROWS {
            return Err(InputError::new(
                name,
                format_args!("there are more rows than the limit of {}", limits::ROWS),
            ));
        }
    }
    let filled = |line: &str| {
        line.split(char::from(delimiter)).filter(|cell| !cell.trim().is_empty()).count()
    };
    if let Some(index) =
        text[..first].lines().position(|line| is_full(filled(line), filled(header)))
    {
        return Err(InputError::new(name, ABOVE_HEADER).at_line(index + 1));
    }
    Ok(Table { delimiter: Some(delimiter), rows })
}

/// Whether a stray quotation mark has joined lines that each look like a row: they have about the
/// header's delimiters, and most numbers in the same places.
fn swallows_a_row(record: &str, delimiter: u8, delimiters: usize) -> bool {
    let mut lines = record.lines().map(|line| line.split(char::from(delimiter)));
    let is_full = |cells: &std::str::Split<char>| cells.clone().count() >= delimiters.max(2);
    let has_letters = |cell: &str| cell.contains(char::is_alphabetic);
    lines.next().filter(is_full).is_some_and(|first| {
        let is_number = |cell: &str| cell.contains(char::is_numeric) && !has_letters(cell);
        let numbers = first.clone().filter(|cell| is_number(cell)).count();
        lines.filter(is_full).any(|later| {
            let unlike = first
                .clone()
                .zip(later)
                .filter(|(own, other)| is_number(own) && has_letters(other));
            2 * unlike.count() < numbers.max(1)
        })
    })
}

/// One row, without a line end.
pub(super) fn line(delimiter: u8, cells: &[String]) -> String {
    let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
    writer.write_record(cells).expect("a vector takes any bytes");
    let bytes = writer.into_inner().expect("a vector takes any bytes");
    String::from_utf8_lossy(&bytes).trim_end_matches('\n').to_owned()
}

#[derive(Clone, Copy, Default)]
struct Header<'a> {
    start: usize,
    line: usize,
    text: &'a str,
}

fn find_header(text: &str, likeness: impl Fn(&str) -> usize) -> (Header<'_>, u8) {
    let mut end = 0;
    let lines = text.split_inclusive('\n').zip(1..).map(|(text, line)| {
        end += text.len();
        Header { start: end - text.len(), line, text }
    });
    let lines =
        lines.filter(|line| line.text.contains(char::is_alphanumeric)).take(MAX_TITLE_LINES);
    let choices = lines.flat_map(|line| DELIMITERS.map(|delimiter| (line, delimiter)));
    let best = choices.min_by_key(|(line, delimiter)| {
        let cells = line.text.split(char::from(*delimiter));
        (
            Reverse(cells.clone().take(2 * limits::COLUMNS).map(&likeness).sum::<usize>()),
            line.line,
            Reverse(cells.count()),
        )
    });
    best.unwrap_or((Header { line: 1, ..Header::default() }, b','))
}

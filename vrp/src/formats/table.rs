//! CSV text as rows under a header, each with its place in the text.

use std::ops::Range;

use shakedown_framework::InputError;

/// What a spreadsheet would take as the start of a formula.
const FORMULA: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

pub(super) struct Table {
    pub(super) delimiter: u8,
    /// Without the empty ones. The first is the header.
    pub(super) rows: Vec<Row>,
}

pub(super) struct Row {
    pub(super) cells: Vec<String>,
    pub(super) line: usize,
    /// Without its line end.
    pub(super) bytes: Range<usize>,
}

impl Table {
    /// The delimiter is whichever of comma, semicolon and tab the header has most of.
    pub(super) fn parse(name: &str, text: &str) -> Result<Self, InputError> {
        let header = text.lines().find(|line| line.contains(char::is_alphanumeric)).unwrap_or("");
        let count = |delimiter: &u8| header.bytes().filter(|byte| byte == delimiter).count();
        let delimiter = [b'\t', b';', b','].into_iter().max_by_key(count).unwrap_or(b',');
        let mut builder = csv::ReaderBuilder::new();
        let mut reader = builder
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter)
            .from_reader(text.as_bytes());
        let (mut rows, mut record) = (Vec::new(), csv::StringRecord::new());
        let (mut end, mut line) = (0, 1);
        while reader.read_record(&mut record).map_err(|error| InputError::new(name, error))? {
            let read = &text[end..reader.position().byte() as usize];
            let blank = read.len() - read.trim_start_matches('\n').len();
            let (own, start) = (read.trim_matches('\n'), end + blank);
            // Quoted text that runs on over what looks like another row has swallowed it.
            let is_row = |line: &str| {
                line.bytes().filter(|&byte| byte == delimiter).count() >= count(&delimiter).max(1)
            };
            let swallows = record.iter().any(|cell| cell.lines().skip(1).any(is_row));
            if swallows
                || record.iter().next_back().is_some_and(|last| last.contains('\n'))
                    && !own.ends_with('"')
            {
                return Err(
                    InputError::new(name, "a quotation mark is not closed").at_line(line + blank)
                );
            } else if record.iter().any(|cell| !cell.trim().is_empty()) {
                let cells = record.iter().map(str::to_owned).collect();
                rows.push(Row { cells, line: line + blank, bytes: start..start + own.len() });
            }
            (end, line) = (end + read.len(), line + read.matches('\n').count());
        }
        Ok(Self { delimiter, rows })
    }

    /// One row, without a line end.
    pub(super) fn line(&self, cells: &[String]) -> String {
        let mut writer =
            csv::WriterBuilder::new().delimiter(self.delimiter).from_writer(Vec::new());
        writer.write_record(cells).expect("a vector takes any bytes");
        let bytes = writer.into_inner().expect("a vector takes any bytes");
        String::from_utf8_lossy(&bytes).trim_end_matches('\n').to_owned()
    }
}

/// `text` with an apostrophe before it, if a spreadsheet would else run it.
pub(super) fn guarded(text: &str) -> String {
    let is_risky = text.trim_start_matches('\'').starts_with(FORMULA);
    format!("{}{text}", if is_risky { "'" } else { "" })
}

/// Undoes [`guarded`].
pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'')
        .filter(|rest| rest.trim_start_matches('\'').starts_with(FORMULA))
        .unwrap_or(cell)
}

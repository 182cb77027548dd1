//! Keeps users' text in a CSV file from being run as a formula.

/// What a spreadsheet would take as the start of a formula, also after spaces and in full width.
const FORMULA: [char; 10] = ['=', '+', '-', '@', '\t', '\r', '＝', '＋', '－', '＠'];

/// Where a program that expects another delimiter starts a cell.
const BREAKS: [char; 4] = [';', '\t', '\n', ','];

/// `text` with an apostrophe before each part that a spreadsheet would otherwise run as a formula. Parts after other
/// delimiters are guarded too, since a spreadsheet that expects one of those starts a new cell there.
pub fn guarded(text: &str, delimiter: u8) -> String {
    // Commas are the usual delimiter, so a file of them is seldom split within quotation marks.
    text.split_inclusive(|c| BREAKS.contains(&c) && (c != ',' || delimiter != b','))
        .flat_map(|part| [if is_risky(part) { "'" } else { "" }, part])
        .collect()
}

/// Undoes [`guarded`], and the `="007"` by which other programs keep a cell as text.
pub fn unguarded(cell: &str) -> String {
    if !cell.bytes().any(|byte| byte == b'\'' || byte == b'"') {
        return cell.to_owned();
    }
    let text = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell);
    text.split_inclusive(BREAKS)
        .map(|part| part.strip_prefix('\'').filter(|rest| is_risky(rest)).unwrap_or(part))
        .collect()
}

fn is_risky(text: &str) -> bool {
    text.trim_start_matches(['\'', ' ', '\u{a0}', '\u{3000}']).starts_with(FORMULA)
}

//! Numbers with a decimal point or comma, and perhaps with separators between thousands.

use shakedown_framework::document::quoted;

use crate::spec::DecimalMark;

/// What a cell is if its decimal mark is a point, and what if it is a comma.
pub(super) fn readings(cell: &str) -> [Option<f64>; 2] {
    // Most cells are digits with at most a point, which only three digits after it make ambiguous.
    let (whole, fraction) = cell.split_once('.').unwrap_or((cell, ""));
    if fraction.len() != 3
        && whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit())
    {
        let number = cell.parse::<f64>().ok().filter(|number| number.is_finite());
        return [number, number.filter(|_| whole.len() == cell.len())];
    } else if cell.contains(':') {
        return [None; 2];
    }
    let cell =
        cell.trim_matches(|c: char| "€$£".contains(c) || c.is_whitespace()).replace('−', "-");
    [('.', ','), (',', '.')].map(|(decimal, grouping)| {
        let (whole, fraction) = cell.split_once(decimal).unwrap_or((&cell, ""));
        let is_gap = |c: char| c == grouping || c == '\'' || c == '’' || c.is_whitespace();
        let groups: Vec<_> = whole.split(is_gap).collect();
        let first = groups[0].trim_start_matches(['-', '+']);
        let is_grouped = (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && groups[1..]
                .iter()
                .all(|group| group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit()));
        let point = if cell.contains(decimal) { "." } else { "" };
        let number = format!("{}{point}{fraction}", groups.concat()).parse::<f64>().ok();
        number.filter(|number| number.is_finite() && (groups.len() == 1 || is_grouped))
    })
}

/// The mark that these cells use, if some show it and none shows the other.
pub(super) fn mark_of<'a>(cells: impl Iterator<Item = &'a str>) -> Result<Option<DecimalMark>, ()> {
    let mut marks =
        cells.filter(|cell| cell.contains(['.', ','])).filter_map(|cell| match readings(cell) {
            [Some(_), None] => Some(DecimalMark::Point),
            [None, Some(_)] => Some(DecimalMark::Comma),
            _ => None,
        });
    let first = marks.next();
    if marks.all(|mark| Some(mark) == first) { Ok(first) } else { Err(()) }
}

pub(super) fn read(cell: &str, mark: Option<DecimalMark>) -> Result<f64, String> {
    match (readings(cell), mark) {
        ([Some(number), None] | [None, Some(number)], _) => Ok(number),
        ([Some(number), _], Some(DecimalMark::Point))
        | ([_, Some(number)], Some(DecimalMark::Comma)) => Ok(number),
        ([Some(point), Some(comma)], _) if point == comma => Ok(point),
        ([Some(point), Some(comma)], _) => Err(format!(
            "{} may be {point} or {comma}; say which in the problem, with `csv: {{decimal: point}}` or `comma`",
            quoted(cell)
        )),
        _ => Err(format!("expected a number, found {}", quoted(cell))),
    }
}

/// Degrees never reach the thousands, so either mark is the decimal one.
pub(super) fn degrees(cell: &str) -> Result<f64, String> {
    let mark = if cell.contains(',') { DecimalMark::Comma } else { DecimalMark::Point };
    read(cell.trim_end_matches('°'), Some(mark))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_can_be_only_one_number_needs_no_setting() {
        for cell in [
            "1234.5",
            "1234,5",
            "1,234.5",
            "1.234,50",
            "1 234,5",
            "1'234.5",
            "1,2345E+03",
            "€ 1234.50",
        ] {
            assert_eq!(read(cell, None), Ok(1234.5), "{cell}");
        }
        assert_eq!([read("0,250", None), read("−1.000.000", None)], [Ok(0.25), Ok(-1e6)]);
        for cell in ["1,2,3", "1 2", "nan", "inf", "1e999", "12 kg", "-", "1.2.3", "50%"] {
            assert!(read(cell, Some(DecimalMark::Point)).is_err(), "{cell}");
        }
    }

    #[test]
    fn three_digits_after_a_mark_go_by_the_others() {
        assert!(read("1,250", None).unwrap_err().contains("may be 1250 or 1.25"));
        let mark = |cells: &[&str]| mark_of(cells.iter().copied());
        assert_eq!(read("1,250", mark(&["7", "1,250", "2,5"]).unwrap()), Ok(1.25));
        assert_eq!(read("1,250", mark(&["2.5"]).unwrap()), Ok(1250.0));
        assert_eq!(mark(&["2.5", "2,5"]), Err(()));
    }
}

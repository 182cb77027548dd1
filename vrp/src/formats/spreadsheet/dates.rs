//! Dates and lists of days, in the spellings of spreadsheets.

use shakedown_framework::document::quoted;

use super::calendar::{self, Languages};
use crate::Time;
use crate::spec::{Date, DateOrder, Weekday, clock};

/// The numbers by which spreadsheets count the days from 1982 to 2119.
const DAY_NUMBERS: std::ops::Range<f64> = 30_000.0..80_000.0;
/// The longest that a date is, with its weekday.
const MAX_DATE: usize = 40;
/// Words between the ends of a run of weekdays, and between the items of a list.
const THROUGH: [&str; 7] = [" - ", " to ", " bis ", " au ", " à ", " a ", " t/m "];
const AND: [&str; 7] = [" and ", " und ", " et ", " y ", " en ", "&", "+"];

/// The date and the time of day that a spreadsheet counts as this number.
pub(super) fn day_number(cell: &str) -> Option<(Date, Time)> {
    cell.get(..5).filter(|whole| whole.bytes().all(|byte| byte.is_ascii_digit()))?;
    let number =
        cell.replace(',', ".").parse::<f64>().ok().filter(|number| DAY_NUMBERS.contains(number))?;
    // Five decimals are usual, and hold a time to the second at best.
    let minutes = (1440.0 * number).round();
    let date = Date::new(1899, 12, 30)?.plus((minutes / 1440.0) as i32)?;
    Some((date, Time::new(minutes % 1440.0)))
}

/// The quick way for the spelling that a workbook's dates have.
fn iso(cell: &str) -> Option<Date> {
    let is_iso = matches!(cell.as_bytes(), [b'0'..=b'9', _, _, _, b'-', _, _, b'-', _, _]);
    is_iso.then(|| cell.parse().ok()).flatten()
}

fn is_date(text: &str) -> bool {
    readings(text).is_some_and(|both| both != [None, None])
}

/// A written date at the start of a cell, and the time after it, which may be empty.
pub(super) fn split(cell: &str) -> Option<(&str, &str)> {
    if cell.len() < "1.3.27".len() || cell.starts_with("1899-") || cell.parse::<f64>().is_ok() {
        return None;
    }
    let gaps = cell.match_indices([' ', 'T', 't']).take_while(|gap| gap.0 < MAX_DATE);
    let mut parts =
        gaps.map(|(at, _)| (cell[..at].trim_end_matches([',', ' ']), cell[at + 1..].trim_start()));
    let timed =
        parts.find(|(date, time)| time.starts_with(|c: char| c.is_ascii_digit()) && is_date(date));
    // `8.10-12` would pass for a date too.
    timed.or_else(|| {
        (is_date(cell) && !(cell.contains('.') && cell.contains('-'))).then_some((cell, ""))
    })
}

/// The time of day that a cell has beside its date.
pub(super) fn time_in(cell: &str) -> Option<Time> {
    day_number(cell).map(|both| both.1).or_else(|| clock::read(split(cell)?.1))
}

/// A cell without the time of day after its date.
fn untimed(cell: &str) -> &str {
    if !cell.contains([' ', 'T', 't']) {
        return cell;
    }
    split(cell).filter(|parts| clock::read(parts.1).is_some()).map_or(cell, |parts| parts.0)
}

/// What a cell is if its day comes first, and what if its month does.
fn readings(cell: &str) -> Option<[Option<Date>; 2]> {
    if let Some(date) = iso(cell).or_else(|| Some(day_number(cell)?.0)) {
        return Some([Some(date); 2]);
    }
    let lower = cell.trim().replace(char::is_whitespace, " ").to_lowercase();
    let midnight = [
        "t00:00:00z",
        "t00:00:00",
        "t00:00",
        " 00:00:00",
        " 0:00:00",
        " 00:00",
        " 0:00",
        " 12:00:00 am",
    ];
    let text = midnight.iter().find_map(|time| lower.strip_suffix(time)).unwrap_or(&lower);
    let mut words: Vec<_> =
        text.split([' ', ',', '.', '/', '-']).filter(|word| !word.is_empty()).collect();
    let has_weekday = matches!(words.len(), 2 | 4) && words[0].starts_with(char::is_alphabetic);
    let weekdays = has_weekday.then(|| calendar::weekdays(words.remove(0)));
    if let [digits] = words[..]
        && digits.len() == 8
        && digits.is_ascii()
    {
        words = vec![&digits[..4], &digits[4..6], &digits[6..]];
    }
    let named = calendar::month;
    let small = |word: &str| {
        let digits = ["st", "nd", "rd", "th", "er"]
            .iter()
            .find_map(|end| word.strip_suffix(end))
            .unwrap_or(word);
        digits.parse::<i8>().ok().filter(|_| digits.len() <= 2)
    };
    let date = |year: &str, month: &str, day: &str| {
        let century = [(2, 2000), (4, 0)].iter().find(|form| form.0 == year.len())?.1;
        let date = Date::new(
            century + year.parse::<i16>().ok()?,
            named(month).or(small(month))?,
            small(day)?,
        );
        date.filter(|date| weekdays.is_none_or(|days| days.contains(&Some(date.weekday()))))
    };
    let [a, b, c] = words[..] else { return None };
    // Half of a range, or 27-03-15, whose year may as well come first.
    if text.starts_with('-')
        || text.ends_with('-')
        || text.len() <= 8 && text.matches('-').count() == 2 && named(b).is_none() && a.len() < 4
    {
        return None;
    }
    Some(match named(a) {
        None if a.len() == 4 && small(a).is_none() => [date(a, b, c); 2],
        // Nobody who puts the month first writes dots.
        None if text.contains('.') || named(b).is_some() => [date(c, b, a); 2],
        None => [date(c, b, a), date(c, a, b)],
        Some(_) => [date(c, a, b); 2],
    })
}

/// The order that these cells use, if some show it and none shows the other.
pub(super) fn order_of<'a>(cells: impl Iterator<Item = &'a str>) -> Option<DateOrder> {
    let parts = cells.flat_map(|cell| cell.split([' ', ',', ';', '|']));
    let mut orders = parts.filter_map(|part| match readings(part)? {
        [Some(_), None] => Some(DateOrder::DayFirst),
        [None, Some(_)] => Some(DateOrder::MonthFirst),
        _ => None,
    });
    let first = orders.next();
    first.filter(|&first| orders.all(|order| order == first))
}

pub(super) fn read(cell: &str, order: Option<DateOrder>) -> Result<Date, String> {
    match (readings(untimed(cell)).unwrap_or_default(), order) {
        ([Some(date), _], Some(DateOrder::DayFirst))
        | ([_, Some(date)], Some(DateOrder::MonthFirst)) => Ok(date),
        ([Some(date), None] | [None, Some(date)], None) => Ok(date),
        ([Some(one), Some(other)], _) if one == other => Ok(one),
        ([Some(one), Some(other)], _) => Err(format!(
            "{} may be {one} or {other}; say which in the problem, with `csv: {{dates: day-first}}` or `month-first`",
            quoted(cell)
        )),
        ([None, None], _) => {
            Err(format!("{} is not a date; write it like 2027-03-01", quoted(cell)))
        }
        _ => Err(format!("{} is not in the order that `csv: {{dates}}` gives", quoted(cell))),
    }
}

/// Reads dates, weekdays and runs of weekdays such as `mon-thu`.
pub(super) fn read_list(
    cell: &str,
    order: Option<DateOrder>,
    languages: Languages,
) -> Result<(Vec<Date>, Vec<Weekday>), String> {
    if !cell.contains([' ', ',', ';', '|', '\n']) && self::is_date(cell) {
        return Ok((vec![read(cell, order)?], Vec::new()));
    }
    // A date may have spaces and commas in it, so it is split no further than need be.
    let reads = |text: &str| self::is_date(untimed(text));
    // A weekday before a date belongs to it, even if it is the wrong one.
    let is_date = |text: &str| {
        reads(text)
            || text
                .split_once([' ', ','])
                .is_some_and(|(day, rest)| languages.weekday(day).is_ok() && reads(rest))
    };
    let split = |text, marks: &'static [char]| match is_date(text) {
        true => vec![text],
        false => str::split(text, marks).map(str::trim).filter(|part| !part.is_empty()).collect(),
    };
    let cell = cell.replace('–', "-").replace(|c: char| c != '\n' && c.is_whitespace(), " ");
    let cell = THROUGH.iter().fold(cell, |cell, word| cell.replace(word, "-"));
    let cell = AND.iter().fold(cell, |cell, word| cell.replace(word, ";"));
    let languages = languages.fitting([cell.as_str()].into_iter());
    let parts = split(&cell, &[';', '|', '\n']).into_iter().flat_map(|part| split(part, &[',']));
    let (mut dates, mut weekdays) = (Vec::new(), Vec::new());
    for part in parts.flat_map(|part| split(part, &[' '])) {
        if is_date(part) || !part.starts_with(char::is_alphabetic) {
            dates.push(read(part, order)?);
            continue;
        }
        for run in part.split('/') {
            let (first, last) = run.split_once('-').unwrap_or((run, run));
            if calendar::weekdays(first).iter().all(Option::is_none)
                && first.parse::<Weekday>().is_err()
            {
                let forms = "write it like 2027-03-01 or mon, or leave the cell empty for any day";
                return Err(format!("{} is neither a date nor a weekday; {forms}", quoted(first)));
            }
            weekdays.extend(languages.weekday(first)?.through(languages.weekday(last)?));
        }
    }
    Ok((dates, weekdays))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_spellings_are_one_date() {
        let spellings = "2027-03-15|2027/3/15|20270315|15.3.2027|15.03.27|15/03/2027|3/15/27|15-Mar-27|\
            15 March 2027|March 15th, 2027|Mon, 15 Mar 2027|2027-03-15T00:00:00|3/15/2027 12:00:00 AM|\
            46461|46461,375|2027-03-15 09:00|3/15/2027 1:00 PM|Mo, 15.03.2027|lundi 15 mars 2027|15. März 2027";
        for cell in spellings.split('|') {
            assert_eq!(
                read_list(cell, None, Languages::ALL),
                Ok((vec!["2027-03-15".parse().unwrap()], vec![])),
                "{cell}"
            );
        }
        for cell in [
            "4646",
            "2027-02-30",
            "15.3.",
            "Tue 2027-03-15",
            "2027-03-15 09:00-12:00",
            "Di 15.03.2027",
            "27-03-15",
            "1.3.2027- 5.3.2027",
            "ééééé",
        ] {
            assert!(read_list(cell, None, Languages::ALL).is_err(), "{cell}");
        }
    }

    #[test]
    fn day_and_month_go_by_the_setting_or_the_others() {
        assert!(read("03/04/2027", None).unwrap_err().contains("2027-04-03 or 2027-03-04"));
        let order = order_of(["03/04/2027", "03/13/2027"].into_iter());
        assert_eq!(read("03/04/2027", order), Ok("2027-03-04".parse().unwrap()));
        assert_eq!(order_of(["13/04/2027", "03/13/2027"].into_iter()), None);
        assert!(read("13/04/2027", order).is_err());
    }

    #[test]
    fn weekdays_come_in_lists_and_runs() {
        use Weekday::*;
        for cell in [
            "Sat - Mon",
            "saturday, SUN\u{a0}mon",
            "sat/sun; mon",
            "Sa.-Mo.",
            "Samstag bis Montag",
            "sa, di et lu",
        ] {
            assert_eq!(
                read_list(cell, None, Languages::ALL),
                Ok((vec![], vec![Sat, Sun, Mon])),
                "{cell}"
            );
        }
        let read =
            |cell, others: &str| read_list(cell, None, Languages::ALL.fitting(others.split('|')));
        assert_eq!(
            [read("Di", "Di"), read("di", "lu|di")].map(|days| days.unwrap().1),
            [[Tue], [Sun]]
        );
        assert!(read("ma", "ma").unwrap_err().contains("another weekday in each language"));
    }
}

//! Dates and lists of days, in the spellings of spreadsheets.

use shakedown_framework::document::quoted;

use crate::spec::{Date, DateOrder, Weekday};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// What a cell is if its day comes first, and what if its month does.
fn readings(cell: &str) -> Option<[Option<Date>; 2]> {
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
    let weekday = words.first()?.parse::<Weekday>().ok().inspect(|_| _ = words.remove(0));
    if let [digits] = words[..]
        && digits.len() == 8
        && digits.is_ascii()
    {
        words = vec![&digits[..4], &digits[4..6], &digits[6..]];
    }
    let named = |word: &str| {
        (1..)
            .zip(MONTHS)
            .find(|month| word.len() >= 3 && month.1.starts_with(word))
            .map(|month| month.0)
    };
    let small = |word: &str| {
        let digits =
            ["st", "nd", "rd", "th"].iter().find_map(|end| word.strip_suffix(end)).unwrap_or(word);
        digits.parse::<i8>().ok().filter(|_| digits.len() <= 2)
    };
    let date = |year: &str, month: &str, day: &str| {
        let century = [(2, 2000), (4, 0)].iter().find(|form| form.0 == year.len())?.1;
        let date = Date::new(
            century + year.parse::<i16>().ok()?,
            named(month).or(small(month))?,
            small(day)?,
        );
        date.filter(|date| weekday.is_none_or(|weekday| weekday == date.weekday()))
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
    match (readings(cell).unwrap_or_default(), order) {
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
) -> Result<(Vec<Date>, Vec<Weekday>), String> {
    // A date may have spaces and commas in it, so it is split no further than need be.
    let reads = |text: &str| readings(text).is_some_and(|both| both != [None, None]);
    // A weekday before a date belongs to it, even if it is the wrong one.
    let is_date = |text: &str| {
        reads(text)
            || text
                .split_once([' ', ','])
                .is_some_and(|(day, rest)| day.parse::<Weekday>().is_ok() && reads(rest))
    };
    let split = |text, marks: &'static [char]| match is_date(text) {
        true => vec![text],
        false => str::split(text, marks).map(str::trim).filter(|part| !part.is_empty()).collect(),
    };
    let cell = cell
        .replace('–', "-")
        .replace(|c: char| c != '\n' && c.is_whitespace(), " ")
        .replace(" - ", "-");
    let parts = split(&cell, &[';', '|', '\n']).into_iter().flat_map(|part| split(part, &[',']));
    let (mut dates, mut weekdays) = (Vec::new(), Vec::new());
    for part in parts.flat_map(|part| split(part, &[' '])) {
        if is_date(part) || !part.starts_with(char::is_alphabetic) {
            dates.push(read(part, order)?);
            continue;
        }
        for run in part.split('/') {
            let (first, last) = run.split_once('-').unwrap_or((run, run));
            weekdays.extend(first.parse::<Weekday>()?.through(last.parse::<Weekday>()?));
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
            15 March 2027|March 15th, 2027|Mon, 15 Mar 2027|2027-03-15T00:00:00|3/15/2027 12:00:00 AM";
        for cell in spellings.split('|') {
            assert_eq!(
                read_list(cell, None),
                Ok((vec!["2027-03-15".parse().unwrap()], vec![])),
                "{cell}"
            );
        }
        for cell in [
            "46461",
            "2027-02-30",
            "15.3.",
            "Tue 2027-03-15",
            "2027-03-15 09:00",
            "27-03-15",
            "1.3.2027- 5.3.2027",
            "ééééé",
        ] {
            assert!(read_list(cell, None).is_err(), "{cell}");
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
        for cell in ["Sat - Mon", "saturday, SUN\u{a0}mon", "sat/sun; mon"] {
            assert_eq!(read_list(cell, None), Ok((vec![], vec![Sat, Sun, Mon])), "{cell}");
        }
    }
}

//! The one reader of times, for documents, spreadsheets and the command line.

use shakedown_framework::document::quoted;

use super::Window;
use crate::Time;

/// A bare number up to this could be an hour of the day.
pub(crate) const LAST_HOUR: f64 = 24.0;

/// What stands between the ends of a window, and what may stand before a window with one end.
const BETWEEN: [&str; 14] = [
    "-", "–", "—", " to ", " bis ", " à ", " et ", " and ", " und ", " tot ", " a ", " às ",
    " alle ", " till ",
];
const OPENS: [&str; 13] = [
    "from ",
    "after ",
    "between ",
    "von ",
    "ab ",
    "zwischen ",
    "de ",
    "entre ",
    "après ",
    "dalle ",
    "van ",
    "das ",
    "kl. ",
];
const CLOSES: [&str; 5] = ["until ", "before ", "by ", "bis ", "avant "];

/// Reads a time of day or a duration that is more than a bare number.
pub(crate) fn read(typed: &str) -> Option<Time> {
    with_colons(typed).or_else(|| with_words(typed))
}

fn with_words(typed: &str) -> Option<Time> {
    let lower = typed
        .to_lowercase()
        .replace(char::is_whitespace, " ")
        .replace("a.m.", "am")
        .replace("p.m.", "pm");
    // Spreadsheets put a time on their day zero.
    let text = ["1899-12-30", "1899-12-31"].iter().find_map(|day| lower.strip_prefix(day));
    let text = text.map_or(lower.as_str(), |rest| rest.trim_start_matches('t')).trim();
    let clock = |text: &str| {
        let text =
            text.trim().trim_end_matches(".000").replace(" h ", ":").replace(['.', 'h'], ":");
        with_colons(&if text.contains(':') { text } else { text + ":00" })
    };
    for (half, offset) in [("am", 0.0), ("pm", 720.0)] {
        if let Some(text) = text.strip_suffix(half) {
            let minutes = clock(text)?.get();
            return (60.0..780.0).contains(&minutes).then(|| Time::new(minutes % 720.0 + offset));
        }
    }
    if let Some(text) = text.strip_suffix("uhr").or(text.strip_suffix("uur")) {
        return clock(text);
    } else if text.contains(':')
        || text.contains('h') && text.ends_with(|c: char| c.is_ascii_digit())
    {
        return clock(text.trim_end_matches('h'));
    }
    let units = [
        ("minuten", "min"),
        ("mn", "min"),
        ("stunden", "h"),
        ("stunde", "h"),
        ("std", "h"),
        ("heures", "h"),
        ("heure", "h"),
    ];
    let text = units
        .iter()
        .fold(text.trim_end_matches('.').to_owned(), |text, (word, unit)| text.replace(word, unit));
    text.parse::<jiff::SignedDuration>().ok().map(|span| Time::new(span.as_secs_f64() / 60.0))
}

/// Hours may pass 24, for a shift that runs through midnight.
fn with_colons(text: &str) -> Option<Time> {
    let number = |part: &str| part.parse::<u32>().ok().map(f64::from);
    let sixtieths = |part: &str| number(part).filter(|&value| part.len() == 2 && value < 60.0);
    let mut parts = text.splitn(3, ':');
    let (hours, minutes) = (number(parts.next()?)?, sixtieths(parts.next()?)?);
    Some(Time::new(hours * 60.0 + minutes + parts.next().map_or(Some(0.0), sixtieths)? / 60.0))
}

/// Whether it is written like `0930` or `08`, as nobody writes minutes.
pub(crate) fn is_padded(typed: &str) -> bool {
    let is_digits = typed.bytes().all(|byte| byte.is_ascii_digit());
    matches!(typed.len(), 2 | 4)
        && typed.starts_with('0')
        && is_digits
        && typed.contains(|c| c != '0')
}

/// Whether it is written like `8.30`.
pub(crate) fn is_dotted(typed: &str) -> bool {
    let parts = typed.trim_end_matches(['h', ' ']).split_once('.');
    parts.is_some_and(|(hours, rest)| {
        hours.len() <= 2 && ["10", "15", "20", "30", "40", "45"].contains(&rest)
    })
}

/// How much some bare times of day look like `830` for 08:30.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LackColons {
    #[default]
    No,
    /// They could be times either way, as 900 and 1200 are.
    Perhaps,
    /// As minutes, some would lie past midnight.
    Likely,
    /// All are quarter hours on the clock, and as minutes some would be odd times.
    Surely,
}

impl LackColons {
    pub(crate) fn of(numbers: impl IntoIterator<Item = f64>) -> Self {
        let (mut on_quarters, mut is_odd, mut is_finer, mut last) = (true, false, false, 0f64);
        for number in numbers.into_iter().filter(|&number| number > 0.0) {
            let minutes = number % 100.0;
            if !(100.0..=2400.0).contains(&number)
                || minutes >= 60.0
                || minutes % 5.0 != 0.0 && minutes != 59.0
            {
                return Self::No;
            }
            on_quarters &= minutes % 15.0 == 0.0;
            (is_odd, is_finer, last) = (
                is_odd || number % 30.0 != 0.0,
                is_finer || number % 10.0 != 0.0,
                last.max(number),
            );
        }
        match last {
            _ if on_quarters && is_odd => Self::Surely,
            _ if last > 60.0 * LAST_HOUR => Self::Likely,
            _ if last > 0.0 && (on_quarters || is_finer) => Self::Perhaps,
            _ => Self::No,
        }
    }
}

/// Whether a window's ends, where they are bare numbers, look like hours. In `10-600` the end shows that the start
/// counts minutes too.
pub(crate) fn are_hours(ends: [Option<f64>; 2]) -> bool {
    let [from, to] = ends.map(|end| end.filter(|&number| number > 0.0));
    let is_hour = |end: Option<f64>| end.is_some_and(|number| number <= LAST_HOUR);
    is_hour(to) || is_hour(from) && to.is_none_or(|to| to <= 2.0 * LAST_HOUR)
}

/// Whether it is written like `8.30h`, which as a duration is 8 hours and 18 minutes.
pub(crate) fn is_dotted_hours(typed: &str) -> bool {
    typed.ends_with('h') && is_dotted(typed)
}

/// What the writer of a bare `8`, `8.30` or `830` most likely meant.
pub(crate) fn meant(typed: &str) -> Option<Time> {
    if is_dotted(typed) {
        return read(&typed.replace('.', ":"));
    }
    match typed.parse::<f64>().ok()? {
        hours
            if hours <= LAST_HOUR && !(typed.len() == 4 && is_padded(typed))
                || hours % 1.0 != 0.0 =>
        {
            Some(Time::new(60.0 * hours))
        }
        number => Some(Time::new(60.0 * (number / 100.0).floor() + number % 100.0)),
    }
}

/// Reads `8`, `8.30`, `830`, `0830` or `83000` as a time on the clock.
pub(crate) fn without_colons(typed: &str) -> Option<Time> {
    let digits = Some(typed).filter(|typed| typed.bytes().all(|byte| byte.is_ascii_digit()));
    with_colons(&match digits.map(str::len) {
        Some(1 | 2) => format!("{typed}:00"),
        Some(length @ (3 | 4)) => format!("{}:{}", &typed[..length - 2], &typed[length - 2..]),
        Some(length @ (5 | 6)) => format!(
            "{}:{}:{}",
            &typed[..length - 4],
            &typed[length - 4..length - 2],
            &typed[length - 2..]
        ),
        Some(_) => return None,
        None => typed.trim_end_matches(['h', ' ']).replace(['.', ','], ":"),
    })
}

/// The two ends of a window such as `09:00-13:00`, `8-12 Uhr` or `after 2 pm`. An open one is empty.
pub(crate) fn ends(typed: &str) -> Result<[String; 2], String> {
    let lower = typed.trim().to_lowercase().replace(char::is_whitespace, " ");
    let opened = OPENS.iter().find_map(|word| lower.strip_prefix(word));
    let text = opened.unwrap_or(&lower);
    let (from, to) = BETWEEN
        .iter()
        .find_map(|between| text.split_once(between))
        .or(opened.map(|from| (from, "")))
        .or_else(|| CLOSES.iter().find_map(|word| text.strip_prefix(word)).map(|to| ("", to)))
        .ok_or_else(|| format!("{} is not like 09:00-13:00", quoted(typed)))?;
    if to.contains(['-', '–']) && to.contains(|c: char| c.is_ascii_digit()) && !from.is_empty() {
        return Err(format!(
            "{} has more than one window; those of an order go under `windows`",
            quoted(typed)
        ));
    }
    Ok([from, to].map(|end| end.trim().to_owned()))
}

/// Reads a window's start, if its end shows how: in `8-12 Uhr` both are hours, and in `1:00-3:00 PM` the
/// afternoon is both's.
pub(crate) fn start_beside(from: &str, to: &str) -> Option<Time> {
    let is_clock = to.contains(':')
        || ["h", "uhr", "uur", "am", "pm", "m."].iter().any(|end| to.ends_with(end));
    let closes = read(to).filter(|_| is_clock && !is_dotted_hours(from) && !is_dotted_hours(to))?;
    let opens = match from.parse::<f64>() {
        Ok(hours) if (0.0..=LAST_HOUR).contains(&hours) => read(&format!("{from} uhr"))?,
        Ok(_) => return None,
        Err(_) => read(from)?,
    };
    let later = opens + Time::new(720.0);
    Some(if to.contains('p') && !from.contains('m') && later <= closes { later } else { opens })
}

/// Reads a window in which a bare number is minutes, unless its spelling shows a clock.
pub(super) fn window(typed: &str) -> Result<Window, String> {
    let [from, to] = ends(typed)?;
    if [&from, &to].iter().any(|end| is_dotted_hours(end))
        || is_padded(&from) && to.parse::<f64>().is_ok()
        || is_padded(&to)
    {
        return Err(needs_colons(typed, [&from, &to]));
    }
    let end = |end: &str| (!end.is_empty()).then(|| end.parse::<Time>()).transpose();
    let opens = start_beside(&from, &to).map_or_else(|| end(&from), |opens| Ok(Some(opens)))?;
    Ok(Window { from: opens.unwrap_or_default(), to: end(&to)?.unwrap_or(Time::UNLIMITED) })
}

/// Asks for a window of bare numbers, which would count minutes, to be written on the clock.
pub(crate) fn needs_colons(typed: &str, ends: [&str; 2]) -> String {
    let [from, to] =
        ends.map(|end| meant(end).or_else(|| read(end)).map(Time::clock).unwrap_or_default());
    format!("{} is not read as times on the clock; for those, write {from}-{to}", quoted(typed))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_spellings_are_one_time() {
        let spellings = "13:30|13:30:00|13:30:00.000|1:30 PM|1.30pm|1:30\u{202f}p.m.|13h30|13.30 Uhr|13:30 h|\
            13,5 h|810 min|13 Hours 30 Minutes|PT13H30M|1899-12-30 13:30:00|13 h 30|13,5 Std.|810 mn";
        for cell in spellings.split('|') {
            assert_eq!(read(cell), Some(Time::new(810.0)), "{cell}");
        }
        assert_eq!(
            ["12:15 AM", "12 pm", "9am"].map(|cell| read(cell).unwrap().get()),
            [15.0, 720.0, 540.0]
        );
        for cell in ["13:30 pm", "noon", "9:75", "9-12", "2027-03-01 09:00"] {
            assert_eq!(read(cell), None, "{cell}");
        }
    }

    #[test]
    fn a_windows_end_shows_how_to_read_its_start() {
        let spellings = "13-15 Uhr|13h-15h|13-15h|1-3pm|1:00-3:00 PM|13:00 – 15:00|von 13 bis 15 Uhr|de 13h à 15h|\
            13.00-15.00 Uhr|780-900|780-15:00|between 1 and 3 p.m.";
        for typed in spellings.split('|') {
            assert_eq!(window(typed), Ok(Window::new(780.0, 900.0)), "{typed}");
        }
        assert_eq!(window("9-1pm"), Ok(Window::new(540.0, 780.0)));
        assert_eq!(window("bis 12 Uhr"), Ok(Window::new(0.0, 720.0)));
        assert_eq!(
            window("after 2 pm").map(|open| (open.from.get(), open.to)),
            Ok((840.0, Time::UNLIMITED))
        );
        assert!(window("0930-1300").unwrap_err().ends_with("write 09:30-13:00"));
        assert!(window("8.30h-12.30h").unwrap_err().ends_with("write 08:30-12:30"));
    }
}

//! Times of day and durations that are more than a bare number.

use crate::Time;

pub(super) fn read(cell: &str) -> Option<Time> {
    let lower = cell
        .to_lowercase()
        .replace(char::is_whitespace, " ")
        .replace("a.m.", "am")
        .replace("p.m.", "pm");
    // Spreadsheets put a time on their day zero.
    let text = ["1899-12-30", "1899-12-31"].iter().find_map(|day| lower.strip_prefix(day));
    let text = text.map_or(lower.as_str(), |rest| rest.trim_start_matches('t')).trim();
    let clock = |text: &str| {
        let text = text.trim().trim_end_matches(".000").replace(['.', 'h'], ":");
        (if text.contains(':') { text } else { text + ":00" }).parse::<Time>().ok()
    };
    for (half, offset) in [("am", 0.0), ("pm", 720.0)] {
        if let Some(text) = text.strip_suffix(half) {
            let minutes = clock(text)?.get();
            return (60.0..780.0).contains(&minutes).then(|| Time::new(minutes % 720.0 + offset));
        }
    }
    if let Some(text) = text.strip_suffix("uhr") {
        return clock(text);
    }
    let is_clock =
        text.contains(':') || text.contains('h') && text.ends_with(|c: char| c.is_ascii_digit());
    if is_clock {
        clock(text.trim_end_matches('h'))
    } else {
        text.trim_end_matches('.').parse().ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_spellings_are_one_time() {
        let spellings = "13:30|13:30:00|13:30:00.000|1:30 PM|1.30pm|1:30\u{202f}p.m.|13h30|13.30 Uhr|13:30 h|\
            13,5 h|810 min|13 Hours 30 Minutes|PT13H30M|1899-12-30 13:30:00";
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
}

//! Writes a workbook's cells as text that can be read in only one way.

use calamine::{Data, ExcelDateTime};

use super::super::table::Kind;
use shakedown_framework::document::file::normalised;

/// Up to this many days from the calendar's start, a date is a time of day whose hours count on.
const MAX_TIME: f64 = 60.0;

/// The most that spreadsheets show of a number.
const DIGITS: usize = 15;

/// `format` is the cell's number format, if that is known.
pub(super) fn text(value: &Data, format: Option<&str>) -> (String, Kind) {
    let text = match value {
        Data::Int(whole) => return (number(*whole as f64, format), Kind::Number),
        Data::Float(real) => return (number(*real, format), Kind::Number),
        Data::Error(error) => return (error.to_string(), Kind::Error),
        Data::Empty => String::new(),
        Data::Bool(flag) => flag.to_string(),
        Data::String(text) => normalised(text),
        Data::DateTime(moment) => date_or_time(moment),
        Data::DateTimeIso(text) => match text.split_once('T') {
            Some((date, time)) => dated(date, time.split('.').next().unwrap_or(time)),
            None => text.clone(),
        },
        Data::DurationIso(text) => text
            .parse::<jiff::SignedDuration>()
            .map_or_else(|_| text.clone(), |span| clock(span.as_secs_f64())),
    };
    (text, Kind::Text)
}

/// A format like `00000` gives an id or a postcode its zeros.
fn number(value: f64, format: Option<&str>) -> String {
    let mut text = value.to_string();
    if text.len() > DIGITS {
        text = format!("{value:.*e}", DIGITS - 1).parse().unwrap_or(value).to_string();
    }
    let padding =
        format.filter(|format| format.len() < 30 && format.bytes().all(|byte| byte == b'0'));
    match padding.filter(|_| value >= 0.0 && value % 1.0 == 0.0) {
        Some(zeros) => format!("{text:0>width$}", width = zeros.len()),
        None => text,
    }
}

fn date_or_time(moment: &ExcelDateTime) -> String {
    let days = moment.as_f64();
    if moment.is_duration() || days < MAX_TIME {
        return clock(86_400.0 * days);
    }
    // A time is often stored as a hair less than it is.
    let seconds = (86_400.0 * days.fract()).round();
    let (year, month, day, ..) = moment.to_ymd_hms_milli();
    let date = crate::spec::Date::new(year as i16, month as i8, day as i8);
    let is_rolled = moment.to_ymd_hms_milli().3 == 0;
    match date.and_then(|date| date.plus((seconds >= 86_400.0 && !is_rolled).into())) {
        Some(date) => dated(&date.to_string(), &clock(seconds % 86_400.0)),
        None => days.to_string(),
    }
}

fn dated(date: &str, time: &str) -> String {
    let time = if time.len() == "08:00:00".len() {
        time.strip_suffix(":00").unwrap_or(time)
    } else {
        time
    };
    match (date, time) {
        ("1899-12-30", _) => time.to_owned(),
        (_, "00:00") => date.to_owned(),
        _ => format!("{date} {time}"),
    }
}

fn clock(seconds: f64) -> String {
    let (sign, seconds) = (if seconds < -0.5 { "-" } else { "" }, seconds.abs().round() as u64);
    let clock = format!("{sign}{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
    if seconds % 60 == 0 { clock } else { format!("{clock}:{:02}", seconds % 60) }
}

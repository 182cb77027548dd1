//! Reads a value of `data` as the type that a rule wants, also where a spreadsheet has made text of it.

use serde::de::DeserializeOwned;
use serde_json::Value;
use shakedown_framework::document::{plain, quoted};

use super::{Data, DecimalMark};

impl Data {
    /// A key as it is spelt here, and its value. Case, spaces and punctuation count only if two keys differ in nothing
    /// else.
    pub(crate) fn find(&self, key: &str) -> Option<(&str, &Value)> {
        self.iter()
            .find(|pair| pair.0 == key)
            .or_else(|| self.iter().find(|pair| is_same_key(pair.0, key)))
    }

    /// `None` if the key is missing, `null` or blank.
    pub(crate) fn read<T: DeserializeOwned>(
        &self,
        key: &str,
        decimal: Option<DecimalMark>,
    ) -> Result<Option<T>, String> {
        let is_blank = |value: &Value| {
            value.is_null() || value.as_str().is_some_and(|text| text.trim().is_empty())
        };
        let Some((_, value)) = self.find(key).filter(|pair| !is_blank(pair.1)) else {
            return Ok(None);
        };
        let error = match T::deserialize(value) {
            Ok(read) => return Ok(Some(read)),
            Err(error) => plain(&error.to_string()),
        };
        let text = value.as_str().map_or_else(|| value.to_string(), |text| text.trim().to_owned());
        let items = || items(&text);
        let others = match value {
            Value::String(_) | Value::Number(_) | Value::Bool(_) => [
                if value.is_string() { number(&text, decimal) } else { Some(text.as_str().into()) },
                flag(&text).map(Value::from),
                Some(items().collect()),
                items().map(|item| number(item, decimal)).collect(),
            ],
            _ => Default::default(),
        };
        match others.iter().flatten().find_map(|other| T::deserialize(other).ok()) {
            None if may_be_thousands(&text) && value.is_string() => Err(format!(
                "{} may have a decimal mark or a separator of thousands; write it without separators, and with the mark that `csv.decimal` names",
                quoted(&text)
            )),
            None => Err(error),
            read => Ok(read),
        }
    }
}

/// Whether two keys have the same letters and digits.
pub(crate) fn is_same_key(a: &str, b: &str) -> bool {
    let [left, right] =
        [a, b].map(|key| key.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase));
    a == b || left.clone().next().is_some() && left.eq(right)
}

/// Whether a `T` is read as a [`Time`](crate::Time) is.
pub(crate) fn is_time<T: DeserializeOwned>() -> bool {
    ["1h30m", "09:30", "soon"].map(|text| T::deserialize(Value::from(text)).is_ok())
        == [true, true, false]
}

/// The items of a list. A comma between two digits may be a decimal mark, and so separates nothing.
fn items(text: &str) -> impl Iterator<Item = &str> {
    let is_digit = |at: Option<usize>| {
        at.and_then(|at| text.as_bytes().get(at)).is_some_and(u8::is_ascii_digit)
    };
    let marks = text.match_indices([';', ',', '|']).filter(move |&(at, mark)| {
        mark != "," || !(is_digit(at.checked_sub(1)) && is_digit(Some(at + 1)))
    });
    let mut start = 0;
    let ends = marks.map(|(at, _)| at).chain([text.len()]);
    ends.map(move |end| text[std::mem::replace(&mut start, end + 1)..end].trim())
        .filter(|item| !item.is_empty())
}

/// What a word for yes or no says.
pub(crate) fn flag(text: &str) -> Option<bool> {
    match text.to_lowercase().as_str() {
        "true" | "yes" | "y" | "x" | "1" | "ja" | "wahr" | "oui" | "vrai" => Some(true),
        "false" | "no" | "n" | "0" | "nein" | "falsch" | "non" | "faux" => Some(false),
        _ => None,
    }
}

/// With either decimal mark. One that could separate thousands has to be the problem's own.
fn number(text: &str, decimal: Option<DecimalMark>) -> Option<Value> {
    let mark = if text.contains(',') { DecimalMark::Comma } else { DecimalMark::Point };
    let number: f64 = text
        .replace(',', ".")
        .parse()
        .ok()
        .filter(|_| !may_be_thousands(text) || decimal == Some(mark))?;
    match text.parse::<i64>() {
        Ok(whole) => Some(whole.into()),
        Err(_) if number.fract() == 0.0 && number.abs() < 1e15 => Some((number as i64).into()),
        Err(_) => number.is_finite().then(|| number.into()),
    }
}

/// Such as `1,500` and `12.000`.
fn may_be_thousands(text: &str) -> bool {
    text.trim_start_matches(['-', '+']).split_once(['.', ',']).is_some_and(|(before, after)| {
        let are_digits =
            [before, after].iter().all(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
        are_digits
            && (1..=3).contains(&before.len())
            && !before.starts_with('0')
            && after.len() == 3
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read<T: DeserializeOwned>(value: impl Into<Value>) -> Result<Option<T>, String> {
        Data::default().with("Größe", value).read("größe", None)
    }

    #[test]
    fn text_becomes_what_is_wanted() {
        assert_eq!(
            (read(" 8 "), read("8,0"), read("2,5"), read("0.125")),
            (Ok(Some(8u8)), Ok(Some(8u8)), Ok(Some(2.5)), Ok(Some(0.125)))
        );
        assert_eq!(
            (read("Ja"), read(0), read::<u8>(" ")),
            (Ok(Some(true)), Ok(Some(false)), Ok(None))
        );
        assert_eq!((read(7), read("007")), (Ok(Some("7".to_owned())), Ok(Some("007".to_owned()))));
        assert_eq!((read("a; b"), read("3|4")), (Ok(Some(vec!['a', 'b'])), Ok(Some(vec![3, 4]))));
    }

    #[test]
    fn a_doubtful_number_is_refused_unless_the_problem_names_its_mark() {
        assert!(read::<f64>("1.500").unwrap_err().contains("`csv.decimal`"));
        let with = |mark| Data::default().with("kg", "1,500").read::<f64>("kg", Some(mark)).ok();
        assert_eq!((with(DecimalMark::Comma), with(DecimalMark::Point)), (Some(Some(1.5)), None));
        assert_eq!(read::<f64>("much").unwrap_err(), "expected a number, found the text `much`");
        assert_eq!(read("1,5; 2,5"), Ok(Some(vec![1.5, 2.5])));
        assert!(read::<f64>("NaN").is_err() && read::<f64>(true).is_err());
    }
}

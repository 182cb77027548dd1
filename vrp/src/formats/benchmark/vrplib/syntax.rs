//! Splits a VRPLIB file into keys and sections.

use std::collections::BTreeMap;
use std::fmt::Display;

use shakedown_framework::InputError;
use shakedown_framework::document::quoted;

use crate::formats::benchmark::lines::{Line, read_each};

/// A file's keys and sections. Readers take out what they understand, so that what is left over
/// can be refused.
pub(super) struct File<'a> {
    name: &'a str,
    pub(super) keys: BTreeMap<String, Line<'a>>,
    pub(super) sections: BTreeMap<String, Section<'a>>,
}

pub(super) struct Section<'a> {
    pub(super) line: usize,
    pub(super) rows: Vec<Line<'a>>,
}

impl<'a> File<'a> {
    pub(super) fn split(name: &'a str, text: &'a str) -> Result<Self, InputError> {
        let mut file = Self { name, keys: BTreeMap::new(), sections: BTreeMap::new() };
        let (mut current, mut ended) = (None::<String>, false);
        for (text, number) in text.lines().map(str::trim).zip(1..) {
            if text.is_empty() || text.starts_with('#') {
                continue;
            } else if ended {
                return Err(file.error(number, "there is more after EOF"));
            } else if !text.starts_with(char::is_alphabetic) {
                let Some(section) = current.as_ref().and_then(|name| file.sections.get_mut(name))
                else {
                    return Err(
                        file.error(number, format_args!("{} is in no section", quoted(text)))
                    );
                };
                section.rows.push(Line { file: name, number, text });
                continue;
            }
            let (word, value) =
                text.split_once(':').map_or((text, None), |(w, v)| (w, Some(v.trim())));
            let word = word.trim().to_ascii_uppercase();
            current = word.ends_with("_SECTION").then(|| word.clone());
            let is_new = match value {
                None | Some("") if current.is_some() => file
                    .sections
                    .insert(word.clone(), Section { line: number, rows: Vec::new() })
                    .is_none(),
                None if word == "EOF" => !std::mem::replace(&mut ended, true),
                Some(text) if current.is_none() => {
                    file.keys.insert(word.clone(), Line { file: name, number, text }).is_none()
                        || word == "COMMENT"
                }
                _ => {
                    let cause = format!(
                        "expected `KEY: value`, a section or numbers, found {}",
                        quoted(text)
                    );
                    return Err(file.error(number, cause));
                }
            };
            if !is_new {
                return Err(file.error(number, format_args!("{} is given twice", quoted(&word))));
            }
        }
        Ok(file)
    }

    pub(super) fn error(&self, line: usize, cause: impl Display) -> InputError {
        InputError::new(self.name, cause).at_line(line)
    }

    pub(super) fn missing(&self, what: &str) -> InputError {
        InputError::new(self.name, format_args!("the file has no {what}"))
    }

    /// `value`, which should count from 1 to `count`, as an index from 0.
    pub(super) fn index(
        &self,
        line: usize,
        value: f64,
        count: usize,
        noun: &str,
    ) -> Result<usize, InputError> {
        match value % 1.0 == 0.0 && (1.0..=count as f64).contains(&value) {
            true => Ok(value as usize - 1),
            false => {
                Err(self
                    .error(line, format_args!("expected {noun} from 1 to {count}, found {value}")))
            }
        }
    }

    /// Takes a key whose value is one number that is not negative, with its line.
    pub(super) fn take_number(&mut self, key: &str) -> Result<Option<(usize, f64)>, InputError> {
        let Some(line) = self.keys.remove(key) else { return Ok(None) };
        match line.numbers()?[..] {
            [value] if value >= 0.0 => Ok(Some((line.number, value))),
            _ => Err(self.error(line.number, format_args!("{key} takes one number, 0 or more"))),
        }
    }

    /// Takes a section with one row for each of `count` nodes or vehicles, in any order. A row is
    /// the item's number and then `width` values, or any number of them.
    pub(super) fn take_rows(
        &mut self,
        name: &str,
        count: usize,
        width: Option<usize>,
    ) -> Result<Option<Vec<Row>>, InputError> {
        let Some(section) = self.sections.remove(name) else { return Ok(None) };
        if section.rows.len() != count {
            let cause = format!("{name} has {} rows, but needs {count}", section.rows.len());
            return Err(self.error(section.line, cause));
        }
        let mut rows = vec![Row::default(); count];
        read_each(&section.rows, |line| {
            let mut values = line.numbers()?;
            let index = self.index(line.number, values.remove(0), count, "the row's number")?;
            if let Some(width) = width.filter(|&width| width != values.len()) {
                let found = values.len();
                return Err(line.error(format_args!(
                    "a row of {name} has its number and {width} more, not {found}"
                )));
            } else if rows[index].line != 0 {
                return Err(line.error(format_args!("{name} has row {} twice", index + 1)));
            }
            rows[index] = Row { line: line.number, values };
            Ok(())
        })?;
        Ok(Some(rows))
    }

    /// Takes a value for each of `count` items, from `KEY_SECTION` or from one `KEY` for all.
    pub(super) fn take_column(
        &mut self,
        key: &str,
        count: usize,
    ) -> Result<Option<Vec<f64>>, InputError> {
        match (self.take_number(key)?, self.take_rows(&format!("{key}_SECTION"), count, Some(1))?) {
            (Some((line, _)), Some(_)) => {
                Err(self.error(line, format_args!("give {key} or {key}_SECTION, not both")))
            }
            (Some((_, value)), None) => Ok(Some(vec![value; count])),
            (None, rows) => Ok(rows.map(|rows| rows.iter().map(|row| row.values[0]).collect())),
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Row {
    pub(super) line: usize,
    pub(super) values: Vec<f64>,
}

//! Lines of numbers.

use std::fmt::Display;

use shakedown_framework::InputError;
use shakedown_framework::document::{MAX_MISTAKES, quoted};

use crate::formats::origins::Origin;

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) file: &'a str,
    pub(super) number: usize,
    pub(super) text: &'a str,
}

/// Those that are not blank, trimmed.
pub(super) fn lines<'a>(file: &'a str, text: &'a str) -> impl Iterator<Item = Line<'a>> {
    let all =
        text.lines().zip(1..).map(move |(text, number)| Line { file, number, text: text.trim() });
    all.filter(|line| !line.text.is_empty())
}

impl Line<'_> {
    pub(super) fn error(&self, cause: impl Display) -> InputError {
        InputError::new(self.file, cause).at_line(self.number)
    }

    pub(super) fn numbers(&self) -> Result<Vec<f64>, InputError> {
        let number = |(word, column): (&str, usize)| {
            let wrong = || {
                self.error(format_args!("expected a number, found {}", quoted(word)))
                    .at_column(column)
            };
            word.parse().ok().filter(|number: &f64| number.is_finite()).ok_or_else(wrong)
        };
        self.text.split_whitespace().zip(1..).map(number).collect()
    }

    /// Exactly the numbers that `what` names.
    pub(super) fn exactly<const N: usize>(&self, what: &str) -> Result<[f64; N], InputError> {
        let wrong = |found: Vec<_>| {
            self.error(format_args!("expected {N} numbers ({what}), found {}", found.len()))
        };
        self.numbers()?.try_into().map_err(wrong)
    }

    pub(super) fn count(&self, value: f64, limit: usize, what: &str) -> Result<usize, InputError> {
        match value % 1.0 == 0.0 && (0.0..=limit as f64).contains(&value) {
            true => Ok(value as usize),
            false => Err(self.error(format_args!(
                "expected {what} from 0 to the limit of {limit}, found {value}"
            ))),
        }
    }
}

/// Reads each line, and reports their mistakes together.
pub(super) fn read_each<'a, T>(
    lines: &[Line<'a>],
    mut read: impl FnMut(Line<'a>) -> Result<T, InputError>,
) -> Result<Vec<T>, InputError> {
    let (mut items, mut mistakes) = (Vec::new(), Vec::new());
    for &line in lines {
        match read(line) {
            Ok(item) => items.push(item),
            Err(_) if mistakes.len() > MAX_MISTAKES => break,
            Err(mistake) => mistakes.push(mistake),
        }
    }
    InputError::all(mistakes).map(|()| items)
}

pub(super) fn origin(file: &str, lines: impl IntoIterator<Item = usize>) -> Origin {
    Origin { file: file.to_owned(), lines: lines.into_iter().collect(), ..Origin::default() }
}

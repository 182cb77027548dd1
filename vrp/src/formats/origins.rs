//! Where the items of a list were written, when that is not in the problem document.

use std::collections::HashMap;

use shakedown_framework::InputError;
use shakedown_framework::document::Path;

#[derive(Default)]
pub(super) struct Origin {
    pub(super) file: String,
    /// The line of each item.
    pub(super) lines: Vec<usize>,
    /// The line of each entry of `shifts`, by the vehicle's index and the entry's.
    pub(super) shift_lines: HashMap<(usize, usize), usize>,
    /// For a key of an item, the number and the title of its column. The first that fits counts.
    pub(super) columns: Vec<(&'static str, (usize, String))>,
}

impl Origin {
    pub(super) fn error(&self, line: usize, key: &str, cause: &str) -> InputError {
        let error = InputError::new(&self.file, cause).at_line(line);
        match self.columns.iter().find(|column| column.0 == key) {
            Some((_, (number, title))) => {
                error.at_column(*number).in_path(&Path::root().key(title))
            }
            None => error.in_path(&Path::root().key(key)),
        }
    }
}

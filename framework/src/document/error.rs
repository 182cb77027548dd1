use std::fmt::{self, Display};

use super::Path;

/// A mistake in something that a user wrote. It prints as `file:line:column: path: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError {
    file: String,
    line: Option<usize>,
    column: Option<usize>,
    path: String,
    cause: String,
}

impl InputError {
    /// An error in `file` as a whole.
    pub fn new(file: impl Display, cause: impl Display) -> Self {
        let (file, cause) = (file.to_string(), cause.to_string());
        Self { file, line: None, column: None, path: String::new(), cause }
    }

    /// Places the error on a line, counted from 1.
    #[must_use]
    pub fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    pub(super) fn at_column(self, column: usize) -> Self {
        Self { column: Some(column), ..self }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn in_path(self, path: &Path) -> Self {
        Self { path: path.to_string(), ..self }
    }

    /// The line, counted from 1, if the error has one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

impl Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.file)?;
        for number in self.line.into_iter().chain(self.column) {
            write!(f, ":{number}")?;
        }
        if !self.path.is_empty() {
            write!(f, ": {}", self.path)?;
        }
        write!(f, ": {}", self.cause)
    }
}

impl std::error::Error for InputError {}

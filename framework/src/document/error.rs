use std::fmt::{self, Display};

use super::Path;
use super::wording::without_login;

/// The most mistakes that are reported together.
pub const MAX_MISTAKES: usize = 20;

/// One or more mistakes in what a user wrote. Each prints on a line of its own, as
/// `file:line:column: path: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError(Vec<Mistake>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Mistake {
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
        Self(vec![Mistake { file, line: None, column: None, path: String::new(), cause }])
    }

    /// Fails with the first twenty or so of `errors` together, if there are any.
    pub fn all(errors: impl IntoIterator<Item = Self>) -> Result<(), Self> {
        let mut all: Vec<_> =
            errors.into_iter().flat_map(|error| error.0).take(MAX_MISTAKES + 1).collect();
        all.dedup();
        if all.is_empty() { Ok(()) } else { Err(Self(all)) }
    }

    /// Places the first mistake on a line, counted from 1.
    #[must_use]
    pub fn at_line(mut self, line: usize) -> Self {
        self.0[0].line = Some(line);
        self
    }

    /// Places it in a column of that line, counted from 1.
    #[must_use]
    pub fn at_column(mut self, column: usize) -> Self {
        self.0[0].column = Some(column);
        self
    }

    #[doc(hidden)]
    #[must_use]
    pub fn in_path(mut self, path: &Path) -> Self {
        self.0[0].path = path.to_string();
        self
    }

    /// The first mistake's line, counted from 1, if it has one.
    pub fn line(&self) -> Option<usize> {
        self.0[0].line
    }

    /// Its column, counted from 1, if it has one.
    pub fn column(&self) -> Option<usize> {
        self.0[0].column
    }

    /// What is wrong there.
    pub fn cause(&self) -> &str {
        &self.0[0].cause
    }

    /// The file, line, path and cause of each mistake that it prints.
    #[doc(hidden)]
    pub fn mistakes(&self) -> impl Iterator<Item = (&str, Option<usize>, String, String)> {
        self.0.iter().take(MAX_MISTAKES).map(|Mistake { file, line, path, cause, .. }| {
            let shown = |text| without_login(text).to_string();
            (file.as_str(), *line, shown(path), shown(cause))
        })
    }
}

impl Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (index, Mistake { file, line, column, path, cause }) in self.0.iter().enumerate() {
            write!(f, "{}{file}", if index > 0 { "\n" } else { "" })?;
            if index == MAX_MISTAKES {
                return f.write_str(": there are more mistakes than these");
            }
            line.iter().chain(column).try_for_each(|number| write!(f, ":{number}"))?;
            if !path.is_empty() {
                write!(f, ": {}", without_login(path))?;
            }
            write!(f, ": {}", without_login(cause))?;
        }
        Ok(())
    }
}

impl std::error::Error for InputError {}

/// Why a value cannot be read or used, where there is no file or place to name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ValueError(String);

impl ValueError {
    /// An error that displays as `cause`.
    pub fn new(cause: impl Display) -> Self {
        Self(cause.to_string())
    }
}

impl Display for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl From<ValueError> for String {
    fn from(error: ValueError) -> Self {
        error.0
    }
}

impl std::error::Error for ValueError {}

use std::fmt::{self, Display};

use crate::ValueError;
use crate::document::Path;

/// Why a component cannot be built for the problem at hand. The closure of [`register!`](crate::register) may
/// return it with `?`, and the user gets it with the component's place in the schedule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BuildError(Vec<Mistake>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Mistake {
    /// The component's place in the schedule, once that is known.
    component: Option<Path>,
    setting: Path,
    cause: String,
}

impl BuildError {
    /// A mistake in the component as a whole.
    pub fn new(cause: impl Display) -> Self {
        Self(vec![Mistake { component: None, setting: Path::root(), cause: cause.to_string() }])
    }

    /// A mistake in the setting `key`.
    pub fn in_setting(key: &str, cause: impl Display) -> Self {
        Self(vec![Mistake {
            component: None,
            setting: Path::root().key(key),
            cause: cause.to_string(),
        }])
    }

    /// All the values, or all the errors as one.
    pub(crate) fn all<T>(results: impl Iterator<Item = Result<T, Self>>) -> Result<Vec<T>, Self> {
        let mut mistakes = Vec::new();
        let values = results
            .filter_map(|result| result.map_err(|error| mistakes.extend(error.0)).ok())
            .collect();
        if mistakes.is_empty() { Ok(values) } else { Err(Self(mistakes)) }
    }

    /// Both values, or the errors of both as one.
    pub(crate) fn both<A, B>(a: Result<A, Self>, b: Result<B, Self>) -> Result<(A, B), Self> {
        match (a, b) {
            (Err(a), Err(b)) => Err(Self([a.0, b.0].concat())),
            (a, b) => Ok((a?, b?)),
        }
    }

    /// Places the mistakes that are not those of an inner component.
    pub(crate) fn within(mut self, component: &Path) -> Self {
        self.0
            .iter_mut()
            .for_each(|mistake| _ = mistake.component.get_or_insert_with(|| component.clone()));
        self
    }

    /// Each mistake's path and cause.
    pub(crate) fn mistakes(&self) -> impl Iterator<Item = (Path, &str)> {
        self.0
            .iter()
            .map(|one| (one.component.clone().unwrap_or_default().join(&one.setting), &*one.cause))
    }
}

impl Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let line = |(path, cause): (Path, &str)| match path.segments() {
            [] => cause.to_owned(),
            _ => format!("{path}: {cause}"),
        };
        f.write_str(&self.mistakes().map(line).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for BuildError {}

impl From<&str> for BuildError {
    fn from(cause: &str) -> Self {
        Self::new(cause)
    }
}

impl From<String> for BuildError {
    fn from(cause: String) -> Self {
        Self::new(cause)
    }
}

impl From<ValueError> for BuildError {
    fn from(cause: ValueError) -> Self {
        Self::new(cause)
    }
}

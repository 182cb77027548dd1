use std::fmt;
use std::ops::Deref;

use serde::{Deserialize, Serialize};

use crate::document::{printable, text_as_typed};

/// A name or a path as it was typed, also if it looks like a number. It is safe to display on a terminal.
#[derive(Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct Name(#[serde(deserialize_with = "text_as_typed")] String);

impl Deref for Name {
    type Target = String;

    fn deref(&self) -> &String {
        &self.0
    }
}

impl<T: Into<String>> From<T> for Name {
    fn from(text: T) -> Self {
        Self(text.into())
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", printable(&self.0))
    }
}

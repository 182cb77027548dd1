//! Reads YAML and JSON so that every mistake has a file, a line, a path and a cause.
//!
//! Schedules are read with it, and it suits a problem's own files too:
//!
//! ```
//! use shakedown_framework::document::{Document, Path};
//!
//! #[derive(Debug, serde::Deserialize)]
//! #[serde(deny_unknown_fields)]
//! struct Shop {
//!     machines: Vec<u32>,
//! }
//!
//! let error = Document::yaml("shop.yaml", "machins: [3]").read::<Shop>().unwrap_err();
//! assert_eq!(error.to_string(), "shop.yaml:1:1: machins: unknown key `machins`; did you mean `machines`?");
//!
//! let document = Document::yaml("shop.yaml", "machines: [3, 0]");
//! let idle = document.read::<Shop>()?.machines.iter().position(|&speed| speed == 0).unwrap();
//! let error = document.error(&Path::root().key("machines").index(idle), "it never runs");
//! assert_eq!(error.to_string(), "shop.yaml:1:15: machines[1]: it never runs");
//! # Ok::<(), shakedown_framework::InputError>(())
//! ```

mod emit;
mod error;
#[cfg(feature = "files")]
#[doc(hidden)]
pub mod file;
#[doc(hidden)]
pub mod formula;
mod lenient;
mod locate;
mod mistakes;
mod path;
mod scalar;
mod trail;
mod tree;
mod wording;

use std::fmt::Display;

use serde::de::{DeserializeOwned, DeserializeSeed};

#[cfg(feature = "files")]
pub use file::read_text;
pub use path::Path;

// For the routing crate's own readers and writers. They are not part of the API.
#[doc(hidden)]
pub use {
    emit::{flow, to_yaml},
    error::MAX_MISTAKES,
    path::Segment,
    scalar::{Version, number_or_word, number_where, text_as_typed},
    tree::Tree,
    wording::{did_you_mean, plain, printable, quoted},
};

pub(crate) use path::path_of;
pub(crate) use wording::nearest;

pub use error::{InputError, ValueError};
use scalar::{Reading, reading};
use tree::Reader;

/// In a longer text only the first mistake of form is found, as finding more takes a copy.
const MAX_COPIED: usize = 16 << 20;
/// The deepest nesting of brackets in YAML, whose parser takes quadratic time over them.
const MAX_DEPTH: usize = 200;

/// A YAML or JSON text, and the name by which errors call it.
#[derive(Clone, Copy)]
pub struct Document<'a> {
    name: &'a str,
    text: &'a str,
    is_json: bool,
}

impl<'a> Document<'a> {
    /// A YAML document.
    pub fn yaml(name: &'a str, text: &'a str) -> Self {
        Self { name, text: text.trim_start_matches('\u{feff}'), is_json: false }
    }

    /// A JSON document if it starts as one, with `{` and a quoted key, and YAML otherwise.
    pub fn detect(name: &'a str, text: &'a str) -> Self {
        let yaml = Self::yaml(name, text);
        let inside = yaml.text.trim_start().strip_prefix('{').map(str::trim_start);
        Self { is_json: inside.is_some_and(|inside| inside.starts_with('"')), ..yaml }
    }

    /// Reads the whole document as a `T`.
    pub fn read<T: DeserializeOwned>(&self) -> Result<T, InputError> {
        if self.text.lines().map(str::trim).all(|line| line.is_empty() || line.starts_with('#')) {
            return Err(InputError::new(self.name, "the file is empty"));
        }
        if self.is_json { reading(Reading::Json, || self.read_json()) } else { self.read_yaml() }
    }

    /// The values as they were typed, without the root's key `skip`. `None` if the text is not valid.
    #[doc(hidden)]
    pub fn tree(&self, skip: &str) -> Option<Tree> {
        let mut tree = self.unmerged(Some(skip))?;
        if !self.is_json {
            tree.merge();
        }
        Some(tree)
    }

    fn unmerged(&self, skip: Option<&str>) -> Option<Tree> {
        if self.is_json {
            let input = &mut serde_json::Deserializer::from_str(self.text);
            return Reader { guide: None, skip }.deserialize(input).ok();
        }
        let read = |guide| {
            let input = serde_yaml::Deserializer::from_str(self.text);
            lenient::read_seed(Reader { guide, skip }, input, self.max_items()).ok()
        };
        read(Some(&read(None)?))
    }

    /// An error about the value at `path`.
    pub fn error(&self, path: &Path, cause: impl Display) -> InputError {
        let error = InputError::new(self.name, cause).in_path(path);
        match locate::position(self, path) {
            Some((line, column)) => error.at_line(line).at_column(column),
            None => error,
        }
    }

    /// One error with each of the different mistakes, in the order of their lines, or `None` if there are none.
    pub(crate) fn errors(
        &self,
        mistakes: impl IntoIterator<Item = (Path, impl Display)>,
    ) -> Option<InputError> {
        let mut seen = std::collections::HashSet::new();
        let different = mistakes.into_iter().filter(|(path, cause)| {
            // The copies of a range may each be wrong in their own words.
            let cause = cause.to_string();
            seen.insert((path.clone(), cause.split(", found").next().map(str::to_owned)))
        });
        let mut errors: Vec<_> = different
            .take(MAX_MISTAKES + 1)
            .map(|(path, cause)| self.error(&path, cause))
            .collect();
        errors.sort_by_key(InputError::line);
        InputError::all(errors).err()
    }

    /// An error about the value at `path`, from a message in serde's words.
    pub(crate) fn rejection(&self, path: &Path, message: &str) -> InputError {
        self.error(path, wording::plain(message))
    }

    fn syntax_error(&self, message: &str, (line, column): (usize, usize)) -> InputError {
        let language = if self.is_json { "JSON" } else { "YAML" };
        let cause = format!("not valid {language}: {}", wording::plain(message));
        InputError::new(self.name, cause).at_line(line).at_column(column)
    }

    /// Far more items than the text can spell out.
    fn max_items(&self) -> usize {
        1_000_000 + 4 * self.text.len()
    }

    fn read_json<T: DeserializeOwned>(&self) -> Result<T, InputError> {
        let parser = || serde_json::Deserializer::from_str(self.text);
        let input = &mut parser();
        let (path, error) = match lenient::read(&mut *input, self.max_items()) {
            Ok(value) => match input.end() {
                Ok(()) => return Ok(value),
                Err(error) => (Path::root(), error),
            },
            Err(mistake) => mistake,
        };
        if !error.is_data() {
            return Err(self.syntax_error(&error.to_string(), (error.line(), error.column())));
        }
        let first = self.rejection(&path, &error.to_string());
        let copy = || lenient::read(&mut parser(), self.max_items()).ok();
        Err(self.with_others::<T>(first, &path, copy))
    }

    fn read_yaml<T: DeserializeOwned>(&self) -> Result<T, InputError> {
        if let Some(line) = too_deep(self.text) {
            let cause = format!("brackets are nested more than {MAX_DEPTH} deep");
            return Err(InputError::new(self.name, cause).at_line(line));
        }
        // The parser knows no `<<`, so it gets a text with those spelt out. Paths are the same in both.
        let tree = self.text.contains("<<").then(|| self.unmerged(None)).flatten();
        let merged = tree.and_then(|mut tree| tree.merge().then(|| tree.to_string()));
        let parser = || serde_yaml::Deserializer::from_str(merged.as_deref().unwrap_or(self.text));
        lenient::read(parser(), self.max_items()).map_err(|(path, error)| {
            if let Err(syntax) = serde_yaml::from_str::<serde::de::IgnoredAny>(self.text) {
                let at = syntax.location().map_or((1, 1), |at| (at.line(), at.column()));
                return self.syntax_error(&syntax.to_string(), at);
            }
            let first = self.rejection(&path, wording::without_path(&error.to_string(), &path));
            let first = match error.location().filter(|_| first.line().is_none()) {
                Some(at) => first.at_line(at.line()),
                None => first,
            };
            self.with_others::<T>(first, &path, || lenient::read(parser(), self.max_items()).ok())
        })
    }

    fn with_others<T: DeserializeOwned>(
        &self,
        first: InputError,
        path: &Path,
        tree: impl FnOnce() -> Option<serde_json::Value>,
    ) -> InputError {
        let tree = (self.text.len() <= MAX_COPIED).then(tree).flatten();
        let others = tree.into_iter().flat_map(mistakes::all::<T>).filter(|other| other.0 != *path);
        let others = others.map(|(path, message)| self.rejection(&path, &message));
        InputError::all([first.clone()].into_iter().chain(others)).err().unwrap_or(first)
    }
}

/// The path and serde's message for the first mistake in reading `tree` as a `T`.
pub(crate) fn first_mistake_in<T: DeserializeOwned>(
    tree: &serde_yaml::Value,
) -> Option<(Path, String)> {
    let error = serde_path_to_error::deserialize::<_, T>(tree.clone()).err()?;
    Some((path_of(error.path()), error.inner().to_string()))
}

/// The line on which the brackets get too deep.
fn too_deep(text: &str) -> Option<usize> {
    let mut depth = 0usize;
    let mut too_deep = |byte| {
        match byte {
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > MAX_DEPTH
    };
    text.lines().position(|line| line.bytes().any(&mut too_deep)).map(|index| index + 1)
}

#[cfg(test)]
mod tests {
    use serde::Deserialize;

    use super::*;

    #[derive(Debug, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Shelf {
        books: Vec<Book>,
    }

    #[derive(Debug, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Book {
        #[serde(deserialize_with = "text_as_typed")]
        title: String,
    }

    fn titles(text: &str) -> Result<Vec<String>, String> {
        let shelf = Document::detect("f", text).read::<Shelf>().map_err(|e| e.to_string())?;
        Ok(shelf.books.into_iter().map(|book| book.title).collect())
    }

    #[test]
    fn a_misspelt_key_is_placed_alike_in_both_languages() {
        let cause = "books[1].titel: unknown key `titel`; did you mean `title`?";
        let yaml = "books:\n  - title: a\n  - titel:\n      b\n";
        assert_eq!(titles(yaml), Err(format!("f:3:5: {cause}")));
        let json = "{\"books\": [\n{\"title\": \"a\"},\n{\"titel\":\n\"b\"}]}";
        assert_eq!(titles(json), Err(format!("f:3:8: {cause}")));
    }

    #[test]
    fn mistakes_come_together_and_none_follows_from_another() {
        let yaml = "books:\n- titel: a\n- title: 1.10\n- {}\n- 7\n- title: [b]\nsize: 2";
        let errors = titles(yaml).unwrap_err();
        let places: Vec<_> = errors.lines().map(|line| line.split(": ").nth(1).unwrap()).collect();
        assert_eq!(places, ["books[0].titel", "books[2]", "books[3]", "books[4].title", "size"]);
        let many = titles(&format!("books: [{}]", "7, ".repeat(99))).unwrap_err();
        assert!(many.lines().count() == 21 && many.ends_with("more mistakes than these"));
    }

    #[test]
    fn a_path_leads_through_keys_that_are_numbers() {
        type Years = std::collections::BTreeMap<u32, Vec<u8>>;
        let error = |text| Document::yaml("f", text).read::<Years>().unwrap_err().to_string();
        assert!(error("{1815: [1], 1816: [2, x]}").starts_with("f:1:23: 1816[1]: expected"));
        assert!(error("{1815: [1], [1816]: [2]}").starts_with("f:1: expected"));
    }

    #[test]
    fn keys_may_be_in_any_case() {
        assert_eq!(titles("BOOKS: [{Title: Emma}]").unwrap(), ["Emma"]);
        assert_eq!(titles(r#"{"Books": [{"TITLE": "Emma"}]}"#).unwrap(), ["Emma"]);
    }

    #[test]
    fn aliases_cannot_blow_a_file_up() {
        let text = format!("[&a [{}], {}]", "1, ".repeat(5000), "*a, ".repeat(5000));
        let error = Document::yaml("f", &text).read::<Vec<Vec<u8>>>().unwrap_err();
        assert!(error.cause().contains("the aliases stand for too much"), "{error}");
    }

    #[test]
    fn names_stay_as_typed() {
        let yaml = "books: [{title: 007}, {title: 1.10}, {title: +43}, {title: true}]";
        assert_eq!(titles(yaml).unwrap(), ["007", "1.10", "+43", "true"]);
        assert_eq!(titles(r#"{"books": [{"title": 17}]}"#).unwrap(), ["17"]);
    }

    #[test]
    fn a_map_takes_over_the_keys_that_it_lacks() {
        let yaml = "books:\n- &a {title: 1.10}\n- &b {<<: *a}\n- {<<: *a, title: 007}\n- <<: [*b, {title: c}]";
        assert_eq!(titles(yaml).unwrap(), ["1.10", "1.10", "007", "1.10"]);
        let error = titles(&yaml.replace("title: 007", "titel: 007")).unwrap_err();
        assert!(error.starts_with("f:4:12: books[2].titel: unknown key"), "{error}");
        assert!(titles("books: [{<<: 7, title: a}]").unwrap_err().contains("unknown key `<<`"));
    }

    #[test]
    fn broken_syntax_has_a_line() {
        assert!(titles("books:\n  - [a\n").unwrap_err().starts_with("f:3:1: not valid YAML"));
        assert!(titles("{\"books\":\n[,]}").unwrap_err().starts_with("f:2:2: not valid JSON"));
        assert_eq!(titles("# nothing\n").unwrap_err(), "f: the file is empty");
    }

    #[test]
    fn deep_nesting_is_refused() {
        assert!(titles(&"[".repeat(1_000_000)).unwrap_err().contains("nested more than"));
    }
}

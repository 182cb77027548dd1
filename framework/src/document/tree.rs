//! A document's values with their spelling, which serde does not tell: `1.10` and `1.1` are one number to it.

use std::fmt;

use serde::de::{
    Deserialize, DeserializeOwned, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess,
    Visitor,
};
use serde_json::Value;

use super::emit::text;
use super::scalar::{Reading, reading};
use super::wording::{plain, without_path};
use super::{Path, lenient};

/// The key by which a YAML map takes over the entries of others.
const MERGE: &str = "<<";

/// A value as it was typed.
#[derive(Clone, Debug, PartialEq)]
pub enum Tree {
    /// A number.
    Number(String),
    /// Text.
    Text(String),
    /// `true`, `false` or `null`.
    Word(String),
    /// A list.
    List(Vec<Tree>),
    /// A map, in which a key may be repeated.
    Map(Vec<(String, Tree)>),
}

impl Tree {
    /// The value of a map's key, in any case.
    pub fn get(&self, key: &str) -> Option<&Self> {
        self.entries().iter().find(|entry| entry.0.eq_ignore_ascii_case(key)).map(|entry| &entry.1)
    }

    /// The items of a list. Any other value has none.
    pub fn items(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { &[] }
    }

    /// The entries of a map. Any other value has none.
    pub fn entries(&self) -> &[(String, Self)] {
        if let Self::Map(entries) = self { entries } else { &[] }
    }

    /// Reads it as a `T`, with names as they were typed. An error has the path within the tree, and the cause.
    pub fn read<T: DeserializeOwned>(&self) -> Result<T, (Path, String)> {
        let text = self.to_string();
        reading(Reading::Yaml, || {
            let parser = serde_yaml::Deserializer::from_str(&text);
            lenient::read(parser, usize::MAX).map_err(|(path, error)| {
                let cause = plain(without_path(&error.to_string(), &path));
                (path, cause)
            })
        })
    }

    /// Replaces each `<<` by the entries that its map lacks, and says whether there was any.
    pub(super) fn merge(&mut self) -> bool {
        let entries = match self {
            Self::List(items) => {
                return items.iter_mut().fold(false, |any, item| item.merge() | any);
            }
            Self::Map(entries) => entries,
            _ => return false,
        };
        let below = entries.iter_mut().fold(false, |any, entry| entry.1.merge() | any);
        let is_map = |tree: &Self| matches!(tree, Self::Map(_));
        let is_merge = |(key, value): &mut (String, Self)| {
            key == MERGE
                && (is_map(value) || matches!(value, Self::List(all) if all.iter().all(is_map)))
        };
        let merged: Vec<_> = entries.extract_if(.., is_merge).collect();
        if merged.is_empty() {
            return below;
        }
        let mut keys: std::collections::HashSet<_> =
            entries.iter().map(|entry| entry.0.to_ascii_lowercase()).collect();
        for source in merged.iter().flat_map(|(_, value)| [value].into_iter().chain(value.items()))
        {
            let lacking =
                source.entries().iter().filter(|entry| keys.insert(entry.0.to_ascii_lowercase()));
            entries.extend(lacking.cloned());
        }
        true
    }
}

/// A tree that is read through this trait loses the spelling of its numbers. [`Document::tree`](super::Document::tree) keeps it.
impl<'de> Deserialize<'de> for Tree {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        Reader::default().deserialize(input)
    }
}

/// YAML on one line, which reads the same.
impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(typed) | Self::Word(typed) => f.write_str(typed),
            Self::Text(string) => f.write_str(&text(string)),
            Self::List(items) => {
                f.write_str("[")?;
                items.iter().try_for_each(|item| write!(f, "{item}, "))?;
                f.write_str("]")
            }
            Self::Map(entries) => {
                f.write_str("{")?;
                entries
                    .iter()
                    .try_for_each(|(key, value)| write!(f, "? {} : {value}, ", text(key)))?;
                f.write_str("}")
            }
        }
    }
}

/// Reads a tree. YAML gives a number as typed only when asked for a string, so the first reading finds out
/// where the numbers are, and a second one is guided by that.
#[derive(Clone, Copy, Default)]
pub(super) struct Reader<'a> {
    pub(super) guide: Option<&'a Tree>,
    /// A key of the root whose value is not wanted.
    pub(super) skip: Option<&'a str>,
}

impl<'de> DeserializeSeed<'de> for Reader<'_> {
    type Value = Tree;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<Tree, D::Error> {
        match self.guide {
            Some(Tree::Number(_)) => String::deserialize(input).map(Tree::Number),
            Some(Tree::Word(word)) if word != "null" => String::deserialize(input).map(Tree::Word),
            _ => input.deserialize_any(self),
        }
    }
}

macro_rules! scalars {
    ($($method:ident($type:ty) $variant:ident)*) => {$(
        fn $method<E>(self, value: $type) -> Result<Tree, E> {
            Ok(Tree::$variant(value.to_string()))
        }
    )*};
}

impl<'de> Visitor<'de> for Reader<'_> {
    type Value = Tree;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value without a tag")
    }

    scalars! {
        visit_bool(bool) Word visit_str(&str) Text visit_f64(f64) Number visit_i64(i64) Number
        visit_u64(u64) Number visit_i128(i128) Number visit_u128(u128) Number
    }

    fn visit_unit<E>(self) -> Result<Tree, E> {
        Ok(Tree::Word(Value::Null.to_string()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Tree, A::Error> {
        let (mut guides, mut items) =
            (self.guide.iter().flat_map(|guide| guide.items()), Vec::new());
        while let Some(item) =
            list.next_element_seed(Reader { guide: guides.next(), skip: None })?
        {
            items.push(item);
        }
        Ok(Tree::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Tree, A::Error> {
        let (mut guides, mut entries) =
            (self.guide.iter().flat_map(|guide| guide.entries()), Vec::new());
        while let Some(key) = map.next_key::<String>()? {
            if self.skip.is_some_and(|skip| skip.eq_ignore_ascii_case(&key)) {
                map.next_value::<IgnoredAny>()?;
            } else {
                let guide = guides.next().map(|entry| &entry.1);
                entries.push((key, map.next_value_seed(Reader { guide, skip: None })?));
            }
        }
        Ok(Tree::Map(entries))
    }
}

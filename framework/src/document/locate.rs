//! Finds the line of a path. The parsers tell a position only in an error, so this reads the text
//! again and fails on purpose at the path's end, or as near to it as the text goes.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::{Document, Path, Segment};

/// The line and column of `path`, both counted from 1.
pub(super) fn position(document: &Document, path: &Path) -> Option<(usize, usize)> {
    let walk = Walk(path.segments());
    if path.segments().is_empty() {
        None
    } else if document.is_json {
        let input = &mut serde_json::Deserializer::from_str(document.text);
        walk.deserialize(input).err().map(|error| (error.line(), error.column().max(1)))
    } else {
        let input = serde_yaml::Deserializer::from_str(document.text);
        walk.deserialize(input).err()?.location().map(|at| (at.line(), at.column()))
    }
}

struct Walk<'a>(&'a [Segment]);

impl<'de> DeserializeSeed<'de> for Walk<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
        input.deserialize_any(self)
    }
}

// A scalar fails by itself, as no method here takes one.
impl<'de> Visitor<'de> for Walk<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("nothing")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        if let [Segment::Index(index), rest @ ..] = self.0 {
            for _ in 0..*index {
                list.next_element::<IgnoredAny>()?;
            }
            list.next_element_seed(Walk(rest))?;
        }
        Err(de::Error::custom("here"))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        if let [Segment::Key(wanted), rest @ ..] = self.0 {
            while let Some(found) = map.next_key_seed(Key { wanted, is_last: rest.is_empty() })? {
                match found {
                    true => map.next_value_seed(Walk(rest))?,
                    false => drop(map.next_value::<IgnoredAny>()?),
                }
            }
        }
        Err(de::Error::custom("here"))
    }
}

/// Says whether a key is the wanted one, and fails there if the path ends with it.
struct Key<'a> {
    wanted: &'a str,
    is_last: bool,
}

impl<'de> DeserializeSeed<'de> for Key<'_> {
    type Value = bool;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<bool, D::Error> {
        input.deserialize_str(self)
    }
}

impl Visitor<'_> for Key<'_> {
    type Value = bool;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<bool, E> {
        let found = key.eq_ignore_ascii_case(self.wanted);
        if found && self.is_last { Err(E::custom("here")) } else { Ok(found) }
    }
}

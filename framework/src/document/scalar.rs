//! Readers for single values.

use std::borrow::Cow;
use std::cell::Cell;
use std::fmt;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{self, Deserializer, Unexpected, Visitor};
use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    Yaml,
    Json,
    /// A parsed copy of either, which is read only to find mistakes.
    Tree,
}

thread_local! {
    /// YAML gives `1.10` as typed only when asked for a string, and JSON gives `17` only when not.
    /// serde has no way to tell a `Deserialize` which of them it is reading.
    static READING: Cell<Reading> = const { Cell::new(Reading::Yaml) };
}

pub(super) fn reading<T>(kind: Reading, read: impl FnOnce() -> T) -> T {
    let outer = READING.replace(kind);
    let result = read();
    READING.set(outer);
    result
}

/// Reads a name exactly as it was typed, also when it looks like a number.
pub fn text_as_typed<'de, D: Deserializer<'de>>(input: D) -> Result<String, D::Error> {
    struct Text;
    impl Visitor<'_> for Text {
        type Value = String;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("a name")
        }

        fn visit_str<E>(self, text: &str) -> Result<String, E> {
            Ok(text.to_owned())
        }

        fn visit_u64<E>(self, number: u64) -> Result<String, E> {
            Ok(number.to_string())
        }
    }
    match READING.get() {
        Reading::Yaml => input.deserialize_str(Text),
        Reading::Json => input.deserialize_any(Text),
        Reading::Tree => match Value::deserialize(input)? {
            text @ (Value::String(_) | Value::Array(_) | Value::Object(_)) => {
                text.deserialize_any(Text).map_err(de::Error::custom)
            }
            scalar => Ok(scalar.to_string()),
        },
    }
}

/// Reads a number that passes `test`. `expected` says in words which ones do.
pub fn number_where<'de, D: Deserializer<'de>>(
    input: D,
    expected: &str,
    test: fn(f64) -> bool,
) -> Result<f64, D::Error> {
    number_or_word(input, expected, test, None).map(Option::unwrap_or_default)
}

/// Like [`number_where`], but also reads `word`, in any case, as `None`.
pub fn number_or_word<'de, D: Deserializer<'de>>(
    input: D,
    expected: &str,
    test: fn(f64) -> bool,
    word: Option<&str>,
) -> Result<Option<f64>, D::Error> {
    struct Number<'a> {
        expected: &'a str,
        test: fn(f64) -> bool,
        word: Option<&'a str>,
    }
    impl Number<'_> {
        fn check<E: de::Error>(&self, value: f64, found: Unexpected) -> Result<Option<f64>, E> {
            if (self.test)(value) { Ok(Some(value)) } else { Err(E::invalid_value(found, self)) }
        }
    }
    impl Visitor<'_> for Number<'_> {
        type Value = Option<f64>;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str(self.expected)
        }

        fn visit_f64<E: de::Error>(self, value: f64) -> Result<Self::Value, E> {
            self.check(value, Unexpected::Float(value))
        }

        fn visit_u64<E: de::Error>(self, value: u64) -> Result<Self::Value, E> {
            self.check(value as f64, Unexpected::Unsigned(value))
        }

        fn visit_i64<E: de::Error>(self, value: i64) -> Result<Self::Value, E> {
            self.check(value as f64, Unexpected::Signed(value))
        }

        fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
            match self.word.is_some_and(|word| word.eq_ignore_ascii_case(text)) {
                true => Ok(None),
                false => Err(E::invalid_value(Unexpected::Str(text), &self)),
            }
        }
    }
    input.deserialize_any(Number { expected, test, word })
}

/// A file's `version` key, where `LATEST` is the newest version that this build reads and the one
/// that it writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Version<const LATEST: u32>;

impl<const LATEST: u32> Serialize for Version<LATEST> {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.serialize_u32(LATEST)
    }
}

impl<'de, const LATEST: u32> Deserialize<'de> for Version<LATEST> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let version = number_where(input, "a whole number from 1", |x| x >= 1.0 && x % 1.0 == 0.0)?;
        if version > f64::from(LATEST) {
            return Err(de::Error::custom(format_args!(
                "version {version} is newer than this program, which reads up to version {LATEST}"
            )));
        }
        Ok(Self)
    }
}

impl<const LATEST: u32> JsonSchema for Version<LATEST> {
    fn schema_name() -> Cow<'static, str> {
        "Version".into()
    }

    fn inline_schema() -> bool {
        true
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"type": "integer", "minimum": 1, "maximum": LATEST})
    }
}

use std::borrow::Cow;
use std::fmt;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, Visitor};
use shakedown_framework::document::quoted;

use super::Name;

/// A spreadsheet, and how to read it.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Source {
    /// A .csv, .xlsx, .xls or .ods file, by its path from the problem's folder.
    pub(crate) file: Name,
    /// The workbook's sheet; by default the first.
    pub(crate) sheet: Option<Name>,
    /// The file's own title for each of Shakedown's columns that it calls otherwise.
    #[serde(default)]
    pub(crate) columns: Mapping,
    /// Titles of columns that are only kept as data, whatever they look like.
    #[serde(default)]
    pub(crate) data: Vec<Name>,
    /// For a table of travel times, the profile that it is for.
    #[serde(skip)]
    pub(crate) profile: Option<Name>,
}

impl Source {
    pub(crate) fn of(file: impl Into<Name>) -> Self {
        Self { file: file.into(), ..Self::default() }
    }
}

/// Each of our columns, and the file's title for it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Mapping(pub(crate) Vec<(Name, Name)>);

impl<'de> Deserialize<'de> for Mapping {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct Pairs;
        impl<'de> Visitor<'de> for Pairs {
            type Value = Mapping;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a map of columns to the file's titles, like {id: Order no.}")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Mapping, A::Error> {
                let mut pairs = Vec::<(Name, Name)>::new();
                while let Some((ours, title)) = map.next_entry::<Name, Name>()? {
                    if title.trim().is_empty() {
                        let cause = "has no title; one with a comma in it needs quotation marks";
                        return Err(de::Error::custom(format!("{} {cause}", quoted(&ours))));
                    } else if pairs.len() == crate::limits::COLUMNS {
                        return Err(de::Error::custom("there are too many columns"));
                    }
                    pairs.push((ours, title));
                }
                Ok(Mapping(pairs))
            }
        }
        input.deserialize_map(Pairs)
    }
}

impl JsonSchema for Mapping {
    fn schema_name() -> Cow<'static, str> {
        "Columns".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({"type": "object", "additionalProperties": generator.subschema_for::<Name>()})
    }
}

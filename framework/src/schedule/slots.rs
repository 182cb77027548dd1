//! Finds the places in a schedule where components stand, by following the schemas of their settings.

use std::cell::OnceCell;

use serde_json::Value as Schema;
use serde_yaml::Value;

use crate::document::{Path, Segment};
use crate::registry::kind_of;
use crate::{Component, Kind};

/// The registered components, with their schemas.
pub(super) struct Catalogue(Vec<Entry>);

pub(super) struct Entry {
    pub(super) component: &'static Component,
    schema: OnceCell<Schema>,
}

impl Catalogue {
    pub(super) fn new(components: Vec<&'static Component>) -> Self {
        Self(
            components
                .into_iter()
                .map(|component| Entry { component, schema: OnceCell::new() })
                .collect(),
        )
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Entry> + Clone {
        self.0.iter()
    }

    pub(super) fn find(&self, kind: Kind, name: &str) -> Option<&Entry> {
        self.all().find(|entry| entry.component.kind() == kind && entry.component.name() == name)
    }

    /// Whether any name or key has a capital letter.
    pub(super) fn has_capitals(&self) -> bool {
        let has_capital = |text: &str| text.contains(char::is_uppercase);
        self.all().any(|entry| {
            has_capital(entry.component.name()) || keys(entry.schema()).any(has_capital)
        })
    }
}

impl Entry {
    pub(super) fn schema(&self) -> &Schema {
        self.schema.get_or_init(|| self.component.inlined_schema())
    }

    pub(super) fn has_key(&self, key: &str) -> bool {
        keys(self.schema()).any(|own| own == key)
    }
}

pub(super) fn keys(schema: &Schema) -> impl Iterator<Item = &str> {
    schema["properties"].as_object().into_iter().flat_map(|all| all.keys()).map(String::as_str)
}

/// The name of the component that `value` stands for.
pub(super) fn type_of(value: &Value) -> Option<&str> {
    value.as_str().or_else(|| value.get("type")?.as_str())
}

/// Calls `visit` for each value within `value` that stands where a component is expected. It does not look into those.
///
/// On the way it makes integers of numbers like `1e4`, which YAML reads as fractions, where integers are expected.
pub(super) fn for_each_slot(
    schema: &Schema,
    value: &mut Value,
    path: &Path,
    visit: &mut dyn FnMut(Kind, &mut Value, &Path),
) {
    if let Some(kind) = kind_of(schema) {
        // A key may be left empty, but not an item of a list.
        if !value.is_null() || matches!(path.segments().last(), Some(Segment::Index(_))) {
            visit(kind, value, path);
        }
        return;
    }
    // An `Option` is the one choice that is followed.
    if let Some([inner, nothing]) = schema["anyOf"].as_array().map(Vec::as_slice)
        && nothing["type"] == "null"
    {
        return for_each_slot(inner, value, path, visit);
    }
    match value {
        Value::Sequence(items) => {
            for (index, item) in items.iter_mut().enumerate() {
                for_each_slot(&schema["items"], item, &path.index(index), visit);
            }
        }
        Value::Mapping(map) => {
            for (key, inner) in
                map.iter_mut().filter_map(|(key, inner)| Some((key.as_str()?, inner)))
            {
                let own = schema["properties"].get(key).unwrap_or(&schema["additionalProperties"]);
                for_each_slot(own, inner, &path.key(key), visit);
            }
        }
        Value::Number(number) if number.is_f64() && is_integer(schema) => {
            let whole =
                number.as_f64().filter(|number| number.fract() == 0.0 && number.abs() < 9e18);
            whole.into_iter().for_each(|whole| *value = (whole as i64).into());
        }
        _ => {}
    }
}

fn is_integer(schema: &Schema) -> bool {
    schema["type"] == "integer" || schema["type"][0] == "integer"
}

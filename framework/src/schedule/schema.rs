//! The JSON Schema of schedules, for editors.

use schemars::SchemaGenerator;
use serde_json::{Value, json};

use super::Schedule;
use crate::registry::schema_of_any;
use crate::{Component, Kind, Pluggable};

pub(super) fn schema<S: Pluggable>(components: &[&Component]) -> Value {
    let mut generator = SchemaGenerator::new(schemars::generate::SchemaSettings::draft07());
    let in_use = Kind::ALL
        .into_iter()
        .filter(|&kind| kind < Kind::Destroy || components.iter().any(|one| one.kind() == kind));
    let kinds: Vec<_> = in_use
        .map(|kind| {
            (kind, schema_of_any(kind, components, &mut generator, |own| as_step(kind, own)))
        })
        .collect();
    let mut root = Value::from(generator.into_root_schema_for::<Schedule<S>>());
    for (kind, schema) in kinds {
        root["definitions"][format!("{kind:?}")] = schema;
    }
    root
}

/// Adds ranges, and the keys that any item of a list may have.
fn as_step(kind: Kind, schema: &mut Value) {
    for key in schema["properties"].as_object_mut().into_iter().flat_map(|keys| keys.values_mut()) {
        if key["type"] == "integer" {
            key["type"] = json!(["integer", "string"]);
            key["pattern"] = json!(r"^\d+ *\.\. *\d+$");
        }
    }
    let keys = &mut schema["properties"];
    keys["repeat"] = json!({"description": "How many copies of this step to make.", "type": "integer", "minimum": 1});
    if keys.get("name").is_none() {
        keys["name"] = json!({"description": "What the statistics call this step.", "type": ["string", "number"]});
    }
    if matches!(kind, Kind::Neighborhood | Kind::Destroy | Kind::Repair) {
        let description = "Its odds where steps are drawn at random.";
        keys["weight"] =
            json!({"description": description, "type": "number", "exclusiveMinimum": 0});
    }
}

//! The JSON Schema of schedules, for editors.

use schemars::SchemaGenerator;
use serde_json::{Value, json};

use super::Schedule;
use crate::{Component, Kind, Pluggable};

pub(super) fn schema<S: Pluggable>(components: &[&Component]) -> Value {
    let mut generator = SchemaGenerator::new(schemars::generate::SchemaSettings::draft07());
    let kinds = Kind::ALL.map(|kind| {
        let of_kind = || components.iter().filter(move |component| component.kind() == kind);
        let names: Vec<_> = of_kind().map(|component| component.name()).collect();
        let cases: Vec<_> = of_kind().map(|component| case(component, &mut generator)).collect();
        let bare =
            of_kind().filter(|component| component.settings().iter().all(|key| !key.required));
        json!({
            "title": kind.to_string(),
            "type": ["object", "string"],
            "if": {"type": "string"},
            "then": {"enum": bare.map(|component| component.name()).collect::<Vec<_>>()},
            "else": {"required": ["type"], "properties": {"type": {"enum": names}}, "allOf": cases},
        })
    });
    let mut root = Value::from(generator.into_root_schema_for::<Schedule<S>>());
    for (kind, schema) in Kind::ALL.into_iter().zip(kinds) {
        root["definitions"][format!("{kind:?}")] = schema;
    }
    root
}

/// A component's own keys, and those that any item of a list may have.
fn case(component: &Component, generator: &mut SchemaGenerator) -> Value {
    let mut schema = Value::from(component.schema(generator));
    for key in schema["properties"].as_object_mut().into_iter().flat_map(|keys| keys.values_mut()) {
        if key["type"] == "integer" {
            key["type"] = json!(["integer", "string"]);
            key["pattern"] = json!(r"^\d+ *\.\. *\d+$");
        }
    }
    let keys = &mut schema["properties"];
    keys["type"] = json!({"description": component.description()});
    keys["repeat"] = json!({"description": "How many copies of this step to make.", "type": "integer", "minimum": 1});
    if component.kind() == Kind::Neighborhood {
        let description = "Its odds under the weighted and adaptive orders.";
        keys["weight"] =
            json!({"description": description, "type": "number", "exclusiveMinimum": 0});
    }
    json!({"if": {"required": ["type"], "properties": {"type": {"const": component.name()}}}, "then": schema})
}

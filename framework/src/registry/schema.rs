//! The JSON Schema of a component that is named by its `type`.

use schemars::SchemaGenerator;
use serde_json::{Value, json};

use super::{Component, Kind};

/// Any of the `components` that is of this kind, as a map or as a bare name. `extend` may add to the schema
/// of each one's settings.
pub fn schema_of_any(
    kind: Kind,
    components: &[&Component],
    generator: &mut SchemaGenerator,
    extend: impl Fn(&mut Value),
) -> Value {
    let of_kind = || components.iter().filter(move |component| component.kind() == kind);
    let case = |component: &&Component| {
        let mut schema = Value::from((component.schema)(generator));
        schema["properties"]["type"] = json!({"description": component.description()});
        extend(&mut schema);
        json!({"if": {"required": ["type"], "properties": {"type": {"const": component.name()}}}, "then": schema})
    };
    let cases: Vec<_> = of_kind().map(case).collect();
    let names: Vec<_> = of_kind().map(|component| component.name()).collect();
    let bare = of_kind().filter(|component| component.settings().iter().all(|key| !key.required));
    json!({
        "title": kind.to_string(),
        "type": ["object", "string"],
        "if": {"type": "string"},
        "then": {"enum": bare.map(|component| component.name()).collect::<Vec<_>>()},
        "else": {"required": ["type"], "properties": {"type": {"enum": names}}, "allOf": cases},
    })
}

//! The OpenAPI description: the routes in `openapi.yaml`, with the schemas that the program generates.

use std::sync::LazyLock;

use serde_json::{Map, Value, json};
use shakedown_framework::document::Document;
use shakedown_vrp::formats::Vroom;
use shakedown_vrp::spec::ProblemSpec;

use super::request::Command;

pub(super) fn description() -> &'static str {
    static TEXT: LazyLock<String> = LazyLock::new(build);
    &TEXT
}

fn build() -> String {
    let written = Document::yaml("openapi.yaml", include_str!("openapi.yaml")).read();
    let mut whole: Value = written.expect("the description is valid YAML");
    whole["info"]["version"] = env!("CARGO_PKG_VERSION").into();
    let keys = whole.as_object_mut().and_then(|root| root.remove("x-keys")).unwrap_or_default();
    let schemas = &mut whole["components"]["schemas"];
    for (name, command) in
        [("Solve", Command::Solve), ("Check", Command::Check), ("Propose", Command::Propose)]
    {
        let own: Map<_, _> =
            command.keys().map(|key| (key.to_owned(), keys[key].clone())).collect();
        let required: Vec<_> =
            command.keys().filter(|key| ["problem", "plan", "customer"].contains(key)).collect();
        schemas[name] = json!({"type": "object", "additionalProperties": false, "required": required, "properties": own});
    }
    for (name, text) in
        [("Problem", ProblemSpec::json_schema()), ("VroomInput", Vroom::json_schema().to_string())]
    {
        let text = text.replace("#/definitions/", "#/components/schemas/");
        let mut root: Map<String, Value> =
            serde_json::from_str(&text).expect("a schema is a JSON object");
        root.remove("$schema");
        if let Some(Value::Object(parts)) = root.remove("definitions") {
            parts.into_iter().for_each(|(name, part)| schemas[name] = part);
        }
        schemas[name] = root.into();
    }
    format!("{whole:#}\n")
}

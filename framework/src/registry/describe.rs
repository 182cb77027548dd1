//! A component's help, read from the JSON Schema of its settings.

use schemars::{Schema, SchemaGenerator};
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::{Component, Kind};
use crate::document::flow;

/// One key of a component.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SettingHelp {
    /// The key.
    pub name: String,
    /// The values that it takes, in words.
    pub values: String,
    /// Whether it must be given.
    pub required: bool,
    /// Its default as YAML, if it has one.
    pub default: Option<String>,
    /// Its doc comment, on one line.
    pub description: String,
}

impl Component {
    /// What it does: the doc comment of its settings, with a line for each paragraph.
    pub fn description(&self) -> String {
        text_of(&self.inlined_schema()).replace('\n', "\n\n")
    }

    /// Its keys.
    pub fn settings(&self) -> Vec<SettingHelp> {
        let schema = self.inlined_schema();
        let setting = |(name, key): (&String, &Value)| SettingHelp {
            name: name.clone(),
            values: values(key),
            required: is_required(&schema, name),
            default: key.get("default").filter(|default| !default.is_null()).map(flow),
            description: text_of(key).replace('\n', " "),
        };
        properties(&schema).map(setting).collect()
    }

    /// A valid use of it, as one line of YAML. It shows the defaults, and fills required keys.
    pub fn example(&self) -> String {
        let schema = self.inlined_schema();
        let mut example = Map::from_iter([("type".to_owned(), json!(self.name()))]);
        for (name, key) in properties(&schema) {
            let default = key.get("default").filter(|d| !d.is_null() && **d != json!({})).cloned();
            let filled = || is_required(&schema, name).then(|| self.filler(key));
            let value = key["examples"].get(0).cloned().or(default).or_else(filled);
            example.extend(value.map(|value| (name.clone(), value)));
        }
        flow(&example.into())
    }

    pub(crate) fn inlined_schema(&self) -> Value {
        inlined_schema(self.schema)
    }

    /// Some valid value for a key without a default.
    fn filler(&self, key: &Value) -> Value {
        if let Some(kind) = kind_of(key) {
            let simple = |c: &&Component| c.settings().iter().all(|setting| !setting.required);
            let all = super::registered(self.owner).filter(|c| c.kind == kind).filter(simple);
            return json!(all.map(|c| c.name()).min_by_key(|name| (name.len(), *name)));
        }
        match (choices(key).first(), type_of(key)) {
            (Some(choice), _) => json!(choice),
            (_, "array") => json!([self.filler(&key["items"])]),
            (_, "boolean") => json!(false),
            (_, "string") => json!("text"),
            (_, "object") => json!({}),
            _ => json!(1),
        }
    }
}

/// A schema without references, as far as its type is not recursive.
pub(crate) fn inlined_schema(schema: fn(&mut SchemaGenerator) -> Schema) -> Value {
    let settings =
        schemars::generate::SchemaSettings::default().with(|s| s.inline_subschemas = true);
    schema(&mut SchemaGenerator::new(settings)).into()
}

fn properties(schema: &Value) -> impl Iterator<Item = (&String, &Value)> {
    schema["properties"].as_object().into_iter().flatten()
}

fn is_required(schema: &Value, name: &str) -> bool {
    schema["required"].as_array().is_some_and(|names| names.contains(&json!(name)))
}

/// The description, with the lines of each paragraph joined.
fn text_of(schema: &Value) -> String {
    let paragraphs = schema["description"].as_str().unwrap_or_default().split("\n\n");
    paragraphs.map(|paragraph| paragraph.replace('\n', " ")).collect::<Vec<_>>().join("\n")
}

/// The kind of component that a key holds, if it holds one.
pub(crate) fn kind_of(key: &Value) -> Option<Kind> {
    Kind::ALL.into_iter().find(|kind| key["title"] == kind.to_string())
}

fn type_of(key: &Value) -> &str {
    key["type"].as_str().or(key["type"][0].as_str()).unwrap_or_default()
}

fn choices(key: &Value) -> Vec<&str> {
    let variants = key["oneOf"].as_array().into_iter().flatten().map(|variant| &variant["const"]);
    variants.chain(key["enum"].as_array().into_iter().flatten()).filter_map(Value::as_str).collect()
}

fn values(key: &Value) -> String {
    if let Some(kind) = kind_of(key) {
        return kind.to_string();
    } else if let Some(inner) = key["anyOf"].get(0) {
        return values(inner);
    }
    let range = match (key.get("minimum"), key.get("maximum"), key.get("exclusiveMinimum")) {
        (Some(least), Some(most), _) if *most == 1 => format!(" from {least} to 1"),
        (Some(least), ..) => format!(" from {least}"),
        (.., Some(bound)) => format!(" above {bound}"),
        _ => String::new(),
    };
    match (choices(key), type_of(key)) {
        (choices, _) if !choices.is_empty() => choices.join(", "),
        // A number that may also be written as text says in its title how.
        (_, "number") if key["type"][1] == "string" && key["title"].is_string() => {
            key["title"].as_str().unwrap_or_default().to_owned()
        }
        (_, "integer") => format!("whole number{range}"),
        (_, "number") => format!("number{range}"),
        (_, "boolean") => "true, false".to_owned(),
        (_, "array") if values(&key["items"]) == "text" => "list of names".to_owned(),
        (_, "array") => format!("list, each a {}", values(&key["items"])),
        (_, "object") => {
            format!("{{{}}}", properties(key).map(|p| p.0.as_str()).collect::<Vec<_>>().join(", "))
        }
        _ => "text".to_owned(),
    }
}

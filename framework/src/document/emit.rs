//! Writes YAML as people do, with short maps and lists on one line. `serde_yaml` has no such style.

use serde_json::Value;

/// `value` on one line.
pub fn flow(value: &Value) -> String {
    let list = |items: Vec<String>| items.join(", ");
    match value {
        Value::Array(items) => format!("[{}]", list(items.iter().map(flow).collect())),
        Value::Object(map) => {
            format!(
                "{{{}}}",
                list(map.iter().map(|(k, v)| format!("{}: {}", text(k), flow(v))).collect())
            )
        }
        Value::String(string) => text(string),
        Value::Number(number) => {
            match number.as_f64().filter(|n| number.is_f64() && n.abs() < 1e15) {
                Some(number) => number.to_string(),
                None => number.to_string(),
            }
        }
        other => other.to_string(),
    }
}

/// A whole document. Maps and lists that hold no others are on one line.
pub fn to_yaml(value: &Value) -> String {
    lines(value).into_iter().map(|line| line + "\n").collect()
}

fn lines(value: &Value) -> Vec<String> {
    let indented = |line: &String| format!("  {line}");
    match value {
        Value::Object(map) => map
            .iter()
            .flat_map(|(key, value)| match is_flat(value) {
                true => vec![format!("{}: {}", text(key), flow(value))],
                false => [format!("{}:", text(key))]
                    .into_iter()
                    .chain(lines(value).iter().map(indented))
                    .collect(),
            })
            .collect(),
        Value::Array(items) => items
            .iter()
            .flat_map(|item| {
                let lines = if is_flat(item) { vec![flow(item)] } else { lines(item) };
                [format!("- {}", lines[0])]
                    .into_iter()
                    .chain(lines[1..].iter().map(indented))
                    .collect::<Vec<_>>()
            })
            .collect(),
        scalar => vec![flow(scalar)],
    }
}

fn is_flat(value: &Value) -> bool {
    let is_scalar = |value: &Value| !value.is_object() && !value.is_array();
    match value {
        Value::Object(map) => map.values().all(is_scalar),
        Value::Array(items) => items.iter().all(is_scalar),
        _ => true,
    }
}

/// Quotes all but plain words, and escapes what YAML does not allow in a file.
pub(super) fn text(string: &str) -> String {
    let is_word = string.starts_with(|c: char| c.is_ascii_alphabetic())
        && string.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    let reserved = ["true", "false", "null", "yes", "no", "on", "off"];
    if is_word && !reserved.iter().any(|word| word.eq_ignore_ascii_case(string)) {
        return string.to_owned();
    }
    let escape = |c: char| match c {
        '\u{7f}'..='\u{9f}' | '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}' => {
            format!("\\u{:04x}", u32::from(c))
        }
        _ => c.to_string(),
    };
    Value::from(string).to_string().chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn what_is_written_is_read_back() {
        let value = json!({
            "a": [{"b": [1, 2.5, null], "c": {"d": {}}}, [[], ["007", "no", "x: y", "ä\n\u{85}", ""]]],
            "e f": {"g": true},
        });
        let yaml = to_yaml(&value);
        assert_eq!(serde_yaml::from_str::<Value>(&yaml).unwrap(), value, "{yaml}");
        assert!(yaml.starts_with("a:\n  - b: [1, 2.5, null]\n    c:\n      d: {}\n"), "{yaml}");
    }
}

//! Turns serde's messages into ones for people who have never heard of it.

use std::borrow::Cow;
use std::fmt::{self, Write};

use super::Path;

/// The most characters of a user's text that a message repeats.
const MAX_QUOTED: usize = 60;

/// A user's text in backticks, cut short and with control characters made visible.
pub fn quoted(text: &str) -> String {
    let text = without_login(text);
    let shown: String = text.chars().take(MAX_QUOTED).collect();
    format!("`{}{}`", printable(&shown), if shown.len() < text.len() { "…" } else { "" })
}

/// Hides the user name and password of a URL in `text`, so that an error message does not bring them into a log.
pub(super) fn without_login(text: &str) -> Cow<'_, str> {
    let hidden = text.split_once("://").and_then(|(scheme, rest)| {
        let at = rest.split([' ', '`']).next()?.rfind('@')?;
        Some(format!("{scheme}://…{}", &rest[at..]))
    });
    hidden.map_or(text.into(), Cow::Owned)
}

/// A user's text with control characters made visible, so that it is safe to print on a terminal.
pub fn printable(text: &str) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        text.chars().try_for_each(|c| match c.is_control() {
            true => write!(f, "{}", c.escape_default()),
            false => f.write_char(c),
        })
    })
}

/// "; did you mean `x`?" if one of `known` is near to `given`, and else nothing.
pub fn did_you_mean<'a>(given: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    nearest(given, known)
        .map_or_else(String::new, |name| format!("; did you mean {}?", quoted(name)))
}

/// The one of `known` that is most like `given`, if any is near.
pub(crate) fn nearest<'a>(
    given: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let given: String = given.to_lowercase().chars().take(MAX_QUOTED).collect();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        let part = given.len() >= 3 && name.len() >= 3 && name.contains(&given);
        strsim::normalized_damerau_levenshtein(&given, &name).max(if part { 0.6 } else { 0.0 })
    };
    let near = known.into_iter().map(|name| (likeness(name), name)).filter(|near| near.0 >= 0.6);
    near.reduce(|a, b| if b.0 > a.0 { b } else { a }).map(|(_, name)| name)
}

/// serde_yaml puts as much of the path as it knows before its message, and behind typetag it may do so twice.
pub(super) fn without_path<'a>(message: &'a str, path: &Path) -> &'a str {
    match message.split_once(": ") {
        Some((head, rest)) if path.to_string().starts_with(head.trim_start_matches('.')) => {
            without_path(rest, path)
        }
        _ => message,
    }
}

/// One of serde's messages, in plain words.
pub fn plain(message: &str) -> String {
    let message = without_position(message);
    for (serde_says, noun) in [("unknown field `", "key"), ("unknown variant `", "name")] {
        if let Some((given, known)) = message.strip_prefix(serde_says).and_then(split_unknown) {
            return unknown(noun, given, &known);
        }
    }
    let wrong = ["invalid type: ", "invalid value: "].iter().find_map(|p| message.strip_prefix(p));
    match wrong.and_then(|rest| rest.rsplit_once(", expected ")) {
        Some((found, expected)) => format!("expected {}, found {}", thing(expected), thing(found)),
        None => message
            .replace("missing field", "missing key")
            .replace("duplicate field", "repeated key"),
    }
}

/// Drops the first "at line 1 column 2". A second one says where an unclosed bracket opened.
fn without_position(message: &str) -> String {
    let Some((before, after)) = message.split_once(" at line ") else { return message.to_owned() };
    before.to_owned() + after.find(',').map_or("", |comma| &after[comma..])
}

fn split_unknown(rest: &str) -> Option<(&str, Vec<&str>)> {
    let (given, known) = rest.rsplit_once("`, expected ").or_else(|| rest.rsplit_once("`, "))?;
    Some((given, known.split('`').skip(1).step_by(2).collect()))
}

fn unknown(noun: &str, given: &str, known: &[&str]) -> String {
    let mut hint = did_you_mean(given, known.iter().copied());
    if hint.is_empty() {
        hint = match known {
            [] => "; none is expected here".to_owned(),
            _ => format!("; expected one of {}", known.join(", ")),
        };
    }
    format!("unknown {noun} {}{hint}", quoted(given))
}

fn thing(name: &str) -> String {
    let value =
        ["integer ", "floating point ", "boolean "].iter().find_map(|p| name.strip_prefix(p));
    if let Some(text) = name.strip_prefix("string \"").and_then(|text| text.strip_suffix('"')) {
        return format!("the text {}", quoted(text));
    }
    let plain = match name {
        "sequence" | "a sequence" => "a list",
        "map" | "a map" => "a map",
        "unit value" | "null" | "Option value" => "nothing",
        "i64" | "i32" | "isize" => "a whole number",
        "u64" | "u32" | "usize" => "a whole number that is 0 or more",
        "f64" | "f32" => "a number",
        "a string" => "a name",
        "a boolean" => "true or false",
        _ if name.starts_with("dyn ") => "a component's name",
        _ if name.starts_with("struct ") => "a map",
        _ => value.unwrap_or(name),
    };
    plain.to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn far_fetched_guesses_give_way_to_the_list() {
        assert_eq!(
            plain("unknown field `colour`, expected `id` or `name` at line 1 column 2"),
            "unknown key `colour`; expected one of id, name"
        );
    }

    #[test]
    fn types_are_named_in_plain_words() {
        assert_eq!(
            plain("invalid type: string \"ten\", expected u64"),
            "expected a whole number that is 0 or more, found the text `ten`"
        );
    }

    #[test]
    fn quoted_text_cannot_drive_the_terminal() {
        assert_eq!(quoted("a\u{1b}[2J\n"), "`a\\u{1b}[2J\\n`");
    }
}

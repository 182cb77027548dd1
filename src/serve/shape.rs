//! Checks that a body is JSON of a size and depth that it is safe to read.

use serde::de::IgnoredAny;

use super::Settings;
use super::reply::Refusal;

/// The most memory, in bytes, that reading takes for a list, a map or a text.
const CONTAINER_BYTES: usize = 200;
/// The most that it takes for each further value in a list or a map.
const VALUE_BYTES: usize = 48;

/// The longest text in a request to `/v1`. An answer repeats an id many times, so a long id would inflate it.
/// VROOM's ids are numbers, so its routes need no such limit.
const MAX_TEXT: usize = 2000;

/// The body as text, if it is a JSON object within the limits.
pub(super) fn checked<'a>(
    body: &'a [u8],
    settings: &Settings,
    is_vroom: bool,
) -> Result<&'a str, Refusal> {
    let text = str::from_utf8(body)
        .map_err(|error| Refusal::wrong("", format_args!("the body is not UTF-8: {error}")))?;
    let text = text.trim_start_matches('\u{feff}');
    let (mut depth, mut memory, mut bytes) = (0usize, 0usize, text.bytes());
    while let Some(byte) = bytes.next() {
        match byte {
            b'[' | b'{' => (depth, memory) = (depth + 1, memory + CONTAINER_BYTES),
            b']' | b'}' => depth = depth.saturating_sub(1),
            b',' => memory += VALUE_BYTES,
            b'"' => {
                let left = bytes.len();
                memory += CONTAINER_BYTES;
                while let Some(inner) = bytes.next().filter(|&inner| inner != b'"') {
                    if inner == b'\\' {
                        bytes.next();
                    }
                }
                if left - bytes.len() > MAX_TEXT + 1 && !is_vroom {
                    let at = text.len() - left;
                    return Err(Refusal::too_large(format_args!(
                        "the text at byte {at} is over the limit of {MAX_TEXT} bytes"
                    )));
                }
            }
            _ => {}
        }
        if depth > settings.max_depth.into() {
            let most = settings.max_depth;
            return Err(Refusal::wrong(
                "",
                format_args!("lists and maps are nested more than {most} deep (--max-depth)"),
            ));
        } else if memory > settings.max_memory {
            let most = settings.max_memory >> 20;
            return Err(Refusal::too_large(format_args!(
                "reading so many values could take over {most} MiB (--max-memory)"
            )));
        }
    }
    serde_json::from_str::<IgnoredAny>(text)
        .map_err(|error| Refusal::wrong("", format_args!("not valid JSON: {error}")))?;
    if text.trim_start().starts_with('{') {
        Ok(text)
    } else {
        Err(Refusal::wrong("", "expected a JSON object"))
    }
}

//! Puts users' text into markup and into links, so that it stays text.

use std::fmt::{self, Display, Write};

/// For an element's content, or an attribute's value in double quotes.
pub(super) fn escaped(text: &str) -> impl Display {
    fmt::from_fn(move |f| {
        text.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\0' => f.write_char(char::REPLACEMENT_CHARACTER),
            _ => f.write_char(c),
        })
    })
}

/// For one value in a URL's query.
pub(super) fn percent_encoded(text: &str) -> impl Display {
    fmt::from_fn(move |f| {
        text.bytes().try_for_each(|byte| {
            match byte.is_ascii_alphanumeric() || b"-._".contains(&byte) {
                true => f.write_char(byte.into()),
                false => write!(f, "%{byte:02X}"),
            }
        })
    })
}

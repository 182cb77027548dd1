//! The one place where files become text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::{InputError, quoted};

const MAX_BYTES: u64 = 1 << 30;

/// Reads a text file of up to 1 GiB, in UTF-8, UTF-16 or Windows-1252. Any line ends become `\n`,
/// and accented letters take their composed form.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, InputError> {
    as_text(&path.as_ref().display().to_string(), read_bytes(path.as_ref())?, &mut Vec::new())
}

/// Reads a file of up to 1 GiB.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, InputError> {
    let (name, mut bytes) = (path.display(), Vec::new());
    let unreadable = |error| InputError::new(&name, format_args!("cannot be read: {error}"));
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > MAX_BYTES
        || file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64 > MAX_BYTES
    {
        return Err(InputError::new(name, "the file is over the limit of 1 GiB"));
    }
    Ok(bytes)
}

/// Whether a file starts as a workbook does: as a ZIP archive or a compound file.
pub fn is_workbook(bytes: &[u8]) -> bool {
    matches!(bytes, [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..])
}

/// A file's bytes as text, with a warning where the encoding is a guess. Errors call it `name`.
pub fn as_text(
    name: &str,
    bytes: Vec<u8>,
    warnings: &mut Vec<InputError>,
) -> Result<String, InputError> {
    let (text, guessed) = decode(bytes).map_err(|cause| InputError::new(name, cause))?;
    if guessed && let Some((index, word)) = first_foreign_word(&text) {
        let word = quoted(word);
        let cause = format!(
            "the file is not UTF-8, and was read as Windows-1252; if {word} is wrong, save it as UTF-8"
        );
        warnings.push(InputError::new(name, cause).at_line(index + 1));
    }
    Ok(text)
}

/// The first word that shows best whether the guess was right: one with a letter that is rare in western Europe, or
/// else any that is not ASCII.
fn first_foreign_word(text: &str) -> Option<(usize, &str)> {
    let first = |is_telling: fn(char) -> bool| {
        let word =
            |line| str::split(line, [' ', ',', ';', '\t']).find(|word| word.contains(is_telling));
        text.lines().enumerate().find_map(|(index, line)| Some((index, word(line)?)))
    };
    first(|c| "œŒ¹¿Ÿ£¯ðþýøìò".contains(c)).or_else(|| first(|c| !c.is_ascii()))
}

/// The text, and whether its encoding is a guess.
fn decode(bytes: Vec<u8>) -> Result<(String, bool), &'static str> {
    let wide = match bytes[..] {
        _ if is_workbook(&bytes) => {
            return Err("this is a workbook or an archive, not text");
        }
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    };
    let strictly = |encoding: &'static Encoding, bytes: &[u8]| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        text.map(String::from).ok_or("the file is cut short or damaged; save it again as UTF-8")
    };
    let (text, guessed) = match wide {
        Some(encoding) => (strictly(encoding, &bytes)?, false),
        None => match String::from_utf8(bytes).map_err(|error| error.into_bytes()) {
            Ok(text) => (text, false),
            Err(bytes) if is_partly_utf8(&bytes) => {
                return Err("the file is partly UTF-8 and partly not; save it again as UTF-8");
            }
            Err(bytes) => (strictly(WINDOWS_1252, &bytes)?, true),
        },
    };
    if text.contains('\0') {
        return Err("this is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8");
    }
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok((normalised(text), guessed))
}

/// The text with `\n` for any line end, and accented letters in their composed form.
pub fn normalised(text: &str) -> String {
    let text = if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    };
    if text.is_ascii() || is_nfc_quick(text.chars()) == IsNormalized::Yes {
        text
    } else {
        text.nfc().collect()
    }
}

/// Whether bytes that are not valid UTF-8 as a whole have some UTF-8 in them. Two bytes of Windows-1252 can be valid
/// UTF-8 by chance, so only accented Latin letters and the byte order mark count.
fn is_partly_utf8(bytes: &[u8]) -> bool {
    let is_telling = |c| matches!(c, '\u{c0}'..='\u{17f}' | '\u{feff}');
    bytes.utf8_chunks().any(|chunk| chunk.valid().contains(is_telling))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn encodings_marks_and_line_ends_make_no_difference() {
        let little = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let marked = [little("\u{feff}bä\r\n€"), big("\u{feff}bä\r€"), "\u{feff}bä\r\n€".into()];
        for bytes in
            marked.into_iter().chain([little("bä\n€"), big("bä\n€"), "ba\u{308}\n€".into()])
        {
            assert_eq!(decode(bytes), Ok(("bä\n€".to_owned(), false)));
        }
        assert_eq!(decode(b"b\xe4\n\x80".to_vec()), Ok(("bä\n€".to_owned(), true)));
    }

    #[test]
    fn what_is_no_text_in_one_encoding_is_refused() {
        for bytes in
            [&b"ab\n\0"[..], b"\xc3\xa4 \xe4", b"PK\x03\x04", b"\xff\xfea", b"\xff\xfe\0\0a\0\0\0"]
        {
            assert!(decode(bytes.to_vec()).is_err(), "{bytes:?}");
        }
    }
}

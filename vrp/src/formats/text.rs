//! The one place where files become text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use shakedown_framework::InputError;

const MAX_BYTES: u64 = 1 << 30;

/// Reads a text file of up to 1 GiB, in UTF-8 or, with a byte-order mark, UTF-16. Any line ends
/// become `\n`.
pub fn read_text(path: &Path) -> Result<String, InputError> {
    let (name, mut bytes) = (path.display(), Vec::new());
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| InputError::new(&name, format_args!("cannot be read: {error}")))?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(InputError::new(name, "the file is over the limit of 1 GiB"));
    }
    decode(bytes).map_err(|line| {
        InputError::new(name, "this is not UTF-8 text; save the file as UTF-8").at_line(line)
    })
}

/// Fails with the line of the first byte that is not text.
fn decode(bytes: Vec<u8>) -> Result<String, usize> {
    let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = rest.as_chunks();
        let units: Vec<_> = pairs.iter().map(|&pair| unit(pair)).collect();
        String::from_utf16(&units).ok().filter(|_| odd.is_empty()).ok_or(1usize)
    };
    let line_at = |bytes: &[u8], at: usize| 1 + bytes[..at].iter().filter(|&&b| b == b'\n').count();
    let text = match bytes.as_slice() {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes)
            .map_err(|e| line_at(e.as_bytes(), e.utf8_error().valid_up_to()))?,
    };
    if let Some(at) = text.find('\0') {
        return Err(line_at(text.as_bytes(), at));
    }
    Ok(match text.starts_with('\u{feff}') || text.contains('\r') {
        true => text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"),
        false => text,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_and_line_ends_make_no_difference() {
        let little: Vec<_> = "\u{feff}ä\r\nb".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<_> = "\u{feff}ä\rb".encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [little, big, "\u{feff}ä\r\nb".into()] {
            assert_eq!(decode(bytes).unwrap(), "ä\nb");
        }
    }

    #[test]
    fn other_bytes_are_placed() {
        assert_eq!(decode(b"a\nb\n\xe4".to_vec()), Err(3));
        assert_eq!(decode(b"a\n\0".to_vec()), Err(2));
    }
}

//! Reads the text of problems and plans.

use std::path::Path;

use shakedown_framework::InputError;
pub(super) use shakedown_framework::document::file::{as_text, is_workbook, read_bytes};

/// Reads a text file of up to 1 GiB, in UTF-8, UTF-16 or Windows-1252. Any line ends become `\n`,
/// and accented letters take their composed form.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, InputError> {
    read_noting(path.as_ref(), &mut Vec::new())
}

/// Like [`read_text`], with a warning where the encoding is a guess.
pub(super) fn read_noting(
    path: &Path,
    warnings: &mut Vec<InputError>,
) -> Result<String, InputError> {
    let (name, bytes) = (path.display().to_string(), read_bytes(path)?);
    if is_workbook(&bytes) {
        let cause = "this is a workbook or an archive, not text; `shakedown init` writes a problem file for a workbook of orders";
        return Err(InputError::new(name, cause));
    }
    as_text(&name, bytes, warnings)
}

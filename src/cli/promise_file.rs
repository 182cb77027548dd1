//! The file of appointments that `book` and `cancel` write to.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use shakedown_framework::InputError;
use shakedown_vrp::formats::{AppointmentsFile, ProblemFile, read_text};

use super::output::Output;
use super::problem::ProblemArgs;

/// A file of appointments. Other commands that would write to it wait until this value is dropped.
pub(super) struct PromiseFile {
    pub(super) path: PathBuf,
    _lock: Option<File>,
}

impl PromiseFile {
    /// Locks the file given by `--appointments`, or else the one that the problem names. If the file does not exist
    /// yet, the flag is cleared in `problem`, so that reading the problem does not fail on it.
    pub(super) fn claim(problem: &mut ProblemArgs, command: &str) -> Result<Self, InputError> {
        let missing = || {
            let action = if command == "book" { "add to" } else { "change" };
            InputError::new(command, format!("name the file to {action} with --appointments FILE"))
        };
        let path = match &problem.appointments {
            Some(path) => path.clone(),
            None => ProblemFile::appointments_named_by(&problem.path)?.ok_or_else(missing)?,
        };
        if ["xlsx", "xlsm", "xls", "ods"]
            .iter()
            .any(|end| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(end)))
        {
            let cause = format!(
                "`{command}` does not write to a workbook; name a CSV file with --appointments, which is then read besides"
            );
            return Err(InputError::new(path.display(), cause));
        }
        let lock = lock_folder_of(&path);
        problem.appointments.take_if(|path| !path.exists());
        Ok(Self { path, _lock: lock })
    }

    /// Reads its rows, and checks that it can be written and is none of the command's other `inputs`.
    pub(super) fn open(
        &self,
        file: &ProblemFile,
        inputs: &[&Path],
    ) -> Result<(AppointmentsFile, Output), InputError> {
        let inputs: Vec<_> =
            inputs.iter().copied().chain(file.included.iter().map(PathBuf::as_path)).collect();
        let output = Output::new(&self.path, &["csv", "tsv", "txt"], &inputs)?;
        let text = if self.path.exists() { read_text(&self.path)? } else { String::new() };
        Ok((file.parse_appointments(&self.path, &text)?, output))
    }

    pub(super) fn write(
        &self,
        file: &ProblemFile,
        output: &Output,
        text: String,
    ) -> Result<(), InputError> {
        // Parsed again, since an unclosed quotation mark in the old last row would swallow the new rows.
        file.parse_appointments(&self.path, &text)?;
        output.write(in_the_style_of(&self.path, text)?)
    }
}

/// Makes two bookings at once take turns, where folders can be locked. The file itself is replaced,
/// so a lock on it would not last.
fn lock_folder_of(path: &Path) -> Option<File> {
    let path = path.canonicalize().or_else(|_| std::path::absolute(path)).ok()?;
    File::open(path.parent()?).ok().filter(|folder| folder.lock().is_ok())
}

/// Encodes `text` like the file at `path`: with its line ends, and a byte-order mark if it has one. A file that is
/// not Unicode was read as Windows-1252 and is written so. That keeps its old bytes, whatever its true code page.
fn in_the_style_of(path: &Path, text: String) -> Result<Vec<u8>, InputError> {
    let old = fs::read(path).unwrap_or_default();
    let text = if old.contains(&b'\r') { text.replace('\n', "\r\n") } else { text };
    if old.contains(&0) || old.starts_with("\u{feff}".as_bytes()) {
        return Ok(format!("\u{feff}{text}").into());
    } else if str::from_utf8(&old).is_ok() {
        return Ok(text.into());
    }
    match encoding_rs::WINDOWS_1252.encode(&text) {
        (bytes, _, false) => Ok(bytes.into()),
        _ => Err(InputError::new(
            path.display(),
            "its encoding lacks a letter of the new rows; save it as UTF-8",
        )),
    }
}

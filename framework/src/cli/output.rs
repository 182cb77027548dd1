//! Output files: checked before the work, and written whole or not at all.

use std::fmt::Display;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::InputError;

/// A file that could be written when it was checked.
pub struct Output {
    given: PathBuf,
    /// The path with links followed, so that writing does not replace a link by a file.
    target: PathBuf,
    /// The file's extension, as it is spelt in the list of those allowed.
    pub extension: &'static str,
}

impl Output {
    /// Checks that `path` has one of `extensions`, can be written and is none of `inputs`.
    pub fn new(
        path: &Path,
        extensions: &[&'static str],
        inputs: &[&Path],
    ) -> Result<Self, InputError> {
        let given = path.extension().unwrap_or_default();
        let Some(extension) = extensions.iter().find(|known| given.eq_ignore_ascii_case(known))
        else {
            let cause = format!(
                "the extension gives the format, and must be one of .{}",
                extensions.join(", .")
            );
            return Err(InputError::new(path.display(), cause));
        };
        Ok(Self { extension, ..Self::of_any_kind(path, inputs)? })
    }

    /// Checks that `path` can be written and is none of `inputs`.
    pub(super) fn of_any_kind(path: &Path, inputs: &[&Path]) -> Result<Self, InputError> {
        let refuse = |cause: &dyn Display| Err(InputError::new(path.display(), cause));
        let target = resolved(path);
        if inputs.iter().any(|input| resolved(input) == target) {
            return refuse(
                &"the command already reads or writes this file, and will not overwrite it",
            );
        }
        match fs::metadata(path) {
            Ok(existing) if !existing.is_file() => {
                return refuse(&"cannot be written: it is not a file");
            }
            Ok(existing) if existing.permissions().readonly() || is_denied(path) => {
                return refuse(&"cannot be written: it is read-only");
            }
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                return refuse(&format_args!("cannot be written: {error}"));
            }
            Err(_) if path.as_os_str().as_encoded_bytes().ends_with(b"/") => {
                return refuse(&"cannot be written: it names a folder");
            }
            _ => {}
        }
        let output = Self { given: path.to_owned(), target, extension: "" };
        output.draft().map_err(|error| output.unwritable(&error))?;
        Ok(output)
    }

    /// Replaces the file in one step.
    pub fn write(&self, text: impl AsRef<[u8]>) -> Result<(), InputError> {
        let write = || {
            let mut draft = self.draft()?;
            draft.write_all(text.as_ref())?;
            if let Ok(existing) = fs::metadata(&self.target) {
                keep_owners(draft.as_file(), &existing);
                draft.as_file().set_permissions(existing.permissions())?;
            }
            draft.as_file().sync_all()?;
            draft.persist(&self.target).map(drop).map_err(|failure| failure.error)
        };
        write().map_err(|error| self.unwritable(&error))
    }

    /// Like [`write`](Self::write), but fails if the file has come to exist.
    pub fn create(&self, text: &str) -> Result<(), InputError> {
        let create = || {
            let mut draft = self.draft()?;
            draft.write_all(text.as_bytes())?;
            draft.persist_noclobber(&self.target).map(drop).map_err(|failure| failure.error)
        };
        create().map_err(|error| self.unwritable(&error))
    }

    /// A new file beside the target, with the permissions of any new file.
    fn draft(&self) -> io::Result<NamedTempFile> {
        let folder = self.target.parent().filter(|parent| !parent.as_os_str().is_empty());
        let create = |path: &Path| fs::File::create_new(path);
        tempfile::Builder::new()
            .prefix(".shakedown-")
            .make_in(folder.unwrap_or(Path::new(".")), create)
    }

    fn unwritable(&self, error: &io::Error) -> InputError {
        let cause = match error.kind() {
            io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
            _ => error.to_string(),
        };
        self.error(format_args!("cannot be written: {cause}"))
    }

    /// An error about this file.
    pub fn error(&self, cause: impl Display) -> InputError {
        InputError::new(self.given.display(), cause)
    }
}

/// Whether this user may not write to a file. Replacing it would need only the right to write to its folder.
fn is_denied(path: &Path) -> bool {
    fs::File::options()
        .write(true)
        .open(path)
        .is_err_and(|error| error.kind() == io::ErrorKind::PermissionDenied)
}

/// Gives `new` the owner and the group of `old`, so that a shared file stays shared. If this user may not set the
/// owner, it sets the group alone, or nothing.
#[cfg(unix)]
fn keep_owners(new: &fs::File, old: &fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(new, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(new, None, Some(old.gid())));
}

#[cfg(not(unix))]
fn keep_owners(_: &fs::File, _: &fs::Metadata) {}

/// The file that `path` names, which need not exist.
fn resolved(path: &Path) -> PathBuf {
    let in_folder = || {
        let absolute = std::path::absolute(path).ok()?;
        Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?))
    };
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

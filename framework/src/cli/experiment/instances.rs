//! The instances that an experiment's patterns stand for.

use std::env;
use std::path::{Path, PathBuf};

use super::record::digest;
use crate::cli::application::Application;
use crate::cli::terminal::note;
use crate::document::quoted;

pub(super) struct Instance<A: Application> {
    pub(super) name: String,
    pub(super) path: PathBuf,
    pub(super) round: Option<A::Round>,
    /// A digest of the problem as it is read, with all its files.
    pub(super) digest: String,
    pub(super) best_known: Option<f64>,
    /// The other files that the instance's file refers to.
    pub(super) included: Vec<PathBuf>,
}

impl<A: Application> Instance<A> {
    /// An instance that cannot be read is kept, so that its runs are recorded as failed.
    pub(super) fn new(path: PathBuf, round: Option<A::Round>, wants_best_known: bool) -> Self {
        let name = path.file_stem().unwrap_or_default().display().to_string();
        let (digest, best_known, included) = match A::open(&path, round) {
            Ok(opened) => {
                let known = wants_best_known.then(|| A::best_known(&path, &opened.start)).flatten();
                let known = known.and_then(|cost| {
                    cost.inspect_err(|error| note(format_args!("warning: {error}"))).ok()
                });
                ((opened.digest)(), known, opened.included)
            }
            Err(error) => (digest(error.to_string()), None, Vec::new()),
        };
        Self { name, path, round, digest, best_known, included }
    }
}

/// Splits a path in a spec into the folder that it starts from and the rest. That folder is the spec's own, unless the
/// path starts with an environment variable, as `$NAME`.
pub(super) fn rooted<'a>(folder: &Path, path: &'a str) -> Result<(PathBuf, &'a str), String> {
    let Some(rest) = path.strip_prefix('$') else { return Ok((folder.to_owned(), path)) };
    let (name, rest) = rest.split_once('/').unwrap_or((rest, ""));
    let name = name.trim_matches(['{', '}']);
    let value = env::vars_os().find(|(key, _)| key == name).map(|(_, value)| value);
    value
        .map(|root| (root.into(), rest))
        .ok_or_else(|| format!("the environment variable {} is not set", quoted(name)))
}

/// The files that match the pattern, in alphabetical order. `.sol` files are left out.
pub(super) fn matching(folder: &Path, pattern: &str) -> Result<Vec<PathBuf>, String> {
    let (root, rest) = rooted(folder, pattern)?;
    let whole = Path::new(&glob::Pattern::escape(&root.to_string_lossy())).join(rest);
    let found = glob::glob(&whole.to_string_lossy())
        .map_err(|error| format!("it is not a valid pattern: {}", error.msg))?;
    let found: Vec<_> = found.collect::<Result<_, _>>().map_err(|error| error.to_string())?;
    let is_instance =
        |path: &PathBuf| path.is_file() && path.extension().is_none_or(|end| end != "sol");
    let files: Vec<_> = found.into_iter().filter(is_instance).collect();
    if files.is_empty() {
        Err(format!("no file matches {}", root.join(rest).display()))
    } else {
        Ok(files)
    }
}

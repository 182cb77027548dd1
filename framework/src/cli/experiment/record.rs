//! The file of one run.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use sha2::{Digest, Sha256};

use super::name::Name;
use crate::InputError;
use crate::cli::output::Output;
use crate::document::{Document, Version, read_text};

#[derive(Clone, Serialize, Deserialize)]
#[serde(expecting = "the result of an experiment's run")]
pub(super) struct Record {
    pub(super) version: Version<1>,
    pub(super) instance: Name,
    pub(super) schedule: Name,
    pub(super) seed: u64,
    /// The places of the instance and the schedule in their experiment.
    pub(super) order: [usize; 2],
    pub(super) file: PathBuf,
    pub(super) round: Option<Value>,
    /// Digests of the problem, and of the schedule with its budget.
    pub(super) problem: String,
    pub(super) setup: String,
    /// The schedule as YAML, with its defaults filled in.
    pub(super) search: String,
    pub(super) budget: Limits,
    pub(super) best_known: Option<f64>,
    /// A record has either a `result` or an `error`.
    pub(super) result: Option<Measured>,
    pub(super) error: Option<String>,
    /// The keys that hold the solution. Those of the routing program make the record a plan file too.
    #[serde(flatten, skip_deserializing)]
    pub(super) solution: Map<String, Value>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Limits {
    pub(super) seconds: Option<f64>,
    pub(super) iterations: Option<u64>,
    pub(super) threads: usize,
}

impl Limits {
    pub(super) fn time(&self) -> Option<Duration> {
        self.seconds.map(Duration::from_secs_f64)
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Measured {
    pub(super) cost: f64,
    /// The required work left undone, such as customers that are not optional.
    pub(super) unserved: usize,
    pub(super) seconds: f64,
    pub(super) iterations: u64,
    /// The seconds and the cost of each new best solution, among those that leave as little work undone as the last.
    pub(super) history: Vec<[f64; 2]>,
}

impl Record {
    pub(super) fn read(path: &Path) -> Result<Self, InputError> {
        Document::detect(&path.display().to_string(), &read_text(path)?).read()
    }

    pub(super) fn write(&self, path: &Path) -> Result<(), InputError> {
        let text =
            serde_json::to_string(self).map_err(|error| InputError::new(path.display(), error))?;
        Output::new(path, &["json"], &[])?.write(text + "\n")
    }
}

/// Sixteen hexadecimal digits that stand for `bytes`.
pub fn digest(bytes: impl AsRef<[u8]>) -> String {
    Sha256::digest(bytes.as_ref())[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Names this build of the program by a digest of its file. A change to an operator's code changes no schedule, so
/// only this keeps older results from being reused.
pub(super) fn build() -> Result<String, InputError> {
    let program = crate::cli::host::code().and_then(fs::read);
    let program = program.map_err(|error| {
        InputError::new("the program's own file", format_args!("cannot be read: {error}"))
    })?;
    Ok(format!("{}-{}", env!("CARGO_PKG_VERSION"), digest(program)))
}

//! What the shared commands need to know of the program that runs them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::{InputError, Pluggable, Schedule};

/// Implemented by a marker type for each program: `Plain` for any [`Program`](super::Program), and the routing
/// program's own.
pub trait Application: Copy + Send + Sync + 'static {
    /// The solution type.
    type Solution: Pluggable;
    /// The type of an instance's key `round` in an experiment.
    type Round: Copy + Serialize + DeserializeOwned + Send + Sync;
    /// The type of an experiment's key `csv`, which says how to read its tables.
    type Csv: Default + DeserializeOwned;

    /// The program's name.
    const NAME: &'static str;
    /// The names and texts of the built-in schedules.
    const SCHEDULES: &'static [(&'static str, &'static str)];
    /// The names that the examples in the help use.
    const EXAMPLES: Examples;
    /// The title of the report's column that counts the runs that leave required work undone.
    const INCOMPLETE: &'static str;

    /// Reads an instance.
    fn open(path: &Path, round: Option<Self::Round>) -> Result<Opened<Self::Solution>, InputError>;

    /// The best known cost that a file beside the instance at `path` gives, if there is such a file.
    fn best_known(_path: &Path, _start: &Self::Solution) -> Option<Result<f64, InputError>> {
        None
    }

    /// Checks a result from scratch.
    fn verify(best: &Self::Solution) -> Result<Verified, String>;

    /// The numbers in one column of a table, by the names in its column `instance`.
    fn figures(
        path: &Path,
        column: &str,
        settings: &Self::Csv,
    ) -> Result<HashMap<String, f64>, InputError>;

    /// What is wrong with running a valid schedule from a new start, if anything.
    fn doubt(_schedule: &Schedule<Self::Solution>) -> Option<&'static str> {
        None
    }

    /// What the progress bar says of a solution after its cost.
    fn remark(best: &Self::Solution) -> Option<String>;
}

/// What stands in the help for `{instance}`, `{schedule}`, `{operator}` and `{experiment}`.
#[allow(missing_docs, reason = "the fields are named above")]
pub struct Examples {
    pub instance: &'static str,
    pub schedule: &'static str,
    pub operator: &'static str,
    pub experiment: &'static str,
}

/// An instance that has been read.
pub struct Opened<S> {
    /// The solution that a search starts from.
    pub start: S,
    /// Works out a digest of the instance as it was read, which may take a while.
    pub digest: Box<dyn Fn() -> String>,
    /// The other files that the instance's file refers to.
    pub included: Vec<PathBuf>,
    /// The time that reading spent on servers, which does not count against a budget.
    pub waited: Duration,
}

/// A result that has passed its check.
pub struct Verified {
    /// The true cost.
    pub cost: f64,
    /// How much required work it leaves undone.
    pub missing: usize,
    /// The solution, as the keys that are added to the run's result file.
    pub solution: Map<String, Value>,
}

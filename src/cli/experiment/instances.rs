//! The instances that an experiment's patterns stand for.

use std::env;
use std::path::{Path, PathBuf};

use shakedown_framework::InputError;
use shakedown_framework::document::quoted;
use shakedown_vrp::formats::{ProblemFile, ReadOptions};
use shakedown_vrp::spec::Rounding;
use shakedown_vrp::{Itinerary, Problem, Report};

use super::record::digest;
use crate::cli::note;

pub(super) struct Instance {
    pub(super) name: String,
    pub(super) path: PathBuf,
    pub(super) round: Option<Rounding>,
    /// Of the problem as it is read, with all its files.
    pub(super) digest: String,
    pub(super) best_known: Option<f64>,
    /// The files that it names.
    pub(super) included: Vec<PathBuf>,
}

impl Instance {
    /// One that cannot be read is kept, so that its runs are recorded as failed.
    pub(super) fn new(path: PathBuf, round: Option<Rounding>, takes_sol: bool) -> Self {
        let name = path.file_stem().unwrap_or_default().display().to_string();
        let mut instance = Self {
            name,
            path,
            round,
            digest: String::new(),
            best_known: None,
            included: Vec::new(),
        };
        let file = instance.read();
        instance.digest = file.as_ref().map_or_else(|error| digest(error.to_string()), digest_of);
        instance.included.extend(
            file.iter().flat_map(|file| file.included.iter().chain(&file.appointments)).cloned(),
        );
        let sol = instance.path.with_extension("sol");
        if let Some(file) = file.ok().filter(|_| takes_sol && sol.exists()) {
            let cost = cost_of(&sol, &file.problem);
            instance.best_known =
                cost.inspect_err(|error| note(format_args!("warning: {error}"))).ok();
        }
        instance
    }

    pub(super) fn read(&self) -> Result<ProblemFile, InputError> {
        let mut options = ReadOptions::default();
        options.round = self.round;
        ProblemFile::read(&self.path, &options)
    }
}

pub(super) fn digest_of(file: &ProblemFile) -> String {
    digest(serde_json::to_string(&file.spec).expect("all keys are text"))
}

/// Its `Cost` line is not trusted, as files differ in its unit and rounding.
fn cost_of(sol: &Path, problem: &Problem) -> Result<f64, InputError> {
    let report = Report::check(problem, &Itinerary::read(sol, problem)?);
    match report.violations.is_empty() && missing(&report, problem) == 0 {
        true => Ok(report.cost.total.get()),
        false => Err(InputError::new(
            sol.display(),
            "it breaks a rule or leaves customers out, so it gives no best-known cost; is `round` right?",
        )),
    }
}

/// How many unserved customers are not optional.
pub(super) fn missing(report: &Report, problem: &Problem) -> usize {
    let customers = report.unserved.iter().filter_map(|one| problem.customer_named(&one.customer));
    customers.filter(|customer| !customer.is_optional()).count()
}

/// The folder that a path in a spec starts from, and the rest. That is the spec's own, or `$NAME`.
pub(super) fn rooted<'a>(folder: &Path, path: &'a str) -> Result<(PathBuf, &'a str), String> {
    let Some(rest) = path.strip_prefix('$') else { return Ok((folder.to_owned(), path)) };
    let (name, rest) = rest.split_once('/').unwrap_or((rest, ""));
    let name = name.trim_matches(['{', '}']);
    let value = env::vars_os().find(|(key, _)| key == name).map(|(_, value)| value);
    value
        .map(|root| (root.into(), rest))
        .ok_or_else(|| format!("the environment variable {} is not set", quoted(name)))
}

/// The files that match, in order, but for solutions.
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

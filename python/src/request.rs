//! The arguments that every command takes: the problem, the last plan and the events since.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use serde::Deserialize;
use shakedown::framework::document::{self, Document};
use shakedown::framework::{InputError, ValueError};
use shakedown::job::{Standing, Warn};
use shakedown::vrp::formats::{GivenMatrix, InMemory, PlanSource, ProblemFile, ReadOptions};
use shakedown::vrp::spec::{Date, Matrix, Name, Rounding};
use shakedown::vrp::{Cost, Itinerary, Time};

/// What errors call the arguments of a function.
const ARGUMENTS: &str = "arguments";

/// A matrix as Python hands it over: its profile, whether it has distances, and a square array of `f64`.
pub(crate) type RawMatrix<'py> = (Option<String>, bool, Bound<'py, PyAny>);

/// Each field is the argument of that name. A path may be the key of a text that stands in for the file.
#[derive(Deserialize)]
pub(crate) struct Request {
    problem: PathBuf,
    plan: Option<PathBuf>,
    base: Option<PathBuf>,
    first_day: Option<Date>,
    appointments: Option<PathBuf>,
    round: Option<Rounding>,
    fewest_vehicles: Option<bool>,
    margin: Option<Time>,
    stability: Option<Cost>,
    now: Option<String>,
    status: Option<PathBuf>,
    off: Option<Vec<Name>>,
    /// The files that a problem was read from before it was pickled.
    #[serde(default)]
    inputs: Vec<PathBuf>,
    /// See [`ProblemFile::gone`].
    #[serde(default)]
    gone: [Vec<Name>; 2],
}

/// Reads the arguments that a `T` has, and passes over the others.
pub(crate) fn arguments<T: serde::de::DeserializeOwned>(json: &str) -> Result<T, InputError> {
    Document::detect(ARGUMENTS, json).read()
}

pub(crate) fn wrong(argument: &str, cause: impl std::fmt::Display) -> InputError {
    InputError::new(ARGUMENTS, cause).in_path(&document::Path::root().key(argument))
}

impl Request {
    /// The files that it reads, and that saving a plan must not overwrite.
    pub(crate) fn paths(&self, file: &ProblemFile) -> Vec<PathBuf> {
        let named = [&self.problem].into_iter().chain(&self.appointments).chain(&self.status);
        named
            .chain(&file.included)
            .chain(&file.appointments)
            .chain(&self.base)
            .chain(&self.inputs)
            .filter_map(|path| path.canonicalize().ok())
            .collect()
    }

    pub(crate) fn read(
        &self,
        texts: &mut HashMap<PathBuf, String>,
        matrices: Vec<GivenMatrix>,
        warn: Warn,
    ) -> Result<Standing, InputError> {
        let mut take =
            |path: &Path| texts.remove(path).map(|text| (path.display().to_string(), text));
        let source = self.plan.as_deref().map(|path| {
            take(path).map_or_else(
                || PlanSource::open(path),
                |(name, text)| Ok(PlanSource::text(&name, text)),
            )
        });
        let base = self.base.as_deref().map(|path| {
            take(path).map_or_else(
                || Itinerary::read_json(path),
                |(name, text)| Itinerary::parse_json(&name, &text),
            )
        });
        let (document, status) = (take(&self.problem), self.status.as_deref().and_then(&mut take));
        let appointments = self.appointments.as_ref().and_then(|path| texts.remove_entry(path));
        let lists = ["<customers>", "<vehicles>", "<appointments>"]
            .iter()
            .filter_map(|name| texts.remove_entry(Path::new(name)));
        let in_memory = InMemory {
            tables: lists.chain(appointments).collect(),
            gone: self.gone.clone(),
            matrices,
            ..InMemory::default()
        };

        let mut options = ReadOptions::default();
        options.now = self
            .now
            .as_deref()
            .map(str::parse)
            .transpose()
            .map_err(|cause: ValueError| wrong("now", cause))?;
        (options.from, options.round, options.margin) = (self.first_day, self.round, self.margin);
        (options.appointments, options.fewest_vehicles) =
            (self.appointments.clone(), self.fewest_vehicles == Some(true));
        let now = options.now;
        let read = |last| {
            options.last = last;
            let text = document.map(|(_, text)| text);
            ProblemFile::read_with(&self.problem, text, &options, in_memory, &mut |_| {})
        };
        let mut standing =
            Standing::read(source.transpose()?.as_ref(), base.transpose()?, read, warn)?;

        if let Some(price) = self.stability {
            standing.set_stability(price).map_err(|cause| wrong("stability", cause))?;
        }
        let Standing { file, events, .. } = &mut standing;
        (events.now, events.off) = (now, self.off.clone().unwrap_or_default());
        events.statuses = match (status, &self.status) {
            (Some((name, text)), _) => file.parse_statuses(&name, &text)?,
            (None, Some(path)) => file.read_statuses(path)?,
            (None, None) => Vec::new(),
        };
        Ok(standing)
    }
}

/// Reads an array in which NaN and infinity stand for no road. It takes one row at a time, which is faster than
/// copying the whole array first.
pub(crate) fn matrix((profile, is_distances, array): RawMatrix) -> PyResult<GivenMatrix> {
    let (mut row, mut result) = (Vec::new(), Ok(()));
    let read_row = |row: &mut Vec<f64>, from: usize| {
        let bytes: PyBackedBytes = array.get_item(from)?.call_method0("tobytes")?.extract()?;
        row.clear();
        row.extend(bytes.as_chunks().0.iter().map(|&cell| f64::from_ne_bytes(cell)));
        PyResult::Ok(())
    };
    let matrix = Matrix::from_fn(array.len()?, |from, to| {
        if to == 0 && result.is_ok() {
            result = read_row(&mut row, from);
        }
        row.get(to).copied().filter(|&leg| leg < f64::INFINITY)
    });
    result.map(|()| GivenMatrix { profile: profile.map(Name::from), is_distances, matrix })
}

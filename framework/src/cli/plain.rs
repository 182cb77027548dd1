//! A [`Program`] as the shared commands see it.

use std::collections::HashMap;
use std::marker::PhantomData;
use std::path::Path;
use std::time::Duration;

use serde::{Deserialize, Deserializer, Serialize, de};

use super::Program;
use super::application::{Application, Examples, Opened, Verified};
use super::experiment::digest;
use crate::InputError;
use crate::document::{quoted, read_text};

pub(super) struct Plain<P>(PhantomData<fn() -> P>);

impl<P> Copy for Plain<P> {}

impl<P> Clone for Plain<P> {
    fn clone(&self) -> Self {
        *self
    }
}

/// The type of an experiment's keys that only the routing program reads. Any value is refused.
#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct Unused;

impl<'de> Deserialize<'de> for Unused {
    fn deserialize<D: Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
        Err(de::Error::custom("this program has no use for this key"))
    }
}

impl<P: Program> Application for Plain<P> {
    type Solution = P;
    type Round = Unused;
    type Csv = Unused;

    const NAME: &'static str = P::NAME;
    const SCHEDULES: &'static [(&'static str, &'static str)] = P::SCHEDULES;
    const EXAMPLES: Examples = Examples {
        instance: "instance.txt",
        schedule: if let [(first, _), ..] = P::SCHEDULES { first } else { "schedule.yaml" },
        operator: "basic-vns",
        experiment: "experiment.yaml",
    };
    const INCOMPLETE: &'static str = "Incomplete";

    fn open(path: &Path, _: Option<Unused>) -> Result<Opened<P>, InputError> {
        let text = read_text(path)?;
        let start = P::read(&path.display().to_string(), &text)?;
        Ok(Opened {
            start,
            digest: Box::new(move || digest(&text)),
            included: Vec::new(),
            waited: Duration::ZERO,
        })
    }

    fn verify(best: &P) -> Result<Verified, String> {
        best.check_invariants()
            .map_err(|cause| format!("its solution fails its own check: {cause}"))?;
        let (rank, solution) =
            (best.rank(), [("solution".to_owned(), best.write().into())].into_iter().collect());
        match (rank.is_feasible(), rank.cost().is_finite()) {
            (false, _) => Err("its solution breaks a hard rule".to_owned()),
            (_, false) => Err(format!("its solution costs {}", rank.cost())),
            _ => Ok(Verified { cost: rank.cost(), missing: rank.missing() as usize, solution }),
        }
    }

    /// The table has commas or semicolons, and numbers with a decimal point.
    fn figures(path: &Path, column: &str, _: &Unused) -> Result<HashMap<String, f64>, InputError> {
        let text = read_text(path)?;
        let error = |line: u64, cause: String| {
            InputError::new(path.display(), cause).at_line(line as usize)
        };
        let delimiter = if text.lines().next().is_some_and(|titles| titles.contains(';')) {
            b';'
        } else {
            b','
        };
        let mut table = csv::ReaderBuilder::new();
        let mut table = table
            .delimiter(delimiter)
            .flexible(true)
            .trim(csv::Trim::All)
            .from_reader(text.as_bytes());
        let titles = table.headers().map_err(|cause| error(1, cause.to_string()))?;
        let find = |title: &str| {
            let index = titles.iter().position(|own| own.eq_ignore_ascii_case(title));
            index.ok_or_else(|| error(1, format!("there is no column {}", quoted(title))))
        };
        let (names, numbers, mut figures) = (find("instance")?, find(column)?, HashMap::new());
        for row in table.records() {
            let row = row.map_err(|cause| InputError::new(path.display(), cause))?;
            let (line, name) =
                (row.position().map_or(1, csv::Position::line), row.get(names).unwrap_or_default());
            let Some(cell) = row.get(numbers).filter(|cell| !cell.is_empty()) else { continue };
            let figure = cell.parse().ok().filter(|figure: &f64| figure.is_finite());
            let figure = figure.ok_or_else(|| {
                error(line, format!("expected a number like 12.5, found {}", quoted(cell)))
            })?;
            if figures.insert(name.to_owned(), figure).is_some() {
                return Err(error(line, "an earlier row has this instance too".to_owned()));
            }
        }
        Ok(figures)
    }

    fn remark(best: &P) -> Option<String> {
        let rank = best.rank();
        let remarks = [
            (!rank.is_feasible()).then(|| "infeasible".to_owned()),
            (rank.is_feasible() && !rank.is_complete()).then(|| "incomplete".to_owned()),
            (rank.count() > 0).then(|| format!("count {}", rank.count())),
        ];
        remarks.into_iter().flatten().reduce(|first, next| format!("{first}, {next}"))
    }
}

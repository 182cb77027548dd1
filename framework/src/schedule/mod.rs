//! Searches composed from YAML.

mod configured;
pub mod drivers;
mod expand;
mod lint;
mod mistakes;
mod origin;
mod reader;
mod schema;
mod slots;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use configured::Configured;
pub(crate) use configured::Weighted;

use crate::document::{Document, Version, to_yaml};
use crate::registry::inlined_schema;
use crate::{DuplicateName, InputError, LocalSearch, Pluggable, Stop, components};
use reader::Root;

/// A search, as a YAML file describes it. [`Run::schedule`](crate::Run::schedule) runs it.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(bound = "", deny_unknown_fields, expecting = "a schedule, with the key `search`")]
#[schemars(bound = "S: Pluggable", rename = "Schedule")]
pub struct Schedule<S: Pluggable> {
    /// The version of the schedule format.
    #[serde(default)]
    version: Version<1>,
    /// The driver or local search to run.
    search: Configured<S::LocalSearch>,
    /// The prices that the search puts on hard rules.
    #[serde(default)]
    pub(crate) relax: S::Relax,
    /// When the run ends.
    #[serde(default)]
    stop: Stop,
    #[serde(skip)]
    warnings: Vec<InputError>,
    /// The file's name and text, to place the errors of building.
    #[serde(skip)]
    source: (String, String),
}

impl<S: Pluggable> Schedule<S> {
    /// Reads a schedule. Errors call it `name`.
    pub fn from_yaml(name: &str, text: &str) -> Result<Self, InputError> {
        let document = Document::yaml(name, text);
        let schedule: Self = reader::read::<S, _>(
            &document,
            Root::Settings(inlined_schema(<Self as JsonSchema>::json_schema)),
        )?;
        Ok(Self {
            warnings: lint::warnings(&document)?,
            source: (name.to_owned(), text.to_owned()),
            ..schedule
        })
    }

    /// Whether its components can be built for a run that begins at `start`. The error has the place of each that
    /// cannot.
    pub fn check(&self, start: &S) -> Result<(), InputError> {
        self.build(start).map(drop)
    }

    pub(crate) fn build(&self, start: &S) -> Result<Box<dyn LocalSearch<S>>, InputError> {
        drivers::build_search(&self.search, start).map_err(|error| {
            let document = Document::yaml(&self.source.0, &self.source.1);
            let placed = document.errors(error.mistakes());
            placed.unwrap_or_else(|| InputError::new(&self.source.0, error))
        })
    }

    /// The schedule as valid input, with ranges spelt out and defaults filled in.
    pub fn to_yaml(&self) -> String {
        to_yaml(&serde_json::to_value(self).unwrap_or_else(|error| error.to_string().into()))
    }

    /// The JSON Schema of schedules, with every component that is registered.
    pub fn json_schema() -> Result<String, DuplicateName> {
        Ok(format!("{:#}\n", schema::schema::<S>(&components::<S>()?)))
    }

    /// The parts of the schedule that can have no effect, such as a step after one that never ends.
    pub fn warnings(&self) -> &[InputError] {
        &self.warnings
    }

    /// The limits that the schedule gives.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}

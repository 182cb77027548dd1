//! Searches composed from YAML.

mod configured;
pub mod drivers;
mod expand;
mod lint;
mod named;
mod schema;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use configured::Configured;
pub(crate) use named::build_search;

use crate::document::{Document, Version, to_yaml};
use crate::{DuplicateName, InputError, Pluggable, Stop, components};

/// A search, as a YAML file describes it. [`Run::schedule`](crate::Run::schedule) runs it.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(bound = "", deny_unknown_fields, expecting = "a schedule, with the key `search`")]
#[schemars(bound = "S: Pluggable", rename = "Schedule")]
pub struct Schedule<S: Pluggable> {
    /// The version of the schedule format.
    #[serde(default)]
    version: Version<1>,
    /// The driver or local search to run.
    pub(crate) search: Configured<S::LocalSearch>,
    /// The prices that the search puts on hard rules.
    #[serde(default)]
    pub(crate) relax: S::Relax,
    /// When the run ends.
    #[serde(default)]
    stop: Stop,
    #[serde(skip)]
    warnings: Vec<InputError>,
}

impl<S: Pluggable> Schedule<S> {
    /// Reads a schedule. Errors call it `name`.
    pub fn from_yaml(name: &str, text: &str) -> Result<Self, InputError> {
        components::<S>().map_err(|duplicate| InputError::new(name, duplicate))?;
        let document = Document::yaml(name, text);
        let schedule: Self = expand::read(&document)?;
        Ok(Self { warnings: lint::warnings(&document)?, ..schedule })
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

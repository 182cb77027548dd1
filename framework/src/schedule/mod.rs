//! Searches composed from YAML.

pub mod drivers;
mod expand;
mod part;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use part::Part;

use crate::document::{Document, Version};
use crate::{InputError, Pluggable, Stop, components};

/// A search, as a YAML file describes it. [`Run::schedule`](crate::Run::schedule) runs it.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(bound = "", deny_unknown_fields, expecting = "a schedule, with the key `search`")]
#[schemars(bound = "S: Pluggable", rename = "Schedule")]
pub struct Schedule<S: Pluggable> {
    /// The version of the schedule format.
    #[serde(default)]
    version: Version<1>,
    /// The driver or local search to run.
    pub(crate) search: Part<S::LocalSearch>,
    /// The prices that the search puts on hard rules.
    #[serde(default)]
    pub(crate) relax: S::Relax,
    /// When the run ends.
    #[serde(default)]
    stop: Stop,
}

impl<S: Pluggable> Schedule<S> {
    /// Reads a schedule. Errors call it `name`.
    pub fn from_yaml(name: &str, text: &str) -> Result<Self, InputError> {
        components::<S>().map_err(|duplicate| InputError::new(name, duplicate))?;
        expand::read(&Document::yaml(name, text))
    }

    /// The limits that the schedule gives.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}

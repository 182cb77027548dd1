//! VROOM's JSON, in and out.
//!
//! The [`input`] is [checked](check) into a [`model`], and that is [translated](translate) into a problem in [`minutes`].
//! The [`output`] takes only the order of the stops from a plan, and works out the [`timing`] again in VROOM's own units.

mod check;
mod input;
mod minutes;
mod model;
mod output;
pub(super) mod plan;
mod terms;
mod timing;
mod translate;
mod travel;

use std::collections::HashMap;
use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Duration;

use schemars::generate::SchemaSettings;
use serde::de::IgnoredAny;
use shakedown_framework::document::Document;
use shakedown_framework::setting::WallTime;
use shakedown_framework::{InputError, ValueError};

use super::admission::Claim;
use super::problem_text::Flaw;
use super::roads::{self, Filled, RoadShapes, Server, Watch};
use super::{InMemory, ProblemFile};
use crate::report::Tour;
use crate::spec::ProblemSpec;
use crate::{Itinerary, Report};
use model::Model;

/// The iterations for each task, by the level of exploration.
const EFFORTS: [u64; 6] = [50, 150, 400, 800, 1500, 2500];

/// An input in VROOM's format, which its output needs.
#[derive(Clone)]
pub struct Vroom {
    model: Arc<Model>,
    text: Arc<str>,
}

impl fmt::Debug for Vroom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Vroom").finish_non_exhaustive()
    }
}

fn top_keys(text: &str) -> Option<HashMap<String, IgnoredAny>> {
    serde_json::from_str(text.trim_start_matches('\u{feff}')).ok()
}

/// A JSON object with jobs or shipments, and without customers. One that is not valid JSON counts if it has those words
/// in quotes, so that its error is about the syntax.
pub(super) fn recognises(text: &str) -> bool {
    let fits = |has: &dyn Fn(&str) -> bool| (has("jobs") || has("shipments")) && !has("customers");
    let mentions = |key: &str| text.contains(&format!("\"{key}\""));
    let is_object = text.trim_start_matches('\u{feff}').trim_start().starts_with('{');
    is_object
        && (mentions("jobs") || mentions("shipments"))
        && top_keys(text).map_or_else(
            || mentions("vehicles") && fits(&mentions),
            |keys| fits(&|key| keys.contains_key(key)),
        )
}

/// An input that has been read, with its legs.
pub(super) struct Read {
    pub(super) vroom: Vroom,
    pub(super) spec: ProblemSpec,
    pub(super) servers: Vec<Server>,
    pub(super) filled: Filled,
}

pub(super) fn read(
    name: &str,
    text: &str,
    given: &InMemory,
    watch: Watch,
) -> Result<Read, InputError> {
    let document = Document::detect(name, text);
    let all = |flaws: Vec<Flaw>| {
        let errors = flaws
            .iter()
            .map(|flaw| roads::failure(flaw).unwrap_or_else(|| document.error(&flaw.0, &flaw.1)));
        InputError::all(errors).expect_err("there is a flaw")
    };
    let mut checked = check::check(document.read()?).map_err(all)?;
    let (model, places) = (&checked.model, checked.model.places.len());
    given.admit(|| {
        Claim::of_tables(
            model.tasks.len(),
            model.vehicles.len(),
            places,
            2 * model.profiles.len() + 1,
        )
    })?;
    let servers = travel::servers(&checked, &given.road_servers).map_err(|flaw| all(vec![flaw]))?;
    let mut filled = Filled::default();
    match checked.has_matrices() {
        true => checked.take_matrices(),
        false => {
            filled =
                travel::fetch(&mut checked, &servers, watch).map_err(|invalid| all(invalid.0))?
        }
    }
    let model = Arc::new(checked.model);
    Ok(Read {
        spec: translate::translate(&model),
        vroom: Vroom { model, text: text.into() },
        servers,
        filled,
    })
}

impl Vroom {
    /// The JSON Schema of the input.
    pub fn json_schema() -> serde_json::Value {
        SchemaSettings::draft07().into_generator().into_root_schema_for::<input::Input>().to_value()
    }

    /// The input as it was written.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The plan that the vehicles' `steps` give, if any has a task.
    pub fn first_plan(&self) -> Option<Itinerary> {
        let used = self.model.vehicles.iter().filter(|vehicle| !vehicle.steps.is_empty());
        let tours = used.map(|own| {
            Tour::new(
                None,
                own.name.clone(),
                own.steps.iter().map(|&task| self.model.tasks[task].name()),
            )
        });
        Some(Itinerary::new(tours)).filter(|plan| !plan.routes.is_empty())
    }

    /// `options.l`.
    pub fn time_limit(&self) -> Option<Duration> {
        self.model.options.l.map(WallTime::get)
    }

    /// The iterations that `options.x` stands for, or else the `usual` level. With a time limit there are none.
    pub fn iterations(&self, usual: Option<usize>) -> Option<u64> {
        let level = self.model.options.x.or(usual).filter(|_| self.time_limit().is_none())?;
        Some(EFFORTS[level] * self.model.tasks.len() as u64)
    }

    /// No more of `threads` than `options.t` allows.
    pub fn threads(&self, threads: NonZeroUsize) -> NonZeroUsize {
        let most = self.model.options.t.and_then(NonZeroUsize::new);
        most.map_or(threads, |most| most.min(threads))
    }

    /// `options.g`.
    pub fn wants_geometry(&self) -> bool {
        self.model.options.g
    }

    /// Whether some vehicle has a break.
    pub fn has_breaks(&self) -> bool {
        self.model.vehicles.iter().any(|vehicle| !vehicle.breaks.is_empty())
    }
}

impl ProblemFile {
    /// Whether its plans can be written as VROOM's output, and if not, why.
    #[doc(hidden)]
    pub fn fits_vroom(&self) -> Result<&Vroom, ValueError> {
        let vroom = self
            .vroom()
            .ok_or_else(|| ValueError::new("VROOM's output needs a problem in VROOM's format"))?;
        match self.spec.appointments.is_empty() && self.problem.today().is_none() {
            true => Ok(vroom),
            false => Err(ValueError::new(
                "VROOM's output knows no appointments, and no day that is under way",
            )),
        }
    }

    /// The plan as VROOM's output. `times` are those of loading, of solving and of getting the `shapes`.
    #[doc(hidden)]
    pub fn plan_to_vroom(
        &self,
        report: &Report,
        shapes: &RoadShapes,
        times: [Duration; 3],
    ) -> Result<String, ValueError> {
        let line = |route: &_| shapes.line(self.problem.whole(), route);
        let output = output::write(&self.fits_vroom()?.model, report, line, times);
        Ok(super::plan::json(&output.map_err(ValueError::new)?))
    }
}

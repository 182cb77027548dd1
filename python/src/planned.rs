//! A plan with its problem, from which its files are made.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use shakedown::framework::InputError;
use shakedown::job::{Extras, Rendering, SheetFolder, plan_output, texts};
use shakedown::vrp::formats::{ProblemFile, RoadShapes};
use shakedown::vrp::horizon::Changes;
use shakedown::vrp::{Itinerary, Report};

use crate::control::Control;
use crate::errors::detached;

#[pyclass(frozen, module = "shakedown._native")]
pub(crate) struct Planned {
    pub(crate) file: ProblemFile,
    pub(crate) report: Report,
    /// The initial plan, and how this one differs.
    pub(crate) since: Option<(Itinerary, Changes)>,
    /// The files that the problem was read from.
    pub(crate) inputs: Vec<PathBuf>,
}

/// The problem as one document that names no file.
pub(crate) fn document(file: &ProblemFile) -> String {
    match file.vroom() {
        Some(vroom) => vroom.text().to_owned(),
        None => serde_json::to_string(&file.spec).expect("all keys are text"),
    }
}

#[pymethods]
impl Planned {
    /// The plan's `json` or `html` file.
    fn text(&self, py: Python, format: &str, control: &Control) -> PyResult<String> {
        detached(py, || {
            Ok(String::from_utf8_lossy(&self.render(format, "plan", control)?).into_owned())
        })
    }

    /// Writes the file in the format of its extension, whole or not at all. `json` is the plan as it was first made.
    fn save(&self, py: Python, path: PathBuf, json: &str, control: &Control) -> PyResult<()> {
        detached(py, || {
            let output = plan_output(&path, &self.file, &self.inputs())?;
            Ok(match output.extension {
                "json" => output.write(json),
                format => output.write(self.render(format, path.display(), control)?),
            }?)
        })
    }

    /// Writes a page for each route's driver into a folder, and returns their paths.
    fn save_sheets(
        &self,
        py: Python,
        folder: PathBuf,
        control: &Control,
    ) -> PyResult<Vec<PathBuf>> {
        let Self { file, report, .. } = self;
        detached(py, || {
            Ok(SheetFolder::new(&folder)?.write(
                report,
                &file.problem,
                &self.inputs(),
                &mut |all| control.warn(all),
            )?)
        })
    }

    /// How many orders have all their days outside the horizon.
    fn not_due(&self) -> usize {
        self.file.problem.whole().not_due_count()
    }

    /// The arguments, as JSON, that are needed to read its [`problem`](Self::problem) again after pickling.
    fn arguments(&self) -> String {
        let inputs = Vec::from_iter(self.inputs.iter().filter_map(|path| path.to_str()));
        serde_json::json!({"inputs": inputs, "gone": self.file.gone()}).to_string()
    }

    fn problem(&self, py: Python) -> PyResult<String> {
        detached(py, || Ok(document(&self.file)))
    }
}

impl Planned {
    fn inputs(&self) -> Vec<&Path> {
        self.inputs.iter().map(PathBuf::as_path).collect()
    }

    /// Errors call the file `name`.
    fn render(
        &self,
        format: &str,
        name: impl std::fmt::Display,
        control: &Control,
    ) -> Result<Vec<u8>, InputError> {
        let Self { file, report, since, .. } = self;
        let shapes = if Rendering::is_map(format, file) {
            file.road_shapes(report)
        } else {
            RoadShapes::default()
        };
        control.warn(texts(shapes.warnings()));
        let extras = Extras {
            since: since.as_ref().map(|(initial, changes)| (initial, changes)),
            ..Extras::default()
        };
        Rendering { file, report, shapes: &shapes, extras }
            .to(format)
            .map_err(|cause| InputError::new(name, cause))
    }
}

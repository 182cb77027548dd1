//! The files that a plan is written to.

use std::path::{Path, PathBuf};
use std::time::Duration;

pub(super) use shakedown_framework::cli::parts::Output;
use shakedown_framework::{InputError, Statistics};
use shakedown_vrp::Report;
use shakedown_vrp::formats::ProblemFile;

#[cfg(feature = "workbooks")]
const PLAN_FORMATS: &[&str] = &["json", "sol", "csv", "xlsx", "geojson", "html"];
#[cfg(not(feature = "workbooks"))]
const PLAN_FORMATS: &[&str] = &["json", "sol", "csv", "geojson", "html"];

/// The files that a plan goes to.
pub(super) struct PlanOutputs<'a> {
    file: &'a ProblemFile,
    outputs: Vec<Output>,
}

impl<'a> PlanOutputs<'a> {
    pub(super) fn new(
        paths: &[PathBuf],
        file: &'a ProblemFile,
        inputs: &[&Path],
    ) -> Result<Self, InputError> {
        let problem = &file.problem;
        let output = |path: &PathBuf| {
            let output = Output::new(path, PLAN_FORMATS, inputs)?;
            let fits = match output.extension {
                "sol" => problem.fits_sol(),
                "geojson" => problem.fits_geojson(),
                _ => Ok(()),
            };
            fits.map_err(|cause| output.error(cause))?;
            Ok(output)
        };
        Ok(Self { file, outputs: paths.iter().map(output).collect::<Result<_, _>>()? })
    }

    pub(super) fn has_page(&self) -> bool {
        self.outputs.iter().any(|output| output.extension == "html")
    }

    /// About how long it takes to evaluate a plan and to write it, on a slow machine.
    pub(super) fn time_needed(&self) -> Duration {
        let problem = &self.file.problem;
        let data =
            problem.customers().first().map_or(0, |first| first.data().iter().count() as u64);
        let micros = self.outputs.iter().map(|output| match output.extension {
            "sol" => 0,
            "json" => 2,
            "csv" => 6 + data / 2,
            "xlsx" => 45 + 4 * data,
            _ => 11 + data,
        });
        // A route takes about as long as two stops. The load tells how many there are at least.
        let (customers, shifts) = (problem.customers(), problem.shifts());
        let load: f64 =
            customers.iter().filter_map(|c| problem.demand(c.id()).first()).map(|l| l.get()).sum();
        let capacity = shifts.iter().filter_map(|shift| shift.capacity().first()).max();
        let routes = capacity.map_or(0, |most| (load / most.get()) as usize).min(shifts.len());
        Duration::from_micros(3 + micros.sum::<u64>()) * (customers.len() + 2 * routes) as u32
    }

    /// Tries every file, even after one has failed.
    pub(super) fn write(
        &self,
        report: &Report,
        statistics: Option<&Statistics>,
    ) -> Result<(), InputError> {
        let write = |output: &Output| {
            let problem = &self.file.problem;
            let bytes = match output.extension {
                "sol" => report.to_sol(problem).map(String::into_bytes),
                "csv" => Ok(self.file.plan_to_csv(report).into()),
                #[cfg(feature = "workbooks")]
                "xlsx" => report.to_xlsx(problem),
                "geojson" => report.to_geojson(problem).map(String::into_bytes),
                "html" => Ok(report.to_html(problem, statistics).into()),
                _ => Ok(report.to_json().into()),
            };
            output.write(bytes.map_err(|cause| output.error(cause))?)
        };
        InputError::all(self.outputs.iter().filter_map(|output| write(output).err()))
    }
}

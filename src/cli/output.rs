//! The files that a plan is written to.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use shakedown_framework::InputError;
pub(super) use shakedown_framework::cli::parts::Output;
use shakedown_vrp::Report;
use shakedown_vrp::formats::{ProblemFile, RoadShapes, Tiles};

use super::problem::warn_of;
use super::{note, roads};
use crate::job::{Extras, PLAN_FORMATS, Rendering, SheetFolder, plan_output};

/// The flags for the dispatcher's page and the drivers' sheets.
#[derive(Args)]
pub(super) struct PageArgs {
    /// Write a page for the driver of each route into this folder
    #[arg(long, value_name = "FOLDER", display_order = 90)]
    pub(super) sheets: Option<PathBuf>,

    /// Show street tiles behind the page's map, from an address with {z}, {x} and {y}
    #[arg(long, value_name = "URL", requires = "tiles_credit", display_order = 91)]
    tiles: Option<String>,

    /// The credit that the tiles' licence asks for, such as "© OpenStreetMap contributors"
    #[arg(long, value_name = "TEXT", requires = "tiles", display_order = 92)]
    tiles_credit: Option<String>,
}

/// The files that a plan goes to.
pub(super) struct PlanOutputs<'a> {
    file: &'a ProblemFile,
    outputs: Vec<Output>,
    sheets: Option<SheetFolder>,
    tiles: Option<Tiles>,
    /// What the command reads or writes besides the sheets.
    paths: Vec<PathBuf>,
}

impl<'a> PlanOutputs<'a> {
    /// Checks what can be checked without the problem, since reading that may mean a long wait for a road server.
    /// It makes no folder, so it passes over outputs that may be in the folder for the sheets.
    pub(super) fn check_paths(paths: &[PathBuf], pages: &PageArgs) -> Result<(), InputError> {
        if let Some(folder) = pages.sheets.as_ref().filter(|folder| folder.exists()) {
            SheetFolder::new(folder)?;
        }
        let is_folder_to_come = |path: &Path| {
            let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
            pages.sheets.is_some() && folder.is_some_and(|folder| !folder.exists())
        };
        let mut paths = paths.iter().filter(|path| !is_folder_to_come(path));
        paths.try_for_each(|path| Output::new(path, PLAN_FORMATS, &[]).map(drop))
    }

    pub(super) fn new(
        paths: &[PathBuf],
        pages: &PageArgs,
        file: &'a ProblemFile,
        inputs: &[&Path],
    ) -> Result<Self, InputError> {
        let output = |path: &PathBuf| plan_output(path, file, inputs);
        // The sheets' folder is made first, since an output may be in it too.
        let sheets = pages.sheets.as_deref().map(SheetFolder::new).transpose()?;
        let outputs: Vec<_> = paths.iter().map(output).collect::<Result<_, _>>()?;
        let tiles = pages.tiles.as_ref().zip(pages.tiles_credit.as_ref()).map(|(url, credit)| {
            let refuse = |cause: &str| InputError::new("--tiles", cause);
            if outputs.iter().all(|output| output.extension != "html") {
                return Err(refuse("they are for a page, so add one with --output plan.html"));
            } else if !is_on_the_globe(file) {
                return Err(refuse("they need locations with `lat` and `lon`"));
            }
            Tiles::new(url, credit).map_err(|cause| refuse(&cause.to_string()))
        });
        let tiles = tiles.transpose()?;
        let paths = inputs.iter().map(PathBuf::from).chain(paths.iter().cloned()).collect();
        Ok(Self { file, outputs, sheets, tiles, paths })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.outputs.is_empty() && self.sheets.is_none()
    }

    pub(super) fn has_page(&self) -> bool {
        self.outputs.iter().any(|output| output.extension == "html")
    }

    /// About how long it takes to evaluate a plan and to write it, on a slow machine.
    pub(super) fn time_needed(&self) -> Duration {
        let problem = &self.file.problem;
        let data =
            problem.customers().first().map_or(0, |first| first.data().iter().count() as u64);
        // Microseconds for each stop, which grow with its columns of `data`.
        let micros = self.outputs.iter().map(|output| match output.extension {
            "sol" => 0,
            "json" => 2,
            "csv" => 6 + data / 2,
            "xlsx" => 45 + 4 * data,
            "html" => 22 + 2 * data,
            _ => 11 + data,
        });
        let micros = micros.chain(self.sheets.as_ref().map(|_| 10 + data));
        // A route takes about as long as two stops. The load tells how many there are at least.
        let (customers, shifts) = (problem.customers(), problem.shifts());
        let load: f64 =
            customers.iter().filter_map(|c| problem.demand(c.id()).first()).map(|l| l.get()).sum();
        let capacity = shifts.iter().filter_map(|shift| shift.capacity().first()).max();
        let routes = capacity.map_or(0, |most| (load / most.get()) as usize).min(shifts.len());
        Duration::from_micros(3 + micros.sum::<u64>()) * (customers.len() + 2 * routes) as u32
    }

    /// Tries every file, even after one has failed. Maps come last, as they may have to wait for a road server.
    pub(super) fn write(&self, report: &Report, extras: Extras) -> Result<(), InputError> {
        let (maps, plain): (Vec<_>, Vec<_>) =
            self.outputs.iter().partition(|output| Rendering::is_map(output.extension, self.file));
        let write = |outputs: &[&Output], shapes: &RoadShapes| -> Vec<_> {
            outputs
                .iter()
                .filter_map(|output| self.write_one(output, report, shapes, extras).err())
                .collect()
        };
        let mut failures = write(&plain, &RoadShapes::default());
        if let Some(folder) = &self.sheets {
            let others: Vec<_> = self.paths.iter().map(PathBuf::as_path).collect();
            failures.extend(folder.write(report, &self.file.problem, &others, &mut warn_of).err());
        }
        if !maps.is_empty() {
            let shapes = roads::with_bar(|watch| self.file.road_shapes_watching(report, watch));
            shapes.warnings().iter().for_each(|warning| note(format_args!("warning: {warning}")));
            failures.extend(write(&maps, &shapes));
        }
        InputError::all(failures)
    }

    fn write_one(
        &self,
        output: &Output,
        report: &Report,
        shapes: &RoadShapes,
        extras: Extras,
    ) -> Result<(), InputError> {
        let extras = Extras { tiles: self.tiles.as_ref(), ..extras };
        let bytes = Rendering { file: self.file, report, shapes, extras }.to(output.extension);
        output.write(bytes.map_err(|cause| output.error(cause))?)
    }
}

/// Whether the page's map shows latitudes and longitudes, and not a plane of `x` and `y`.
fn is_on_the_globe(file: &ProblemFile) -> bool {
    let depots = file.spec.depots.iter().map(|depot| depot.location);
    let mut places = depots.chain(file.spec.customers.iter().map(|order| order.location));
    file.problem.fits_geojson().is_ok() && places.all(|at| at.lat.is_some() || at.x.is_none())
}

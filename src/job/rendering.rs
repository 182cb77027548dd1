//! A plan in each of its formats.

use std::path::Path;
use std::time::Duration;

use shakedown_framework::cli::parts::Output;
use shakedown_framework::{InputError, Statistics, ValueError};
use shakedown_vrp::formats::{Page, ProblemFile, RoadShapes, Tiles, Vroom};
use shakedown_vrp::horizon::Changes;
use shakedown_vrp::{Itinerary, Report};

/// The extensions of the formats that a plan can be written in.
#[cfg(feature = "workbooks")]
pub(crate) const PLAN_FORMATS: &[&str] = &["json", "sol", "csv", "xlsx", "geojson", "html"];
#[cfg(not(feature = "workbooks"))]
pub(crate) const PLAN_FORMATS: &[&str] = &["json", "sol", "csv", "geojson", "html"];

/// The double extension that asks for VROOM's output.
const VROOM: &str = "vroom.json";

/// Checks that a plan for `file` can be written to `path`, which is none of `inputs`.
pub fn plan_output(
    path: &Path,
    file: &ProblemFile,
    inputs: &[&Path],
) -> Result<Output, InputError> {
    let mut output = Output::new(path, PLAN_FORMATS, inputs)?;
    if path.to_string_lossy().to_ascii_lowercase().ends_with(&format!(".{VROOM}")) {
        output.extension = VROOM;
    }
    let fits = match output.extension {
        "sol" => file.problem.fits_sol(),
        "geojson" => file.problem.fits_geojson(),
        VROOM => file.fits_vroom().map(drop),
        _ => Ok(()),
    };
    fits.map_err(|cause| output.error(cause))?;
    Ok(output)
}

/// What some formats show besides the plan.
#[derive(Clone, Copy, Default)]
pub struct Extras<'a> {
    /// What each operator did, and the cost over time.
    pub statistics: Option<&'a Statistics>,
    /// The initial plan, and how this one differs.
    pub since: Option<(&'a Itinerary, &'a Changes)>,
    /// The street tiles behind the page's map.
    pub tiles: Option<&'a Tiles>,
    /// How long it took to read the problem.
    pub reading: Duration,
    /// How long the search took.
    pub searching: Duration,
}

/// All that a plan's files are made from.
pub struct Rendering<'a> {
    /// The problem.
    pub file: &'a ProblemFile,
    /// The plan.
    pub report: &'a Report,
    /// The roads that its routes take.
    pub shapes: &'a RoadShapes,
    /// What some formats show besides the plan.
    pub extras: Extras<'a>,
}

impl Rendering<'_> {
    /// Whether a format has a map, and so needs the shapes of the roads.
    pub fn is_map(format: &str, file: &ProblemFile) -> bool {
        let has_geometry = format == VROOM && file.vroom().is_some_and(Vroom::wants_geometry);
        matches!(format, "html" | "geojson") || has_geometry
    }

    /// The file's bytes. `format` is the `extension` of a [`plan_output`].
    pub fn to(&self, format: &str) -> Result<Vec<u8>, ValueError> {
        let Self { file, report, shapes, extras } = *self;
        let problem = &file.problem;
        match format {
            "sol" => report.to_sol(problem).map(String::into_bytes),
            "csv" => Ok(file.plan_to_csv(report).into()),
            #[cfg(feature = "workbooks")]
            "xlsx" => {
                let names = extras.since.iter().flat_map(|(_, changes)| &changes.overdue);
                let names: std::collections::HashSet<_> = names.collect();
                let overdue = file.spec.customers.iter().filter(|order| names.contains(&order.id));
                report.to_xlsx_with_overdue(problem, &Vec::from_iter(overdue))
            }
            "geojson" => report.to_geojson_along(problem, shapes).map(String::into_bytes),
            VROOM => {
                let times = [extras.reading, extras.searching, Duration::ZERO];
                file.plan_to_vroom(report, shapes, times).map(String::into_bytes)
            }
            "html" => {
                let page = Page::new(report, problem).orders_of(&file.spec).along(shapes);
                let page = extras.tiles.into_iter().fold(page, Page::tiles);
                let page = extras.statistics.into_iter().fold(page, Page::statistics);
                let page =
                    extras.since.map_or(page, |(initial, changes)| page.since(initial, changes));
                Ok(page.to_html().into())
            }
            _ => Ok(report.to_json().into()),
        }
    }
}

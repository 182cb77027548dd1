//! A plan in each of its formats.

use shakedown_framework::{Statistics, ValueError};
use shakedown_vrp::formats::{Page, ProblemFile, RoadShapes, Tiles};
use shakedown_vrp::horizon::Changes;
use shakedown_vrp::{Itinerary, Report};

/// By their extensions.
#[cfg(feature = "workbooks")]
pub const PLAN_FORMATS: &[&str] = &["json", "sol", "csv", "xlsx", "geojson", "html"];
/// By their extensions.
#[cfg(not(feature = "workbooks"))]
pub const PLAN_FORMATS: &[&str] = &["json", "sol", "csv", "geojson", "html"];

/// What a page shows besides the plan.
#[derive(Clone, Copy, Default)]
pub struct Extras<'a> {
    /// Of the search.
    pub statistics: Option<&'a Statistics>,
    /// The initial plan, and how this one differs.
    pub since: Option<(&'a Itinerary, &'a Changes)>,
    /// The streets behind its map.
    pub tiles: Option<&'a Tiles>,
}

/// All that a plan's files are made from.
pub struct Rendering<'a> {
    /// The problem.
    pub file: &'a ProblemFile,
    /// The plan.
    pub report: &'a Report,
    /// The roads that its routes take.
    pub shapes: &'a RoadShapes,
    /// What its page shows besides.
    pub extras: Extras<'a>,
}

impl Rendering<'_> {
    /// Whether a format has a map, and so needs the shapes of the roads.
    pub fn is_map(format: &str) -> bool {
        matches!(format, "html" | "geojson")
    }

    /// The file in one of the [`PLAN_FORMATS`].
    pub fn to(&self, format: &str) -> Result<Vec<u8>, ValueError> {
        let Self { file, report, shapes, extras } = *self;
        let problem = &file.problem;
        match format {
            "sol" => report.to_sol(problem).map(String::into_bytes),
            "csv" => Ok(file.plan_to_csv(report).into()),
            #[cfg(feature = "workbooks")]
            "xlsx" => report.to_xlsx(problem),
            "geojson" => report.to_geojson_along(problem, shapes).map(String::into_bytes),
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

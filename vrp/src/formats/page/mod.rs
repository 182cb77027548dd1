//! A plan as one HTML page for the dispatcher, and as a sheet for each driver.
//!
//! Users' text reaches the page only in its JSON. The script shows it as text nodes, but for the
//! sheets, which come as markup that `sheet.rs` has escaped.

mod background;
mod changes;
mod contact;
mod content;
mod sheet;
mod text;

use shakedown_framework::Statistics;

pub use background::Tiles;
pub use sheet::RouteSheet;
pub(super) use sheet::sheets;

use super::RoadShapes;
use crate::horizon::Changes;
use crate::spec::{Customer, ProblemSpec};
use crate::{Itinerary, Problem, Report};

const TEMPLATE: &str = include_str!("page.html");
const STYLE: [&str; 2] = [sheet::STYLE, include_str!("page.css")];
const SCRIPT: [&str; 8] = [
    include_str!("elements.js"),
    include_str!("links.js"),
    include_str!("background.js"),
    include_str!("map.js"),
    include_str!("timeline.js"),
    include_str!("orders.js"),
    include_str!("statistics.js"),
    include_str!("page.js"),
];

/// The dispatcher's page for a plan. It is one file, and works without a network.
///
/// ```
/// use shakedown_vrp::formats::{Page, ProblemFile, ReadOptions, Tiles};
/// use shakedown_vrp::{Itinerary, Report};
///
/// let text = "
/// travel: {type: haversine}
/// depots: [{id: store, location: {lat: 51.3, lon: 12.3}}]
/// vehicles: [{id: van}]
/// customers: [{id: sofa, location: {lat: 51.4, lon: 12.4}, data: {Phone: 0341 000001}}]";
/// let file = ProblemFile::parse("shop.yaml", text, &ReadOptions::default())?;
/// let plan = Itinerary::parse("plan.sol", "Route #1: sofa", &file.problem)?;
/// let report = Report::check(&file.problem, &plan);
///
/// let tiles = Tiles::new("https://tiles.example.org/{z}/{x}/{y}.png", "© The map's makers")?;
/// let roads = file.road_shapes(&report);
/// let html = Page::new(&report, &file.problem).along(&roads).tiles(&tiles).to_html();
/// assert!(html.contains("tel:0341000001"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
#[must_use]
pub struct Page<'a> {
    report: &'a Report,
    problem: &'a Problem,
    statistics: Option<&'a Statistics>,
    roads: Option<&'a RoadShapes>,
    tiles: Option<&'a Tiles>,
    since: Option<(&'a Itinerary, &'a Changes)>,
    all_orders: &'a [Customer],
}

impl<'a> Page<'a> {
    /// The page for `report`, which is of a plan for `problem`.
    pub fn new(report: &'a Report, problem: &'a Problem) -> Self {
        Self {
            report,
            problem: problem.whole(),
            statistics: None,
            roads: None,
            tiles: None,
            since: None,
            all_orders: &[],
        }
    }

    /// Shows how the search went.
    pub fn statistics(self, statistics: &'a Statistics) -> Self {
        Self { statistics: Some(statistics), ..self }
    }

    /// Draws the routes along `roads`.
    pub fn along(self, roads: &'a RoadShapes) -> Self {
        Self { roads: Some(roads), ..self }
    }

    /// Shows streets behind the map, if the locations have `lat` and `lon`.
    pub fn tiles(self, tiles: &'a Tiles) -> Self {
        Self { tiles: Some(tiles), ..self }
    }

    /// Lists the `changes` since the plan `initial`, with where each stop was and where it is.
    pub fn since(self, initial: &'a Itinerary, changes: &'a Changes) -> Self {
        Self { since: Some((initial, changes)), ..self }
    }

    /// Lets the page's search also find those orders of `spec` that are not in the problem, since they are completed or due on other days.
    pub fn orders_of(self, spec: &'a ProblemSpec) -> Self {
        Self { all_orders: &spec.customers, ..self }
    }

    /// The page as the text of one HTML file.
    pub fn to_html(&self) -> String {
        let origin = self.tiles.map(|tiles| format!(" {}", tiles.origin)).unwrap_or_default();
        let page =
            TEMPLATE.replace(" /* tiles */", &origin).replace("/* style */", &STYLE.concat());
        // The data goes in last, so that nothing in it is taken for a placeholder.
        let data = content::json(self).to_string().replace('<', "\\u003c");
        page.replace("/* script */", &SCRIPT.concat()).replace("/* data */", &data)
    }
}

//! The roads that a plan's legs take, for maps.

use std::collections::{HashMap, HashSet};

use shakedown_framework::InputError;

use super::cache::{Cache, Head, Kind};
use super::osrm::{Osrm, Refusal};
use super::places::Point;
use super::simplify::simplified;
use super::{RoadProgress, Server, Watch};
use crate::formats::geography::{calls, vehicle};
use crate::report::RouteReport;
use crate::spec::Name;
use crate::{Problem, Report};

/// The most legs in one request. OSRM takes 500 places by default, but a proxy may not take so long a URL.
const MAX_LEGS: usize = 100;

/// From where and to where.
type Leg = [Point; 2];

/// The line of each leg. It is empty if the server found no way.
type Lines = HashMap<Leg, Vec<Point>>;

/// The roads that the routes of a plan take, from [`ProblemFile::road_shapes`](crate::formats::ProblemFile::road_shapes).
/// The default has none, which gives straight lines.
#[derive(Clone, Debug, Default)]
pub struct RoadShapes {
    /// By the problem's profile.
    lines: HashMap<Option<Name>, Lines>,
    warnings: Vec<InputError>,
}

impl RoadShapes {
    /// Why some roads could not be had or kept. Legs without one are drawn straight.
    pub fn warnings(&self) -> &[InputError] {
        &self.warnings
    }

    pub(in crate::formats) fn fetch(
        servers: &[Server],
        problem: &Problem,
        report: &Report,
        watch: Watch,
    ) -> Self {
        let mut shapes = Self::default();
        for server in servers {
            let own = report
                .routes
                .iter()
                .filter(|route| profile(problem, route) == Some(&server.profile));
            let legs = own
                .flat_map(|route| legs(problem, route))
                .flatten()
                .filter(|[from, to]| from != to);
            let lines = gather(server, &Vec::from_iter(legs), &mut shapes.warnings, watch);
            shapes.lines.insert(server.profile.clone(), lines);
        }
        shapes
    }

    /// For each leg of a route in turn, the longitudes and latitudes of its road, or none if that is not known.
    /// It gives `None` if the vehicle's travel is by no server.
    pub(in crate::formats) fn of(
        &self,
        problem: &Problem,
        route: &RouteReport,
    ) -> Option<Vec<Vec<[f64; 2]>>> {
        let lines = self.lines.get(profile(problem, route)?)?;
        let line = |leg: Option<Leg>| {
            leg.and_then(|leg| lines.get(&leg))
                .into_iter()
                .flatten()
                .map(|at| at.degrees())
                .collect()
        };
        Some(legs(problem, route).into_iter().map(line).collect())
    }

    /// A route as one line, with a straight piece for each leg whose road is not known.
    pub(in crate::formats) fn line(
        &self,
        problem: &Problem,
        route: &RouteReport,
    ) -> Option<Vec<[f64; 2]>> {
        let mut line = Vec::new();
        for (road, leg) in self.of(problem, route)?.into_iter().zip(legs(problem, route)) {
            let straight = leg.filter(|[from, to]| road.is_empty() && from != to);
            line.extend(road.into_iter().chain(straight.into_iter().flatten().map(Point::degrees)));
        }
        line.dedup();
        (line.len() > 1).then_some(line)
    }
}

fn profile<'a>(problem: &'a Problem, route: &RouteReport) -> Option<&'a Option<Name>> {
    Some(&vehicle(problem, route)?.profile)
}

/// A leg is `None` if one of its ends has no coordinates.
fn legs(problem: &Problem, route: &RouteReport) -> Vec<Option<Leg>> {
    let points: Vec<_> = calls(problem, route).map(Point::of).collect();
    points.windows(2).map(|ends| Some([ends[0]?, ends[1]?])).collect()
}

/// The lines of `legs`, as far as the cache and the server give them.
fn gather(server: &Server, legs: &[Leg], warnings: &mut Vec<InputError>, watch: Watch) -> Lines {
    let (identity, mut lines) = (server.settings.identity(), Lines::new());
    let mut warn = |cause: String| warnings.push(InputError::new("the map", cause));
    let Ok(mut cache) = Cache::open(server).map_err(&mut warn) else { return lines };
    let mut lacking: HashSet<_> = legs.iter().copied().collect();
    let is_wanted = |head: &Head| legs_in(head).any(|leg| lacking.contains(&leg));
    cache.read(Kind::Shapes, is_wanted, |head, body| {
        lines.extend(legs_in(&head).zip(decoded(&body)))
    });
    lacking.retain(|leg| !lines.contains_key(leg));

    // Legs that follow one another are asked for as one route.
    let asked: Vec<_> = legs.iter().copied().filter(|leg| lacking.remove(leg)).collect();
    let mut chains: Vec<_> =
        asked.chunk_by(|a, b| a[1] == b[0]).flat_map(|chain| chain.chunks(MAX_LEGS)).collect();
    let (mut osrm, task, mut done) =
        (Osrm::new(&server.settings), format!("roads for the map from {identity}"), 0);
    while let Some(chain) = chains.pop() {
        watch(RoadProgress { task: &task, done, total: asked.len() });
        let points: Vec<_> =
            [chain[0][0]].into_iter().chain(chain.iter().map(|leg| leg[1])).collect();
        let found = match osrm.lines(&points) {
            Ok(Some(found)) => found.iter().map(|line| simplified(line)).collect(),
            Ok(None) | Err(Refusal::TooBig | Refusal::NoRoute | Refusal::NoSegment)
                if chain.len() > 1 =>
            {
                chains.extend(chain.chunks(chain.len().div_ceil(2)));
                continue;
            }
            Ok(None) | Err(Refusal::NoRoute | Refusal::NoSegment) => vec![Vec::new()],
            Err(refusal) => {
                let (straight, cause) = (asked.len() - done, osrm.blame(refusal));
                warn(format!("{straight} of its legs are straight lines, since {cause}"));
                break;
            }
        };
        cache.append(Kind::Shapes, [&points[..chain.len()], &points[1..]], &encoded(&found));
        lines.extend(chain.iter().copied().zip(found));
        done += chain.len();
    }
    cache.trouble().into_iter().for_each(warn);
    lines
}

fn legs_in(head: &Head) -> impl Iterator<Item = Leg> {
    head.from.iter().zip(&head.to).map(|(&from, &to)| [from, to])
}

/// The cache has each line as the count of its points, and then their longitudes and latitudes.
fn encoded(lines: &[Vec<Point>]) -> Vec<u32> {
    let mut numbers = Vec::new();
    for line in lines {
        numbers.push(line.len() as u32);
        numbers.extend(line.iter().flat_map(|point| point.0).map(i32::cast_unsigned));
    }
    numbers
}

fn decoded(mut numbers: &[u32]) -> impl Iterator<Item = Vec<Point>> {
    std::iter::from_fn(move || {
        let count = *numbers.split_off_first()? as usize;
        let pairs = numbers.split_off(..count.checked_mul(2)?)?.as_chunks::<2>().0;
        Some(pairs.iter().map(|pair| Point(pair.map(u32::cast_signed))).collect())
    })
}

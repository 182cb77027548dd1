//! OSRM's `table` and `route` services.

use std::collections::HashMap;
use std::fmt::Display;
use std::time::{Duration, Instant};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use shakedown_framework::document::{plain, printable, quoted};

use super::http::{Client, Failure, Reply};
use super::places::Point;
use super::table::{OFF_MAP, Tile};
use crate::spec::{Cell, RoadServer};

const MAX_TRIES: u32 = 4;
/// The pause after the first try. Each later one is twice as long.
const FIRST_PAUSE: Duration = Duration::from_millis(250);

/// Why a request gave no answer.
pub(super) enum Refusal {
    /// It has too many places for the server, or its URL is too long.
    TooBig,
    /// One of its places has no road near it.
    NoSegment,
    /// Two of its places have no way between them.
    NoRoute,
    /// The cause follows the server's name in a sentence.
    Failed(String),
}

fn nonsense(what: impl Display) -> Refusal {
    Refusal::Failed(format!("gave an answer that cannot be used: {what}"))
}

/// What every reply has.
#[derive(Deserialize)]
struct Status {
    code: String,
    message: Option<String>,
}

#[derive(Deserialize)]
struct TableReply {
    durations: Vec<Vec<Option<f64>>>,
    distances: Vec<Vec<Option<f64>>>,
    sources: Option<Vec<Waypoint>>,
    destinations: Option<Vec<Waypoint>>,
}

#[derive(Deserialize)]
struct Waypoint {
    /// The metres by which the place was moved to a road.
    distance: Option<f64>,
}

#[derive(Deserialize)]
struct RouteReply {
    routes: Vec<Route>,
}

#[derive(Deserialize)]
struct Route {
    geometry: LineString,
    #[serde(default)]
    legs: Vec<RouteLeg>,
}

#[derive(Deserialize)]
struct LineString {
    coordinates: Vec<[f64; 2]>,
}

#[derive(Deserialize)]
struct RouteLeg {
    annotation: Option<Annotation>,
}

#[derive(Deserialize)]
struct Annotation {
    /// One for each segment of the line that belongs to this leg.
    distance: Vec<f64>,
}

pub(super) struct Osrm<'a> {
    server: &'a RoadServer,
    /// Made for the first request, so that a full cache needs none.
    client: Option<Client>,
    pub(super) requests: usize,
}

impl<'a> Osrm<'a> {
    pub(super) fn new(server: &'a RoadServer) -> Self {
        Self { server, client: None, requests: 0 }
    }

    /// A sentence with the server's address and the cause.
    pub(super) fn blame(&self, refusal: Refusal) -> String {
        let cause = match &refusal {
            Refusal::TooBig => "refuses even a single leg as too big",
            Refusal::NoSegment => {
                "answered `NoSegment`, though it finds a road at each place alone"
            }
            Refusal::NoRoute => "answered `NoRoute`",
            Refusal::Failed(cause) => cause,
        };
        format!("the OSRM server at {} {cause}", self.server.url)
    }

    /// The legs from each of `from` to each of `to`.
    pub(super) fn table(&mut self, from: &[Point], to: &[Point]) -> Result<Tile, Refusal> {
        let (mut points, mut positions) = (Vec::new(), HashMap::new());
        let mut position = |point: &Point| {
            *positions.entry(*point).or_insert_with(|| {
                points.push(*point);
                points.len() - 1
            })
        };
        let [sources, destinations] = [from, to].map(|side| joined(side.iter().map(&mut position)));
        // OSRM wants two coordinates at least.
        if let [only] = points[..] {
            points.push(only);
        }
        let query =
            format!("sources={sources}&destinations={destinations}&annotations=duration,distance");
        let reply: TableReply = self.ask("table", &points, &query)?;

        let mut numbers = Vec::new();
        for (waypoints, count) in [(&reply.sources, from.len()), (&reply.destinations, to.len())] {
            let metres = |at: usize| waypoints.as_ref()?.get(at)?.distance;
            numbers
                .extend((0..count).map(|at| (metres(at).unwrap_or(0.0) as u32).min(OFF_MAP - 1)));
        }
        for (key, rows) in [("durations", &reply.durations), ("distances", &reply.distances)] {
            if rows.len() != from.len() || rows.iter().any(|row| row.len() != to.len()) {
                return Err(nonsense(format_args!(
                    "its `{key}` are not {} by {}, as was asked",
                    from.len(),
                    to.len()
                )));
            }
        }
        for (&seconds, &metres) in
            reply.durations.iter().flatten().zip(reply.distances.iter().flatten())
        {
            // Between places that are close together, OSRM can give a little less than nothing.
            let seconds = seconds.map(|value| if value > -1.0 { value.max(0.0) } else { value });
            let metres = metres.map(|value| if value > -1000.0 { value.max(0.0) } else { value });
            for (value, unit, name) in [(seconds, 60.0, "seconds"), (metres, 1000.0, "metres")] {
                match Cell::new(value.map(|value| value / unit)) {
                    Cell::INVALID => {
                        return Err(nonsense(format_args!(
                            "a leg has {:?} {name}",
                            value.unwrap_or_default()
                        )));
                    }
                    cell => numbers.push(cell.0),
                }
            }
        }
        Ok(Tile { from: from.to_vec(), to: to.to_vec(), numbers })
    }

    /// The line of each leg along `points`, or `None` if the answer does not say where the legs end.
    pub(super) fn lines(&mut self, points: &[Point]) -> Result<Option<Vec<Vec<Point>>>, Refusal> {
        // A vehicle may turn round at a stop, as the table assumes.
        let query = "overview=full&geometries=geojson&annotations=distance&continue_straight=false";
        let reply: RouteReply = self.ask("route", points, query)?;
        let Route { geometry, legs } = reply.routes.into_iter().next().ok_or(Refusal::NoRoute)?;
        if geometry.coordinates.iter().any(|[lon, lat]| lon.abs() > 180.0 || lat.abs() > 90.0) {
            return Err(nonsense("a route has a point that is not on the Earth"));
        }
        let line: Vec<_> = geometry.coordinates.into_iter().map(Point::new).collect();
        if points.len() == 2 {
            return Ok(Some(vec![line]));
        }
        let counts: Vec<_> =
            legs.iter().filter_map(|leg| Some(leg.annotation.as_ref()?.distance.len())).collect();
        let adds_up =
            counts.len() + 1 == points.len() && counts.iter().sum::<usize>() + 1 == line.len();
        let mut end = 0;
        let cut = |count: usize| {
            end += count;
            line[end - count..=end].to_vec()
        };
        Ok(adds_up.then(|| counts.into_iter().map(cut).collect()))
    }

    fn ask<T: DeserializeOwned>(
        &mut self,
        service: &str,
        points: &[Point],
        query: &str,
    ) -> Result<T, Refusal> {
        let RoadServer { url, profile, .. } = self.server;
        let (profile, points) = (&profile.0, joined(points.iter()));
        let url = format!("{url}/{service}/v1/{profile}/{points}?{query}&generate_hints=false");
        self.requests += 1;
        let reply = self.get(&url)?;
        match refusal(&reply) {
            Some(refusal) => Err(refusal),
            None => serde_json::from_slice(&reply.body)
                .map_err(|error| nonsense(printable(&plain(&error.to_string())))),
        }
    }

    /// Tries again after a fault that may pass, but begins no try later than twice the timeout after the first.
    fn get(&mut self, url: &str) -> Result<Reply, Refusal> {
        let (timeout, started, mut tries) = (self.server.timeout, Instant::now(), 0);
        let client =
            self.client.get_or_insert_with(|| Client::new(timeout, self.server.url.login()));
        loop {
            if self.server.cancel.is_cancelled() {
                return Err(Refusal::Failed("is asked no more, as nobody waits for it".into()));
            }
            tries += 1;
            let (Failure { cause, may_pass }, asked_pause) = match client.get(url) {
                Ok(reply) if matches!(reply.status, 408 | 429 | 500..) => {
                    (Failure { cause: answered(&reply), may_pass: true }, reply.retry_after)
                }
                Ok(reply) => return Ok(reply),
                Err(failure) => (failure, None),
            };
            let pause = (FIRST_PAUSE * (1 << (tries - 1))).max(asked_pause.unwrap_or_default());
            let is_late = started.elapsed() + pause > (2 * timeout).max(Duration::from_secs(2));
            if !may_pass || tries == MAX_TRIES || is_late {
                let tries =
                    if tries > 1 { format!(" (tried {tries} times)") } else { String::new() };
                return Err(Refusal::Failed(cause + &tries));
            }
            tracing::info!("the OSRM server at {} {cause}; trying again", self.server.url);
            std::thread::sleep(pause);
        }
    }
}

fn joined(items: impl Iterator<Item = impl ToString>) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(";")
}

fn refusal(reply: &Reply) -> Option<Refusal> {
    let code = serde_json::from_slice::<Status>(&reply.body).map(|status| status.code);
    Some(match (reply.status, code.as_deref()) {
        (200, Ok("Ok")) => return None,
        (413 | 414 | 431, _) | (_, Ok("TooBig")) => Refusal::TooBig,
        (_, Ok("NoSegment")) => Refusal::NoSegment,
        (_, Ok("NoRoute")) => Refusal::NoRoute,
        (200, Err(_)) => {
            nonsense(format_args!("it is not a reply of OSRM, but {}", excerpt(&reply.body)))
        }
        _ => Refusal::Failed(answered(reply)),
    })
}

/// What a reply that is an error says.
fn answered(reply: &Reply) -> String {
    let said = match serde_json::from_slice(&reply.body) {
        Ok(Status { code, message: Some(message) }) => {
            format!("the error {}: {}", quoted(&code), quoted(&message))
        }
        Ok(Status { code, message: None }) => format!("the error {}", quoted(&code)),
        Err(_) => excerpt(&reply.body),
    };
    let hint = match reply.status {
        300..=399 => "; a redirect is not followed, so give the address that it leads to",
        401 | 403 => "; a login goes before the host, as in user:password@host",
        404 => "; is this the address of an OSRM server?",
        _ => "",
    };
    format!("answered with status {} and {said}{hint}", reply.status)
}

fn excerpt(body: &[u8]) -> String {
    let start = String::from_utf8_lossy(&body[..body.len().min(400)]);
    match start.split_whitespace().collect::<Vec<_>>().join(" ") {
        text if text.is_empty() => "no text".to_owned(),
        text => quoted(&text),
    }
}

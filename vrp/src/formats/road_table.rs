//! A saved table of travel times: a reply of OSRM, openrouteservice or Valhalla.

use std::collections::HashSet;

use serde::Deserialize;
use serde_json::Value;
use shakedown_framework::InputError;
use shakedown_framework::document::{Document, Path, quoted};

use super::Reading;
use super::geography::km_between;
use super::roads::far_snap;
use crate::spec::{Cell, Location, Matrix, Name, Travel};

/// A location that is farther than this from its place in the table may have the wrong index.
const MAX_SNAP_KM: f64 = 5.0;

type Table = Vec<Vec<Option<f64>>>;

/// The keys of all three servers. Each counts seconds.
#[derive(Deserialize)]
#[serde(expecting = "a table of travel times from OSRM, openrouteservice or Valhalla")]
struct Reply {
    code: Option<String>,
    message: Option<String>,
    error: Option<Value>,
    durations: Option<Table>,
    distances: Option<Table>,
    /// OSRM's legs for which it found no road, and took the straight line.
    #[serde(default)]
    fallback_speed_cells: Vec<[usize; 2]>,
    sources_to_targets: Option<ValhallaTable>,
    sources: Option<Value>,
    #[serde(alias = "targets")]
    destinations: Option<Value>,
    units: Option<String>,
    #[serde(default)]
    metadata: Value,
}

#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "expected Valhalla's rows of legs, or its `durations` and `distances`"
)]
enum ValhallaTable {
    Verbose(Vec<Vec<ValhallaLeg>>),
    Concise { durations: Table, distances: Option<Table> },
}

#[derive(Deserialize)]
struct ValhallaLeg {
    time: Option<f64>,
    distance: Option<f64>,
}

impl Reply {
    /// The durations and the distances.
    fn take_tables(&mut self) -> (Option<Table>, Option<Table>) {
        match self.sources_to_targets.take() {
            None => (self.durations.take(), self.distances.take()),
            Some(ValhallaTable::Concise { durations, distances }) => (Some(durations), distances),
            Some(ValhallaTable::Verbose(rows)) => {
                let table = |get: fn(&ValhallaLeg) -> Option<f64>| {
                    Some(rows.iter().map(|row| row.iter().map(get).collect()).collect())
                };
                (table(|leg| leg.time), table(|leg| leg.distance))
            }
        }
    }

    /// How many of its units of distance make a kilometre.
    fn units_a_km(&self) -> Result<f64, String> {
        let usual = if self.sources_to_targets.is_some() { "km" } else { "m" };
        match self.units.as_deref().or(self.metadata["query"]["units"].as_str()).unwrap_or(usual) {
            "m" => Ok(1000.0),
            "km" | "kilometers" => Ok(1.0),
            "mi" | "miles" => Ok(1.0 / 1.609344),
            other => Err(format!("its distances are in {}; ask for m, km or mi", quoted(other))),
        }
    }
}

/// One of the table's places.
#[derive(Default)]
pub(super) struct Waypoint {
    location: Location,
    /// How far the server moved it to a road.
    snap_km: f64,
}

fn waypoints(list: &Value) -> Vec<Waypoint> {
    // Older versions of Valhalla put the list in another.
    let list = if list[0].is_array() { &list[0] } else { list };
    let waypoint = |point: &Value| Waypoint {
        location: Location {
            lat: point["location"][1].as_f64().or(point["lat"].as_f64()),
            lon: point["location"][0].as_f64().or(point["lon"].as_f64()),
            ..Location::default()
        },
        snap_km: point["distance"].as_f64().or(point["snapped_distance"].as_f64()).unwrap_or(0.0)
            / 1000.0,
    };
    list.as_array().into_iter().flatten().map(waypoint).collect()
}

const ASK_AGAIN: &str =
    "ask again for all places to all, which for OSRM is without `sources` and `destinations`";

/// Sets the travel, or that of a `profile`, and returns the table's places.
pub(super) fn read(
    name: &str,
    text: &str,
    profile: Option<&Name>,
    reading: &mut Reading,
) -> Result<Vec<Waypoint>, InputError> {
    let document = Document::detect(name, text);
    let (mut reply, top): (Reply, _) = (document.read()?, |key| Path::root().key(key));
    if let Some(code) = reply.code.as_ref().filter(|code| !code.eq_ignore_ascii_case("ok")) {
        let message = reply.message.map(|text| format!(": {}", quoted(&text))).unwrap_or_default();
        return Err(document.error(
            &top("code"),
            format_args!("OSRM replied with the error {}{message}", quoted(code)),
        ));
    } else if let Some(error) = &reply.error {
        let message = quoted(error.as_str().or(error["message"].as_str()).unwrap_or_default());
        return Err(document
            .error(&top("error"), format_args!("the server replied with the error {message}")));
    }
    let units_a_km = reply.units_a_km().map_err(|cause| InputError::new(name, cause))?;
    let (durations, mut distances) = reply.take_tables();
    let missing =
        "there are no `durations`; ask OSRM's /table service with `annotations=duration,distance`";
    let durations = durations.ok_or_else(|| InputError::new(name, missing))?;
    if let Some((count, [from, to])) =
        distances.as_mut().and_then(|table| lift_negative(table, units_a_km))
    {
        let cause = format!(
            "a distance is negative, as the server can give for places close together; it counts as 0 ({count} in all)"
        );
        reading.warnings.push(document.error(&top("distances").index(from).index(to), cause));
    }
    if let [[from, to], ..] = reply.fallback_speed_cells[..] {
        let count = reply.fallback_speed_cells.iter().collect::<HashSet<_>>().len();
        let cause = format!(
            "some legs are straight-line guesses, for which the server found no road; one is from index {from} to {to} ({count} in all)"
        );
        reading.warnings.push(document.error(&top("fallback_speed_cells"), cause));
    }
    let size = durations.len();
    let matrix = |key, table: Table, unit: f64| {
        if let Some(width) =
            table.iter().map(Vec::len).chain([table.len()]).find(|&width| width != size)
        {
            let cause = format!("the table is not square, but {size} by {width}; {ASK_AGAIN}");
            return Err(document.error(&top(key), cause));
        }
        // Between two points on one spot OSRM can round to just below zero.
        let cell = |value: Option<f64>| {
            Cell::new(value.map(|value| if value > -1.0 { value.max(0.0) } else { value } / unit))
        };
        let rows: Vec<Vec<_>> =
            table.into_iter().map(|row| row.into_iter().map(cell).collect()).collect();
        let cells = (0..size).flat_map(|from| (0..size).map(move |to| (from, to)));
        InputError::all(cells.filter(|&(from, to)| rows[from][to] == Cell::INVALID).map(
            |(from, to)| {
                let cause = format!(
                    "expected a number from 0 to {}, or null for no road",
                    crate::limits::LONGEST_LEG * unit
                );
                document.error(&top(key).index(from).index(to), cause)
            },
        ))?;
        Ok(Matrix(rows))
    };
    let durations = matrix("durations", durations, 60.0)?;
    let distances = distances.map(|table| matrix("distances", table, units_a_km)).transpose()?;
    let [sources, destinations] =
        [reply.sources, reply.destinations].map(|list| list.as_ref().map(waypoints));
    if let Some((sources, destinations)) = sources.as_ref().zip(destinations)
        && !sources.iter().map(|one| one.location).eq(destinations.iter().map(|one| one.location))
    {
        let cause = format!("they are not the same places as the sources; {ASK_AGAIN}");
        return Err(document.error(&top("destinations"), cause));
    }
    let travel = Travel::matrix(durations, distances);
    match profile {
        Some(name) => _ = reading.spec.profiles.insert(name.clone(), travel),
        None => reading.spec.travel = travel,
    }
    Ok(sources.unwrap_or_default())
}

/// Makes negative distances zero. Returns how many were a metre or more below zero, and the first of those.
fn lift_negative(table: &mut Table, units_a_km: f64) -> Option<(usize, [usize; 2])> {
    let mut found = None;
    for (from, row) in table.iter_mut().enumerate() {
        for (to, distance) in row.iter_mut().enumerate() {
            let Some(distance) = distance.as_mut().filter(|distance| **distance < 0.0) else {
                continue;
            };
            if std::mem::take(distance) / units_a_km <= -0.001 {
                found.get_or_insert((0, [from, to])).0 += 1;
            }
        }
    }
    found
}

/// Gives locations that have no coordinates those of the table, for maps. Returns doubts about
/// those that have others, or that are far from a road.
pub(super) fn locate(places: &[Waypoint], reading: &mut Reading) -> Vec<(Path, String)> {
    let depots = reading
        .spec
        .depots
        .iter_mut()
        .enumerate()
        .map(|(at, one)| ("depots", at, &one.id, &mut one.location));
    let customers = reading
        .spec
        .customers
        .iter_mut()
        .enumerate()
        .map(|(at, one)| ("customers", at, &one.id, &mut one.location));
    let mut doubts = Vec::new();
    for (list, item, id, own) in depots.chain(customers) {
        let Some(place) = own.index.and_then(|index| places.get(index)) else { continue };
        let away = km_between(*own, place.location);
        if away.is_none() && place.location.lat.is_some() {
            (own.lat, own.lon) = (place.location.lat, place.location.lon);
        }
        let misplaced = away.filter(|&km| km > MAX_SNAP_KM).map(|km| {
            format!("it is {km:.0} km from the table's place at this index; is the index right?")
        });
        let path = Path::root().key(list).index(item).key("location");
        doubts.extend(far_snap(id, place.snap_km).or(misplaced).map(|cause| (path, cause)));
    }
    doubts
}

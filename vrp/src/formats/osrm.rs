//! A saved reply of OSRM's `/table` service, which counts seconds and metres.

use serde::Deserialize;
use shakedown_framework::InputError;
use shakedown_framework::document::{Document, Path, quoted};

use super::Reading;
use super::suspicions::km_between;
use crate::spec::{Cell, Location, Matrix, Travel};

/// A location that is farther than this from its place in the table may have the wrong index.
const MAX_SNAP_KM: f64 = 5.0;

type Table = Vec<Vec<Option<f64>>>;

#[derive(Deserialize)]
#[serde(expecting = "a reply of OSRM's /table service")]
struct Reply {
    code: Option<String>,
    message: Option<String>,
    durations: Option<Table>,
    distances: Option<Table>,
    sources: Option<Vec<Waypoint>>,
    destinations: Option<Vec<Waypoint>>,
}

#[derive(Deserialize, PartialEq)]
struct Waypoint {
    /// Longitude and latitude.
    location: [f64; 2],
}

const ASK_AGAIN: &str = "ask OSRM again without `sources` and `destinations`";

/// Sets the travel, and returns where the table's places are.
pub(super) fn read(
    name: &str,
    text: &str,
    reading: &mut Reading,
) -> Result<Vec<Location>, InputError> {
    let document = Document::detect(name, text);
    let (reply, top): (Reply, _) = (document.read()?, |key| Path::root().key(key));
    if let Some(code) = reply.code.filter(|code| !code.eq_ignore_ascii_case("ok")) {
        let message = reply.message.map(|text| format!(": {}", quoted(&text))).unwrap_or_default();
        return Err(document.error(
            &top("code"),
            format_args!("OSRM replied with the error {}{message}", quoted(&code)),
        ));
    }
    let missing =
        "there are no `durations`; ask OSRM's /table service with `annotations=duration,distance`";
    let durations = reply.durations.ok_or_else(|| InputError::new(name, missing))?;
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
                    crate::limits::LEG * unit
                );
                document.error(&top(key).index(from).index(to), cause)
            },
        ))?;
        Ok(Matrix(rows))
    };
    let durations = matrix("durations", durations, 60.0)?;
    let distances = reply.distances.map(|table| matrix("distances", table, 1000.0)).transpose()?;
    if reply.sources.is_some()
        && reply.destinations.is_some()
        && reply.sources != reply.destinations
    {
        let cause = format!("they are not the same places as the sources; {ASK_AGAIN}");
        return Err(document.error(&top("destinations"), cause));
    }
    reading.spec.travel = Travel::matrix(durations, distances);
    let places = reply.sources.into_iter().flatten();
    Ok(places.map(|Waypoint { location: [lon, lat] }| Location::lat_lon(lat, lon)).collect())
}

/// Gives locations that have no coordinates those of the table, for maps. Returns doubts about
/// those that have others.
pub(super) fn locate(places: &[Location], reading: &mut Reading) -> Vec<(Path, String)> {
    let depots = reading
        .spec
        .depots
        .iter_mut()
        .enumerate()
        .map(|(at, one)| ("depots", at, &mut one.location));
    let customers = reading
        .spec
        .customers
        .iter_mut()
        .enumerate()
        .map(|(at, one)| ("customers", at, &mut one.location));
    let mut doubts = Vec::new();
    for (list, item, own) in depots.chain(customers) {
        let Some(place) = own.index.and_then(|index| places.get(index)) else { continue };
        match km_between(*own, *place) {
            None => (own.lat, own.lon) = (place.lat, place.lon),
            Some(km) if km > MAX_SNAP_KM => doubts.push((
                Path::root().key(list).index(item).key("location"),
                format!(
                    "it is {km:.0} km from the table's place at this index; is the index right?"
                ),
            )),
            Some(_) => {}
        }
    }
    doubts
}

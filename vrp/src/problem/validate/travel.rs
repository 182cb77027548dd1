//! Checks the travel, the profiles, and the locations that they read.

use shakedown_framework::document::{Path, quoted};

use super::{Checked, invalid, top};
use crate::limits;
use crate::problem::Place;
use crate::problem::roads::Geometry;
use crate::spec::{Cell, Location, Matrix, ProblemSpec, Travel};

pub(super) fn all(spec: &ProblemSpec) -> Checked {
    travel(top("travel"), &spec.travel)?;
    spec.profiles.iter().try_for_each(|(name, own)| travel(top("profiles").key(name), own))
}

/// A location has to suit the travel and every profile.
pub(super) fn place(spec: &ProblemSpec, at: Location, first: Location) -> Result<(), String> {
    location(&spec.travel, at, first)?;
    spec.profiles.iter().try_for_each(|(name, own)| {
        location(own, at, first)
            .map_err(|cause| format!("for the profile {}, {cause}", quoted(name)))
    })
}

/// No less than the kilometres and the minutes of any leg that has a road.
pub(super) fn longest_leg(travel: &Travel, locations: &[Location]) -> (f64, f64) {
    let most = |Matrix(rows): &Matrix| {
        let cells = rows.iter().flatten().filter(|&&cell| cell != Cell::NO_ROAD);
        f64::from(cells.map(|cell| cell.0).max().unwrap_or_default()) / 1000.0
    };
    match (travel, Geometry::new(travel, locations, 0.0)) {
        (Travel::Matrix { durations, distances }, _) => {
            (distances.as_ref().map_or(0.0, most), most(durations))
        }
        // Rounding can add one.
        (_, lines) => lines
            .map_or((0.0, 0.0), |lines| (lines.width() + 1.0, lines.minutes(lines.width()) + 1.0)),
    }
}

fn travel(path: Path, travel: &Travel) -> Checked {
    match travel {
        Travel::Matrix { durations, distances } => {
            matrix(path.key("durations"), durations, durations.0.len())?;
            distances
                .iter()
                .try_for_each(|cells| matrix(path.key("distances"), cells, durations.0.len()))
        }
        Travel::Euclidean(lines) | Travel::Haversine(lines) => {
            let values = [("speed_kmh", lines.speed_kmh), ("detour", lines.detour)];
            let wrong = values.into_iter().find(|(_, value)| !(1e-6..=1e6).contains(value));
            wrong.map_or(Ok(()), |(key, value)| {
                let cause = format!("expected a number above 0 and up to 1000000, found {value}");
                Err(invalid(path.key(key), cause))
            })
        }
    }
}

fn matrix(path: Path, Matrix(rows): &Matrix, size: usize) -> Checked {
    if size > limits::PLACES {
        return Err(invalid(path, format!("it has {size} rows; the limit is {}", limits::PLACES)));
    } else if rows.len() != size {
        return Err(invalid(
            path,
            format!("it has {} rows, but `durations` has {size}", rows.len()),
        ));
    }
    for (index, row) in rows.iter().enumerate() {
        if row.len() != size {
            let cause =
                format!("the row has {} entries, but the matrix has {size} rows", row.len());
            return Err(invalid(path.index(index), cause));
        } else if let Some(column) = row.iter().position(|&cell| cell == Cell::INVALID) {
            return Err(invalid(
                path.index(index).index(column),
                format!("expected {}", Cell::RANGE),
            ));
        }
    }
    Ok(())
}

/// No place may be farther than the limit from the `first`, which bounds every leg by twice that.
fn location(travel: &Travel, at: Location, first: Location) -> Result<(), String> {
    for (key, value, limit) in
        [("x", at.x, 1e12), ("y", at.y, 1e12), ("lat", at.lat, 90.0), ("lon", at.lon, 180.0)]
    {
        if let Some(value) = value.filter(|value| !(-limit..=limit).contains(value)) {
            let may_be_swapped =
                key == "lat" && value.abs() <= 180.0 && at.lon.is_some_and(|lon| lon.abs() <= 90.0);
            let hint = if may_be_swapped { "; are `lat` and `lon` swapped?" } else { "" };
            return Err(format!(
                "`{key}` is {value:?}; expected a number from -{limit} to {limit}{hint}"
            ));
        }
    }
    match travel {
        Travel::Euclidean(_) if at.x.and(at.y).is_none() => {
            Err("euclidean travel needs `x` and `y`".into())
        }
        Travel::Haversine(_) if at.lat.and(at.lon).is_none() => {
            Err("haversine travel needs `lat` and `lon`".into())
        }
        Travel::Matrix { durations: Matrix(rows), .. } => match at.index {
            None => Err("travel by matrix needs an `index`".into()),
            Some(index) if index >= rows.len() => Err(format!(
                "index {index} is outside the matrix, whose {} rows count from 0",
                rows.len()
            )),
            Some(_) => Ok(()),
        },
        _ => {
            let Some(geometry) = Geometry::new(travel, &[first, at], 0.0) else { return Ok(()) };
            let km = geometry.km(Place(1), Place(2));
            let (minutes, limit) = (geometry.minutes(km), limits::LEG);
            match km.max(minutes) <= limit {
                true => Ok(()),
                false => Err(format!(
                    "it is {km:.0} km and {minutes:.0} minutes from the first location; the limit for both is {limit}"
                )),
            }
        }
    }
}

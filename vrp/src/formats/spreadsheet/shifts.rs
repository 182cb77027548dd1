//! Makes one vehicle of the rows that have the same id. A further row gives its hours on other days.

use std::collections::HashMap;

use shakedown_framework::document::quoted;

use super::sheet::Sheet;
use crate::limits;
use crate::spec::{Break, Date, DayShift, Days, Loads, Vehicle};

#[derive(Default)]
pub(super) struct Joined {
    pub(super) vehicles: Vec<Vehicle>,
    /// The line of each vehicle, and of each entry of its `shifts`.
    pub(super) lines: Vec<usize>,
    pub(super) shift_lines: HashMap<(usize, usize), usize>,
}

/// A row as a vehicle by itself, and its breaks if it says anything of them.
type Row = (Vehicle, Option<Vec<Break>>);

/// `rows` has one for each row of `sheet`.
pub(super) fn join(sheet: &Sheet, rows: Vec<Row>, horizon: Option<&[Date]>) -> Joined {
    let (mut joined, mut indices) = (Joined::default(), HashMap::new());
    // By vehicle, the days and the line of each of its rows.
    let mut known = Vec::<Vec<(Option<Days>, usize)>>::new();
    for ((own, breaks), row) in rows.into_iter().zip(sheet.rows()) {
        let index = *indices.entry(own.id.clone()).or_insert(known.len());
        if index == known.len() || own.id.is_empty() {
            known.push(vec![(own.days.clone(), row.line)]);
            joined.lines.push(row.line);
            joined.vehicles.push(Vehicle { breaks: breaks.unwrap_or_default(), ..own });
            continue;
        }
        let (vehicle, id, first) =
            (&mut joined.vehicles[index], quoted(&own.id), joined.lines[index]);
        let refuse = |cause: String| sheet.refuse(row, sheet.column("id"), cause);
        let (Some(days), Some(horizon)) = (&own.days, horizon) else {
            refuse(format!(
                "{id} is also the id on line {first}; a further row needs `days` of its own, for other hours on those"
            ));
            continue;
        };
        if known[index].len() > limits::DAY_SHIFTS {
            refuse(format!("{id} has more further rows than the limit of {}", limits::DAY_SHIFTS));
        } else if let Some((day, line)) = known[index]
            .iter()
            .find_map(|(other, line)| Some((clash(other.as_ref()?, days, horizon)?, line)))
        {
            refuse(format!(
                "{id} already has hours for {day} on line {line}, and drives one route a day"
            ));
        } else if let Some(key) = difference(vehicle, &own) {
            refuse(format!(
                "this row and line {first} differ in `{key}`; only the days, hours and breaks of {id} may differ"
            ));
        } else {
            known[index].push((Some(days.clone()), row.line));
            vehicle.days = vehicle.days.take().map(|others| others.or(days.clone()));
            let shift = DayShift {
                days: days.clone(),
                shift: own.shift,
                max_duration: own.max_duration,
                breaks,
            };
            vehicle.shifts.insert(0, shift);
            vehicle.days_off =
                vehicle.days_off.take().into_iter().chain(own.days_off).reduce(Days::or);
        }
    }
    // The last row comes first among the shifts, since it may be an exception to those above it.
    for (index, rows) in known.iter().enumerate() {
        joined
            .shift_lines
            .extend(rows[1..].iter().rev().enumerate().map(|(shift, row)| ((index, shift), row.1)));
    }
    joined
}

/// A day that both rows have. Dates are an exception to weekdays above them, and do not clash with those.
fn clash(above: &Days, below: &Days, horizon: &[Date]) -> Option<Date> {
    if above.listed().is_err() && below.listed().is_ok() {
        return None;
    }
    let both = above.among(horizon).ok()?.into_iter().zip(below.among(horizon).ok()?);
    horizon.iter().zip(both).find_map(|(&day, (a, b))| (a && b).then_some(day))
}

/// A key that `further` gives otherwise than `first`. An empty cell agrees with any value.
fn difference(first: &Vehicle, further: &Vehicle) -> Option<&'static str> {
    macro_rules! differing {
        ($($key:ident),*) => {
            [$((stringify!($key), further.$key != Vehicle::default().$key && further.$key != first.$key)),*]
        };
    }
    let is_within =
        |own: &Loads, all: &Loads| own.iter().all(|(name, load)| all.get(name) == Some(load));
    let keys = differing!(
        start,
        end,
        open_end,
        reload,
        skills,
        fixed_cost,
        max_stops,
        max_distance,
        max_driving,
        profile,
        speed_factor,
        distance_cost,
        driving_cost,
        duration_cost
    );
    keys.into_iter()
        .chain([("capacity", !is_within(&further.capacity, &first.capacity))])
        .find_map(|(key, differs)| differs.then_some(key))
}

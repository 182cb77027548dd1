//! The CSV files of vehicles and of customers.

use shakedown_framework::InputError;

use super::cells::Sheet;
use super::header::{Layout, Title};
use crate::Cost;
use crate::formats::Reading;
use crate::spec::{Customer, Loads, Location, Name, Travel, Vehicle};

const DAYS: [Title; 3] = [
    &["days", "day", "date", "dates", "weekdays"],
    &["first_day", "days_from", "from_day", "from_date", "earliest_day"],
    &["last_day", "days_to", "to_day", "to_date", "latest_day"],
];

const VEHICLE: [Title; 10] = [
    &["id", "vehicle", "vehicle_id"],
    &["start", "depot", "start_depot"],
    &["end", "end_depot"],
    &["open_end"],
    &["skills", "skill"],
    &["from", "shift_from", "shift_start"],
    &["to", "shift_to", "shift_end"],
    &["shift"],
    &["max_duration"],
    &["fixed_cost"],
];

const CUSTOMER: [Title; 13] = [
    &["id", "order_id"],
    &["lat", "latitude"],
    &["lon", "lng", "long", "longitude"],
    &["x"],
    &["y"],
    &["index"],
    &["service", "service_time"],
    &["from", "window_from", "window_start"],
    &["to", "window_to", "window_end"],
    &["window", "time_window"],
    &["requires", "skills", "skill"],
    &["vehicles", "vehicle"],
    &["unserved_cost"],
];

fn dimensions<'a>(loads: impl Iterator<Item = &'a Loads>) -> Vec<Name> {
    let mut names = Vec::new();
    for (name, _) in loads.flat_map(Loads::iter) {
        if names.len() <= crate::limits::DIMENSIONS && !names.contains(name) {
            names.push(name.clone());
        }
    }
    names
}

pub(in crate::formats) fn vehicles(
    name: &str,
    text: &str,
    reading: &mut Reading,
) -> Result<(), InputError> {
    let mut dimensions = dimensions(reading.spec.customers.iter().map(|one| &one.demand));
    dimensions.extend(["volume", "weight"].map(Name::from));
    let layout = Layout {
        titles: &[&VEHICLE[..], &DAYS].concat(),
        load: Some("capacity"),
        dimensions: &dimensions,
    };
    let sheet = Sheet::parse(name, text, &layout, &reading.spec.csv)?;
    let (vehicles, mistakes) = sheet.read(|row| Vehicle {
        id: row.own_id("id"),
        start: row.name("start"),
        end: row.name("end"),
        open_end: row.flag("open_end"),
        capacity: row.loads(),
        skills: row.names("skills").unwrap_or_default(),
        shift: row.window("shift"),
        max_duration: row.long_time("max_duration"),
        days: row.days(),
        fixed_cost: row.number("fixed_cost").map(Cost::new),
    });
    reading.spec.vehicles = vehicles;
    reading.warnings.extend(sheet.unused(&reading.spec.csv));
    let keys: [(_, &[_]); 2] = [("shift", &["to", "from"]), ("days", &["last_day", "first_day"])];
    reading.note("vehicles", sheet.origin(&keys), mistakes);
    Ok(())
}

pub(in crate::formats) fn customers(
    name: &str,
    text: &str,
    reading: &mut Reading,
) -> Result<(), InputError> {
    let dimensions = dimensions(reading.spec.vehicles.iter().map(|one| &one.capacity));
    let layout = Layout {
        titles: &[&CUSTOMER[..], &DAYS].concat(),
        load: Some("demand"),
        dimensions: &dimensions,
    };
    let sheet = Sheet::parse(name, text, &layout, &reading.spec.csv)?;
    let place: &[_] = match reading.spec.travel {
        Travel::Euclidean(_) => &["x", "y"],
        Travel::Haversine(_) => &["lat", "lon"],
        Travel::Matrix { .. } => &["index"],
    };
    if let Some(field) = place.iter().find(|field| sheet.column(field).is_none()) {
        let cause = format!("the column `{field}` is missing, which the problem's `travel` needs");
        return Err(sheet.error(&sheet.table.rows[0], None, cause));
    }
    let (customers, mistakes) = sheet.read(|row| Customer {
        id: row.own_id("id"),
        location: Location {
            index: row.index("index"),
            x: row.number("x"),
            y: row.number("y"),
            lat: row.degrees("lat"),
            lon: row.degrees("lon"),
        },
        demand: row.loads(),
        service: row.service("service").unwrap_or_default(),
        window: row.window("window"),
        days: row.days(),
        requires: row.names("requires").unwrap_or_default(),
        vehicles: row.names("vehicles"),
        unserved_cost: row.number("unserved_cost").map(Cost::new),
    });
    reading.spec.customers = customers;
    reading.warnings.extend(sheet.unused(&reading.spec.csv));
    let keys =
        [("location", place), ("window", &["to", "from"]), ("days", &["last_day", "first_day"])];
    reading.note("customers", sheet.origin(&keys), mistakes);
    Ok(())
}

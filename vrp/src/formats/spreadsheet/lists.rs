//! The spreadsheets of vehicles and of customers.

use shakedown_framework::InputError;

use super::cargo::Extremes;
use super::cells::Cells;
use super::csv::unguarded;
use super::header::{Layout, Title, remedy};
use super::plan_csv::Style;
use super::sheet::{Hints, Sheet};
use super::table::File;
use super::units::{self, Unit};
use super::vocabulary::List;
use super::{doubts, later_columns, merge, shifts};
use crate::formats::Reading;
use crate::formats::origins::Origin;
use crate::spec::{
    Break, Customer, Depot, Loads, Location, Name, NoLocation, ProblemSpec, Source, Travel, Vehicle,
};
use crate::{Cost, Distance, Load};

const DAYS: Title = &["days", "day", "date", "dates", "weekdays"];
const FIRST_DAY: Title = &["first_day", "days_from", "from_day", "from_date", "earliest_day"];
const LAST_DAY: Title = &["last_day", "days_to", "to_day", "to_date", "latest_day"];

const VEHICLE: [Title; 26] = [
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
    DAYS,
    FIRST_DAY,
    LAST_DAY,
    &["days_off"],
    &["breaks"],
    &["max_stops"],
    &["max_distance"],
    &["max_driving"],
    &["profile"],
    &["speed_factor"],
    &["distance_cost"],
    &["driving_cost"],
    &["duration_cost"],
    &["reload"],
    &["reload_time"],
    &["reload_max"],
];

const CUSTOMER: [Title; 21] = [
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
    DAYS,
    FIRST_DAY,
    LAST_DAY,
    &["windows", "opening_hours"],
    &["setup", "setup_time"],
    &["priority"],
    &["deliver_to"],
    &["release", "release_time"],
];

impl List {
    /// The columns that its file may have. The names of the `dimensions` are titles too.
    pub(super) fn layout(self, dimensions: &[Name]) -> Layout<'_> {
        match self {
            Self::Orders => Layout { titles: &CUSTOMER, load: Some("demand"), dimensions },
            Self::Vehicles => Layout { titles: &VEHICLE, load: Some("capacity"), dimensions },
        }
    }
}

/// What the orders' spreadsheet has to know about that of the vehicles.
#[derive(Default)]
pub(in crate::formats) struct Fleet {
    /// The unit of each capacity whose title names one.
    units: Vec<(Name, Unit)>,
}

impl Fleet {
    /// The unit of a capacity, from its title or else from the dimension's name.
    pub(super) fn unit(&self, dimension: &Name) -> Option<Unit> {
        self.units
            .iter()
            .find(|own| own.0 == *dimension)
            .map(|own| own.1)
            .or(units::of_dimension(dimension))
    }
}

pub(super) fn dimensions<'a>(loads: impl Iterator<Item = &'a Loads>) -> Vec<Name> {
    let mut names = Vec::new();
    for (name, _) in loads.flat_map(Loads::iter) {
        if names.len() <= crate::limits::DIMENSIONS && !names.contains(name) {
            names.push(name.clone());
        }
    }
    names
}

pub(super) fn hints<'a>(source: &'a Source, spec: &'a ProblemSpec) -> Hints<'a> {
    let today = spec.days.as_ref().and_then(|days| days.listed().ok()?.first().copied());
    Hints { source, settings: &spec.csv, today }
}

pub(in crate::formats) fn vehicles(
    file: File,
    source: &Source,
    reading: &mut Reading,
) -> Result<Fleet, InputError> {
    let mut dimensions = dimensions(
        reading
            .spec
            .customers
            .iter()
            .map(|one| &one.demand)
            .chain(reading.spec.customers.iter().map(|one| &one.pickup)),
    );
    dimensions.extend(["volume", "weight"].map(Name::from));
    let layout = List::Vehicles.layout(&dimensions);
    let mut sheet = Sheet::parse(file, &layout, hints(source, &reading.spec))?;
    let vehicle = |row: Cells| vehicle(row, &reading.spec.depots);
    let has_profiles = !reading.spec.profiles.is_empty();
    let set_aside = later_columns::set_aside_foreign(&mut sheet, &reading.spec.depots, |row| {
        vehicle(row);
        if !has_profiles {
            row.refuse_filled("profile", "the problem has no `profiles`");
        }
    });
    reading.warnings.extend(set_aside);
    let horizon = reading.spec.horizon();
    let fleet = shifts::join(&sheet, sheet.read(vehicle), horizon.as_deref());
    reading.spec.vehicles = fleet.vehicles;
    reading.warnings.extend(doubts::of_sums(&sheet));
    reading.note_column_warnings(
        "vehicles",
        doubts::of_columns(&sheet, List::Vehicles, &layout, source),
    );
    let keys: [(_, &[_]); 2] = [("shift", &["to", "from"]), ("days", &["last_day", "first_day"])];
    let origin = Origin { shift_lines: fleet.shift_lines, ..sheet.origin(fleet.lines, &keys) };
    reading.note("vehicles", origin, sheet.take_mistakes());
    reading.spreadsheets.push(sheet.describe("capacity"));
    let units =
        sheet.loads().filter_map(|(at, name)| Some((name.clone(), sheet.columns[at].unit?)));
    Ok(Fleet { units: units.collect() })
}

/// A row as the vehicle that it would be by itself, and its breaks if it says anything of them.
fn vehicle(row: Cells, depots: &[Depot]) -> (Vehicle, Option<Vec<Break>>) {
    let mut vehicle = Vehicle {
        id: row.own_id("id", 1),
        start: row.name("start"),
        end: row.name("end"),
        open_end: row.flag("open_end"),
        capacity: row.loads(),
        reload: row.reload(depots),
        skills: row.names("skills").unwrap_or_default(),
        data: row.data(),
        days_off: row.listed_days("days_off"),
        max_stops: row.index("max_stops"),
        max_distance: row.number("max_distance").map(Distance::new),
        max_driving: row.long_time("max_driving"),
        profile: row.name("profile"),
        speed_factor: row.ratio("speed_factor"),
        distance_cost: row.number("distance_cost"),
        driving_cost: row.ratio("driving_cost"),
        duration_cost: row.ratio("duration_cost"),
        ..Vehicle::default()
    };
    let hours = row.hours("shift");
    (vehicle.shift, vehicle.max_duration) = (hours.window, row.long_time("max_duration"));
    (vehicle.days, vehicle.fixed_cost) = (row.days(hours), row.number("fixed_cost").map(Cost::new));
    (vehicle, row.breaks())
}

pub(in crate::formats) fn customers(
    file: File,
    source: &Source,
    fleet: &Fleet,
    reading: &mut Reading,
) -> Result<(), InputError> {
    let dimensions = dimensions(reading.spec.vehicles.iter().map(|one| &one.capacity));
    let layout = List::Orders.layout(&dimensions);
    let mut sheet = Sheet::parse(file, &layout, hints(source, &reading.spec))?;
    let extremes = Extremes::of(&reading.spec.vehicles);
    let ids = sheet.column("deliver_to").into_iter().flat_map(|_| sheet.cells(&["id"]));
    let ids = ids.map(|cell| Name::from(unguarded(cell))).collect();
    let set_aside = later_columns::set_aside_foreign(&mut sheet, &reading.spec.depots, |row| {
        _ = (row.windows(), row.service("setup"), row.priority());
        row.check_plausible(&extremes);
        row.check_receiver(&ids);
        if ["window", "from", "to"].into_iter().any(|field| row.is_filled(field)) {
            row.refuse_filled("windows", "the row has a window as well");
        }
    });
    reading.warnings.extend(set_aside);
    let place: &[_] = match reading.spec.travel {
        Travel::Euclidean(_) => &["x", "y"],
        Travel::Haversine(_) => &["lat", "lon"],
        Travel::Matrix { .. } => &["index"],
    };
    if let Some(field) = place.iter().find(|field| sheet.column(field).is_none()) {
        let cause = format!(
            "the column `{field}` is missing, which the problem's `travel` needs. {}",
            remedy(field)
        );
        return Err(sheet.error(sheet.header(), None, cause));
    }
    let settings = &reading.spec.csv;
    let rows = sheet.read(|row| customer(row, place, settings.no_location));
    let orders = merge::orders(&sheet, rows, settings.repeated_ids);
    for (_, row) in orders.iter().filter(|order| !reading.spec.travel.locates(order.0.location)) {
        let empty = place
            .iter()
            .filter_map(|field| sheet.column(field))
            .find(|&at| row.cell(at).is_empty());
        if empty.is_some() && settings.no_location == NoLocation::Error {
            sheet.refuse(row, empty, "it is empty; to plan the others and list this order as unserved, set `csv: {no_location: unserved}` in the problem");
        }
    }
    let lines = orders.iter().map(|order| order.1.line).collect();
    reading.spec.customers = orders.into_iter().map(|order| order.0).collect();
    convert_units(&sheet, fleet, &mut reading.spec);
    convert_pickups(&sheet, fleet, &mut reading.spec.customers);

    reading.warnings.extend(doubts::of_loads(&sheet, &dimensions, fleet));
    reading.note_column_warnings(
        "customers",
        doubts::of_columns(&sheet, List::Orders, &layout, source),
    );
    reading.if_none_is_due = doubts::if_none_is_due(&sheet);
    let keys = [
        ("location", place),
        ("window", &["to", "from"]),
        ("days", &["last_day", "first_day", "from"]),
    ];
    reading.note("customers", sheet.origin(lines, &keys), sheet.take_mistakes());
    reading.spreadsheets.push(sheet.describe("demand"));
    reading.style = Style::of(&sheet);
    Ok(())
}

/// A row as a customer. `place` has the fields that give its location.
fn customer(row: Cells, place: &[&'static str], rule: NoLocation) -> Customer {
    let id = row.own_id("id", 1 + place.len());
    let may_lack = rule == NoLocation::Unserved;
    let location = match may_lack && place.iter().any(|field| row.lacks_number(field)) {
        true => Location::default(),
        false => Location {
            index: row.index("index"),
            x: row.number("x"),
            y: row.number("y"),
            lat: row.degrees("lat"),
            lon: row.degrees("lon"),
        },
    };
    // Geocoders put an address that they cannot find at 0, 0.
    let is_nowhere = may_lack && location == Location::lat_lon(0.0, 0.0);
    let (demand, service, hours) = (row.loads(), row.service("service"), row.hours("window"));
    Customer {
        id,
        location: if is_nowhere { Location::default() } else { location },
        demand,
        pickup: row.pickups(),
        deliver_to: row.name("deliver_to"),
        release: row.release(),
        service: service.unwrap_or_default(),
        setup: row.service("setup").unwrap_or_default(),
        window: hours.window,
        windows: row.windows(),
        priority: row.priority().unwrap_or_default(),
        days: row.days(hours),
        requires: row.names("requires").unwrap_or_default(),
        vehicles: row.names("vehicles"),
        unserved_cost: row.number("unserved_cost").map(Cost::new),
        data: row.data(),
    }
}

/// Brings the demands and the capacities to one unit, where their titles differ in that: the one that the dimension is
/// named after, or else that of the demands.
fn convert_units(orders: &Sheet, fleet: &Fleet, spec: &mut ProblemSpec) {
    for (column, dimension) in orders.loads() {
        let Some((theirs, own)) = fleet.unit(dimension).zip(orders.columns[column].unit) else {
            continue;
        };
        let scale = |loads: &mut Loads, factor| scale(loads, dimension, factor);
        match theirs.factor_to(own) {
            Some(factor) if units::of_dimension(dimension).is_some() => {
                spec.customers.iter_mut().for_each(|one| scale(&mut one.demand, 1.0 / factor));
            }
            Some(factor) => {
                spec.vehicles.iter_mut().for_each(|one| scale(&mut one.capacity, factor))
            }
            None if theirs == own => {}
            None => orders.refuse(
                orders.header(),
                Some(column),
                "its unit cannot be converted to that of the vehicles' capacity",
            ),
        }
    }
}

/// Brings the pickups to the unit that [`convert_units`] has chosen.
fn convert_pickups(orders: &Sheet, fleet: &Fleet, customers: &mut [Customer]) {
    for (column, dimension) in orders.pickups() {
        let of_demands = orders
            .loads()
            .find(|load| load.1 == dimension)
            .and_then(|(at, _)| orders.columns[at].unit);
        let theirs = fleet.unit(dimension);
        let chosen =
            if units::of_dimension(dimension).is_some() { theirs } else { of_demands.or(theirs) };
        // Without a unit of their own, pickups are in that of the demands.
        let Some((own, chosen)) = orders.columns[column].unit.or(of_demands).zip(chosen) else {
            continue;
        };
        match own.factor_to(chosen) {
            Some(factor) => {
                customers.iter_mut().for_each(|one| scale(&mut one.pickup, dimension, factor))
            }
            None if own == chosen => {}
            None => orders.refuse(
                orders.header(),
                Some(column),
                "its unit cannot be converted to that of the demands or the capacity",
            ),
        }
    }
}

fn scale(loads: &mut Loads, dimension: &Name, factor: f64) {
    loads
        .get(dimension)
        .into_iter()
        .for_each(|old| loads.set(dimension, Load::new(factor * old.get())));
}

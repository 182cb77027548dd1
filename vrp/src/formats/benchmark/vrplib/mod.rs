//! VRPLIB files, with the sections that PyVRP's instances add for fleets.
//!
//! A customer's id is its node's number less 1, as in `.sol` files. Vehicles count from 1.

mod cargo;
mod syntax;
mod weights;

use shakedown_framework::InputError;
use shakedown_framework::document::{Path, Segment, quoted};

use crate::spec::{Customer, Depot, Name, ProblemSpec, Vehicle, Window};
use crate::{Cost, Time, limits};
use syntax::File;
use weights::Rounds;

const TYPES: [&str; 20] = [
    "CVRP", "TSP", "ATSP", "ACVRP", "DCVRP", "VRP", "OVRP", "VRPTW", "CVRPTW", "TSPTW", "SDVRP",
    "SDVRPTW", "MDVRP", "MDVRPTW", "HFVRP", "PCVRP", "PCVRPTW", "MTVRPTWR", "VRPB", "VRPSPD",
];

/// What cannot change the answer.
const HARMLESS: [&str; 6] = [
    "COMMENT",
    "DISPLAY_DATA_TYPE",
    "DISPLAY_DATA_SECTION",
    "NODE_COORD_TYPE",
    "BEST_KNOWN",
    "OPTIMAL",
];

pub(in crate::formats) fn recognises(text: &str) -> bool {
    text.lines().any(|line| {
        let word = line.split(':').next().unwrap_or_default().trim_end();
        // Indented, it may be the name of a dimension in a YAML document.
        word.trim_start() == "DIMENSION"
            || word.eq_ignore_ascii_case("DIMENSION")
            || ["NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION"]
                .iter()
                .any(|key| key.eq_ignore_ascii_case(word.trim_start()))
    })
}

pub(super) fn read(name: &str, text: &str) -> Result<ProblemSpec, InputError> {
    let mut file = File::split(name, text)?;
    let kind = file.keys.remove("TYPE");
    let name = kind
        .and_then(|kind| kind.text.split_whitespace().next())
        .unwrap_or("CVRP")
        .to_ascii_uppercase();
    if let Some(kind) = kind.filter(|_| !TYPES.contains(&name.as_str())) {
        let cause =
            format!("TYPE {} is not supported; these are: {}", quoted(kind.text), TYPES.join(", "));
        return Err(file.error(kind.number, cause));
    }
    let (line, size) = file.take_number("DIMENSION")?.ok_or_else(|| file.missing("DIMENSION"))?;
    let size = file.index(line, size, limits::CUSTOMERS, "a DIMENSION")? + 1;

    let has_windows = file.sections.contains_key("TIME_WINDOW_SECTION");
    let rounds = match name.as_str() {
        "PCVRPTW" | "MTVRPTWR" => Rounds::Tenths,
        _ if has_windows => Rounds::Never,
        "TSP" => Rounds::Always,
        "CVRP" | "VRPB" => Rounds::WholeCoordinates,
        _ => Rounds::Never,
    };
    let (travel, locations) = weights::take_travel(&mut file, size, rounds)?;
    let mut spec = ProblemSpec::new(travel);
    spec.name = file.keys.remove("NAME").map(|name| name.text.into());
    let depots = take_depots(&mut file, size)?;
    spec.depots =
        depots.iter().map(|&node| Depot::new(node.to_string(), locations[node])).collect();

    let depot_service = file.sections.get("SERVICE_TIME_SECTION").map(|section| section.line);
    let demands = file.take_column("DEMAND", size)?;
    let prizes = file.take_column("PRIZE", size)?;
    let services = file.take_column("SERVICE_TIME", size)?;
    let windows = file.take_rows("TIME_WINDOW_SECTION", size, Some(2))?;
    let window = |node: usize| {
        windows.as_ref().map(|rows| Window::new(rows[node].values[0], rows[node].values[1]))
    };
    let service = |node: usize| services.as_ref().map_or(0.0, |services| services[node]);
    if let Some(line) = depot_service.filter(|_| depots.iter().any(|&depot| service(depot) != 0.0))
    {
        return Err(file.error(
            line,
            "SERVICE_TIME_SECTION gives a depot a service time, which is not supported",
        ));
    }

    cargo::drop_placeholders(&mut file);
    let default_fleet = if name.contains("TSP") { 1 } else { size };
    spec.vehicles = take_fleet(&mut file, &depots, size, default_fleet, window)?;
    spec.vehicles.iter_mut().for_each(|vehicle| vehicle.open_end = name == "OVRP");
    if name == "HFVRP" {
        spec.vehicles.iter_mut().for_each(from_hundredths);
    }
    if !spec.travel.has_distances() {
        // A matrix of weights is read as times alone.
        spec.vehicles.iter_mut().for_each(|one| one.driving_cost = one.distance_cost.take());
    }
    let mut allowed = take_allowed(&mut file, size, spec.vehicles.len())?;
    let mut is_depot = vec![false; size];
    depots.iter().for_each(|&node| is_depot[node] = true);
    for node in (0..size).filter(|&node| !is_depot[node]) {
        spec.customers.push(Customer {
            demand: demands.as_ref().map(|demands| demands[node].into()).unwrap_or_default(),
            service: Time::new(service(node)),
            window: window(node),
            // A customer without a prize has to be served.
            unserved_cost: prizes
                .as_ref()
                .map(|prizes| prizes[node])
                .filter(|&prize| prize != 0.0)
                .map(Cost::new),
            vehicles: allowed.as_mut().map(|allowed| std::mem::take(&mut allowed[node])),
            ..Customer::new(node.to_string(), locations[node])
        });
    }

    cargo::take(&mut file, &name, size, &mut spec)?;

    let keys = file.keys.iter().map(|(key, line)| (line.number, key));
    let unread = keys.chain(file.sections.iter().map(|(name, section)| (section.line, name)));
    let mut unread: Vec<_> =
        unread.filter(|(_, name)| !HARMLESS.contains(&name.as_str())).collect();
    unread.sort();
    let refusal = |(line, name): (usize, &String)| {
        file.error(
            line,
            format_args!("{} is not supported, and could change the answer", quoted(name)),
        )
    };
    InputError::all(unread.into_iter().map(refusal)).map(|()| spec)
}

/// The public HFVRP files, which have a cost for distance, give all costs in hundredths.
fn from_hundredths(vehicle: &mut Vehicle) {
    if let Some(cost) = &mut vehicle.distance_cost {
        *cost /= 100.0;
        vehicle.fixed_cost = vehicle.fixed_cost.map(|cost| Cost::new(cost.get() / 100.0));
    }
}

fn take_depots(file: &mut File, size: usize) -> Result<Vec<usize>, InputError> {
    let Some(section) = file.sections.remove("DEPOT_SECTION") else { return Ok(vec![0]) };
    let mut depots = Vec::new();
    for line in section.rows {
        for node in line.numbers()?.into_iter().filter(|&node| node != -1.0) {
            depots.push(file.index(line.number, node, size, "a depot's node")?);
        }
    }
    if depots.is_empty() {
        Err(file.error(section.line, "DEPOT_SECTION is empty"))
    } else {
        Ok(depots)
    }
}

fn take_fleet(
    file: &mut File,
    depots: &[usize],
    size: usize,
    default_count: usize,
    window: impl Fn(usize) -> Option<Window>,
) -> Result<Vec<Vehicle>, InputError> {
    let count = match file.take_number("VEHICLES")? {
        Some((_, 0.0)) => 0,
        Some((line, count)) => file.index(line, count, limits::SHIFTS, "a number of VEHICLES")? + 1,
        None => default_count,
    };
    let capacities = file.take_column("CAPACITY", count)?;
    let fixed_costs = file.take_column("VEHICLES_FIXED_COST", count)?;
    let distance_costs = file.take_column("VEHICLES_UNIT_DISTANCE_COST", count)?;
    let durations = file.take_column("VEHICLES_MAX_DURATION", count)?;
    // DISTANCE limits travel plus service, and the files that have it use 0 for no limit.
    let distance = file.take_number("DISTANCE")?.filter(|&(_, limit)| limit > 0.0);
    if let Some((line, _)) = distance.filter(|_| window(depots[0]).is_some()) {
        return Err(file.error(line, "DISTANCE is not supported together with time windows"));
    }
    let homes = file.take_rows("VEHICLES_DEPOT_SECTION", count, Some(1))?;
    if homes.is_none() && depots.len() > 1 {
        return Err(
            file.missing("VEHICLES_DEPOT_SECTION to say which of its depots each vehicle uses")
        );
    }
    let vehicle = |index: usize| {
        let mut home = depots[0];
        if let Some(row) = homes.as_ref().map(|homes| &homes[index]) {
            home = file.index(row.line, row.values[0], size, "a depot's node")?;
            if !depots.contains(&home) {
                return Err(file.error(row.line, format_args!("node {} is not a depot", home + 1)));
            }
        }
        let own = |column: &Option<Vec<f64>>| column.as_ref().map(|column| column[index]);
        let limits = own(&durations).into_iter().chain(distance.map(|(_, limit)| limit));
        Ok(Vehicle {
            start: (depots.len() > 1).then(|| home.to_string().into()),
            capacity: own(&capacities).map(Into::into).unwrap_or_default(),
            shift: window(home),
            max_duration: limits.map(Time::new).min(),
            distance_cost: own(&distance_costs),
            fixed_cost: own(&fixed_costs).map(Cost::new),
            ..Vehicle::new((index + 1).to_string())
        })
    };
    (0..count).map(vehicle).collect()
}

/// For each node, the vehicles that may visit it.
fn take_allowed(
    file: &mut File,
    size: usize,
    vehicles: usize,
) -> Result<Option<Vec<Vec<Name>>>, InputError> {
    let Some(rows) = file.take_rows("VEHICLES_ALLOWED_CLIENTS_SECTION", vehicles, None)? else {
        return Ok(None);
    };
    let mut allowed = vec![Vec::new(); size];
    for (row, vehicle) in rows.iter().zip(1..) {
        for &node in &row.values {
            allowed[file.index(row.line, node, size, "a node")?].push(format!("{vehicle}").into());
        }
    }
    Ok(Some(allowed))
}

/// Places a flaw of the problem read from `text` on the line that it came from.
pub(in crate::formats) fn error(
    name: &str,
    text: &str,
    spec: &ProblemSpec,
    path: &Path,
    cause: &str,
) -> InputError {
    let located = || {
        let [Segment::Key(list), Segment::Index(index), Segment::Key(field)] = path.segments()
        else {
            return None;
        };
        let node = |id: &Name| id.parse::<usize>().ok();
        let item = match (list.as_str(), field.as_str()) {
            ("customers", _) => node(&spec.customers[*index].id)?,
            ("depots", _) => node(&spec.depots[*index].id)?,
            (_, "shift") => {
                node(spec.vehicles[*index].start.as_ref().unwrap_or(&spec.depots[0].id))?
            }
            _ => *index,
        };
        let key = match field.as_str() {
            "id" => "DEPOT",
            "location" => "NODE_COORD",
            "demand" => "DEMAND",
            "pickup" => "BACKHAUL",
            "release" => "RELEASE_TIME",
            "reload" => "VEHICLES_RELOAD_DEPOT",
            "service" => "SERVICE_TIME",
            "window" | "shift" => "TIME_WINDOW",
            "capacity" => "CAPACITY",
            "unserved_cost" => "PRIZE",
            "distance_cost" | "driving_cost" => "VEHICLES_UNIT_DISTANCE_COST",
            "fixed_cost" => "VEHICLES_FIXED_COST",
            _ => "VEHICLES_MAX_DURATION",
        };
        let file = File::split(name, text).ok()?;
        let is_item =
            |row: &&super::lines::Line| row.numbers().is_ok_and(|row| row[0] == (item + 1) as f64);
        let line = match file
            .sections
            .get(&format!("{key}_SECTION"))
            .or(file.sections.get("PICKUP_AND_DELIVERY_SECTION").filter(|_| list == "customers"))
        {
            Some(section) => section.rows.iter().find(is_item)?,
            None => file.keys.get(key).or(file.keys.get("DISTANCE"))?,
        };
        Some(file.error(line.number, format_args!("{key}: {cause}")))
    };
    located().unwrap_or_else(|| InputError::new(name, cause).in_path(path))
}

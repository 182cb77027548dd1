//! The sections for backhauls, simultaneous pickups, release times and reloads.

use shakedown_framework::InputError;

use super::syntax::File;
use crate::Time;
use crate::spec::{Name, ProblemSpec, Reload, Window};

/// What LKH's files have for a window that never closes, and for a `DISTANCE` that is no limit.
const NEVER: f64 = 10_000_000.0;
const NO_LIMIT: f64 = 999_999.0;

/// Takes out the keys of LKH's files that say nothing about the problem. `SCALE` is for its whole numbers.
pub(super) fn drop_placeholders(file: &mut File) {
    if file.sections.contains_key("PICKUP_AND_DELIVERY_SECTION") {
        file.keys.remove("SCALE");
        file.keys.retain(|key, line| key != "DISTANCE" || line.text.parse() != Ok(NO_LIMIT));
    }
}

/// Adds these sections to a problem of the TYPE `kind`, in which a depot's or a customer's id is the index of its node.
pub(super) fn take(
    file: &mut File,
    kind: &str,
    size: usize,
    spec: &mut ProblemSpec,
) -> Result<(), InputError> {
    let node = |id: &Name| id.parse::<usize>().unwrap_or_default();
    let (backhauls, releases) =
        (file.take_column("BACKHAUL", size)?, file.take_column("RELEASE_TIME", size)?);
    for customer in &mut spec.customers {
        let own = |column: &Option<Vec<f64>>| {
            column.as_ref().map(|all| all[node(&customer.id)]).filter(|&own| own != 0.0)
        };
        (customer.pickup, customer.release) =
            (own(&backhauls).map(Into::into).unwrap_or_default(), own(&releases).map(Time::new));
    }
    // In a file of another type, the section's last two columns are a node's sender and receiver.
    if kind == "VRPSPD"
        && let Some(rows) = file.take_rows("PICKUP_AND_DELIVERY_SECTION", size, Some(6))?
    {
        if let Some(row) = rows.iter().find(|row| row.values[0] != 0.0) {
            return Err(file
                .error(row.line, "a demand beside the pickup and the delivery is not supported"));
        }
        let window =
            |row: &[f64]| (row[1] > 0.0 || row[2] < NEVER).then(|| Window::new(row[1], row[2]));
        for customer in &mut spec.customers {
            let row = &rows[node(&customer.id)].values;
            (customer.window, customer.service) =
                (window(row).or(customer.window), customer.service + Time::new(row[3]));
            (customer.pickup, customer.demand) = (row[4].into(), row[5].into());
        }
        for vehicle in &mut spec.vehicles {
            let home = node(vehicle.start.as_ref().unwrap_or(&spec.depots[0].id));
            vehicle.shift = window(&rows[home].values).or(vehicle.shift);
        }
    }
    if kind == "VRPB" {
        spec.rules
            .push("{type: deliveries-first, pickups_alone: false}".parse().expect("this is YAML"));
    }
    take_reloads(file, size, spec)
}

fn take_reloads(file: &mut File, size: usize, spec: &mut ProblemSpec) -> Result<(), InputError> {
    let count = spec.vehicles.len();
    let Some(rows) = file.take_rows("VEHICLES_RELOAD_DEPOT_SECTION", count, None)? else {
        return Ok(());
    };
    let most = file.take_column("VEHICLES_MAX_RELOADS", count)?;
    if most.iter().flatten().any(|&own| own < 0.0 || own % 1.0 != 0.0) {
        return Err(file.missing("whole number from 0 for each vehicle's VEHICLES_MAX_RELOADS"));
    }
    for (index, (vehicle, row)) in
        spec.vehicles.iter_mut().zip(rows).enumerate().filter(|own| !own.1.1.values.is_empty())
    {
        let depot = |&node: &f64| {
            let id = Name::from(file.index(row.line, node, size, "a depot's node")?.to_string());
            let is_depot = spec.depots.iter().any(|depot| depot.id == id);
            is_depot
                .then_some(id)
                .ok_or_else(|| file.error(row.line, format_args!("node {node} is not a depot")))
        };
        let depots = Some(row.values.iter().map(depot).collect::<Result<_, _>>()?);
        vehicle.reload = Some(Reload {
            depots,
            max: most.as_ref().map(|all| all[index] as usize),
            time: Time::ZERO,
        });
    }
    Ok(())
}

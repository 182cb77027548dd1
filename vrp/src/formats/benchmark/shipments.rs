//! The two formats of pickup and delivery problems: Li and Lim's, and Sartori and Buriol's.
//!
//! Both have a row for each node, of which the first is the depot. Its last two numbers are the node's sender and
//! its receiver, and one of them is 0.

use shakedown_framework::InputError;
use shakedown_framework::document::quoted;

use super::lines::{Line, lines, origin, read_each};
use crate::formats::Reading;
use crate::spec::{
    Cell, Customer, Depot, Location, Matrix, ProblemSpec, Rounding, StraightLines, Travel, Vehicle,
    Window,
};
use crate::{Time, limits};

/// The keys that only describe how an instance was made.
const HARMLESS: [&str; 8] =
    ["LOCATION", "COMMENT", "TYPE", "DISTRIBUTION", "DEPOT", "ROUTE-TIME", "TIME-WINDOW", "SIZE"];
const ROW: &str =
    "number, two coordinates, load, ready time, due date, service time, sender, receiver";

pub(super) fn is_li_lim(text: &str) -> bool {
    let mut lines = lines("", text);
    lines.next().is_some_and(|line| line.exactly::<3>("").is_ok())
        && lines.next().is_some_and(|line| line.numbers().is_ok())
}

pub(super) fn is_sartori(text: &str) -> bool {
    lines("", text).take(30).any(|line| line.text == "NODES")
}

pub(super) fn read_li_lim(name: &str, text: &str) -> Result<Reading, InputError> {
    let all: Vec<_> = lines(name, text).collect();
    let (fleet, rows) = (all[0], &all[1..]);
    let [count, capacity, speed] = fleet.exactly("vehicles, capacity, speed")?;
    if speed != 0.0 && speed != 1.0 {
        return Err(fleet.error(format_args!(
            "a speed of {speed} is not supported; the public files have 0 or 1, and mean 1"
        )));
    }
    let mut spec = ProblemSpec::new(Travel::Euclidean(StraightLines::default()));
    spec.has_sol_in_thousandths = true;
    let count = fleet.count(count, limits::SHIFTS, "a number of vehicles")?;
    with_nodes(spec, rows, (fleet, count, capacity), |_, x, y| Location::xy(x, y))
}

pub(super) fn read_sartori(name: &str, text: &str) -> Result<Reading, InputError> {
    let all: Vec<_> = lines(name, text).collect();
    let parts: Vec<_> = all.split(|line| ["NODES", "EDGES", "EOF"].contains(&line.text)).collect();
    let ([keys, rows, edges] | [keys, rows, edges, []]) = parts[..] else {
        return Err(InputError::new(
            name,
            "expected keys, then NODES, then EDGES, and nothing after EOF",
        ));
    };
    let (mut title, mut capacity) = (None, None);
    read_each(keys, |line| {
        match line
            .text
            .split_once(':')
            .map(|(key, text)| (key.trim(), Line { text: text.trim(), ..line }))
        {
            Some(("NAME", value)) => title = Some(value.text.into()),
            Some(("CAPACITY", value)) => {
                capacity = Some((line, value.exactly::<1>("the capacity")?[0]))
            }
            Some(("SIZE", value)) if value.text.parse() != Ok(rows.len()) => {
                return Err(line.error(format_args!(
                    "SIZE is {}, but NODES has {} rows",
                    quoted(value.text),
                    rows.len()
                )));
            }
            Some((key, _)) if HARMLESS.contains(&key) => {}
            _ => {
                return Err(line.error(format_args!(
                    "{} is not supported, and could change the answer",
                    quoted(line.text)
                )));
            }
        }
        Ok(())
    })?;
    let (line, capacity) =
        capacity.ok_or_else(|| InputError::new(name, "the file has no CAPACITY"))?;
    if edges.len() != rows.len() || !(1..=limits::PLACES).contains(&rows.len()) {
        let (edges, rows, most) = (edges.len(), rows.len(), limits::PLACES);
        return Err(InputError::new(
            name,
            format_args!(
                "NODES has {rows} rows and EDGES has {edges}; they need the same number, from 1 to {most}"
            ),
        ));
    }
    let matrix = read_each(edges, |line| match line.numbers()? {
        times if times.len() != rows.len() => {
            Err(line.error(format_args!("expected {} times, found {}", rows.len(), times.len())))
        }
        times if times.iter().all(|&time| Cell::allows(time)) => {
            Ok(times.into_iter().map(|time| Cell(Rounding::Exact.thousandths(time))).collect())
        }
        _ => Err(line.error(format_args!("expected times from 0 to {}", limits::LONGEST_LEG))),
    })?;
    let mut spec = ProblemSpec::new(Travel::matrix(Matrix(matrix), None));
    spec.name = title;
    let location = |index, lat, lon| Location { index: Some(index), ..Location::lat_lon(lat, lon) };
    // The fleet is unlimited.
    with_nodes(spec, rows, (line, rows.len().div_ceil(2), capacity), location)
}

fn with_nodes(
    mut spec: ProblemSpec,
    rows: &[Line],
    (fleet, count, capacity): (Line, usize, f64),
    location: impl Fn(usize, f64, f64) -> Location,
) -> Result<Reading, InputError> {
    let (nodes, mut indices) = (read_each(rows, |line| line.exactly::<9>(ROW))?, 0..);
    spec.customers = read_each(rows, |line| {
        let index = indices.next().unwrap_or_default();
        let [id, x, y, load, ready, due, service, sender, receiver] = nodes[index];
        let other = &nodes[line.count(sender.max(receiver), nodes.len() - 1, "a node")?];
        if id != index as f64 {
            return Err(line.error(format_args!("expected node {index}, found {id}")));
        } else if index == 0 && [load, service, sender, receiver] != [0.0; 4] {
            return Err(line.error(
                "the first row is the depot, which cannot have a load, a service time or a partner",
            ));
        } else if index > 0
            && (sender.min(receiver) != 0.0
                || other[if receiver > 0.0 { 7 } else { 8 }] != id
                || other[3] != -load)
        {
            return Err(line.error("a node needs either a sender or a receiver, which names it in turn and has the opposite load"));
        }
        Ok(Customer {
            pickup: if receiver > 0.0 { load.into() } else { Default::default() },
            deliver_to: (receiver > 0.0).then(|| receiver.to_string().into()),
            service: Time::new(service),
            window: Some(Window::new(ready, due)),
            ..Customer::new(index.to_string(), location(index, x, y))
        })
    })?;
    let depot = spec.customers.remove(0);
    spec.depots.push(Depot::new(depot.id, depot.location));
    let vehicle = |number: usize| Vehicle {
        capacity: capacity.into(),
        shift: depot.window,
        ..Vehicle::new(number.to_string())
    };
    spec.vehicles = (1..=count).map(vehicle).collect();

    let mut reading = Reading::new(spec);
    reading.note("depots", origin(fleet.file, [rows[0].number]), Vec::new());
    reading.note("vehicles", origin(fleet.file, vec![fleet.number; count]), Vec::new());
    reading.note(
        "customers",
        origin(fleet.file, rows[1..].iter().map(|line| line.number)),
        Vec::new(),
    );
    Ok(reading)
}

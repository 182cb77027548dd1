//! Cordeau's format: `type m n t`, then `t` lines `D Q`, then a row for each customer and depot.
//!
//! `t` counts the depots or the types of vehicle, of which there are `m` vehicles each.
//!
//! Belhaiza, Hansen and Laporte's files are of type 4, with a count of windows and then their ends in each
//! customer's row. Their fleet is unlimited.

use shakedown_framework::InputError;

use super::lines::{Line, lines, origin, read_each};
use crate::formats::Reading;
use crate::spec::{
    Customer, DayWindow, Depot, Location, Name, ProblemSpec, StraightLines, Travel, Vehicle, Window,
};
use crate::{Time, limits};

/// The most depots or types of vehicle. Each has a bit in a customer's code, which has to fit an `f64` exactly.
const MAX_GROUPS: usize = 50;
/// The most vehicles times customers, since each customer lists the vehicles that may serve it.
const MAX_PAIRS: usize = 20_000_000;

pub(super) fn recognises(text: &str) -> bool {
    lines("", text).next().is_some_and(|line| line.exactly::<4>("").is_ok())
}

struct Node {
    line: usize,
    customer: Customer,
    visits: f64,
    codes: Vec<f64>,
}

pub(super) fn read(name: &str, text: &str) -> Result<Reading, InputError> {
    let all: Vec<_> = lines(name, text).collect();
    let head = all[0];
    let [kind, each, customers, groups] = head.exactly("")?;
    let kind = head.count(kind, 7, "a type")?;
    let has_depots = kind % 4 == 2;
    let each = head.count(each, limits::SHIFTS, "a number of vehicles")?;
    let customers = head.count(customers, limits::CUSTOMERS, "a number of customers")?;
    if kind % 4 == 1 {
        return Err(head.error(format_args!(
            "type {kind} is a periodic problem, and periodic problems are not supported"
        )));
    }
    let groups = head.count(
        groups,
        if kind % 4 == 0 { 1 } else { MAX_GROUPS },
        "a number of depots or types",
    )?;
    let needed = groups + customers + if has_depots { groups } else { 1 };
    if all.len() - 1 != needed || groups == 0 {
        let found = all.len() - 1;
        return Err(head.error(format_args!("these numbers need {needed} lines after them, with one `D Q` at least, but there are {found}")));
    } else if each * groups > limits::SHIFTS || each * groups * customers > MAX_PAIRS && groups > 1
    {
        let most = limits::SHIFTS;
        return Err(head.error(format_args!(
            "the limits are {most} vehicles, and {MAX_PAIRS} vehicles times customers"
        )));
    }

    let terms = read_each(&all[1..=groups], |line| line.exactly::<2>("duration, capacity"))?;
    let mut nodes = read_each(&all[groups + 1..], |line| node(line, kind))?;
    let each =
        if nodes.iter().any(|node| node.customer.windows.is_some()) { customers } else { each };
    let depots: Vec<_> =
        nodes.drain(if has_depots { customers..customers + groups } else { 0..1 }).collect();
    let error = |node: &Node, cause| InputError::new(name, cause).at_line(node.line);
    let is_busy =
        |depot: &&Node| depot.customer.service != Time::ZERO || depot.customer.demand != 0.0.into();
    InputError::all(
        depots
            .iter()
            .filter(is_busy)
            .map(|depot| error(depot, "a depot cannot have a demand or a service time")),
    )?;

    let mut spec = ProblemSpec::new(Travel::Euclidean(StraightLines::default()));
    spec.depots = depots
        .iter()
        .map(|Node { customer, .. }| Depot::new(customer.id.clone(), customer.location))
        .collect();
    for (group, &[duration, capacity]) in terms.iter().enumerate() {
        let depot = &depots[if has_depots { group } else { 0 }].customer;
        spec.vehicles.extend((1..=each).map(|number| Vehicle {
            start: has_depots.then(|| depot.id.clone()),
            capacity: capacity.into(),
            shift: depot.window,
            max_duration: (duration != 0.0).then(|| Time::new(duration)),
            ..Vehicle::new((group * each + number).to_string())
        }));
    }
    let code = |group: usize| (1u64 << (groups - 1 - group)) as f64;
    InputError::all(nodes.iter().filter_map(|node| {
        let is_known = |given: &f64| (0..groups).any(|group| code(group) == *given);
        match node.visits {
            1.0 if node.codes.iter().all(is_known) => None,
            1.0 => Some(error(node, "a code stands for no single depot or type of vehicle")),
            _ => Some(error(
                node,
                "a customer has to be visited once; periodic problems are not supported",
            )),
        }
    }))?;
    let lines = origin(name, nodes.iter().map(|node| node.line));
    for Node { customer, codes, .. } in nodes {
        let allowed = spec
            .vehicles
            .chunks(each.max(1))
            .enumerate()
            .filter(|(group, _)| codes.contains(&code(*group)));
        let ids = || {
            allowed
                .flat_map(|(_, fleet)| fleet.iter().map(|vehicle| vehicle.id.clone()))
                .collect::<Vec<Name>>()
        };
        spec.customers.push(Customer { vehicles: (groups > 1).then(ids), ..customer });
    }

    let mut reading = Reading::new(spec);
    reading.note("depots", origin(name, depots.iter().map(|depot| depot.line)), Vec::new());
    reading.note(
        "vehicles",
        origin(name, all[1..=groups].iter().flat_map(|line| vec![line.number; each])),
        Vec::new(),
    );
    reading.note("customers", lines, Vec::new());
    Ok(reading)
}

fn node(line: Line, kind: usize) -> Result<Node, InputError> {
    let has_windows = kind >= 4;
    let (numbers, ends) = (line.numbers()?, 2 * usize::from(has_windows));
    match numbers[..] {
        [id, x, y, service, demand, visits, count, ref rest @ ..]
            if rest.len() as f64 == count + ends as f64 && count >= 0.0 =>
        {
            let (codes, window) = rest.split_at(rest.len() - ends);
            let customer = Customer {
                demand: demand.into(),
                service: Time::new(service),
                window: has_windows.then(|| Window::new(window[0], window[1])),
                ..Customer::new(id.to_string(), Location::xy(x, y))
            };
            Ok(Node { line: line.number, customer, visits, codes: codes.to_vec() })
        }
        [id, x, y, service, demand, visits, 1.0, count, ref ends @ ..]
            if kind == 4 && ends.len() as f64 == 2.0 * count && count % 1.0 == 0.0 =>
        {
            let windows = ends.chunks(2).map(|ends| DayWindow::from(Window::new(ends[0], ends[1])));
            let customer = Customer {
                demand: demand.into(),
                service: Time::new(service),
                windows: Some(windows.collect()),
                ..Customer::new(id.to_string(), Location::xy(x, y))
            };
            Ok(Node { line: line.number, customer, visits, codes: Vec::new() })
        }
        _ => {
            let window = if has_windows { ", and a window's two ends" } else { "" };
            Err(line.error(format_args!("expected a number, x, y, service, demand, visits, a count with that many codes{window}")))
        }
    }
}

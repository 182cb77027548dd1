//! Solomon's text format. The first row is the depot, and a customer's id is its number.

use shakedown_framework::InputError;
use shakedown_framework::document::quoted;

use super::lines::{Line, lines, origin, read_each};
use crate::formats::Reading;
use crate::spec::{Customer, Depot, Location, ProblemSpec, StraightLines, Travel, Vehicle, Window};
use crate::{Time, limits};

/// The words of the headings.
const HEADINGS: &str = "vehicle vehicles number capacity customer customers cust no xcoord ycoord demand ready time due date service";

pub(super) fn recognises(text: &str) -> bool {
    let has = |word: &str| lines("", text).take(8).any(|line| line.text.eq_ignore_ascii_case(word));
    has("vehicle") && has("customer")
}

pub(super) fn read(name: &str, text: &str) -> Result<Reading, InputError> {
    let mut spec = ProblemSpec::new(Travel::Euclidean(StraightLines::default()));
    let mut all = lines(name, text).peekable();
    spec.name =
        all.next_if(|line| !line.text.eq_ignore_ascii_case("vehicle")).map(|line| line.text.into());
    let (headings, rows): (Vec<Line>, Vec<Line>) =
        all.partition(|line| line.text.starts_with(char::is_alphabetic));
    read_each(&headings, |line| {
        let is_known =
            |word: &&str| HEADINGS.split(' ').any(|known| known.eq_ignore_ascii_case(word));
        let unknown = line
            .text
            .split([' ', '\t', '.'])
            .filter(|word| !word.is_empty())
            .find(|word| !is_known(word));
        unknown.map_or(Ok(()), |word| {
            Err(line.error(format_args!(
                "{} is not supported, and could change the answer",
                quoted(word)
            )))
        })
    })?;
    let [fleet, nodes @ ..] = &rows[..] else {
        return Err(InputError::new(name, "the file has no number of vehicles and capacity"));
    };
    let [count, capacity] = fleet.exactly("vehicles, capacity")?;
    let count = fleet.count(count, limits::SHIFTS, "a number of vehicles")?;
    spec.customers = read_each(nodes, |line| {
        let [id, x, y, demand, ready, due, service] =
            line.exactly("number, x, y, demand, ready time, due date, service time")?;
        Ok(Customer {
            demand: demand.into(),
            service: Time::new(service),
            window: Some(Window::new(ready, due)),
            ..Customer::new(id.to_string(), Location::xy(x, y))
        })
    })?;
    let first = nodes.first().ok_or_else(|| InputError::new(name, "the file has no depot"))?;
    let depot = spec.customers.remove(0);
    if depot.service != Time::ZERO || depot.demand != 0.0.into() {
        return Err(
            first.error("the first row is the depot, which cannot have a demand or a service time")
        );
    }
    spec.depots.push(Depot::new(depot.id, depot.location));
    let vehicle = |number: usize| Vehicle {
        capacity: capacity.into(),
        shift: depot.window,
        ..Vehicle::new(number.to_string())
    };
    spec.vehicles = (1..=count).map(vehicle).collect();

    let mut reading = Reading::new(spec);
    reading.note("depots", origin(name, [first.number]), Vec::new());
    reading.note("vehicles", origin(name, vec![fleet.number; count]), Vec::new());
    reading.note("customers", origin(name, nodes[1..].iter().map(|line| line.number)), Vec::new());
    Ok(reading)
}

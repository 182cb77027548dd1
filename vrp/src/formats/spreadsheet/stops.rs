//! A plan as a table, with one row for each stop.

use std::collections::{HashMap, HashSet};

use crate::formats::geography;
use crate::report::{ReloadReport, RouteReport, StopReport};
use crate::spec::{Data, Date, Location};
use crate::{CustomerId, Problem, Report, Time};

const TITLES: [&str; 12] = [
    "day",
    "vehicle",
    "stop",
    "customer",
    "arrival",
    "start",
    "departure",
    "window_from",
    "window_to",
    "minutes_late",
    "booked",
    "requires",
];

/// The column that only a plan made during a day has.
pub(super) const BEGUN: &str = "visit_begun";

type Coordinate = (&'static str, fn(Location) -> Option<f64>);
const COORDINATES: [Coordinate; 4] =
    [("lat", |at| at.lat), ("lon", |at| at.lon), ("x", |at| at.x), ("y", |at| at.y)];

#[derive(Clone)]
pub(super) enum Cell {
    Empty,
    Text(String),
    Number(f64),
    Day(Date),
    /// A whole minute.
    Time(Time),
}

impl Cell {
    fn text(text: impl Into<String>) -> Self {
        Some(text.into()).filter(|text| !text.is_empty()).map_or(Self::Empty, Self::Text)
    }

    fn time(time: Time) -> Self {
        if time < Time::UNLIMITED { Self::Time(time.to_the_minute()) } else { Self::Empty }
    }
}

/// The keys of one list's `data`, each with its column.
struct DataColumns<'a>(Vec<&'a str>, HashMap<&'a str, usize>);

impl<'a> DataColumns<'a> {
    fn of(all: impl Iterator<Item = &'a Data>) -> Self {
        let (mut keys, mut columns) = (Vec::new(), HashMap::new());
        for data in all {
            // A key that earlier items lack goes after the one before it, as in the spreadsheet.
            let mut before = None;
            for (key, _) in data.iter() {
                if columns.insert(key, 0).is_none() {
                    keys.insert(
                        before
                            .and_then(|before| keys.iter().position(|&own| own == before))
                            .map_or(0, |at| at + 1),
                        key,
                    );
                }
                before = Some(key);
            }
        }
        columns.extend(keys.iter().copied().zip(0..));
        Self(keys, columns)
    }

    fn cells(&self, data: &Data) -> Vec<Cell> {
        let mut cells = vec![Cell::Empty; self.0.len()];
        data.texts().for_each(|(key, text)| cells[self.1[key]] = Cell::text(text));
        cells
    }
}

pub(super) struct Stops<'a> {
    problem: &'a Problem,
    has_breaks: bool,
    /// Whether the plan was made during a day.
    is_under_way: bool,
    coordinates: Vec<Coordinate>,
    of_customers: DataColumns<'a>,
    of_vehicles: DataColumns<'a>,
}

impl<'a> Stops<'a> {
    /// `others` is the data of orders that get a row though `problem` lacks them.
    pub(super) fn new(report: &Report, problem: &'a Problem, others: &[&'a Data]) -> Self {
        let data = problem.customers().iter().map(|one| one.data()).chain(others.iter().copied());
        let is_given = |(_, get): &Coordinate| {
            problem.customers().iter().any(|one| get(one.location()).is_some())
        };
        Self {
            problem,
            is_under_way: report.today.is_some(),
            has_breaks: problem.vehicles().iter().any(|one| one.all_breaks().next().is_some()),
            coordinates: COORDINATES.into_iter().filter(is_given).collect(),
            of_customers: DataColumns::of(data),
            of_vehicles: DataColumns::of(problem.vehicles().iter().map(|one| &one.data)),
        }
    }

    pub(super) fn titles(&self) -> Vec<String> {
        let demands =
            self.problem.dimensions().iter().map(|name| format!("demand_{}", name.as_str()));
        let breaks = ["break_before", "break_after"].into_iter().filter(|_| self.has_breaks);
        let begun = self.is_under_way.then_some(BEGUN);
        let own = TITLES.into_iter().chain(begun).chain(breaks).map(String::from).chain(demands);
        let own = own
            .chain(self.cargo_titles())
            .chain(self.coordinates.iter().map(|one| one.0.to_owned()));
        let data = self.of_customers.0.iter().map(|&key| key.to_owned());
        distinct(
            own.chain(data).chain(self.of_vehicles.0.iter().map(|key| format!("vehicle_{key}"))),
        )
    }

    /// Those of [`cargo`](Self::cargo).
    fn cargo_titles(&self) -> Vec<String> {
        let each = |word: &'static str| {
            self.problem.dimensions().iter().map(move |name| format!("{word}_{}", name.as_str()))
        };
        let others = ["deliver_to", "trip", "reload_after"].map(String::from);
        each("pickup")
            .chain(each("on_board"))
            .chain(others)
            .take_while(|_| self.problem.has_cargo())
            .collect()
    }

    /// What is collected at a stop, what is then on board, and how its trip goes on.
    fn cargo(
        &self,
        stop: &StopReport,
        customer: CustomerId,
        (trip, reload): (u32, Option<&ReloadReport>),
    ) -> Vec<Cell> {
        let Some(aboard) = &stop.load else { return Vec::new() };
        let loads = self
            .problem
            .pickup(customer)
            .iter()
            .copied()
            .chain(aboard.iter().map(|(_, load)| load));
        let receiver = self
            .problem
            .pair(customer)
            .filter(|pair| pair[0] == customer)
            .map(|pair| self.problem.customer(pair[1]).name());
        let others = [
            receiver.map_or(Cell::Empty, |name| Cell::text(name.as_str())),
            Cell::Number(trip.into()),
            reload.map_or(Cell::Empty, |one| {
                Cell::text(format!("{} {}", one.depot.as_str(), span(one.start, one.end)))
            }),
        ];
        loads.map(|load| Cell::Number(load.get())).chain(others).collect()
    }

    pub(super) fn rows(&self, route: &'a RouteReport) -> impl Iterator<Item = Vec<Cell>> {
        let vehicle = geography::vehicle(self.problem, route);
        let data = vehicle.map(|vehicle| self.of_vehicles.cells(&vehicle.data)).unwrap_or_default();
        let mut trip = 1;
        (1..).zip(route.stops_with_reloads()).filter_map(move |(number, (stop, reload))| {
            let mut row = self.row(route, number, stop, (trip, reload))?;
            trip += u32::from(reload.is_some());
            row.extend_from_slice(&data);
            Some(row)
        })
    }

    fn row(
        &self,
        route: &RouteReport,
        number: u32,
        stop: &StopReport,
        trip: (u32, Option<&ReloadReport>),
    ) -> Option<Vec<Cell>> {
        let customer = self.problem.customer_named(&stop.customer)?;
        let (window, skills) = (
            customer.window_at(self.problem.day_index(route.day), stop.start),
            customer.requires().iter().map(|skill| skill.as_str()),
        );
        let mut row = vec![
            route.day.map_or(Cell::Empty, Cell::Day),
            Cell::text(route.vehicle.as_str()),
            Cell::Number(number.into()),
            Cell::text(stop.customer.as_str()),
            Cell::time(stop.arrival),
            Cell::time(stop.start),
            Cell::time(stop.departure),
            if window.from > Time::ZERO { Cell::time(window.from) } else { Cell::Empty },
            Cell::time(window.to),
            Cell::Number(stop.start.above(window.to).get().ceil()),
            Cell::text(if customer.is_booked() { "yes" } else { "no" }),
            Cell::text(skills.collect::<Vec<_>>().join(", ")),
        ];
        row.extend(self.is_under_way.then(|| Cell::text(if stop.begun { "yes" } else { "no" })));
        if self.has_breaks {
            let (index, is_last) = (number as usize - 1, number as usize == route.stops.len());
            row.extend([
                breaks_before(route, index),
                if is_last { breaks_before(route, index + 1) } else { Cell::Empty },
            ]);
        }
        row.extend(self.problem.demand(customer.id()).iter().map(|load| Cell::Number(load.get())));
        row.extend(self.cargo(stop, customer.id(), trip));
        row.extend(
            self.coordinates
                .iter()
                .map(|(_, get)| get(customer.location()).map_or(Cell::Empty, Cell::Number)),
        );
        row.extend(self.of_customers.cells(customer.data()));
        Some(row)
    }

    #[cfg(feature = "workbooks")]
    pub(super) fn unserved_titles(&self) -> Vec<String> {
        distinct(
            ["customer", "why"]
                .into_iter()
                .chain(self.of_customers.0.iter().copied())
                .map(String::from),
        )
    }

    #[cfg(feature = "workbooks")]
    pub(super) fn unserved_row(&self, customer: &str, why: &str, data: Option<&Data>) -> Vec<Cell> {
        let data = data.into_iter().flat_map(|data| self.of_customers.cells(data));
        [Cell::text(customer), Cell::text(why)].into_iter().chain(data).collect()
    }
}

/// The breaks on the way to the stop at `index`, or to the route's end.
fn breaks_before(route: &RouteReport, index: usize) -> Cell {
    let own = route
        .breaks
        .iter()
        .filter(|one| route.stops.partition_point(|stop| stop.start < one.end) == index);
    Cell::text(own.map(|one| span(one.start, one.end)).collect::<Vec<_>>().join(", "))
}

fn span(start: Time, end: Time) -> String {
    [start, end].map(|time| time.to_the_minute().clock()).join("-")
}

/// A title that an earlier column has gets `data_` before it.
fn distinct(titles: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = HashSet::new();
    let own = |mut title: String| {
        while !seen.insert(title.clone()) {
            title.insert_str(0, "data_");
        }
        title
    };
    titles.map(own).collect()
}

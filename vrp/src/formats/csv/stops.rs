//! A plan as CSV, with one row for each stop.

use super::table::guarded;
use crate::spec::Location;
use crate::{Problem, Report, Time};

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

type Coordinate = (&'static str, fn(Location) -> Option<f64>);
const COORDINATES: [Coordinate; 4] =
    [("lat", |at| at.lat), ("lon", |at| at.lon), ("x", |at| at.x), ("y", |at| at.y)];

/// To the nearest minute.
fn clock(time: Time) -> String {
    if time < Time::UNLIMITED { time.to_the_minute().clock() } else { String::new() }
}

pub(in crate::formats) fn write(report: &Report, problem: &Problem) -> String {
    let is_given = |(_, get): &&Coordinate| {
        problem.customers().iter().any(|one| get(one.location()).is_some())
    };
    let coordinates: Vec<_> = COORDINATES.iter().filter(is_given).collect();
    let demands = problem.dimensions().iter().map(|name| format!("demand_{name}"));
    let titles = TITLES.map(String::from).into_iter().chain(demands);
    let mut rows =
        vec![titles.chain(coordinates.iter().map(|it| it.0.to_owned())).collect::<Vec<_>>()];
    for route in &report.routes {
        for (number, stop) in (1..).zip(&route.stops) {
            let Some(customer) = problem.customer_named(&stop.customer) else { continue };
            let (window, skills) =
                (customer.window(), customer.requires().iter().map(|skill| skill.as_str()));
            let mut row = vec![
                route.day.map(|day| day.to_string()).unwrap_or_default(),
                guarded(&route.vehicle),
                format!("{number}"),
                guarded(&stop.customer),
                clock(stop.arrival),
                clock(stop.start),
                clock(stop.departure),
                if window.from > Time::ZERO { clock(window.from) } else { String::new() },
                clock(window.to),
                stop.arrival.above(window.to).get().ceil().to_string(),
                if customer.is_booked() { "yes" } else { "no" }.to_owned(),
                guarded(&skills.collect::<Vec<_>>().join(", ")),
            ];
            row.extend(problem.demand(customer.id()).iter().map(|load| load.to_string()));
            let coordinate =
                |(_, get): &&Coordinate| get(customer.location()).map(|value| value.to_string());
            row.extend(coordinates.iter().map(|one| coordinate(one).unwrap_or_default()));
            rows.push(row);
        }
    }
    let text: String = rows.iter().map(|row| super::table::line(b',', row) + "\n").collect();
    // Without the mark, Excel takes UTF-8 for the system's code page.
    if text.is_ascii() { text } else { format!("\u{feff}{text}") }
}

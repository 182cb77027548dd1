//! CVRPLIB's solution format. `Route #k` is the k-th vehicle, and the stops are customers' ids. A depot's id
//! among them is a reload.

use std::fmt::Write;

use shakedown_framework::InputError;
use shakedown_framework::document::quoted;

use crate::report::{Tour, TourReload};
use crate::spec::Name;
use crate::{Itinerary, Problem, Report};

/// What follows the word `Route`, if the line starts with it.
fn after_route(line: &str) -> Option<&str> {
    let (word, rest) = line.trim_start().split_at_checked("route".len())?;
    (word.eq_ignore_ascii_case("route") && !rest.starts_with(char::is_alphabetic)).then_some(rest)
}

pub(super) fn recognises(text: &str) -> bool {
    let is_cost = |line: &str| {
        let mut words = line.split([' ', '\t', ':']).filter(|word| !word.is_empty());
        words.next().is_some_and(|word| word.eq_ignore_ascii_case("cost"))
            && words.next().is_some_and(|word| word.parse::<f64>().is_ok())
    };
    text.lines().any(|line| after_route(line).is_some()) || is_cost(text.trim())
}

pub(super) fn read(name: &str, text: &str, problem: &Problem) -> Result<Itinerary, InputError> {
    let day = match problem.days() {
        Some([_, _, ..]) => return Err(InputError::new(name, SEVERAL_DAYS)),
        days => days.and_then(|days| days.first().copied()),
    };
    // SINTEF's files start with their authors and a date, and some count their routes from 0.
    let is_heading = |line: &str| line.trim().eq_ignore_ascii_case("solution");
    let heading = text.lines().take_while(|line| after_route(line).is_none()).position(is_heading);
    let (mut routes, mut first) = (Vec::new(), None);
    for (line, number) in text.lines().zip(1..).skip(heading.unwrap_or_default()) {
        let wrong = || {
            let cause = format!("expected a line like `Route #1: 4 2 7`, found {}", quoted(line));
            InputError::new(name, cause).at_line(number)
        };
        let Some(rest) = after_route(line) else {
            // Lines such as `Cost 784` are passed over; stray numbers would be lost stops.
            let is_number = |word: &&str| word.trim_matches(['#', ':']).parse::<u64>().is_ok();
            let words = || line.split_whitespace();
            if words().next().as_ref().is_some_and(is_number)
                || words().filter(is_number).count() > 1
            {
                return Err(wrong());
            }
            continue;
        };
        let (vehicle, stops) = rest.split_once(':').ok_or_else(wrong)?;
        let vehicle: usize =
            vehicle.trim().trim_start_matches('#').trim().parse().map_err(|_| wrong())?;
        let known = vehicle
            .checked_sub(*first.get_or_insert(vehicle.min(1)))
            .and_then(|index| problem.vehicles().get(index));
        let vehicle =
            known.map_or_else(|| Name::from(format!("#{vehicle}")), |known| known.id.clone());
        if !stops.trim().is_empty() {
            routes.push(with_stops(Tour::new(day, vehicle, [""; 0]), stops, problem));
        }
    }
    Ok(Itinerary::new(routes))
}

fn with_stops(mut tour: Tour, words: &str, problem: &Problem) -> Tour {
    let mut words = words.split_whitespace().peekable();
    while let Some(word) = words.next() {
        let is_depot = problem.find_customer(word).is_none() && problem.find_depot(word).is_some();
        match tour.stops.last().filter(|_| is_depot && words.peek().is_some()) {
            Some(after) => tour.reloads.push(TourReload::new(after.clone(), word)),
            // Some programs list the depot at a route's ends too.
            None if is_depot && problem.cargo().has_reloads => {}
            None => tour.stops.push(word.into()),
        }
    }
    tour
}

const SEVERAL_DAYS: &str = "a .sol file has no days, and the problem has several; use .json";

pub(super) fn can_hold(problem: &Problem) -> Result<(), String> {
    if problem.days().is_some_and(|days| days.len() > 1) {
        return Err(SEVERAL_DAYS.to_owned());
    }
    let depots = problem
        .shift_of_each_type()
        .flat_map(|shift| &shift.vehicle_type.reloading)
        .flat_map(|own| &own.depots);
    let depots: Vec<_> = depots.map(|(depot, _)| &problem.depots()[depot.0 as usize].id).collect();
    if let Some(name) = depots.iter().find(|name| problem.find_customer(name).is_some()) {
        return Err(format!(
            "a .sol file cannot tell a reload at {} from the customer with that id; use .json",
            quoted(name)
        ));
    }
    let mut names = problem.customers().iter().map(|customer| customer.name()).chain(depots);
    if let Some(name) = names.find(|name| name.contains(char::is_whitespace)) {
        return Err(format!(
            "a .sol file cannot hold an id with a space, like {}; use .json",
            quoted(name)
        ));
    }
    Ok(())
}

pub(super) fn write(report: &Report, problem: &Problem) -> Result<String, String> {
    can_hold(problem)?;
    // Other programs tell a route's vehicle by counting lines, so an idle one keeps its line.
    let mut lines = vec![Vec::new(); problem.vehicles().len()];
    for route in &report.routes {
        let names = route.stops_with_reloads().flat_map(|(stop, reload)| {
            [&stop.customer].into_iter().chain(reload.map(|one| &one.depot))
        });
        let stops: String = names.flat_map(|name| [" ", name]).collect();
        problem
            .find_vehicle(&route.vehicle)
            .into_iter()
            .for_each(|index| lines[index].push(stops.clone()));
    }
    let mut text = String::new();
    for (number, mut routes) in (1..).zip(lines) {
        routes.resize(routes.len().max(1), String::new());
        routes.iter().for_each(|stops| _ = writeln!(text, "Route #{number}:{stops}"));
    }
    Ok(match problem.has_sol_in_thousandths() {
        true => format!("{text}Cost {}\n", report.cost.total.thousandths()),
        false => format!("{text}Cost {}\n", report.cost.total),
    })
}

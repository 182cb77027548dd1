//! Reads a plan back from a table with one row for each stop.

use std::collections::HashMap;

use shakedown_framework::InputError;
use shakedown_framework::document::{did_you_mean, quoted};

use super::cells::Cells;
use super::csv::unguarded;
use super::header::{Layout, Title, same};
use super::sheet::{Hints, Sheet};
use super::stops::BEGUN;
use super::table::{Content, File, MAX_TITLE_LINES, Table};
use crate::Problem;
use crate::report::{Tour, TourReload};
use crate::spec::{CsvSettings, Date, Name, Source};

/// The orders' own columns follow these, and may have any other title.
const TITLES: [Title; 6] =
    [&["customer"], &["vehicle"], &["day"], &["stop"], &["reload_after"], &[BEGUN]];

/// Whether a text is such a table, by its name or its header.
pub(in crate::formats) fn is_plan(name: &str, text: &str) -> bool {
    let is_header = |line: &str| {
        let has = |title| {
            line.split([',', ';', '\t'])
                .any(|cell| same(cell.trim_matches('"'), title) && !cell.contains([':', '{', '[']))
        };
        has("customer") && has("vehicle")
    };
    let is_json = text.trim_start().starts_with('{');
    let is_named = [".csv", ".tsv"].iter().any(|end| name.to_lowercase().ends_with(end));
    !is_json
        && (text.lines().take(MAX_TITLE_LINES).any(is_header)
            || is_named && !crate::formats::sol::recognises(text))
}

#[derive(Default)]
pub(in crate::formats) struct Routes {
    pub(in crate::formats) tours: Vec<Tour>,
    pub(in crate::formats) warnings: Vec<InputError>,
    /// Whether it is of a plan that was made during a day.
    pub(in crate::formats) is_under_way: bool,
}

/// A row that has a vehicle.
struct Stop {
    route: (Option<Date>, Name),
    customer: Name,
    number: Option<f64>,
    reload: Option<Name>,
}

impl Routes {
    /// A workbook's sheets without a column `vehicle`, such as that of the unserved, are passed over.
    pub(in crate::formats) fn read(
        files: &[File],
        problem: &Problem,
        settings: &CsvSettings,
    ) -> Result<Self, InputError> {
        let has_routes = |file: &&File| match &file.content {
            Content::Text(_) => true,
            Content::Rows { rows, .. } => rows
                .iter()
                .take(MAX_TITLE_LINES)
                .flat_map(|row| &row.cells)
                .any(|cell| cell.trim().eq_ignore_ascii_case("vehicle")),
        };
        let wanted: Vec<_> = files.iter().filter(has_routes).collect();
        let (mut routes, mut places) = (Vec::<Vec<(Stop, InputError)>>::new(), HashMap::new());
        let mut all = Self::default();
        for file in if wanted.is_empty() { files.iter().take(1).collect() } else { wanted } {
            let sheet = parse(file.clone(), problem, settings)?;
            all.is_under_way |= sheet.column(BEGUN).is_some();
            let stops = sheet.read(|row| stop(row, problem));
            InputError::all(sheet.take_mistakes())?;
            for (stop, row) in
                stops.into_iter().zip(sheet.rows()).filter_map(|(stop, row)| Some((stop?, row)))
            {
                let place = *places.entry(stop.route.clone()).or_insert(routes.len());
                let vehicle = &stop.route.1;
                if place == routes.len() && problem.find_vehicle(vehicle).is_none() {
                    let hint =
                        did_you_mean(vehicle, problem.vehicles().iter().map(|one| one.id.as_str()));
                    let cause = format!("there is no vehicle {}{hint}", quoted(vehicle));
                    all.warnings.push(sheet.error(row, sheet.column("vehicle"), cause));
                }
                routes.resize_with(routes.len().max(place + 1), Vec::new);
                let cause = "the rows of this route are not in the order of their numbers, and the numbers count; to go by the rows, empty this column";
                routes[place].push((stop, sheet.error(row, sheet.column("stop"), cause)));
            }
        }
        routes.into_iter().for_each(|stops| all.add(stops));
        all.tours.sort_by_key(|tour| tour.day);
        Ok(all)
    }

    /// Adds one route. Each stop comes with the warning to give if its row is out of order.
    fn add(&mut self, mut stops: Vec<(Stop, InputError)>) {
        // A row without a number stays behind the one above it.
        let mut last = f64::NEG_INFINITY;
        stops.iter_mut().for_each(|(stop, _)| last = *stop.number.get_or_insert(last));
        let number = |own: &(Stop, InputError)| own.0.number.unwrap_or_default();
        let disorder = stops.windows(2).find(|pair| number(&pair[1]) < number(&pair[0]));
        self.warnings.extend(disorder.map(|pair| pair[1].1.clone()));
        stops.sort_by(|a, b| number(a).total_cmp(&number(b)));
        let (day, vehicle) = stops[0].0.route.clone();
        let mut tour = Tour::new(day, vehicle, [""; 0]);
        for (Stop { customer, reload, .. }, _) in stops {
            tour.reloads.extend(reload.map(|depot| TourReload::new(customer.clone(), depot)));
            tour.stops.push(customer);
        }
        self.tours.push(tour);
    }
}

fn parse(file: File, problem: &Problem, settings: &CsvSettings) -> Result<Sheet, InputError> {
    // Each of ours is declared, so that an order's own `Customer` or `Stops` is not taken for it.
    let is_ours = |cell: &str| TITLES.iter().any(|title| same(title[0], cell));
    let table = Table::of(file.clone(), |cell| is_ours(cell).into())?;
    let header = table.rows.first().map_or(&[][..], |row| &row.cells);
    let mut source = Source::default();
    for title in TITLES {
        let own = header
            .iter()
            .find(|cell| cell.trim() == title[0])
            .or(header.iter().find(|cell| same(cell, title[0])));
        source.columns.0.extend(own.map(|cell| (title[0].into(), cell.as_str().into())));
    }
    let settings = CsvSettings { ignore: Vec::new(), ..settings.clone() };
    let hints = Hints { source: &source, settings: &settings, today: None };
    let missing = |field| {
        format!(
            "the column `{field}` is missing; a plan has a row for each stop, with its day, vehicle, stop and customer"
        )
    };
    if !header.iter().any(|cell| same(cell, "customer")) {
        return Err(InputError::new(file.name, missing("customer")));
    }
    let sheet =
        Sheet::parse(file, &Layout { titles: &TITLES, load: None, dimensions: &[] }, hints)?;
    let needs_days = problem.days().is_some_and(|days| days.len() > 1);
    let mut needed = ["vehicle"].into_iter().chain(needs_days.then_some("day"));
    match needed.find(|field| sheet.column(field).is_none()) {
        None => Ok(sheet),
        Some(field) => Err(sheet.error(sheet.header(), None, missing(field))),
    }
}

/// `None` for a row without a vehicle, whose customer is then on no route.
fn stop(row: Cells, problem: &Problem) -> Option<Stop> {
    let vehicle = row.name("vehicle")?;
    let day = match problem.days() {
        Some(&[only]) => row.date("day").or(Some(only)),
        Some(_) if !row.is_filled("day") => Some(row.id("day")).and(None),
        _ => row.date("day"),
    };
    let reload = row.get("reload_after", |cell| {
        // The times may follow the depot.
        let text = unguarded(cell);
        let id = [&*text]
            .into_iter()
            .chain(text.rsplit_once(' ').map(|own| own.0))
            .find(|id| problem.find_depot(id).is_some());
        id.map(Name::from).ok_or_else(|| format!("expected a depot's id, found {}", quoted(cell)))
    });
    Some(Stop {
        route: (day, vehicle),
        customer: row.id("customer"),
        number: row.get("stop", super::numbers::degrees),
        reload,
    })
}

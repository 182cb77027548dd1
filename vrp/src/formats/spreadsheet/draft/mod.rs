//! Writes a first problem file for a firm's spreadsheets.

mod fleet;
mod found;
mod guess;
mod pairs;
mod settings;

use std::collections::BTreeSet;
use std::fmt::Display;
use std::path::Path;

use serde_json::json;
use shakedown_framework::InputError;
use shakedown_framework::document::flow;

use super::lists::{self, Fleet};
use super::vocabulary::List;
use crate::formats::Reading;
use crate::spec::{
    CsvSettings, Customer, Date, Days, Location, NoLocation, ProblemSpec, RepeatedIds, Travel,
    Weekday,
};
use found::{Found, find};
use guess::median;
use pairs::{match_loads, share_loads, share_skills};

/// What starts the comment on a line that the user has to look at.
const MARK: &str = "# CONFIRM:";
/// The longest horizon that is guessed, in days.
const MAX_DAYS: i32 = 31;

/// The problem file's text, while it is written.
#[derive(Default)]
struct Text(String);

impl Text {
    fn line(&mut self, line: impl Display) {
        self.0 += &format!("{line}\n");
    }

    fn doubtful(&mut self, line: impl Display, doubt: Option<impl Display>) {
        match doubt {
            Some(doubt) => self.line(format_args!("{line}   {MARK} {doubt}")),
            None => self.line(line),
        }
    }
}

/// The text of a commented problem file in `folder`, for a spreadsheet of orders and perhaps one of vehicles.
/// Without the latter, the vehicles are on another sheet of the orders' workbook or are made up. Each line
/// that needs the user's word has a comment that starts with `# CONFIRM:`. The horizon starts today unless
/// the orders have dates.
pub fn draft_problem(
    orders: &Path,
    vehicles: Option<&Path>,
    folder: &Path,
) -> Result<String, InputError> {
    let today = Date::today();
    let mut orders = find(orders, List::Orders, None)?;
    let taken = |path: &Path| {
        orders.sheet().filter(|_| path.canonicalize().ok() == orders.path.canonicalize().ok())
    };
    let mut vehicles = match vehicles {
        Some(path) => Some(find(path, List::Vehicles, taken(path))?),
        None => orders
            .sheet()
            .and_then(|own| find(orders.path, List::Vehicles, Some(own)).ok())
            .filter(|found| found.score(List::Vehicles) > 1),
    };
    let travel = orders.travel()?;
    if let Some(vehicles) = &mut vehicles {
        match_loads(&mut orders.guess, &mut vehicles.guess);
        share_loads(&mut orders.guess, &mut vehicles.guess);
        share_skills(&mut orders.guess, &mut vehicles.guess);
    }
    let mut tail = Text::default();
    let spec =
        read(&orders, vehicles.as_ref(), travel, settings::guess(&orders.guess, &mut tail), today);

    let mut text = Text::default();
    text.line("# A first guess by `shakedown init`. Put right the lines that are marked, and then run `shakedown solve`.");
    text.line("version: 1\n\n# The days to plan. `--from DATE` moves them on.");
    let horizon = write_horizon(&spec.customers, today, &mut text);
    text.line("\n# Straight lines times `detour`, at this speed.");
    text.line(match spec.travel {
        Travel::Euclidean(_) => {
            "travel: {type: euclidean, speed_kmh: 40, detour: 1.3}   # x and y are kilometres"
        }
        _ => {
            "travel: {type: haversine, speed_kmh: 40, detour: 1.3}\n\
             # On real roads: {type: osrm, url: \"http://127.0.0.1:5000\", cache: roads.cache}"
        }
    });
    write_profiles(&spec, &mut text);
    write_depots(&spec, &mut text);
    text.line("\n# Left of each colon in `columns` is Shakedown's name, and right of it the title in your file.");
    text.line(
        "# The columns in `data` are not used in planning, and are shown in the plan as text.",
    );
    let others = orders.file.other_sheets(vehicles.as_ref().and_then(Found::sheet));
    orders.write(List::Orders, others, folder, &mut text);
    text.line("");
    match &vehicles {
        Some(vehicles) => vehicles.write(List::Vehicles, None, folder, &mut text),
        None => fleet::write(&spec.customers, Some(&horizon), &mut text),
    }
    Ok(text.0 + &tail.0)
}

/// As much of the problem as can be read with these guesses. Its mistakes show once it is solved.
fn read(
    orders: &Found,
    vehicles: Option<&Found>,
    travel: Travel,
    mut settings: CsvSettings,
    today: Date,
) -> ProblemSpec {
    (settings.repeated_ids, settings.no_location) = (RepeatedIds::Merge, NoLocation::Unserved);
    let mut spec = ProblemSpec::new(travel);
    (spec.csv, spec.days) = (settings, Some(Days::dates([today])));
    let mut reading = Reading::new(spec);
    vehicles.into_iter().for_each(|found| {
        _ = lists::vehicles(found.file.clone(), &found.guess.source(), &mut reading)
    });
    let _ = lists::customers(
        orders.file.clone(),
        &orders.guess.source(),
        &Fleet::default(),
        &mut reading,
    );
    reading.spec
}

/// Writes and returns the horizon: the span of the orders' dates, or else a week from `today`.
fn write_horizon(orders: &[Customer], today: Date, text: &mut Text) -> Vec<Date> {
    let days = || orders.iter().filter_map(|order| order.days.as_ref());
    let dates: Vec<_> = days().flat_map(Days::named_dates).collect();
    // One order with a slip in its year must not drag the horizon there.
    let middle = median(dates.clone()).unwrap_or(today);
    let first =
        dates.iter().copied().filter(|date| middle.since(*date) < MAX_DAYS).min().unwrap_or(today);
    let near: BTreeSet<_> =
        dates.iter().copied().filter(|date| (0..MAX_DAYS).contains(&date.since(first))).collect();
    let week: Vec<_> = first.onwards().take(7).collect();
    let is_asked = |day: &Date| {
        near.iter().any(|date| date.weekday() == day.weekday())
            || days()
                .any(|own| own.named_dates().is_empty() && own.among(&[*day]) == Ok(vec![true]))
    };
    let is_worked =
        |day: &&Date| !matches!(day.weekday(), Weekday::Sat | Weekday::Sun) || is_asked(day);
    let mut weekdays: Vec<_> = week.iter().filter(is_worked).map(|day| day.weekday()).collect();
    weekdays.sort_by_key(|&day| day as u8);
    let last = near.last().or(week.last()).copied().unwrap_or(first);
    let horizon: Vec<_> = first
        .onwards()
        .take_while(|&day| day <= last)
        .filter(|day| weekdays.contains(&day.weekday()))
        .collect();
    let doubt = match dates.iter().all(|date| near.contains(date)) {
        _ if dates.is_empty() => Some("the orders have no dates, so this is the week from today"),
        false => Some("some orders have dates outside these days"),
        true => None,
    };
    let weekdays = flow(&json!(weekdays));
    text.doubtful(
        format_args!("days: {{from: {first}, count: {}, weekdays: {weekdays}}}", horizon.len()),
        doubt,
    );
    horizon
}

/// Writes each profile that the vehicles name as a copy of the problem's travel.
fn write_profiles(spec: &ProblemSpec, text: &mut Text) {
    let names: BTreeSet<_> = spec.vehicles.iter().filter_map(|one| one.profile.as_ref()).collect();
    if names.is_empty() {
        return;
    }
    let kind = if matches!(spec.travel, Travel::Euclidean(_)) { "euclidean" } else { "haversine" };
    text.line("\nprofiles:");
    for name in names {
        text.doubtful(
            format_args!("  {}: {{type: {kind}, speed_kmh: 40, detour: 1.3}}", flow(&json!(name))),
            Some("this is only a copy of `travel`; give the profile's own speed or road server"),
        );
    }
}

/// Writes the depots that the vehicles name, or one depot if they name none.
fn write_depots(spec: &ProblemSpec, text: &mut Text) {
    let middle = |get: fn(Location) -> Option<f64>| {
        median(spec.customers.iter().filter_map(|order| get(order.location)).collect())
    };
    let location = match spec.travel {
        Travel::Euclidean(_) => {
            json!({"x": middle(|at| at.x).unwrap_or(0.0), "y": middle(|at| at.y).unwrap_or(0.0)})
        }
        _ => {
            json!({"lat": middle(|at| at.lat).unwrap_or(0.0), "lon": middle(|at| at.lon).unwrap_or(0.0)})
        }
    };
    let named = spec.vehicles.iter().flat_map(|vehicle| vehicle.start.iter().chain(&vehicle.end));
    let mut ids: BTreeSet<_> = named.map(|id| id.as_str()).collect();
    ids.extend(ids.is_empty().then_some("depot"));
    text.line("\ndepots:");
    for id in ids {
        let depot = flow(&json!({"id": id, "location": location}));
        text.doubtful(
            format_args!("  - {depot}"),
            Some("this is only the middle of the orders; give the depot's own place"),
        );
    }
}

//! Checks breaks, shifts, opening hours, and a vehicle's own roads, prices and limits.

use std::collections::HashMap;

use shakedown_framework::document::{MAX_MISTAKES, Path, did_you_mean, quoted};

use super::{Flaw, InvalidProblem, days, top, travel, unless, window, within};
use crate::limits::LONGEST_LEG;
use crate::problem::Tariff;
use crate::spec::{Break, Customer, ProblemSpec, Vehicle, Window};
use crate::{Distance, Time, limits};

const SPEED_FACTORS: std::ops::RangeInclusive<f64> = 0.001..=1000.0;

pub(super) fn check(spec: &ProblemSpec, found: &mut InvalidProblem) {
    // Legs can be measured only between sound locations.
    let mut longest_legs = found.0.is_empty().then(HashMap::new);
    found.each("vehicles", &spec.vehicles, |_, vehicle| {
        let mut longest = || {
            let travel = spec.travel_of(vehicle)?;
            let orders =
                spec.customers.iter().filter(|one| !spec.sets_aside(one)).map(|one| one.location);
            let locations =
                || spec.depots.iter().map(|one| one.location).chain(orders).collect::<Vec<_>>();
            let known = longest_legs.as_mut()?.entry(&vehicle.profile);
            Some(*known.or_insert_with(|| travel::longest_leg(travel, &locations())))
        };
        [
            roads(spec, vehicle).and_then(|()| prices(spec, vehicle, &mut longest)),
            within("max_distance", vehicle.max_distance.map(Distance::get), limits::TIME),
            within("max_driving", vehicle.max_driving.map(Time::get), limits::TIME),
        ]
    });
    for (index, vehicle) in spec.vehicles.iter().enumerate() {
        if found.0.len() <= MAX_MISTAKES
            && !(vehicle.breaks.is_empty() && vehicle.shifts.is_empty())
        {
            shifts(spec, vehicle, &top("vehicles").index(index), found);
        }
    }
    for (index, customer) in spec.customers.iter().enumerate() {
        if found.0.len() <= MAX_MISTAKES && customer.windows.is_some() {
            windows(spec, customer, &top("customers").index(index), found);
        }
    }
}

impl InvalidProblem {
    /// Adds the first flaw of the item at `path`, and says whether it has none.
    fn passes<const N: usize>(&mut self, path: &Path, checks: [Result<(), Flaw>; N]) -> bool {
        let flaw = checks.into_iter().find_map(Result::err);
        flaw.map(|(key, cause)| self.0.push((path.key(key), cause))).is_none()
    }
}

fn at_most(key: &'static str, count: usize, limit: usize) -> Result<(), Flaw> {
    unless(count > limit, key, format_args!("there are {count}; the limit is {limit}"))
}

fn roads(spec: &ProblemSpec, vehicle: &Vehicle) -> Result<(), Flaw> {
    let Some(travel) = spec.travel_of(vehicle) else {
        let name = vehicle.profile.as_deref().unwrap_or_default();
        let hint = match spec.profiles.is_empty() {
            true => "; give the problem `profiles`".to_owned(),
            false => did_you_mean(name, spec.profiles.keys().map(|own| own.as_str())),
        };
        return Err(("profile", format!("there is no profile {}{hint}", quoted(name))));
    };
    let has_prices = vehicle.distance_cost.or(vehicle.driving_cost).is_some();
    let has_share = vehicle.profile.is_some() && !has_prices && spec.objective.distance_share > 0.0;
    let place = if vehicle.profile.is_some() { "its profile" } else { "`travel`" };
    let needs = [
        ("distance_cost", vehicle.distance_cost > Some(0.0), "it"),
        ("max_distance", vehicle.max_distance.is_some(), "it"),
        ("profile", has_share, "the objective's `distance_share`"),
    ];
    needs.into_iter().try_for_each(|(key, is_needed, what)| {
        unless(
            is_needed && !travel.has_distances(),
            key,
            format_args!("{what} needs `distances` in {place}"),
        )
    })
}

/// `longest` gives the kilometres and the minutes of the vehicle's longest leg.
fn prices(
    spec: &ProblemSpec,
    vehicle: &Vehicle,
    longest: &mut impl FnMut() -> Option<(f64, f64)>,
) -> Result<(), Flaw> {
    within("distance_cost", vehicle.distance_cost, limits::MINUTE_PRICE)?;
    within("driving_cost", vehicle.driving_cost, limits::MINUTE_PRICE)?;
    within("duration_cost", vehicle.duration_cost, limits::MINUTE_PRICE)?;
    if let Some(factor) = vehicle.speed_factor.filter(|factor| !SPEED_FACTORS.contains(factor)) {
        let (least, most) = SPEED_FACTORS.into_inner();
        return Err((
            "speed_factor",
            format!("expected a number from {least} to {most}, found {factor}"),
        ));
    }
    let Some(tariff) = Tariff::of(vehicle, spec.objective.distance_share) else { return Ok(()) };
    let Some((km, minutes)) = longest() else { return Ok(()) };
    let (cost, minutes) = tariff.price(km, minutes);
    let advice =
        format!("the limit is {LONGEST_LEG}. In a matrix, write null where there is no road");
    unless(
        minutes > LONGEST_LEG,
        "speed_factor",
        format_args!("a leg could take {minutes:.0} minutes; {advice}"),
    )?;
    let key =
        if tariff.km * km > tariff.minute * minutes { "distance_cost" } else { "driving_cost" };
    unless(cost > LONGEST_LEG, key, format_args!("a leg could cost {cost:.0}; {advice}"))
}

fn shifts(spec: &ProblemSpec, vehicle: &Vehicle, path: &Path, found: &mut InvalidProblem) {
    if !found.passes(path, [at_most("shifts", vehicle.shifts.len(), limits::DAY_SHIFTS)]) {
        return;
    }
    let usual = vehicle.shift.unwrap_or(Window::OPEN);
    let keeping = vehicle.shifts.iter().filter(|other| other.breaks.is_none());
    let hours: Vec<_> =
        [usual].into_iter().chain(keeping.filter_map(|other| other.shift)).collect();
    breaks(&vehicle.breaks, &hours, path, found);
    for (index, other) in vehicle.shifts.iter().enumerate() {
        let path = path.key("shifts").index(index);
        let checks = [
            days(spec, "days", Some(&other.days)),
            window("shift", other.shift),
            within("max_duration", other.max_duration.map(Time::get), limits::TIME),
        ];
        if found.passes(&path, checks) {
            breaks(
                other.breaks.as_deref().unwrap_or_default(),
                &[other.shift.unwrap_or(usual)],
                &path,
                found,
            );
        }
    }
}

/// `shifts` are the hours to which the breaks apply, and `path` leads to what has the key `breaks`.
fn breaks(breaks: &[Break], shifts: &[Window], path: &Path, found: &mut InvalidProblem) {
    if !found.passes(path, [at_most("breaks", breaks.len(), limits::BREAKS)]) {
        return;
    }
    for (index, &Break { duration, window: own, after }) in breaks.iter().enumerate() {
        let path = path.key("breaks").index(index);
        let is_outside = own.is_some_and(|own| {
            shifts.iter().all(|shift| own.to < shift.from || shift.to <= own.from)
        });
        let is_too_long =
            shifts.iter().all(|shift| shift.from <= shift.to && shift.to - shift.from <= duration);
        found.passes(
            &path,
            [
                unless(
                    own.is_some() && after.is_some(),
                    "after",
                    "a break has a `window` or an `after`; for both, list two breaks",
                ),
                unless(
                    own.is_none() && after.is_none(),
                    "duration",
                    "the break needs a `window` in which it starts, or an `after` such as 6h",
                ),
                within("duration", Some(duration.get()), limits::LEG),
                unless(duration == Time::ZERO, "duration", "a break cannot take no time"),
                within("after", after.map(Time::get), limits::TIME),
                unless(after == Some(Time::ZERO), "after", "it leaves no time to work"),
                window("window", own),
                unless(is_outside, "window", "the break lies outside every shift that it is for"),
                unless(is_too_long, "duration", "the break takes the whole shift"),
            ],
        );
    }
}

fn windows(spec: &ProblemSpec, customer: &Customer, path: &Path, found: &mut InvalidProblem) {
    let windows = customer.windows.as_deref().unwrap_or_default();
    let checks = [
        unless(
            customer.window.is_some(),
            "windows",
            "a customer has `window` or `windows`; drop one",
        ),
        unless(windows.is_empty(), "windows", "the list is empty; leave it out to allow any time"),
        at_most("windows", windows.len(), limits::WINDOWS),
    ];
    if found.passes(path, checks) {
        let flaws = windows.iter().enumerate().filter_map(|(index, one)| {
            let (_, cause) = window("window", Some(one.window))
                .and_then(|()| days(spec, "days", one.days.as_ref()))
                .err()?;
            Some((path.key("windows").index(index), cause))
        });
        found.0.extend(flaws.take(1));
    }
}

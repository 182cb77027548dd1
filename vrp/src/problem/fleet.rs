//! Turns vehicles into shifts: one for each day that a vehicle works, with that day's hours and breaks.

use std::collections::HashSet;
use std::sync::Arc;

use shakedown_framework::document::Path;

use super::calendar::Calendar;
use super::eligibility::Numbering;
use super::roads::Atlas;
use super::validate::invalid;
use super::{
    Bits, Breaks, Customer, InvalidProblem, Place, Reloading, RouteId, Shift, VehicleType,
    WindowBreak,
};
use crate::evaluation::Rate;
use crate::spec::{Break, DayShift, Name, ProblemSpec, Rule, Window};
use crate::{Load, Time, limits};

/// Where a vehicle starts, ends and reloads.
pub(super) struct Depots {
    pub(super) start: Place,
    pub(super) end: Place,
    pub(super) reloading: Option<Arc<Reloading>>,
}

/// By vehicle, its usual type: the one for days that no entry of its `shifts` names.
pub(super) fn vehicle_types<'a>(
    spec: &'a ProblemSpec,
    depots: Vec<Depots>,
    dimensions: &[Name],
    atlas: &mut Atlas<'a>,
    (has_scheduled_stops, has_releases): (bool, bool),
) -> Vec<VehicleType> {
    let types =
        spec.vehicles.iter().zip(depots).map(|(vehicle, Depots { start, end, reloading })| {
            let capacity =
                dimensions.iter().map(|name| vehicle.capacity.get(name).unwrap_or(Load::UNLIMITED));
            let has_trips = has_releases || reloading.is_some();
            VehicleType {
                start,
                end,
                hours: vehicle.shift.unwrap_or(Window::OPEN),
                max_duration: vehicle.max_duration.unwrap_or(Time::UNLIMITED),
                fixed_cost: vehicle.fixed_cost.unwrap_or(spec.objective.vehicle),
                demand_limit: capacity
                    .clone()
                    .map(|most| if reloading.is_some() { Load::UNLIMITED } else { most })
                    .collect(),
                capacity: capacity.collect(),
                reloading,
                roads: atlas.of(vehicle),
                wage: vehicle.duration_cost.map_or(Rate::FREE, Rate::new),
                breaks: Arc::new(Breaks::new(&vehicle.breaks)),
                lunch: lunch(spec, &vehicle.breaks).filter(|_| !has_trips),
                day: 0,
                resumption: None,
                always_needs_scheduler: has_trips || !vehicle.breaks.is_empty(),
                may_need_scheduler: has_trips
                    || has_scheduled_stops
                    || vehicle.all_breaks().next().is_some(),
            }
        });
    types.collect()
}

/// The shifts, sorted by day and then by vehicle.
pub(super) fn shifts(
    spec: &ProblemSpec,
    calendar: &Calendar,
    types: &[VehicleType],
    (customers, has_releases): (&[Customer], bool),
) -> Result<Vec<Shift>, InvalidProblem> {
    let (mut shifts, first_alike) = (Vec::new(), first_alike(customers, calendar.len()));
    for (index, (vehicle, usual)) in spec.vehicles.iter().zip(types).enumerate() {
        let others: Vec<_> = vehicle
            .shifts
            .iter()
            .map(|other| {
                (calendar.days(Some(&other.days)), with_hours(spec, usual, other, has_releases))
            })
            .collect();
        let off = vehicle.days_off.as_ref().map(|days| calendar.days(Some(days)));
        for day in calendar.days(vehicle.days.as_ref()).iter() {
            if off.as_ref().is_some_and(|off| off.contains(day)) {
                continue;
            }
            let own =
                others.iter().find(|other| other.0.contains(day)).map_or(usual, |other| &other.1);
            shifts.push(Shift {
                id: RouteId(0),
                vehicle: index,
                day,
                date: calendar.horizon.as_ref().map(|horizon| horizon[day]),
                vehicle_type: VehicleType { day: first_alike[day], ..own.clone() },
                is_home: false,
                gate: Default::default(),
                bit: 0,
                type_index: 0,
                class: 0,
                next_in_class: None,
            });
        }
        if shifts.len() > limits::SHIFTS {
            let cause = format!("vehicles times days is over the limit of {}", limits::SHIFTS);
            return Err(invalid(Path::root().key("vehicles"), cause));
        }
    }
    shifts.sort_by_key(|shift| shift.day);
    shifts.iter_mut().zip(0..).for_each(|(shift, id)| shift.id = RouteId(id));
    Ok(shifts)
}

/// See [`VehicleType::lunch`].
fn lunch(spec: &ProblemSpec, breaks: &[Break]) -> Option<WindowBreak> {
    match *breaks {
        [Break { duration, window: Some(window), .. }] if spec.objective.lateness == Rule::Hard => {
            Some(WindowBreak { duration, window })
        }
        _ => None,
    }
}

/// The `usual` type with the hours, maximum duration and breaks that an entry of `shifts` gives.
fn with_hours(
    spec: &ProblemSpec,
    usual: &VehicleType,
    other: &DayShift,
    has_releases: bool,
) -> VehicleType {
    let has_trips = has_releases || usual.reloading.is_some();
    VehicleType {
        hours: other.shift.unwrap_or(usual.hours),
        max_duration: other.max_duration.unwrap_or(usual.max_duration),
        breaks: other
            .breaks
            .as_ref()
            .map_or(usual.breaks.clone(), |own| Arc::new(Breaks::new(own))),
        lunch: other
            .breaks
            .as_ref()
            .map_or(usual.lunch, |own| lunch(spec, own).filter(|_| !has_trips)),
        always_needs_scheduler: other
            .breaks
            .as_ref()
            .map_or(usual.always_needs_scheduler, |own| has_trips || !own.is_empty()),
        ..usual.clone()
    }
}

/// For each day, the first day of the horizon on which all customers have the same windows as on that one.
pub(super) fn first_alike(customers: &[Customer], days: usize) -> Vec<u32> {
    let all = customers.iter().flat_map(|customer| &customer.opening_hours);
    let sets: Vec<_> =
        all.flat_map(|hours| hours.day_sets()).collect::<HashSet<_>>().into_iter().collect();
    let (mut kinds, mut firsts) = (Numbering::new(), Vec::new());
    let first = |day: usize| {
        let kind = kinds.number(Bits::from_fn(sets.len(), |set| sets[set].contains(day)));
        firsts.extend((kind == firsts.len()).then_some(day as u32));
        firsts[kind]
    };
    (0..days).map(first).collect()
}

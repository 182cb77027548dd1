//! Changes the shift of a vehicle that is out, so that it describes the rest of its route.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Errand, Past};
use crate::problem::{Reloading, RouteId, Shift};
use crate::spec::Rule;
use crate::{Load, Problem, Time};

/// What sets a vehicle that is out apart from one that starts at that place and time. It cannot leave later to save waiting.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Resumption {
    /// It is here to keep any two such vehicles from comparing equal, since they are not interchangeable.
    route: RouteId,
    /// What is on board until its next reload, apart from what it delivers and collects.
    pub(crate) load: SmallVec<[Load; 2]>,
    /// See [`Past::reloads_next`].
    pub(crate) reloads_next: Option<bool>,
    /// For each of its [rests](crate::problem::Breaks::rests), how long it has gone without one.
    pub(crate) unrested: SmallVec<[Time; 2]>,
}

/// Makes `shift` that of the rest of its route. Its fixed cost is [settled](super::sunk) later.
pub(super) fn resume(whole: &Problem, shift: &mut Shift, past: &Past, now: Time) {
    let (objective, vehicle) = (whole.objective(), &mut shift.vehicle_type);
    (vehicle.start, vehicle.hours.from) = (past.place, past.free);

    let reloads =
        past.passages.iter().filter(|own| matches!(own.errand, Errand::Reload(_))).count();
    vehicle.reloading = vehicle.reloading.take().filter(|terms| terms.max > reloads).map(|terms| {
        Arc::new(Reloading { depots: terms.depots.clone(), max: terms.max - reloads, ..*terms })
    });
    let load = past.load().into();
    if vehicle.reloading.is_none() {
        let goods = |dimension| past.aboard.iter().map(|&stop| whole.demand(stop)[dimension]).sum();
        let limits = vehicle.capacity.iter().enumerate();
        let limit = |(dimension, &most): (usize, &Load)| match whole.has_cargo() {
            true => Load::UNLIMITED,
            false => most.max(goods(dimension)),
        };
        vehicle.demand_limit = limits.map(limit).collect();
    }

    let rests = vehicle.breaks.rests.iter();
    let unrested = rests.map(|rule| past.free - rule.last_end(past.start, &past.breaks)).collect();
    vehicle.breaks = Arc::new(vehicle.breaks.left(past.start, &past.breaks, past.free));
    vehicle.lunch = None;

    // The start is fixed, so a hard limit on the duration is one on the end. Duration segments are then still exact.
    if vehicle.max_duration < Time::UNLIMITED {
        if (objective.duration_overtime, objective.shift_overtime) == (Rule::Hard, Rule::Hard) {
            vehicle.hours.to = vehicle.hours.to.min(past.start + vehicle.max_duration);
            vehicle.max_duration = Time::UNLIMITED;
        } else {
            vehicle.max_duration = vehicle.max_duration.above(past.free - past.start);
        }
    }
    // An empty route has to be free, so overtime counts only from here on.
    let is_out_of_time = past.free > vehicle.hours.to && objective.shift_overtime == Rule::Hard;
    vehicle.hours.to = vehicle.hours.to.max(past.free);
    vehicle.always_needs_scheduler = !vehicle.breaks.is_empty()
        || whole.has_cargo()
        || objective.waiting > 0.0
        || !vehicle.wage.is_free()
        || vehicle.max_duration < Time::UNLIMITED;
    vehicle.may_need_scheduler |= vehicle.always_needs_scheduler;
    vehicle.resumption = Some(Arc::new(Resumption {
        route: shift.id,
        load,
        unrested,
        reloads_next: past.reloads_next,
    }));

    let gate = &mut shift.gate;
    (gate.own, gate.cannot_load) = (Some(shift.id), vehicle.reloading.is_none());
    // Without a reload, a route that has ended cannot go on.
    let has_ended = gate.cannot_load && past.parked.is_some() && past.is_at_depot(now);
    gate.is_over |= has_ended || is_out_of_time;
}

//! Chooses a route's start, the window at each stop, and the place of each break.
//!
//! It goes along the route and keeps a [label](label::Label) for each way to get so far that no other way
//! dominates, as in the labelling algorithms for truck drivers' schedules (Goel, 2010). The choice depends only
//! on the problem's own objective, so a route has the same times at any penalties. The search prices the
//! commonest case by a [shorter way](super::lunch).
//!
//! If no choice keeps the hard rules, it gives one that breaks them little, though not always least.

mod agenda;
mod label;
mod search;
mod times;

use std::cell::Cell;

use smallvec::SmallVec;

use super::{Stops, TakenBreak, TakenReload, Timing, Visit};
use crate::problem::{Leg, RestRule, Site, VehicleType};
use crate::{Problem, Time, limits};
use agenda::Agenda;
use search::{Buffers, Goal, Schedule, Search};

/// Whether a route with these stops has anything to choose. If not, a [`Walk`](super::Walk) gives its times.
#[inline(always)]
pub(crate) fn is_needed<'a>(
    vehicle: &VehicleType,
    mut sites: impl Iterator<Item = &'a Site>,
) -> bool {
    vehicle.may_need_scheduler
        && (vehicle.always_needs_scheduler || sites.any(Site::needs_scheduler))
}

/// The times of a route with stops, for the search, and how long its breaks take. Hard lateness is time warp.
/// Where neither a cost nor a limit depends on the duration, the route may leave earlier than it has to.
pub(crate) fn timing(vehicle: &VehicleType, stops: Stops) -> (Timing, Time) {
    timing_with(vehicle, stops, stops.driven(vehicle).map(Leg::time))
}

/// Like [`timing`], with these times for the drive to each stop or reload, and then to the route's end.
pub(crate) fn timing_with(
    vehicle: &VehicleType,
    stops: Stops,
    drives: impl Iterator<Item = Time>,
) -> (Timing, Time) {
    with_workspace(|agenda, buffers| {
        agenda.fill(vehicle, stops, drives);
        let best = best(stops.problem, vehicle, agenda, buffers, Goal::Cost);
        (best.timing, best.resting)
    })
}

/// The real times of a route with stops, in which lateness delays later stops. Fills in its visits, breaks and reloads.
pub(super) fn times(
    vehicle: &VehicleType,
    stops: Stops,
    visits: &mut Vec<Visit>,
    breaks: &mut SmallVec<[TakenBreak; 4]>,
    reloads: &mut SmallVec<[TakenReload; 4]>,
) -> Timing {
    with_workspace(|agenda, buffers| {
        agenda.fill(vehicle, stops, stops.driven(vehicle).map(Leg::time));
        let best = best(stops.problem, vehicle, agenda, buffers, Goal::Times);
        let end = times::recover(agenda, &best, buffers, visits, breaks);
        times::take_reloads(agenda, visits, reloads);
        Timing { end, ..best.timing }
    })
}

/// About how many labels this thread has compared so far. Callers limit their effort by this count and not by
/// the clock, so that their results are repeatable.
pub(crate) fn work_done() -> usize {
    with_workspace(|_, buffers| buffers.work)
}

/// The best schedule without rests is the best of all if it is too short to need one. Otherwise rests are
/// planned, and a route that is long enough for several rules gets the longest of their breaks at the
/// shortest of their intervals, which keeps them all.
fn best(
    problem: &Problem,
    vehicle: &VehicleType,
    agenda: &Agenda,
    buffers: &mut Buffers,
    goal: Goal,
) -> Schedule {
    let mut search = Search::new(problem.strict_penalties(), vehicle, agenda, buffers, goal);
    let mut best = search.run(None, 0);
    let (rules, unrested) = (&vehicle.breaks.rests, best);
    for (index, rule) in rules.iter().enumerate() {
        let before = vehicle.resumption.as_ref().map_or(Time::ZERO, |own| own.unrested[index]);
        if before + best.timing.duration <= rule.after {
            continue;
        }
        let rule = RestRule { after: rules[0].after, ..*rule };
        // A rest that is overdue is due at once.
        let before = before.min(rule.after);
        search.unrested = before;
        let stretches = |time: Time| (before + time).0 / rule.after.0;
        // Two stretches in a row that are together within the limit need no rest between them. A rest can push a
        // visit into a later window, and the wait for that needs rests of its own.
        let longest =
            unrested.timing.duration + agenda.last_second_chance().above(vehicle.hours.from);
        let most = (2 * stretches(longest) + 1).min(limits::RESTS.into());
        // Few rests leave few labels, and are nearly always best.
        let few = stretches(agenda.work - Time(1)) - vehicle.breaks.windows.len() as i64;
        for rests in [few.clamp(0, most), (few + 1).clamp(1, most), most].map(|rests| rests as u8) {
            best = search.run(Some(rule), rests);
            // No choice mends a route that breaks a rule without rests. Its penalty need not be the least.
            let is_hopeless = unrested.breaks_rule
                && best.timing.amounts.late_breaks == unrested.timing.amounts.late_breaks;
            if i64::from(rests) == most
                || is_hopeless
                || !search.may_gain(&best, &unrested, rule, rests)
            {
                break;
            }
        }
    }
    best
}

/// The buffers are reused, so that a search does not allocate.
#[inline]
fn with_workspace<T>(work: impl FnOnce(&mut Agenda, &mut Buffers) -> T) -> T {
    thread_local!(static WORKSPACE: Cell<Option<Box<(Agenda, Buffers)>>> = const { Cell::new(None) });
    let mut workspace = WORKSPACE.try_with(Cell::take).ok().flatten().unwrap_or_default();
    let result = work(&mut workspace.0, &mut workspace.1);
    let _ = WORKSPACE.try_with(|slot| slot.set(Some(workspace)));
    result
}

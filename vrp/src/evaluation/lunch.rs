//! The usual case of a route with breaks, without the scheduler: one break in a window, one window at each stop, and
//! hard lateness.
//!
//! A break on a leg of `d` minutes acts like a stop at the leg's start whose window opens `d` earlier. So each leg
//! gives one way to drive the route, and duration segments price it. Two more ways need no break: to be back by the
//! window's close, and to leave late. Drafts try the same ways with vector instructions.

use std::cell::Cell;

use super::{Amounts, DurationSegment, Penalties, Stops, Timing};
use crate::Time;
use crate::problem::{Leg, VehicleType, WindowBreak};

/// The cheapest way to drive the route that keeps the hard rules. It costs the same as the scheduler's choice.
/// If no way keeps them, this is the cheapest at `penalties`, with lateness as time warp. Only the result's
/// amounts and duration are meaningful, not its start and end.
pub(super) fn timing(
    vehicle: &VehicleType,
    lunch: WindowBreak,
    stops: Stops,
    penalties: &Penalties,
) -> Timing {
    thread_local!(static GAPS: Cell<Vec<(DurationSegment, Leg, DurationSegment)>> = const { Cell::new(Vec::new()) });
    // For each leg, the route before it and the stop after it.
    let (mut gaps, mut head) = (GAPS.take(), DurationSegment::DEPOT);
    gaps.clear();
    let mut legs = stops.driven(vehicle);
    for stop in stops.sites().map(DurationSegment::of).chain([DurationSegment::DEPOT]) {
        let leg = legs.next().unwrap_or_default();
        gaps.push((head, leg, stop));
        head = head.join_by_road(leg, &stop);
    }
    let (strict, mut best) = (stops.problem.strict_penalties(), None);
    let mut consider = |whole: DurationSegment| {
        let amounts = whole.amounts(vehicle);
        let is_broken = strict.broken(amounts) != Amounts::default();
        let rates = if is_broken { penalties } else { strict };
        let merit = (is_broken, rates.time_cost(amounts) + vehicle.wages(whole.duration));
        if best.is_none_or(|(least, _, _)| merit < least) {
            best = Some((merit, amounts, whole.duration));
        }
    };
    let (WindowBreak { duration, window }, mut tail) = (lunch, DurationSegment::DEPOT);
    if head.departure(vehicle) <= window.to {
        consider(head);
    }
    let mut onward = Leg::default();
    for (head, leg, stop) in gaps.iter().rev() {
        (tail, onward) = (stop.join_by_road(onward, &tail), *leg);
        if head.departure(vehicle) <= window.to {
            let (earliest, latest) = (window.from - leg.time(), window.to);
            let pause = DurationSegment {
                busy: duration,
                duration,
                earliest,
                latest,
                ..DurationSegment::DEPOT
            };
            consider(head.join_by_road(Leg::default(), &pause).join_by_road(*leg, &tail));
        }
    }
    consider(
        DurationSegment { earliest: window.from + duration, ..DurationSegment::DEPOT }
            .join_by_road(onward, &tail),
    );
    GAPS.set(gaps);
    let (_, amounts, duration) = best.expect("leaving late is always tried");
    Timing { start: Time::ZERO, end: duration, duration, amounts }
}

//! Turns the scheduler's choices into times: each visit and break as early as the route's start allows.

use std::iter;

use smallvec::SmallVec;

use super::agenda::Agenda;
use super::search::{Buffers, Choice, Schedule};
use crate::Time;
use crate::evaluation::{TakenBreak, TakenReload, Visit};

/// Fills in the breaks and the visits, with the reloads still among the visits, and returns the time at which
/// the route ends.
pub(super) fn recover(
    agenda: &Agenda,
    schedule: &Schedule,
    Buffers { trail, chosen, .. }: &mut Buffers,
    visits: &mut Vec<Visit>,
    breaks: &mut SmallVec<[TakenBreak; 4]>,
) -> Time {
    let entry = |index: u32| trail.get(index as usize);
    chosen.clear();
    chosen.extend(iter::successors(entry(schedule.trail), |step| entry(step.1)).map(|step| step.0));
    chosen.reverse();
    let limit = schedule
        .rule
        .map(|rule| rule.after)
        .filter(|_| schedule.timing.amounts.late_breaks == Time::ZERO);
    let mut end = follow(agenda, schedule.timing.start, chosen, visits, breaks);
    // Putting off one rest delays what follows it, which can make it necessary to put off another.
    for _ in 0..2 * breaks.len() {
        if !limit.is_some_and(|limit| put_off_rests(chosen, breaks, end, limit)) {
            break;
        }
        end = follow(agenda, schedule.timing.start, chosen, visits, breaks);
    }
    finish_drives(schedule, chosen, visits, breaks);
    end
}

/// Takes the reloads out of the visits.
pub(super) fn take_reloads(
    agenda: &Agenda,
    visits: &mut Vec<Visit>,
    reloads: &mut SmallVec<[TakenReload; 4]>,
) {
    let mut depots = agenda.tasks.iter().map(|task| task.reload);
    visits.retain(|&Visit { customer, arrival, start, departure, .. }| {
        let depot = depots.next().flatten();
        reloads.extend(depot.map(|depot| TakenReload {
            after: customer,
            depot: depot.0 as usize,
            arrival,
            start,
            end: departure,
        }));
        depot.is_none()
    });
}

/// Does everything as early as `chosen` allows.
fn follow(
    agenda: &Agenda,
    start: Time,
    chosen: &[Choice],
    visits: &mut Vec<Visit>,
    breaks: &mut SmallVec<[TakenBreak; 4]>,
) -> Time {
    visits.clear();
    breaks.clear();
    // `now` is the end of the last visit or break, and `ready` is when the drive and those breaks can be over.
    let (mut now, mut arrival) = (start, start + agenda.tasks[0].drive);
    let mut ready = arrival;
    for &choice in chosen {
        match choice {
            Choice::Break { window, duration, .. } => {
                let start = now.max(window.from);
                arrival += if start < arrival { duration } else { Time::ZERO };
                (now, ready) = (start + duration, ready + duration);
                breaks.push(TakenBreak { start, end: now });
            }
            Choice::Visit(opens) => {
                let (task, start) = (&agenda.tasks[visits.len()], now.max(ready).max(opens));
                let opened = agenda.windows(task).iter().filter(|window| window.from <= start);
                let lateness = start.above(opened.map(|window| window.to).max().unwrap_or(start));
                now = start + task.service;
                visits.push(Visit {
                    customer: task.customer,
                    arrival,
                    start,
                    departure: now,
                    lateness,
                });
                arrival = now + agenda.tasks[visits.len()].drive;
                ready = arrival;
            }
        }
    }
    now.max(ready)
}

/// Opens the window of each rest so late that the stretch after it is within `limit`. Says whether any moved.
fn put_off_rests(chosen: &mut [Choice], breaks: &[TakenBreak], end: Time, limit: Time) -> bool {
    let (mut stretch_end, mut has_moved) = (end, false);
    let planned = chosen.iter_mut().rev().filter(|choice| matches!(choice, Choice::Break { .. }));
    for (choice, taken) in planned.zip(breaks.iter().rev()) {
        if let Choice::Break { window, duration, is_rest: true } = choice {
            stretch_end = taken.start.max(stretch_end - limit - *duration);
            if stretch_end > taken.start {
                (window.from, has_moved) = (stretch_end, true);
            }
        }
    }
    has_moved
}

/// Moves a break from the middle of a drive to the customer's door, where its window and the limit on the stretch
/// allow that. No visit moves.
fn finish_drives(
    schedule: &Schedule,
    chosen: &[Choice],
    visits: &mut [Visit],
    breaks: &mut [TakenBreak],
) {
    let (mut visited, mut taken, mut rested) =
        (0, breaks.iter_mut(), schedule.timing.start - schedule.unrested);
    for (index, choice) in chosen.iter().enumerate() {
        let &Choice::Break { window, duration, is_rest } = choice else {
            visited += 1;
            continue;
        };
        let Some(own) = taken.next() else { return };
        let left = visits[..visited].last().map_or(schedule.timing.start, |visit| visit.departure);
        if let (Some(Choice::Visit(_)), Some(visit)) =
            (chosen.get(index + 1), visits.get_mut(visited))
        {
            let (door, limit) = (visit.arrival - duration, schedule.rule.filter(|_| is_rest));
            let latest = limit.map_or(window.to, |rule| window.to.min(rested + rule.after));
            if left < own.start && own.start < door && door <= latest {
                (*own, visit.arrival) = (TakenBreak { start: door, end: door + duration }, door);
            }
        }
        rested = if is_rest { own.end } else { rested };
    }
}

//! Extends labels from stop to stop, and picks the best at the route's end.

use std::mem;

use super::agenda::{Agenda, Task};
use super::label::{Label, Underway};
use crate::evaluation::{Amounts, Penalties, Timing};
use crate::problem::{RestRule, VehicleType, WindowBreak};
use crate::spec::Window;
use crate::{Time, limits};

/// The most labels at one stop. Beyond it, the earliest are kept.
const MAX_LABELS: usize = 48;
/// The most breaks and later windows that are tried on one leg, beyond those that cannot be avoided.
const MAX_TRIES: usize = 400;
/// A break counts for the entry whose window closes first. So if the crew took one at the depot, the break for
/// the next entry starts at least this long after that window closes, or it would be counted for the wrong
/// entry.
const MARGIN: Time = Time(50);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    /// Only what the route costs, with hard lateness as time warp.
    Cost,
    /// Its real times, with a trail of the choices.
    Times,
}

#[derive(Clone, Copy)]
pub(super) enum Choice {
    /// A visit in the window that opens at this time.
    Visit(Time),
    Break {
        window: Window,
        duration: Time,
        is_rest: bool,
    },
}

#[derive(Default)]
pub(super) struct Buffers {
    /// The labels at the last stop and at the next, each with its [trouble](Search::trouble).
    last: Vec<(Label, Time)>,
    next: Vec<(Label, Time)>,
    /// Each choice, with the index of the one before it.
    pub(super) trail: Vec<(Choice, u32)>,
    /// The choices of the best schedule, in order.
    pub(super) chosen: Vec<Choice>,
    /// See [`work_done`](super::work_done).
    pub(super) work: usize,
}

/// The best choice for a whole route.
#[derive(Clone, Copy)]
pub(super) struct Schedule {
    pub(super) timing: Timing,
    /// The time in breaks.
    pub(super) resting: Time,
    pub(super) rule: Option<RestRule>,
    /// How long the crew has gone without a rest at the start.
    pub(super) unrested: Time,
    pub(super) trail: u32,
    pub(super) breaks_rule: bool,
    /// `cost` is what it pays for time and in wages. `idle` is how long it neither works nor takes a break that
    /// has a window.
    pub(super) cost: u128,
    pub(super) idle: Time,
}

/// Schedules are compared by broken hard rules, cost, idle time, rests, end and duration, in that order.
type Merit = (Time, u128, Time, u8, Time, Time);

pub(super) struct Search<'a> {
    penalties: &'a Penalties,
    vehicle: &'a VehicleType,
    breaks: &'a [WindowBreak],
    agenda: &'a Agenda,
    buffers: &'a mut Buffers,
    goal: Goal,
    /// Whether a later start can be of use. If not, the earliest way is the best.
    minds_duration: bool,
    rule: Option<RestRule>,
    /// See [`Schedule::unrested`].
    pub(super) unrested: Time,
    max_rests: u8,
    tries: usize,
    later_windows: usize,
    /// For each value of `next_break`, the least [trouble](Self::trouble) among the labels at the next stop.
    /// Labels with more are dropped.
    least: [Time; limits::BREAKS + 1],
    best: Option<(Merit, Schedule)>,
}

impl<'a> Search<'a> {
    #[inline]
    pub(super) fn new(
        penalties: &'a Penalties,
        vehicle: &'a VehicleType,
        agenda: &'a Agenda,
        buffers: &'a mut Buffers,
        goal: Goal,
    ) -> Self {
        let minds_duration = goal == Goal::Times
            || !(vehicle.wage.is_free() && penalties.time.waiting.is_free())
            || vehicle.max_duration < Time::UNLIMITED
            || !vehicle.breaks.rests.is_empty();
        Self {
            penalties,
            vehicle,
            breaks: &vehicle.breaks.windows,
            agenda,
            buffers,
            goal,
            minds_duration,
            rule: None,
            unrested: Time::ZERO,
            max_rests: 0,
            tries: 0,
            later_windows: 0,
            least: [Time::UNLIMITED; _],
            best: None,
        }
    }

    /// The best schedule that keeps `rule`, with time added for up to `max_rests` rests.
    pub(super) fn run(&mut self, rule: Option<RestRule>, max_rests: u8) -> Schedule {
        (self.rule, self.max_rests) = (rule, max_rests);
        self.buffers.trail.clear();
        self.buffers.next.clear();
        self.begin();
        for task in &self.agenda.tasks {
            let mut last = mem::replace(&mut self.buffers.next, mem::take(&mut self.buffers.last));
            self.buffers.next.clear();
            (self.tries, self.later_windows, self.least) = (0, 0, [Time::UNLIMITED; _]);
            for &(label, _) in &last {
                self.cross(&Underway::new(label, task.drive), task);
            }
            self.buffers.work +=
                (last.len() + self.tries + self.later_windows) * (4 + self.buffers.next.len());
            last.clear();
            self.buffers.last = last;
        }
        self.best.take().expect("each label has a way on").1
    }

    /// Makes the labels at the route's start, one for each number of breaks that the crew takes at the depot.
    #[inline(always)]
    fn begin(&mut self) {
        let (now, labels) = (self.vehicle.hours.from, &mut self.buffers.next);
        if self.vehicle.resumption.is_some() {
            return labels.push((Label::resume(now, self.unrested), Time::ZERO));
        }
        let mut earliest = now.max(self.agenda.release);
        for taken in 0..=self.breaks.len() {
            labels.push((Label::start(earliest, taken as u8), Time::ZERO));
            earliest = self
                .breaks
                .get(taken)
                .map_or(earliest, |one| earliest.max(one.window.from + one.duration));
        }
    }

    /// Whether time for more than `rests` rests could give a better schedule than `best`. None is better than
    /// `unrested`, which is the best without the rule.
    pub(super) fn may_gain(
        &self,
        best: &Schedule,
        unrested: &Schedule,
        rule: RestRule,
        rests: u8,
    ) -> bool {
        let (vehicle, rates, more) = (self.vehicle, &self.penalties.time, i64::from(rests) + 1);
        let shorter = self.breaks.iter().map(|one| one.duration).filter(|&own| own < rule.duration);
        let idle = Time(more * (rule.duration - shorter.max().unwrap_or_default()).0);
        let duration = self.agenda.work + Time(more * rule.duration.0);
        let cost = vehicle.wage.uncapped(duration.0)
            + rates.waiting.uncapped(idle.0)
            + rates
                .shift_overtime
                .uncapped((vehicle.hours.from + duration).above(vehicle.hours.to).0)
            + rates.duration_overtime.uncapped(duration.above(vehicle.max_duration).0);
        best.breaks_rule
            || best.cost > cost.max(unrested.cost)
            || self.goal == Goal::Times && best.cost >= cost && best.idle > idle.max(unrested.idle)
    }

    /// Extends a label to the end of the task, once for each choice of further breaks on the way.
    fn cross(&mut self, way: &Underway, task: &Task) {
        let (label, due) = (&way.label, self.breaks.get(usize::from(way.label.next_break)));
        let (arrival, is_end) =
            (label.at.now.max(way.driven.now), self.agenda.windows(task).is_empty());
        let earliest_chance = if is_end { arrival } else { label.at.now };
        let is_overdue = due.is_some_and(|due| earliest_chance > due.window.to);
        if !is_overdue {
            if is_end { self.finish(way.arrived()) } else { self.visit(way.arrived(), task) }
        }
        let may_try = self.tries < MAX_TRIES;
        if let Some(due) = due.filter(|_| is_overdue || may_try) {
            // The break is early if its window will not even have opened after this visit.
            let is_early =
                !is_end && arrival.max(task.last_opening) + task.service <= due.window.from;
            if !is_early || self.minds_duration && due.window.from + due.duration <= task.deadline {
                self.take_due(way, *due, task);
            }
        }
        if let Some(rule) = self.rule
            && may_try
            && label.rests < self.max_rests
            && !way.can_be_fresh(task.last_opening)
        {
            self.take(*way, Window::OPEN, Time::ZERO, rule.duration, task);
        }
    }

    fn take_due(&mut self, way: &Underway, due: WindowBreak, task: &Task) {
        let (mut way, mut window) = (*way, due.window);
        if way.label.next_break == way.label.breaks_at_depot {
            let earlier = self.breaks[..usize::from(way.label.next_break)].last();
            window.from =
                earlier.map_or(window.from, |earlier| window.from.max(earlier.window.to + MARGIN));
        }
        way.label.next_break += 1;
        self.take(way, window, due.duration, Time::ZERO, task);
        // Made longer, it serves as a rest too.
        if let Some(rule) = self.rule.filter(|rule| rule.duration > due.duration)
            && self.tries < MAX_TRIES
            && way.label.rests < self.max_rests
        {
            self.take(way, window, due.duration, rule.duration - due.duration, task);
        }
    }

    /// Takes a break of `own` plus `added` minutes, where the latter are only for the sake of a rest.
    fn take(&mut self, mut way: Underway, window: Window, own: Time, added: Time, task: &Task) {
        let duration = own + added;
        let limit = self.rule.filter(|rule| rule.duration <= duration).map(|rule| rule.after);
        way.take_break(window, duration, limit);
        let label = &mut way.label;
        (label.resting, label.added) = (label.resting + own, label.added + added);
        label.rests += u8::from(added > Time::ZERO);
        self.note(label, Choice::Break { window, duration, is_rest: limit.is_some() });
        self.tries += 1;
        self.cross(&way, task);
    }

    #[inline(always)]
    fn note(&mut self, label: &mut Label, choice: Choice) {
        if self.goal == Goal::Times {
            self.buffers.trail.push((choice, label.trail));
            label.trail = self.buffers.trail.len() as u32 - 1;
        }
    }

    /// Makes the visit on arrival if a window has opened, and in each later window.
    #[inline(always)]
    fn visit(&mut self, arrived: Label, task: &Task) {
        let (windows, now) = (self.agenda.windows(task), arrived.at.now);
        let (opened, later) =
            windows.split_at(windows.iter().take_while(|window| window.from <= now).count());
        let must_be_on_time = self.penalties.is_hard.lateness || task.is_booked;
        let current = opened.iter().copied().max_by_key(|window| window.to);
        let current =
            current.filter(|window| now <= window.to || later.is_empty() || !must_be_on_time);
        for window in current.into_iter().chain(later.iter().copied()) {
            let mut label = arrived;
            let late = label.enter(window);
            // A later window is of use only to be on time, or to leave or rest later than this one allows.
            let is_binding = label.leave_by < arrived.leave_by
                || self.rule.is_some() && label.rested_by < arrived.rested_by;
            if late > Time::ZERO {
                label.lateness = (label.lateness + late).min(Time::UNLIMITED);
                if !self.penalties.real_lateness && self.goal == Goal::Cost {
                    label.warp(late);
                } else if task.is_booked {
                    label.missed_appointments =
                        (label.missed_appointments + late).min(Time::UNLIMITED);
                }
            }
            self.keep(label, window, task);
            if late == Time::ZERO {
                if !(is_binding && self.minds_duration) || self.later_windows >= MAX_TRIES {
                    break;
                }
                self.later_windows += 1;
            }
        }
    }

    /// The minutes by which a label that starts the task's visit has broken hard rules, or is sure to break
    /// them later.
    #[inline(always)]
    fn trouble(&self, label: &Label, task: &Task) -> Time {
        let late = if self.penalties.is_hard.lateness {
            label.lateness
        } else {
            label.missed_appointments
        };
        let due = self.breaks.get(usize::from(label.next_break));
        late + label.late_breaks
            + label.at.now.above(task.deadline)
            + due.map_or(Time::ZERO, |due| (label.at.now + task.service).above(due.window.to))
            + self.rule.map_or(Time::ZERO, |rule| {
                let rests = usize::from(self.max_rests - label.rests) + self.breaks.len()
                    - usize::from(label.next_break);
                let beyond_rests = task.onward - Time(rule.after.0.saturating_mul(rests as i64));
                (label.stretch() + task.service.max(beyond_rests)).above(rule.after)
            })
    }

    /// Serves the stop, and keeps the label unless another is at least as good.
    #[inline(always)]
    fn keep(&mut self, mut label: Label, window: Window, task: &Task) {
        let (trouble, class) = (self.trouble(&label, task), label.next_break);
        let least = &mut self.least[usize::from(class)];
        if trouble > *least {
            return;
        }
        *least = trouble;
        // From this time on, nothing will make the vehicle wait or stop again.
        let mut free_from = Time::UNLIMITED;
        let is_settled = usize::from(class) == self.breaks.len()
            && self.rule.is_none_or(|rule| {
                label.at.now >= task.unhindered && label.stretch() + task.onward <= rule.after
            });
        if is_settled {
            self.rule.into_iter().for_each(|rule| label.settle(task.onward, rule.after));
            free_from = task.unhindered + task.service;
            // Once a later start has removed all waiting, starting later still gains nothing. Capping it lets
            // more labels dominate one another.
            label.leave_by = label.leave_by.min(label.at.now.max(task.unhindered) - label.at.busy);
        }
        label.at = label.at.after(task.service);
        let (minds_duration, has_rule) = (self.minds_duration, self.rule.is_some());
        let beats = |a: &Label, b: &Label| {
            a.at.now <= b.at.now
                && a.lateness <= b.lateness
                && (!minds_duration
                    || a.resting >= b.resting
                        && (a.at.busy <= b.at.busy && a.leave_by >= b.leave_by
                            || a.at.now >= free_from && a.duration() <= b.duration()))
                && (!has_rule
                    || a.at.unrested <= b.at.unrested
                        && a.rested_by >= b.rested_by
                        && a.rested_within >= b.rested_within
                        && a.rests <= b.rests)
        };
        let (next, mut index) = (&mut self.buffers.next, 0);
        while let Some((other, others)) = next.get(index) {
            if other.next_break != class {
                index += 1;
            } else if *others == trouble && beats(other, &label) {
                return;
            } else if *others > trouble || beats(&label, other) {
                next.swap_remove(index);
            } else {
                index += 1;
            }
        }
        self.note(&mut label, Choice::Visit(window.from));
        let next = &mut self.buffers.next;
        next.push((label, trouble));
        if next.len() > MAX_LABELS {
            let worst = (0..next.len()).max_by_key(|&index| (next[index].1, next[index].0.at.now));
            next.swap_remove(worst.unwrap_or_default());
        }
    }

    /// Ends the route, and notes the schedule if it is the best so far.
    fn finish(&mut self, mut label: Label) {
        let (vehicle, penalties) = (self.vehicle, self.penalties);
        self.rule.into_iter().for_each(|rule| _ = label.end_stretch(rule.after));
        let warp = if !penalties.real_lateness && self.goal == Goal::Cost {
            label.lateness
        } else {
            Time::ZERO
        };
        let (end, duration) = (label.at.now, label.duration() + warp);
        // Time that is added for rests counts as waiting here, or it would pay to take needless rests.
        let idle = duration - self.agenda.work - label.resting;
        let amounts = Amounts {
            waiting: idle,
            lateness: label.lateness,
            shift_overtime: end.above(vehicle.hours.to),
            duration_overtime: duration.above(vehicle.max_duration),
            missed_appointments: label.missed_appointments,
            late_breaks: label.late_breaks,
        };
        let (mut broken, mut cost) = (
            Time::ZERO,
            vehicle.wage.uncapped(duration.0) + penalties.time.waiting.uncapped(idle.0),
        );
        if !amounts.is_on_time() {
            broken = penalties.broken(amounts).array().into_iter().sum();
            let priced = Amounts { waiting: Time::ZERO, ..amounts }.zip(penalties.time).array();
            cost += priced.into_iter().map(|(amount, rate)| rate.uncapped(amount.0)).sum::<u128>();
        }
        let merit = (broken, cost, idle, label.rests, end, duration);
        if self.best.as_ref().is_none_or(|best| merit < best.0) {
            let amounts = Amounts { waiting: idle - label.added, ..amounts };
            let timing = Timing { start: end - label.duration(), end, duration, amounts };
            let resting = label.resting + label.added;
            self.best = Some((
                merit,
                Schedule {
                    timing,
                    resting,
                    rule: self.rule,
                    unrested: self.unrested,
                    trail: label.trail,
                    breaks_rule: broken > Time::ZERO,
                    cost,
                    idle,
                },
            ));
        }
    }
}

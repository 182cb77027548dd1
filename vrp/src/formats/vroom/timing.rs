//! The times of a route by VROOM's rules, in whole ticks.
//!
//! Every break is taken, in a fixed order, on some leg and perhaps in the middle of it. Being early never harms, so it is
//! enough to keep the earliest time at each task for each number of breaks taken.

use smallvec::SmallVec;

use super::input::Kind;
use super::model::{Break, Model, SECOND, Task, Ticks, Vehicle, Window, Work};
use crate::limits;

/// A break with too much on board counts as this late.
const OVERLOAD: Ticks = 600 * SECOND;

pub(super) type Load = SmallVec<[i64; limits::DIMENSIONS]>;
/// Something for each number of breaks.
type ByBreaks<T> = [T; limits::BREAKS + 1];

#[derive(Clone, Copy)]
pub(super) struct Route<'a> {
    pub(super) model: &'a Model,
    pub(super) vehicle: &'a Vehicle,
    pub(super) tasks: &'a [usize],
}

/// The way to a task, or to the route's end.
pub(super) struct Leg<'a> {
    /// The places, unless one end is open.
    pub(super) ends: Option<(usize, usize)>,
    pub(super) drive: Ticks,
    pub(super) task: Option<&'a Task>,
    /// Without the setup, if the vehicle is there already.
    pub(super) work: Work,
}

/// How early the vehicle can be somewhere. One that is late is taken back to the close of the window.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Clock {
    lateness: Ticks,
    now: Ticks,
}

impl Clock {
    #[inline]
    fn after(self, time: Ticks) -> Self {
        Self { now: self.now + time, ..self }
    }

    #[inline]
    fn entering(self, windows: &[Window]) -> Self {
        let open = windows.iter().find(|window| self.now <= window[1]);
        let [from, to] = *open.unwrap_or(&windows[windows.len() - 1]);
        Self { lateness: self.lateness + (self.now - to).max(0), now: self.now.clamp(from, to) }
    }
}

/// A vehicle on a leg, with the driving that is left.
#[derive(Clone, Copy)]
struct Underway {
    clock: Clock,
    left: Ticks,
}

impl Underway {
    /// Drives on until the break can start, and takes it.
    #[inline]
    fn resting(self, taken: &Break) -> Self {
        let start = self.clock.entering(&taken.windows);
        let driven = (start.now - self.clock.now).clamp(0, self.left);
        Self { clock: start.after(taken.service), left: self.left - driven }
    }
}

/// One step after the route's start.
pub(super) struct Step<'a> {
    pub(super) what: What<'a>,
    pub(super) arrival: Ticks,
    /// When the setup, the service or the break starts.
    pub(super) start: Ticks,
    pub(super) work: Work,
    /// The metres since the route's start, or 0 without distances.
    pub(super) distance: i64,
    /// What is on board afterwards.
    pub(super) load: Load,
}

#[derive(Clone, Copy)]
pub(super) enum What<'a> {
    Task(&'a Task),
    Break(&'a Break),
    End,
}

impl<'a> Route<'a> {
    #[inline]
    pub(super) fn legs(self) -> impl Iterator<Item = Leg<'a>> {
        let Self { model, vehicle, tasks } = self;
        let durations = &model.profiles[vehicle.profile].durations;
        let mut here = vehicle.start.filter(|_| !tasks.is_empty()).map(|spot| spot.place);
        tasks.iter().map(|&task| Some(&model.tasks[task])).chain([None]).map(move |task| {
            let there = task.map(|task| task.spot).or(vehicle.end).map(|spot| spot.place);
            let ends = std::mem::replace(&mut here, there).zip(there);
            let mut work = task.map_or(Work::default(), |task| task.work(vehicle.type_number));
            work.setup *= Ticks::from(ends.is_none_or(|(from, to)| from != to));
            let drive = ends.map_or(0, |(from, to)| durations.get(from, to) * vehicle.pace);
            Leg { ends, drive, task, work }
        })
    }

    /// What is on board at the start.
    pub(super) fn load(self) -> Load {
        let mut load = Load::from_elem(0, self.model.dimensions);
        let tasks = self.tasks.iter().map(|&task| &self.model.tasks[task]);
        for job in tasks.filter(|task| task.kind == Kind::Job) {
            load.iter_mut().zip(&job.delivery).for_each(|(sum, amount)| *sum += amount);
        }
        load
    }

    /// Zero if the route can keep its windows, its breaks and its shift.
    pub(super) fn lateness(self) -> Ticks {
        self.earliest_end(self.vehicle.shift[0], |_| {}).lateness
    }

    /// The earliest end of the route if it leaves at `start`. `note` is called for each leg with a table: for each
    /// number of breaks taken by the leg's end, how many the best schedule had taken before the leg.
    #[inline]
    fn earliest_end(self, start: Ticks, mut note: impl FnMut(ByBreaks<u8>)) -> Clock {
        let (breaks, shift) = (&self.vehicle.breaks, [self.vehicle.shift]);
        let minds_load = breaks.iter().any(|one| one.max_load.is_some());
        let mut load = if minds_load { self.load() } else { Load::new() };
        let mut best: ByBreaks<Option<Clock>> = [None; _];
        best[0] = Some(Clock { lateness: 0, now: start });
        for leg in self.legs() {
            let (windows, mut before) = (leg.task.map_or(&shift[..], |task| &task.windows), [0; _]);
            // From the most breaks down, so that no clock is overwritten before it is read.
            for first in (0..=breaks.len()).rev() {
                let Some(clock) = best[first].take() else { continue };
                let mut way = Underway { clock, left: leg.drive };
                for count in first..=breaks.len() {
                    let arrived = way.clock.after(way.left).entering(windows);
                    let done = arrived.after(leg.work.setup + leg.work.service);
                    if best[count].is_none_or(|other| done <= other) {
                        (best[count], before[count]) = (Some(done), first as u8);
                    }
                    let Some(next) = breaks.get(count) else { break };
                    way = way.resting(next);
                    let mut limits = load.iter().zip(next.max_load.iter().flatten());
                    way.clock.lateness +=
                        OVERLOAD * Ticks::from(limits.any(|(own, most)| own > most));
                }
            }
            note(before);
            leg.task.into_iter().for_each(|task| serve(&mut load, task));
        }
        best[breaks.len()].expect("all breaks can be taken on any leg, if need be late")
    }

    /// The start and the steps of the way that ends as early as it can, and then starts as late as it can. It is `None` if
    /// the route cannot be on time.
    pub(super) fn steps(self) -> Option<(Ticks, Vec<Step<'a>>)> {
        let end = self.earliest_end(self.vehicle.shift[0], |_| {});
        (end.lateness == 0).then_some(())?;
        let (mut start, mut too_late) = (self.vehicle.shift[0], end.now + 1);
        while start + 1 < too_late {
            let middle = start.midpoint(too_late);
            *(if self.earliest_end(middle, |_| {}) == end { &mut start } else { &mut too_late }) =
                middle;
        }
        let (mut trail, mut count) = (Vec::new(), self.vehicle.breaks.len());
        self.earliest_end(start, |before| trail.push(before));
        let on_leg = |before: &ByBreaks<u8>| {
            let last = count;
            count = before[last].into();
            &self.vehicle.breaks[count..last]
        };
        let breaks: Vec<_> = trail.iter().rev().map(on_leg).collect();
        Some((start, self.follow(start, breaks.into_iter().rev())))
    }

    /// `breaks` has those of each leg.
    fn follow(self, start: Ticks, breaks: impl Iterator<Item = &'a [Break]>) -> Vec<Step<'a>> {
        let distances = self.model.profiles[self.vehicle.profile].distances.as_ref();
        let (mut steps, mut load, mut distance) = (Vec::new(), self.load(), 0);
        let mut clock = Clock { lateness: 0, now: start };
        for (Leg { ends, drive, task, work }, breaks) in self.legs().zip(breaks) {
            let metres = distances.zip(ends).map_or(0, |(all, (from, to))| all.get(from, to));
            let mut way = Underway { clock, left: drive };
            for taken in breaks {
                let rested = way.resting(taken);
                let share = (drive - rested.left) as f64 / drive.max(1) as f64;
                steps.push(Step {
                    what: What::Break(taken),
                    arrival: way.clock.now + way.left - rested.left,
                    start: rested.clock.now - taken.service,
                    work: Work { setup: 0, service: taken.service },
                    distance: distance + (share * metres as f64).round() as i64,
                    load: load.clone(),
                });
                way = rested;
            }
            let arrived = way.clock.after(way.left);
            let begun = task.map_or(arrived, |task| arrived.entering(&task.windows));
            task.into_iter().for_each(|task| serve(&mut load, task));
            (clock, distance) = (begun.after(work.setup + work.service), distance + metres);
            let (what, load) = (task.map_or(What::End, What::Task), load.clone());
            steps.push(Step { what, arrival: arrived.now, start: begun.now, work, distance, load });
        }
        steps
    }
}

#[inline]
fn serve(load: &mut Load, task: &Task) {
    let changes = task.pickup.iter().zip(&task.delivery);
    load.iter_mut().zip(changes).for_each(|(own, (on, off))| *own += on - off);
}

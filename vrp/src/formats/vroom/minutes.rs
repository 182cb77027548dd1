//! Turns VROOM's times into minutes, so that a route that is on time in minutes is on time in seconds.
//!
//! A thousandth of a minute is six ticks. Durations and openings are rounded up. A close is put just before the next time
//! that a route can really have, which is a whole second unless speeds differ. That leaves room for what rounding has added,
//! so an arrival just at the close is still allowed after eight stops or more.

use super::model::{Model, NEVER, SECOND, Ticks, Vehicle};
use crate::Time;
use crate::problem::greatest_common_divisor;
use crate::spec::{Break, Window};

const THOUSANDTH: Ticks = 6;
/// Up to this many different speeds are tried on every leg. With more, each leg is simply made a little longer.
const FEW_PACES: usize = 8;
const DAY: Ticks = 86_400 * SECOND;

#[derive(Clone, Copy)]
pub(super) struct Minutes {
    /// The midnight from which they count, so that Unix times become times of day in UTC.
    origin: Ticks,
    /// Every time on a route is a multiple of it.
    grain: Ticks,
    /// Whether no route gets near the last time that VROOM can count, so that this is no limit.
    has_no_end: bool,
}

pub(super) fn rounded_up(ticks: Ticks) -> Time {
    Time((ticks + THOUSANDTH - 1) / THOUSANDTH)
}

/// A leg's entry in our matrix. It is large enough that, at each of the vehicles' `paces`, the rounded time is no
/// less than the real one. `paces` are sorted.
pub(super) fn leg(seconds: i64, paces: &[Ticks]) -> Time {
    let own = rounded_up(seconds * SECOND);
    let is_enough = |pace: &Ticks| own.0 * pace / SECOND * THOUSANDTH >= seconds * pace;
    match paces {
        _ if seconds == 0 || paces.len() <= FEW_PACES && paces.iter().all(is_enough) => own,
        _ => own + Time(1 + SECOND / 2 / paces[0]),
    }
}

impl Minutes {
    pub(super) fn of(model: &Model) -> Self {
        let closes = model.tasks.iter().map(|task| task.windows[0][1]);
        let first = model.vehicles.iter().map(|vehicle| vehicle.shift[0]).chain(closes).min();
        let paces = model.vehicles.iter().map(|vehicle| vehicle.pace as u32);
        let grain = paces.fold(SECOND as u32, greatest_common_divisor).into();
        let breaks = model.vehicles.iter().flat_map(|vehicle| &vehicle.breaks);
        let windows = model
            .tasks
            .iter()
            .flat_map(|task| &task.windows)
            .chain(breaks.clone().flat_map(|one| &one.windows));
        let last =
            windows.chain(model.vehicles.iter().map(|one| &one.shift)).map(|own| own[0]).max();
        let works = model
            .tasks
            .iter()
            .flat_map(|task| task.by_type.iter().map(|own| own.1).chain([task.usual]));
        let work: Ticks =
            works.map(|own| own.setup + own.service).chain(breaks.map(|one| one.service)).sum();
        let has_no_end = last.unwrap_or_default() + work < NEVER / 4 * 3;
        Self { origin: first.unwrap_or_default() / DAY * DAY, grain, has_no_end }
    }

    pub(super) fn moment(self, ticks: Ticks) -> Time {
        rounded_up((ticks - self.origin).max(0))
    }

    /// The most that a duration may be.
    pub(super) fn limit(self, ticks: Ticks) -> Time {
        Time((ticks + self.grain - 1) / THOUSANDTH)
    }

    fn close(self, ticks: Ticks) -> Time {
        if ticks == NEVER && self.has_no_end {
            Time::UNLIMITED
        } else {
            self.limit(ticks - self.origin)
        }
    }

    /// The window in minutes, and a time to add to whatever starts in it. That time is zero unless the window lies
    /// between two thousandths of a minute: it then opens at the earlier one, and the added time makes up for that.
    pub(super) fn window(self, [from, to]: [Ticks; 2]) -> (Window, Time) {
        let (from, to) = (self.moment(from), self.close(to));
        (Window { from: from.min(to), to }, from.above(to))
    }

    pub(super) fn shift(self, vehicle: &Vehicle) -> Window {
        let from = self.moment(vehicle.shift[0]);
        Window { from, to: self.close(vehicle.shift[1]).max(from) }
    }

    /// A vehicle's breaks, and whether they say all that VROOM's do.
    ///
    /// Our vehicles need no break if they leave late or are back early, while VROOM's then take it at the route's start or end.
    /// That comes to the same once each window is cut to what the shift and the other breaks leave of it. Several windows
    /// become their span.
    pub(super) fn breaks(self, vehicle: &Vehicle) -> (Vec<Break>, bool) {
        let (shift, mut is_whole) = (self.shift(vehicle), true);
        let (mut breaks, mut free) = (Vec::new(), shift.from);
        for one in &vehicle.breaks {
            let [from, to] = [one.windows[0][0], one.windows[one.windows.len() - 1][1]];
            let (window, more) = self.window([from, to.max(self.origin)]);
            let (from, duration) = (window.from.max(free), rounded_up(one.service) + more);
            breaks.push((duration, Window { from, ..window }));
            free = from + duration;
            is_whole &= one.windows.len() == 1 && one.max_load.is_none();
        }
        let mut due = shift.to;
        for (duration, window) in breaks.iter_mut().rev() {
            window.to = window.to.min(if due == Time::UNLIMITED { due } else { due - *duration });
            due = window.to;
        }
        // A break that is never due can be taken at the end.
        breaks.retain(|own| own.1.to < Time::UNLIMITED);
        let fits = |(duration, window): &(Time, Window)| {
            window.from <= window.to && Time::ZERO < *duration && *duration < shift.to - shift.from
        };
        is_whole &= breaks.iter().all(fits);
        (breaks.into_iter().filter(fits).map(|own| Break::within(own.0, own.1)).collect(), is_whole)
    }
}

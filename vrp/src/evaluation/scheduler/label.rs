//! One way to drive the first part of a route: a choice of windows and of places for breaks.
//!
//! The choice does not fix any time. It only bounds three of them and their differences: the route's start,
//! the end of the last rest, and the present. A vehicle may always wait, so it is best for the present to be
//! early and for the other two to be late, and a label holds just the bounds that limit this.

use crate::Time;
use crate::spec::Window;

/// Lower bounds on the present time, measured from three origins.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    /// On the clock.
    pub(super) now: Time,
    /// Since the route's start.
    pub(super) busy: Time,
    /// Since the end of the last rest, or else since the start.
    pub(super) unrested: Time,
}

impl Progress {
    #[inline(always)]
    pub(super) fn after(self, time: Time) -> Self {
        Self { now: self.now + time, busy: self.busy + time, unrested: self.unrested + time }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Label {
    pub(super) at: Progress,
    /// The latest start of the route.
    pub(super) leave_by: Time,
    /// The latest end of the last rest, on the clock and since the route's start.
    pub(super) rested_by: Time,
    pub(super) rested_within: Time,
    pub(super) lateness: Time,
    pub(super) missed_appointments: Time,
    pub(super) late_breaks: Time,
    /// `resting` is the time spent in breaks that have a window. `added` is further break time that only a
    /// *rest* needs: a break that the problem asks for `after` so many hours.
    pub(super) resting: Time,
    pub(super) added: Time,
    /// The index of the next break with a window, and how many of those the crew took at the depot.
    pub(super) next_break: u8,
    pub(super) breaks_at_depot: u8,
    /// How often time was added for the sake of a rest.
    pub(super) rests: u8,
    /// The index of its last choice in the trail, if one is kept.
    pub(super) trail: u32,
}

impl Label {
    pub(super) fn start(earliest: Time, breaks_at_depot: u8) -> Self {
        Self {
            at: Progress { now: earliest, busy: Time::ZERO, unrested: Time::ZERO },
            leave_by: Time::UNLIMITED,
            rested_by: Time::UNLIMITED,
            rested_within: Time::ZERO,
            lateness: Time::ZERO,
            missed_appointments: Time::ZERO,
            late_breaks: Time::ZERO,
            resting: Time::ZERO,
            added: Time::ZERO,
            next_break: breaks_at_depot,
            breaks_at_depot,
            rests: 0,
            trail: u32::MAX,
        }
    }

    /// The label of a vehicle that is already out, and goes on at `now` after working `unrested` without a
    /// rest.
    pub(super) fn resume(now: Time, unrested: Time) -> Self {
        Self {
            at: Progress { now, busy: Time::ZERO, unrested },
            leave_by: now,
            rested_by: now - unrested,
            rested_within: -unrested,
            ..Self::start(now, 0)
        }
    }

    /// Waits for `window` to open, and tightens the bounds so that the present stays within it. Returns by how
    /// much the window is missed. A late label may not be delayed any further.
    #[inline(always)]
    pub(super) fn enter(&mut self, window: Window) -> Time {
        self.at.now = self.at.now.max(window.from);
        let latest = window.to.max(self.at.now);
        self.leave_by = self.leave_by.min(latest - self.at.busy);
        self.rested_by = self.rested_by.min(latest - self.at.unrested);
        latest - window.to
    }

    /// Applies time warp: takes the vehicle back by `time`.
    #[inline(always)]
    pub(super) fn warp(&mut self, time: Time) {
        (self.at.now, self.at.busy) = (self.at.now - time, self.at.busy - time);
        (self.rested_by, self.rested_within) = (self.rested_by - time, self.rested_within - time);
    }

    /// The shortest that the stretch since the last rest can be.
    #[inline(always)]
    pub(super) fn stretch(&self) -> Time {
        self.at.unrested.max(self.at.now - self.rested_by)
    }

    /// Ends a stretch that may be no longer than `limit`. Returns the limit, raised as far as it is broken.
    #[inline(always)]
    pub(super) fn end_stretch(&mut self, limit: Time) -> Time {
        let needed = limit.max(self.stretch());
        self.late_breaks += needed - limit;
        self.leave_by = self.leave_by.min(self.rested_by + needed - self.at.busy);
        needed
    }

    /// Notes that the route ends after `onward` minutes of work and no waiting, within `limit` of the last
    /// rest. The time of that rest then no longer matters, so it is erased, and more labels dominate one
    /// another.
    #[inline(always)]
    pub(super) fn settle(&mut self, onward: Time, limit: Time) {
        self.leave_by = self.leave_by.min(self.rested_by + limit - self.at.busy - onward);
        (self.at.unrested, self.rested_by, self.rested_within) =
            (-Time::UNLIMITED, Time::UNLIMITED, Time::UNLIMITED);
    }

    /// The shortest time since the route's start.
    #[inline(always)]
    pub(super) fn duration(&self) -> Time {
        self.at.busy.max(self.at.now - self.leave_by)
    }
}

/// A label between two visits. A break can start anywhere on the way, so `label` stays where the drive begins,
/// and `driven` has the same bounds with the whole drive behind it.
#[derive(Clone, Copy)]
pub(super) struct Underway {
    pub(super) label: Label,
    pub(super) driven: Progress,
}

impl Underway {
    #[inline(always)]
    pub(super) fn new(label: Label, drive: Time) -> Self {
        Self { label, driven: label.at.after(drive) }
    }

    /// Takes a break that starts within `window`. With `stretch_limit` it is a rest, which ends a stretch.
    #[inline(always)]
    pub(super) fn take_break(
        &mut self,
        window: Window,
        duration: Time,
        stretch_limit: Option<Time>,
    ) {
        let Self { label, driven } = self;
        let late = label.enter(window);
        label.late_breaks += late;
        if let Some(limit) = stretch_limit {
            let limit = label.end_stretch(limit);
            label.rested_within += limit + duration;
            let latest = (label.rested_by + limit).min(window.to + late) + duration;
            label.rested_by = latest.min(label.leave_by + label.rested_within);
            // Whatever part of the drive did not fit into the stretch comes after the rest.
            let left = driven.unrested - limit;
            (driven.now, driven.unrested) = (driven.now.max(label.at.now + left), left - duration);
            label.at.unrested = -duration;
        }
        (label.at, *driven) = (label.at.after(duration), driven.after(duration));
    }

    /// Whether the last rest could be put off until the vehicle has arrived and it is `opening`. A further one
    /// would then gain nothing.
    #[inline(always)]
    pub(super) fn can_be_fresh(&self, opening: Time) -> bool {
        let Self { label, driven } = self;
        driven.unrested.max(label.at.unrested) <= Time::ZERO
            && label.rested_by >= opening.max(driven.now)
    }

    #[inline(always)]
    pub(super) fn arrived(&self) -> Label {
        let (at, driven) = (self.label.at, self.driven);
        let at = Progress {
            now: at.now.max(driven.now),
            busy: driven.busy,
            unrested: at.unrested.max(driven.unrested),
        };
        Label { at, ..self.label }
    }
}

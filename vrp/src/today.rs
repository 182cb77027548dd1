//! The record of a day that is under way. A plan keeps it under `today`.

use serde::{Deserialize, Serialize};

use crate::spec::{Date, Loads, Moment, Name};
use crate::{Load, TakenBreak, Time, limits};

/// What has begun by some time of a day.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Today {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) day: Option<Date>,
    /// Nothing new starts earlier.
    pub(crate) now: Time,
    /// The vehicles that are out of service for the rest of the day.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) off: Vec<Name>,
    /// One for each vehicle that has left.
    pub(crate) logs: Vec<Log>,
}

/// The part of a route that can no longer change: up to the place that its vehicle is at, or driving to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Log {
    pub(crate) vehicle: Name,
    pub(crate) start: Time,
    /// What it carried on leaving.
    pub(crate) load: Loads,
    /// From when it can go on after its last halt.
    pub(crate) free: Time,
    /// The orders whose goods it has loaded or collected, and still has then.
    pub(crate) aboard: Vec<Name>,
    pub(crate) breaks: Vec<TakenBreak>,
    pub(crate) halts: Vec<Halt>,
    /// Set only while a route is retimed along its plan: whether that plan reloads before the next stop. With `None`, the
    /// vehicle reloads if it has to.
    #[serde(skip)]
    pub(crate) reloads_next: Option<bool>,
}

/// A whole route with its times, as a plan has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Journey {
    pub(crate) start: Time,
    pub(crate) end: Time,
    pub(crate) load: Loads,
    pub(crate) halts: Vec<Halt>,
    pub(crate) breaks: Vec<TakenBreak>,
}

/// A stay at a customer or a depot.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Halt {
    /// What happens there.
    pub kind: HaltKind,
    /// The customer or the depot.
    pub at: Name,
    /// When the vehicle arrives.
    pub arrival: Time,
    /// When the visit or the reload starts.
    pub start: Time,
    /// When it ends.
    pub departure: Time,
    /// What is on board after a reload.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub load: Option<Loads>,
    /// Whether a driver has reported it, so that it is not merely taken to have happened.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) reported: bool,
}

/// What happens at a [`Halt`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum HaltKind {
    /// A customer is served.
    Visit,
    /// A customer could not be served.
    Failed,
    /// The vehicle unloads and loads at a depot.
    Reload,
    /// The vehicle was on its way to a depot when its route was planned anew, and goes on from there.
    Depot,
}

impl Halt {
    /// A halt with these three times, which has no load and has not been reported.
    pub(crate) fn new(kind: HaltKind, at: Name, [arrival, start, departure]: [Time; 3]) -> Self {
        Self { kind, at, arrival, start, departure, load: None, reported: false }
    }

    /// `halts` with the `detours` among them by their times.
    pub(crate) fn merged(mut halts: Vec<Self>, detours: &[Self]) -> Vec<Self> {
        halts.extend_from_slice(detours);
        halts.sort_by_key(|halt| (halt.start, halt.departure));
        halts
    }

    /// Whether it is known to have happened.
    pub(crate) fn is_certain(&self) -> bool {
        self.reported || self.kind == HaltKind::Failed
    }

    pub(crate) fn is_at_customer(&self) -> bool {
        matches!(self.kind, HaltKind::Visit | HaltKind::Failed)
    }
}

impl Today {
    pub(crate) fn moment(&self) -> Moment {
        Moment { day: self.day, time: self.now }
    }

    /// Whether it still counts for a horizon with these days.
    pub(crate) fn is_within(&self, horizon: Option<&[Date]>) -> bool {
        self.day.as_ref() >= horizon.and_then(<[Date]>::first)
    }

    pub(crate) fn log_of(&self, vehicle: &Name) -> Option<&Log> {
        self.logs.iter().find(|log| log.vehicle == *vehicle)
    }

    /// Whether its times and loads are within the limits, and its times in order.
    pub(crate) fn is_sound(&self) -> bool {
        let is_sound =
            |log: &Log| are_sound([log.start, log.free], &log.load, &log.halts, &log.breaks);
        is_time(self.now) && self.logs.iter().all(is_sound)
    }
}

impl Log {
    /// The customers that it has served, or is about to.
    pub(crate) fn visits(&self) -> impl Iterator<Item = &Name> + Clone {
        self.halts.iter().filter(|halt| halt.kind == HaltKind::Visit).map(|halt| &halt.at)
    }
}

impl Journey {
    /// Like [`Today::is_sound`].
    pub(crate) fn is_sound(&self) -> bool {
        are_sound([self.start, self.end], &self.load, &self.halts, &self.breaks)
    }
}

fn is_time(time: Time) -> bool {
    (0.0..=2.0 * limits::TIME).contains(&time.get())
}

fn are_sound([start, end]: [Time; 2], load: &Loads, halts: &[Halt], breaks: &[TakenBreak]) -> bool {
    let stays = halts.iter().flat_map(|halt| [halt.arrival, halt.start, halt.departure]);
    let pauses = breaks.iter().flat_map(|taken| [taken.start, taken.end]);
    let mut loads = halts.iter().flat_map(|halt| &halt.load).chain([load]).flat_map(Loads::iter);
    is_time(start)
        && is_time(end)
        && [start].into_iter().chain(stays).chain([end]).is_sorted()
        && [start].into_iter().chain(pauses).chain([end]).is_sorted()
        && loads.all(|(_, load)| Load::ZERO <= load && load.get() <= 1e4 * limits::LOAD)
}

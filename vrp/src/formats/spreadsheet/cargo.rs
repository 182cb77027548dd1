//! The cells of reloads and shipments.

use std::collections::HashSet;

use shakedown_framework::document::quoted;

use super::cells::Cells;
use crate::Time;
use crate::spec::data_value::flag;
use crate::spec::{Depot, Loads, Name, Reload, Vehicle};

/// The latest end of any shift, and the largest capacity in each dimension.
pub(super) struct Extremes {
    last_end: Time,
    capacity: Loads,
}

impl Extremes {
    pub(super) fn of(fleet: &[Vehicle]) -> Self {
        let ends = fleet
            .iter()
            .flat_map(Vehicle::all_hours)
            .map(|hours| hours.to)
            .filter(|&end| end < Time::UNLIMITED);
        let mut capacity = Loads::default();
        for (name, load) in fleet.iter().flat_map(|one| one.capacity.iter()) {
            capacity.set(name, capacity.get(name).map_or(load, |most| most.max(load)));
        }
        // A shift without an end is taken to last into the next day at most.
        Self { last_end: ends.fold(Time::new(48.0 * 60.0), Time::max), capacity }
    }
}

impl Cells<'_> {
    /// `reload` is yes, no or the depots. Where it is empty, `reload_time` or `reload_max` means yes.
    pub(super) fn reload(self, depots: &[Depot]) -> Option<Reload> {
        let (time, max) = (self.service("reload_time"), self.index("reload_max"));
        let terms = Reload { time: time.unwrap_or_default(), max, depots: None };
        let Some(names) = self.names("reload") else {
            return (time.is_some() || max.is_some()).then_some(terms);
        };
        let unknown = names.iter().find(|&name| depots.iter().all(|depot| depot.id != *name));
        match (unknown, &names[..]) {
            (None, [_, ..]) => Some(Reload { depots: Some(names), ..terms }),
            (_, [word]) if flag(word).is_some() => (flag(word) == Some(true)).then_some(terms),
            _ => {
                let found = quoted(unknown.map_or("", |name| name));
                self.refuse_filled(
                    "reload",
                    &format!("expected yes, no or the ids of depots, found {found}"),
                );
                None
            }
        }
    }

    pub(super) fn release(self) -> Option<Time> {
        self.timed("release", |clock, cell| clock.time_of_day(cell, false))
    }

    /// Notes a mistake for a release or a pickup that no vehicle could deal with, as it may well be a reference number.
    pub(super) fn check_plausible(self, fleet: &Extremes) {
        if self.release().is_some_and(|time| time > fleet.last_end) {
            self.refuse_filled("release", "it is after every shift");
        }
        for (dimension, load) in self.pickups().iter() {
            if fleet.capacity.get(dimension).is_some_and(|most| load > most) {
                self.refuse_pickup(dimension, "it is over every vehicle's capacity");
            }
        }
    }

    /// Notes a mistake unless `deliver_to` is the id of another row. Firms use that title for an address too.
    pub(super) fn check_receiver(self, ids: &HashSet<Name>) {
        if self
            .name("deliver_to")
            .is_some_and(|name| !ids.contains(&name) || Some(name) == self.name("id"))
        {
            self.refuse_filled("deliver_to", "it is not the id of another order");
        }
    }
}

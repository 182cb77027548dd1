//! The cells of reloads and shipments.

use std::collections::HashSet;

use shakedown_framework::document::quoted;

use super::cells::Cells;
use crate::Time;
use crate::spec::data_value::flag;
use crate::spec::{Depot, Name, Reload};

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

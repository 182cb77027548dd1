//! Finds the part of a route that can no longer change.

use super::course::Course;
use crate::spec::Name;
use crate::today::{Halt, HaltKind, Journey, Log};
use crate::{TakenBreak, Time};

/// Whether a vehicle is in service.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Service {
    On,
    /// It goes out of service now, and was in service when the last plan was made.
    JustOff,
    /// It was already out of service then.
    Off,
}

impl Course<'_> {
    /// The log of what can no longer change at `now`, or `None` if the vehicle has not left by then. A vehicle that is off
    /// gets no further than its last halt.
    pub(super) fn cut(&self, now: Time, service: Service) -> Option<Log> {
        let Journey { start, end, halts: all, breaks, .. } = &self.journey;
        let count = all
            .iter()
            .rposition(|halt| halt.start < now)
            .map_or(0, |last| last + 1)
            .max(self.settled);
        (*start < now || count > 0 || self.log.is_some()).then_some(())?;
        let mut halts = all[..count].to_vec();
        let left = halts.last().map_or(*start, |last| last.departure);
        let resumed = self
            .log
            .as_ref()
            .filter(|_| count == self.logged)
            .map_or(left, |log| log.free.max(left));
        // It sets off after any breaks that it takes where it is.
        let leaves = breaks
            .iter()
            .fold(resumed, |time, own| if own.start <= time { time.max(own.end) } else { time });
        let mut free = resumed;
        let is_back = halts.last().is_some_and(|last| last.kind == HaltKind::Depot)
            || service == Service::JustOff && count == all.len() && leaves < *end && *end <= now;
        if service != Service::On && !(is_back && count == all.len()) {
            let until = if service == Service::JustOff { now } else { resumed };
            let breaks: Vec<_> =
                breaks.iter().filter(|own| own.start < until.max(left)).copied().collect();
            let free = breaks.last().map_or(left, |last| last.end.max(left));
            return Some(self.log_up_to(halts, breaks, free));
        } else if leaves < now {
            let depot = |at: Name, time: Time| Halt::new(HaltKind::Depot, at, [time.max(left); 3]);
            let (whole, last) = (self.crew.whole, halts.last());
            let home = whole
                .end_depot(whole.shift(self.crew.route).vehicle())
                .map(|id| &whole.depots()[id.0 as usize].id);
            match all.get(count) {
                Some(next) if !next.is_at_customer() => {
                    halts.push(depot(next.at.clone(), next.arrival))
                }
                Some(next) if self.is_wanted(next) => halts.push(next.clone()),
                // It turns round, and is back at its last halt after as long as it has driven.
                Some(next) => free = now + (now - leaves).min(self.crew.drive(*start, last, next)),
                None if last
                    .is_some_and(|last| last.kind == HaltKind::Depot && Some(&last.at) == home) => {
                }
                None => halts.extend(home.map(|home| depot(home.clone(), *end))),
            }
        }
        // An arrival at a depot is merged with the next halt, if that is at the same depot.
        halts.dedup_by(|new, old| {
            let is_same = old.kind == HaltKind::Depot && !new.is_at_customer() && new.at == old.at;
            if is_same && new.kind == HaltKind::Reload {
                *old = Halt { arrival: old.arrival, ..new.clone() };
            }
            is_same
        });
        let (reached, left) =
            halts.last().map_or((*start, *start), |last| (last.start, last.departure));
        let has_begun = |own: &&TakenBreak| own.start < now.max(resumed) || own.end <= reached;
        let mut breaks: Vec<_> = breaks.iter().filter(has_begun).copied().collect();
        let is_at_depot =
            halts.last().is_some_and(|last| last.kind == HaltKind::Depot && last.arrival <= now);
        let idle = |breaks: &[TakenBreak]| breaks.last().map_or(left, |last| last.end.max(left));
        if is_at_depot || count == all.len() && count == halts.len() {
            let from = idle(&breaks);
            self.crew.rest_while_idle(*start, &mut breaks, [from, now, Time::UNLIMITED]);
        }
        let free = free.max(now).max(idle(&breaks));
        let mut log = self.log_up_to(halts, breaks, free);
        log.aboard.retain(|_| !is_at_depot);
        Some(log)
    }

    /// Whether a visit can still be made as it was planned.
    fn is_wanted(&self, halt: &Halt) -> bool {
        let (whole, route) = (self.crew.whole, self.crew.route);
        self.crew.customer(halt).is_some_and(|customer| {
            customer.is_due
                && whole.allows(route, customer.id())
                && customer.window_at(whole.shift(route).day(), halt.start).from <= halt.start
        })
    }
}

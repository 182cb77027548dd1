//! Copies one plan over another, in a time that depends only on how much they differ.

use super::{Plan, Spot};
use crate::RouteId;

/// The longest list of unserved customers that is copied whole. A longer one is updated entry by entry.
const MAX_COPIED: usize = 256;

impl Clone for Plan {
    fn clone(&self) -> Self {
        let mut plan = Self::new(&self.problem);
        plan.empty_vector_routes = self.empty_vector_routes.clone();
        plan.clone_from(self);
        plan
    }

    /// Copies only the routes that differ.
    fn clone_from(&mut self, source: &Self) {
        if !self.problem.is_same(&source.problem) {
            *self = Self::new(&source.problem);
        }
        let is_long = source.unserved().len() > MAX_COPIED;
        let mut stamps = std::mem::take(&mut self.stamps);
        stamps.catch_up(&source.stamps, |id| {
            if is_long {
                self.follow_unserved(source, id);
            }
            self.copy_route(source, id);
            self.changed_at[id.index()] = source.changed_at[id.index()];
        });
        self.stamps = stamps;
        if !is_long && self.unserved.catch_up(&source.unserved) {
            let unserved = self.unserved.customers().iter();
            unserved.for_each(|customer| self.spots[customer.index()] = Spot::UNSERVED);
        }
        if self.penalties_stamp != source.penalties_stamp {
            self.copy_penalties(source);
        }
        if !self.has_part_of(source) {
            self.part.clone_from(&source.part);
        }
        (self.totals, self.has_strayed) = (source.totals, source.has_strayed);
        self.history.copy_from(&source.history);
    }
}

impl Plan {
    /// Copies one route from `source`. The caller must update the totals, the stamps and the unserved list.
    #[inline]
    pub(super) fn copy_route(&mut self, source: &Self, id: RouteId) {
        let route = self.routes.edit(id);
        if !self.reloads.is_empty() {
            let stops = route.stops.iter().chain(source.stops(id));
            stops.for_each(|stop| self.reloads[stop.index()] = source.reloads[stop.index()]);
        }
        let was_empty = route.stops.is_empty();
        route.copy_from(&source.routes[id]);
        self.note_change(id, 0, was_empty);
        self.penalised.set(id.index(), source.penalised.contains(id.index()));
    }

    /// Updates the unserved list for the customers that copying this route adds or drops. Call it before the
    /// copy.
    pub(super) fn follow_unserved(&mut self, source: &Self, id: RouteId) {
        for position in 0..self.stops(id).len() {
            let stop = self.stops(id)[position];
            if source.position(stop).is_none() {
                self.unserve(stop);
            }
        }
        for &stop in source.stops(id) {
            if self.position(stop).is_none() {
                self.unserved.remove(&self.problem, stop);
            }
        }
    }
}

//! A plan's routes. Only those with stops take memory, since a fleet may be far larger than the work.

use std::ops::Index;

use super::route::Route;
use crate::{Problem, RouteId};

/// A slot in the store is reused by one route after another, and would reallocate for each longer one. So the
/// first `ROOMY_ROUTES` slots, which are all that most plans need, start with room for this many stops.
const ROOM: usize = 32;
const ROOMY_ROUTES: usize = 256;

pub(super) struct Routes {
    /// By route, its index in `store`.
    slots: Vec<u32>,
    /// First an empty route for each vehicle type, which all empty routes of that type share.
    store: Vec<Route>,
    /// The number of shared empty routes at the start of `store`.
    shared: u32,
    /// Slots of routes that have been emptied, whose buffers the next ones reuse.
    free: Vec<u32>,
}

impl Routes {
    pub(super) fn new(problem: &Problem) -> Self {
        let store: Vec<_> =
            problem.shift_of_each_type().map(|shift| Route::new(&shift.vehicle_type)).collect();
        let slots = problem.shifts().iter().map(|shift| shift.type_index).collect();
        Self { slots, shared: store.len() as u32, store, free: Vec::new() }
    }

    /// The route, to be changed. Call [`release`](Self::release) if that leaves it empty.
    #[inline(always)]
    pub(super) fn edit(&mut self, route: RouteId) -> &mut Route {
        if self.slots[route.index()] < self.shared {
            self.unshare(route);
        }
        &mut self.store[self.slots[route.index()] as usize]
    }

    #[inline(never)]
    fn unshare(&mut self, route: RouteId) {
        let slot = self.free.pop().unwrap_or_else(|| {
            let mut new = self.store[0].clone();
            if self.store.len() < self.shared as usize + ROOMY_ROUTES {
                new.reserve(ROOM);
            }
            self.store.push(new);
            self.store.len() as u32 - 1
        });
        let empty = std::mem::replace(&mut self.slots[route.index()], slot);
        let (shared, own) = self.store.split_at_mut(slot as usize);
        own[0].copy_from(&shared[empty as usize]);
    }

    /// Takes back the memory of a route that has no stops.
    pub(super) fn release(&mut self, problem: &Problem, route: RouteId) {
        let empty = problem.shift(route).type_index;
        let slot = std::mem::replace(&mut self.slots[route.index()], empty);
        self.free.extend((slot != empty).then_some(slot));
    }
}

impl Index<RouteId> for Routes {
    type Output = Route;

    #[inline(always)]
    fn index(&self, route: RouteId) -> &Route {
        &self.store[self.slots[route.index()] as usize]
    }
}

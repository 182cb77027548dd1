//! Inserts and removes stops, and keeps the plan's totals and indices in step with its routes.

use std::ops::Range;

use super::{Plan, Refusal, Spot};
use crate::evaluation::Evaluator;
use crate::{Cost, CustomerId, RouteId};

impl Plan {
    /// Puts an unserved customer before the stop at `position`, or last if that is the length.
    #[inline]
    pub fn insert(
        &mut self,
        customer: CustomerId,
        route: RouteId,
        position: usize,
    ) -> Result<(), Refusal> {
        if self.position(customer).is_some() {
            return Err(*self.misuse.insert(Refusal::Doubled(customer)));
        } else if !self.problem.allows(route, customer) {
            return Err(Refusal::Forbidden(route));
        }
        if !self.splice(route, position..position, &[customer]) {
            self.splice(route, position..position + 1, &[]);
            self.spots[customer.index()] = Spot::UNSERVED;
            return Err(Refusal::Forbidden(route));
        }
        self.unserved.remove(&self.problem, customer);
        Ok(())
    }

    /// Leaves the stops at `positions` unserved. That can be forbidden, since the direct road
    /// between their neighbors may be longer or missing, and the two ends of a shipment go only together.
    #[inline]
    pub fn remove(&mut self, route: RouteId, positions: Range<usize>) -> Result<(), Refusal> {
        let mut old = std::mem::take(&mut self.scratch.old);
        old.clear();
        old.extend_from_slice(&self.stops(route)[positions.clone()]);
        let allowed = self.splice(route, positions.clone(), &[]);
        if allowed {
            old.iter().for_each(|&customer| self.unserve(customer));
        } else {
            self.splice(route, positions.start..positions.start, &old);
        }
        self.scratch.old = old;
        if allowed { Ok(()) } else { Err(Refusal::Forbidden(route)) }
    }

    /// Leaves all stops of a route unserved, which is always allowed.
    pub fn clear(&mut self, route: RouteId) {
        let cleared = self.remove(route, 0..self.stops(route).len());
        audit!(cleared.is_ok());
    }

    #[inline]
    pub(super) fn unserve(&mut self, customer: CustomerId) {
        self.spots[customer.index()] = Spot::UNSERVED;
        self.reloads.get_mut(customer.index()).into_iter().for_each(|reload| *reload = None);
        self.unserved.add(&self.problem, customer);
    }

    /// Replaces some of a route's stops, and returns whether the result is allowed. The caller must update
    /// the unserved list, and undo a result that is not allowed.
    pub(super) fn splice(&mut self, id: RouteId, old: Range<usize>, new: &[CustomerId]) -> bool {
        self.has_strayed |= !self.may_change(id) || new.iter().any(|&stop| !self.may_serve(stop));
        let (route, shift) = (self.routes.edit(id), self.problem.shift(id));
        let (was_empty, first) = (route.stops.is_empty(), old.start);
        self.totals.count(route, -1);
        let evaluator =
            Evaluator::new(&self.problem, id, self.penalties.on(id)).with_reloads(&self.reloads);
        route.splice(&self.problem, &shift.vehicle_type, old, new);
        route.assignment_cost = self.problem.assignment_cost(id, route.stops.iter().copied());
        if !self.problem.rules().is_empty() {
            route.rules = evaluator.rule_charges(route.stops.iter().copied(), None);
        }
        route.update_cost(&evaluator);
        self.totals.count(route, 1);
        self.stamps.renew(id);
        self.history.now += 1;
        self.changed_at[id.index()] = self.history.now;
        let allowed = route.search_cost < Cost::FORBIDDEN
            && (route.whole.barred & shift.bit == 0
                || new.iter().all(|&stop| self.problem.allows(id, stop)));
        audit_eq!(
            allowed.then_some(route.search_cost),
            evaluator.exact(evaluator.stops(&route.stops))
        );
        self.note_change(id, first, was_empty);
        allowed
    }

    /// Updates the customers' spots and the sets of used and empty routes, after a route's stops have changed
    /// from position `first` on.
    #[inline]
    pub(super) fn note_change(&mut self, id: RouteId, first: usize, was_empty: bool) {
        let stops = &self.routes[id].stops;
        for (stop, position) in stops[first..].iter().zip(first as u32..) {
            self.spots[stop.index()] = Spot { route: id.0, position };
        }
        let is_empty = stops.is_empty();
        self.penalised.set(id.index(), self.routes[id].depends_on_penalties());
        if is_empty {
            self.routes.release(&self.problem, id);
        }
        if was_empty != is_empty {
            let is_empty = |route: RouteId| self.routes[route].stops.is_empty();
            self.vacancies.update(&self.problem, id, is_empty);
        }
    }
}

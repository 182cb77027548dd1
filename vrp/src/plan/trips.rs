//! Changes to a plan that know of shipments and reloads.

use std::mem;

use super::{Call, Plan, Refusal};
use crate::evaluation::Evaluator;
use crate::problem::DepotId;
use crate::{Cost, CustomerId, RouteId};

/// The longest route in which each stop is tried as the next to leave out.
const MAX_TRIED: usize = 80;

impl Plan {
    /// Leaves a customer unserved, together with the other end of its shipment. A reload after it moves to the
    /// stop before it, unless that leaves a trip empty. As with [`remove`](Self::remove), the shorter route can
    /// be forbidden. It does nothing if the customer is unserved already.
    pub fn take_out(&mut self, customer: CustomerId) -> Result<(), Refusal> {
        let Some((route, position)) = self.position(customer) else { return Ok(()) };
        if !self.problem.has_cargo() {
            return self.remove(route, position..position + 1);
        }
        let mut calls: Vec<_> = self.calls(route).collect();
        let leaving = self.problem.with_partner(customer);
        Call::retain(&mut calls, |stop| leaving.clone().all(|own| own != stop));
        self.set_calls([(route, &calls[..])].into_iter()).map(drop)
    }

    /// What it costs the search to leave out a customer and the other end of its shipment.
    #[inline]
    pub(crate) fn price_with_partner(&self, customer: CustomerId) -> Cost {
        self.problem.with_partner(customer).map(|own| self.unserved_price(own)).sum()
    }

    /// A route's stops, and the reloads that it makes between them.
    pub(crate) fn calls(&self, route: RouteId) -> impl Iterator<Item = Call> {
        let trips = self
            .evaluator(route)
            .stops(self.stops(route))
            .trips(&self.problem.shift(route).vehicle_type);
        trips.filter(|trip| !trip.stops.is_empty()).flat_map(|trip| {
            trip.stops
                .iter()
                .copied()
                .map(Call::Stop)
                .chain(trip.reload.map(|own| Call::Reload(own.0)))
        })
    }

    /// Like [`rewrite_routes`](Self::rewrite_routes), with reloads.
    pub(crate) fn set_calls<'a>(
        &mut self,
        routes: impl Iterator<Item = (RouteId, &'a [Call])>,
    ) -> Result<bool, Refusal> {
        let mut scratch = mem::take(&mut self.scratch);
        scratch.clear();
        for (route, calls) in routes {
            scratch.old.extend_from_slice(self.stops(route));
            for (stop, reload) in Call::stops(calls) {
                scratch.new.push(stop);
                if let Some(own) = self.reloads.get_mut(stop.index()).filter(|own| **own != reload)
                {
                    scratch.old_reloads.push((stop, mem::replace(own, reload)));
                }
            }
            scratch.ends.push((route, scratch.old.len(), scratch.new.len()));
        }
        let result = self.commit(&mut scratch).map(|()| !scratch.ends.is_empty());
        self.scratch = scratch;
        result
    }

    /// Gives an empty `route` as many of these unserved customers as fit, with their reloads. One after the other,
    /// it leaves out the least important customer without which the route breaks the rules least.
    pub(crate) fn fill_trips(&mut self, route: RouteId, mut calls: Vec<Call>) {
        let (problem, lenient) = (self.problem.clone(), self.penalties.on(route).lenient());
        let terms = problem.shift(route).vehicle_type.reloading.as_ref();
        let mut reloads = 0..terms.map_or(0, |terms| terms.max);
        calls.retain(|call| matches!(call, Call::Stop(_)) || reloads.next().is_some());
        let mut parted = Vec::new();
        for trip in calls.split(|call| matches!(call, Call::Reload(_))) {
            let stops: Vec<_> = Call::stops(trip).map(|(stop, _)| stop).collect();
            crate::evaluation::loads::for_each_parted(&problem, &stops, |stop| parted.push(stop));
        }
        parted.sort_unstable();
        Call::retain(&mut calls, |stop| parted.binary_search(&stop).is_err());

        let (all, mut table) = (calls.clone(), vec![None::<DepotId>; self.reloads.len()]);
        while self.set_calls([(route, &calls[..])].into_iter()).is_err() {
            let without = |stop: CustomerId| {
                let (mut rest, leaving) = (calls.clone(), problem.with_partner(stop));
                Call::retain(&mut rest, |other| leaving.clone().all(|own| own != other));
                rest
            };
            let precedence =
                |stop| problem.with_partner(stop).map(|own| problem.site(own).precedence()).min();
            let stops = Call::stops(&calls).map(|(stop, _)| stop);
            let last = stops.clone().map(precedence).max().flatten();
            let mut cost = |stop| {
                Call::cost(&without(stop), Evaluator::new(&problem, route, &lenient), &mut table)
            };
            let candidates = stops.filter(|&stop| precedence(stop) == last);
            calls = match calls.len() {
                ..=MAX_TRIED => candidates
                    .min_by_key(|&stop| cost(stop).unwrap_or(Cost::FORBIDDEN))
                    .map(without),
                length => {
                    // On a long route, trying each stop would take too long, so a sixteenth of them go at once.
                    let many: Vec<_> = candidates.collect();
                    let mut leaving: Vec<_> = many
                        .iter()
                        .rev()
                        .take(length / 16)
                        .flat_map(|&stop| problem.with_partner(stop))
                        .collect();
                    leaving.sort_unstable();
                    let mut rest = calls.clone();
                    Call::retain(&mut rest, |stop| leaving.binary_search(&stop).is_err());
                    Some(rest)
                }
            }
            .unwrap_or_default();
        }
        // Some may have gone only because they were less important than the one that did not fit.
        for (stop, _) in Call::stops(&all).take_while(|_| all.len() <= MAX_TRIED) {
            if self.position(stop).is_none() {
                let (mut more, coming) = (all.clone(), problem.with_partner(stop));
                Call::retain(&mut more, |other| {
                    self.position(other).is_some() || coming.clone().any(|own| own == other)
                });
                let _ = self.set_calls([(route, &more[..])].into_iter());
            }
        }
    }
}

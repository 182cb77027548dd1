//! Computes a move's delta from the duration segments of its pieces.

use smallvec::SmallVec;

use super::{Piece, Plan, Rewrite};
use crate::evaluation::{DurationSegment, RouteCost};
use crate::{Cost, CustomerId, RouteId};

impl Plan {
    /// The move's delta: how much it would change the search cost, or `None` if it is forbidden.
    ///
    /// The time taken depends on the number of pieces and not on their length, unless the new route is late
    /// and lateness delays later stops, it has breaks or windows to choose, a piece moves to a vehicle with other
    /// roads or prices, or the problem has `rules`, a stability cost, or loads that change on the way.
    #[inline]
    pub fn price(&self, rewrites: &[Rewrite]) -> Option<Cost> {
        self.price_below(rewrites, Cost::UNLIMITED)
    }

    /// Like [`price`](Self::price), but `None` also if the delta is not below `cutoff`. That is often known
    /// from the travel alone, which is several times quicker.
    #[inline(always)]
    pub fn price_below(&self, rewrites: &[Rewrite], cutoff: Cost) -> Option<Cost> {
        if self.problem.has_own_roads() | self.problem.cargo().has_reloads {
            return self.price_with_other_legs(rewrites, cutoff);
        }
        self.price_as_driven(rewrites, cutoff)
    }

    /// Prices a move whose pieces may not hold the right legs. A piece has them as its own vehicle drives them,
    /// which need not be how its new one does, and it leaves out the detours to reloads.
    #[inline(never)]
    fn price_with_other_legs(&self, rewrites: &[Rewrite], cutoff: Cost) -> Option<Cost> {
        if self.problem.cargo().has_reloads {
            return self.price_stop_by_stop(rewrites).filter(|&change| change < cutoff);
        }
        let driven = |one: &Rewrite| one.route.map(|route| self.all_driven_by(route, one.pieces));
        let pieces: SmallVec<[_; 3]> = rewrites.iter().map(driven).collect();
        let rewrites: SmallVec<[_; 3]> = rewrites
            .iter()
            .zip(&pieces)
            .map(|(old, new)| Rewrite {
                route: old.route,
                pieces: new.as_deref().unwrap_or(old.pieces),
            })
            .collect();
        self.price_as_driven(&rewrites, cutoff)
    }

    fn price_stop_by_stop(&self, rewrites: &[Rewrite]) -> Option<Cost> {
        let change = |rewrite: &Rewrite| {
            let Some(route) = rewrite.route else { return Some(self.least_change(rewrite)) };
            let stops = rewrite.pieces.iter().flat_map(|piece| self.customers(piece));
            let newcomers = stops.clone().filter(|&stop| self.position(stop).is_none());
            let cost = self.may_change(route).then(|| self.evaluator(route).exact_for(stops))??;
            Some(
                cost - self.route_search_cost(route)
                    - newcomers.map(|stop| self.unserved_price(stop)).sum(),
            )
        };
        rewrites.iter().map(change).sum()
    }

    #[inline(always)]
    fn price_as_driven(&self, rewrites: &[Rewrite], cutoff: Cost) -> Option<Cost> {
        let mut change: Cost = rewrites.iter().map(|rewrite| self.least_change(rewrite)).sum();
        for &Rewrite { route, pieces } in rewrites {
            if change >= cutoff {
                return None;
            } else if let Some(route) = route {
                change += self.further_cost(route, pieces, cutoff - change)?;
            }
        }
        (change < cutoff).then_some(change)
    }

    /// A lower bound on one rewrite's delta: the new route pays only for its travel and its vehicle.
    /// Customers that become served or unserved are counted in full.
    #[inline(always)]
    fn least_change(&self, &Rewrite { route, pieces }: &Rewrite) -> Cost {
        let pieces = pieces.iter().filter(|piece| !piece.is_empty());
        let Some(route) = route else {
            let served = pieces.filter(|piece| piece.span.route.is_some());
            return served
                .flat_map(|piece| self.customers(piece))
                .map(|c| self.unserved_price(c))
                .sum();
        };
        let vehicle = &self.problem.shift(route).vehicle_type;
        let (mut change, mut here, mut is_used) =
            (-self.route_search_cost(route), vehicle.start, false);
        for piece in pieces {
            change += vehicle.roads.leg(here, piece.first).cost() + piece.segment.travel;
            if piece.span.route.is_none() {
                change -= self.unserved_price(CustomerId(piece.span.start));
            }
            (here, is_used) = (piece.last, true);
        }
        if is_used {
            change + vehicle.roads.leg(here, vehicle.end).cost() + vehicle.fixed_cost
        } else {
            change
        }
    }

    /// Whether this thread may change `route`, and every stop of `pieces` is allowed on it.
    #[inline(always)]
    pub(super) fn takes<'a>(
        &self,
        route: RouteId,
        pieces: impl Iterator<Item = &'a Piece> + Clone,
    ) -> bool {
        let barred = pieces.clone().fold(0, |bits, piece| bits | piece.segment.barred);
        let mut stops = pieces.flat_map(|piece| self.customers(piece));
        self.may_change(route)
            && (barred & self.problem.shift(route).bit == 0
                || !self.problem.bars_exactly()
                    && stops.all(|stop| self.problem.allows(route, stop)))
    }

    /// What a new route pays beyond its travel and its vehicle, if it is allowed and that is below `limit`.
    fn further_cost(&self, route: RouteId, pieces: &[Piece], limit: Cost) -> Option<Cost> {
        let (problem, evaluator) = (&self.problem, self.evaluator(route));
        let (vehicle, pieces) =
            (&evaluator.shift.vehicle_type, pieces.iter().filter(|piece| !piece.is_empty()));
        let stops = || pieces.clone().flat_map(|piece| self.customers(piece));
        if !self.takes(route, pieces.clone()) {
            return None;
        }
        let load =
            |dimension| pieces.clone().map(|piece| self.load_in(piece.span, dimension)).sum();
        let load = evaluator.penalties.load_cost(&vehicle.demand_limit, load);
        if load >= limit {
            return None;
        } else if pieces.clone().next().is_none() {
            return Some(Cost::ZERO);
        }
        let (mut whole, mut here) = (DurationSegment::DEPOT, vehicle.start);
        for piece in pieces.clone() {
            (whole, here) =
                (whole.join(vehicle.roads.leg(here, piece.first), &piece.segment), piece.last);
        }
        whole = whole.join(vehicle.roads.leg(here, vehicle.end), &DurationSegment::DEPOT);
        let known = RouteCost {
            load,
            assignment: problem.assignment_cost(route, stops()),
            ..RouteCost::default()
        };
        let counted = vehicle.fixed_cost + whole.travel;
        let cost = evaluator.below(counted + limit, &whole, known, stops);
        audit_eq!(cost, evaluator.exact_for(stops()).filter(|&cost| cost < counted + limit));
        Some(cost? - counted)
    }
}

//! Chooses the routes to try for a newcomer, and the best of the placements that they have.

use super::newcomer::{Newcomer, Placement};
use super::scan::Scan;
use super::track::Traits;
use super::{Call, TripDraft, Workspace};
use crate::evaluation::Evaluator;
use crate::{Cost, CustomerId, RouteId};

/// With up to this many routes in use, all of them are near.
const FEW_ROUTES: usize = 8;
/// A placement is taken if it costs no more than its estimate plus that estimate divided by this.
const TOLERANCE: i64 = 128;
/// Where estimates fail, placements are evaluated exactly. These are the most stops that this may read on one
/// route: to improve on an allowed placement, and to find one at all on near routes, on all routes, and on the
/// one route that is asked for.
const TO_IMPROVE: usize = 400;
const TO_FIND_NEAR: usize = 600;
const TO_FIND_ANYWHERE: usize = 4000;
const TO_FIND_ON_ONE: usize = 50_000;
/// One evaluation counts as at least this many stops.
const SHORT: usize = 12;
/// The most placements that are listed for one route.
const MAX_LISTED: usize = 2000;

/// The routes on which a newcomer is tried.
#[derive(Clone, Copy)]
pub(crate) enum Reach {
    /// Those of this many of its neighbors, those that the draft has changed, and empty ones.
    Near(usize),
    /// Like `Near`, without the empty ones that the draft has not changed.
    NearUsed(usize),
    All,
    One(RouteId),
}

impl TripDraft<'_> {
    /// Gives an unserved customer its cheapest place below `limit`, with the other end of its shipment and a new
    /// reload if need be. Returns what that adds. `skip` is called for each place that is the cheapest so far, and
    /// returns `true` to ignore it.
    pub(crate) fn serve(
        &mut self,
        customer: CustomerId,
        reach: Reach,
        limit: Cost,
        skip: impl FnMut() -> bool,
    ) -> Option<Cost> {
        let (route, cost) = self.find(customer, reach, limit, skip)?;
        self.adopt(route);
        Some(cost)
    }

    /// Like [`serve`](Self::serve), but it only says where and at what cost.
    pub(crate) fn find(
        &mut self,
        customer: CustomerId,
        reach: Reach,
        limit: Cost,
        mut skip: impl FnMut() -> bool,
    ) -> Option<(RouteId, Cost)> {
        let (newcomer, limit) =
            (Newcomer::new(&self.plan.problem, customer), limit.min(Cost::FORBIDDEN));
        self.list_routes(newcomer, reach);
        let (route, placement, estimate) = self.cheapest(newcomer, limit, None, &mut skip)?;
        let first = self.try_placement(route, placement, newcomer).filter(|&cost| cost < limit);
        if let Some(cost) =
            first.filter(|&cost| cost.0 <= estimate.0 + estimate.0.abs() / TOLERANCE + 2)
        {
            return Some((route, cost));
        }
        // The estimates miss something here, so each placement that could win is evaluated.
        let effort = match reach {
            Reach::One(_) => TO_FIND_ON_ONE,
            _ if first.is_some() => TO_IMPROVE,
            Reach::All => TO_FIND_ANYWHERE,
            Reach::Near(_) | Reach::NearUsed(_) => TO_FIND_NEAR,
        };
        let better = self.cheapest(newcomer, first.unwrap_or(limit), Some(effort), &mut || false);
        let (route, placement) =
            better.map(|own| (own.0, own.1)).or(first.map(|_| (route, placement)))?;
        Some((route, self.try_placement(route, placement, newcomer)?))
    }

    /// Calls `found` with the route's new calls for each place on `route` that may have the room and the time,
    /// up to about [`MAX_LISTED`] of them. The evaluator that it gets knows their reloads.
    pub(crate) fn for_each_place(
        &mut self,
        customer: CustomerId,
        route: RouteId,
        mut found: impl FnMut(&[Call], Evaluator),
    ) {
        let newcomer = Newcomer::new(&self.plan.problem, customer);
        self.list_routes(newcomer, Reach::One(route));
        let Workspace { tracks, routes, trial, traits, reloads, detours, .. } =
            &mut *self.workspace;
        let Some(track) = routes.first().and_then(|route| tracks[route.index()].as_deref()) else {
            return;
        };
        let (evaluator, mut effort) = (self.plan.evaluator(route), 0..MAX_LISTED);
        let judge = &mut |placement: Placement, _| {
            placement.spell_out(track, newcomer, &mut trial.calls);
            Call::evaluate(&trial.calls, evaluator, reloads, |own| found(&trial.calls, own));
            effort.next().map_or(-Cost::FORBIDDEN, |_| Cost::FORBIDDEN)
        };
        let traits = Traits { has_deliveries_first: false, ..*traits };
        Scan {
            track,
            evaluator,
            traits,
            newcomer,
            added: &newcomer.loads(&self.plan.problem),
            limit: Cost::FORBIDDEN,
            judge,
        }
        .run(detours);
    }

    /// Lists the routes within reach that the newcomer is allowed on, and reads them.
    fn list_routes(&mut self, newcomer: Newcomer, reach: Reach) {
        let (plan, workspace) = (self.plan, &mut *self.workspace);
        let mut routes = std::mem::take(&mut workspace.routes);
        routes.clear();
        let is_new = |route: &RouteId| !workspace.is_changed[route.index()];
        match reach {
            Reach::One(route) => routes.push(route),
            Reach::Near(count) | Reach::NearUsed(count) if plan.used_route_count() > FEW_ROUTES => {
                for customer in newcomer.customers() {
                    for &route in workspace.nearby[customer.index()].routes(plan, customer, count) {
                        // The list may be so old that a route has become empty.
                        let is_wanted = is_new(&route)
                            && !plan.stops(route).is_empty()
                            && !routes.contains(&route);
                        routes.extend(is_wanted.then_some(route));
                    }
                }
            }
            _ => routes
                .extend(plan.routes_among(plan.vacancies.used(), newcomer.first).filter(is_new)),
        }
        if !matches!(reach, Reach::One(_)) {
            routes.splice(..0, workspace.originals.iter().map(|own| own.0));
        }
        if matches!(reach, Reach::Near(_) | Reach::All) {
            routes.extend(plan.routes_among(plan.vacancies.spare(), newcomer.first).filter(is_new));
        }
        let is_free = newcomer.customers().all(|own| plan.may_serve(own));
        routes.retain(|&route| {
            is_free
                && plan.may_change(route)
                && newcomer.customers().all(|own| plan.problem.allows(route, own))
        });
        routes.iter().for_each(|&route| _ = workspace.load(plan, route));
        workspace.routes = routes;
    }

    /// The cheapest placement below `limit` on the listed routes: by the estimates, or by the exact costs of
    /// placements with up to `effort` stops on each route.
    fn cheapest(
        &mut self,
        newcomer: Newcomer,
        mut limit: Cost,
        effort: Option<usize>,
        skip: &mut dyn FnMut() -> bool,
    ) -> Option<(RouteId, Placement, Cost)> {
        let Workspace { tracks, routes, trial, traits, reloads, detours, .. } =
            &mut *self.workspace;
        let (mut best, added) = (None, newcomer.loads(&self.plan.problem));
        for (&route, track) in
            routes.iter().filter_map(|route| Some((route, tracks[route.index()].as_deref()?)))
        {
            let (evaluator, start) = (self.plan.evaluator(route), limit);
            let mut effort = effort.map(|stops| 1 + stops / track.calls.len().max(SHORT));
            let judge = &mut |placement: Placement, estimate: Cost| {
                let cost = match &mut effort {
                    None => Some(estimate),
                    Some(0) => return -Cost::FORBIDDEN,
                    Some(left) => {
                        *left -= 1;
                        placement.spell_out(track, newcomer, &mut trial.calls);
                        Call::cost(&trial.calls, evaluator, reloads).map(|cost| cost - track.cost)
                    }
                };
                if let Some(cost) = cost.filter(|&cost| cost < limit && !skip()) {
                    (limit, best) = (cost, Some((route, placement, cost)));
                }
                limit
            };
            Scan {
                track,
                evaluator,
                traits: *traits,
                newcomer,
                added: &added,
                limit: start,
                judge,
            }
            .run(detours);
        }
        best
    }

    fn try_placement(
        &mut self,
        route: RouteId,
        placement: Placement,
        newcomer: Newcomer,
    ) -> Option<Cost> {
        let Workspace { tracks, trial, .. } = &mut *self.workspace;
        placement.spell_out(tracks[route.index()].as_ref()?, newcomer, &mut trial.calls);
        self.try_out(route)
    }
}

//! Finds the cheapest place for one customer. The default search spends most of its time here.

use super::estimates::Least;
use super::{Draft, Workspace};
use crate::{Cost, CustomerId, Insertion, RouteId};

impl Draft<'_> {
    /// The cheapest allowed place below `limit` for an unserved customer, on the routes of its nearest
    /// `neighbors`, those that this draft has changed, and empty ones. `skip` is called before a place is
    /// returned, and returns `true` to ignore it and go on to the next best.
    ///
    /// The time taken does not grow with the problem. Which routes the neighbors are on is looked
    /// up only now and then.
    #[inline]
    pub fn cheapest_insertion_near(
        &mut self,
        customer: CustomerId,
        neighbors: usize,
        limit: Cost,
        mut skip: impl FnMut() -> bool,
    ) -> Option<Insertion> {
        let (plan, workspace) = (&*self.plan, &mut *self.workspace);
        let (allowed, nearby) = (plan.problem.routes_allowed(customer), &mut workspace.nearby);
        let near = nearby[customer.index()].routes(plan, customer, neighbors);
        let routes = &mut workspace.routes[..];
        // Writes every route and counts only the wanted, since a branch would be unpredictable.

        let mut count = 0;
        for &route in near {
            routes[count] = route;
            count += usize::from(!workspace.is_changed[route.index()] & plan.may_change(route));
        }
        for &(route, _) in &workspace.originals {
            routes[count] = route;
            count += usize::from(allowed.contains(route.index()));
        }
        let found = workspace.cheapest(customer, count, limit, &mut skip);
        let limit = found.map_or(limit, |found| found.cost);
        if limit <= workspace.nearby[customer.index()].alone {
            return found;
        }
        let is_new = |route: &RouteId| !workspace.is_changed[route.index()];
        let count = list(
            &mut workspace.routes,
            plan.routes_among(plan.vacancies.spare(), customer).filter(is_new),
        );
        workspace.cheapest(customer, count, limit, &mut skip).or(found)
    }

    /// The cheapest allowed place below `limit` for an unserved customer, on any of the routes
    /// that [`Plan::routes_for`](crate::Plan::routes_for) gave when the draft was opened.
    ///
    /// Places are compared by estimates, so the one returned can cost 1 % more than the best, and more than
    /// that where lateness or a rule has a cost or a penalty.
    pub fn cheapest_insertion(&mut self, customer: CustomerId, limit: Cost) -> Option<Insertion> {
        let count = list(&mut self.workspace.routes, self.plan.routes_for(customer));
        self.workspace.cheapest(customer, count, limit, &mut || false)
    }
}

/// Writes `routes` to the start of `room`, and returns their number.
fn list(room: &mut [RouteId], routes: impl Iterator<Item = RouteId>) -> usize {
    room.iter_mut().zip(routes).map(|(slot, route)| *slot = route).count()
}

/// A place is accepted if its cost exceeds its estimate by no more than this share plus this many
/// thousandths.
const TOLERANCE: (f32, f32) = (1.0 / 128.0, 8.0);

/// The most gaps to try, as each that fails means another pass over all the estimates.
const MAX_TRIALS: usize = 200;
/// Estimates leave out what `rules` charge, so with an expensive rule every gap looks better than it is. An
/// allowed gap that turns out to cost more for that reason counts as this many trials.
const PRICED_TRIAL: usize = 8;

impl Workspace {
    /// The cheapest place on the first `count` listed routes.
    #[inline(always)]
    fn cheapest(
        &mut self,
        customer: CustomerId,
        count: usize,
        limit: Cost,
        skip: &mut impl FnMut() -> bool,
    ) -> Option<Insertion> {
        let least = self.estimates.make(&self.data, &self.vectors, &self.routes[..count], customer);
        self.confirm(&[customer], least, limit, skip)
    }

    /// Evaluates gaps in the order of their estimates, and returns the first whose real cost is close to its
    /// estimate. After [`MAX_TRIALS`], it returns the cheapest of those that cost more than estimated.
    #[inline(always)]
    pub(super) fn confirm(
        &mut self,
        run: &[CustomerId],
        mut least: Least,
        limit: Cost,
        skip: &mut impl FnMut() -> bool,
    ) -> Option<Insertion> {
        let bound = limit.min(Cost::FORBIDDEN).0 as f32;
        let (mut trials, mut fallback) = (0, None::<Insertion>);
        while least.cost < bound {
            if trials >= MAX_TRIALS {
                return fallback;
            }
            let (route, position) = self.estimates.place(&least);
            self.try_insertion(run, route, position);
            let (cost, mut corrected) = (self.trial.cost - self.vectors[route].cost, f32::INFINITY);
            if self.trial.cost < Cost::FORBIDDEN && cost < limit {
                if cost.0 as f32 > least.cost + least.cost.abs() * TOLERANCE.0 + TOLERANCE.1 {
                    corrected = cost.0 as f32;
                    fallback = fallback.filter(|at| at.cost <= cost).or(Some(Insertion {
                        route,
                        position,
                        cost,
                    }));
                } else if !skip() {
                    return Some(Insertion { route, position, cost });
                }
            }
            let is_priced = self.trial.rule_cost > 0.0
                && self.trial.rule_penalty <= self.vectors[route].rule_penalty
                && self.trial.cost < Cost::FORBIDDEN;
            trials += if is_priced { PRICED_TRIAL } else { 1 };
            least = self.estimates.correct(&self.data, &least, corrected);
        }
        None
    }
}

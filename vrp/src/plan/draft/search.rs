//! Finds the cheapest place for one customer. The default search spends most of its time here.

use super::estimates::{Least, Shortlist};
use super::{Draft, Workspace};
use crate::{Cost, CustomerId, Insertion, RouteId, Time};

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
        for &(route, _) in &workspace.originals {
            routes[count] = route;
            count += usize::from(allowed.contains(route.index()));
        }
        let changed = count;
        for &route in near {
            routes[count] = route;
            count += usize::from(!workspace.is_changed[route.index()] & plan.may_change(route));
        }
        let Workspace { estimates, data, vectors, routes, .. } = workspace;
        let shortlist = if self.is_hasty {
            Shortlist::led_by(&routes[..count], changed, limit)
        } else {
            // The order breaks ties, and so decides what a seed gives. The changed routes come last.
            routes[..count].rotate_left(changed);
            Shortlist::all(&routes[..count])
        };
        let least = estimates.make(data, vectors, shortlist, customer);
        let found = workspace.confirm(&[customer], least, limit, &mut skip);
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
    /// that with breaks or several windows, or where lateness or a rule has a cost or a penalty.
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

/// The effort that one search may spend on gaps that fail, as each means another pass over all the estimates.
const MAX_EFFORT: usize = 200 * FAILED_GAP;
const FAILED_GAP: usize = 8;
/// Estimates leave out what `rules` charge, so with an expensive rule every gap looks better than it is. The
/// search gives up on such gaps sooner.
const GAP_WITH_RULE_COST: usize = 8 * FAILED_GAP;
/// A rule on the order of the stops may allow only the last gap of a long route. The search goes on longer there.
const GAP_AGAINST_RULE: usize = 1;
/// Estimates know nothing of the waiting that breaks and further windows bring. A route this long is given up
/// after this many gaps that are on time but cost more than estimated, since its others are much alike.
const LONG_SCHEDULED: usize = 16;
const MAX_DEAR_GAPS: usize = 3;
/// This many stops of a route that needs the scheduler count as one more failed gap.
const SCHEDULED_STOPS: usize = 24;
/// On shorter routes, trying every gap is as quick as finding out whether that is of any use.
const MIN_LENGTH_TO_PROBE: usize = 4;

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
        let least = self.estimates.make(
            &self.data,
            &self.vectors,
            Shortlist::all(&self.routes[..count]),
            customer,
        );
        self.confirm(&[customer], least, limit, skip)
    }

    /// Evaluates gaps in the order of their estimates, and returns the first whose real cost is close to its
    /// estimate. After [`MAX_EFFORT`], it returns the cheapest of those that cost more than estimated.
    #[inline(always)]
    pub(super) fn confirm(
        &mut self,
        run: &[CustomerId],
        mut least: Least,
        limit: Cost,
        skip: &mut impl FnMut() -> bool,
    ) -> Option<Insertion> {
        let mut bound = limit.min(Cost::FORBIDDEN).0 as f32;
        let (mut effort, mut fallback) = (0, None::<Insertion>);
        // The best place so far, once a route has been given up.
        let mut saved = None;
        while least.cost < bound {
            if effort >= MAX_EFFORT {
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
            if effort == 0 {
                self.dear_gaps.clear();
            }
            if self.trial.scheduled.is_some() {
                if self.gives_up(route) {
                    saved = fallback;
                    bound = saved.map_or(bound, |at| bound.min(at.cost.0 as f32));
                }
                effort += FAILED_GAP * (self.trial.length / SCHEDULED_STOPS);
            }
            effort += match self.trial.rule_cost > 0.0 {
                true => self.after_rules(run, route, position),
                false => FAILED_GAP,
            };
            least = self.estimates.correct(&self.data, &least, corrected);
        }
        saved
    }

    /// Notes a failed trial that needed the scheduler, and drops the route's gaps after [`MAX_DEAR_GAPS`].
    #[inline(never)]
    fn gives_up(&mut self, route: RouteId) -> bool {
        let is_on_time =
            self.trial.scheduled.is_some_and(|timing| timing.amounts.lateness == Time::ZERO);
        if self.trial.length < LONG_SCHEDULED || !is_on_time {
            return false;
        }
        self.dear_gaps.push(route);
        let is_last = self.dear_gaps.iter().filter(|&&one| one == route).count() >= MAX_DEAR_GAPS;
        if is_last {
            self.estimates.drop_route(route);
        }
        is_last
    }

    /// The effort that a trial counts for if it pays something to `rules`. If it breaks one, and would do so
    /// just as much at the route's start, middle and end, the route's other gaps are dropped.
    #[inline(never)]
    fn after_rules(&mut self, run: &[CustomerId], route: RouteId, position: usize) -> usize {
        let old = &self.vectors[route];
        if self.trial.rule_penalty <= old.rule_penalty {
            return if self.trial.cost < Cost::FORBIDDEN { GAP_WITH_RULE_COST } else { FAILED_GAP };
        } else if old.length < MIN_LENGTH_TO_PROBE {
            return GAP_AGAINST_RULE;
        }
        let violations_at = |at: usize| {
            let stops =
                old.stops(0..at).chain(run.iter().copied()).chain(old.stops(at..old.length));
            self.data.evaluator(route).rule_charges(stops, None).violations
        };
        let own = violations_at(position);
        if [old.length, 0, old.length / 2]
            .into_iter()
            .any(|at| at != position && violations_at(at) != own)
        {
            return GAP_AGAINST_RULE;
        }
        self.estimates.drop_route(route);
        FAILED_GAP / 2
    }
}

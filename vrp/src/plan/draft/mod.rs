//! Drafts: removals and insertions tried on a vectorized copy of the routes, which is quicker than on the
//! plan.

mod block;
mod detours;
mod estimates;
mod lunch;
mod nearby;
mod problem_data;
mod route_cost;
mod rule_savings;
mod runs;
mod search;
mod timing;
mod trips;
mod vector_route;
mod vector_routes;

use std::mem;
use std::ops::Range;

use fearless_simd::Level;

use super::stamp::{Stamp, Stamps};
use super::{Plan, Refusal};

use crate::{Cost, CustomerId, RouteId};
use estimates::Estimates;
use nearby::Nearby;
use problem_data::ProblemData;
pub(crate) use trips::{Call, Reach, TripDraft, TripDrafts};
use vector_route::VectorRoute;
pub(super) use vector_routes::EmptyVectorRoutes;
use vector_routes::VectorRoutes;

/// Opens [`Draft`]s. Keep one in your operator: it holds a copy of the plan that it last saw, and
/// catches up only on the routes that have changed.
#[derive(Default)]
pub struct Drafts {
    workspace: Option<Workspace>,
    is_hasty: bool,
}

/// Removals and insertions that reach the plan only with [`commit`](Self::commit).
///
/// Most candidates of a search are thrown away, and a draft makes them cheap: it keeps only what an insertion
/// needs, and evaluates sixteen places at once. It computes in `f32`, so its costs match the plan's to seven
/// digits. It agrees with the plan on feasibility as long as a route's times lie within 16,000 minutes of the
/// median of the problem's times. `commit` evaluates the routes again exactly, and may refuse them.
///
/// Its estimates ignore pickups and reloads. It adds no reload, and refuses a change that would leave only one
/// end of a shipment on a route.
pub struct Draft<'a> {
    plan: &'a mut Plan,
    workspace: &'a mut Workspace,
    change: Cost,
    is_hasty: bool,
}

/// The state of a draft, kept between drafts so that the next one copies only the routes that have changed.
struct Workspace {
    data: ProblemData,
    /// The stamps of the plan that the vector routes were copied from.
    stamps: Stamps,
    penalties_stamp: Stamp,
    vectors: VectorRoutes,
    is_changed: Vec<bool>,
    /// The routes that the draft has changed, as the plan has them.
    originals: Vec<(RouteId, Option<Box<VectorRoute>>)>,
    /// By customer, whether it is served in only one of the draft and the plan.
    differs: Vec<bool>,
    /// The customers that the draft has inserted or removed. `differs` is false for all others.
    handled: Vec<CustomerId>,
    nearby: Vec<Nearby>,
    /// A buffer whose first entries are the routes to search for the current insertion.
    routes: Vec<RouteId>,
    /// By route, whether it is in `routes` already. It is all false between two searches.
    is_listed: Vec<bool>,
    estimates: Estimates,
    /// The route of each gap that has cost more than estimated in the current search.
    dear_gaps: Vec<RouteId>,
    /// A scratch route in which a change is evaluated before it is adopted.
    trial: Box<VectorRoute>,
    /// The insertion that `trial` holds, if still valid, so that making it does not evaluate it again.
    tried: Option<(CustomerId, RouteId, usize)>,
}

impl Drafts {
    /// Drafts that skip a neighbor's route if its overload penalty alone would exceed the cost of a place on a
    /// route that the draft has changed.
    #[doc(hidden)]
    pub fn hasty() -> Self {
        Self { workspace: None, is_hasty: true }
    }

    /// A draft that equals `plan`.
    #[inline]
    pub fn open<'a>(&'a mut self, plan: &'a mut Plan) -> Draft<'a> {
        self.workspace.take_if(|workspace| !workspace.data.problem.is_same(&plan.problem));
        let workspace = self.workspace.get_or_insert_with(|| Workspace::new(plan, Level::new()));
        workspace.catch_up(plan);
        Draft { plan, workspace, change: Cost::ZERO, is_hasty: self.is_hasty }
    }
}

impl Workspace {
    #[cold]
    fn new(plan: &Plan, level: Level) -> Self {
        let (mut data, customers) =
            (ProblemData::new(&plan.problem, &plan.penalties, level), plan.spots.len());
        data.reloads.clone_from(&plan.reloads);
        let routes = plan.problem.shifts().len();
        Self {
            vectors: VectorRoutes::new(&data, plan),
            trial: VectorRoute::blank(&data),
            tried: None,
            data,
            routes: vec![RouteId(0); routes + 1],
            stamps: plan.stamps.clone(),
            penalties_stamp: plan.penalties_stamp,
            is_changed: vec![false; routes],
            is_listed: vec![false; routes],
            originals: Vec::new(),
            differs: vec![false; customers],
            handled: Vec::new(),
            nearby: vec![Nearby::UNKNOWN; customers],
            estimates: Estimates::default(),
            dear_gaps: Vec::new(),
        }
    }

    fn catch_up(&mut self, plan: &Plan) {
        for (route, original) in self.originals.drain(..) {
            self.vectors.restore(route, original);
            self.is_changed[route.index()] = false;
        }
        self.handled.drain(..).for_each(|customer| self.differs[customer.index()] = false);
        self.tried = None;
        let Self { data, vectors, .. } = self;
        if !plan.reloads.is_empty() {
            data.reloads.copy_from_slice(&plan.reloads);
        }
        let has_new_penalties =
            mem::replace(&mut self.penalties_stamp, plan.penalties_stamp) != plan.penalties_stamp;
        if has_new_penalties {
            data.set_penalties(&plan.penalties);
        }
        self.stamps.catch_up(&plan.stamps, |id| vectors.copy(data, plan, id));
        if has_new_penalties {
            plan.repriced_routes().for_each(|id| vectors.update_cost(data, id));
        }
    }

    #[inline(always)]
    fn try_insertion(&mut self, run: &[CustomerId], route: RouteId, position: usize) {
        let old = (route, &self.vectors[route]);
        let &[customer] = run else {
            self.tried = None;
            return self.trial.insert_run(&self.data, old, position, run);
        };
        if self.tried.replace((customer, route, position)) != Some((customer, route, position)) {
            self.trial.insert(&self.data, old, position, customer);
        }
    }
}

impl Draft<'_> {
    /// The plan, which is as it was when the draft was opened.
    #[inline]
    pub fn plan(&self) -> &Plan {
        self.plan
    }

    /// A route's customers, in order.
    #[inline]
    pub fn stops(&self, route: RouteId) -> impl Iterator<Item = CustomerId> + Clone {
        let vector = &self.workspace.vectors[route];
        vector.stops(0..vector.length)
    }

    /// Whether the draft has inserted or removed anyone on a route.
    #[inline]
    pub fn has_changed(&self, route: RouteId) -> bool {
        self.workspace.is_changed[route.index()]
    }

    /// Whether a customer is on one of the draft's routes.
    #[inline]
    pub fn is_served(&self, customer: CustomerId) -> bool {
        self.plan.position(customer).is_some() != self.workspace.differs[customer.index()]
    }

    /// How much more the draft's routes cost than the plan's. The prizes and penalties of unserved customers
    /// are not included.
    #[inline]
    pub fn change(&self) -> Cost {
        self.change
    }

    /// What a route pays for waiting, with wages. An inserted stop can save up to this much by filling the wait.
    #[inline]
    pub fn waiting_cost(&self, route: RouteId) -> Cost {
        let (data, waiting) = (&self.workspace.data, self.workspace.vectors[route].waiting());
        let wages = if data.has_working_day {
            data.problem.shift(route).vehicle_type.wages(waiting)
        } else {
            Cost::ZERO
        };
        data.penalties.common.time.waiting.times(waiting.0) + wages
    }

    /// How much of what a route pays to the problem's `rules` an inserted stop may save, judging by the
    /// changes that these drafts have seen.
    #[inline]
    pub(crate) fn rule_saving(&self, route: RouteId) -> Cost {
        Cost(self.workspace.data.rule_savings.on(&self.workspace.vectors[route]) as i64)
    }

    /// Like [`Plan::insert`].
    #[inline]
    pub fn insert(
        &mut self,
        customer: CustomerId,
        route: RouteId,
        position: usize,
    ) -> Result<(), Refusal> {
        if self.is_served(customer) {
            return Err(*self.plan.misuse.insert(Refusal::Doubled(customer)));
        } else if !self.plan.problem.allows(route, customer) {
            return Err(Refusal::Forbidden(route));
        }
        self.workspace.try_insertion(&[customer], route, position);
        self.workspace.handled.push(customer);
        self.adopt(route, self.workspace.handled.len() - 1)
    }

    /// Like [`Plan::remove`]. Returns the stops that were there.
    #[inline]
    pub fn remove(
        &mut self,
        route: RouteId,
        positions: Range<usize>,
    ) -> Result<&[CustomerId], Refusal> {
        let Workspace { data, vectors, handled, trial, .. } = &mut *self.workspace;
        let (old, first) = (&vectors[route], handled.len());
        assert!(positions.end <= old.length, "no stops {positions:?} in a route of {}", old.length);
        if !positions.is_empty() {
            handled.extend(old.stops(positions.clone()));
            trial.remove(data, (route, old), positions);
            self.adopt(route, first)?;
        }
        Ok(&self.workspace.handled[first..])
    }

    /// Replaces the route with `trial`, unless that is forbidden. `handled[first..]` are the customers that
    /// the trial inserts or removes.
    #[inline(always)]
    fn adopt(&mut self, route: RouteId, first: usize) -> Result<(), Refusal> {
        let workspace = &mut *self.workspace;
        workspace.tried = None;
        if crate::audit::IS_ON {
            workspace.trial.assert_exact(&workspace.data, route);
        }
        if !workspace.data.problem.rules().is_empty() {
            workspace.data.rule_savings.note(&workspace.vectors[route], &workspace.trial);
        }
        if workspace.trial.cost >= Cost::FORBIDDEN {
            return Err(Refusal::Forbidden(route));
        }
        workspace.handled[first..]
            .iter()
            .for_each(|customer| workspace.differs[customer.index()] ^= true);
        self.change += workspace.trial.cost - workspace.vectors[route].cost;
        if mem::replace(&mut workspace.is_changed[route.index()], true) {
            workspace.vectors.swap(route, &mut workspace.trial);
        } else {
            workspace.originals.push((
                route,
                workspace.vectors.replace(&workspace.data, route, &mut workspace.trial),
            ));
        }
        Ok(())
    }

    /// Gives the plan the draft's routes, all or none, and says whether any of them differed.
    pub fn commit(self) -> Result<bool, Refusal> {
        let Workspace { vectors, originals, .. } = self.workspace;
        let changed = originals.iter().filter_map(|(route, original)| {
            let vector = &vectors[*route];
            let is_same =
                original.as_ref().map_or(vector.length == 0, |old| vector.has_stops_of(old));
            (!is_same).then(|| (*route, vector.stops(0..vector.length)))
        });
        self.plan.rewrite_routes(changed)
    }
}

#[cfg(test)]
mod tests;

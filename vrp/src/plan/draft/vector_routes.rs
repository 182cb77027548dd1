//! The routes of a draft. Empty routes share one vector route for each vehicle type.

use std::mem;
use std::ops::Index;
use std::sync::{Arc, OnceLock};

use super::problem_data::ProblemData;
use super::vector_route::VectorRoute;
use crate::plan::route::Route;
use crate::{Plan, Problem, RouteId, Shift};

/// One empty vector route for each vehicle type. A plan passes them to its clones, so all their drafts share
/// them.
#[derive(Clone, Default)]
pub(in crate::plan) struct EmptyVectorRoutes(Arc<OnceLock<Arc<[VectorRoute]>>>);

#[expect(clippy::vec_box, reason = "vectors change places at every step")]
pub(super) struct VectorRoutes {
    problem: Problem,
    /// By route. `None` for one that is empty in the plan, and that the draft has not changed.
    own: Vec<Option<Box<VectorRoute>>>,
    /// By vehicle type.
    empty: Arc<[VectorRoute]>,
    /// Vector routes that are out of use, kept for their buffers.
    free: Vec<Box<VectorRoute>>,
}

impl VectorRoutes {
    pub(super) fn new(data: &ProblemData, plan: &Plan) -> Self {
        let problem = plan.problem.clone();
        let vector = |shift: &Shift| {
            let mut vector = VectorRoute::blank(data);
            vector.copy(data, &Route::new(&shift.vehicle_type), shift.route());
            *vector
        };
        let empty = plan
            .empty_vector_routes
            .0
            .get_or_init(|| problem.shift_of_each_type().map(vector).collect())
            .clone();
        let own = problem.shifts().iter().map(|_| None).collect();
        let mut vectors = Self { problem, own, empty, free: Vec::new() };
        plan.used_routes().for_each(|route| vectors.copy(data, plan, route));
        vectors
    }

    /// Makes a route's vector route equal the plan's route.
    pub(super) fn copy(&mut self, data: &ProblemData, plan: &Plan, route: RouteId) {
        if plan.stops(route).is_empty() {
            return self.restore(route, None);
        }
        let mut vector = self.own[route.index()].take().unwrap_or_else(|| self.blank(data));
        vector.copy(data, &plan.routes[route], route);
        self.own[route.index()] = Some(vector);
    }

    pub(super) fn update_cost(&mut self, data: &ProblemData, route: RouteId) {
        self.own[route.index()].iter_mut().for_each(|vector| vector.reprice(data, route));
    }

    /// Makes `trial` the route's vector route, and leaves a spare one in `trial`. Returns the old vector
    /// route.
    #[inline(always)]
    pub(super) fn replace(
        &mut self,
        data: &ProblemData,
        route: RouteId,
        trial: &mut Box<VectorRoute>,
    ) -> Option<Box<VectorRoute>> {
        let new = mem::replace(trial, self.blank(data));
        self.own[route.index()].replace(new)
    }

    /// Like [`replace`](Self::replace), for a route whose old vector route is not wanted.
    #[inline(always)]
    pub(super) fn swap(&mut self, route: RouteId, trial: &mut Box<VectorRoute>) {
        mem::swap(self.own[route.index()].as_mut().expect("it has been replaced before"), trial);
    }

    /// Undoes [`replace`](Self::replace).
    #[inline(always)]
    pub(super) fn restore(&mut self, route: RouteId, original: Option<Box<VectorRoute>>) {
        if let Some(vector) = mem::replace(&mut self.own[route.index()], original) {
            self.free.push(vector);
        }
    }

    #[inline(always)]
    fn blank(&mut self, data: &ProblemData) -> Box<VectorRoute> {
        self.free.pop().unwrap_or_else(|| VectorRoute::blank(data))
    }
}

impl Index<RouteId> for VectorRoutes {
    type Output = VectorRoute;

    #[inline(always)]
    fn index(&self, route: RouteId) -> &VectorRoute {
        match &self.own[route.index()] {
            Some(vector) => vector,
            None => &self.empty[self.problem.shift(route).type_index as usize],
        }
    }
}

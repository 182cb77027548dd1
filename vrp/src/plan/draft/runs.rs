//! Inserts several customers that stay together, such as all the orders of one address.

use smallvec::SmallVec;

use super::Draft;
use super::block::{Field, Node};
use super::estimates::{Newcomer, Shortlist};
use super::problem_data::{ProblemData, clock};
use crate::evaluation::DurationSegment;
use crate::spec::Window;
use crate::{Cost, CustomerId, Insertion, Load, Problem, Refusal, RouteId, limits};

/// Customers that are visited one after the other, with their joint duration segment and demand.
pub(super) struct Run<'a> {
    pub(super) stops: &'a [CustomerId],
    segment: DurationSegment,
    demand: SmallVec<[Load; limits::DIMENSIONS]>,
}

impl<'a> Run<'a> {
    /// `None` if there are no stops, or no vehicle has a road between two of them.
    fn new(problem: &Problem, stops: &'a [CustomerId]) -> Option<Self> {
        let (&first, rest) = stops.split_first()?;
        let sites = || stops.iter().map(|&stop| problem.site(stop));
        let mut segment = DurationSegment::through(problem.roads(), sites());
        if problem.has_own_roads() {
            // The legs within the run differ from vehicle to vehicle, so only its first window and its service
            // times are used here. `newcomer` adds the legs' cost for each route.
            let (window, service) =
                (problem.site(first).window, sites().map(|site| site.service).sum());
            segment = DurationSegment { barred: segment.barred, ..DurationSegment::DEPOT };
            (segment.earliest, segment.latest, segment.busy, segment.duration) =
                (window.from, window.to, service, service);
        }
        let mut demand = SmallVec::from_slice(problem.demand(first));
        for &next in rest {
            demand.iter_mut().zip(problem.demand(next)).for_each(|(sum, &more)| *sum += more);
        }
        (segment.travel < Cost::FORBIDDEN).then_some(Self { stops, segment, demand })
    }

    pub(super) fn newcomer(&self, data: &ProblemData) -> Newcomer<'_, impl Fn(RouteId) -> f32> {
        let DurationSegment { travel, busy, duration, warp, earliest, latest, .. } = self.segment;
        let mut node = Node::default();
        [node[Field::Opens as usize], node[Field::Closes as usize]] =
            clock(data.origin, Window { from: earliest, to: latest });
        node[Field::Service as usize] = (duration - warp).0 as f32;
        let own_cost = move |route| {
            let (rates, moving) = (
                &data.rates(route).time,
                data.problem.assignment_cost(route, self.stops.iter().copied()),
            );
            let vehicle = &data.problem.shift(route).vehicle_type;
            let own_legs =
                self.stops.windows(2).take_while(|_| data.problem.has_own_roads()).map(|pair| {
                    let leg = vehicle
                        .roads
                        .leg(data.problem.site(pair[0]).place, data.problem.site(pair[1]).place);
                    leg.cost() + vehicle.wages(leg.time())
                });
            (travel + own_legs.sum() + moving).0 as f32
                + (duration - busy).0 as f32 * rates.waiting
                + warp.0 as f32 * rates.lateness
        };
        Newcomer { node, demand: &self.demand, own_cost }
    }
}

impl Draft<'_> {
    /// The cheapest allowed place below `limit` on one of `routes` for unserved customers that are
    /// visited one after the other, in this order. It takes about as long as for a single customer.
    ///
    /// Places are compared by estimates, as in [`cheapest_insertion`](Self::cheapest_insertion).
    #[doc(hidden)]
    pub fn cheapest_run_insertion(
        &mut self,
        run: &[CustomerId],
        routes: impl IntoIterator<Item = RouteId>,
        limit: Cost,
    ) -> Option<Insertion> {
        let (plan, workspace) = (&*self.plan, &mut *self.workspace);
        let joined = Run::new(&plan.problem, run)?;
        let mut count = 0;
        for route in routes {
            let is_allowed = joined.segment.barred & plan.problem.shift(route).bit == 0
                || run.iter().all(|&customer| plan.problem.allows(route, customer));
            if is_allowed
                && plan.may_change(route)
                && !std::mem::replace(&mut workspace.is_listed[route.index()], true)
            {
                workspace.routes[count] = route;
                count += 1;
            }
        }
        workspace.routes[..count]
            .iter()
            .for_each(|route| workspace.is_listed[route.index()] = false);
        let least = workspace.estimates.make_for_run(
            &workspace.data,
            &workspace.vectors,
            Shortlist::all(&workspace.routes[..count]),
            &joined,
        );
        workspace.confirm(run, least, limit, &mut || false)
    }

    /// Like [`insert`](Self::insert), for all of `run` in its order or for none.
    #[doc(hidden)]
    pub fn insert_run(
        &mut self,
        run: &[CustomerId],
        route: RouteId,
        position: usize,
    ) -> Result<(), Refusal> {
        // Mark each customer as served for a moment, so that one that is listed twice is caught too.
        let free = run.iter().position(|&customer| {
            let is_served = self.is_served(customer);
            self.workspace.differs[customer.index()] ^= !is_served;
            is_served
        });
        let marked = &run[..free.unwrap_or(run.len())];
        marked.iter().for_each(|customer| self.workspace.differs[customer.index()] ^= true);
        if let Some(index) = free {
            return Err(*self.plan.misuse.insert(Refusal::Doubled(run[index])));
        } else if !run.iter().all(|&customer| self.plan.problem.allows(route, customer)) {
            return Err(Refusal::Forbidden(route));
        } else if run.is_empty() {
            return Ok(());
        }
        self.workspace.try_insertion(run, route, position);
        self.workspace.handled.extend_from_slice(run);
        self.adopt(route, self.workspace.handled.len() - run.len())
    }
}

//! What one customer would cost in every gap of some routes.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16, i32x16};

use super::block::{Detours, Field, LANES, Lanes, Node, load};
use super::detours::{ByCoordinates, ByVehicle, LegSource, Legs, RunEnds};
use super::problem_data::ProblemData;
use super::runs::Run;
use super::vector_routes::VectorRoutes;
use crate::{Cost, CustomerId, Load, Problem, RouteId};

#[derive(Default)]
pub(super) struct Estimates {
    /// The estimates, one entry for each block of gaps. The first `count` entries are in use.
    costs: Vec<Aligned>,
    /// For each entry, the route and the block's number there.
    blocks: Vec<(RouteId, u32)>,
    count: usize,
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Aligned(Lanes);

/// What is to be inserted: a customer, or several as if they were one.
pub(super) struct Newcomer<'a, F> {
    /// Only its window and its service time are read.
    pub(super) node: Node,
    pub(super) demand: &'a [Load],
    /// Gives, for a route, the cost that is the same at every position, such as the assignment cost.
    pub(super) own_cost: F,
}

/// The routes to be estimated. None may be listed twice.
#[derive(Clone, Copy)]
pub(super) struct Shortlist<'a> {
    routes: &'a [RouteId],
    /// From this index on, a route is passed over if its overload alone costs more than `limit`, or than the best gap
    /// of the routes before that index.
    optional_from: usize,
    limit: f32,
}

impl<'a> Shortlist<'a> {
    #[inline(always)]
    pub(super) fn all(routes: &'a [RouteId]) -> Self {
        Self { routes, optional_from: usize::MAX, limit: f32::INFINITY }
    }

    /// The first `likely` routes should be those that have room, so that most of the full ones need no estimates.
    #[inline(always)]
    pub(super) fn led_by(routes: &'a [RouteId], likely: usize, limit: Cost) -> Self {
        Self { routes, optional_from: likely, limit: limit.min(Cost::FORBIDDEN).0 as f32 }
    }
}

/// The lowest estimate, and where it is in [`Estimates`].
pub(super) struct Least {
    pub(super) cost: f32,
    entry: u32,
    lane: u32,
}

/// The lowest estimate in each lane, and its entry.
struct BestCandidate<S: Simd> {
    costs: f32x16<S>,
    entries: i32x16<S>,
}

impl<S: Simd> BestCandidate<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Self { costs: f32x16::splat(simd, f32::INFINITY), entries: i32x16::splat(simd, 0) }
    }

    #[inline(always)]
    fn consider(&mut self, simd: S, costs: f32x16<S>, entry: usize) {
        self.entries =
            costs.simd_lt(self.costs).select(i32x16::splat(simd, entry as i32), self.entries);
        self.costs = costs.min(self.costs);
    }

    #[inline(always)]
    fn least(&self) -> Least {
        let cost = self.costs.reduce_min();
        let lane = self.costs.simd_eq(cost).to_bitmask().trailing_zeros() % LANES as u32;
        Least { cost, entry: self.entries[lane as usize] as u32, lane }
    }
}

impl Estimates {
    /// Makes room for the gaps of this many routes.
    #[inline(always)]
    fn reserve(&mut self, problem: &Problem, routes: usize) {
        let room = routes + (routes + problem.customers().len()) / LANES + 1;
        if self.costs.len() < room {
            self.costs.resize(2 * room, Aligned([0.0; LANES]));
            self.blocks.resize(2 * room, (RouteId(0), 0));
        }
    }

    /// Rules out all gaps of a route.
    pub(super) fn drop_route(&mut self, route: RouteId) {
        let entries = self.costs[..self.count].iter_mut().zip(&self.blocks);
        entries
            .filter(|(_, block)| block.0 == route)
            .for_each(|(costs, _)| costs.0.fill(f32::INFINITY));
    }

    /// The route and the position that an estimate is for.
    #[inline(always)]
    pub(super) fn place(&self, least: &Least) -> (RouteId, usize) {
        let (route, number) = self.blocks[least.entry as usize];
        (route, number as usize * LANES + least.lane as usize)
    }

    /// Replaces the estimate at `least` with `cost`, and returns the new lowest estimate.
    #[inline(never)]
    pub(super) fn correct(&mut self, data: &ProblemData, least: &Least, cost: f32) -> Least {
        self.costs[least.entry as usize].0[least.lane as usize] = cost;
        dispatch!(data.level, simd => {
            let mut best = BestCandidate::new(simd);
            for (entry, costs) in self.costs[..self.count].iter().enumerate() {
                best.consider(simd, load(simd, &costs.0), entry);
            }
            best.least()
        })
    }

    /// Estimates the insertion of `customer` in every gap of `routes`, and returns the lowest.
    #[inline(never)]
    pub(super) fn make(
        &mut self,
        data: &ProblemData,
        vectors: &VectorRoutes,
        routes: Shortlist,
        customer: CustomerId,
    ) -> Least {
        self.reserve(&data.problem, routes.routes.len());
        let newcomer = Newcomer {
            node: data.nodes[customer.index()],
            demand: data.problem.demand(customer),
            own_cost: |route| data.problem.assignment_cost(route, [customer]).0 as f32,
        };
        match (&data.chords, &data.problem.roads().table) {
            _ if data.problem.has_own_roads() || data.has_working_day => {
                self.make_by_vehicle(data, vectors, routes, newcomer, ByVehicle { data, customer })
            }
            (Some(chords), _) => {
                let source = ByCoordinates { chords, node: &data.nodes[customer.index()] };
                dispatch!(data.level, simd => self.fill::<_, false>(simd, (data, vectors), routes, newcomer, source))
            }
            (None, Some(table)) => {
                let source = table.around(data.problem.site(customer).place);
                dispatch!(data.level, simd => self.fill::<_, false>(simd, (data, vectors), routes, newcomer, source))
            }
            (None, None) => unreachable!("a matrix is always tabulated"),
        }
    }

    /// Like [`make`](Self::make), for customers that stay together.
    #[inline(never)]
    pub(super) fn make_for_run(
        &mut self,
        data: &ProblemData,
        vectors: &VectorRoutes,
        routes: Shortlist,
        run: &Run,
    ) -> Least {
        self.reserve(&data.problem, routes.routes.len());
        let (ends, newcomer) = ([run.stops[0], run.stops[run.stops.len() - 1]], run.newcomer(data));
        match (&data.chords, &data.problem.roads().table) {
            _ if data.problem.has_own_roads() || data.has_working_day => {
                let [first, last] = ends.map(|customer| ByVehicle { data, customer });
                self.make_by_vehicle(data, vectors, routes, newcomer, RunEnds { first, last })
            }
            (Some(chords), _) => {
                let [first, last] =
                    ends.map(|end| ByCoordinates { chords, node: &data.nodes[end.index()] });
                let source = RunEnds { first, last };
                dispatch!(data.level, simd => self.fill::<_, false>(simd, (data, vectors), routes, newcomer, source))
            }
            (None, Some(table)) => {
                let [first, last] = ends.map(|end| table.around(data.problem.site(end).place));
                let source = RunEnds { first, last };
                dispatch!(data.level, simd => self.fill::<_, false>(simd, (data, vectors), routes, newcomer, source))
            }
            (None, None) => unreachable!("a matrix is always tabulated"),
        }
    }

    /// It is kept apart, so that problems whose vehicles have no roads or wages of their own do not pay for them.
    #[inline(never)]
    fn make_by_vehicle(
        &mut self,
        data: &ProblemData,
        vectors: &VectorRoutes,
        routes: Shortlist,
        newcomer: Newcomer<impl Fn(RouteId) -> f32>,
        source: impl LegSource,
    ) -> Least {
        dispatch!(data.level, simd => self.fill::<_, true>(simd, (data, vectors), routes, newcomer, source))
    }

    #[inline(always)]
    fn fill<S: Simd, const HAS_WAGES: bool>(
        &mut self,
        simd: S,
        (data, vectors): (&ProblemData, &VectorRoutes),
        routes: Shortlist,
        newcomer: Newcomer<impl Fn(RouteId) -> f32>,
        source: impl LegSource,
    ) -> Least {
        let Newcomer { node, demand, own_cost } = newcomer;
        let first_demand = demand.first().map_or(0.0, |load| load.0 as f32);
        let is_timed = data.is_timed;
        let (mut best, mut count, zero) = (BestCandidate::new(simd), 0, f32x16::splat(simd, 0.0));
        let (all_costs, all_blocks) = (&mut self.costs[..], &mut self.blocks[..]);
        let mut bound = f32::INFINITY;
        for (index, &route) in routes.routes.iter().enumerate() {
            if index == routes.optional_from {
                // A route that has room is never passed over, as the best gap may yet fail its trial.
                bound = routes.limit.min(best.costs.reduce_min()).max(0.0);
            }
            let (vector, rates) = (&vectors[route], data.rates(route));
            let load_cost = match demand.len() {
                0 | 1 => {
                    (f32x16::splat(simd, vector.first_surplus) + first_demand).max(zero)
                        * rates.load
                }
                _ => {
                    f32x16::splat(simd, vector.load_cost(data.penalties.on(route), demand).0 as f32)
                }
            };
            if load_cost[0] - vector.credit.max(0.0) - data.rule_savings.on(vector) > bound {
                continue;
            }
            let known =
                load_cost + (own_cost(route) - (vector.credit + data.rule_savings.on(vector)));
            let wage = HAS_WAGES.then(|| data.shift(route).wage);
            // Go backwards, since the last gap of a block leads to the first node of the next.
            let mut following = Legs { cost: zero, time: zero };
            for (number, block) in vector.blocks().iter().enumerate().rev() {
                let [there, on] = source.legs(simd, route, block);
                let detours = Detours {
                    cost: there.cost + on.cost.slide::<1>(following.cost),
                    there: there.time,
                    on: on.time.slide::<1>(following.time),
                };
                let mut costs = detours.cost + (known - block.get(simd, Field::Cost));
                if is_timed {
                    costs += block.time_costs(
                        simd,
                        (&node, &detours),
                        (vector.excess, wage),
                        &rates.time,
                    );
                }
                best.consider(simd, costs, count);
                (all_costs[count].0, all_blocks[count]) =
                    (costs.to_array(), (route, number as u32));
                (count, following) = (count + 1, on);
            }
        }
        self.count = count;
        best.least()
    }
}

//! What one customer would cost in every gap of some routes.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16, i32x16};

use super::block::{Detours, Field, LANES, Lanes, Node, load};
use super::chart::Chart;
use super::detours::{Legs, Source};
use super::runs::Run;
use super::sheets::Sheets;
use crate::{CustomerId, Load, Problem, RouteId};

#[derive(Default)]
pub(super) struct Estimates {
    /// The first `count` entries are in use.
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
    /// Only its times are read.
    pub(super) node: Node,
    pub(super) demand: &'a [Load],
    /// What it adds to a route wherever it goes there.
    pub(super) own_cost: F,
}

/// The lowest estimate.
pub(super) struct Least {
    pub(super) cost: f32,
    entry: u32,
    lane: u32,
}

/// The lowest estimate in each lane, and its entry.
struct Contest<S: Simd>(f32x16<S>, i32x16<S>);

impl<S: Simd> Contest<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Self(f32x16::splat(simd, f32::INFINITY), i32x16::splat(simd, 0))
    }

    #[inline(always)]
    fn enter(&mut self, simd: S, costs: f32x16<S>, entry: usize) {
        self.1 = costs.simd_lt(self.0).select(i32x16::splat(simd, entry as i32), self.1);
        self.0 = costs.min(self.0);
    }

    #[inline(always)]
    fn winner(&self) -> Least {
        let cost = self.0.reduce_min();
        let lane = self.0.simd_eq(cost).to_bitmask().trailing_zeros() % LANES as u32;
        Least { cost, entry: self.1[lane as usize] as u32, lane }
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

    /// The route and the position that an estimate is for.
    #[inline(always)]
    pub(super) fn place(&self, least: &Least) -> (RouteId, usize) {
        let (route, number) = self.blocks[least.entry as usize];
        (route, number as usize * LANES + least.lane as usize)
    }

    /// Corrects the lowest estimate, and returns the one that is lowest then.
    #[inline(never)]
    pub(super) fn correct(&mut self, chart: &Chart, least: &Least, cost: f32) -> Least {
        self.costs[least.entry as usize].0[least.lane as usize] = cost;
        dispatch!(chart.level, simd => {
            let mut contest = Contest::new(simd);
            for (entry, costs) in self.costs[..self.count].iter().enumerate() {
                contest.enter(simd, load(simd, &costs.0), entry);
            }
            contest.winner()
        })
    }

    /// Makes the estimates for `routes`, of which none is there twice.
    #[inline(never)]
    pub(super) fn make(
        &mut self,
        chart: &Chart,
        sheets: &Sheets,
        routes: &[RouteId],
        customer: CustomerId,
    ) -> Least {
        self.reserve(&chart.problem, routes.len());
        let newcomer = Newcomer {
            node: chart.nodes[customer.index()],
            demand: chart.problem.demand(customer),
            own_cost: |route| chart.problem.moving_cost(route, [customer]).0 as f32,
        };
        match (&chart.chords, &chart.problem.roads().table) {
            (Some(chords), _) => {
                let source = (chords, &chart.nodes[customer.index()]);
                dispatch!(chart.level, simd => self.fill(simd, (chart, sheets), routes, newcomer, source))
            }
            (None, Some(table)) => {
                let source = table.around(chart.problem.site(customer).place);
                dispatch!(chart.level, simd => self.fill(simd, (chart, sheets), routes, newcomer, source))
            }
            (None, None) => unreachable!("a matrix is always tabulated"),
        }
    }

    /// Like [`make`](Self::make), for customers that stay together.
    #[inline(never)]
    pub(super) fn make_for_run(
        &mut self,
        chart: &Chart,
        sheets: &Sheets,
        routes: &[RouteId],
        run: &Run,
    ) -> Least {
        self.reserve(&chart.problem, routes.len());
        let (ends, newcomer) =
            ([run.stops[0], run.stops[run.stops.len() - 1]], run.newcomer(chart));
        match (&chart.chords, &chart.problem.roads().table) {
            (Some(chords), _) => {
                let source = ends.map(|end| (chords, &chart.nodes[end.index()]));
                dispatch!(chart.level, simd => self.fill(simd, (chart, sheets), routes, newcomer, source))
            }
            (None, Some(table)) => {
                let source = ends.map(|end| table.around(chart.problem.site(end).place));
                dispatch!(chart.level, simd => self.fill(simd, (chart, sheets), routes, newcomer, source))
            }
            (None, None) => unreachable!("a matrix is always tabulated"),
        }
    }

    #[inline(always)]
    fn fill<S: Simd>(
        &mut self,
        simd: S,
        (chart, sheets): (&Chart, &Sheets),
        routes: &[RouteId],
        newcomer: Newcomer<impl Fn(RouteId) -> f32>,
        source: impl Source,
    ) -> Least {
        let Newcomer { node, demand, own_cost } = newcomer;
        let first_demand = demand.first().map_or(0.0, |load| load.0 as f32);
        let is_timed = chart.is_timed;
        let (mut contest, mut count, zero) = (Contest::new(simd), 0, f32x16::splat(simd, 0.0));
        let (all_costs, all_blocks) = (&mut self.costs[..], &mut self.blocks[..]);
        for &route in routes {
            let (sheet, rates) = (&sheets[route], chart.rates(route));
            let load_cost = match demand.len() {
                0 | 1 => {
                    (f32x16::splat(simd, sheet.first_surplus) + first_demand).max(zero) * rates.load
                }
                _ => f32x16::splat(simd, sheet.load_cost(chart.prices.on(route), demand).0 as f32),
            };
            let known = load_cost + (own_cost(route) - sheet.credit);
            // From the end, since the last gap of a block leads to the first node of the next.
            let mut following = Legs { cost: zero, time: zero };
            for (number, block) in sheet.blocks().iter().enumerate().rev() {
                let [there, on] = source.legs(simd, block);
                let detours = Detours {
                    cost: there.cost + on.cost.slide::<1>(following.cost),
                    there: there.time,
                    on: on.time.slide::<1>(following.time),
                };
                let mut costs = detours.cost + (known - block.get(simd, Field::Cost));
                if is_timed {
                    costs += block.time_costs(simd, (&node, &detours), sheet.excess, &rates.time);
                }
                contest.enter(simd, costs, count);
                (all_costs[count].0, all_blocks[count]) =
                    (costs.to_array(), (route, number as u32));
                (count, following) = (count + 1, on);
            }
        }
        self.count = count;
        contest.winner()
    }
}

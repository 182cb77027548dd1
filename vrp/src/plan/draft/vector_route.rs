//! One route of a draft.

use std::iter;
use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16};

use super::block::{Block, Field, LANES, Node, indices, lanes_from, load};
use super::problem_data::{PRECISE_TIME, ProblemData};
use super::timing::time;
use crate::evaluation::{Amounts, Penalties, RouteCost};
use crate::plan::route::Route;
use crate::problem::{Leg, Place};
use crate::{Cost, CustomerId, Load, Problem, RouteId, Time};

/// A route stored as blocks of sixteen nodes. Node 0 is the starting depot, so the stop at position `p` is
/// node `p + 1`, and an insertion at position `p` goes in the gap after node `p`.
pub(super) struct VectorRoute {
    /// Blocks beyond the route's end stay allocated for reuse.
    blocks: Vec<Block>,
    pub(super) length: usize,
    /// The route's current load and time costs. An estimate computes both anew for the whole route, and
    /// subtracts this to get a delta. For an empty route it is minus the fixed cost.
    pub(super) credit: f32,
    /// Driving and service.
    busy: f32,
    /// `busy` less the maximum duration.
    pub(super) excess: f32,
    pub(super) first_surplus: f32,
    /// The load less the capacity, in each dimension.
    surplus: Box<[Load]>,
    pub(super) cost: Cost,
    /// The travel cost plus the stability cost.
    travel: Cost,
    pub(super) minutes: Amounts<f32>,
    /// The part of `cost` that it pays to the problem's `rules`, and the part of that which is a penalty.
    pub(super) rule_cost: f32,
    pub(super) rule_penalty: Cost,
}

impl VectorRoute {
    /// A vector route that has to be filled before it is read.
    pub(super) fn blank(data: &ProblemData) -> Box<Self> {
        Box::new(Self {
            blocks: Vec::new(),
            length: 0,
            credit: 0.0,
            busy: 0.0,
            excess: 0.0,
            first_surplus: 0.0,
            surplus: vec![Load::ZERO; data.problem.dimensions().len()].into(),
            cost: Cost::ZERO,
            travel: Cost::ZERO,
            minutes: Amounts::default(),
            rule_cost: 0.0,
            rule_penalty: Cost::ZERO,
        })
    }

    #[inline(always)]
    pub(super) fn blocks(&self) -> &[Block] {
        &self.blocks[..(self.length + 2).div_ceil(LANES)]
    }

    #[inline(always)]
    fn resize(&mut self, length: usize) -> &mut [Block] {
        let count = (length + 2).div_ceil(LANES);
        if self.blocks.len() < count {
            grow(&mut self.blocks, count);
        }
        self.length = length;
        &mut self.blocks[..count]
    }

    #[inline(always)]
    fn get(&self, node: usize, field: Field) -> f32 {
        self.blocks[node / LANES].lanes(field)[node % LANES]
    }

    #[inline(always)]
    fn place(&self, node: usize) -> Place {
        Place(self.get(node, Field::Place).to_bits())
    }

    #[inline(always)]
    fn leg_cost(&self, problem: &Problem, node: usize) -> Cost {
        match self.get(node, Field::Cost) as i64 {
            // From 2^24 on, `f32` has rounded it.
            cost @ ..0x100_0000 => Cost(cost),
            _ => problem.leg(self.place(node), self.place(node + 1)).least_cost(),
        }
    }

    #[inline(always)]
    fn set_node(&mut self, index: usize, node: &Node) {
        let fields = self.blocks[index / LANES].fields.iter_mut();
        fields.zip(node).for_each(|(lanes, &value)| lanes[index % LANES] = value);
    }

    #[inline(always)]
    fn set_leg(&mut self, node: usize, leg: Leg) {
        let fields = &mut self.blocks[node / LANES].fields;
        fields[Field::Cost as usize][node % LANES] = leg.least_cost().0 as f32;
        fields[Field::Time as usize][node % LANES] = leg.time().0 as f32;
    }

    #[inline(always)]
    pub(super) fn stops(
        &self,
        positions: Range<usize>,
    ) -> impl Iterator<Item = CustomerId> + Clone {
        positions.map(|position| CustomerId(self.get(position + 1, Field::Customer).to_bits()))
    }

    #[inline]
    pub(super) fn has_stops_of(&self, other: &Self) -> bool {
        let differ = |(a, b): (&Block, &Block)| {
            let pairs = a.lanes(Field::Customer).iter().zip(b.lanes(Field::Customer));
            pairs.fold(0, |bits, (a, b)| bits | (a.to_bits() ^ b.to_bits())) != 0
        };
        self.length == other.length && !self.blocks().iter().zip(other.blocks()).any(differ)
    }

    /// Makes this a copy of one of the plan's routes.
    pub(super) fn copy(&mut self, data: &ProblemData, route: &Route, id: RouteId) {
        let [start, end] = &data.shift(id).depots;
        let blocks = self.resize(route.stops.len());
        blocks[blocks.len() - 1].fields = Block::BLANK.fields;
        let stops = route.stops.iter().map(|stop| &data.nodes[stop.index()]);
        iter::once(start)
            .chain(stops)
            .chain([end])
            .enumerate()
            .for_each(|(index, node)| self.set_node(index, node));
        route.links.iter().enumerate().for_each(|(node, link)| self.set_leg(node, link.leg));
        let loads = route.load(self.surplus.len()).iter().zip(data.problem.shift(id).capacity());
        self.surplus.iter_mut().zip(loads).for_each(|(own, (&load, &limit))| *own = load - limit);
        self.travel = route.whole.travel + route.stability_cost;
        dispatch!(data.level, simd => self.complete(simd, data, id));
    }

    /// Becomes `old` with `customer` at `position`.
    #[inline(never)]
    pub(super) fn insert(
        &mut self,
        data: &ProblemData,
        (id, old): (RouteId, &Self),
        position: usize,
        customer: CustomerId,
    ) {
        assert!(position <= old.length, "no position {position} in a route of {}", old.length);
        let (problem, node) = (&data.problem, &data.nodes[customer.index()]);
        let place = problem.site(customer).place;
        let there = problem.roads().scattered_leg(old.place(position), place);
        let on = problem.roads().scattered_leg(place, old.place(position + 1));
        self.travel = old.travel + there.cost() + on.cost() - old.leg_cost(problem, position)
            + problem.stability_cost(id, [customer]);
        let loads = old.surplus.iter().zip(problem.demand(customer));
        self.surplus.iter_mut().zip(loads).for_each(|(own, (&load, &more))| *own = load + more);
        let legs = [[there.least_cost().0, on.least_cost().0], [there.time().0, on.time().0]];
        dispatch!(data.level, simd => {
            let mut previous = &Block::BLANK;
            for (number, block) in self.resize(old.length + 1).iter_mut().enumerate() {
                let source = old.blocks().get(number).unwrap_or(&Block::BLANK);
                let offset = indices(simd, number) - position as i32;
                let (stays, is_before, is_new) = (offset.simd_le(0), offset.simd_eq(0), offset.simd_eq(1));
                for (field, lanes) in block.fields.iter_mut().enumerate() {
                    let own = load(simd, &source.fields[field]);
                    let moved = stays.select(own, load(simd, &previous.fields[field]).slide::<15>(own));
                    let values = match node.get(field) {
                        Some(&value) => is_new.select(f32x16::splat(simd, value), moved),
                        None => {
                            let [there, on] = legs[field - node.len()];
                            let moved = is_before.select(f32x16::splat(simd, there as f32), moved);
                            is_new.select(f32x16::splat(simd, on as f32), moved)
                        }
                    };
                    values.store_array(lanes);
                }
                previous = source;
            }
            self.complete(simd, data, id);
        });
    }

    /// Becomes `old` with the customers of `run` from `position` on.
    #[inline(never)]
    pub(super) fn insert_run(
        &mut self,
        data: &ProblemData,
        (id, old): (RouteId, &Self),
        position: usize,
        run: &[CustomerId],
    ) {
        assert!(position <= old.length, "no position {position} in a route of {}", old.length);
        let (problem, skipped) = (&data.problem, run.len().div_ceil(LANES));
        dispatch!(data.level, simd => {
            let source = |number: usize| old.blocks().get(number).unwrap_or(&Block::BLANK);
            let bytes = lanes_from(simd, skipped * LANES - run.len());
            for (number, block) in self.resize(old.length + run.len()).iter_mut().enumerate() {
                let stays = (indices(simd, number) - position as i32).simd_le(0);
                let low = number.wrapping_sub(skipped);
                let (own, low, high) = (source(number), source(low), source(low.wrapping_add(1)));
                for (field, lanes) in block.fields.iter_mut().enumerate() {
                    let moved = load(simd, &low.fields[field]).concat_swizzle_dyn(load(simd, &high.fields[field]), bytes);
                    stays.select(load(simd, &own.fields[field]), moved).store_array(lanes);
                }
            }
        });
        self.surplus.copy_from_slice(&old.surplus);
        for (&customer, node) in run.iter().zip(position + 1..) {
            self.set_node(node, &data.nodes[customer.index()]);
            self.surplus
                .iter_mut()
                .zip(problem.demand(customer))
                .for_each(|(own, &more)| *own += more);
        }
        self.travel = old.travel - old.leg_cost(problem, position)
            + problem.stability_cost(id, run.iter().copied());
        for node in position..=position + run.len() {
            let leg = problem.roads().scattered_leg(self.place(node), self.place(node + 1));
            self.set_leg(node, leg);
            self.travel += leg.cost();
        }
        dispatch!(data.level, simd => self.complete(simd, data, id));
    }

    /// Becomes `old` without the stops at `positions`, which must not be empty.
    #[inline(never)]
    pub(super) fn remove(
        &mut self,
        data: &ProblemData,
        (id, old): (RouteId, &Self),
        positions: Range<usize>,
    ) {
        let (problem, Range { start, end }) = (&data.problem, positions.clone());
        let bridge = match positions.len() == old.length {
            true => Leg::default(),
            false => problem.roads().scattered_leg(old.place(start), old.place(end + 1)),
        };
        self.travel = old.travel + bridge.cost() - old.leg_cost(problem, start);
        self.surplus.iter_mut().zip(&old.surplus).for_each(|(own, &load)| *own = load);
        for (stop, node) in old.stops(positions.clone()).zip(start + 1..) {
            self.travel -= old.leg_cost(problem, node) + problem.stability_cost(id, [stop]);
            self.surplus.iter_mut().zip(problem.demand(stop)).for_each(|(own, &less)| *own -= less);
        }
        let (skipped, shift) = (positions.len() / LANES, positions.len() % LANES);
        dispatch!(data.level, simd => {
            let source = |number: usize| old.blocks().get(number).unwrap_or(&Block::BLANK);
            let bytes = lanes_from(simd, shift);
            for (number, block) in self.resize(old.length - positions.len()).iter_mut().enumerate() {
                let offset = indices(simd, number) - start as i32;
                let (own, low, high) = (source(number), source(number + skipped), source(number + skipped + 1));
                for (field, lanes) in block.fields.iter_mut().enumerate() {
                    let moved = load(simd, &low.fields[field]).concat_swizzle_dyn(load(simd, &high.fields[field]), bytes);
                    let mut values = offset.simd_le(0).select(load(simd, &own.fields[field]), moved);
                    if field >= Field::Cost as usize {
                        let value = [bridge.least_cost().0, bridge.time().0][field - Field::Cost as usize];
                        values = offset.simd_eq(0).select(f32x16::splat(simd, value as f32), values);
                    }
                    values.store_array(lanes);
                }
            }
            self.complete(simd, data, id);
        });
    }

    /// Works out the gaps and the cost from the nodes, the travel and the surplus.
    #[inline(always)]
    fn complete<S: Simd>(&mut self, simd: S, data: &ProblemData, id: RouteId) {
        if data.is_timed {
            let shift = data.shift(id);
            (self.minutes, self.busy) = time(simd, self.resize(self.length), shift);
            self.excess = self.busy - shift.max_duration;
        }
        self.first_surplus = self.surplus.first().map_or(0.0, |load| load.0 as f32);
        self.update_cost(data, id);
    }

    /// The time from leaving the depot to the route's end, if the draft knows it exactly. It does not know how
    /// lateness delays later stops.
    #[inline(always)]
    fn duration(&self, data: &ProblemData) -> Option<Time> {
        let duration = (self.busy + self.minutes.waiting) as i64;
        (data.has_exact_times && self.minutes.lateness == 0.0 && duration < PRECISE_TIME)
            .then_some(Time(duration))
    }

    #[inline(always)]
    pub(super) fn update_cost(&mut self, data: &ProblemData, id: RouteId) {
        let evaluator = data.evaluator(id);
        let vehicle = evaluator.shift.fixed_cost();
        let mut rules = Cost::ZERO;
        if !data.problem.rules().is_empty() {
            let charges = evaluator.rule_charges(self.stops(0..self.length), self.duration(data));
            self.rule_penalty = evaluator.penalties.rule_penalty(&charges);
            rules = charges.cost + self.rule_penalty;
            self.rule_cost = rules.0 as f32;
        }
        if self.length == 0 {
            return (self.cost, self.credit) = (Cost::ZERO, -vehicle.0 as f32);
        }
        let (minutes, rates) = (&self.minutes, &data.rates(id).time);
        let estimate = (minutes.waiting * rates.waiting + minutes.lateness * rates.lateness)
            + (minutes.shift_overtime * rates.shift_overtime
                + minutes.duration_overtime * rates.duration_overtime);
        let time = match evaluator.needs_walk(minutes.lateness > 0.0) {
            true => evaluator
                .walked_amounts(self.stops(0..self.length), Cost::FORBIDDEN)
                .map_or(Cost::FORBIDDEN, |amounts| evaluator.penalties.time_cost(amounts)),
            false => Cost((estimate + 0.5) as i64).min(Cost::FORBIDDEN),
        };
        let load = self.load_cost(evaluator.penalties, iter::repeat(&Load::ZERO));
        self.cost =
            RouteCost { vehicle, travel: self.travel, stability: Cost::ZERO, load, time, rules }
                .total();
        self.credit = load.0 as f32 + estimate;
    }

    /// Panics unless the route costs what the exact evaluation says, as far as `f32` can tell.
    pub(super) fn assert_exact(&self, data: &ProblemData, id: RouteId) {
        let (evaluator, stops) = (data.evaluator(id), self.stops(0..self.length));
        let (vehicle, sites) =
            (&evaluator.shift.vehicle_type, stops.clone().map(|stop| data.problem.site(stop)));
        let busy: f32 = (0..=self.length)
            .map(|node| self.get(node, Field::Service) + self.get(node, Field::Time))
            .sum();
        let is_near = |time: Time| (time - data.origin).0.abs() < PRECISE_TIME;
        let is_precise = busy < PRECISE_TIME as f32
            && is_near(vehicle.hours.from)
            && sites
                .flat_map(|site| [site.window.from, site.window.to.min(data.origin)])
                .all(is_near);
        let [own, exact] = [self.cost, evaluator.exact_for(stops).unwrap_or(Cost::FORBIDDEN)]
            .map(|cost| cost.min(Cost::FORBIDDEN).get());
        assert!(
            !is_precise || (own - exact).abs() <= 0.01 + 1e-5 * exact,
            "a draft prices route {} at {own}, but it costs {exact}",
            id.index()
        );
    }

    /// The penalty for excess load if `more` is added to the route's load.
    #[inline(always)]
    pub(super) fn load_cost<'a>(
        &self,
        penalties: &Penalties,
        more: impl IntoIterator<Item = &'a Load>,
    ) -> Cost {
        let excess = self.surplus.iter().zip(more).map(|(&load, &more)| (load + more).0.max(0));
        excess.zip(&penalties.capacity).map(|(excess, price)| price.times(excess)).sum()
    }
}

#[cold]
fn grow(blocks: &mut Vec<Block>, count: usize) {
    blocks.reserve_exact(count - blocks.len());
    blocks.resize(count, Block::BLANK);
}

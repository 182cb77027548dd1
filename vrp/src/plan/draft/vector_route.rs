//! One route of a draft.

use std::iter;
use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16};

use super::block::{Block, Field, LANES, Node, indices, lanes_from, load};
use super::problem_data::ProblemData;
use super::timing::time;
use crate::evaluation::{Amounts, Timing};
use crate::plan::route::Route;
use crate::problem::{Leg, Place, Roads};
use crate::{Cost, CustomerId, Load, RouteId};

/// A route stored as blocks of sixteen nodes. Node 0 is the starting depot, so the stop at position `p` is
/// node `p + 1`, and an insertion at position `p` goes in the gap after node `p`.
pub(super) struct VectorRoute {
    /// Blocks beyond the route's end stay allocated for reuse.
    pub(super) blocks: Vec<Block>,
    pub(super) length: usize,
    /// The route's current load and time costs. An estimate computes both anew for the whole route, and
    /// subtracts this to get a delta. For an empty route it is minus the fixed cost.
    pub(super) credit: f32,
    /// Driving and service.
    pub(super) busy: f32,
    /// `busy`, plus what breaks and setups add to the duration, less the maximum duration.
    pub(super) excess: f32,
    pub(super) first_surplus: f32,
    /// The load less the capacity, in each dimension.
    pub(super) surplus: Box<[Load]>,
    pub(super) cost: Cost,
    /// The travel cost plus the assignment cost.
    pub(super) travel: Cost,
    /// As the vector instructions work them out, which know nothing of breaks and further windows.
    pub(super) minutes: Amounts<f32>,
    /// Its real times, if it needs the scheduler.
    pub(super) scheduled: Option<Timing>,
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
            scheduled: None,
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
    pub(super) fn get(&self, node: usize, field: Field) -> f32 {
        self.blocks[node / LANES].lanes(field)[node % LANES]
    }

    #[inline(always)]
    fn place(&self, node: usize) -> Place {
        Place(self.get(node, Field::Place).to_bits())
    }

    #[inline(always)]
    fn leg_cost(&self, roads: &Roads, node: usize) -> Cost {
        match self.get(node, Field::Cost) as i64 {
            // From 2^24 on, `f32` has rounded it.
            cost @ ..0x100_0000 => Cost(cost),
            _ => roads.leg(self.place(node), self.place(node + 1)).least_cost(),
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
        let loads = route
            .load(self.surplus.len())
            .iter()
            .zip(&data.problem.shift(id).vehicle_type.demand_limit);
        self.surplus.iter_mut().zip(loads).for_each(|(own, (&load, &limit))| *own = load - limit);
        self.travel = route.whole.travel + route.assignment_cost;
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
        let (place, roads) = (problem.site(customer).place, &*problem.shift(id).vehicle_type.roads);
        let there = roads.scattered_leg(old.place(position), place);
        let on = roads.scattered_leg(place, old.place(position + 1));
        self.travel = old.travel + there.cost() + on.cost() - old.leg_cost(roads, position)
            + problem.assignment_cost(id, [customer]);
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
        let roads = &*problem.shift(id).vehicle_type.roads;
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
        self.travel = old.travel - old.leg_cost(roads, position)
            + problem.assignment_cost(id, run.iter().copied());
        for node in position..=position + run.len() {
            let leg = roads.scattered_leg(self.place(node), self.place(node + 1));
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
        let roads = &*problem.shift(id).vehicle_type.roads;
        let bridge = match positions.len() == old.length {
            true => Leg::default(),
            false => roads.scattered_leg(old.place(start), old.place(end + 1)),
        };
        self.travel = old.travel + bridge.cost() - old.leg_cost(roads, start);
        self.surplus.iter_mut().zip(&old.surplus).for_each(|(own, &load)| *own = load);
        for (stop, node) in old.stops(positions.clone()).zip(start + 1..) {
            self.travel -= old.leg_cost(roads, node) + problem.assignment_cost(id, [stop]);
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

    /// Follows new penalties, at which another place for the break may be best.
    pub(super) fn reprice(&mut self, data: &ProblemData, id: RouteId) {
        match data.has_working_day {
            true => dispatch!(data.level, simd => self.complete(simd, data, id)),
            false => self.update_cost(data, id),
        }
    }

    /// Works out the gaps and the cost from the nodes, the travel and the surplus.
    #[inline(always)]
    fn complete<S: Simd>(&mut self, simd: S, data: &ProblemData, id: RouteId) {
        if data.is_timed {
            let shift = data.shift(id);
            (self.minutes, self.busy) = time(simd, self.resize(self.length), shift);
            self.excess = self.busy - shift.max_duration;
            match shift.lunch {
                _ if !data.has_working_day || data.problem.has_cargo() => {}
                Some(lunch) if self.has_plain_stops(data) => {
                    self.place_lunch(simd, data, id, lunch)
                }
                _ => self.schedule(data, id),
            }
        }
        self.first_surplus = self.surplus.first().map_or(0.0, |load| load.0 as f32);
        self.update_cost(data, id);
    }
}

#[cold]
fn grow(blocks: &mut Vec<Block>, count: usize) {
    blocks.reserve_exact(count - blocks.len());
    blocks.resize(count, Block::BLANK);
}

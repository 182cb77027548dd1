//! Finds a chain: a path from one stop of a route to a later one, through a given customer and through
//! whichever other unserved customers lie on the shortest way.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::problem::Leg;
use crate::{Cost, CustomerId, Move, Piece, Plan, Rewrite, RouteId};

/// A near search reaches this many customers, and follows the roads to as many neighbors of each.
const NEAR: usize = 24;
/// A wide one reaches this many, by the roads to all neighbors.
const WIDE: usize = 5000;
/// With no more unserved customers than this, a wide search follows the roads to all of them instead.
const FEW: usize = 1000;
/// The most gaps of a route for which a chain is priced.
const GAPS: usize = 3;

/// Indices into [`Chains::trees`]: the paths that lead to the customer, those that lead away from it, and either
/// kind searched again without the customers that the other half of the chain has taken.
const IN: usize = 0;
const OUT: usize = 1;
const DETOUR: usize = 2;

/// What a chain may be made of.
pub(super) struct Scope {
    pub(super) route: RouteId,
    /// The stops that it replaces, and may take along. If there are none, it goes into the best gap.
    pub(super) without: Range<usize>,
    pub(super) is_wide: bool,
    /// Unless this is zero, it seeds a hash that picks a fifth of the customers to be skipped, so that chains
    /// vary.
    pub(super) salt: u32,
}

/// The best chain found so far, and the buffers of the search.
#[derive(Default)]
pub(crate) struct Chains {
    /// Indexed by `IN`, `OUT` and `DETOUR`.
    trees: [Tree; 3],
    /// By customer, whether it must not be part of a chain. An empty list excludes nobody.
    is_excluded: Vec<bool>,
    gaps: Vec<(Cost, usize)>,
    path: Vec<CustomerId>,
    pieces: Vec<Piece>,
    left_out: Vec<Piece>,
    /// The legs that all searches have read so far. Wide searches are made only while this is below `max_work`.
    pub(crate) work: usize,
    max_work: usize,
    /// The customers of the best chain.
    pub(crate) stops: Vec<CustomerId>,
    pub(super) change: Move,
}

/// Shortest paths that all end, or all start, at one customer (Dijkstra, 1959).
#[derive(Default)]
struct Tree {
    /// Each customer, the cost of its path, and the index here of the next one on that path.
    nodes: Vec<(CustomerId, Cost, usize)>,
    /// By customer, the cost of the best path so far. It is unlimited between two searches.
    costs: Vec<Cost>,
    touched: Vec<CustomerId>,
    queue: BinaryHeap<Reverse<(Cost, CustomerId, usize)>>,
}

impl Chains {
    /// A search that takes along none of the customers who are marked in `is_excluded`.
    pub(crate) fn without(is_excluded: &[bool]) -> Self {
        Self { is_excluded: is_excluded.to_vec(), ..Self::default() }
    }

    /// Lets searches be wide until they have read this many more roads.
    pub(crate) fn allow(&mut self, roads: usize) {
        self.max_work = self.work + roads;
    }

    pub(crate) fn has_credit(&self) -> bool {
        self.work < self.max_work
    }

    /// Looks for a chain through `customer` that changes the search cost by less than `limit`. If there
    /// is one, it becomes the best, and the change is returned.
    pub(super) fn find(
        &mut self,
        plan: &Plan,
        customer: CustomerId,
        scope: &Scope,
        mut limit: Cost,
    ) -> Option<Cost> {
        let (route, skipped, mut found) = (scope.route, scope.without.len(), None);
        if !plan.problem().allows(route, customer) || !plan.may_change(route) {
            return None;
        }
        self.grow(plan, customer, scope, IN, None);
        self.grow(plan, customer, scope, OUT, None);
        let start = scope.without.start;
        self.gaps.clear();
        for at in if skipped == 0 { 0..plan.stops(route).len() + 1 } else { start..start + 1 } {
            let ends = self.trees[IN].entry(plan, route, at, IN).zip(self.trees[OUT].entry(
                plan,
                route,
                at + skipped,
                OUT,
            ));
            let old = if skipped == 0 { plan.leg_cost(route, at) } else { Cost::ZERO };
            self.gaps.extend(ends.map(|(there, on)| (there.0 + on.0 - old, at)));
        }
        self.work += self.gaps.len() * (self.trees[IN].nodes.len() + self.trees[OUT].nodes.len());
        self.gaps.sort_unstable();
        for index in 0..self.gaps.len().min(GAPS) {
            let gap = self.gaps[index].1..self.gaps[index].1 + skipped;
            // The two halves may want the same customers, so each gets the first choice in turn.
            for first in [IN, OUT] {
                if self.trace(plan, customer, scope, &gap, first).is_some()
                    && let Some(change) = self.weigh(plan, route, &gap, limit)
                {
                    (limit, found) = (change, Some(change));
                    break;
                }
            }
        }
        found
    }

    /// Puts the chain for a gap into `path`.
    fn trace(
        &mut self,
        plan: &Plan,
        customer: CustomerId,
        scope: &Scope,
        gap: &Range<usize>,
        first: usize,
    ) -> Option<()> {
        let (ends, second) = ([gap.start, gap.end], 1 - first);
        let mut path = std::mem::take(&mut self.path);
        path.clear();
        let mut trace = || {
            let half = |tree: &Tree, side| Some(tree.entry(plan, scope.route, ends[side], side)?.1);
            path.extend(self.trees[first].path(half(&self.trees[first], first)?));
            let (middle, mut tree) = (path.len(), second);
            let mut other_half = self.trees[second].path(half(&self.trees[second], second)?);
            let is_shared = other_half.any(|stop| stop != customer && path.contains(&stop));
            drop(other_half);
            if is_shared {
                self.grow(plan, customer, scope, second, Some(&path));
                tree = DETOUR;
            }
            path.extend(self.trees[tree].path(half(&self.trees[tree], second)?));
            // Both halves end at the customer.
            path.pop();
            path[middle..].reverse();
            if first == OUT {
                path.reverse();
            }
            Some(())
        };
        let traced = trace();
        self.path = path;
        traced
    }

    fn weigh(
        &mut self,
        plan: &Plan,
        route: RouteId,
        gap: &Range<usize>,
        limit: Cost,
    ) -> Option<Cost> {
        self.pieces.clear();
        self.pieces.push(plan.head(route, gap.start));
        self.pieces.extend(self.path.iter().map(|&stop| plan.stop(stop)));
        self.pieces.push(plan.tail(route, gap.end));
        let left_out =
            plan.stops(route)[gap.clone()].iter().filter(|stop| !self.path.contains(stop));
        self.left_out.clear();
        self.left_out.extend(left_out.map(|&stop| plan.stop(stop)));
        let rewrites = [Rewrite::new(route, &self.pieces), Rewrite::unserve(&self.left_out)];
        let change = plan.price_below(&rewrites, limit)?;
        self.stops.clone_from(&self.path);
        self.change.clear();
        rewrites.into_iter().for_each(|rewrite| self.change.push(rewrite));
        Some(change)
    }

    /// Grows the tree of a side, or the tree `DETOUR` if some customers are `taken`.
    fn grow(
        &mut self,
        plan: &Plan,
        root: CustomerId,
        scope: &Scope,
        side: usize,
        taken: Option<&[CustomerId]>,
    ) {
        let Tree { nodes, costs, touched, queue } =
            &mut self.trees[if taken.is_some() { DETOUR } else { side }];
        let (problem, reach) = (plan.problem(), if scope.is_wide { WIDE } else { NEAR });
        let is_free = |one: CustomerId| {
            let is_loose = match plan.position(one) {
                Some((route, at)) => route == scope.route && scope.without.contains(&at),
                None => plan.may_serve(one) && self.is_excluded.get(one.index()) != Some(&true),
            };
            let is_passed = (one.index() as u32 + 1).wrapping_mul(scope.salt) > u32::MAX / 5 * 4;
            is_loose && !is_passed && problem.allows(scope.route, one)
        };
        costs.resize(problem.customers().len(), Cost::UNLIMITED);
        touched.extend([root].iter().chain(taken.unwrap_or_default()));
        touched.iter().for_each(|one| costs[one.index()] = Cost::ZERO);
        nodes.clear();
        queue.clear();
        queue.push(Reverse((Cost::ZERO, root, 0)));
        while let Some(Reverse((cost, node, next))) = queue.pop().filter(|_| nodes.len() < reach) {
            if cost > costs[node.index()] {
                continue;
            }
            let others = match scope.is_wide {
                true if plan.unserved().len() <= FEW => plan.unserved(),
                true => problem.neighbors(node),
                false => &problem.neighbors(node)[..problem.neighbors(node).len().min(NEAR)],
            };
            for &other in others {
                let (from, to) = if side == IN { (other, node) } else { (node, other) };
                let way = (cost < costs[other.index()] && is_free(other))
                    .then(|| road(plan, scope.route, from, to));
                if let Some(cost) =
                    way.flatten().map(|leg| cost + leg).filter(|&new| new < costs[other.index()])
                {
                    costs[other.index()] = cost;
                    touched.push(other);
                    queue.push(Reverse((cost, other, nodes.len())));
                }
            }
            self.work += others.len();
            nodes.push((node, cost, next));
        }
        touched.drain(..).for_each(|one| costs[one.index()] = Cost::UNLIMITED);
    }
}

impl Tree {
    /// The cheapest way from the stop before `position` into a tree of the side `IN`, or from one of `OUT` to the
    /// stop at `position`: its whole cost, and the node at which it meets the tree.
    fn entry(
        &self,
        plan: &Plan,
        route: RouteId,
        position: usize,
        side: usize,
    ) -> Option<(Cost, usize)> {
        let (problem, stops) = (plan.problem(), plan.stops(route));
        let leg = |node| match side {
            IN if position == 0 => problem.cost_from_depot(route, node),
            IN => problem.leg_on(route, stops[position - 1], node).map(Leg::cost),
            _ if position == stops.len() => problem.cost_to_depot(route, node),
            _ => problem.leg_on(route, node, stops[position]).map(Leg::cost),
        };
        let nodes = self.nodes.iter().enumerate();
        nodes.filter_map(|(index, &(node, cost, _))| Some((cost + leg(node)?, index))).min()
    }

    /// From a node to the root, both included.
    fn path(&self, index: usize) -> impl Iterator<Item = CustomerId> {
        let indices = std::iter::successors(Some(index), |&at| (at > 0).then(|| self.nodes[at].2));
        indices.map(|at| self.nodes[at].0)
    }
}

/// The cost of a leg, with the lateness that it cannot avoid, so that paths keep to the windows.
fn road(plan: &Plan, route: RouteId, from: CustomerId, to: CustomerId) -> Option<Cost> {
    let (problem, first) = (plan.problem(), plan.problem().customer(from));
    let leg = problem.leg_on(route, from, to)?;
    let arrival = first.window().from + first.service() + leg.time();
    let late = arrival.above(problem.customer(to).window().to);
    Some(leg.cost() + Cost::new(100.0 * late.get().min(1e6)))
}

//! Finds the customers nearest to one: by a k-d tree (Bentley, 1975) where legs come from
//! coordinates, and by reading a row where they come from a matrix.

use std::ops::Range;

use super::{CustomerId, Problem};

/// The most customers in a leaf of the tree.
const LEAF: usize = 16;

type Point = [f64; 3];

/// A customer, after a key that grows with its distance.
pub(super) type Found = (u64, CustomerId);

/// Node 1 has all customers, and nodes `2n` and `2n + 1` have the two halves of node `n`.
pub(super) struct Proximity {
    /// In the order of the leaves.
    customers: Vec<(Point, CustomerId)>,
    /// By customer, its index in that list.
    indices: Vec<u32>,
    /// By node, the lowest and the highest corner of the box around its customers. A matrix has no
    /// boxes, and its first node is a leaf.
    boxes: Vec<[Point; 2]>,
}

impl Proximity {
    pub(super) fn new(problem: &Problem) -> Self {
        let point = |id| problem.roads().point(problem.site(id).place);
        let ids = problem.customers().iter().map(|customer| customer.id());
        let mut customers: Vec<_> = ids.map(|id| (point(id).unwrap_or_default(), id)).collect();
        let mut boxes = Vec::new();
        if customers.first().is_some_and(|&(_, id)| point(id).is_some()) {
            boxes.resize(2 * customers.len().div_ceil(LEAF).next_power_of_two(), [[0.0; 3]; 2]);
            divide(&mut customers, 1, &mut boxes);
        }
        let mut indices = vec![0; customers.len()];
        customers.iter().zip(0..).for_each(|(&(_, id), index)| indices[id.index()] = index);
        Self { customers, indices, boxes }
    }

    /// One more than the highest number of a node.
    pub(super) fn node_count(&self) -> usize {
        self.boxes.len().max(2)
    }

    /// The nodes that have `customer`.
    pub(super) fn nodes_of(&self, customer: CustomerId) -> impl Iterator<Item = usize> {
        let index = self.indices[customer.index()] as usize;
        let child = move |(node, range): &(usize, Range<usize>)| {
            self.children(*node, range)?.into_iter().find(|(_, half)| half.contains(&index))
        };
        std::iter::successors(Some((1, 0..self.customers.len())), child).map(|(node, _)| node)
    }

    /// Puts the `count` customers nearest to `to` that `accepts` takes into `found`, in no order. It
    /// passes over the nodes for which `is_empty` holds.
    pub(super) fn nearest(
        &self,
        problem: &Problem,
        to: CustomerId,
        count: usize,
        is_empty: impl Fn(usize) -> bool,
        mut accepts: impl FnMut(CustomerId) -> bool,
        found: &mut Vec<Found>,
    ) {
        let (centre, place) =
            (self.customers[self.indices[to.index()] as usize].0, problem.site(to).place);
        // Floats that are not negative sort as their bits do.
        let key = |&(point, id): &(Point, CustomerId)| match self.boxes.is_empty() {
            true => problem.roads().shorter_way(place, problem.site(id).place).0 as u64,
            false => squared_distance(centre, [point, point]).to_bits(),
        };
        let mut bound = if count == 0 { 0 } else { u64::MAX };
        let mut stack = smallvec::SmallVec::<[_; 32]>::new();
        stack.push((0, 1, 0..self.customers.len()));
        found.clear();
        while let Some((least, node, range)) = stack.pop() {
            if least >= bound || is_empty(node) {
                continue;
            } else if let Some(children) = self.children(node, &range) {
                let mut children = children.map(|(child, half)| {
                    (squared_distance(centre, self.boxes[child]).to_bits(), child, half)
                });
                if children[0].0 < children[1].0 {
                    children.swap(0, 1);
                }
                stack.extend(children);
                continue;
            }
            for entry in &self.customers[range] {
                let key = key(entry);
                if key < bound && accepts(entry.1) {
                    found.push((key, entry.1));
                    if found.len() / 2 >= count {
                        bound = found.select_nth_unstable(count - 1).1.0;
                        found.truncate(count);
                    }
                }
            }
        }
        if found.len() > count {
            found.select_nth_unstable(count);
            found.truncate(count);
        }
    }

    fn children(&self, node: usize, range: &Range<usize>) -> Option<[(usize, Range<usize>); 2]> {
        let middle = range.start + range.len() / 2;
        (range.len() > LEAF && !self.boxes.is_empty())
            .then_some([(2 * node, range.start..middle), (2 * node + 1, middle..range.end)])
    }
}

/// Orders `customers` so that each half lies on one side of a cut across their longest extent.
fn divide(customers: &mut [(Point, CustomerId)], node: usize, boxes: &mut [[Point; 2]]) {
    let [low, high] = [f64::min, f64::max].map(|pick| {
        let points = customers.iter().map(|&(point, _)| point);
        points.reduce(|a, b| [0, 1, 2].map(|axis| pick(a[axis], b[axis]))).unwrap_or_default()
    });
    boxes[node] = [low, high];
    if customers.len() > LEAF {
        let extent = |axis: &usize| (high[*axis] - low[*axis]).to_bits();
        let (axis, middle) = ((0..3).max_by_key(extent).unwrap_or(0), customers.len() / 2);
        customers.select_nth_unstable_by(middle, |a, b| {
            a.0[axis].total_cmp(&b.0[axis]).then(a.1.cmp(&b.1))
        });
        let (left, right) = customers.split_at_mut(middle);
        divide(left, 2 * node, boxes);
        divide(right, 2 * node + 1, boxes);
    } else {
        // Ties are broken by this order, which must not depend on the standard library's version.
        customers.sort_unstable_by_key(|&(_, customer)| customer);
    }
}

/// From `point` to the nearest point of a box.
#[inline(always)]
fn squared_distance(point: Point, [low, high]: [Point; 2]) -> f64 {
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    let [x, y, z] = [0, 1, 2]
        .map(|axis| larger(larger(low[axis] - point[axis], point[axis] - high[axis]), 0.0));
    x * x + y * y + z * z
}

//! Finds the customers nearest to one: by a k-d tree (Bentley, 1975) where legs come from
//! coordinates, and by reading a row where they come from a matrix.

use std::ops::Range;

use super::{CustomerId, Problem};

/// The most customers in a leaf of the tree.
const LEAF: usize = 16;

/// The most customers that are measured one by one, where the tree would hardly narrow them down.
const MAX_FEW: usize = 1024;

type Point = [f64; 3];

/// A key that grows with a customer's distance, and that customer.
pub(super) type Found = (u64, CustomerId);

/// Asks for the `count` members nearest to `to` that suit.
pub(super) struct Query<E, M, S> {
    pub(super) to: CustomerId,
    pub(super) count: usize,
    /// Whether a node of the tree has no members.
    pub(super) is_empty: E,
    pub(super) is_member: M,
    /// A further filter. It must give the same answer for customers that are allowed on the same routes.
    pub(super) suits: S,
}

/// Node 1 has all customers, and nodes `2n` and `2n + 1` have the two halves of node `n`.
pub(super) struct Proximity {
    /// In the order of the leaves.
    customers: Vec<(Point, CustomerId)>,
    /// By customer, its index in that list.
    indices: Vec<u32>,
    /// By node, the lowest and the highest corner of the box around its customers. A matrix has no
    /// boxes, and its first node is a leaf.
    boxes: Vec<[Point; 2]>,
    /// By profile, its customers.
    profiles: Vec<Vec<CustomerId>>,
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
        let mut profiles = Vec::new();
        for (site, customer) in problem.sites().iter().zip(problem.customers()) {
            profiles.resize(profiles.len().max(site.profile as usize + 1), Vec::new());
            profiles[site.profile as usize].push(customer.id());
        }
        Self { customers, indices, boxes, profiles }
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

    /// Puts the customers that `query` asks for into `found`, in no order.
    pub(super) fn nearest(
        &self,
        problem: &Problem,
        query: Query<
            impl Fn(usize) -> bool,
            impl Fn(CustomerId) -> bool,
            impl Fn(CustomerId) -> bool,
        >,
        found: &mut Vec<Found>,
    ) {
        let Query { to, count, is_empty, is_member, suits } = query;
        let (centre, place) =
            (self.customers[self.indices[to.index()] as usize].0, problem.site(to).place);
        // Floats that are not negative sort as their bits do.
        let key = |&(point, id): &(Point, CustomerId)| match self.boxes.is_empty() {
            true => problem.roads().shorter_way(place, problem.site(id).place).0 as u64,
            false => squared_distance(centre, [point, point]).to_bits(),
        };
        let mut bound = if count == 0 { 0 } else { u64::MAX };
        let mut stack = smallvec::SmallVec::<[_; 32]>::new();
        found.clear();
        if self.few(&suits, found) {
            found.retain(|&(_, customer)| is_member(customer));
            found.iter_mut().for_each(|(own, id)| {
                *own = key(&self.customers[self.indices[id.index()] as usize])
            });
        } else {
            stack.push((0, 1, 0..self.customers.len()));
        }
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
                if key < bound && is_member(entry.1) && suits(entry.1) {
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

    /// If so few customers suit that finding them would read almost the whole tree, lists them in `found` and returns
    /// true.
    fn few(&self, suits: impl Fn(CustomerId) -> bool, found: &mut Vec<Found>) -> bool {
        let mut room = (self.customers.len() / 32).min(MAX_FEW);
        for alike in self.profiles.iter().filter(|alike| suits(alike[0])) {
            let Some(left) = room.checked_sub(alike.len()) else {
                found.clear();
                return false;
            };
            room = left;
            found.extend(alike.iter().map(|&customer| (0, customer)));
        }
        true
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

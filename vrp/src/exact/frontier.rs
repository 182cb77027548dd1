//! The nodes that are still to be searched.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::branching::Split;
use super::program::{Additions, Program};

/// Beyond this many waiting nodes the search goes depth first, which adds hardly any.
const MAX_WAITING: usize = 10_000;
/// The memory for solved LPs that wait with their nodes. Further nodes keep only their rows.
const MAX_BYTES: usize = 600 << 20;

pub(super) struct Node<L> {
    pub(super) bound: f64,
    pub(super) depth: usize,
    pub(super) parent: Parent<L>,
    /// The split and its side, and the parent's objective.
    pub(super) origin: Option<(Split, usize, f64)>,
}

pub(super) enum Parent<L> {
    /// With its size in bytes.
    Solved(Box<Program<L>>, usize),
    Rows(Rc<Additions>),
}

pub(super) struct Frontier<L> {
    /// The lowest bound comes first.
    waiting: BinaryHeap<Node<L>>,
    /// Those of the present dive, which come before all others.
    stack: Vec<Node<L>>,
    bytes: usize,
}

impl<L> Frontier<L> {
    pub(super) fn new() -> Self {
        let parent = Parent::Rows(Rc::default());
        let root = Node { bound: 0.0, depth: 0, parent, origin: None };
        Self { waiting: BinaryHeap::new(), stack: vec![root], bytes: 0 }
    }

    pub(super) fn has_room_for(&self, bytes: usize) -> bool {
        self.bytes + bytes <= MAX_BYTES
    }

    pub(super) fn push(&mut self, node: Node<L>, is_next: bool) {
        self.bytes += node.bytes();
        match is_next || self.waiting.len() >= MAX_WAITING {
            true => self.stack.push(node),
            false => self.waiting.push(node),
        }
    }

    pub(super) fn pop(&mut self) -> Option<Node<L>> {
        self.stack.pop().or_else(|| self.waiting.pop()).inspect(|node| self.bytes -= node.bytes())
    }

    /// The lowest bound of any node.
    pub(super) fn bound(&self) -> f64 {
        self.stack
            .iter()
            .chain(self.waiting.peek())
            .map(|node| node.bound)
            .fold(f64::INFINITY, f64::min)
    }
}

impl<L> Node<L> {
    fn bytes(&self) -> usize {
        if let Parent::Solved(_, bytes) = self.parent { bytes } else { 0 }
    }
}

impl<L> Ord for Node<L> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(self.depth.cmp(&other.depth))
    }
}

impl<L> PartialOrd for Node<L> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<L> PartialEq for Node<L> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<L> Eq for Node<L> {}

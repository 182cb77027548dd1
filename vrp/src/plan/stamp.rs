//! Marks that tell, without comparing them, whether two copies of something are equal.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::RouteId;

/// Given out once for each change, in any plan on any thread. Stamps are only ever tested for
/// equality, so their values cannot affect a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stamp(u64);

impl Stamp {
    /// The mark of whatever is as a new plan has it.
    pub(super) const INITIAL: Self = Self(0);

    /// Threads draw stamps in batches, so that they seldom touch the shared counter.
    #[inline]
    pub(super) fn next() -> Self {
        const BATCH: u64 = 1 << 20;
        static BATCHES: AtomicU64 = AtomicU64::new(1);
        thread_local!(static NEXT: Cell<u64> = const { Cell::new(0) });
        let mut next = NEXT.get();
        if next.is_multiple_of(BATCH) {
            next = BATCHES.fetch_add(1, Ordering::Relaxed) * BATCH;
        }
        NEXT.set(next + 1);
        Self(next)
    }
}

const BLOCK: usize = 16;

/// A stamp for each route, and one for each block of routes, so that a copy skips whole blocks.
#[derive(Clone, Default)]
pub(super) struct Stamps {
    routes: Vec<[Stamp; BLOCK]>,
    blocks: Vec<Stamp>,
}

impl Stamps {
    pub(super) fn new(routes: usize) -> Self {
        let blocks = routes.div_ceil(BLOCK);
        Self { routes: vec![[Stamp::INITIAL; BLOCK]; blocks], blocks: vec![Stamp::INITIAL; blocks] }
    }

    #[inline]
    pub(super) fn renew(&mut self, route: RouteId) {
        let (block, stamp) = (route.index() / BLOCK, Stamp::next());
        (self.routes[block][route.index() % BLOCK], self.blocks[block]) = (stamp, stamp);
    }

    /// Notes that `route` has been copied from the plan of `source`.
    pub(super) fn take_over(&mut self, route: RouteId, source: &Self) {
        let (block, offset) = (route.index() / BLOCK, route.index() % BLOCK);
        (self.routes[block][offset], self.blocks[block]) =
            (source.routes[block][offset], Stamp::next());
    }

    /// The routes that may differ between the two plans.
    pub(super) fn differing(&self, other: &Self) -> impl Iterator<Item = RouteId> {
        let blocks = (0..self.blocks.len()).filter(|&b| self.blocks[b] != other.blocks[b]);
        blocks.flat_map(|block| differing(block, &self.routes[block], &other.routes[block]))
    }

    /// Takes over the stamps of `source`, and calls `copy` for each route that may differ.
    #[inline]
    pub(super) fn catch_up(&mut self, source: &Self, mut copy: impl FnMut(RouteId)) {
        for (block, (own, theirs)) in self.blocks.iter_mut().zip(&source.blocks).enumerate() {
            if own != theirs {
                differing(block, &self.routes[block], &source.routes[block]).for_each(&mut copy);
                (*own, self.routes[block]) = (*theirs, source.routes[block]);
            }
        }
    }
}

/// Compares without branching, as which routes differ is unpredictable.
#[inline]
fn differing(
    block: usize,
    a: &[Stamp; BLOCK],
    b: &[Stamp; BLOCK],
) -> impl Iterator<Item = RouteId> + use<> {
    let mut mask = (0..BLOCK).fold(0u32, |mask, i| mask | u32::from(a[i] != b[i]) << i);
    std::iter::from_fn(move || {
        let offset = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(RouteId::new(block * BLOCK + offset))
    })
}

//! Version stamps, which show that two copies of something are equal without comparing their contents.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::RouteId;

/// Given out once for each change, in any plan on any thread. Stamps are only ever tested for
/// equality, so their values cannot affect a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stamp(u64);

impl Stamp {
    /// The stamp of anything that has not changed since the plan was created.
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

/// A stamp for each route, for each block of routes and for each group of blocks, so that a copy skips an
/// unchanged block or group with one comparison.
#[derive(Clone, Default)]
pub(super) struct Stamps {
    routes: Vec<[Stamp; BLOCK]>,
    blocks: Vec<[Stamp; BLOCK]>,
    groups: Vec<Stamp>,
}

impl Stamps {
    pub(super) fn new(routes: usize) -> Self {
        let (blocks, groups) = (routes.div_ceil(BLOCK), routes.div_ceil(BLOCK * BLOCK));
        let [routes, blocks] = [blocks, groups].map(|count| vec![[Stamp::INITIAL; BLOCK]; count]);
        Self { routes, blocks, groups: vec![Stamp::INITIAL; groups] }
    }

    #[inline]
    pub(super) fn renew(&mut self, route: RouteId) {
        let stamp = Stamp::next();
        self.set(route.index(), stamp, stamp);
    }

    /// Notes that `route` has been copied from the plan of `source`.
    pub(super) fn take_over(&mut self, route: RouteId, source: &Self) {
        self.set(route.index(), source.routes.as_flattened()[route.index()], Stamp::next());
    }

    #[inline]
    fn set(&mut self, route: usize, own: Stamp, above: Stamp) {
        self.routes.as_flattened_mut()[route] = own;
        self.blocks.as_flattened_mut()[route / BLOCK] = above;
        self.groups[route / (BLOCK * BLOCK)] = above;
    }

    /// The routes that may differ between the two plans.
    pub(super) fn differing(&self, other: &Self) -> impl Iterator<Item = RouteId> {
        (0..self.groups.len())
            .filter(|&group| self.groups[group] != other.groups[group])
            .flat_map(|group| differing(group, &self.blocks, &other.blocks))
            .flat_map(|block| differing(block, &self.routes, &other.routes))
            .map(RouteId::new)
    }

    /// Takes over the stamps of `source`, and calls `copy` for each route that may differ.
    #[inline]
    pub(super) fn catch_up(&mut self, source: &Self, mut copy: impl FnMut(RouteId)) {
        for (group, (own, theirs)) in self.groups.iter_mut().zip(&source.groups).enumerate() {
            if own != theirs {
                for block in differing(group, &self.blocks, &source.blocks) {
                    let routes = differing(block, &self.routes, &source.routes);
                    routes.map(RouteId::new).for_each(&mut copy);
                    self.routes[block] = source.routes[block];
                }
                (*own, self.blocks[group]) = (*theirs, source.blocks[group]);
            }
        }
    }
}

/// The indices within one block at which the stamps differ. It compares without branching, as the
/// outcome is unpredictable.
#[inline]
fn differing(
    block: usize,
    a: &[[Stamp; BLOCK]],
    b: &[[Stamp; BLOCK]],
) -> impl Iterator<Item = usize> + use<> {
    let (a, b) = (&a[block], &b[block]);
    let mut mask = (0..BLOCK).fold(0u32, |mask, i| mask | u32::from(a[i] != b[i]) << i);
    std::iter::from_fn(move || {
        let offset = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(block * BLOCK + offset)
    })
}

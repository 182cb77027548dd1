//! The penalties of a whole plan: a common set, which single routes may override for hard rules.

use super::Penalties;
use crate::RouteId;

pub(crate) struct PenaltyTable {
    pub(crate) common: Penalties,
    /// The routes that have penalties of their own, with those penalties.
    own: Vec<(RouteId, Penalties)>,
    /// By route, its index in `own` or `NO_SLOT`. Routes beyond the end of this list have no entry in `own`.
    slots: Vec<u32>,
}

const NO_SLOT: u32 = u32::MAX;

impl PenaltyTable {
    pub(crate) fn new(common: Penalties) -> Self {
        Self { common, own: Vec::new(), slots: Vec::new() }
    }

    #[inline(always)]
    pub(crate) fn on(&self, route: RouteId) -> &Penalties {
        self.own.get(self.slot(route)).map_or(&self.common, |(_, penalties)| penalties)
    }

    /// The route's index in [`own`](Self::own), or an index out of range if it uses the common penalties.
    #[inline(always)]
    pub(crate) fn slot(&self, route: RouteId) -> usize {
        self.slots.get(route.index()).copied().unwrap_or(NO_SLOT) as usize
    }

    pub(crate) fn own(&self) -> impl Iterator<Item = &Penalties> {
        self.own.iter().map(|(_, penalties)| penalties)
    }

    pub(crate) fn is_only(&self, penalties: &Penalties) -> bool {
        self.own.is_empty() && self.common == *penalties
    }

    /// Replaces all penalties. The time taken grows only with the number of routes that have their own.
    pub(crate) fn set(
        &mut self,
        common: &Penalties,
        own: impl IntoIterator<Item = (RouteId, Penalties)>,
    ) {
        self.common = *common;
        self.own.drain(..).for_each(|(route, _)| self.slots[route.index()] = NO_SLOT);
        self.own.extend(own);
        for (&(route, _), slot) in self.own.iter().zip(0..) {
            self.slots.resize(self.slots.len().max(route.index() + 1), NO_SLOT);
            self.slots[route.index()] = slot;
        }
    }

    pub(crate) fn copy_from(&mut self, source: &Self) {
        self.set(&source.common, source.own.iter().copied());
    }
}

//! The prices of a whole plan, in which a route may have its own for hard rules.

use super::Prices;
use crate::RouteId;

pub(crate) struct PriceList {
    pub(crate) common: Prices,
    /// For every route, or for none.
    pub(crate) by_route: Vec<Prices>,
}

impl PriceList {
    pub(crate) fn new(common: Prices) -> Self {
        Self { common, by_route: Vec::new() }
    }

    #[inline(always)]
    pub(crate) fn on(&self, route: RouteId) -> &Prices {
        self.by_route.get(route.index()).unwrap_or(&self.common)
    }

    pub(crate) fn is_only(&self, prices: &Prices) -> bool {
        self.by_route.is_empty() && self.common == *prices
    }

    pub(crate) fn copy_from(&mut self, source: &Self) {
        self.common = source.common;
        self.by_route.clone_from(&source.by_route);
    }
}

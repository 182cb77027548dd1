//! Changes the prices that a plan's search cost is made of.

use super::Plan;
use super::stamp::Stamp;
use crate::RouteId;
use crate::evaluation::{PriceList, Prices};

impl Plan {
    pub(crate) fn prices(&self) -> &PriceList {
        &self.prices
    }

    /// Whether a route breaks a rule on time, and whether one on load.
    pub(crate) fn breaches(&self, route: RouteId) -> [bool; 2] {
        let route = &self.routes[route.index()];
        [route.breaks_time, route.overloaded]
    }

    /// No route may break a rule that `prices` forbid.
    pub(crate) fn set_prices(&mut self, prices: &Prices) {
        if !self.prices.is_only(prices) {
            self.prices.common = *prices;
            self.prices.by_route.clear();
            self.reprice(Stamp::next());
        }
    }

    /// Gives each used route its own prices. They may differ from `common` only for hard rules.
    pub(crate) fn set_route_prices(&mut self, common: &Prices, own: impl Fn(RouteId) -> Prices) {
        let prices = |(index, route): (usize, &super::Route)| match route.stops.is_empty() {
            true => *common,
            false => own(RouteId::new(index)),
        };
        self.prices.common = *common;
        self.prices.by_route.clear();
        self.prices.by_route.extend(self.routes.iter().enumerate().map(prices));
        self.reprice(Stamp::next());
    }

    pub(super) fn reprice(&mut self, stamp: Stamp) {
        self.prices_stamp = stamp;
        for (route, shift) in self.routes.iter_mut().zip(self.problem.shifts()) {
            if route.breaks_rule() {
                self.totals.count(route, -1);
                route.price(&self.problem, &shift.terms, self.prices.on(shift.route()));
                self.totals.count(route, 1);
            }
        }
    }
}

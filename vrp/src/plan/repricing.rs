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
        let route = &self.routes[route];
        [route.breaks_time, route.overloaded]
    }

    /// No route may break a rule that `prices` forbid.
    pub(crate) fn set_prices(&mut self, prices: &Prices) {
        if !self.prices.is_only(prices) {
            self.prices.set(prices, []);
            self.reprice(Stamp::next());
        }
    }

    /// Gives each used route its own prices. They may differ from `common` only for hard rules.
    pub(crate) fn set_route_prices(&mut self, common: &Prices, own: impl Fn(RouteId) -> Prices) {
        let used = self.vacancies.used().iter().map(RouteId::new);
        self.prices.set(common, used.map(|route| (route, own(route))));
        self.reprice(Stamp::next());
    }

    pub(super) fn reprice(&mut self, stamp: Stamp) {
        self.prices_stamp = stamp;
        for id in self.vacancies.used().iter().map(RouteId::new) {
            if self.routes[id].follows_prices() {
                let route = self.routes.edit(id);
                self.totals.count(route, -1);
                route.price(&self.problem, &self.problem.shift(id).terms, self.prices.on(id));
                self.totals.count(route, 1);
            }
        }
    }
}

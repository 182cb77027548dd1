//! Changes the penalties in a plan's search cost.

use super::Plan;
use super::stamp::Stamp;
use crate::RouteId;
use crate::evaluation::{Evaluator, Penalties, PenaltyTable};

impl Plan {
    pub(crate) fn penalties(&self) -> &PenaltyTable {
        &self.penalties
    }

    /// Whether a route breaks the hard rule of a [channel](crate::evaluation::channel).
    pub(crate) fn breaks(&self, route: RouteId, channel: usize) -> bool {
        self.routes[route].breaks(channel)
    }

    /// Gives all routes the same penalties. No route may be breaking a rule that `penalties` forbid.
    pub(crate) fn set_penalties(&mut self, penalties: &Penalties) {
        if !self.penalties.is_only(penalties) {
            self.penalties.set(penalties, []);
            self.update_costs(Stamp::next());
        }
    }

    /// Gives each used route its own penalties. They may differ from `common` only for hard rules.
    pub(crate) fn set_route_penalties(
        &mut self,
        common: &Penalties,
        own: impl Fn(RouteId) -> Penalties,
    ) {
        let used = self.vacancies.used().iter().map(RouteId::new);
        self.penalties.set(common, used.map(|route| (route, own(route))));
        self.update_costs(Stamp::next());
    }

    pub(super) fn update_costs(&mut self, stamp: Stamp) {
        self.penalties_stamp = stamp;
        for id in self.vacancies.used().iter().map(RouteId::new) {
            if self.routes[id].depends_on_penalties() {
                let route = self.routes.edit(id);
                self.totals.count(route, -1);
                route.update_cost(
                    &Evaluator::new(&self.problem, id, self.penalties.on(id))
                        .with_reloads(&self.reloads),
                );
                self.totals.count(route, 1);
            }
        }
    }
}

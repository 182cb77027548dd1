//! The assignment cost: what it costs that a customer is on a route, wherever on it.

use super::{CustomerId, Problem, RouteId};
use crate::Cost;

impl Problem {
    /// What having `stops` on `route` costs in any order: the price on stability, and any price of the visits.
    #[inline(always)]
    pub(crate) fn assignment_cost(
        &self,
        route: RouteId,
        stops: impl IntoIterator<Item = CustomerId>,
    ) -> Cost {
        if self.0.stability == Cost::ZERO && self.0.rules.visit_costs.is_none() {
            return Cost::ZERO;
        }
        stops
            .into_iter()
            .map(|own| self.stability_cost(route, own) + self.visit_cost(route, own))
            .sum()
    }

    /// A fixed amount, if the previous plan had the customer on another route.
    #[inline]
    pub(crate) fn stability_cost(&self, route: RouteId, customer: CustomerId) -> Cost {
        let is_moved = self.site(customer).home.is_some_and(|home| home != route);
        if is_moved { self.0.stability } else { Cost::ZERO }
    }

    /// The price that the problem's extension puts on this route's vehicle making this visit.
    #[inline]
    pub(crate) fn visit_cost(&self, route: RouteId, customer: CustomerId) -> Cost {
        self.0.rules.visit_costs.as_ref().map_or(Cost::ZERO, |costs| {
            costs.cost(
                self.shift(route),
                self.situation().map_or(customer, |own| own.whole_id(customer)),
            )
        })
    }
}

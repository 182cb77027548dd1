//! The routes worth trying for a customer, in a time that does not grow with the problem.

use crate::{Cost, CustomerId, Plan, RouteId};

/// The most routes in a list.
const LENGTH: usize = 13;
/// How often a list is read before it is rebuilt. A stale list does little harm: customers change routes
/// slowly, and a draft always tries the routes that it has changed itself.
const USES: u8 = 32;

/// The routes of one customer's nearest neighbors, in one cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Nearby {
    /// A lower bound on the cost of serving the customer alone on an empty route. Negative until it is
    /// computed.
    pub(super) alone: Cost,
    routes: [RouteId; LENGTH],
    count: u8,
    uses_left: u8,
}

impl Nearby {
    pub(super) const UNKNOWN: Self =
        Self { alone: Cost(-1), routes: [RouteId(0); LENGTH], count: 0, uses_left: 0 };

    /// The allowed routes of `customer`'s nearest `neighbors`, as they were a short while ago.
    #[inline(always)]
    pub(super) fn routes(
        &mut self,
        plan: &Plan,
        customer: CustomerId,
        neighbors: usize,
    ) -> &[RouteId] {
        if self.uses_left == 0 {
            self.renew(plan, customer, neighbors);
        }
        self.uses_left -= 1;
        &self.routes[..self.count.into()]
    }

    #[inline(never)]
    fn renew(&mut self, plan: &Plan, customer: CustomerId, neighbors: usize) {
        let (problem, mut count) = (&plan.problem, 0);
        let allowed = problem.routes_allowed(customer);
        self.routes = [RouteId(u32::MAX); LENGTH];
        for other in problem.neighbors(customer).iter().take(neighbors) {
            // An unserved neighbor's route is `u32::MAX`, like an unused entry, so it counts as listed.
            let route = RouteId(plan.spots[other.index()].route);
            let is_listed = self.routes.iter().fold(false, |seen, &own| seen | (own == route));
            if !is_listed && allowed.contains(route.index()) {
                self.routes[count] = route;
                count += 1;
                if count == LENGTH {
                    break;
                }
            }
        }
        (self.count, self.uses_left) = (count as u8, USES);
        if self.alone < Cost::ZERO {
            let trips = allowed.common(problem.first_shifts());
            let trips = trips.filter_map(|route| problem.trip(RouteId::new(route), customer));
            self.alone = trips.min().unwrap_or(Cost::FORBIDDEN);
        }
    }
}

//! The routes worth trying for a customer, in a time that does not grow with the problem.

use super::Plan;
use crate::{CustomerId, RouteId};

/// Finds the routes that pass near a customer. Keep one in your operator, so that it allocates once.
#[derive(Clone, Debug, Default)]
pub struct Nearby {
    routes: Vec<RouteId>,
    /// For each route, the last call that listed it. The extra entry stands for no route.
    listed_in: Vec<u64>,
    call: u64,
}

impl Nearby {
    /// The routes of `customer`'s nearest `neighbours`, nearest first, then those in `also`, then
    /// one of each kind of empty route. Each is given once, and only if the customer is allowed.
    pub fn routes(
        &mut self,
        plan: &Plan,
        customer: CustomerId,
        neighbours: usize,
        also: &[RouteId],
    ) -> &[RouteId] {
        let (near, none) = (plan.problem.neighbours(customer), plan.routes.len());
        let allowed = plan.problem.routes_allowed(customer);
        self.call += 1;
        self.listed_in.resize(none + 1, 0);
        self.routes.resize(none + 1, RouteId(0));
        let (call, spots) = (self.call, plan.spots.as_slice());
        let (routes, listed_in) = (&mut self.routes[..=none], &mut self.listed_in[..=none]);
        listed_in[none] = call;
        let mut count = 0;
        // Writes every route and counts only new ones, since a branch here would be unpredictable.
        let mut list = |route: usize| {
            let route = route.min(none);
            routes[count] = RouteId::new(route);
            count += usize::from(std::mem::replace(&mut listed_in[route], call) != call);
        };
        for other in &near[..neighbours.min(near.len())] {
            list(spots[other.index()].route as usize);
        }
        also.iter().for_each(|route| list(route.index()));
        allowed.common(plan.vacancies.spare()).for_each(list);
        let mut kept = 0;
        for index in 0..count {
            routes[kept] = routes[index];
            kept += usize::from(allowed.contains(routes[index].index()));
        }
        &routes[..kept]
    }
}

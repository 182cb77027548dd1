//! Insertion on trip drafts, for problems with pickups, shipments, release times or reloads.

use super::insert::MANY_ROUTES;
use crate::plan::{Reach, TripDrafts};
use crate::{Cost, CustomerId, Plan};

/// With more stops than this in the plan, the routes of a customer's nearest `NEIGHBORS` are tried first, and
/// the others only if those have no place.
const MANY_STOPS: usize = 600;
const NEIGHBORS: usize = 40;

#[derive(Default)]
pub(super) struct TripInserter {
    drafts: TripDrafts,
}

impl TripInserter {
    /// Serves the customers of `queue` in turn, and says whether it served any. Those who find no place stay in it.
    pub(super) fn run(
        &mut self,
        plan: &mut Plan,
        queue: &mut Vec<CustomerId>,
        mut give_up: impl FnMut() -> bool,
    ) -> bool {
        let mut has_served = false;
        // One stop can open the way for another, but with many left out a further round would take too long.
        for round in 0.. {
            let (mut is_gaining, mut index) = (false, 0);
            while let Some(&customer) = queue.get(index).filter(|_| !give_up()) {
                is_gaining |= plan.position(customer).is_none()
                    && (self.serve(plan, customer, plan.price_with_partner(customer))
                        || round == 0 && self.push_in(plan, customer, queue));
                index += 1;
            }
            queue.retain(|&customer| plan.position(customer).is_none());
            has_served |= is_gaining;
            if !is_gaining || queue.len() > MANY_ROUTES {
                break;
            }
        }
        has_served
    }

    /// Gives an unserved customer its cheapest place below `limit`, with the other end of its shipment.
    pub(super) fn serve(&mut self, plan: &mut Plan, customer: CustomerId, limit: Cost) -> bool {
        let mut draft = self.drafts.open(plan);
        let reach = match plan.used_route_count() > MANY_ROUTES {
            true => Some(Reach::Near(usize::MAX)),
            false => (plan.problem().customers().len() - plan.unserved().len() > MANY_STOPS)
                .then_some(Reach::NearUsed(NEIGHBORS)),
        };
        let near = reach.map(|reach| draft.serve(customer, reach, limit, || false));
        near.flatten().or_else(|| draft.serve(customer, Reach::All, limit, || false)).is_some()
            && self.drafts.commit(plan) == Ok(true)
    }

    /// Serves a booked or locked customer on the first route that has a place for it once one other makes way, or else several.
    /// Those join the queue.
    fn push_in(
        &mut self,
        plan: &mut Plan,
        customer: CustomerId,
        queue: &mut Vec<CustomerId>,
    ) -> bool {
        let problem = plan.problem().clone();
        let is_firm = |stop| problem.with_partner(stop).any(|own| problem.customer(own).is_firm());
        let routes: Vec<_> = plan.routes_for(customer).take_while(|_| is_firm(customer)).collect();
        for (is_several, &route) in
            [false, true].into_iter().flat_map(|own| routes.iter().map(move |route| (own, route)))
        {
            let others: Vec<_> =
                plan.stops(route).iter().rev().copied().filter(|&stop| !is_firm(stop)).collect();
            for count in 1..=others.len() {
                let (mut draft, mut gone) = (self.drafts.open(plan), Vec::new());
                let leaving = &others[if is_several { 0 } else { count - 1 }..count];
                draft.remove(route, leaving.iter().copied(), |stop| gone.push(stop));
                if draft.serve(customer, Reach::One(route), Cost::UNLIMITED, || false).is_some()
                    && self.drafts.commit(plan) == Ok(true)
                {
                    queue.extend(gone);
                    return true;
                }
            }
        }
        false
    }
}

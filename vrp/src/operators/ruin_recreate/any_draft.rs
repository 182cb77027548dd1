//! The interface through which one ruin and recreate works on both kinds of draft. Problems whose loads change
//! on the way get a trip draft, on which the two ends of a shipment count as one customer: the sender.

use std::ops::Range;

use crate::plan::{Reach, TripDraft};
use crate::{Cost, CustomerId, Draft, Plan, RouteId};

pub(in crate::operators) trait AnyDraft {
    fn plan(&self) -> &Plan;
    fn has_changed(&self, route: RouteId) -> bool;
    /// How much more its routes cost than the plan's.
    fn change(&self) -> Cost;
    /// What insertions may save on a route.
    fn refund(&mut self, route: RouteId) -> Cost;
    /// Takes out the plan's stops at `parts` of a route that is unchanged. The later part comes first.
    fn take_out(
        &mut self,
        route: RouteId,
        parts: [Range<usize>; 2],
        removed: impl FnMut(CustomerId),
    );

    /// The sender of the customer's shipment, or else the customer itself.
    fn leader(&self, customer: CustomerId) -> CustomerId;
    /// What it costs to leave a leader out.
    fn price(&self, leader: CustomerId) -> Cost;
    /// Gives a leader its cheapest place below `limit`, on the routes of its nearest `neighbors` or else on any, and
    /// returns what that adds.
    fn serve(
        &mut self,
        leader: CustomerId,
        neighbors: Option<usize>,
        limit: Cost,
        skip: impl FnMut() -> bool,
    ) -> Option<Cost>;
}

impl AnyDraft for Draft<'_> {
    #[inline(always)]
    fn plan(&self) -> &Plan {
        self.plan()
    }

    #[inline(always)]
    fn has_changed(&self, route: RouteId) -> bool {
        self.has_changed(route)
    }

    #[inline(always)]
    fn change(&self) -> Cost {
        self.change()
    }

    #[inline(always)]
    fn refund(&mut self, route: RouteId) -> Cost {
        self.waiting_cost(route) + self.rule_saving(route)
    }

    #[inline(always)]
    fn take_out(
        &mut self,
        route: RouteId,
        parts: [Range<usize>; 2],
        mut removed: impl FnMut(CustomerId),
    ) {
        for part in parts {
            self.remove(route, part).unwrap_or_default().iter().copied().for_each(&mut removed);
        }
    }

    #[inline(always)]
    fn leader(&self, customer: CustomerId) -> CustomerId {
        customer
    }

    #[inline(always)]
    fn price(&self, leader: CustomerId) -> Cost {
        self.plan().unserved_price(leader)
    }

    #[inline(always)]
    fn serve(
        &mut self,
        leader: CustomerId,
        neighbors: Option<usize>,
        limit: Cost,
        skip: impl FnMut() -> bool,
    ) -> Option<Cost> {
        let at = match neighbors {
            Some(count) => self.cheapest_insertion_near(leader, count, limit, skip),
            None => self.cheapest_insertion(leader, limit),
        }?;
        self.insert(leader, at.route, at.position).ok().map(|()| at.cost)
    }
}

impl AnyDraft for TripDraft<'_> {
    fn plan(&self) -> &Plan {
        self.plan()
    }

    fn has_changed(&self, route: RouteId) -> bool {
        self.has_changed(route)
    }

    fn change(&self) -> Cost {
        self.change()
    }

    fn refund(&mut self, route: RouteId) -> Cost {
        self.refund(route)
    }

    fn take_out(
        &mut self,
        route: RouteId,
        parts: [Range<usize>; 2],
        removed: impl FnMut(CustomerId),
    ) {
        let stops = TripDraft::plan(self).stops(route);
        self.remove(route, parts.into_iter().flat_map(|part| &stops[part]).copied(), removed);
    }

    fn leader(&self, customer: CustomerId) -> CustomerId {
        self.plan().problem().leader(customer)
    }

    fn price(&self, leader: CustomerId) -> Cost {
        self.plan().price_with_partner(leader)
    }

    fn serve(
        &mut self,
        leader: CustomerId,
        neighbors: Option<usize>,
        limit: Cost,
        skip: impl FnMut() -> bool,
    ) -> Option<Cost> {
        self.serve(leader, neighbors.map_or(Reach::All, Reach::Near), limit, skip)
    }
}

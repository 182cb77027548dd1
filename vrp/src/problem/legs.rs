//! The time and cost of driving between a problem's customers and depots.

use super::{CustomerId, Leg, Problem, RouteId};
use crate::{Cost, Time};

impl Problem {
    /// The cost of driving from one customer to another by the objective, whatever the vehicle, or `None` if
    /// there is no road. For a move's delta, use [`Plan::price`](crate::Plan::price).
    #[inline]
    pub fn travel_cost(&self, from: CustomerId, to: CustomerId) -> Option<Cost> {
        self.roads().leg(self.site(from).place, self.site(to).place).road().map(Leg::cost)
    }

    /// The leg between two customers for a route's vehicle, or `None` if it has no road.
    #[inline]
    pub(crate) fn leg_on(&self, route: RouteId, from: CustomerId, to: CustomerId) -> Option<Leg> {
        self.shift(route).vehicle_type.roads.leg(self.site(from).place, self.site(to).place).road()
    }

    /// The time to drive from one customer to another by the problem's `travel`, whatever the vehicle, or `None`
    /// if there is no road.
    #[inline]
    pub fn travel_time(&self, from: CustomerId, to: CustomerId) -> Option<Time> {
        self.roads().leg(self.site(from).place, self.site(to).place).road().map(Leg::time)
    }

    /// The cost of driving straight from a route's start to a customer, or `None` if there is no road.
    #[inline]
    pub fn cost_from_depot(&self, route: RouteId, to: CustomerId) -> Option<Cost> {
        let vehicle = &self.shift(route).vehicle_type;
        vehicle.roads.leg(vehicle.start, self.site(to).place).road().map(Leg::cost)
    }

    /// The cost of driving straight from a customer to a route's end, or `None` if there is no road.
    #[inline]
    pub fn cost_to_depot(&self, route: RouteId, from: CustomerId) -> Option<Cost> {
        let vehicle = &self.shift(route).vehicle_type;
        vehicle.roads.leg(self.site(from).place, vehicle.end).road().map(Leg::cost)
    }

    /// The fixed cost, the travel and the least wages of serving only `customer`, or `None` if there is no road.
    pub(crate) fn trip(&self, route: RouteId, customer: CustomerId) -> Option<Cost> {
        let (vehicle, site) = (&self.shift(route).vehicle_type, self.site(customer));
        let there = vehicle.roads.leg(vehicle.start, site.place).road()?;
        let back = vehicle.roads.leg(site.place, vehicle.end).road()?;
        let wages = vehicle.wages(there.time() + site.service + back.time());
        Some(vehicle.fixed_cost + there.cost() + back.cost() + wages)
    }
}

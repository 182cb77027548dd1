//! A plan as the framework sees it.

use shakedown_framework::{Coverage, Random, Rank, Solution};

use super::Plan;
use super::part::worthwhile_parts;
use super::scale::LegSizes;
use crate::{CustomerId, RouteId};

impl Solution for Plan {
    #[inline]
    fn cost(&self) -> f64 {
        self.search_cost().get()
    }

    /// The number of arcs that one plan drives and the other does not, or only with a vehicle or on
    /// a day that is not interchangeable.
    fn distance(&self, other: &Self) -> f64 {
        let missing_from = |a: &Self, b: &Self| -> usize {
            let routes = self.stamps.differing(&other.stamps);
            routes.map(|route| b.arcs_lacking(route, a.stops(route))).sum()
        };
        (missing_from(self, other) + missing_from(other, self)) as f64
    }

    /// Ranks by broken rules, then missing customers, then routes under `fewest_vehicles`, then true cost. One
    /// missing booked customer counts for more than all locked ones, one of those for more than any sum of
    /// priorities, and that for more than any number of missing required customers.
    #[inline]
    fn rank(&self) -> Rank {
        Rank::new(self.true_cost().get())
            .with_count(if self.problem.objective().fewest_vehicles {
                self.opened_route_count() as u64
            } else {
                0
            })
            .with_broken(self.totals.breaches as u64)
            .with_missing(self.unserved.missing())
    }

    /// The mean cost of a leg between two customers at different addresses, or else the cost for each
    /// customer served.
    fn scale(&self) -> f64 {
        let each = (self.totals.true_cost - self.premiums()).get()
            / (self.spots.len() - self.unserved().len()).max(1) as f64;
        LegSizes::of(self).mean().unwrap_or(if each > 0.0 { each } else { 1.0 })
    }

    /// Like `scale`, but where customers lie in clusters it reflects the longer legs between the clusters.
    fn coarse_scale(&self) -> f64 {
        LegSizes::of(self).between_clusters().unwrap_or_else(|| self.scale())
    }

    fn element_count(&self) -> usize {
        self.part
            .as_ref()
            .map_or(self.spots.len() - self.unserved().len(), |part| part.customers.len())
    }

    fn max_parts(&self) -> usize {
        worthwhile_parts(self.used_route_count())
    }

    /// Divides by region: each part gets routes that lie near one another, from all days.
    fn divide(&self, parts: &mut [Self], random: &mut Random) {
        self.split_into(parts, random);
    }

    /// Copies the routes that `part` has changed. Does nothing if they conflict with this plan.
    fn join(&mut self, part: &Self) {
        self.take_over(part);
    }

    #[inline]
    fn has_strayed(&self, incumbent: &Self) -> bool {
        self.has_strayed || !self.has_part_of(incumbent)
    }

    fn unconfine(&mut self) {
        self.lift_confinement();
    }

    /// A subproblem has routes that lie near one another, the unserved customers near those, and all idle vehicles.
    fn confine(&mut self, size: usize, coverage: &mut Coverage, random: &mut Random) {
        self.confine_to_cluster(size, coverage, random);
    }

    /// Takes each group of routes that serves the same customers more cheaply.
    fn absorb(&mut self, other: &Self) {
        self.take_better_routes(other);
    }
}

impl Plan {
    /// How many of the arcs through `stops` this plan does not drive on a route like `route`.
    fn arcs_lacking(&self, route: RouteId, stops: &[CustomerId]) -> usize {
        let class = |route| self.problem.shift(route).class;
        let position = |stop| self.position(stop).filter(|&(own, _)| class(own) == class(route));
        let next = |stop| position(stop).map(|(route, at)| self.stops(route).get(at + 1));
        let Some(&first) = stops.first() else { return 0 };
        let lacking =
            stops.iter().enumerate().filter(|&(at, &stop)| next(stop) != Some(stops.get(at + 1)));
        lacking.count() + usize::from(position(first).is_none_or(|(_, at)| at != 0))
    }
}

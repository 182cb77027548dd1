//! Finds clusters on a route: stops in a row whose legs are far shorter than those around them.

use std::ops::Range;

use shakedown_framework::Random;

use crate::{Cost, CustomerId, Plan, RouteId};

/// A run's separation is its gap to the stops before and after it, divided by its mean leg. Below the first
/// value it is no cluster, and from the second on it is a clear one. In between it counts by chance.
const SEPARATION: (f64, f64) = (6.0, 30.0);
/// A cluster of no more stops than this counts only by chance, since `ruin-recreate` can move it too.
const SMALL: usize = 4;
/// The chance that a whole route counts. It often lies far from its depot, and `refleet` can move it too.
const WHOLE_ROUTE: f64 = 0.15;
/// Travel counts as staying at one address if it costs this many times less than its route's mean leg.
const CLOSE: f64 = 8.0;
/// The most stops that are read in looking for a cluster.
const MAX_STOPS: usize = 2000;

/// Stops in a row are one cluster if none of the legs between them costs more than this.
#[derive(Clone, Copy, Default)]
pub(super) struct Radius(pub(super) Cost);

impl Radius {
    /// A radius at which the stop at `position` is in a cluster, if there is one. Clusters can nest, like a
    /// tower block in a street in a town, and each level is equally likely to be chosen.
    pub(super) fn around(
        plan: &Plan,
        route: RouteId,
        position: usize,
        random: &mut Random,
    ) -> Option<Self> {
        let length = plan.stops(route).len();
        let (mut stops, mut inner, mut longest) = (position..position + 1, Cost::ZERO, Cost::ZERO);
        let (mut before, mut after) = (leg(plan, route, stops.start), leg(plan, route, stops.end));
        let (mut chosen, mut seen) = (None, 0);
        while stops.len() < length.min(MAX_STOPS) {
            let taken = if stops.end == length || stops.start > 0 && before < after {
                stops.start -= 1;
                std::mem::replace(&mut before, leg(plan, route, stops.start))
            } else {
                stops.end += 1;
                std::mem::replace(&mut after, leg(plan, route, stops.end))
            };
            (inner, longest) = (inner + taken, longest.max(taken));
            let (gap, legs) = (before.min(after), stops.len() - 1);
            if gap > longest
                && counts(
                    gap.get() * legs as f64 / inner.get(),
                    legs,
                    stops.len() == length,
                    random,
                )
            {
                seen += 1;
                if random.below(seen) == 0 {
                    chosen = Some((longest, gap));
                }
            }
        }
        // Other clusters of the same kind may be a little wider than this one.
        let (longest, gap) = chosen?;
        Some(Self(longest + Cost::new(random.unit() * (gap - longest).get() / 4.0)))
    }

    /// Where the cluster of the stop at `position` starts.
    pub(super) fn start(self, plan: &Plan, route: RouteId, position: usize) -> usize {
        (1..=position).rfind(|&at| leg(plan, route, at) > self.0).unwrap_or(0)
    }

    /// The position after that cluster's last stop.
    pub(super) fn end(self, plan: &Plan, route: RouteId, position: usize) -> usize {
        let length = plan.stops(route).len();
        (position + 1..length).find(|&at| leg(plan, route, at) > self.0).unwrap_or(length)
    }

    pub(super) fn cluster(self, plan: &Plan, route: RouteId, position: usize) -> Range<usize> {
        self.start(plan, route, position)..self.end(plan, route, position)
    }
}

/// Whether the stops before and after a customer are both at about its own address. It is a quick test for
/// the tightest clusters only.
#[inline]
pub(super) fn is_amid_cluster(plan: &Plan, customer: CustomerId) -> bool {
    plan.position(customer).is_some_and(|(route, at)| {
        is_short(plan, route, plan.leg_cost(route, at) + plan.leg_cost(route, at + 1))
    })
}

/// Whether a way that costs this much is next to nothing beside the route's other legs.
#[inline]
pub(super) fn is_short(plan: &Plan, route: RouteId, way: Cost) -> bool {
    way.get() * plan.stops(route).len() as f64 * CLOSE < plan.route_travel_cost(route).get()
}

/// Draws whether stops with this many legs between them count as a cluster.
#[inline]
fn counts(separation: f64, legs: usize, is_whole_route: bool, random: &mut Random) -> bool {
    let clarity = ((separation - SEPARATION.0) / (SEPARATION.1 - SEPARATION.0)).min(1.0);
    let size = legs.min(SMALL) as f64 / SMALL as f64;
    clarity > 0.0 && random.chance(clarity * size * if is_whole_route { WHOLE_ROUTE } else { 1.0 })
}

/// The cost of the leg that leads to `position`. The way home counts as the way out does, since an open
/// route has none.
#[inline]
fn leg(plan: &Plan, route: RouteId, position: usize) -> Cost {
    match plan.stops(route).last() {
        Some(&last) if position == plan.stops(route).len() => {
            plan.problem().cost_from_depot(route, last).unwrap_or(plan.leg_cost(route, position))
        }
        _ => plan.leg_cost(route, position),
    }
}

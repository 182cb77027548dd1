//! Finds clusters on a route: stops in a row whose legs are far shorter than those around them.

use std::ops::Range;

use shakedown_framework::Random;

use crate::{Cost, Plan, RouteId};

/// How many times its mean leg a cluster lies from the stops before and after it.
const SEPARATION: i64 = 8;
/// The same for two stops, or for a whole route. Both are often that close by chance.
const WIDE_SEPARATION: i64 = 32;
/// The most stops that are read in looking for a cluster.
const MAX_STOPS: usize = 2000;

/// Stops in a row are one cluster if none of the legs between them costs more than this.
#[derive(Clone, Copy, Default)]
pub(super) struct Radius(pub(super) Cost);

impl Radius {
    /// A radius at which the stop at `position` is in a cluster, if there is one. A tower block may
    /// stand in a street and that in a town, and each of them is as likely.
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
            let (gap, legs) = (before.min(after), stops.len() as i64 - 1);
            let is_common = stops.len() == 2 || stops.len() == length;
            let separation = if is_common { WIDE_SEPARATION } else { SEPARATION };
            if gap > longest && gap.thousandths() * legs > separation * inner.thousandths() {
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

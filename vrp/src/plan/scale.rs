//! What a plan's legs typically cost, which sets the temperatures of annealing.

use super::Plan;

/// About how many legs are read of a large plan.
const SAMPLE: usize = 4096;
/// A customer far from all others has two long legs, which say nothing about the rest. They are left
/// out once there are this many legs.
const MIN_TO_TRIM: f64 = 20.0;
/// A leg that is this many times cheaper than the weighted median counts as staying at one address.
const NEGLIGIBLE: f64 = 50.0;
/// The weighted median is less than this many times the mean, unless customers lie in clusters.
const EVEN_SPREAD: f64 = 3.0;

/// A histogram of the costs of legs between two customers, with wages. Those to and from a depot are left out, as the
/// distance to a far depot says little about what a change can gain.
pub(super) struct LegSizes {
    /// The number and the total cost of the legs in each bucket. Each bucket spans a factor of √2 in cost.
    classes: [(f64, f64); 66],
}

impl LegSizes {
    pub(super) fn of(plan: &Plan) -> Self {
        let mut classes = [(0u32, 0u64); 66];
        let served = plan.spots.len() - plan.unserved().len();
        let step =
            1 + served * plan.searched_route_count() / plan.used_route_count().max(1) / SAMPLE;
        for id in plan.searched_routes().step_by(step) {
            let (route, vehicle) = (&plan.routes[id], &plan.problem.shift(id).vehicle_type);
            for link in &route.links[1..route.stops.len()] {
                let cost = link.leg.least_cost() + vehicle.wages(link.leg.time());
                let cost = (cost.0 as u64).min(u32::MAX.into());
                let class = &mut classes[(u64::BITS - (cost * cost).leading_zeros()) as usize];
                *class = (class.0 + 1, class.1 + cost);
            }
        }
        let mut classes = classes.map(|(count, total)| (f64::from(count), total as f64 / 1000.0));
        if classes.iter().map(|class| class.0).sum::<f64>() >= MIN_TO_TRIM {
            for _ in 0..2 {
                if let Some((count, total)) = classes.iter_mut().rfind(|class| class.0 > 0.0) {
                    (*count, *total) = (*count - 1.0, *total - *total / *count);
                }
            }
        }
        Self { classes }
    }

    /// The mean cost of the legs between different addresses, if there are any.
    pub(super) fn mean(&self) -> Option<f64> {
        let least = self.weighted_median()? / NEGLIGIBLE;
        let real = self.classes.iter().filter(|(count, total)| *total >= least * count);
        let (count, total) = real.fold((0.0, 0.0), |sum, class| (sum.0 + class.0, sum.1 + class.1));
        Some(total / count)
    }

    /// The mean, or more if most of the cost is in a few long legs between clusters.
    pub(super) fn between_clusters(&self) -> Option<f64> {
        Some(self.mean()?.max(self.weighted_median()? / EVEN_SPREAD))
    }

    /// The cost of a leg such that the longer ones make up half of all cost.
    fn weighted_median(&self) -> Option<f64> {
        let mut half = self.classes.iter().map(|class| class.1).sum::<f64>() / 2.0;
        let middle = self.classes.iter().rfind(|class| {
            half -= class.1;
            half < 0.0
        });
        middle.map(|(count, total)| total / count)
    }
}

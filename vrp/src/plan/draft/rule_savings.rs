//! How much a further stop can take off what a route pays to the problem's `rules`.
//!
//! A draft's estimates leave rules out, so a true lower bound has to assume that one more stop may save all
//! that a route pays. Nearly every gap would then have to be tried. But most rules only ever charge more for
//! more stops, so after a warm-up a draft assumes no larger saving than it has seen.

use super::vector_route::VectorRoute;

/// The changes that are watched before the largest saving so far is trusted.
const WARM_UP: u32 = 1000;

pub(super) struct RuleSavings {
    changes: u32,
    /// The largest saving seen so far, in thousandths.
    largest: f32,
    /// What is assumed: `largest`, or no limit during the warm-up.
    assumed: f32,
}

impl RuleSavings {
    pub(super) const UNKNOWN: Self = Self { changes: 0, largest: 0.0, assumed: f32::INFINITY };

    /// Learns from one route before and after an insertion or a removal.
    pub(super) fn note(&mut self, a: &VectorRoute, b: &VectorRoute) {
        let (fewer, more) = if a.length < b.length { (a, b) } else { (b, a) };
        // Late routes are ignored: their unusual times say little about the routes that the search keeps.
        if fewer.minutes.lateness == 0.0 && more.minutes.lateness == 0.0 {
            self.largest = self.largest.max(fewer.rule_cost - more.rule_cost);
        }
        self.changes = WARM_UP.min(self.changes + 1);
        if self.changes == WARM_UP {
            self.assumed = self.largest;
        }
    }

    #[inline(always)]
    pub(super) fn on(&self, route: &VectorRoute) -> f32 {
        if route.rule_cost < self.assumed { route.rule_cost } else { self.assumed }
    }
}

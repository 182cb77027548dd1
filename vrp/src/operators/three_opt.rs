//! `three-opt`: cuts a route in three places, and joins the two inner segments up another way.
//!
//! ```text
//! A: 1 [2 3] [4 5] 6    =>    A: 1 [4 5] [3 2] 6
//! ```
//!
//! Section 6.1.2 of the thesis, after Lin (1965).

use std::ops::ControlFlow;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::{Improvement, Random, Scan, register};

use crate::{LocalSearchSettings, Move, Plan, Rewrite, RouteId, RouteMoves, RouteSearch};

/// Cuts a route in three places, and swaps or reverses the two segments between the cuts.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct ThreeOpt {
    /// Which improving move to take.
    improvement: Improvement,
    /// Which ways of joining the segments to try.
    reconnection: Reconnection,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum Reconnection {
    /// All seven.
    #[default]
    All,
    /// One of the four that change all three arcs, drawn anew for each search.
    Random,
}

register!("three-opt", ThreeOpt as LocalSearchSettings, |settings, _| {
    RouteSearch::new(
        Reconnections { choice: settings.reconnection, ways: &WAYS },
        settings.improvement,
    )
});

/// Pairs of indices into: the first segment, its reverse, the second and its reverse. The last
/// three are 2-opt moves.
static WAYS: [[usize; 2]; 7] = [[1, 3], [2, 0], [2, 1], [3, 0], [1, 2], [0, 3], [3, 1]];

struct Reconnections {
    choice: Reconnection,
    ways: &'static [[usize; 2]],
}

impl RouteMoves for Reconnections {
    fn begin(&mut self, random: &mut Random) {
        if self.choice == Reconnection::Random {
            self.ways = std::slice::from_ref(&WAYS[random.below(4)]);
        }
    }

    fn scan(
        &mut self,
        plan: &Plan,
        route: RouteId,
        scan: &mut Scan<Plan, Move>,
    ) -> ControlFlow<()> {
        let stops = plan.stops(route).len();
        let empty = |at| [plan.segment(route, at..at), plan.reversed(route, at..at)];
        for start in 0..stops {
            let (head, mut first) = (plan.head(route, start), empty(start));
            for middle in start + 1..stops {
                first.iter_mut().for_each(|piece| plan.grow(piece));
                let mut second = empty(middle);
                for end in middle + 1..=stops {
                    second.iter_mut().for_each(|piece| plan.grow(piece));
                    let (all, tail) =
                        ([&first[0], &first[1], &second[0], &second[1]], plan.tail(route, end));
                    for &[a, b] in self.ways {
                        plan.offer(scan, &[Rewrite::new(route, &[head, *all[a], *all[b], tail])])?;
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }
}

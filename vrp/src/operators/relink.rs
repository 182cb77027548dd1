//! `relink`: lets a random customer be followed by one of its neighbors, which brings the stops
//! after it along.
//!
//! ```text
//! A: 1 2 3 4          A: 1 2 6 7        or    A: 1 2 6 4
//! B: 5 6 7      =>    B: 5 3 4                B: 5 3 7
//! ```
//!
//! It complements ruin and recreate, which reinserts customers one by one and so seldom moves a long run of
//! stops, such as a whole village or the second half of a day.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::setting::Count;
use shakedown_framework::{Context, Neighborhood, Random, register};

use super::clusters::is_amid_cluster;
use crate::{Cost, Move, NeighborhoodSettings, Plan, Rewrite, RouteId};

/// Lets a random customer be followed by one of its neighbors, which brings the stops after it along: the
/// rest of its route, or a run of any length. Takes the cheapest of a few such changes. This is 2-opt* with
/// cross-exchange.
#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct Relink {
    /// How many of the customer's nearest neighbors are tried, up to 128.
    neighbors: Count,
}

impl Default for Relink {
    fn default() -> Self {
        Self { neighbors: Count::new(10) }
    }
}

register!("relink", Relink as NeighborhoodSettings, |settings, _| Relinker {
    neighbors: settings.neighbors.get(),
    ..Relinker::default()
});

/// The most stops in a run that does not reach the end of its route, before it is extended to a cluster's
/// end.
const MAX_RUN: usize = 30;
/// The chance that a shake goes ahead when its customer is in the middle of a cluster.
const AMID_CLUSTER: f64 = 0.1;

#[derive(Default)]
pub(super) struct Relinker {
    neighbors: usize,
    /// What a move's delta has to stay below: at first the room under the ceiling, then the best delta so
    /// far.
    limit: Cost,
    chosen: Option<Move>,
}

impl Neighborhood<Plan> for Relinker {
    fn shake(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        let Some(first) = plan.random_customer(cx.random()) else { return false };
        let Some((route, position)) = plan.position(first).filter(|at| plan.may_change(at.0))
        else {
            return false;
        };
        // The stops of a cluster are close together, so a cut between them gains little.
        if is_amid_cluster(plan, first) && !cx.random().chance(AMID_CLUSTER) {
            return false;
        }
        self.begin(plan, cx);
        for &second in plan.problem().neighbors(first).iter().take(self.neighbors) {
            if let Some(other) = plan.position(second) {
                self.link(plan, (route, position + 1), other, |_, last| last + 1, cx.random());
            }
        }
        self.finish(plan)
    }
}

impl Relinker {
    pub(super) fn begin(&mut self, plan: &Plan, cx: &Context<Plan>) {
        (self.limit, self.chosen) = (Cost::new(cx.ceiling()) - plan.search_cost(), None);
    }

    /// Applies the best move found since `begin`, if any was below the ceiling.
    pub(super) fn finish(&mut self, plan: &mut Plan) -> bool {
        self.chosen.as_ref().is_some_and(|chosen| plan.apply(chosen).is_ok())
    }

    /// Evaluates moves that put the stop at `j` of route `b` directly after the first `i` stops of route `a`:
    /// 2-opt* and cross-exchange between two routes, or-opt and 2-opt within one. `end(route, position)`
    /// gives the exclusive end of a run that must include `position`, so that a caller can keep clusters
    /// whole.
    #[inline(always)]
    pub(super) fn link(
        &mut self,
        plan: &Plan,
        (a, i): (RouteId, usize),
        (b, j): (RouteId, usize),
        end: impl Fn(RouteId, usize) -> usize,
        random: &mut Random,
    ) {
        // The end of a run of up to `MAX_RUN` stops that starts at `start` and stays before `limit`.
        let run = |route, start: usize, limit: usize, random: &mut Random| {
            end(route, random.between(start, (limit - 1).min(start + MAX_RUN - 1))).min(limit)
        };
        let part = |positions| plan.segment(a, positions);
        let [length_a, length_b] = [a, b].map(|route| plan.stops(route).len());
        if a != b && plan.may_change(b) {
            let (head_a, head_b) = (plan.head(a, i), plan.head(b, j));
            let tails = [[head_a, plan.tail(b, j)], [head_b, plan.tail(a, i)]];
            self.weigh(plan, &[Rewrite::new(a, &tails[0]), Rewrite::new(b, &tails[1])]);

            let end_b = run(b, j, length_b, random);
            let end_a =
                if i == length_a || random.chance(0.55) { i } else { run(a, i, length_a, random) };
            let new_a = [head_a, plan.segment(b, j..end_b), plan.tail(a, end_a)];
            let new_b = [head_b, part(i..end_a), plan.tail(b, end_b)];
            self.weigh(plan, &[Rewrite::new(a, &new_a), Rewrite::new(b, &new_b)]);
        } else if a == b && j > i {
            let stop = run(a, j, length_a, random);
            let moved = [plan.head(a, i), part(j..stop), part(i..j), plan.tail(a, stop)];
            self.weigh(plan, &[Rewrite::new(a, &moved)]);
            let stop = end(a, j);
            let turned = [plan.head(a, i), plan.reversed(a, i..stop), plan.tail(a, stop)];
            self.weigh(plan, &[Rewrite::new(a, &turned)]);
        } else if a == b && j + 1 < i {
            let stop = run(a, j, i - 1, random);
            let moved = [plan.head(a, j), part(stop..i), part(j..stop), plan.tail(a, i)];
            self.weigh(plan, &[Rewrite::new(a, &moved)]);
        }
    }

    #[inline(always)]
    fn weigh(&mut self, plan: &Plan, rewrites: &[Rewrite]) {
        if let Some(change) = plan.price_below(rewrites, self.limit) {
            (self.limit, self.chosen) = (change, Some(Move::new(rewrites)));
        }
    }
}

//! `relink`: lets a random customer be followed by one of its neighbors, which brings the stops
//! after it along.
//!
//! ```text
//! A: 1 2 3 4          A: 1 2 6 7        or    A: 1 2 6 4
//! B: 5 6 7      =>    B: 5 3 4                B: 5 3 7
//! ```
//!
//! Putting customers back one by one seldom moves a whole village or the second half of a day.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::setting::Count;
use shakedown_framework::{Context, Neighborhood, Random, register};

use crate::{Cost, Move, NeighborhoodSettings, Plan, Rewrite, RouteId};

/// Lets a random customer be followed by one of its neighbors, which brings the stops after it
/// along: the rest of its route, or a run of any length. Takes the cheapest of a few such changes.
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
    limit: Cost::ZERO,
    chosen: Move::default(),
});

/// The most stops in a run that does not reach the end of its route.
const MAX_RUN: usize = 30;

struct Relinker {
    neighbors: usize,
    /// What a change has to stay below.
    limit: Cost,
    chosen: Move,
}

impl Neighborhood<Plan> for Relinker {
    fn shake(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        let all = plan.problem().customers();
        let Some(first) = all.get(cx.random().below(all.len())).map(|any| any.id()) else {
            return false;
        };
        let Some((route, position)) = plan.position(first).filter(|at| plan.may_change(at.0))
        else {
            return false;
        };
        let ceiling = Cost::new(cx.ceiling()) - plan.search_cost();
        self.limit = ceiling;
        for &second in plan.problem().neighbors(first).iter().take(self.neighbors) {
            match plan.position(second) {
                Some((own, at)) if own == route => {
                    self.within(plan, route, position + 1, at, cx.random())
                }
                Some(other) if plan.may_change(other.0) => {
                    self.between(plan, (route, position + 1), other, cx.random())
                }
                _ => {}
            }
        }
        self.limit < ceiling && plan.apply(&self.chosen).is_ok()
    }
}

impl Relinker {
    /// Brings the stops from `j` on of route `b` to the cut at `i` in route `a`.
    fn between(
        &mut self,
        plan: &Plan,
        (a, i): (RouteId, usize),
        (b, j): (RouteId, usize),
        random: &mut Random,
    ) {
        let (head_a, head_b) = (plan.head(a, i), plan.head(b, j));
        let tails = [[head_a, plan.tail(b, j)], [head_b, plan.tail(a, i)]];
        self.weigh(plan, &[Rewrite::new(a, &tails[0]), Rewrite::new(b, &tails[1])]);

        let end_b = random.between(j + 1, plan.stops(b).len().min(j + MAX_RUN));
        let end_a = if random.chance(0.5) {
            i
        } else {
            random.between(i, plan.stops(a).len().min(i + MAX_RUN))
        };
        let new_a = [head_a, plan.segment(b, j..end_b), plan.tail(a, end_a)];
        let new_b = [head_b, plan.segment(a, i..end_a), plan.tail(b, end_b)];
        self.weigh(plan, &[Rewrite::new(a, &new_a), Rewrite::new(b, &new_b)]);
    }

    /// Brings the stop at `j` to the cut at `i` of the same route.
    fn within(&mut self, plan: &Plan, route: RouteId, i: usize, j: usize, random: &mut Random) {
        let part = |positions| plan.segment(route, positions);
        if j > i {
            let end = random.between(j + 1, plan.stops(route).len().min(j + MAX_RUN));
            let moved = [plan.head(route, i), part(j..end), part(i..j), plan.tail(route, end)];
            self.weigh(plan, &[Rewrite::new(route, &moved)]);
            let turned =
                [plan.head(route, i), plan.reversed(route, i..j + 1), plan.tail(route, j + 1)];
            self.weigh(plan, &[Rewrite::new(route, &turned)]);
        } else if j < i {
            let end = random.between(j + 1, (i - 1).min(j + MAX_RUN));
            let moved = [plan.head(route, j), part(end..i), part(j..end), plan.tail(route, i)];
            self.weigh(plan, &[Rewrite::new(route, &moved)]);
        }
    }

    #[inline(always)]
    fn weigh(&mut self, plan: &Plan, rewrites: &[Rewrite]) {
        if let Some(change) = plan.price_below(rewrites, self.limit) {
            self.limit = change;
            self.chosen.clear();
            rewrites.iter().for_each(|&rewrite| self.chosen.push(rewrite));
        }
    }
}

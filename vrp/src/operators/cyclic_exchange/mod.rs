//! `cyclic-exchange`: passes segments round several routes at once.
//!
//! ```text
//! A: 1 [2]           A: 1 [6]
//! B: [3 4] 5   =>    B: 5 [2]
//! C: [6] 7           C: [4 3] 7
//! ```
//!
//! The improvement graph has a vertex for each segment, forwards and backwards. An arc says that
//! its tail takes the place of its head, and weighs what that does to the head's route. A route's
//! pseudo vertex takes a segment and gives none, and from the source a route gives one and takes
//! none, so chains are cycles too. A cycle that meets each route once changes the cost by its weight.
//!
//! Algorithms 6.7 and 6.8 of the thesis, after Thompson and Orlin (1989).

mod cycle;

use std::ops::Range;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::setting::Count;
use shakedown_framework::{Context, Neighborhood, register};

use self::cycle::{Arc, Graph, MAX_SUBSETS};
use crate::{Cost, Move, NeighborhoodSettings, Piece, Plan, Rewrite, RouteId};

/// Looks for the best way to pass segments round some random routes, in a cycle or a chain. Each
/// segment goes to its cheapest place, forwards or backwards. It offers only improvements.
#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct CyclicExchange {
    /// How many routes to draw, up to 127.
    routes: Count,
    /// The most stops in a segment.
    max_length: Count,
    /// Whether the routes may be on different days.
    across_days: bool,
}

impl Default for CyclicExchange {
    fn default() -> Self {
        Self { routes: Count::new(3), max_length: Count::new(3), across_days: false }
    }
}

register!("cyclic-exchange", CyclicExchange as NeighborhoodSettings, |settings, _| Cycler {
    settings: *settings,
    ..Cycler::default()
});

/// The most vertices in a graph, which bounds its memory. Routes that would pass it are left out.
const MAX_VERTICES: usize = 4000;

#[derive(Default)]
struct Cycler {
    settings: CyclicExchange,
    routes: Vec<RouteId>,
    vertices: Vertices,
    graph: Graph,
    chosen: Move,
}

/// Route by route: the pseudo vertex, then the segments by start, by end and by direction. The
/// source comes after them all.
#[derive(Default)]
struct Vertices {
    /// Each one's route and segment, which is empty for a pseudo vertex.
    all: Vec<(RouteId, Piece)>,
    /// Each route, and its part of `all`.
    routes: Vec<(RouteId, Range<usize>)>,
}

impl Neighborhood<Plan> for Cycler {
    fn shake(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        let CyclicExchange { routes, max_length, across_days } = self.settings;
        plan.random_routes(
            routes.get().min(MAX_SUBSETS - 1),
            across_days,
            cx.random(),
            &mut self.routes,
        );
        self.vertices.fill(plan, &self.routes, max_length.get());
        self.graph.clear();
        for (subset, (_, vertices)) in self.vertices.routes.iter().enumerate() {
            vertices.clone().for_each(|_| self.graph.add_vertex(subset));
        }
        self.graph.add_vertex(self.vertices.routes.len());
        let list = |from, limit: i64, arcs: &mut _| {
            self.vertices.arcs(plan, from, max_length.get(), Cost::from_thousandths(limit), arcs);
        };
        let Some((weight, cycle)) = self.graph.negative_cycle(list, || cx.is_interrupted()) else {
            return false;
        };

        self.chosen.clear();
        for (&from, &to) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
            let Some(&(route, leaving)) = self.vertices.all.get(to) else { continue };
            let coming = self.vertices.all.get(from).map_or(plan.head(route, 0), |from| from.1);
            let leaving = leaving.positions();
            let at = plan.cheapest_place(route, leaving.clone(), &[coming], Cost::UNLIMITED);
            let [a, b, c, d] = plan.pieces_around(route, leaving, at.map_or(0, |at| at.position));
            self.chosen.push(Rewrite::new(route, &[a, b, coming, c, d]));
        }
        let change = plan.apply(&self.chosen);
        audit_eq!(change.map(Cost::thousandths), Ok(weight));
        change.is_ok()
    }
}

impl Vertices {
    fn fill(&mut self, plan: &Plan, routes: &[RouteId], max_length: usize) {
        self.all.clear();
        self.routes.clear();
        for &route in routes {
            let (stops, first) = (plan.stops(route).len(), self.all.len());
            if first + 2 * stops * max_length.min(stops) >= MAX_VERTICES {
                continue;
            }
            self.all.push((route, plan.head(route, 0)));
            for start in 0..stops {
                let mut both =
                    [plan.segment(route, start..start), plan.reversed(route, start..start)];
                for length in 1..=max_length.min(stops - start) {
                    both.iter_mut().for_each(|segment| plan.grow(segment));
                    self.all.extend(both.iter().take(length).map(|&segment| (route, segment)));
                }
            }
            self.routes.push((route, first..self.all.len()));
        }
    }

    /// Lists the arcs that leave a vertex and weigh less than `limit`.
    fn arcs(&self, plan: &Plan, from: usize, max_length: usize, limit: Cost, arcs: &mut Vec<Arc>) {
        let Some((home, segment)) = self.all.get(from) else {
            for (to, (route, segment)) in
                self.all.iter().enumerate().filter(|(_, v)| !v.1.is_empty())
            {
                let Range { start, end } = segment.positions();
                let rest = [plan.head(*route, start), plan.tail(*route, end)];
                arcs.extend(
                    plan.price(&[Rewrite::new(*route, &rest)])
                        .map(|weight| (weight.thousandths(), to)),
                );
            }
            return;
        };
        if segment.is_empty() {
            return arcs.push((0, self.all.len()));
        }
        for (route, vertices) in self.routes.iter().filter(|(route, _)| route != home) {
            plan.replacements(*route, segment, max_length, limit, |leaving, at| {
                // Whether a segment leaves forwards or backwards is nothing to its route.
                let key = |to: &(RouteId, Piece)| (to.1.positions().start, to.1.positions().end);
                let first = vertices.start
                    + self.all[vertices.clone()]
                        .partition_point(|to| key(to) < (leaving.start, leaving.end));
                arcs.extend(
                    (first..first + leaving.len().clamp(1, 2))
                        .map(|to| (at.cost.thousandths(), to)),
                );
            });
        }
    }
}

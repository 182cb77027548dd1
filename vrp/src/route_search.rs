//! Local search over the routes that have changed.

use std::ops::ControlFlow;

use shakedown_framework::{Context, Descent, Improvement, LocalSearch, Moves, Random, Scan};

use crate::plan::Bookmark;
use crate::{Cost, Move, Plan, Rewrite, RouteId};

/// A kind of move, listed route by route. [`RouteSearch`] makes a local search of it.
pub trait RouteMoves {
    /// Offers every move that involves `route`, which may be empty, with [`Plan::offer`].
    fn scan(&mut self, plan: &Plan, route: RouteId, scan: &mut Scan<Plan, Move>)
    -> ControlFlow<()>;

    /// Called at the start of each search.
    fn begin(&mut self, _random: &mut Random) {}
}

impl Plan {
    /// Computes a move's delta and offers the move to a scan. Return as soon as this breaks:
    /// `plan.offer(..)?`.
    #[inline(always)]
    pub fn offer(&self, scan: &mut Scan<Plan, Move>, rewrites: &[Rewrite]) -> ControlFlow<()> {
        match self.price_below(rewrites, Cost::new(scan.cutoff())) {
            Some(change) => scan.offer(change.get(), || Move::new(rewrites)),
            None => scan.pass(),
        }
    }
}

/// Makes improving moves until there is none. It scans a route only if that has changed since this
/// search last left the plan, or the plan that it was copied from.
pub struct RouteSearch<M> {
    descent: Descent<Around<M>>,
    bookmark: Bookmark,
    /// For each route, the plan's change count when the route was last found to have no improving move.
    settled_at: Vec<u64>,
}

/// The moves that involve one route.
struct Around<M> {
    moves: M,
    route: RouteId,
}

impl<M: RouteMoves> Moves<Plan> for Around<M> {
    type Move = Move;

    fn scan(&mut self, plan: &Plan, scan: &mut Scan<Plan, Move>) -> ControlFlow<()> {
        self.moves.scan(plan, self.route, scan)
    }

    fn apply(&mut self, plan: &mut Plan, chosen: Move) {
        // A refused move leaves the cost unchanged, which the descent notices.
        let _ = plan.apply(&chosen);
    }
}

impl<M: RouteMoves> RouteSearch<M> {
    /// A local search over `moves`. Best improvement takes the best move that involves the route being
    /// scanned.
    pub fn new(moves: M, improvement: Improvement) -> Self {
        let descent = Descent::new(Around { moves, route: RouteId(0) }, improvement);
        Self { descent, bookmark: Bookmark::new(), settled_at: Vec::new() }
    }

    /// Makes improving moves that involve `route`, changed or not, until there is none.
    pub fn improve_route(
        &mut self,
        plan: &mut Plan,
        route: RouteId,
        cx: &mut Context<Plan>,
    ) -> bool {
        self.descent.moves_mut().route = route;
        self.descent.improve(plan, cx)
    }
}

impl<M: RouteMoves> LocalSearch<Plan> for RouteSearch<M> {
    fn improve(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        self.descent.moves_mut().moves.begin(cx.random());
        self.settled_at.clear();
        self.settled_at.resize(plan.problem().shifts().len(), plan.marked_at(&self.bookmark));
        let mut improved = false;
        loop {
            let mut gained = false;
            for route in (0..self.settled_at.len()).map(RouteId::new) {
                if plan.changed_at(route) > self.settled_at[route.index()] && plan.may_change(route)
                {
                    gained |= self.improve_route(plan, route, cx);
                    self.settled_at[route.index()] = plan.now();
                    if cx.is_interrupted() {
                        return improved || gained;
                    }
                }
            }
            if !gained {
                plan.set_bookmark(&self.bookmark);
                return improved;
            }
            improved = true;
        }
    }
}

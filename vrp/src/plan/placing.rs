//! Finds the cheapest place in one route for stops that stay together.

use std::ops::Range;

use smallvec::SmallVec;

use super::piece::StopRange;
use super::route::{Link, Route};
use super::{Insertion, Piece, Plan, Rewrite};
use crate::evaluation::{DurationSegment, Evaluator, RouteCost};
use crate::problem::{Leg, Place, Roads};
use crate::{Cost, RouteId, Time};

impl Plan {
    /// The cheapest allowed place for `pieces`, kept together, in what is left of a route without
    /// the stops at `without`. The result's cost is the change in that route's cost, which must be
    /// below `limit`, and its position counts the stops that are left.
    ///
    /// Without `rules`, breaks or several windows, each position takes constant time.
    /// [`pieces_around`](Self::pieces_around) gives the pieces around it.
    pub fn cheapest_place(
        &self,
        id: RouteId,
        without: Range<usize>,
        pieces: &[Piece],
        limit: Cost,
    ) -> Option<Insertion> {
        let driven;
        let pieces = match self.problem.has_own_roads() {
            true => {
                driven = self.all_driven_by(id, pieces);
                &driven
            }
            false => pieces,
        };
        let mut search = Placing::new(self, id, without.clone(), pieces, limit)?;
        search.try_the_gap();
        search.try_earlier_places();
        search.try_later_places();

        let (found, pieces) = (search.found, pieces.iter().filter(|piece| !piece.is_empty()));
        audit!(found.is_none_or(|at| {
            let [a, b, c, d] = self.pieces_around(id, without.clone(), at.position);
            let all: SmallVec<[_; 8]> =
                [a, b].into_iter().chain(pieces.clone().copied()).chain([c, d]).collect();
            let newcomers = pieces.filter(|piece| piece.span.route.is_none());
            let prizes: Cost =
                newcomers.flat_map(|p| self.customers(p)).map(|c| self.unserved_price(c)).sum();
            self.price(&[Rewrite::new(id, &all)]) == Some(at.cost - prizes)
        }));
        found
    }

    /// Calls `found` with the [cheapest place](Self::cheapest_place) for `piece` below `limit`: once with no
    /// stops removed from the route, and once for each removed segment of up to `max_length` stops. A bound
    /// from three legs rules out most segments, so this is far quicker than asking for each.
    pub fn replacements(
        &self,
        id: RouteId,
        piece: &Piece,
        max_length: usize,
        limit: Cost,
        mut found: impl FnMut(Range<usize>, Insertion),
    ) {
        let (problem, route) = (&self.problem, &self.routes[id]);
        if piece.is_empty() || !self.takes(id, [piece].into_iter()) {
            return;
        }
        let (vehicle, piece) = (&problem.shift(id).vehicle_type, &self.driven_by(id, piece));
        let leg = |from, to| vehicle.roads.leg(from, to).least_cost();
        let detour = |link: &Link| {
            leg(link.from, piece.first) + leg(piece.last, link.to) - link.leg.least_cost()
        };
        let least_detour = route.links.iter().map(detour).min().unwrap_or_default();
        let known = vehicle.fixed_cost + piece.segment.travel - route.search_cost;
        let mut ask = |without: Range<usize>| {
            let place =
                self.cheapest_place(id, without.clone(), std::slice::from_ref(piece), limit);
            place.into_iter().for_each(|at| found(without.clone(), at));
        };
        if known + route.whole.travel + least_detour < limit {
            ask(0..0);
        }
        for start in 0..route.stops.len() {
            let before = route.links[start].from;
            let (known, there) = (known + route.heads[start].travel, leg(before, piece.first));
            for end in start + 1..=route.stops.len().min(start.saturating_add(max_length)) {
                let after = route.links[end].to;
                let across =
                    (there + leg(piece.last, after)).min(leg(before, after) + least_detour);
                if known + across + route.tail_from(end).travel < limit {
                    ask(start..end);
                }
            }
        }
    }

    /// What is left of `route` without the stops at `without`, as two pieces that come before
    /// `position` and two that come after it. Some are empty.
    pub fn pieces_around(
        &self,
        route: RouteId,
        without: Range<usize>,
        position: usize,
    ) -> [Piece; 4] {
        let (start, end, none) = (without.start, without.end, self.head(route, 0));
        if without.is_empty() {
            [self.head(route, position), none, none, self.tail(route, position)]
        } else if position <= start {
            [
                self.head(route, position),
                none,
                self.segment(route, position..start),
                self.tail(route, end),
            ]
        } else {
            let cut = position + without.len();
            [self.head(route, start), self.segment(route, end..cut), none, self.tail(route, cut)]
        }
    }
}

/// The search of [`Plan::cheapest_place`]. It works outwards from the gap that the removed stops leave, so
/// that the side of the route which spans the gap grows by one stop at a time.
struct Placing<'a> {
    plan: &'a Plan,
    route: &'a Route,
    evaluator: Evaluator<'a>,
    roads: &'a Roads,
    gap: Range<usize>,
    pieces: &'a [Piece],
    /// The pieces joined into one, and the places at which that starts and ends.
    block: DurationSegment,
    first: Place,
    last: Place,
    /// The new route's costs for load and assignment, which are the same at every place.
    known: RouteCost,
    /// A lower bound on the delta. It leaves out the time costs and the legs around the gap and the block.
    least_change: Cost,
    /// What the delta has to stay below. It falls as cheaper places are found.
    limit: Cost,
    found: Option<Insertion>,
}

impl<'a> Placing<'a> {
    /// `None` if there is nothing to place, or the route cannot take it anywhere.
    #[inline(always)]
    fn new(
        plan: &'a Plan,
        id: RouteId,
        gap: Range<usize>,
        pieces: &'a [Piece],
        limit: Cost,
    ) -> Option<Self> {
        let (problem, route, evaluator) = (&plan.problem, &plan.routes[id], plan.evaluator(id));
        let (placed, gone) =
            (pieces.iter().filter(|piece| !piece.is_empty()), StopRange::of(id, gap.clone()));
        let load = evaluator.penalties.load_cost(&evaluator.shift.vehicle_type.demand_limit, |d| {
            plan.load(id)[d] - plan.load_in(gone, d)
                + placed.clone().map(|p| plan.load_in(p.span, d)).sum()
        });
        if load >= Cost::FORBIDDEN || !plan.takes(id, placed.clone()) {
            return None;
        }
        let roads = &*evaluator.shift.vehicle_type.roads;
        let Piece { first, mut last, segment: mut block, .. } = *placed.clone().next()?;
        for piece in placed.clone().skip(1) {
            (block, last) = (block.join(roads.leg(last, piece.first), &piece.segment), piece.last);
        }
        let assignment = route.assignment_cost
            - problem.assignment_cost(id, plan.customers_in(gone))
            + problem.assignment_cost(id, placed.flat_map(|piece| plan.customers(piece)));
        let known = RouteCost { load, assignment, ..RouteCost::default() };
        let travel = route.heads[gap.start].travel + block.travel + route.tail_from(gap.end).travel;
        let least = RouteCost { vehicle: evaluator.shift.fixed_cost(), travel, ..known };
        let least_change = least.total() - route.search_cost;
        Some(Self {
            plan,
            route,
            evaluator,
            roads,
            gap,
            pieces,
            block,
            first,
            last,
            known,
            least_change,
            limit,
            found: None,
        })
    }

    #[inline(always)]
    fn try_the_gap(&mut self) {
        let (route, Range { start, end }) = (self.route, self.gap.clone());
        let (head, tail) = (&route.heads[start], route.tail_from(end));
        let link =
            Link { from: route.links[start].from, to: route.links[end].to, leg: Leg::default() };
        let leaves = head.departure(&self.evaluator.shift.vehicle_type);
        if let Some(legs) = self.promising(&link, leaves, tail.latest, self.least_change) {
            self.weigh(start, head, legs, tail);
        }
    }

    #[inline(always)]
    fn try_earlier_places(&mut self) {
        let (problem, route, least_change) =
            (&self.plan.problem, self.route, self.change_with_the_gap_closed());
        // `tail` is the new route from the stop at position `reached` on, and `next` is its first location.
        // It is extended only when a position passes the bound.
        let mut tail = *route.tail_from(self.gap.end);
        let (mut next, mut reached) = (route.links[self.gap.end].to, self.gap.start);
        for (position, link) in route.links[..self.gap.start].iter().enumerate().rev() {
            let (head, due) =
                (&route.heads[position], problem.site(route.stops[position]).window.to);
            let leaves = head.departure(&self.evaluator.shift.vehicle_type);
            let Some(legs) = self.promising(link, leaves, due, least_change) else { continue };
            for site in route.stops[position..reached].iter().rev().map(|&stop| problem.site(stop))
            {
                (tail, next) = (
                    DurationSegment::of(site).join(self.roads.leg(site.place, next), &tail),
                    site.place,
                );
            }
            reached = position;
            self.weigh(position, head, legs, &tail);
        }
    }

    #[inline(always)]
    fn try_later_places(&mut self) {
        let (problem, route, least_change) =
            (&self.plan.problem, self.route, self.change_with_the_gap_closed());
        // `head` is the new route before the stop at position `reached`, and `previous` is its last location.
        // It is extended only when a position passes the bound.
        let mut head = route.heads[self.gap.start];
        let (mut previous, mut reached) = (route.links[self.gap.start].from, self.gap.end);
        for (count, link) in route.links.iter().enumerate().skip(self.gap.end + 1) {
            let (site, tail) = (problem.site(route.stops[count - 1]), route.tail_from(count));
            let leaves = site.window.from + site.service;
            let Some(legs) = self.promising(link, leaves, tail.latest, least_change) else {
                continue;
            };
            for site in route.stops[reached..count].iter().map(|&stop| problem.site(stop)) {
                (head, previous) = (
                    head.join(self.roads.leg(previous, site.place), &DurationSegment::of(site)),
                    site.place,
                );
            }
            reached = count;
            self.weigh(count - self.gap.len(), &head, legs, tail);
        }
    }

    #[inline(always)]
    fn change_with_the_gap_closed(&self) -> Cost {
        let links = &self.route.links;
        self.least_change
            + self.roads.leg(links[self.gap.start].from, links[self.gap.end].to).cost()
    }

    /// The legs to the block and on from it in place of `link`, unless a lower bound rules that place out. The
    /// vehicle leaves the link's start at `leaves` or later, and is late if it reaches its end after `due`.
    #[inline(always)]
    fn promising(
        &self,
        link: &Link,
        leaves: Time,
        due: Time,
        least_change: Cost,
    ) -> Option<[Leg; 2]> {
        let block = &self.block;
        let (there, on) =
            (self.roads.leg(link.from, self.first), self.roads.leg(self.last, link.to));
        let arrival = leaves + there.time();
        let onward =
            arrival.max(block.earliest).min(block.latest) + block.duration - block.warp + on.time();
        let late = block.warp + arrival.above(block.latest) + onward.above(due);
        let least = least_change + there.cost() + on.cost() - link.leg.cost();
        (least + self.evaluator.penalties.time.lateness.times(late.0) < self.limit)
            .then_some([there, on])
    }

    /// Evaluates the route with the block at `position`, and records that place if it is the cheapest so far.
    #[inline(always)]
    fn weigh(
        &mut self,
        position: usize,
        head: &DurationSegment,
        [there, on]: [Leg; 2],
        tail: &DurationSegment,
    ) {
        let (route, whole) = (self.route, head.join(there, &self.block).join(on, tail));
        let stops = || {
            let left =
                route.stops[..self.gap.start].iter().chain(&route.stops[self.gap.end..]).copied();
            let placed = self.pieces.iter().flat_map(|piece| self.plan.customers(piece));
            left.clone().take(position).chain(placed).chain(left.skip(position))
        };
        if let Some(total) =
            self.evaluator.below(route.search_cost + self.limit, &whole, self.known, stops)
        {
            self.limit = total - route.search_cost;
            self.found =
                Some(Insertion { route: self.evaluator.shift.route(), position, cost: self.limit });
        }
    }
}

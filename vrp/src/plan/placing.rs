//! Finds the cheapest place in one route for stops that stay together.

use std::ops::Range;

use smallvec::SmallVec;

use super::route::Link;
use super::{Insertion, Piece, Plan, Rewrite, StopRange};
use crate::evaluation::DurationSegment;
use crate::problem::{Leg, Place};
use crate::{Cost, RouteId, Time};

impl Plan {
    /// The cheapest allowed place for `pieces`, kept together, in what is left of a route without
    /// the stops at `without`. The result's cost is the change in that route's cost, which must be
    /// below `limit`, and its position counts the stops that are left.
    ///
    /// Each position takes constant time. [`pieces_around`](Self::pieces_around) gives the pieces around it.
    pub fn cheapest_place(
        &self,
        id: RouteId,
        without: Range<usize>,
        pieces: &[Piece],
        mut limit: Cost,
    ) -> Option<Insertion> {
        let (problem, route) = (&self.problem, &self.routes[id]);
        let (vehicle, pieces) =
            (&problem.shift(id).vehicle_type, pieces.iter().filter(|p| !p.is_empty()));
        let (load, gone) = (self.load(id), StopRange::of(id, without.clone()));
        let rates = self.penalties.on(id);
        let load_cost = rates.load_cost(&vehicle.capacity, |d| {
            load[d] - self.load_in(gone, d) + pieces.clone().map(|p| self.load_in(p.span, d)).sum()
        });
        if load_cost >= Cost::FORBIDDEN || !self.takes(id, pieces.clone()) {
            return None;
        }
        let Piece { first, mut last, segment: mut block, .. } = *pieces.clone().next()?;
        for piece in pieces.clone().skip(1) {
            (block, last) =
                (block.join(problem.leg(last, piece.first), &piece.segment), piece.last);
        }

        let (start, end) = (without.start, without.end);
        let (before, after) = (route.links[start].from, route.links[end].to);
        // The change in cost, but for the time and for the legs around the gap and the pieces.
        let kept = route.heads[start].travel + route.tail_from(end).travel;
        let stability_cost = route.stability_cost
            - problem.stability_cost(id, self.customers_in(gone))
            + problem.stability_cost(id, pieces.clone().flat_map(|piece| self.customers(piece)));
        let known = vehicle.fixed_cost + load_cost + stability_cost + kept + block.travel
            - route.search_cost;
        let bridged = known + problem.leg(before, after).cost();
        let mut found = None;
        // The legs to and from the pieces and a lower bound on the change, if that is below `limit`.
        // The vehicle leaves `from` at `leaves` or later, and is late if it reaches `to` after `due`.
        let promising =
            |(from, leaves): (Place, Time), (to, due): (Place, Time), known: Cost, limit: Cost| {
                let (there, on) = (problem.leg(from, first), problem.leg(last, to));
                let (least, arrival) = (known + there.cost() + on.cost(), leaves + there.time());
                let onward = arrival.max(block.earliest).min(block.latest) + block.duration
                    - block.warp
                    + on.time();
                let late = block.warp + arrival.above(block.latest) + onward.above(due);
                (least + rates.time.lateness.times(late.0) < limit).then_some((there, on, least))
            };
        let mut weigh = |position: usize,
                         head: &DurationSegment,
                         (there, on, least): (Leg, Leg, Cost),
                         tail: &DurationSegment,
                         limit: Cost| {
            let whole = head.join(there, &block).join(on, tail);
            let left = route.stops[..start].iter().chain(&route.stops[end..]).copied();
            let placed = pieces.clone().flat_map(|piece| self.customers(piece));
            let stops = || left.clone().take(position).chain(placed).chain(left.skip(position));
            let cost = least + self.time_cost(id, &whole, limit - least, stops)?;
            (cost < limit && route.search_cost + cost < Cost::FORBIDDEN).then(|| {
                found = Some(Insertion { route: id, position, cost });
                cost
            })
        };

        // Works outwards from the gap. The side that spans it is joined up only when it is needed.
        let (mut head, mut tail) = (route.heads[start], *route.tail_from(end));
        if let Some(legs) =
            promising((before, head.departure(vehicle)), (after, tail.latest), known, limit)
        {
            limit = weigh(start, &head, legs, &tail, limit).unwrap_or(limit);
        }
        let (mut next, mut reached) = (after, start);
        for (position, link) in route.links[..start].iter().enumerate().rev() {
            let (head, due) =
                (&route.heads[position], problem.site(route.stops[position]).window.to);
            let known = bridged - link.leg.cost();
            let Some(legs) =
                promising((link.from, head.departure(vehicle)), (link.to, due), known, limit)
            else {
                continue;
            };
            for site in route.stops[position..reached].iter().rev().map(|&stop| problem.site(stop))
            {
                (tail, next) = (
                    DurationSegment::of(site).join(problem.leg(site.place, next), &tail),
                    site.place,
                );
            }
            (reached, limit) =
                (position, weigh(position, head, legs, &tail, limit).unwrap_or(limit));
        }
        let (mut previous, mut reached) = (before, end);
        for (count, link) in route.links.iter().enumerate().skip(end + 1) {
            let (site, tail) = (problem.site(route.stops[count - 1]), route.tail_from(count));
            let (leaves, known) = (site.window.from + site.service, bridged - link.leg.cost());
            let Some(legs) = promising((link.from, leaves), (link.to, tail.latest), known, limit)
            else {
                continue;
            };
            for site in route.stops[reached..count].iter().map(|&stop| problem.site(stop)) {
                (head, previous) = (
                    head.join(problem.leg(previous, site.place), &DurationSegment::of(site)),
                    site.place,
                );
            }
            (reached, limit) =
                (count, weigh(count - without.len(), &head, legs, tail, limit).unwrap_or(limit));
        }

        debug_assert!(found.is_none_or(|at| {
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

    /// Calls `found` with the [cheapest place](Self::cheapest_place) for `piece` below `limit`, for
    /// no stops left out of the route and for each segment of up to `max_length`. Most segments are
    /// ruled out from three legs, so this is far quicker than asking for each.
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
        let leg = |from, to| problem.leg(from, to).least_cost();
        let detour = |link: &Link| {
            leg(link.from, piece.first) + leg(piece.last, link.to) - link.leg.least_cost()
        };
        let least_detour = route.links.iter().map(detour).min().unwrap_or_default();
        let known =
            problem.shift(id).vehicle_type.fixed_cost + piece.segment.travel - route.search_cost;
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

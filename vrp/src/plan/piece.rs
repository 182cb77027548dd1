//! Runs of consecutive stops, from which moves are put together.

use std::ops::Range;

use smallvec::SmallVec;

use super::Plan;
use crate::evaluation::DurationSegment;
use crate::problem::Place;
use crate::{CustomerId, Load, RouteId};

/// Some consecutive stops of a route, forwards or backwards, or one unserved customer. It holds their
/// duration segment, and is valid until that route changes.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub(super) span: StopRange,
    pub(super) first: Place,
    pub(super) last: Place,
    pub(super) segment: DurationSegment,
}

/// Which stops a piece stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct StopRange {
    /// `None` for an unserved customer, whose index is then `start`.
    pub(super) route: Option<RouteId>,
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) reversed: bool,
}

impl StopRange {
    pub(super) fn of(route: RouteId, positions: Range<usize>) -> Self {
        let (start, end) = (positions.start as u32, positions.end as u32);
        Self { route: Some(route), start, end, reversed: false }
    }
}

impl Piece {
    /// How many stops it has.
    #[inline]
    pub fn len(&self) -> usize {
        (self.span.end - self.span.start) as usize
    }

    /// Whether it has no stops.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.span.start == self.span.end
    }

    /// The positions that it covers in its route.
    #[inline]
    pub fn positions(&self) -> Range<usize> {
        self.span.start as usize..self.span.end as usize
    }

    #[inline]
    fn empty(route: RouteId, position: usize) -> Self {
        let (span, nowhere) = (StopRange::of(route, position..position), Place::NOWHERE);
        Self { span, first: nowhere, last: nowhere, segment: DurationSegment::DEPOT }
    }
}

impl Plan {
    /// The first `count` stops of a route. Takes constant time.
    #[inline]
    pub fn head(&self, id: RouteId, count: usize) -> Piece {
        if count == 0 {
            return Piece::empty(id, 0);
        }
        let route = &self.routes[id];
        Piece {
            span: StopRange::of(id, 0..count),
            first: route.links[0].to,
            last: route.links[count].from,
            segment: route.heads[count].without_start(route.links[0].leg),
        }
    }

    /// The stops of a route from `position` on. Takes constant time.
    #[inline]
    pub fn tail(&self, id: RouteId, position: usize) -> Piece {
        let route = &self.routes[id];
        let length = route.stops.len();
        if position == length {
            return Piece::empty(id, length);
        }
        Piece {
            span: StopRange::of(id, position..length),
            first: route.links[position].to,
            last: route.links[length].from,
            segment: route.tail_from(position).without_end(route.links[length].leg),
        }
    }

    /// One customer, served or not. Takes constant time.
    #[inline]
    pub fn stop(&self, customer: CustomerId) -> Piece {
        let site = self.problem.site(customer);
        let span = match self.position(customer) {
            Some((route, position)) => StopRange::of(route, position..position + 1),
            None => {
                StopRange { route: None, start: customer.0, end: customer.0 + 1, reversed: false }
            }
        };
        Piece { span, first: site.place, last: site.place, segment: DurationSegment::of(site) }
    }

    /// The stops of a route at `positions`. Takes linear time, so a scan over lengths should start with one
    /// stop and use [`grow`](Self::grow).
    #[inline]
    pub fn segment(&self, route: RouteId, positions: Range<usize>) -> Piece {
        let mut piece = Piece::empty(route, positions.start);
        positions.for_each(|_| self.grow(&mut piece));
        piece
    }

    /// The stops of a route at `positions`, last first. Takes linear time.
    #[inline]
    pub fn reversed(&self, route: RouteId, positions: Range<usize>) -> Piece {
        let mut piece = Piece::empty(route, positions.start);
        piece.span.reversed = true;
        positions.for_each(|_| self.grow(&mut piece));
        piece
    }

    /// Adds its route's next stop to `piece`: at the end, or at the front if it is reversed.
    /// Takes constant time.
    ///
    /// # Panics
    /// If there is no next stop.
    #[inline]
    pub fn grow(&self, piece: &mut Piece) {
        let id = piece.span.route.expect("an unserved customer has no next");
        let (route, position) = (&self.routes[id], piece.span.end as usize);
        let site = self.problem.site(route.stops[position]);
        let stop = DurationSegment::of(site);
        if piece.is_empty() {
            (piece.first, piece.last, piece.segment) = (site.place, site.place, stop);
        } else if piece.span.reversed {
            let leg = self.problem.shift(id).vehicle_type.roads.leg(site.place, piece.first);
            (piece.first, piece.segment) = (site.place, stop.join(leg, &piece.segment));
        } else {
            let leg = route.links[position].leg;
            (piece.last, piece.segment) = (site.place, piece.segment.join(leg, &stop));
        }
        piece.span.end += 1;
    }

    /// The piece as the vehicle of `route` would drive it. That takes linear time if its own vehicle has other
    /// roads.
    pub(super) fn driven_by(&self, route: RouteId, piece: &Piece) -> Piece {
        let roads = |route| &self.problem.shift(route).vehicle_type.roads;
        if piece.len() < 2 || piece.span.route.is_none_or(|own| roads(own) == roads(route)) {
            return *piece;
        }
        let sites = self.customers(piece).map(|stop| self.problem.site(stop));
        Piece { segment: DurationSegment::through(roads(route), sites), ..*piece }
    }

    /// Each of the pieces, [as it would be driven](Self::driven_by) on `route`.
    pub(super) fn all_driven_by(&self, route: RouteId, pieces: &[Piece]) -> SmallVec<[Piece; 6]> {
        pieces.iter().map(|piece| self.driven_by(route, piece)).collect()
    }

    /// The customers of a piece, in the order in which it visits them.
    pub fn customers(&self, piece: &Piece) -> impl Iterator<Item = CustomerId> + Clone + use<'_> {
        self.customers_in(piece.span)
    }

    #[inline]
    pub(super) fn customers_in(&self, span: StopRange) -> impl Iterator<Item = CustomerId> + Clone {
        (span.start..span.end).map(move |index| {
            let index = if span.reversed { span.end - 1 - (index - span.start) } else { index };
            span.route.map_or(CustomerId(index), |route| self.stops(route)[index as usize])
        })
    }

    #[inline]
    pub(super) fn load_in(&self, span: StopRange, dimension: usize) -> Load {
        let Some(route) = span.route else {
            return self.problem.demand(CustomerId(span.start))[dimension];
        };
        let (loads, dimensions) = (&self.routes[route].loads, self.problem.dimensions().len());
        loads[span.end as usize * dimensions + dimension]
            - loads[span.start as usize * dimensions + dimension]
    }
}

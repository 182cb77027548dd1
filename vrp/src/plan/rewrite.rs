//! A move is described once, as the pieces of the new routes. The same description is used to compute its
//! delta and to apply it.

use std::{fmt, mem};

use smallvec::SmallVec;

use super::Piece;
use super::piece::StopRange;
use crate::{CustomerId, RouteId};

/// What one route is to consist of, or which stops are to be left unserved.
#[derive(Clone, Copy, Debug)]
pub struct Rewrite<'a> {
    pub(super) route: Option<RouteId>,
    pub(super) pieces: &'a [Piece],
}

impl<'a> Rewrite<'a> {
    /// `route` is to visit `pieces`, in order.
    #[inline]
    pub fn new(route: RouteId, pieces: &'a [Piece]) -> Self {
        Self { route: Some(route), pieces }
    }

    /// The stops of `pieces` are to be left unserved.
    #[inline]
    pub fn unserve(pieces: &'a [Piece]) -> Self {
        Self { route: None, pieces }
    }
}

/// Some [`Rewrite`]s, kept so that they can be applied later. It is valid until one of their routes changes.
/// A move of up to four routes and a dozen pieces does not allocate.
#[derive(Clone, Debug, Default)]
pub struct Move {
    /// For each rewrite, its route (`None` for stops to be left unserved) and the end of its range in
    /// `spans`.
    pub(super) routes: SmallVec<[(Option<RouteId>, u32); 4]>,
    pub(super) spans: SmallVec<[StopRange; 12]>,
}

impl Move {
    /// The move that makes all these rewrites at once.
    #[inline]
    pub fn new(rewrites: &[Rewrite]) -> Self {
        let mut all = Self::default();
        rewrites.iter().for_each(|&rewrite| all.push(rewrite));
        all
    }

    /// Adds a rewrite.
    #[inline]
    pub fn push(&mut self, Rewrite { route, pieces }: Rewrite) {
        self.spans.extend(pieces.iter().filter(|piece| !piece.is_empty()).map(|piece| piece.span));
        self.routes.push((route, self.spans.len() as u32));
    }

    /// Takes all rewrites out, and keeps the memory.
    pub fn clear(&mut self) {
        self.routes.clear();
        self.spans.clear();
    }

    pub(super) fn rewrites(&self) -> impl Iterator<Item = (Option<RouteId>, &[StopRange])> {
        let mut start = 0;
        self.routes.iter().map(move |&(route, end)| {
            (route, &self.spans[mem::replace(&mut start, end as usize)..end as usize])
        })
    }
}

/// Why a plan did not make a change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// The route would break a hard rule that the schedule has not relaxed.
    Forbidden(RouteId),
    /// The customer would be in two places.
    Doubled(CustomerId),
    /// The customer's route is rewritten, but no piece holds the customer.
    Lost(CustomerId),
    /// The move names this route twice, or stops that it does not have.
    Malformed(RouteId),
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Forbidden(route) => write!(f, "route {} would break a hard rule", route.0),
            Self::Doubled(customer) => write!(f, "customer {} would be in two places", customer.0),
            Self::Lost(customer) => write!(f, "customer {} would be lost", customer.0),
            Self::Malformed(route) => {
                write!(f, "the move names route {} twice, or stops that it lacks", route.0)
            }
        }
    }
}

impl std::error::Error for Refusal {}

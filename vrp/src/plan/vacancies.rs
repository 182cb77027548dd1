//! Tracks the used routes and the first empty route of each class, so that a search tries only one of several
//! interchangeable empty routes.

use std::iter;

use crate::problem::Bits;
use crate::{Problem, RouteId, Shift};

pub(super) struct Vacancies {
    /// The routes that have stops, and the first empty one of each class.
    open: Bits,
    /// The routes that have stops.
    used: Bits,
    /// The first empty route of each class.
    spare: Bits,
    first_empty: Vec<Option<RouteId>>,
}

impl Vacancies {
    pub(super) fn new(problem: &Problem) -> Self {
        let open = problem.first_shifts().clone();
        let first_empty = open.iter().map(|route| Some(RouteId::new(route))).collect();
        Self { used: Bits::empty(problem.shifts().len()), spare: open.clone(), open, first_empty }
    }

    #[inline]
    pub(super) fn open(&self) -> &Bits {
        &self.open
    }

    #[inline]
    pub(super) fn used(&self) -> &Bits {
        &self.used
    }

    #[inline]
    pub(super) fn spare(&self) -> &Bits {
        &self.spare
    }

    pub(super) fn first_empty(&self, shift: &Shift) -> Option<RouteId> {
        self.first_empty[shift.class]
    }

    /// Updates the sets after `route` has become empty, or has got its first stops.
    pub(super) fn update(
        &mut self,
        problem: &Problem,
        route: RouteId,
        is_empty: impl Fn(RouteId) -> bool,
    ) {
        self.used.set(route.index(), !is_empty(route));
        let first = &mut self.first_empty[problem.shift(route).class];
        first.inspect(|first| self.spare.set(first.index(), false));
        if !is_empty(route) {
            self.open.set(route.index(), true);
            if *first == Some(route) {
                let mut later = iter::successors(*first, |&r| problem.shift(r).next_in_class);
                *first = later.find(|&route| is_empty(route));
                first.inspect(|next| self.open.set(next.index(), true));
            }
        } else if first.is_some_and(|first| first < route) {
            self.open.set(route.index(), false);
        } else if let Some(former) = first.replace(route) {
            self.open.set(former.index(), false);
        }
        first.inspect(|first| self.spare.set(first.index(), true));
    }
}

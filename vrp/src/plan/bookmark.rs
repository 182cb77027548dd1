//! Lets a search find out which routes have changed since it last saw a plan.

use smallvec::SmallVec;

use super::Plan;
use super::stamp::Stamp;
use crate::RouteId;

/// The most bookmarks that a plan keeps. Beyond that the oldest is dropped, and its search scans every route
/// again.
const MAX_BOOKMARKS: usize = 16;

/// Identifies one local search. Each plan stores under this key when that search last finished with it. The
/// mark is copied with the plan, so it stays right when a driver goes back to its incumbent.
#[derive(Debug)]
pub(crate) struct Bookmark(Stamp);

impl Bookmark {
    pub(crate) fn new() -> Self {
        Self(Stamp::next())
    }
}

/// Counts a plan's changes, and holds the count at which each bookmark was last set.
#[derive(Default)]
pub(super) struct History {
    pub(super) now: u64,
    marks: SmallVec<[(Stamp, u64); MAX_BOOKMARKS]>,
}

impl History {
    #[inline]
    pub(super) fn copy_from(&mut self, source: &Self) {
        self.now = source.now;
        if !(self.marks.is_empty() && source.marks.is_empty()) {
            self.marks.clear();
            self.marks.extend_from_slice(&source.marks);
        }
    }
}

impl Plan {
    /// The number of the plan's latest change.
    pub(crate) fn now(&self) -> u64 {
        self.history.now
    }

    /// The number of a route's latest change, or 0 if it has had none.
    pub(crate) fn changed_at(&self, route: RouteId) -> u64 {
        self.changed_at[route.index()]
    }

    /// [`now`](Self::now), as it was when `bookmark` was last set.
    pub(crate) fn marked_at(&self, bookmark: &Bookmark) -> u64 {
        self.history.marks.iter().find(|mark| mark.0 == bookmark.0).map_or(0, |mark| mark.1)
    }

    pub(crate) fn set_bookmark(&mut self, bookmark: &Bookmark) {
        let History { now, marks } = &mut self.history;
        marks.retain(|mark| mark.0 != bookmark.0);
        if marks.len() == MAX_BOOKMARKS {
            marks.remove(0);
        }
        marks.push((bookmark.0, *now));
    }
}

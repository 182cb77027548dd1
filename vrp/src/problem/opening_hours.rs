//! A customer's windows, where it has several or they differ by day.

use std::sync::Arc;

use super::Bits;
use crate::spec::Window;

/// Each window with the days on which it is open, or `None` for all. They are in the order of their openings.
#[derive(Clone, Debug)]
pub(super) struct OpeningHours(Box<[(Window, Option<Arc<Bits>>)]>);

impl OpeningHours {
    /// `days` is the length of the horizon. Windows that are open on none of its days are dropped.
    pub(super) fn new(
        windows: impl Iterator<Item = (Window, Option<Arc<Bits>>)>,
        days: usize,
    ) -> Self {
        let windows = windows.map(|(window, own)| (window, own.filter(|own| own.len() < days)));
        let mut windows: Vec<_> =
            windows.filter(|(_, own)| own.as_ref().is_none_or(|own| own.len() > 0)).collect();
        windows.sort_by_key(|(window, _)| (window.from, -window.to));
        Self(windows.into())
    }

    #[inline]
    pub(super) fn on(&self, day: usize) -> impl Iterator<Item = Window> + Clone {
        let open = self
            .0
            .iter()
            .filter(move |(_, days)| days.as_ref().is_none_or(|days| days.contains(day)));
        open.map(|&(window, _)| window)
    }

    /// From the first opening to the last close.
    pub(super) fn hull(&self) -> Window {
        let windows = self.0.iter().map(|&(window, _)| window);
        windows.reduce(|a, b| Window { from: a.from, to: a.to.max(b.to) }).unwrap_or(Window::OPEN)
    }

    /// Whether each day that has a window has just the [`hull`](Self::hull).
    pub(super) fn is_one_window(&self) -> bool {
        self.0.windows(2).all(|pair| pair[0].0 == pair[1].0)
    }

    /// The sets of days that its windows are limited to.
    pub(super) fn day_sets(&self) -> impl Iterator<Item = &Bits> {
        self.0.iter().filter_map(|(_, days)| days.as_deref())
    }
}

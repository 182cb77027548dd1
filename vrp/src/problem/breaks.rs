//! A shift's breaks, in the order in which routes are scheduled around them.

use crate::Time;
use crate::spec::{Break, Window};

/// A break that starts within a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WindowBreak {
    pub(crate) duration: Time,
    pub(crate) window: Window,
}

/// No stretch of a route between breaks of `duration` may be longer than `after`. Such a break is a *rest*.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RestRule {
    pub(crate) duration: Time,
    pub(crate) after: Time,
}

#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Breaks {
    /// In the order in which their windows close.
    pub(crate) windows: Vec<WindowBreak>,
    /// By `after`. Each is longer than those before it, which would else cover it.
    pub(crate) rests: Vec<RestRule>,
}

impl Breaks {
    pub(super) fn new(given: &[Break]) -> Self {
        let mut breaks = Self::default();
        for &Break { duration, window, after } in given {
            breaks.windows.extend(window.map(|window| WindowBreak { duration, window }));
            breaks.rests.extend(after.map(|after| RestRule { duration, after }));
        }
        breaks.windows.sort_by_key(|one| one.window.to);
        breaks.rests.sort_by_key(|rule| (rule.after, -rule.duration));
        let mut longest = Time::ZERO;
        breaks.rests.retain(|rule| {
            let is_longer = rule.duration > longest;
            longest = longest.max(rule.duration);
            is_longer
        });
        breaks
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.windows.is_empty() && self.rests.is_empty()
    }
}

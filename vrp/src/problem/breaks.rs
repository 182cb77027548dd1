//! A shift's breaks, in the order in which routes are scheduled around them.

use smallvec::SmallVec;

use crate::spec::{Break, Window};
use crate::{TakenBreak, Time, limits};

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

impl RestRule {
    fn is_met_by(&self, taken: &TakenBreak) -> bool {
        taken.end - taken.start >= self.duration
    }

    /// When the last stretch began, on a route with this start and these breaks.
    pub(crate) fn last_end(&self, start: Time, taken: &[TakenBreak]) -> Time {
        taken.iter().rfind(|own| self.is_met_by(own)).map_or(start, |own| own.end)
    }
}

#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Breaks {
    /// In the order in which their windows close.
    pub(crate) windows: Vec<WindowBreak>,
    /// Sorted by `after`. Each is longer than those before it: a rule that an earlier one already satisfies is dropped.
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

    /// For each of the `windows`, when the crew began that break, even if that was too late. A break that it could take
    /// at the depot before leaving counts as begun in time.
    fn begun(&self, start: Time, taken: &[TakenBreak]) -> SmallVec<[Option<Time>; limits::BREAKS]> {
        let mut unused: SmallVec<[_; limits::BREAKS]> = taken.into();
        let mut take = |rule: &WindowBreak, latest: Time| {
            let fits = |own: &TakenBreak| {
                own.end - own.start >= rule.duration
                    && (rule.window.from..=latest).contains(&own.start)
            };
            unused.iter().position(fits).map(|index| unused.remove(index).start)
        };
        let at_depot = |rule: &WindowBreak| {
            Some(rule.window.from).filter(|&from| from + rule.duration <= start)
        };
        let mut begun: SmallVec<[Option<Time>; limits::BREAKS]> =
            self.windows.iter().map(|rule| take(rule, rule.window.to).or(at_depot(rule))).collect();
        for (own, rule) in begun.iter_mut().zip(&self.windows) {
            *own = own.or_else(|| take(rule, Time::UNLIMITED));
        }
        begun
    }

    /// The breaks that are still due at `now`, on a route with this start and these breaks. One that is overdue is due at once.
    pub(crate) fn left(&self, start: Time, taken: &[TakenBreak], now: Time) -> Self {
        let due = self.windows.iter().zip(self.begun(start, taken)).filter(|own| own.1.is_none());
        let open = |(rule, _): (&WindowBreak, _)| WindowBreak {
            window: Window { to: rule.window.to.max(now), ..rule.window },
            ..*rule
        };
        Self { windows: due.map(open).collect(), rests: self.rests.clone() }
    }

    /// How long after they are due the crew gets its breaks, on a route with these ends and these breaks.
    pub(crate) fn overdue(&self, [start, end]: [Time; 2], taken: &[TakenBreak]) -> Time {
        let windows = self.windows.iter().zip(self.begun(start, taken));
        let late = windows.map(|(rule, begun)| begun.unwrap_or(end).above(rule.window.to));
        let too_long = |rule: &RestRule| -> Time {
            let rests = taken.iter().filter(|own| rule.is_met_by(own));
            let froms = [start].into_iter().chain(rests.clone().map(|own| own.end));
            let stretches = froms.zip(rests.map(|own| own.start).chain([end]));
            stretches.map(|(from, to)| (to - from).above(rule.after)).sum()
        };
        late.chain(self.rests.iter().map(too_long).max()).sum()
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.windows.is_empty() && self.rests.is_empty()
    }
}

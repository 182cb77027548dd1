//! Sets of days, as indices into the horizon.

use std::sync::Arc;

use super::Bits;
use crate::spec::{Date, Days};

/// How many sets are remembered. Opening hours repeat a few sets very often.
const REMEMBERED: usize = 16;

pub(super) struct Calendar<'a> {
    /// `None` for one nameless day.
    pub(super) horizon: Option<Vec<Date>>,
    recent: Vec<(&'a Days, Arc<Bits>)>,
}

impl<'a> Calendar<'a> {
    pub(super) fn new(horizon: Option<Vec<Date>>) -> Self {
        Self { horizon, recent: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.horizon.as_ref().map_or(1, Vec::len)
    }

    /// `None` stands for all days.
    pub(super) fn days(&self, days: Option<&Days>) -> Bits {
        let flags =
            days.zip(self.horizon.as_ref()).and_then(|(days, horizon)| days.among(horizon).ok());
        Bits::from_fn(self.len(), |day| flags.as_ref().is_none_or(|flags| flags[day]))
    }

    /// Like [`days`](Self::days), in memory that equal sets mostly share.
    pub(super) fn shared(&mut self, days: &'a Days) -> Arc<Bits> {
        if let Some((_, known)) = self.recent.iter().find(|(own, _)| *own == days) {
            return known.clone();
        }
        let bits = Arc::new(self.days(Some(days)));
        self.recent.truncate(REMEMBERED - 1);
        self.recent.insert(0, (days, bits.clone()));
        bits
    }
}

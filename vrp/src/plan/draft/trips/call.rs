//! A route as a list of stops and reloads.

use crate::evaluation::Evaluator;
use crate::problem::DepotId;
use crate::{Cost, CustomerId};

/// A place at which a vehicle halts between its start and its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Call {
    Stop(CustomerId),
    Reload(DepotId),
}

impl Call {
    /// Each stop, with the reload that follows it.
    #[inline]
    pub(crate) fn stops(
        calls: &[Self],
    ) -> impl Iterator<Item = (CustomerId, Option<DepotId>)> + Clone {
        calls.iter().enumerate().filter_map(|(index, call)| match (*call, calls.get(index + 1)) {
            (Self::Stop(stop), Some(&Self::Reload(depot))) => Some((stop, Some(depot))),
            (Self::Stop(stop), _) => Some((stop, None)),
            (Self::Reload(_), _) => None,
        })
    }

    /// Keeps the stops that are wanted, and the reloads that then still lie between two stops.
    #[inline]
    pub(crate) fn retain(calls: &mut Vec<Self>, mut is_wanted: impl FnMut(CustomerId) -> bool) {
        let mut is_after_stop = false;
        calls.retain(|call| match *call {
            Self::Stop(stop) => is_wanted(stop).then(|| is_after_stop = true).is_some(),
            Self::Reload(_) => std::mem::take(&mut is_after_stop),
        });
        calls.pop_if(|call| matches!(call, Self::Reload(_)));
    }

    /// Writes the reloads into a table by customer, which is empty if no vehicle reloads.
    #[inline]
    pub(crate) fn note_reloads(calls: &[Self], table: &mut [Option<DepotId>]) {
        if !table.is_empty() {
            Self::stops(calls).for_each(|(stop, reload)| table[stop.index()] = reload);
        }
    }

    /// Calls `read` with an evaluator that knows the reloads among `calls`. `table` is a buffer for them, with
    /// an entry for each customer.
    #[inline]
    pub(crate) fn evaluate<T>(
        calls: &[Self],
        evaluator: Evaluator,
        table: &mut [Option<DepotId>],
        read: impl FnOnce(Evaluator) -> T,
    ) -> T {
        Self::note_reloads(calls, table);
        read(evaluator.with_reloads(table))
    }

    /// The [exact](Evaluator::exact) cost of a route with these calls.
    pub(crate) fn cost(
        calls: &[Self],
        evaluator: Evaluator,
        table: &mut [Option<DepotId>],
    ) -> Option<Cost> {
        Self::evaluate(calls, evaluator, table, |own| {
            own.exact_for(Self::stops(calls).map(|(stop, _)| stop))
        })
    }
}

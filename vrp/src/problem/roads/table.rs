use std::sync::Arc;

use super::{Leg, Legs, Place, pairs};
use crate::Cost;

/// Every leg. The four arrays share their memory wherever they are equal.
#[derive(Clone)]
pub(crate) struct Table {
    pub(crate) size: usize,
    /// By origin, then by destination.
    cost: Arc<[u32]>,
    time: Arc<[u32]>,
    /// By destination, then by origin.
    cost_back: Arc<[u32]>,
    time_back: Arc<[u32]>,
}

impl Table {
    pub(super) fn new(size: usize, leg: impl Fn(Place, Place) -> Leg) -> Self {
        let (cost, time): (Vec<_>, Vec<_>) =
            pairs(size).map(|(from, to)| leg(from, to)).map(|leg| (leg.cost, leg.time)).unzip();
        let transposed = |cells: &Arc<[u32]>| {
            let flipped = pairs(size).map(|(to, from)| cells[from.index() * size + to.index()]);
            shared_if_equal(flipped.collect(), cells)
        };
        let cost = Arc::from(cost);
        let (time, cost_back) = (shared_if_equal(time, &cost), transposed(&cost));
        let time_back =
            if Arc::ptr_eq(&time, &cost) { cost_back.clone() } else { transposed(&time) };
        Self { size, cost, time, cost_back, time_back }
    }

    #[inline(always)]
    pub(super) fn leg(&self, from: Place, to: Place) -> Leg {
        let cell = from.index() * self.size + to.index();
        Leg { cost: self.cost[cell], time: self.time[cell] }
    }

    #[inline]
    pub(crate) fn around(&self, place: Place) -> Rows<'_> {
        let row = place.index() * self.size..(place.index() + 1) * self.size;
        Rows {
            cost: &self.cost[row.clone()],
            time: &self.time[row.clone()],
            cost_back: &self.cost_back[row.clone()],
            time_back: &self.time_back[row],
        }
    }
}

/// The legs from one place to every other, and back.
pub(crate) struct Rows<'a> {
    pub(crate) cost: &'a [u32],
    pub(crate) time: &'a [u32],
    pub(crate) cost_back: &'a [u32],
    pub(crate) time_back: &'a [u32],
}

fn shared_if_equal(cells: Vec<u32>, other: &Arc<[u32]>) -> Arc<[u32]> {
    if *cells == **other { other.clone() } else { cells.into() }
}

impl Legs for Rows<'_> {
    #[inline]
    fn to(&self, place: Place) -> Leg {
        Leg { cost: self.cost[place.index()], time: self.time[place.index()] }
    }

    #[inline]
    fn back_from(&self, place: Place) -> Leg {
        Leg { cost: self.cost_back[place.index()], time: self.time_back[place.index()] }
    }

    #[inline(always)]
    fn least_cost_between(&self, from: Place, to: Place) -> Cost {
        Cost(i64::from(self.cost_back[from.index()]) + i64::from(self.cost[to.index()]))
    }
}

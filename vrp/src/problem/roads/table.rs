use std::sync::Arc;

use super::{Leg, Legs, Place};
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
        let (mut cost, mut own_time) = (zeros(size), None::<Arc<[u32]>>);
        let (costs, mut times) = (Arc::make_mut(&mut cost), vec![0; size]);
        for (from, start) in (0..size as u32).map(Place).zip((0..).step_by(size.max(1))) {
            let row = start..start + size;
            for (to, cells) in (0..).map(Place).zip(costs[row.clone()].iter_mut().zip(&mut times)) {
                Leg { cost: *cells.0, time: *cells.1 } = leg(from, to);
            }
            // The times need a table of their own only from the first that is not its leg's cost.
            if own_time.is_some() || costs[row.clone()] != times {
                let table = own_time.get_or_insert_with(|| Arc::from(&*costs));
                Arc::make_mut(table)[row].copy_from_slice(&times);
            }
        }
        let cost_back = transposed(&cost, size);
        let (time, time_back) = match own_time {
            Some(time) => (time.clone(), transposed(&time, size)),
            None => (cost.clone(), cost_back.clone()),
        };
        Self { size, cost, time, cost_back, time_back }
    }

    /// Legs that cost their times. `fill` writes those from one place over zeros.
    pub(super) fn of_times(size: usize, fill: impl Fn(Place, &mut [u32])) -> Self {
        let mut time = zeros(size);
        let rows = Arc::make_mut(&mut time).chunks_mut(size.max(1));
        (0..).map(Place).zip(rows).for_each(|(from, row)| fill(from, row));
        let back = transposed(&time, size);
        Self { size, cost: time.clone(), time, cost_back: back.clone(), time_back: back }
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

fn zeros(size: usize) -> Arc<[u32]> {
    std::iter::repeat_n(0, size * size).collect()
}

/// The same memory, if the table is symmetric. It goes through bands of columns, whose cache lines are then read once.
fn transposed(cells: &Arc<[u32]>, size: usize) -> Arc<[u32]> {
    const BAND: usize = 32;
    let bands = || (0..size).step_by(BAND).map(|first| first..size.min(first + BAND));
    let is_mirrored = |a: usize, b: usize| cells[a * size + b] == cells[b * size + a];
    if bands().all(|band| (0..band.end).all(|a| band.clone().all(|b| is_mirrored(a, b)))) {
        return cells.clone();
    }
    let mut flipped = zeros(size);
    let target = Arc::make_mut(&mut flipped);
    for band in bands() {
        for from in 0..size {
            band.clone().for_each(|to| target[to * size + from] = cells[from * size + to]);
        }
    }
    flipped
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_odd_leg_is_kept_in_both_directions_wherever_it_is() {
        let places = || (0..70).map(Place);
        for odd in [(0, 1), (33, 2), (31, 69), (69, 68)] {
            let leg = |from: Place, to: Place| {
                let cost = from.0 + to.0;
                Leg { cost, time: cost + u32::from((from.0, to.0) == odd) }
            };
            let table = Table::new(70, leg);
            for (a, b) in places().flat_map(|a| places().map(move |b| (a, b))) {
                assert_eq!([table.leg(a, b), table.around(b).back_from(a)], [leg(a, b); 2]);
            }
        }
    }
}

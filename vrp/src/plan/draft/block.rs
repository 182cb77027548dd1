//! Sixteen nodes of a route side by side, in vector registers.
//!
//! Quantities are thousandths in `f32`, which holds whole numbers up to 2^24 exactly. Only
//! operations that round alike on every processor are used, so a run does not depend on which
//! instructions it gets.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, u8x64};

use crate::evaluation::Amounts;

pub(super) const LANES: usize = 16;
pub(super) type Lanes = [f32; LANES];

/// Beyond any real time, cost or coordinate, and still finite when squared.
pub(super) const FAR: f32 = 4e18;

/// The values stored for each node. `Cost` and `Time` belong to the leg that leaves it.
#[derive(Clone, Copy)]
pub(super) enum Field {
    Customer,
    Place,
    X,
    Y,
    Z,
    Opens,
    Closes,
    Service,
    Cost,
    Time,
}

/// A customer or a depot, indexed by [`Field`]. `Customer` and `Place` are integers stored as the bits of an
/// `f32`, so they may be copied but never used in arithmetic.
pub(super) type Node = [f32; Field::Cost as usize];
const FIELDS: usize = Field::Time as usize + 1;

/// The field values of the lanes beyond a route's end: an unlimited window, and a leg cost that makes the
/// estimate of an insertion there infinite.
const PADDING: [f32; FIELDS] = [0.0, 0.0, 0.0, 0.0, 0.0, -FAR, FAR, 0.0, f32::NEG_INFINITY, 0.0];

#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Block {
    pub(super) fields: [Lanes; FIELDS],
    /// The timing data for the gap after each node. A gap is a position at which a stop could be inserted.
    pub(super) gaps: Gaps,
}

/// The first and the last time at which a vehicle can be somewhere without adding to its waiting
/// or its time warp.
#[derive(Clone, Copy)]
pub(super) struct TimeRange<T> {
    pub(super) first: T,
    pub(super) last: T,
}

/// The waiting and the time warp on going from one [`TimeRange`] into another.
pub(super) struct Misses<T> {
    pub(super) waiting: T,
    pub(super) warp: T,
}

impl<T> TimeRange<T> {
    #[inline(always)]
    pub(super) const fn new(first: T, last: T) -> Self {
        Self { first, last }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Gaps {
    /// When the vehicle can leave the node before the gap, given the route up to there.
    pub(super) head: TimeRange<Lanes>,
    /// When it can reach the node after the gap, given the rest of the route.
    pub(super) tail: TimeRange<Lanes>,
    /// The route's waiting and time warp, less the part that arises from crossing this gap.
    pub(super) waiting: Lanes,
    pub(super) warp: Lanes,
    /// The last time to start at the node after the gap and be home by the end of the shift.
    pub(super) due: Lanes,
}

/// For each gap, the cost of going by way of a customer, and the travel times to the customer and onwards.
pub(super) struct Detours<S: Simd> {
    pub(super) cost: f32x16<S>,
    pub(super) there: f32x16<S>,
    pub(super) on: f32x16<S>,
}

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, lanes: &Lanes) -> f32x16<S> {
    f32x16::load_array_ref(simd, lanes)
}

/// The indices in their route of the nodes of block `number`.
#[inline(always)]
pub(super) fn indices<S: Simd>(simd: S, number: usize) -> i32x16<S> {
    i32x16::load_array(simd, std::array::from_fn(|lane| lane as i32)) + (number * LANES) as i32
}

/// The byte indices with which a swizzle picks sixteen lanes, from lane `first` on, out of two joined
/// vectors.
#[inline(always)]
pub(super) fn lanes_from<S: Simd>(simd: S, first: usize) -> u8x64<S> {
    ((indices(simd, 0) + first as i32) * 0x0404_0404 + 0x0302_0100).to_bytes()
}

impl<S: Simd> TimeRange<f32x16<S>> {
    /// These times, clamped to `window`.
    #[inline(always)]
    pub(super) fn within(self, window: Self) -> Self {
        Self::new(
            self.first.max(window.first).min(window.last),
            self.last.max(window.first).min(window.last),
        )
    }

    /// The waiting and the time warp on going from these times into `window`.
    #[inline(always)]
    pub(super) fn misses(self, window: Self) -> Misses<f32x16<S>> {
        Misses {
            waiting: (window.first - self.last).max(0.0),
            warp: (self.first - window.last).max(0.0),
        }
    }

    #[inline(always)]
    pub(super) fn later(self, time: f32x16<S>) -> Self {
        Self::new(self.first + time, self.last + time)
    }

    /// Lanes `SHIFT..` of these and then of `next`.
    #[inline(always)]
    pub(super) fn slide<const SHIFT: usize>(self, next: Self) -> Self {
        Self::new(self.first.slide::<SHIFT>(next.first), self.last.slide::<SHIFT>(next.last))
    }

    #[inline(always)]
    pub(super) fn store(self) -> TimeRange<Lanes> {
        TimeRange::new(self.first.to_array(), self.last.to_array())
    }
}

impl TimeRange<Lanes> {
    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S) -> TimeRange<f32x16<S>> {
        TimeRange::new(load(simd, &self.first), load(simd, &self.last))
    }
}

impl Block {
    pub(super) const BLANK: Self = {
        let (zeros, mut fields, mut field) = ([0.0; LANES], [[0.0; LANES]; FIELDS], 0);
        while field < FIELDS {
            fields[field] = [PADDING[field]; LANES];
            field += 1;
        }
        let range = TimeRange::new(zeros, zeros);
        Self {
            fields,
            gaps: Gaps { head: range, tail: range, waiting: zeros, warp: zeros, due: zeros },
        }
    };

    #[inline(always)]
    pub(super) fn lanes(&self, field: Field) -> &Lanes {
        &self.fields[field as usize]
    }

    #[inline(always)]
    pub(super) fn get<S: Simd>(&self, simd: S, field: Field) -> f32x16<S> {
        load(simd, self.lanes(field))
    }

    /// The route's time cost with `node` inserted in each gap. `excess` is the route's current driving and
    /// service time, less the maximum duration. Of the wages, those for that time are left out.
    #[inline(always)]
    pub(super) fn time_costs<S: Simd>(
        &self,
        simd: S,
        (node, detours): (&Node, &Detours<S>),
        (excess, wage): (f32, Option<f32>),
        penalties: &Amounts<f32>,
    ) -> f32x16<S> {
        let own = |field: Field| node[field as usize];
        let window =
            TimeRange::new(own(Field::Opens).simd_into(simd), own(Field::Closes).simd_into(simd));
        let times = self.times_with(
            simd,
            window,
            [detours.there, detours.on + own(Field::Service)],
            excess,
        );
        let costs = times.cost(penalties);
        match wage {
            Some(wage) => costs + (times.busier + times.waiting) * wage,
            None => costs,
        }
    }

    /// The route's times with a stop in each gap. It starts within `window`, `there` after the node before the gap,
    /// and the node after the gap is reached `onward` after that start.
    #[inline(always)]
    pub(super) fn times_with<S: Simd>(
        &self,
        simd: S,
        window: TimeRange<f32x16<S>>,
        [there, onward]: [f32x16<S>; 2],
        excess: f32,
    ) -> Times<S> {
        let (gaps, arrival) = (&self.gaps, self.gaps.head.load(simd).later(there));
        let (next, tail) = (arrival.within(window).later(onward), gaps.tail.load(simd));
        let (here, after) = (arrival.misses(window), next.misses(tail));
        let waiting = here.waiting + load(simd, &gaps.waiting) + after.waiting;
        let busier = there + onward - self.get(simd, Field::Time);
        Times {
            waiting,
            warp: here.warp + load(simd, &gaps.warp) + after.warp,
            overtime: (next.within(tail).first - load(simd, &gaps.due)).max(0.0),
            too_long: (busier + excess + waiting).max(0.0),
            busier,
            next_start: next.within(tail).first,
        }
    }
}

/// For each gap, a route's times with something more in it.
#[derive(Clone, Copy)]
pub(super) struct Times<S: Simd> {
    pub(super) waiting: f32x16<S>,
    pub(super) warp: f32x16<S>,
    /// Beyond the shift, and beyond the maximum duration.
    pub(super) overtime: f32x16<S>,
    pub(super) too_long: f32x16<S>,
    /// The driving and service that is added.
    pub(super) busier: f32x16<S>,
    /// The earliest start at the node after the gap that adds no waiting.
    pub(super) next_start: f32x16<S>,
}

impl<S: Simd> Times<S> {
    #[inline(always)]
    pub(super) fn cost(&self, rates: &Amounts<f32>) -> f32x16<S> {
        (self.waiting * rates.waiting + self.warp * rates.lateness)
            + (self.overtime * rates.shift_overtime + self.too_long * rates.duration_overtime)
    }
}

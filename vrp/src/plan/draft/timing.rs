//! Works out a route's waiting and time warp, and the times at each gap, for all nodes at once.
//!
//! With the driving and service before each node taken off its window, following a route only
//! clamps a time to one window after the other. Clamps compose, so sixteen of them take four steps
//! (a parallel prefix scan: Hillis and Steele, 1986).

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::block::{Block, FAR, Field, LANES, TimeRange, load};
use super::problem_data::ShiftData;
use crate::evaluation::Amounts;

/// Fills in each block's `gaps`. Returns the route's waiting, time warp and overtime, and its driving and
/// service time.
#[inline(always)]
pub(super) fn time<S: Simd>(
    simd: S,
    blocks: &mut [Block],
    shift: &ShiftData,
) -> (Amounts<f32>, f32) {
    let zero = f32x16::splat(simd, 0.0);
    let open = TimeRange::new(zero - FAR, zero + FAR);
    let (mut busy, mut before, mut waiting, mut warp) = (0.0, open, zero, zero);
    for block in blocks.iter_mut() {
        let step = block.get(simd, Field::Service) + block.get(simd, Field::Time);
        let mut sums = step + zero.slide::<15>(step);
        sums += zero.slide::<14>(sums);
        sums += zero.slide::<12>(sums);
        sums += zero.slide::<8>(sums) + busy;
        let windows = windows(simd, block, sums - step);
        let mut head = open.slide::<15>(windows).within(windows);
        head = open.slide::<14>(head).within(head);
        head = open.slide::<12>(head).within(head);
        head = before.within(open.slide::<8>(head).within(head));
        let misses = before.slide::<15>(head).misses(windows);
        (waiting, warp) = (waiting + misses.waiting, warp + misses.warp);
        // Until the second pass, `due` holds the driving and service time up to the next node.
        (block.gaps.head, block.gaps.due) = (head.store(), sums.to_array());
        (busy, before) = (sums[LANES - 1], spread(simd, head, LANES - 1));
    }
    let (waiting, warp) = (waiting.reduce_sum(), warp.reduce_sum());
    let (overtime, excess) = (before.first[0] + busy - shift.closes, busy - shift.max_duration);

    let mut after = open;
    for block in blocks.iter_mut().rev() {
        let (reached, head) = (load(simd, &block.gaps.due), block.gaps.head.load(simd));
        let left = reached - block.get(simd, Field::Time);
        let windows = windows(simd, block, left - block.get(simd, Field::Service));
        let mut tail = windows.slide::<1>(open).within(windows);
        tail = tail.slide::<2>(open).within(tail);
        tail = tail.slide::<4>(open).within(tail);
        tail = after.within(tail.slide::<8>(open).within(tail));
        let (next, gaps) = (tail.slide::<1>(after), &mut block.gaps);
        let misses = head.misses(next);
        (gaps.head, gaps.tail) = (head.later(left).store(), next.later(reached).store());
        gaps.waiting = (zero + waiting - misses.waiting).to_array();
        gaps.warp = (zero + warp - misses.warp).to_array();
        // Subtract first, to keep precision: both terms may be far from the origin.
        gaps.due = ((head.within(next).first - before.first) + (reached + (shift.closes - busy)))
            .to_array();
        after = spread(simd, tail, 0);
    }
    let minutes = Amounts {
        waiting,
        lateness: warp,
        shift_overtime: overtime.max(0.0),
        duration_overtime: (excess + waiting).max(0.0),
        missed_appointments: 0.0,
        late_breaks: 0.0,
    };
    (minutes, busy)
}

#[inline(always)]
fn windows<S: Simd>(simd: S, block: &Block, busy_before: f32x16<S>) -> TimeRange<f32x16<S>> {
    TimeRange::new(
        block.get(simd, Field::Opens) - busy_before,
        block.get(simd, Field::Closes) - busy_before,
    )
}

/// One lane's times in every lane.
#[inline(always)]
fn spread<S: Simd>(simd: S, range: TimeRange<f32x16<S>>, lane: usize) -> TimeRange<f32x16<S>> {
    TimeRange::new(f32x16::splat(simd, range.first[lane]), f32x16::splat(simd, range.last[lane]))
}

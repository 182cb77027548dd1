//! Finds the best leg for a route's one break, on all legs at once. It tries the same ways to drive the route
//! as `evaluation/lunch.rs`.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::block::{Block, FAR, Field, LANES, TimeRange, Times, indices, load};
use super::problem_data::ProblemData;
use super::vector_route::VectorRoute;
use crate::evaluation::{Amounts, Timing};
use crate::{Cost, RouteId, Time};

/// A break, in a draft's times.
#[derive(Clone, Copy)]
pub(super) struct Lunch {
    pub(super) window: [f32; 2],
    pub(super) duration: f32,
}

/// One way to drive the route.
struct Way {
    /// Whether it breaks a hard rule, and its cost: by the objective if it does not, and else with penalties.
    merit: (bool, f32),
    minutes: Amounts<f32>,
    /// The time in the break, and by how much that puts off the route's end.
    resting: f32,
    later: f32,
}

impl VectorRoute {
    /// Sets `scheduled`, from gaps that have just been worked out.
    #[inline(always)]
    pub(super) fn place_lunch<S: Simd>(
        &mut self,
        simd: S,
        data: &ProblemData,
        id: RouteId,
        lunch: Lunch,
    ) {
        let ([opens, closes], wage) = (lunch.window, data.shift(id).wage);
        let (strict, rates, splat) =
            (&data.strict_rates.time, &data.rates(id).time, |value| f32x16::splat(simd, value));
        let mut best =
            Way { merit: (true, f32::INFINITY), minutes: self.minutes, resting: 0.0, later: 0.0 };
        for (number, block) in self.blocks().iter().enumerate() {
            let (leg, head) = (block.get(simd, Field::Time), load(simd, &block.gaps.head.first));
            // The lane of the route's end has no leg. It stands for being back before the window closes.
            let offset = indices(simd, number) - self.length as i32;
            let (is_leg, is_open) = (offset.simd_le(0), offset.simd_le(1) & head.simd_le(closes));
            let window =
                TimeRange::new(is_leg.select(splat(opens) - leg, splat(-FAR)), splat(closes));
            let onward = is_leg.select(leg + lunch.duration, leg);
            let times = block.times_with(simd, window, [splat(0.0), onward], self.excess);
            let wages = (times.busier + times.waiting) * wage;
            let kept = is_open.select(times.cost(strict) + wages, splat(f32::INFINITY));
            let is_broken = kept.reduce_min() >= Cost::FORBIDDEN.0 as f32;
            let costs = if is_broken {
                is_open.select(times.cost(rates) + wages, splat(f32::INFINITY))
            } else {
                kept
            };
            let merit = (is_broken, costs.reduce_min());
            if merit < best.merit {
                let lane = costs.simd_eq(merit.1).to_bitmask().trailing_zeros() as usize % LANES;
                best = way(merit, block, &times, lane);
            }
        }
        // Leaving late delays the start at the first stop. Its waiting stays as it is.
        let (block, own) = (&self.blocks[0], self.minutes);
        let (gaps, arrival) = (
            &block.gaps,
            block.gaps.head.first[0].max(opens + lunch.duration) + block.lanes(Field::Time)[0],
        );
        let lateness = gaps.warp[0] + (arrival - gaps.tail.last[0]).max(0.0);
        let shift_overtime =
            (arrival.max(gaps.tail.first[0]).min(gaps.tail.last[0]) - gaps.due[0]).max(0.0);
        let minutes = Amounts { lateness, shift_overtime, ..own };
        let is_broken = minutes.estimate(strict) >= Cost::FORBIDDEN.0 as f32;
        let merit = (
            is_broken,
            minutes.estimate(if is_broken { rates } else { strict }) + own.waiting * wage,
        );
        if merit < best.merit {
            best = Way { merit, minutes, resting: 0.0, later: 0.0 };
        }

        let duration = self.busy + best.resting + best.minutes.waiting;
        let (amounts, whole) =
            (best.minutes.map(|amount| Time(amount as i64)), Time(duration as i64));
        self.scheduled = Some(Timing { start: Time::ZERO, end: whole, duration: whole, amounts });
        if best.resting > 0.0 && best.minutes.lateness == 0.0 {
            self.allow_for_breaks(
                data,
                id,
                best.resting,
                [duration - self.busy - own.waiting, best.later],
            );
        }
    }
}

#[inline(always)]
fn way<S: Simd>(merit: (bool, f32), block: &Block, times: &Times<S>, lane: usize) -> Way {
    let minutes = Amounts {
        waiting: times.waiting[lane],
        lateness: times.warp[lane],
        shift_overtime: times.overtime[lane],
        duration_overtime: times.too_long[lane],
        ..Amounts::default()
    };
    let (gaps, leg) = (&block.gaps, block.lanes(Field::Time)[lane]);
    let unhindered =
        (gaps.head.first[lane] + leg).max(gaps.tail.first[lane]).min(gaps.tail.last[lane]);
    Way { merit, minutes, resting: times.busier[lane], later: times.next_start[lane] - unhindered }
}

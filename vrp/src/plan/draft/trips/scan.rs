//! Finds the places in one route for a customer or a shipment: in each trip, and on a trip of its own.
//!
//! The estimates are exact, but for what duration segments do not know: breaks, further windows, real lateness,
//! `rules`, and the load and the first reload of a vehicle that is out.

use std::ops::Range;

use super::newcomer::{Newcomer, Placement};
use super::track::{Gap, Track, Traits, Trip, time_cost};
use crate::evaluation::{DurationSegment, Evaluator};
use crate::problem::{DepotId, Leg, Legs, Place, Site, with_legs};
use crate::{Cost, Load, Time, limits};

/// The legs to one new stop and on from it, which replace a gap's own leg.
#[derive(Clone, Copy, Default)]
pub(super) struct Detour {
    there: Leg,
    on: Leg,
    /// What it adds in travel, and the least that it adds for lateness.
    travel: Cost,
    late: Cost,
    /// Whether it is quicker than the gap's own leg, as it can be in a matrix.
    is_short_cut: bool,
    /// The least `travel` of this gap and the later ones of its trip, and the least with `late`.
    least_onward: [Cost; 2],
}

pub(super) struct Scan<'a> {
    pub(super) track: &'a Track,
    pub(super) evaluator: Evaluator<'a>,
    pub(super) traits: Traits,
    pub(super) newcomer: Newcomer,
    /// Its [loads](Newcomer::loads).
    pub(super) added: &'a [[Load; 3]],
    /// What an estimate has to stay below.
    pub(super) limit: Cost,
    /// Is called with each placement whose estimate is below the limit, and returns the new limit.
    pub(super) judge: &'a mut dyn FnMut(Placement, Cost) -> Cost,
}

impl Scan<'_> {
    /// Offers the placements to `judge`. `detours` is a buffer for the detours to a shipment's receiver.
    #[inline]
    pub(super) fn run(mut self, detours: &mut Vec<Detour>) {
        let (Evaluator { problem, shift, .. }, track, newcomer) =
            (self.evaluator, self.track, self.newcomer);
        let fixed = if track.calls.is_empty() { shift.fixed_cost() } else { Cost::ZERO };
        let known = fixed + problem.assignment_cost(shift.route(), newcomer.customers());
        let added = self.added;
        let roads = &*shift.vehicle_type.roads;
        for trip in &track.trips {
            let ends =
                [trip.gaps.start, trip.gaps.end - 1].map(|gap| &track.loads[gap * added.len()..]);
            let least_load = self.load_cost(|d| {
                (ends[0][d].here + added[d][0])
                    .max(ends[1][d].here + added[d][2])
                    .max(ends[0][d].after)
            });
            let known = known - trip.load_cost;
            let floor = known + least_load - track.waiting_cost;
            if least_load >= Cost::FORBIDDEN
                || floor - track.rule_penalty >= self.limit.max(Cost(1))
            {
                continue;
            }
            let site = problem.site(newcomer.first);
            let gaps = self.timely(trip.gaps.clone(), site, floor);
            match newcomer.receiver.map(|own| problem.site(own)) {
                _ if gaps.is_empty() => {}
                None => with_legs!(roads, site.place, |legs| self.one_stop(
                    trip,
                    gaps,
                    &legs,
                    [known, floor]
                )),
                Some(receiver) => {
                    let later = self.timely(gaps.start..trip.gaps.end, receiver, floor);
                    let gaps = gaps.start..if later.is_empty() {
                        continue;
                    } else {
                        gaps.end.min(later.end)
                    };
                    let (goal, stop) = (receiver.place, DurationSegment::of(receiver));
                    with_legs!(roads, goal, |legs| self
                        .measure(gaps.start, later, &legs, &stop, detours));
                    with_legs!(roads, site.place, |legs| self.two_stops(
                        trip,
                        gaps,
                        &legs,
                        (goal, &stop, detours),
                        [known, floor]
                    ));
                }
            }
        }
        if let Some(terms) = &shift.vehicle_type.reloading
            && !track.calls.is_empty()
            && track.trips.len() <= terms.max
        {
            let known = known + self.load_cost(|d| added[d].into_iter().max().unwrap_or_default());
            terms.depots.iter().for_each(|&depot| self.own_trip(depot, known));
        }
    }

    /// `gaps` without those at either end in which the stop's window alone would cause more lateness than the
    /// limit can pay for.
    #[inline(always)]
    fn timely(&self, gaps: Range<usize>, site: &Site, floor: Cost) -> Range<usize> {
        // In a matrix, a detour may save time and cost.
        if !self.traits.is_timed
            || !self.traits.is_hasty && self.evaluator.shift.vehicle_type.roads.is_matrix()
        {
            return gaps;
        }
        let room = (self.limit - floor + self.track.rule_penalty).0 as f32;
        let grace = Time((room / self.evaluator.penalties.time.lateness.estimate()) as i64)
            .clamp(Time::ZERO, Time::UNLIMITED);
        let (done, all) = (site.window.from + site.service - grace, &self.track.gaps[gaps.clone()]);
        let early = all.iter().take_while(|gap| gap.due < done).count();
        let late =
            all[early..].iter().rev().take_while(|gap| gap.leaves > site.window.to + grace).count();
        gaps.start + early..gaps.end - late
    }

    #[inline(always)]
    fn load_cost(&self, peak: impl Fn(usize) -> Load) -> Cost {
        self.evaluator.penalties.load_cost(self.evaluator.shift.capacity(), peak)
    }

    /// Offers a placement that adds `cost` beside time. `whole` gives the new route's duration segment.
    #[inline(always)]
    fn offer(&mut self, placement: Placement, cost: Cost, whole: impl FnOnce() -> DurationSegment) {
        if cost - self.track.waiting_cost >= self.limit {
            return;
        }
        let time =
            if self.traits.is_timed { time_cost(&self.evaluator, &whole()) } else { Cost::ZERO };
        let cost = cost + time - self.track.time_cost;
        if cost < self.limit && time < Cost::FORBIDDEN {
            self.limit = (self.judge)(placement, cost);
        }
    }

    #[inline(always)]
    fn detour(&self, gap: &Gap, legs: &impl Legs, stop: &DurationSegment) -> Detour {
        let (there, on) = (legs.back_from(gap.from), legs.to(gap.to));
        let arrival = gap.leaves + there.time();
        let onward = arrival.max(stop.earliest) + stop.duration + on.time();
        let late = arrival.above(stop.latest).max(onward.above(gap.due));
        let late = self.evaluator.penalties.time.lateness.times(late.0);
        Detour {
            there,
            on,
            travel: there.cost() + on.cost() - gap.leg.least_cost(),
            late,
            is_short_cut: there.time() + stop.duration + on.time() < gap.leg.time(),
            least_onward: Default::default(),
        }
    }

    /// `known` is what every placement in the trip adds beside its travel, load and time, and `floor` is no more than
    /// what it adds beside its travel and lateness.
    #[inline(always)]
    fn one_stop(
        &mut self,
        trip: &Trip,
        mut gaps: Range<usize>,
        legs: &impl Legs,
        [known, floor]: [Cost; 2],
    ) {
        let (track, evaluator, Newcomer { first, release, .. }) =
            (self.track, self.evaluator, self.newcomer);
        let (stop, added) = (DurationSegment::of(evaluator.problem.site(first)), self.added);
        match evaluator.problem.goods(first).has_pickup {
            _ if !self.traits.has_deliveries_first => {}
            true => gaps.start = gaps.start.max(trip.after_deliveries),
            false => gaps.end = gaps.end.min(trip.before_pickups.saturating_add(1)),
        }
        // A further stop may mend a broken rule. One gap of each trip is tried for that.
        let mut hope = track.rule_penalty;
        for (index, gap) in (gaps.start..).zip(track.gaps.get(gaps).unwrap_or_default()) {
            let hope = std::mem::take(&mut hope);
            if legs.least_cost_between(gap.from, gap.to) - gap.leg.least_cost() + floor - hope
                >= self.limit
            {
                continue;
            }
            let Detour { there, on, travel, late, .. } = self.detour(gap, legs, &stop);
            if travel + late + floor - hope < self.limit {
                let loads = &track.loads[index * added.len()..];
                let load = self.load_cost(|d| {
                    (loads[d].before + added[d][0]).max(loads[d].after + added[d][2])
                });
                if load.max(travel + gap.leg.least_cost()) < Cost::FORBIDDEN {
                    self.offer(Placement::InTrip([index; 2]), known + travel + load - hope, || {
                        let head = track.head(&evaluator, trip, index, release);
                        head.join_by_road(there, &stop).join_by_road(on, &track.tails[index])
                    });
                }
            }
        }
    }

    /// Fills `detours` with the detour by way of `stop` for each gap from `first` to the end of `gaps`. Those
    /// before `gaps` are marked as forbidden.
    #[inline(always)]
    fn measure(
        &self,
        first: usize,
        gaps: Range<usize>,
        legs: &impl Legs,
        stop: &DurationSegment,
        detours: &mut Vec<Detour>,
    ) {
        detours.clear();
        detours.resize(
            gaps.start - first,
            Detour { travel: Cost::FORBIDDEN, on: Leg::NO_ROAD, ..Detour::default() },
        );
        for gap in &self.track.gaps[gaps] {
            detours.push(self.detour(gap, legs, stop));
        }
        let mut least = [Cost::FORBIDDEN; 2];
        for own in detours.iter_mut().rev() {
            least = [least[0].min(own.travel), least[1].min(own.travel + own.late)];
            own.least_onward = least;
        }
    }

    /// Offers the placements of a shipment. For each gap that the sender can use, it tries the receiver in the
    /// same gap, and then in later ones until a lower bound shows that none of the rest can be below the limit.
    /// `later` has the receiver's detours, from the first of `gaps` on.
    #[inline(always)]
    fn two_stops(
        &mut self,
        trip: &Trip,
        gaps: Range<usize>,
        legs: &impl Legs,
        (goal, receiver, later): (Place, &DurationSegment, &[Detour]),
        [known, floor]: [Cost; 2],
    ) {
        let (track, evaluator, Newcomer { first, release, .. }) =
            (self.track, self.evaluator, self.newcomer);
        let added = self.added;
        let (sender, direct, dimensions) =
            (DurationSegment::of(evaluator.problem.site(first)), legs.to(goal), added.len());
        let (known, floor, rate) = (
            known - track.rule_penalty,
            floor - track.rule_penalty,
            evaluator.penalties.time.lateness,
        );
        let warp = track
            .heads
            .last()
            .map_or(Time::ZERO, |head| head.amounts(&evaluator.shift.vehicle_type).lateness);
        // A short cut by one of the two stops can make up for the lateness that the other would bring.
        let has_short_cut = later.iter().any(|own| own.is_short_cut);
        for (offset, index) in gaps.enumerate() {
            let (gap, loads) = (&track.gaps[index], &track.loads[index * dimensions..]);
            let mut own = self.detour(gap, legs, &sender);
            let is_sure = |late: Cost| if own.is_short_cut { Cost::ZERO } else { late };
            own.late = if has_short_cut { Cost::ZERO } else { own.late };
            let head =
                || track.head(&evaluator, trip, index, release).join_by_road(own.there, &sender);
            let mut peak = [Load::ZERO; limits::DIMENSIONS];
            let travel = own.there.cost() + direct.cost() + later[offset].on.cost();
            let least = |travel: Cost, late: Cost| floor + travel + late;
            let is_near = travel < Cost::FORBIDDEN
                && least(travel - gap.leg.least_cost(), Cost::ZERO) < self.limit
                && {
                    let start = (gap.leaves + own.there.time()).max(sender.earliest);
                    let arrival = start + sender.duration + direct.time();
                    let onward = arrival.max(receiver.earliest)
                        + receiver.duration
                        + later[offset].on.time();
                    let late = start
                        .above(sender.latest)
                        .max(arrival.above(receiver.latest))
                        .max(onward.above(gap.due));
                    least(travel - gap.leg.least_cost(), rate.times(late.0)) < self.limit
                };
            let could_pay = |limit: Cost, [travel, with_late]: [Cost; 2]| {
                least(own.travel + travel, own.late)
                    .max(least(own.travel + travel, is_sure(with_late - travel)))
                    < limit
            };
            if !is_near
                && !later
                    .get(offset + 1)
                    .is_some_and(|next| could_pay(self.limit, next.least_onward))
            {
                continue;
            }
            (0..dimensions).for_each(|d| {
                peak[d] = (loads[d].before + added[d][0]).max(loads[d].here + added[d][1])
            });
            if is_near {
                let load = self.load_cost(|d| peak[d].max(loads[d].after + added[d][2]));
                if load < Cost::FORBIDDEN {
                    self.offer(
                        Placement::InTrip([index; 2]),
                        known + travel - gap.leg.least_cost() + load,
                        || {
                            head()
                                .join_by_road(direct, receiver)
                                .join_by_road(later[offset].on, &track.tails[index])
                        },
                    );
                }
            }
            let (mut head, mut leg) =
                (if self.traits.is_timed { head() } else { DurationSegment::DEPOT }, own.on);
            for (second, next) in (index + 1..).zip(&later[offset + 1..]) {
                let loads = &track.loads[second * dimensions..];
                (0..dimensions).for_each(|d| peak[d] = peak[d].max(loads[d].here + added[d][1]));
                let mut late = own.late;
                if self.traits.is_timed {
                    head = head.join_by_road(leg, &track.stop(evaluator.problem, second - 1));
                    (late, leg) =
                        (late.max(rate.times(head.warp.above(warp).0)), track.gaps[second].leg);
                }
                let so_far =
                    known - track.waiting_cost + self.load_cost(|d| peak[d]) + own.travel + late;
                if so_far + next.least_onward[0] >= self.limit.min(Cost(Cost::FORBIDDEN.0 / 4 * 3))
                    || !could_pay(self.limit, next.least_onward)
                {
                    break;
                } else if least(own.travel + next.travel, late.max(is_sure(next.late))) < self.limit
                {
                    let load = self.load_cost(|d| peak[d].max(loads[d].after + added[d][2]));
                    self.offer(
                        Placement::InTrip([index, second]),
                        known + own.travel + next.travel + load,
                        || {
                            head.join_by_road(next.there, receiver)
                                .join_by_road(next.on, &track.tails[second])
                        },
                    );
                }
            }
        }
    }

    /// Tries a trip of the newcomer alone, before each trip and after the last, with a new reload at `depot`.
    fn own_trip(&mut self, (depot, place): (DepotId, Place), known: Cost) {
        let (track, Evaluator { problem, shift, .. }, newcomer) =
            (self.track, self.evaluator, self.newcomer);
        let (vehicle, roads) = (&shift.vehicle_type, &*shift.vehicle_type.roads);
        let own =
            DurationSegment::through(roads, newcomer.customers().map(|stop| problem.site(stop)));
        let [first, last] = [newcomer.first, newcomer.receiver.unwrap_or(newcomer.first)]
            .map(|stop| problem.site(stop).place);
        let cost = |gap: &Gap, legs: [Leg; 3]| {
            known + own.travel + legs.into_iter().map(Leg::cost).sum() - gap.leg.least_cost()
        };
        for trip in &track.trips {
            let (index, gap) = (trip.gaps.start, &track.gaps[trip.gaps.start]);
            let legs @ [there, back, on] =
                [roads.leg(gap.from, first), roads.leg(last, place), roads.leg(place, gap.to)];
            self.offer(Placement::Before(index, depot), cost(gap, legs), || {
                let head = track.opening(vehicle, trip, newcomer.release).join_by_road(there, &own);
                head.join_by_road(back, &DurationSegment::reload(vehicle, trip.release))
                    .join_by_road(on, &track.tails[index])
            });
        }
        let (index, gap) = (track.calls.len(), &track.gaps[track.calls.len()]);
        let legs @ [back, there, on] =
            [roads.leg(gap.from, place), roads.leg(place, first), roads.leg(last, gap.to)];
        self.offer(Placement::Last(depot), cost(gap, legs), || {
            let head = track.heads[index]
                .join_by_road(back, &DurationSegment::reload(vehicle, newcomer.release));
            head.join_by_road(there, &own).join_by_road(on, &DurationSegment::DEPOT)
        });
    }
}

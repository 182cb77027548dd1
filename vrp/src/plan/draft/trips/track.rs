//! One route of a trip draft, with what it takes to price an insertion in constant time.

use std::ops::Range;

use super::Call;
use crate::evaluation::{DurationSegment, Evaluator};
use crate::problem::{DepotId, Leg, Place, VehicleType};
use crate::{Cost, Load, Problem, Time};

/// The way to a call, or from the last one to the route's end.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub(super) from: Place,
    pub(super) to: Place,
    pub(super) leg: Leg,
    /// The earliest that the vehicle can leave `from`, and the latest that it can be at `to` without being later.
    pub(super) leaves: Time,
    pub(super) due: Time,
}

/// The load in a gap, the highest load from the trip's start to that gap, and the highest from there to the
/// trip's end.
#[derive(Clone, Copy, Default)]
pub(super) struct Loads {
    pub(super) here: Load,
    pub(super) before: Load,
    pub(super) after: Load,
}

pub(super) struct Trip {
    /// Its gaps, which are one more than its stops. The call after a gap has the gap's index.
    pub(super) gaps: Range<usize>,
    pub(super) release: Time,
    pub(super) load_cost: Cost,
    /// The gap before its first pickup, and the one after its last other stop.
    pub(super) before_pickups: usize,
    pub(super) after_deliveries: usize,
}

#[derive(Default)]
pub(super) struct Track {
    pub(super) calls: Vec<Call>,
    /// There is always at least one trip, even without stops.
    pub(super) trips: Vec<Trip>,
    pub(super) gaps: Vec<Gap>,
    /// By gap, the route before it and the route after it. They are empty if the problem is not timed.
    pub(super) heads: Vec<DurationSegment>,
    pub(super) tails: Vec<DurationSegment>,
    /// By gap and then by dimension.
    pub(super) loads: Vec<Loads>,
    /// What the route costs the search.
    pub(super) cost: Cost,
    /// What its duration segments say that it pays for time and in wages, and how much of that is for waiting.
    pub(super) time_cost: Cost,
    pub(super) waiting_cost: Cost,
    pub(super) rule_penalty: Cost,
    /// Whether it has to be read from the plan again.
    pub(super) is_stale: bool,
}

/// What is known of a problem as a whole.
#[derive(Clone, Copy)]
pub(super) struct Traits {
    /// Whether anything limits or prices time.
    pub(super) is_timed: bool,
    /// See [`hasty`](super::TripDrafts::hasty).
    pub(super) is_hasty: bool,
    pub(super) has_scheduled_stops: bool,
    pub(super) has_deliveries_first: bool,
}

/// What a whole route pays for time and in wages. It is a lower bound if the route is late and that delays later stops.
#[inline(always)]
pub(super) fn time_cost(evaluator: &Evaluator, whole: &DurationSegment) -> Cost {
    let vehicle = &evaluator.shift.vehicle_type;
    let (amounts, duration) = match whole.amounts(vehicle) {
        own if evaluator.penalties.real_lateness && own.lateness > Time::ZERO => {
            (whole.least_amounts(vehicle), whole.busy)
        }
        own => (own, whole.duration),
    };
    evaluator.penalties.time_cost(amounts) + vehicle.wages(duration)
}

impl Track {
    /// Recomputes all other fields from `calls`. `table` is a buffer for reloads, with an entry for each
    /// customer.
    pub(super) fn refresh(
        &mut self,
        evaluator: Evaluator,
        traits: Traits,
        table: &mut [Option<DepotId>],
    ) {
        let (problem, vehicle) = (evaluator.problem, &evaluator.shift.vehicle_type);
        let travel = self.lay_out(problem, vehicle);
        let load_cost = self.weigh(&evaluator);
        (self.cost, self.time_cost, self.waiting_cost) = Default::default();
        (self.rule_penalty, self.is_stale) = Default::default();
        let whole = traits.is_timed.then(|| self.time(problem, vehicle));
        if self.calls.is_empty() {
            return;
        }
        let mut is_exact = vehicle.breaks.is_empty()
            && !traits.has_scheduled_stops
            && vehicle.resumption.is_none();
        if let Some(whole) = whole {
            let amounts = whole.amounts(vehicle);
            self.time_cost = time_cost(&evaluator, &whole);
            self.waiting_cost = evaluator.penalties.time.waiting.times(amounts.waiting.0)
                + vehicle.wages(amounts.waiting);
            is_exact &= amounts.lateness == Time::ZERO
                || !(evaluator.penalties.real_lateness || problem.strict_penalties().real_lateness);
        }
        let stops = || Call::stops(&self.calls).map(|(stop, _)| stop);
        let mut rules = Cost::ZERO;
        if !problem.rules().is_empty() {
            let charges = Call::evaluate(&self.calls, evaluator, table, |own| {
                own.rule_charges(stops(), None)
            });
            self.rule_penalty = evaluator.penalties.rule_penalty(&charges);
            rules = charges.cost + self.rule_penalty;
        }
        let exact = |table| Call::cost(&self.calls, evaluator, table).unwrap_or(Cost::FORBIDDEN);
        self.cost = if is_exact {
            let assignment = problem.assignment_cost(evaluator.shift.route(), stops());
            let cost =
                (vehicle.fixed_cost + travel + load_cost + self.time_cost + assignment + rules)
                    .min(Cost::FORBIDDEN);
            audit_eq!(cost, exact(table), "{:?}", self.calls);
            cost
        } else {
            exact(table)
        };
    }

    /// Fills in the gaps and the trips, and returns the cost of the travel.
    fn lay_out(&mut self, problem: &Problem, vehicle: &VehicleType) -> Cost {
        let trip = |first: usize| Trip {
            gaps: first..first + 1,
            release: Time::ZERO,
            load_cost: Cost::ZERO,
            before_pickups: usize::MAX,
            after_deliveries: first,
        };
        self.gaps.clear();
        self.trips.clear();
        let (mut from, mut travel, mut open) = (vehicle.start, Cost::ZERO, trip(0));
        if vehicle.resumption.is_some() {
            // After a reload that comes first, the route is like one that starts at that depot.
            let first = self.calls.split(|call| matches!(call, Call::Reload(_))).next();
            let stops = Call::stops(first.unwrap_or_default()).map(|(stop, _)| stop);
            if let Some((_, depot)) = vehicle.reload_before(problem, stops) {
                let leg = vehicle.roads.leg(from, depot).road().unwrap_or_default();
                let loading = DurationSegment::reload(vehicle, Time::ZERO).duration;
                (from, open.release) = (depot, vehicle.hours.from + leg.time() + loading);
            }
        }
        let mut drive_to = |to: Place, is_driven: bool| {
            let leg =
                if is_driven { vehicle.roads.scattered_leg(from, to) } else { Leg::default() };
            self.gaps.push(Gap { from, to, leg, leaves: Time::ZERO, due: Time::UNLIMITED });
            (from, travel) = (to, (travel + leg.cost()).min(Cost::FORBIDDEN));
        };
        for (index, &call) in self.calls.iter().enumerate() {
            match call {
                Call::Stop(stop) => {
                    let goods = problem.goods(stop);
                    (open.gaps.end, open.release) = (index + 2, open.release.max(goods.release));
                    match goods.has_pickup {
                        true => open.before_pickups = open.before_pickups.min(index),
                        false => open.after_deliveries = index + 1,
                    }
                    drive_to(problem.site(stop).place, true);
                }
                Call::Reload(depot) => {
                    self.trips.push(std::mem::replace(&mut open, trip(index + 1)));
                    drive_to(
                        vehicle.reloading.as_ref().map_or(vehicle.start, |terms| terms.at(depot).1),
                        true,
                    );
                }
            }
        }
        drive_to(vehicle.end, !self.calls.is_empty());
        self.trips.push(open);
        travel
    }

    /// Fills in the loads, and returns their penalty.
    fn weigh(&mut self, evaluator: &Evaluator) -> Cost {
        let (problem, capacity, mut total) =
            (evaluator.problem, evaluator.shift.capacity(), Cost::ZERO);
        self.loads.resize(self.gaps.len() * capacity.len(), Loads::default());
        for (dimension, &most) in capacity.iter().enumerate() {
            let (rate, mut excess) = (evaluator.penalties.capacity[dimension], Load::ZERO);
            for trip in &mut self.trips {
                // Counted at first from what is on board at the trip's start, which is known only at its end.
                let (mut load, mut peak, mut loaded) = (Load::ZERO, Load::ZERO, Load::ZERO);
                for gap in trip.gaps.clone() {
                    peak = peak.max(load);
                    self.loads[gap * capacity.len() + dimension] =
                        Loads { here: load, before: peak, after: load };
                    if let Some(&Call::Stop(stop)) = self.calls.get(gap) {
                        (load, loaded) = (
                            load + problem.load_change(stop)[dimension],
                            loaded + problem.demand(stop)[dimension],
                        );
                    }
                }
                let mut after = Load::ZERO;
                for gap in trip.gaps.clone().rev() {
                    let own = &mut self.loads[gap * capacity.len() + dimension];
                    after = after.max(own.here + loaded);
                    *own = Loads { here: own.here + loaded, before: own.before + loaded, after };
                }
                trip.load_cost += rate.times(after.above(most).0);
                excess += after.above(most);
            }
            total += rate.times(excess.0);
        }
        total
    }

    /// Fills in the duration segments, and returns that of the whole route.
    fn time(&mut self, problem: &Problem, vehicle: &VehicleType) -> DurationSegment {
        let (mut head, mut releases) = (
            DurationSegment::start(self.trips[0].release),
            self.trips[1..].iter().map(|trip| trip.release),
        );
        self.heads.clear();
        self.tails.clear();
        // Until the second pass, `tails` holds the call after each gap.
        for (gap, &call) in self.gaps.iter_mut().zip(&self.calls) {
            let next = match call {
                Call::Stop(stop) => DurationSegment::of(problem.site(stop)),
                Call::Reload(_) => {
                    DurationSegment::reload(vehicle, releases.next().unwrap_or_default())
                }
            };
            self.heads.push(head);
            self.tails.push(next);
            (gap.leaves, head) = (head.departure(vehicle), head.join_by_road(gap.leg, &next));
        }
        let (last, mut tail) = (self.calls.len(), DurationSegment::DEPOT);
        self.heads.push(head);
        self.tails.push(tail);
        self.gaps[last].leaves = head.departure(vehicle);
        for index in (0..last).rev() {
            tail = self.tails[index].join_by_road(self.gaps[index + 1].leg, &tail);
            (self.tails[index], self.gaps[index].due) = (tail, tail.latest);
        }
        head.join_by_road(self.gaps[last].leg, &DurationSegment::DEPOT)
    }

    /// The route up to the first gap of `trip`, if that had another release time.
    #[inline]
    pub(super) fn opening(
        &self,
        vehicle: &VehicleType,
        trip: &Trip,
        release: Time,
    ) -> DurationSegment {
        match trip.gaps.start.checked_sub(1) {
            None => DurationSegment::start(release),
            Some(before) => self.heads[before]
                .join_by_road(self.gaps[before].leg, &DurationSegment::reload(vehicle, release)),
        }
    }

    /// The route before a gap of `trip`, if that also had goods with this release time.
    #[inline(always)]
    pub(super) fn head(
        &self,
        evaluator: &Evaluator,
        trip: &Trip,
        gap: usize,
        release: Time,
    ) -> DurationSegment {
        if release <= trip.release {
            return self.heads[gap];
        }
        let opening = self.opening(&evaluator.shift.vehicle_type, trip, release);
        (trip.gaps.start..gap).fold(opening, |head, gap| {
            head.join_by_road(self.gaps[gap].leg, &self.stop(evaluator.problem, gap))
        })
    }

    /// The stop after a gap that is not the last of its trip.
    #[inline(always)]
    pub(super) fn stop(&self, problem: &Problem, gap: usize) -> DurationSegment {
        match self.calls[gap] {
            Call::Stop(stop) => DurationSegment::of(problem.site(stop)),
            Call::Reload(_) => unreachable!("a reload ends its trip"),
        }
    }
}

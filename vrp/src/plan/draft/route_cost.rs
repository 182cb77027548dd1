//! What one route of a draft costs.

use std::iter;

use super::block::{Field, LANES};
use super::problem_data::{PRECISE_TIME, ProblemData};
use super::vector_route::VectorRoute;
use crate::evaluation::{Amounts, Penalties, RouteCost};
use crate::{Cost, Load, RouteId, Time};

impl Amounts<f32> {
    /// What these minutes cost at `rates`.
    #[inline(always)]
    pub(super) fn estimate(&self, rates: &Self) -> f32 {
        (self.waiting * rates.waiting + self.lateness * rates.lateness)
            + (self.shift_overtime * rates.shift_overtime
                + self.duration_overtime * rates.duration_overtime)
    }
}

impl VectorRoute {
    /// Whether the route has stops, and none that needs the scheduler.
    #[inline(always)]
    pub(super) fn has_plain_stops(&self, data: &ProblemData) -> bool {
        let is_plain = |stop| !data.problem.site(stop).needs_scheduler();
        self.length > 0 && (!data.has_scheduled_stops || self.stops(0..self.length).all(is_plain))
    }

    /// Has the scheduler work out the real times, if the route needs that.
    #[inline(never)]
    pub(super) fn schedule(&mut self, data: &ProblemData, id: RouteId) {
        let scheduled = data.evaluator(id).scheduled(self.stops(0..self.length));
        self.scheduled = scheduled.map(|(timing, _)| timing);
        if let Some((timing, resting)) =
            scheduled.filter(|one| one.0.amounts.lateness == Time::ZERO)
        {
            let longer = timing.duration.0 as f32 - (self.busy + self.minutes.waiting);
            let later = (timing.end - data.origin).0 as f32 - self.end();
            self.allow_for_breaks(data, id, resting.0 as f32, [longer, later]);
        }
    }

    /// When the route would end if it had no breaks.
    #[inline(always)]
    fn end(&self) -> f32 {
        self.blocks[(self.length + 1) / LANES].gaps.head.first[(self.length + 1) % LANES]
    }

    /// Tightens the limits that the estimates go by, so that they offer few gaps for which there is no time. The
    /// real route is `longer` and ends `later`, of which up to `resting` is due to breaks.
    #[inline(always)]
    pub(super) fn allow_for_breaks(
        &mut self,
        data: &ProblemData,
        id: RouteId,
        resting: f32,
        changes: [f32; 2],
    ) {
        let [longer, later] = changes.map(|change| change.max(0.0).min(resting));
        self.excess += longer;
        self.minutes.duration_overtime = (self.excess + self.minutes.waiting).max(0.0);
        self.minutes.shift_overtime = (self.end() + later - data.shift(id).closes).max(0.0);
        let blocks = &mut self.blocks[..(self.length + 2).div_ceil(LANES)];
        blocks.iter_mut().for_each(|block| block.gaps.due.iter_mut().for_each(|due| *due -= later));
    }

    #[inline]
    pub(super) fn waiting(&self) -> Time {
        self.scheduled
            .as_ref()
            .map_or(Time(self.minutes.waiting as i64), |timing| timing.amounts.waiting)
    }

    /// The time from leaving the depot to the route's end, if the draft knows it exactly. It does not know how
    /// lateness delays later stops, nor which of several equally cheap places the scheduler gives a break.
    #[inline(always)]
    fn duration(&self, data: &ProblemData, id: RouteId) -> Option<Time> {
        let duration = match &self.scheduled {
            None if self.minutes.lateness == 0.0 => Time((self.busy + self.minutes.waiting) as i64),
            Some(timing)
                if data.shift(id).wage > 0.0
                    && data.problem.strict_penalties().broken(timing.amounts)
                        == Amounts::default() =>
            {
                timing.duration
            }
            _ => return None,
        };
        (data.has_exact_times && duration.0 < PRECISE_TIME).then_some(duration)
    }

    #[inline(always)]
    pub(super) fn update_cost(&mut self, data: &ProblemData, id: RouteId) {
        let evaluator = data.evaluator(id);
        let vehicle = evaluator.shift.fixed_cost();
        let mut rules = Cost::ZERO;
        if !data.problem.rules().is_empty() {
            let charges =
                evaluator.rule_charges(self.stops(0..self.length), self.duration(data, id));
            self.rule_penalty = evaluator.penalties.rule_penalty(&charges);
            rules = charges.cost + self.rule_penalty;
            self.rule_cost = rules.0 as f32;
        }
        if self.length == 0 {
            return (self.cost, self.credit) = (Cost::ZERO, -vehicle.0 as f32);
        }
        let (minutes, rates) = (&self.minutes, &data.rates(id).time);
        let estimate = minutes.estimate(rates);
        let (mut time, mut wages) =
            (Cost((estimate + 0.5) as i64).min(Cost::FORBIDDEN), Cost::ZERO);
        let load = self.load_cost(evaluator.penalties, iter::repeat(&Load::ZERO));
        self.credit = load.0 as f32 + estimate;
        let is_late = evaluator.penalties.real_lateness && minutes.lateness > 0.0;
        if is_late || data.has_working_day {
            if data.problem.has_cargo() {
                self.credit += minutes.waiting * data.shift(id).wage;
                return self.cost =
                    evaluator.exact_for(self.stops(0..self.length)).unwrap_or(Cost::FORBIDDEN);
            }
            let (terms, mut duration) =
                (&evaluator.shift.vehicle_type, Time((self.busy + minutes.waiting) as i64));
            if is_late || self.scheduled.is_some() {
                let timing = self
                    .scheduled
                    .or_else(|| evaluator.walked(self.stops(0..self.length), Cost::FORBIDDEN));
                time = timing.map_or(Cost::FORBIDDEN, |timing| {
                    evaluator.penalties.time_cost(timing.amounts)
                });
                duration = timing.map_or(duration, |timing| timing.duration);
            }
            wages = terms.wages(duration);
            self.credit += minutes.waiting * data.shift(id).wage;
        }
        self.cost = RouteCost {
            vehicle,
            travel: self.travel,
            wages,
            assignment: Cost::ZERO,
            load,
            time,
            rules,
        }
        .total();
    }

    /// Panics unless the route costs what the exact evaluation says, as far as `f32` can tell.
    pub(super) fn assert_exact(&self, data: &ProblemData, id: RouteId) {
        let (evaluator, stops) = (data.evaluator(id), self.stops(0..self.length));
        let (vehicle, sites) =
            (&evaluator.shift.vehicle_type, stops.clone().map(|stop| data.problem.site(stop)));
        let busy: f32 = (0..=self.length)
            .map(|node| self.get(node, Field::Service) + self.get(node, Field::Time))
            .sum();
        let is_near = |time: Time| (time - data.origin).0.abs() < PRECISE_TIME;
        let is_precise = busy < PRECISE_TIME as f32
            && is_near(vehicle.hours.from)
            && sites
                .flat_map(|site| [site.window.from, site.window.to.min(data.origin)])
                .all(is_near);
        let [own, exact] = [self.cost, evaluator.exact_for(stops).unwrap_or(Cost::FORBIDDEN)]
            .map(|cost| cost.min(Cost::FORBIDDEN).get());
        assert!(
            !is_precise || (own - exact).abs() <= 0.01 + 1e-5 * exact,
            "a draft prices route {} at {own}, but it costs {exact}",
            id.index()
        );
    }

    /// The penalty for excess load if `more` is added to the route's load.
    #[inline(always)]
    pub(super) fn load_cost<'a>(
        &self,
        penalties: &Penalties,
        more: impl IntoIterator<Item = &'a Load>,
    ) -> Cost {
        let excess = self.surplus.iter().zip(more).map(|(&load, &more)| (load + more).0.max(0));
        excess.zip(&penalties.capacity).map(|(excess, price)| price.times(excess)).sum()
    }
}

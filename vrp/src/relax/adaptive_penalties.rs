//! Adjusts the adaptive penalties so that the share of routes that break each hard rule follows a target,
//! which falls to zero during the search.
//!
//! While penalties adapt, the penalty for an unserved required customer is lowered too. Otherwise a problem
//! with more orders than room would never stop breaking rules. For the last part of the budget the rules are
//! hard again, and serving a required customer comes before any cost.

use shakedown_framework::{Context, Relaxation, Solution};

use super::route_multipliers::RouteMultipliers;
use super::unserved_penalty::{Step, UnservedPenalty};
use super::{Adaptive, Price, Relax, factors};
use crate::evaluation::{Evaluator, Penalties, channel};
use crate::operators::Inserter;
use crate::route_rule::RULE_CHANNELS;
use crate::spec::Rule;
use crate::{Cost, Load, Plan, Problem, RouteId, Time};

/// Penalties are updated after this many iterations (more with many routes), or after [`MAX_PROGRESS`] of the
/// budget if that comes sooner.
const PERIOD: u64 = 100;
const MAX_PROGRESS: f64 = 0.002;
/// An update moves a penalty's natural logarithm by [`RANGE`] times the share of the budget used since the
/// last update, but by at least this much.
const MIN_STEP: f64 = 0.01;
const RANGE: f64 = 50.0;
/// The most that the logarithm falls in one update. A search with few updates takes large steps, and could
/// not repair the violations that a sudden fall lets in.
const MAX_FALL: f64 = 0.15;
/// How much faster a penalty rises once the target share of broken routes has reached zero.
const HASTE: f64 = 3.0;
/// If the plan is still infeasible this far into the budget that remains after `until`, it is repaired by
/// removing stops.
const LAST_CALL: f64 = 0.6;
/// A repair that has run out of time still tries to reinsert this many customers, or far fewer on slow routes.
const GRACE: usize = 256;
/// A problem has far more orders than room if the first plan leaves out one required customer in this many.
const OVERFULL: usize = 5;
/// A soft limit on time is relaxed like a hard one if the objective's rate for it is more than this many
/// times the initial time warp penalty.
const DEAR: f64 = 10.0;

pub(super) struct AdaptivePenalties {
    settings: Relax,
    dearest_trip: Cost,
    phase: Phase,
    /// The iteration and the progress at the last update of the penalties.
    moved_at: (u64, f64),
    inserter: Inserter,
    unserved_penalty: UnservedPenalty,
    route_multipliers: RouteMultipliers,
}

enum Phase {
    /// The penalties have not started to adapt yet.
    Idle,
    Adapting {
        first: Box<Adaptive>,
        /// By channel, the natural logarithm of the factor by which its penalty in `first` is multiplied.
        levels: [f64; channel::COUNT],
    },
    /// The rules are hard until the progress starts over.
    Settled,
}

impl AdaptivePenalties {
    pub(super) fn new(mut settings: Relax, problem: &Problem) -> Self {
        let trip = dearest_trip(problem);
        settings.rules.take_if(|_| problem.rules().is_empty());
        // With a lower penalty for being unserved, the search would never serve the farthest customer.
        settings.unserved.iter_mut().for_each(|price| price.0 = price.0.max(2.0 * trip.get()));
        Self {
            settings,
            dearest_trip: trip,
            phase: Phase::Idle,
            moved_at: (0, 0.0),
            inserter: Inserter::default(),
            unserved_penalty: UnservedPenalty::new(),
            route_multipliers: RouteMultipliers::default(),
        }
    }

    fn adapts(&self) -> bool {
        [self.settings.capacity, self.settings.time_warp, self.settings.rules]
            .contains(&Some(Price::Adaptive))
    }

    fn penalties(&self, problem: &Problem, adaptive: &Adaptive) -> Penalties {
        let mut settings = self.settings;
        settings.unserved.iter_mut().for_each(|price| price.0 *= self.unserved_penalty.factor);
        settings.penalties(problem, adaptive)
    }
}

impl Relaxation<Plan> for AdaptivePenalties {
    fn begin(&mut self, plan: &mut Plan) {
        if !plan.is_feasible() {
            plan.enforce_rules();
        }
        plan.set_penalties(&self.penalties(plan.problem(), &Adaptive::STRICT));
    }

    fn adjust(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) {
        if !self.adapts() {
            return match self.settings.unserved.and_then(|_| self.unserved_penalty.step(plan, cx)) {
                Some(Step::Raise) => {
                    plan.set_penalties(&self.penalties(plan.problem(), &Adaptive::STRICT))
                }
                Some(Step::Repair) => self.repair(plan, cx),
                None => {}
            };
        }
        let (progress, (iteration, moved_at)) = (cx.progress(), self.moved_at);
        let starts_over = progress < moved_at || matches!(self.phase, Phase::Idle);
        let (routes, waited) = (plan.searched_route_count() as u64, cx.iterations() - iteration);
        // An update recomputes the cost of used routes, so updates are rarer with many routes.
        let is_due = waited >= PERIOD.max(4 * routes)
            || progress >= moved_at + MAX_PROGRESS && waited >= routes / 4;
        // An empty plan has no scale to set penalties by, so wait for routes. But a rule that forbids short
        // routes would keep the plan empty for good, so with relaxed rules the wait is limited.
        let waits_for_routes = routes == 0 && (self.settings.rules.is_none() || waited < PERIOD);
        if !(starts_over || is_due) || starts_over && waits_for_routes {
            return;
        }
        self.moved_at = (cx.iterations(), progress);
        if starts_over {
            let mut first = Box::new(initial_penalties(plan, self.dearest_trip));
            if self.settings.time_warp != Some(Price::Adaptive) || self.settings.lateness.is_some()
            {
                first.dear = f64::INFINITY;
            }
            self.phase = Phase::Adapting { first, levels: [0.0; channel::COUNT] };
            self.route_multipliers.clear();
        }
        let Phase::Adapting { first, levels } = &mut self.phase else {
            // A plan that has migrated from another island comes with that island's penalties.
            if !plan.penalties().is_only(&self.penalties(plan.problem(), &Adaptive::STRICT)) {
                self.repair(plan, cx);
            }
            return;
        };

        let until = self.settings.until.get();
        let last_call = until + (1.0 - until) * LAST_CALL;
        if progress >= until && plan.is_feasible() || progress >= last_call {
            self.phase = Phase::Settled;
            return self.repair(plan, cx);
        }
        let share = self.settings.broken_share.get();
        let target = share * (1.0 - progress / until).max(0.0).sqrt();
        let step = MIN_STEP.max(RANGE * (progress - moved_at));
        let (totals, levels) = (plan.totals(), &mut levels[..channel::count_in(plan.problem())]);
        for (level, broken) in levels.iter_mut().zip(totals.broken) {
            let too_many = f64::from(broken) > target * routes as f64;
            *level += match (too_many, progress < until) {
                (true, true) => step,
                (true, false) => HASTE * step,
                (false, true) => -step.min(MAX_FALL),
                (false, false) => 0.0,
            };
            *level = level.clamp(-5.0, 15.0);
        }
        let factors = factors(levels);
        // Where lateness cannot be avoided, the time penalty rises until it passes the objective's rate for a
        // relaxed soft limit. From then on, such limits are soft again, at the objective's rates.
        let objective = plan.problem().objective();
        let rules = [objective.lateness, objective.shift_overtime, objective.duration_overtime];
        let mut relaxed =
            rules.into_iter().filter_map(Rule::price).filter(|&price| price > first.dear);
        if relaxed.any(|price| price < first.time_warp * factors[channel::TIME]) {
            first.dear = f64::INFINITY;
        }
        let adaptive = first.times(factors);
        tracing::trace!(progress, ?factors, broken = ?totals.broken, "penalties moved");
        self.route_multipliers.follow(plan, waited);
        let problem = plan.problem().clone();
        let common = self.penalties(&problem, &adaptive);
        if plan.totals().broken[channel::TIME] > 0
            && plan.penalties().common.is_hard != common.is_hard
        {
            // At the objective's rates, a late route's cost could reach `Cost::FORBIDDEN`.
            self.repair(plan, cx);
        }
        let own = |route| {
            self.penalties(&problem, &adaptive.times(self.route_multipliers.factors(route)))
        };
        plan.set_route_penalties(&common, own);
    }

    fn repair(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) {
        if !plan.is_feasible() {
            // Reinsert only the customers that the repair removes; the search has already tried the others.
            let left_out = plan.unserved().len();
            plan.enforce_rules();
            let (mut placed, grace) =
                (0, if plan.problem().has_slow_routes() { GRACE / 32 } else { GRACE });
            self.inserter.run(plan, left_out, cx, |cx| {
                placed += 1;
                placed > grace && cx.is_interrupted()
            });
        }
        self.begin(plan);
    }
}

/// Initial penalties that suit the plan's units: a violation by a typical leg's time, by a typical demand or
/// by one unit of a rule costs about two legs.
fn initial_penalties(plan: &Plan, dearest_trip: Cost) -> Adaptive {
    let (problem, scale) = (plan.problem(), plan.scale());
    let customers: Vec<_> = plan.own_customers().map(|one| problem.customer(one)).collect();
    let mut capacity = [1.0; crate::limits::DIMENSIONS];
    for (dimension, price) in capacity.iter_mut().enumerate().take(problem.dimensions().len()) {
        let total: Load = customers.iter().map(|c| problem.demand(c.id())[dimension]).sum();
        *price = 2.0 * scale * customers.len() as f64 / total.get().max(1e-3);
    }
    let (mut travel, mut driving, mut dearest) = (1e-3, 1e-3, dearest_trip.max(Cost::new(scale)));
    for route in plan.searched_routes() {
        // A required customer may need all the room that the optional ones on a route take.
        let prizes = plan.stops(route).iter().filter_map(|&c| problem.customer(c).unserved_cost());
        dearest = dearest.max(plan.route_search_cost(route) + prizes.sum());
        for position in 1..plan.stops(route).len() {
            let time = plan.leg_time(route, position);
            travel += (plan.leg_cost(route, position)
                + problem.shift(route).vehicle_type.wages(time))
            .get();
            driving += time.get();
        }
    }
    let optional = customers.iter().filter_map(|customer| customer.unserved_cost()).max();
    let dearest = dearest + optional.unwrap_or_default();
    let (mut time_warp, unserved) = (2.0 * travel / driving, dearest + dearest);
    // With far more orders than room, lower penalties would only fill every route beyond its limits.
    let unserved_ones = || customers.iter().filter(|one| plan.position(one.id()).is_none());
    let required = unserved_ones().filter(|one| !one.is_optional());
    if required.filter(|one| plan.routes_for(one.id()).next().is_some()).count() * OVERFULL
        > customers.len()
    {
        let service: Time = customers.iter().map(|customer| customer.service()).sum();
        let served = (customers.len() - unserved_ones().count()) as f64;
        let stop = service.get() / customers.len() as f64 + driving / served;
        time_warp = time_warp.max(unserved.get() / stop);
        capacity.iter_mut().for_each(|price| *price *= (unserved.get() / (2.0 * scale)).max(1.0));
    }
    Adaptive {
        time_warp,
        capacity,
        rules: [2.0 * scale; RULE_CHANNELS],
        unserved: Some(unserved),
        dear: DEAR * time_warp,
    }
}

/// The most that it costs to serve one customer alone, on the first route that it is allowed on.
fn dearest_trip(problem: &Problem) -> Cost {
    let strict = Penalties::strict(problem);
    let trips = problem.customers().iter().filter_map(|customer| {
        let route = RouteId::new(problem.routes_allowed(customer.id()).iter().next()?);
        let alone = || {
            Evaluator::new(problem, route, &strict)
                .rule_charges([customer.id()].into_iter(), None)
                .cost
        };
        Some(
            problem.trip(route, customer.id())?
                + if problem.rules().is_empty() { Cost::ZERO } else { alone() },
        )
    });
    trips.max().unwrap_or_default()
}

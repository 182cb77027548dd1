//! `reduce-fleet`: empties a route, and ruins and recreates the others until its customers have found room.
//!
//! A step is accepted if it leaves fewer customers out, or ones that have been left out less often. So those that
//! are hard to place get their places first. After Christiaens and Vanden Berghe (2020). Some steps push one
//! customer out for a missing one, as in the ejection search of Nagata and Kobayashi (2010).

use std::cmp::Reverse;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::setting::{Count, Share};
use shakedown_framework::{Context, Executor, LocalSearch, Random, Solution, Stop, register};

use super::ruin_recreate::Shaker;
use crate::evaluation::Penalties;
use crate::plan::{Reach, TripDrafts};
use crate::{Cost, CustomerId, Load, LocalSearchSettings, Plan};

/// Looks for a plan with fewer routes that serves the same customers, whatever it costs. It does nothing unless the
/// objective has `fewest_vehicles`.
#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct ReduceFleet {
    /// The most of the run's budget that it may use.
    share: Share,
    /// It gives up after this many steps for each customer without having saved a route.
    patience: Count,
}

impl Default for ReduceFleet {
    fn default() -> Self {
        Self { share: Share::new(0.75), patience: Count::new(20_000) }
    }
}

register!(default "reduce-fleet", ReduceFleet as LocalSearchSettings, |settings, _| Reducer {
    patience: settings.patience.get(),
    executor: Executor::new().stop(Stop::never().after_share(settings.share)),
    attempt: Attempt { drafts: TripDrafts::hasty(), shaker: Shaker::removing(REMOVED), ..Attempt::default() },
});

const REMOVED: Count = Count::new(8);
const NEIGHBORS: usize = 60;
const BLINK: f64 = 0.05;
/// The chances that a step is an ejection, that a ruin is around a missing customer, and that those who have been
/// missing most are placed first.
const EJECTION: f64 = 0.25;
const AROUND_MISSING: f64 = 0.3;
const HARDEST_FIRST: f64 = 0.5;
/// The most customers that one step tries to push out.
const MAX_EJECTIONS: usize = 100;
/// A step that leaves the same customers out may add up to the cost of this many mean legs.
const DRIFT: f64 = 4.0;

struct Reducer {
    patience: usize,
    executor: Executor<Plan>,
    attempt: Attempt,
}

#[derive(Default)]
struct Attempt {
    drafts: TripDrafts,
    shaker: Shaker,
    /// The customers that still need a place, and in `left` those that would after the current step. A shipment
    /// is listed by its sender.
    missing: Vec<CustomerId>,
    left: Vec<CustomerId>,
    /// By customer, the number of steps after which it was missing: its absence counter.
    absences: Vec<u64>,
}

impl LocalSearch<Plan> for Reducer {
    fn improve(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        if !plan.problem().objective().fewest_vehicles || !plan.is_feasible() {
            return false;
        }
        let (attempt, patience) =
            (&mut self.attempt, self.patience * plan.problem().customers().len());
        self.executor.run(plan, cx, |incumbent, iterations, cx| {
            // It works on a copy with strict penalties, since the schedule may relax the incumbent's rules.
            let (mut own, mut routes, mut steps) = (incumbent.clone(), usize::MAX, 0);
            while steps < patience && iterations.next(incumbent, cx) {
                if cx.best().opened_route_count() < routes {
                    own.clone_from(cx.best());
                    (routes, steps) = (own.opened_route_count(), 0);
                    if !own.is_feasible() || routes <= least_routes(&own) {
                        break;
                    }
                    attempt.begin(&mut own, cx.random());
                }
                attempt.step(&mut own, cx.random());
                steps += 1;
                if attempt.missing.is_empty() && !cx.offer(&own) {
                    break;
                }
            }
        })
    }
}

/// The fewest routes that could carry the demands of those who are served.
fn least_routes(plan: &Plan) -> usize {
    let problem = plan.problem();
    // Vehicles that are already out do not count as opened routes, and they might carry everything.
    if problem.begun_routes().next().is_some() {
        return 0;
    }
    let needed = |dimension: usize| {
        let most = problem
            .shifts()
            .iter()
            .map(|shift| shift.vehicle_type.demand_limit[dimension])
            .max()
            .unwrap_or_default();
        let total: Load = plan.used_routes().map(|route| plan.load(route)[dimension]).sum();
        (total.thousandths() as u64).div_ceil(most.thousandths().max(1) as u64) as usize
    };
    (0..problem.dimensions().len()).map(needed).fold(1, usize::max)
}

impl Attempt {
    /// Empties the route whose customers have been missing least, and of those a short one.
    fn begin(&mut self, plan: &mut Plan, random: &mut Random) {
        plan.unconfine();
        plan.set_penalties(&Penalties::strict(plan.problem()));
        self.absences.resize(plan.problem().customers().len(), 0);
        let absences = |route| {
            plan.stops(route).iter().map(|stop| 1 + self.absences[stop.index()]).sum::<u64>()
        };
        let opened = plan.used_routes().filter(|&route| plan.problem().past(route).is_none());
        let Some(route) = opened.min_by_key(|&route| (absences(route), random.next_u64())) else {
            return;
        };
        self.missing = plan
            .stops(route)
            .iter()
            .copied()
            .filter(|&stop| plan.problem().leader(stop) == stop)
            .collect();
        plan.clear(route);
    }

    fn step(&mut self, plan: &mut Plan, random: &mut Random) {
        if !self.missing.is_empty() && random.chance(EJECTION) {
            self.eject(plan, random);
        } else {
            self.ruin_and_recreate(plan, random);
        }
    }

    /// Gives a missing customer the place of one on a near route who has been missing less.
    fn eject(&mut self, plan: &mut Plan, random: &mut Random) {
        let (problem, index) = (plan.problem().clone(), random.below(self.missing.len()));
        let (own, absences) = (self.missing[index], &self.absences);
        let near = problem.with_partner(own).flat_map(|end| problem.neighbors(end));
        let mut routes: Vec<_> = near.filter_map(|&one| Some(plan.position(one)?.0)).collect();
        routes.sort_unstable();
        routes.dedup();
        let stops = routes
            .iter()
            .flat_map(|&route| plan.stops(route).iter().map(move |&stop| (route, stop)));
        let easier = stops.filter(|&(_, stop)| {
            problem.leader(stop) == stop && absences[stop.index()] < absences[own.index()]
        });
        let mut easier: Vec<_> = easier
            .map(|(route, stop)| (absences[stop.index()], random.next_u64(), route, stop))
            .collect();
        easier.sort_unstable();
        for &(_, _, route, stop) in easier.iter().take(MAX_EJECTIONS) {
            let mut draft = self.drafts.open(plan);
            draft.remove(route, [stop].into_iter(), |_| {});
            if draft.has_changed(route)
                && draft.serve(own, Reach::One(route), Cost::UNLIMITED, || false).is_some()
            {
                let has_place = draft
                    .serve(stop, Reach::NearUsed(NEIGHBORS), Cost::UNLIMITED, || false)
                    .is_some();
                if self.drafts.commit(plan).is_ok() {
                    self.missing.swap_remove(index);
                    self.missing.extend((!has_place).then_some(stop));
                }
                return;
            }
        }
    }

    fn ruin_and_recreate(&mut self, plan: &mut Plan, random: &mut Random) {
        let all = plan.problem().customers();
        let missing = random.chance(AROUND_MISSING).then(|| random.pick(&self.missing)).flatten();
        let seed =
            missing.map(|own| plan.problem().pair(own).map_or(own, |pair| pair[random.below(2)]));
        let seed = seed.unwrap_or_else(|| all[random.below(all.len())].id());
        let mut draft = self.drafts.open(plan);
        self.shaker.ruin(&mut draft, seed, random);
        self.shaker.pending.retain(|own| plan.position(own.1).is_some());
        self.shaker.pending.extend(self.missing.iter().map(|&own| (0, own)));
        self.shaker.sort(plan, random);
        if random.chance(HARDEST_FIRST) {
            self.shaker.pending.sort_by_key(|own| Reverse(self.absences[own.1.index()]));
        }

        let (before, mut after) =
            (self.missing.iter().map(|own| self.absences[own.index()]).sum(), 0);
        self.left.clear();
        let is_no_worse = self.shaker.pending.iter().all(|&(_, own)| {
            if draft
                .serve(own, Reach::NearUsed(NEIGHBORS), Cost::UNLIMITED, || random.chance(BLINK))
                .is_none()
            {
                self.left.push(own);
                after += self.absences[own.index()];
            }
            self.left.len() < self.missing.len() || after <= before
        });
        let is_better = self.left.len() < self.missing.len() || after < before;
        let drift = DRIFT * random.unit() * plan.true_cost().get() / all.len() as f64;
        if is_no_worse
            && (is_better || draft.change().get() < drift)
            && self.drafts.commit(plan).is_ok()
        {
            self.missing.clone_from(&self.left);
        }
        self.missing.iter().for_each(|own| self.absences[own.index()] += 1);
    }
}

//! `reduce-fleet`: empties a route, and ruins and recreates the others until its customers have found room.
//!
//! A step is accepted if it leaves fewer customers out, or ones that have been left out less often. So those that
//! are hard to place get their places first. After Christiaens and Vanden Berghe (2020).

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
        Self { share: Share::new(0.6), patience: Count::new(20_000) }
    }
}

register!(default "reduce-fleet", ReduceFleet as LocalSearchSettings, |settings, _| Reducer {
    patience: settings.patience.get(),
    executor: Executor::new().stop(Stop::never().after_share(settings.share)),
    attempt: Attempt::default(),
});

const NEIGHBORS: usize = 60;
const BLINK: f64 = 0.01;
/// The chance that the ruin is around a customer who is left out.
const AROUND_MISSING: f64 = 0.5;

struct Reducer {
    patience: usize,
    executor: Executor<Plan>,
    attempt: Attempt,
}

#[derive(Default)]
struct Attempt {
    drafts: TripDrafts,
    shaker: Shaker,
    /// Those who still need a place, and who would after the step in hand. A sender stands for its shipment.
    missing: Vec<CustomerId>,
    left: Vec<CustomerId>,
    /// By customer, the steps after which it was missing.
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
            // The incumbent only carries results, since the schedule may relax its rules.
            let (mut own, mut routes, mut steps) = (incumbent.clone(), usize::MAX, 0);
            while steps < patience && iterations.next(incumbent, cx) {
                if cx.best().used_route_count() < routes {
                    own.clone_from(cx.best());
                    (routes, steps) = (own.used_route_count(), 0);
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
        let Some(route) =
            plan.used_routes().min_by_key(|&route| (absences(route), random.next_u64()))
        else {
            return;
        };
        let is_leader =
            |&&stop: &&CustomerId| plan.problem().pair(stop).is_none_or(|pair| pair[0] == stop);
        self.missing = plan.stops(route).iter().filter(is_leader).copied().collect();
        plan.clear(route);
    }

    fn step(&mut self, plan: &mut Plan, random: &mut Random) {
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

        let (before, mut after) =
            (self.missing.iter().map(|own| self.absences[own.index()]).sum(), 0);
        self.left.clear();
        let is_better = self.shaker.pending.iter().all(|&(_, own)| {
            if draft
                .serve(own, Reach::NearUsed(NEIGHBORS), Cost::UNLIMITED, || random.chance(BLINK))
                .is_none()
            {
                self.left.push(own);
                after += self.absences[own.index()];
            }
            self.left.len() < self.missing.len() || after < before
        });
        if is_better && self.drafts.commit(plan).is_ok() {
            self.missing.clone_from(&self.left);
        }
        self.missing.iter().for_each(|own| self.absences[own.index()] += 1);
    }
}

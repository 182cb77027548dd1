//! `move-clusters`: ruin and recreate, in which the orders at or near one address move as one.
//!
//! ```text
//! A: 1 [2 2 2] [3 3]         A: 1 [4 4 4 4] [3 3]
//! B: [4 4 4 4] 5       =>    B: [2 2 2] 5
//! ```
//!
//! Moving a cluster one order at a time rarely looks good: the first order pays for the whole detour on the
//! new route, and the old route saves its detour only when the last order leaves.

use std::ops::Range;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::setting::{Count, Share};
use shakedown_framework::{Context, Neighborhood, Random, register};

use super::clusters::Radius;
use super::relink::Relinker;
use super::seeds::Seeds;
use super::slack::Slack;
use crate::{
    Cost, CustomerId, Draft, Drafts, Insertion, Load, NeighborhoodSettings, Plan, Problem, RouteId,
};

/// Takes clusters out of routes that pass near one another, and puts each back whole at its cheapest
/// place. A cluster is some stops in a row that are far nearer to each other than to the rest: a tower
/// block, a street or a town. Its weight counts only as far as the plan has such clusters.
#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct MoveClusters {
    /// About how many clusters to take out.
    remove: Count,
    /// The chance that clusters may be split: where a vehicle is full, by who may go on it, or at random.
    split: Share,
    /// The chance of a `relink` between clusters instead.
    relink: Share,
}

impl Default for MoveClusters {
    fn default() -> Self {
        Self { remove: Count::new(8), split: Share::new(0.4), relink: Share::new(0.2) }
    }
}

register!(default "move-clusters", MoveClusters as NeighborhoodSettings, |settings, _| ClusterMover {
    clusters: Clusters { settings: *settings, ..Clusters::default() },
    ..ClusterMover::default()
});

/// The most routes near the seed, and the most empty ones, on which a cluster is tried.
const MAX_ROUTES: usize = 12;
/// The clusters to which a `relink` tries to link the seed's.
const LINKS: usize = 6;
/// How many customers `relevance` samples. The relevance rises from 0 to 1 as the number of them that are in
/// clusters goes from `BY_CHANCE` to `ENOUGH`.
const SAMPLE: usize = 64;
const BY_CHANCE: usize = 3;
const ENOUGH: usize = 24;
/// The chance that a cluster is cut at random, once clusters may be split.
const CUT: f64 = 0.1;
/// Has the same meaning as the `impatience` setting of `ruin-recreate`.
const IMPATIENCE: f64 = 0.12;

/// The orders in which clusters are put back, and their odds.
const ORDERS: [Order; 5] =
    [Order::Random, Order::Longest, Order::Largest, Order::Farthest, Order::FewestRoutes];
const ODDS: [f64; 5] = [5.0, 3.0, 6.0, 3.0, 3.0];

#[derive(Clone, Copy)]
enum Order {
    Random,
    Longest,
    Largest,
    Farthest,
    FewestRoutes,
}

#[derive(Default)]
pub(super) struct ClusterMover {
    seeds: Seeds,
    /// The cluster radius that was found last. It is reused for a seed that is in no cluster itself.
    radius: Option<Radius>,
    relinker: Relinker,
    drafts: Drafts,
    clusters: Clusters,
}

impl Neighborhood<Plan> for ClusterMover {
    fn shake(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        let (routes, underpricing) = (plan.used_route_count(), plan.underpricing());
        let Some(seed) = self.seeds.next(plan, cx.random()) else { return false };
        let may_relink = cx.random().chance(self.clusters.settings.relink.get());
        self.change(plan, seed, may_relink, Cost::new(cx.ceiling() + 0.001), cx)
            && (plan.used_route_count() >= routes
                || super::refleet::fair_cost(plan, underpricing) < Cost::new(cx.ceiling()))
    }

    fn relevance(&mut self, plan: &Plan, random: &mut Random) -> f64 {
        if plan.problem().cargo().has_pairs {
            return 0.0;
        }
        let mut is_clustered = || {
            let (route, position) = plan.position(self.seeds.any(plan, random)?)?;
            // A far route is a cluster as a whole, but that is no sign of clusters within routes.
            Radius::around(plan, route, position, random).filter(|radius| {
                radius.cluster(plan, route, position).len() < plan.stops(route).len()
            })
        };
        let clustered = (0..SAMPLE).filter_map(|_| is_clustered()).count();
        let share = clustered.saturating_sub(BY_CHANCE) as f64 / (ENOUGH - BY_CHANCE) as f64;
        share * share
    }
}

impl ClusterMover {
    /// Moves the clusters around `seed`. The plan changes only if it then costs less than `ceiling`.
    pub(super) fn around(
        &mut self,
        plan: &mut Plan,
        seed: CustomerId,
        ceiling: Cost,
        cx: &mut Context<Plan>,
    ) -> bool {
        self.change(plan, seed, false, ceiling, cx)
    }

    fn change(
        &mut self,
        plan: &mut Plan,
        mut seed: CustomerId,
        may_relink: bool,
        ceiling: Cost,
        cx: &mut Context<Plan>,
    ) -> bool {
        if let Some((route, position)) = plan.position(seed) {
            self.radius = Radius::around(plan, route, position, cx.random()).or(self.radius);
            let Some(radius) = self.radius else { return false };
            let cluster = radius.cluster(plan, route, position);
            // Always use the same customer for a cluster, so that few lists of surroundings have to be
            // computed.
            seed = plan.stops(route)[cluster.clone()].iter().copied().min().unwrap_or(seed);
            if may_relink {
                return self.relink(plan, seed, (route, cluster), radius, cx);
            }
        }
        let Some(radius) = self.radius else { return false };
        let mut draft = self.drafts.open(plan);
        self.clusters.ruin(&mut draft, seed, radius, cx.random());
        self.clusters.recreate(&mut draft, ceiling, cx.random()) && draft.commit() == Ok(true)
    }

    fn relink(
        &mut self,
        plan: &mut Plan,
        seed: CustomerId,
        (route, own): (RouteId, Range<usize>),
        radius: Radius,
        cx: &mut Context<Plan>,
    ) -> bool {
        self.relinker.begin(plan, cx);
        let mut seen = smallvec::SmallVec::<[_; LINKS + 1]>::new();
        seen.push((route, own.clone()));
        for (other, at) in
            plan.problem().surroundings(seed).iter().filter_map(|&c| plan.position(c))
        {
            if seen.len() > LINKS {
                break;
            } else if !seen.iter().any(|(route, stops)| *route == other && stops.contains(&at)) {
                let cluster = radius.cluster(plan, other, at);
                let end = |route, last| radius.end(plan, route, last);
                self.relinker.link(
                    plan,
                    (route, own.end),
                    (other, cluster.start),
                    end,
                    cx.random(),
                );
                seen.push((other, cluster));
            }
        }
        self.relinker.finish(plan)
    }
}

/// The clusters that wait for a place.
#[derive(Default)]
struct Clusters {
    settings: MoveClusters,
    stops: Vec<CustomerId>,
    /// Each cluster's part of `stops`. The last is placed first.
    pending: Vec<Range<usize>>,
    /// The total prize or penalty of the customers in `stops` that were unserved before the ruin.
    newcomers: Cost,
    /// The routes to try.
    routes: Vec<RouteId>,
}

impl Clusters {
    fn ruin(&mut self, draft: &mut Draft, seed: CustomerId, radius: Radius, random: &mut Random) {
        let (problem, wanted) = (draft.plan().problem().clone(), self.settings.remove.get());
        self.stops.clear();
        self.pending.clear();
        self.routes.clear();
        self.newcomers = Cost::ZERO;
        let total = random.between(2, wanted.saturating_mul(2).max(2));
        let most = (total / draft.plan().used_route_count().max(1)).max(wanted / 2 + 1);
        let mut newcomers =
            random.between(0, 2) + usize::from(draft.plan().position(seed).is_none());
        for &customer in [seed].iter().chain(problem.surroundings(seed)) {
            match draft.plan().position(customer) {
                Some((route, at))
                    if !self.routes.contains(&route) && draft.plan().may_change(route) =>
                {
                    self.routes.push(route);
                    if let Some(left) = total.checked_sub(self.pending.len() + 1) {
                        let count = random.between(1, most.min(left + 1));
                        self.take_string(draft, (route, at), count, radius, random);
                    } else if self.routes.len() >= MAX_ROUTES {
                        break;
                    }
                }
                None if newcomers > 0 && self.take_unserved(draft.plan(), customer, radius) => {
                    newcomers -= 1
                }
                _ => {}
            }
        }
        let spare = draft.plan().spare_routes().filter(|&route| problem.allows(route, seed));
        self.routes.extend(spare.take(MAX_ROUTES));
    }

    /// Takes out up to `count` clusters in a row, one of which has the stop at `position`.
    fn take_string(
        &mut self,
        draft: &mut Draft,
        (route, position): (RouteId, usize),
        count: usize,
        radius: Radius,
        random: &mut Random,
    ) {
        let (plan, first, offset) = (draft.plan(), self.pending.len(), self.stops.len());
        let mut start = radius.start(plan, route, position);
        for _ in 0..random.below(count) {
            start = radius.start(plan, route, start.saturating_sub(1));
        }
        let mut end = start;
        while self.pending.len() < first + count && end < plan.stops(route).len() {
            let next = radius.end(plan, route, end);
            self.pending.push(offset + end - start..offset + next - start);
            end = next;
        }
        match draft.remove(route, start..end) {
            Ok(stops) => self.stops.extend_from_slice(stops),
            Err(_) => self.pending.truncate(first),
        }
    }

    /// Makes a cluster of an unserved customer and those beside it, unless it is in one already.
    fn take_unserved(&mut self, plan: &Plan, customer: CustomerId, radius: Radius) -> bool {
        let (problem, start) = (plan.problem(), self.stops.len());
        if !plan.may_serve(customer) || self.stops.contains(&customer) {
            return false;
        }
        let is_close =
            |other: &&_| problem.travel_cost(customer, **other).is_some_and(|c| c <= radius.0);
        for &other in
            [customer].iter().chain(problem.neighbors(customer).iter().take_while(is_close))
        {
            if plan.position(other).is_none()
                && plan.may_serve(other)
                && !self.stops[..start].contains(&other)
            {
                self.stops.push(other);
                self.newcomers += plan.unserved_price(other);
            }
        }
        self.pending.push(start..self.stops.len());
        true
    }

    /// Sorts the clusters in a randomly chosen order. Most orders put the hardest to place last, where they
    /// are taken first.
    fn sort(&mut self, problem: &Problem, random: &mut Random) {
        let (order, route) = (ORDERS[random.weighted(&ODDS)], self.routes.first());
        let dimension = random.below(problem.dimensions().len());
        let measure = |stops: &[CustomerId]| match order {
            Order::Random | Order::Longest => stops.len() as i64,
            Order::Largest => {
                let loads = stops.iter().filter_map(|&stop| problem.demand(stop).get(dimension));
                loads.map(|load| load.thousandths()).sum()
            }
            Order::Farthest => route
                .and_then(|&route| problem.cost_from_depot(route, stops[0]))
                .map_or(0, Cost::thousandths),
            Order::FewestRoutes => -(problem.allowed_route_count(stops[0]) as i64),
        };
        match order {
            Order::Random => random.shuffle(&mut self.pending),
            _ => self.pending.sort_unstable_by_key(|cluster| {
                (measure(&self.stops[cluster.clone()]), cluster.start)
            }),
        }
    }

    /// Gives up, returning `false`, once the plan cannot stay below the ceiling.
    fn recreate(&mut self, draft: &mut Draft, ceiling: Cost, random: &mut Random) -> bool {
        let waiting: Cost = self.routes.iter().map(|&route| draft.waiting_cost(route)).sum();
        let by_rules: Cost = self.routes.iter().map(|&route| draft.rule_saving(route)).sum();
        let cost =
            draft.plan().search_cost() + draft.change() - self.newcomers - waiting - by_rules;
        let mut slack =
            Slack::for_at_least(self.pending.len(), ceiling - cost, self.newcomers, IMPATIENCE);
        let may_split = random.chance(self.settings.split.get());
        self.sort(draft.plan().problem(), random);
        while let Some(mut cluster) = self.pending.pop() {
            let limit = slack.release();
            if may_split && cluster.len() > 1 {
                let allowed = random.pick(&self.routes).filter(|_| random.chance(0.5));
                let allowed =
                    allowed.map_or(0, |route| self.sift(draft.plan(), cluster.clone(), route));
                if 0 < allowed && allowed < cluster.len() {
                    self.cut(&mut cluster, allowed);
                } else if random.chance(CUT) {
                    let length = random.between(1, cluster.len() - 1);
                    self.cut(&mut cluster, length);
                }
            }
            let mut found = self.place(draft, cluster.clone(), limit, random);
            if let Some(at) = found.filter(|_| may_split) {
                let fitting = fitting(draft, at.route, &self.stops[cluster.clone()]);
                if 0 < fitting && fitting < cluster.len() {
                    self.cut(&mut cluster, fitting);
                    found = self.place(draft, cluster.clone(), limit, random);
                }
            }
            let stops = &self.stops[cluster];
            slack.spend(match found {
                Some(at) if draft.insert_run(stops, at.route, at.position).is_ok() => at.cost,
                _ => stops.iter().map(|&stop| draft.plan().unserved_price(stop)).sum(),
            });
            if slack.left() <= Cost::ZERO {
                return false;
            }
        }
        by_rules == Cost::ZERO || slack.left() > by_rules
    }

    /// Brings the stops of a cluster that `route` allows to its front, and returns their number.
    fn sift(&mut self, plan: &Plan, cluster: Range<usize>, route: RouteId) -> usize {
        let (stops, mut allowed) = (&mut self.stops[cluster], 0);
        for index in 0..stops.len() {
            if plan.problem().allows(route, stops[index]) {
                stops[allowed..=index].rotate_right(1);
                allowed += 1;
            }
        }
        allowed
    }

    /// Keeps the first `length` stops of a cluster, and queues the rest as a new cluster.
    fn cut(&mut self, cluster: &mut Range<usize>, length: usize) {
        self.pending.push(cluster.start + length..cluster.end);
        cluster.end = cluster.start + length;
    }

    /// The cheapest place that costs less than `limit` and less than leaving the cluster unserved. It may
    /// reverse the cluster's stops.
    fn place(
        &mut self,
        draft: &mut Draft,
        cluster: Range<usize>,
        limit: Cost,
        random: &mut Random,
    ) -> Option<Insertion> {
        let (stops, routes) = (&mut self.stops[cluster], self.routes.iter().copied());
        let limit = limit.min(stops.iter().map(|&stop| draft.plan().unserved_price(stop)).sum());
        let forwards = draft.cheapest_run_insertion(stops, routes.clone(), limit);
        let width = draft.plan().problem().travel_cost(stops[0], stops[stops.len() - 1]);
        if width == Some(Cost::ZERO) || stops.len() == 1 || random.chance(0.5) {
            return forwards;
        }
        stops.reverse();
        let backwards =
            draft.cheapest_run_insertion(stops, routes, forwards.map_or(limit, |at| at.cost));
        if backwards.is_none() {
            stops.reverse();
        }
        backwards.or(forwards)
    }
}

/// How many of `stops`, from the first on, the draft's route has the capacity for.
fn fitting(draft: &Draft, route: RouteId, stops: &[CustomerId]) -> usize {
    let problem = draft.plan().problem();
    let counts =
        problem.shift(route).capacity().iter().enumerate().map(|(dimension, &capacity)| {
            let demand = |stop| problem.demand(stop)[dimension];
            let mut load: Load = draft.stops(route).map(demand).sum();
            let fits = |stop: &&CustomerId| {
                load += demand(**stop);
                load <= capacity
            };
            stops.iter().take_while(fits).count()
        });
    counts.min().unwrap_or(stops.len())
}

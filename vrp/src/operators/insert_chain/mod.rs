//! `insert-chain`: serves a customer together with those on the way to it and back.
//!
//! ```text
//! A: 1 2    unserved: 3 [4] 5    =>    A: 1 3 [4] 5 2        only 3 leads to 4, and 4 only to 5
//! ```
//!
//! With one-way or missing roads, or legs that are longer than a way round, some stops have no place
//! one at a time.

mod paths;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::setting::Count;
use shakedown_framework::{Context, Neighborhood, Random, Solution, register};

use super::seeds::Seeds;
use super::strings::string_around;
use crate::{Cost, CustomerId, NeighborhoodSettings, Plan, Rewrite, RouteId};
pub(crate) use paths::Chains;
use paths::Scope;

/// Serves a customer together with the unserved ones on the shortest way to it and back, in place of a
/// string of stops or a whole route, whose customers then get new places. It is for matrices with one-way
/// or missing roads or short cuts, and does nothing where legs come from coordinates.
#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct InsertChain {
    /// The most stops in the string.
    max_length: Count,
}

impl Default for InsertChain {
    fn default() -> Self {
        Self { max_length: Count::new(8) }
    }
}

register!(default "insert-chain", InsertChain as NeighborhoodSettings, |settings, _| Chainer {
    max_length: settings.max_length.get(),
    ..Chainer::default()
});

/// Searches go beyond the nearest customers only while the steps so far have read fewer legs than this on
/// average.
const WORK: usize = 20_000;
/// The most routes near a customer, and the most empty ones, on which a chain is tried.
const MAX_ROUTES: usize = 4;
/// The chance of taking a whole route apart.
const WHOLE_ROUTE: f64 = 0.15;
/// A step ends once more of its customers than this have found no place.
const MAX_MISSES: usize = 3;
/// After `PATIENCE` failures the relevance is down to a half. It never falls below `MIN_RELEVANCE`, or five
/// times that while a required customer is left out.
const PATIENCE: f64 = 32.0;
const MIN_RELEVANCE: f64 = 0.05;

#[derive(Default)]
struct Chainer {
    max_length: usize,
    seeds: Seeds,
    chains: Chains,
    pending: Vec<CustomerId>,
    /// The steps that gained nothing. Each step that gains halves this count.
    failures: usize,
    steps: usize,
}

impl Neighborhood<Plan> for Chainer {
    fn shake(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        if !plan.problem().has_matrix() {
            return false;
        }
        let (before, left_out) = (plan.search_cost(), plan.unserved().len());
        self.steps += 1;
        self.chains.allow((self.steps * WORK).saturating_sub(self.chains.work).min(100 * WORK));
        let is_changed = self.replace(plan, cx).is_some();
        let has_gained =
            is_changed && plan.search_cost() < before && plan.unserved().len() <= left_out;
        self.failures = if has_gained { self.failures / 2 } else { self.failures + 1 };
        is_changed && plan.search_cost() < Cost::new(cx.ceiling())
    }

    /// Most matrices have no use for chains, which shows in their failing again and again.
    fn relevance(&mut self, plan: &Plan, _: &mut Random) -> f64 {
        let recent = (PATIENCE / (PATIENCE + self.failures as f64))
            .max(if plan.rank().is_complete() { MIN_RELEVANCE } else { 5.0 * MIN_RELEVANCE });
        if plan.problem().has_matrix() { recent } else { 0.0 }
    }
}

impl Chainer {
    fn replace(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> Option<()> {
        let (problem, random) = (plan.problem().clone(), cx.random());
        let seed = self.seeds.next(plan, random)?;
        let salt = if random.chance(0.5) { random.next_u64() as u32 } else { 0 };
        let near = problem.neighbors(seed).iter().filter_map(|&other| plan.position(other));
        let near = near.filter(|at| plan.may_change(at.0)).nth(random.below(3));
        self.pending.clear();
        if let Some((route, position)) = plan.position(seed).or(near) {
            let without = self.string(plan.stops(route).len(), position, random);
            self.pending.extend_from_slice(&plan.stops(route)[without.clone()]);
            if without.len() == plan.stops(route).len() {
                plan.clear(route);
            } else {
                let scope = Scope { route, without, is_wide: false, salt };
                self.chains.find(plan, seed, &scope, Cost::UNLIMITED)?;
                plan.apply(&self.chains.change).ok()?;
            }
        }
        random.shuffle(&mut self.pending);
        let mut misses = 0;
        for (&customer, salt) in
            [seed].iter().chain(&self.pending).zip([salt].into_iter().chain(std::iter::repeat(0)))
        {
            if plan.position(customer).is_none() && !super::insert::place(plan, customer) {
                misses += usize::from(!self.chains.serve(plan, customer, salt));
            }
            if misses > MAX_MISSES || cx.is_interrupted() {
                break;
            }
        }
        Some(())
    }

    /// The positions of a random string that includes `position`.
    fn string(&self, stops: usize, position: usize, random: &mut Random) -> std::ops::Range<usize> {
        let is_whole = random.chance(WHOLE_ROUTE);
        let length = if is_whole { stops } else { random.between(1, self.max_length.min(stops)) };
        string_around(position, length, stops, random)
    }
}

/// Whether the route could serve only this customer, for less than leaving it out costs.
fn pays_alone(plan: &Plan, customer: CustomerId, route: RouteId) -> bool {
    let alone = [plan.stop(customer)];
    plan.price_below(&[Rewrite::new(route, &alone)], -plan.route_search_cost(route)).is_some()
}

impl Chains {
    /// Finds the best chain for an unserved customer on the routes near it and on `spare` ones, if one
    /// changes the search cost by less than `limit`. Returns its route and that change.
    pub(crate) fn best(
        &mut self,
        plan: &Plan,
        customer: CustomerId,
        spare: impl Iterator<Item = RouteId>,
        salt: u32,
        mut limit: Cost,
    ) -> Option<(RouteId, Cost)> {
        let mut routes = smallvec::SmallVec::<[RouteId; 2 * MAX_ROUTES]>::new();
        let near = plan.problem().neighbors(customer).iter().filter_map(|&one| plan.position(one));
        let used = plan.routes_for(customer).filter(|&route| !plan.stops(route).is_empty());
        for route in near.map(|at| at.0).chain(used) {
            if routes.len() == MAX_ROUTES {
                break;
            } else if !routes.contains(&route) && plan.problem().allows(route, customer) {
                routes.push(route);
            }
        }
        // The larger vehicles first, since a chain may be long.
        let mut spare: smallvec::SmallVec<[_; 64]> =
            spare.filter(|&route| plan.problem().allows(route, customer)).take(64).collect();
        spare.sort_by_key(|&route| std::cmp::Reverse(plan.problem().shift(route).capacity()));
        routes.extend(spare.into_iter().take(MAX_ROUTES));

        let mut best = None;
        for is_wide in [false, true] {
            for &route in &routes {
                // A customer whom a vehicle can reach and leave directly needs no long chain.
                if is_wide && (!self.has_credit() || pays_alone(plan, customer, route)) {
                    continue;
                }
                if let Some(change) =
                    self.find(plan, customer, &Scope { route, without: 0..0, is_wide, salt }, limit)
                {
                    (limit, best) = (change, Some((route, change)));
                }
            }
            if best.is_some() {
                break;
            }
        }
        best
    }

    /// Serves an unserved customer by its [best](Self::best) chain, if that makes the plan cheaper.
    pub(crate) fn serve(&mut self, plan: &mut Plan, customer: CustomerId, salt: u32) -> bool {
        self.best(plan, customer, plan.spare_routes(), salt, Cost::ZERO).is_some()
            && plan.apply(&self.change).is_ok()
    }
}

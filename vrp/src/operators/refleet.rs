//! `refleet`: changes which vehicles drive. It closes a route, opens one, or puts the stops of a few
//! routes on vehicles of another size.
//!
//! ```text
//! Lorry: 1 2 3 4 5 6         Van: 1 2 3
//! Van:                 =>    Van: 4 5 6
//! ```
//!
//! Such a step pays only as a whole: the first customer on a route bears the vehicle and the long
//! drive, and only the last one off it saves them.

use std::ops::Range;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::{Context, Neighborhood, Random, register};

use super::clusters::is_amid_cluster;
use super::insert_trips::TripInserter;
use super::move_clusters::ClusterMover;
use super::ruin_recreate::Ruiner;
use super::seeds::Seeds;
use crate::plan::{Reach, TripDrafts};
use crate::{Cost, CustomerId, Drafts, Load, NeighborhoodSettings, Plan, Problem, RouteId, Shift};

/// Closes a route, opens one for unserved customers or to relieve another, or puts the stops of a few
/// routes on vehicles of another size. Some steps of `ruin-recreate` then tidy up, before the result is
/// judged as a whole.
#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct Refleet {
    /// The most steps of tidying up. It ends sooner once the result is good enough, or gains too slowly.
    tidy: usize,
}

impl Default for Refleet {
    fn default() -> Self {
        Self { tidy: 200 }
    }
}

register!(default "refleet", Refleet as NeighborhoodSettings, |settings, _| Refleeter {
    tidy: settings.tidy,
    drafts: Drafts::hasty(),
    ruiner: Ruiner::with_short_strings(),
    ..Refleeter::default()
});

/// The odds of taking one, two, three or four routes apart.
const DISSOLVED: [f64; 4] = [6.0, 2.0, 1.0, 0.5];
/// The most routes that one step opens.
const MAX_OPENED: usize = 12;
/// The most stops that one step takes off their routes.
const MAX_STOPS: usize = 1000;
/// With more routes than this, one route is a small part of the cost, and the relevance falls in proportion
/// down to a floor.
const FEW_ROUTES: f64 = 20.0;
const MIN_RELEVANCE: f64 = 0.15;
/// A step seldom pays if nobody is left out, vehicles have no fixed cost, and all cost the same to run. Then
/// the relevance is the square of this number over the number of routes.
const FEW_FREE_ROUTES: f64 = 3.0;
/// Unserved customers get their turn until this many in a row find no place.
const MAX_MISSES: usize = 12;
/// A customer is tried on the routes of this many neighbors.
const NEIGHBORS: usize = 40;
/// Tidying up runs in rounds of `ROUND` steps. It goes on only if `ROUNDS_AHEAD` more rounds that gain as much
/// as the last would bring the cost below the ceiling.
const ROUND: usize = 8;
const ROUNDS_AHEAD: i64 = 6;

#[derive(Default)]
struct Refleeter {
    tidy: usize,
    seeds: Seeds,
    drafts: Drafts,
    trip_drafts: TripDrafts,
    trips: TripInserter,
    ruiner: Ruiner,
    mover: ClusterMover,
    /// The stops of the routes that are taken apart, and then the unserved customers that are served.
    stops: Vec<CustomerId>,
    /// For each route to be opened, the part of `stops` that it starts with.
    shares: Vec<Range<usize>>,
    /// A route whose vehicle has the size and the prices that the new routes are to have.
    model: Option<RouteId>,
}

impl Neighborhood<Plan> for Refleeter {
    fn shake(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        let Some(seed) = self.seeds.next(plan, cx.random()) else { return false };
        let (ceiling, underpricing) = (Cost::new(cx.ceiling()), plan.underpricing());
        self.stops.clear();
        self.shares.clear();
        let is_planned = match plan.position(seed) {
            Some((route, _)) => self.regroup(plan, seed, route, cx.random()),
            None => self.make_room(plan, seed, cx.random()),
        };
        if !is_planned || !self.open_routes(plan, cx) {
            return false;
        }
        self.place_others(plan, seed, cx.random()) && self.tidy_up(plan, ceiling, underpricing, cx)
    }

    fn relevance(&mut self, plan: &Plan, _: &mut Random) -> f64 {
        let shifts = plan.problem().shifts();
        // The premium for `fewest_vehicles` is left to `reduce-fleet`.
        let is_free = |route: RouteId| {
            let shift = &shifts[route.index()];
            shift.fixed_cost() == plan.problem().route_premium() && shift.has_rates_of(&shifts[0])
        };
        let routes = plan.searched_route_count().max(1) as f64;
        match plan.unserved().is_empty() && plan.used_routes().all(is_free) {
            true => (FEW_FREE_ROUTES / routes).powi(2),
            false => (FEW_ROUTES / routes).max(MIN_RELEVANCE),
        }
    }
}

impl Refleeter {
    /// Plans a route for an unserved seed, on an empty vehicle or else in place of another route.
    fn make_room(&mut self, plan: &mut Plan, seed: CustomerId, random: &mut Random) -> bool {
        self.stops.push(seed);
        self.shares.push(0..1);
        self.model = spare_for(plan, seed, random);
        if self.model.is_none() || random.chance(0.25) {
            let used = plan.routes_for(seed).filter(|&route| !plan.stops(route).is_empty());
            let used: smallvec::SmallVec<[_; 64]> = used.take(64).collect();
            let Some(route) = random.pick(&used) else { return false };
            self.model = Some(route);
            return self.dissolve(plan, route);
        }
        true
    }

    /// Takes the seed's route and some near it apart, and plans the routes that are to replace them.
    fn regroup(
        &mut self,
        plan: &mut Plan,
        seed: CustomerId,
        own: RouteId,
        random: &mut Random,
    ) -> bool {
        let problem = plan.problem().clone();
        let (wanted, mut fixed, mut running) =
            (1 + random.weighted(&DISSOLVED), Cost::ZERO, Cost::ZERO);
        for customer in outwards(&problem, seed) {
            let Some((route, _)) = plan.position(customer).filter(|at| plan.may_change(at.0))
            else {
                continue;
            };
            let start = self.stops.len();
            fixed += problem.shift(route).fixed_cost();
            running += plan.route_search_cost(route) - problem.shift(route).fixed_cost();
            if !self.dissolve(plan, route) {
                return false;
            }
            self.shares.push(start..self.stops.len());
            if self.shares.len() == wanted {
                break;
            }
        }
        let Some(model) = spare_for(plan, seed, random) else { return false };
        let (shift, old) = (problem.shift(model), self.shares.len());
        let count = match is_same_size(shift, problem.shift(own)) {
            true if random.chance(if plan.is_feasible() { 0.8 } else { 0.5 }) => old - 1,
            true => old + 1,
            false => {
                (self.loads(plan, shift).unwrap_or(old as f64) + 1.5 * random.unit() - 0.25)
                    as usize
            }
        };
        self.model = Some(model);
        if count <= old {
            // The longest routes keep their stops.
            self.shares.sort_unstable_by_key(|share| (std::cmp::Reverse(share.len()), share.start));
            self.shares.truncate(count);
        } else {
            let cut = |number| number * self.stops.len() / count;
            self.shares.clear();
            self.shares
                .extend((0..count.min(MAX_OPENED)).map(|number| cut(number)..cut(number + 1)));
        }
        // Further vehicles cannot save more than the old routes spend on the road.
        let dearer = shift.fixed_cost().get() * count as f64 - fixed.get();
        count <= MAX_OPENED && (dearer < running.get() || !plan.unserved().is_empty())
    }

    fn dissolve(&mut self, plan: &mut Plan, route: RouteId) -> bool {
        let fits = self.stops.len() + plan.stops(route).len() <= MAX_STOPS;
        if fits {
            self.stops.extend_from_slice(plan.stops(route));
            plan.clear(route);
        }
        fits
    }

    /// How many vehicles like `shift` the stops would fill, if its capacity limits them.
    fn loads(&self, plan: &Plan, shift: &Shift) -> Option<f64> {
        let limits =
            shift.capacity().iter().enumerate().filter(|(_, limit)| **limit < Load::UNLIMITED);
        let fills = limits.map(|(dimension, limit)| {
            let load: Load =
                self.stops.iter().map(|&stop| plan.problem().demand(stop)[dimension]).sum();
            load.get() / limit.get().max(0.001)
        });
        fills.reduce(f64::max)
    }

    /// Gives each share to an empty vehicle, whatever that costs. Those who cannot come along stay out.
    fn open_routes(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        let problem = plan.problem().clone();
        let Some(model) = self.model.map(|route| problem.shift(route)) else { return false };
        for share in self.shares.iter().map(|share| &self.stops[share.clone()]) {
            let alike =
                plan.spare_routes().filter(|&route| is_same_size(problem.shift(route), model));
            let alike = alike
                .filter(|&route| share.first().is_some_and(|&first| problem.allows(route, first)));
            let takers = |route| share.iter().filter(|&&stop| problem.allows(route, stop)).count();
            let Some(route) =
                alike.take(32).max_by_key(|&route| (takers(route), cx.random().next_u64()))
            else {
                continue;
            };
            if problem.has_cargo() {
                for &stop in share.iter().filter(|_| !cx.is_interrupted()) {
                    let is_open = plan.position(stop).is_none();
                    if is_open
                        && self
                            .trip_drafts
                            .open(plan)
                            .serve(stop, Reach::One(route), Cost::UNLIMITED, || false)
                            .is_some()
                    {
                        let _ = self.trip_drafts.commit(plan);
                    }
                }
                continue;
            }
            let mut draft = self.drafts.open(plan);
            for &stop in share {
                if let Some(at) = draft.cheapest_run_insertion(&[stop], [route], Cost::UNLIMITED) {
                    let _ = draft.insert(stop, route, at.position);
                }
            }
            if draft.commit().is_err() || cx.is_interrupted() {
                return false;
            }
        }
        true
    }

    /// Gives the remaining stops their cheapest places, and then the unserved customers near the seed.
    fn place_others(&mut self, plan: &mut Plan, seed: CustomerId, random: &mut Random) -> bool {
        if plan.problem().has_cargo() {
            random.shuffle(&mut self.stops);
            let near =
                plan.problem().neighbors(seed).iter().filter(|&&one| plan.position(one).is_none());
            self.stops.extend(near.take(MAX_MISSES));
            for &stop in &self.stops {
                _ = plan.position(stop).is_none()
                    && self.trips.serve(plan, stop, plan.price_with_partner(stop));
            }
            return true;
        }
        let (problem, mut draft) = (plan.problem().clone(), self.drafts.open(plan));
        let mut serve = |customer: CustomerId| {
            if draft.is_served(customer) || !draft.plan().may_serve(customer) {
                return None;
            }
            let price = draft.plan().unserved_price(customer);
            let found = draft.cheapest_insertion_near(customer, NEIGHBORS, price, || false);
            let is_optional = problem.customer(customer).is_optional();
            let found = found
                .or_else(|| (!is_optional).then(|| draft.cheapest_insertion(customer, price))?);
            Some(found.is_some_and(|at| draft.insert(customer, at.route, at.position).is_ok()))
        };
        random.shuffle(&mut self.stops);
        for optional in [false, true] {
            let own =
                self.stops.iter().filter(|&&stop| problem.customer(stop).is_optional() == optional);
            own.for_each(|&stop| _ = serve(stop));
        }
        let mut misses = 0;
        // Only a long route can take customers from beyond the neighbors.
        let is_long = 2 * self.stops.len() > problem.neighbors(seed).len();
        let most = if is_long { usize::MAX } else { 1 + problem.neighbors(seed).len() };
        for customer in outwards(&problem, seed).take(most) {
            match serve(customer) {
                Some(true) => {
                    self.stops.push(customer);
                    misses = 0;
                }
                Some(false) if misses == MAX_MISSES => break,
                Some(false) => misses += 1,
                None => {}
            }
        }
        draft.commit().is_ok()
    }

    /// Improves the plan around the changed routes, and says whether it then costs less than `ceiling`.
    fn tidy_up(
        &mut self,
        plan: &mut Plan,
        ceiling: Cost,
        underpricing: Cost,
        cx: &mut Context<Plan>,
    ) -> bool {
        let cost = |plan: &Plan| fair_cost(plan, underpricing);
        for _ in 0..self.tidy.div_ceil(ROUND) {
            let before = cost(plan);
            if before < ceiling || cx.is_interrupted() {
                break;
            }
            for _ in 0..ROUND {
                let Some(seed) = cx.random().pick(&self.stops) else { return false };
                match is_amid_cluster(plan, seed) {
                    true => self.mover.around(plan, seed, plan.search_cost(), cx),
                    false => self.ruiner.around(plan, seed, plan.search_cost(), cx),
                };
            }
            let (gain, excess) = (before - cost(plan), cost(plan) - ceiling);
            if gain.thousandths() <= excess.thousandths() / ROUNDS_AHEAD {
                break;
            }
        }
        cost(plan) < ceiling
    }
}

/// The search cost plus twice the rise in [`Plan::underpricing`] since it was `before`. Counted once,
/// overloading the other routes would cost about what the closed route saves, whether or not they have room.
pub(super) fn fair_cost(plan: &Plan, before: Cost) -> Cost {
    let rise = plan.underpricing().above(before);
    plan.search_cost() + rise + rise
}

/// The seed and the customers around it, roughly nearest first. Some come twice.
fn outwards(problem: &Problem, seed: CustomerId) -> impl Iterator<Item = CustomerId> {
    let beyond = std::iter::once_with(move || problem.surroundings(seed)).flatten();
    [seed].into_iter().chain(problem.neighbors(seed).iter().chain(beyond).copied())
}

/// A random empty route that allows `customer`.
fn spare_for(plan: &Plan, customer: CustomerId, random: &mut Random) -> Option<RouteId> {
    random.choose(plan.spare_routes().filter(|&route| plan.problem().allows(route, customer)))
}

fn is_same_size(a: &Shift, b: &Shift) -> bool {
    a.capacity() == b.capacity() && a.fixed_cost() == b.fixed_cost() && a.has_rates_of(b)
}

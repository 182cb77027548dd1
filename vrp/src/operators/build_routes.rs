//! `build-routes`: fills one empty vehicle after the other, each with the unserved customers around one
//! that is hard to serve.
//!
//! ```text
//! unserved: 1 2 3 4 5    =>    A: 2 [5] 4    B: [3] 1
//! ```
//!
//! Sequential insertion, after Solomon (1987). With coordinates, the time for a customer hardly grows with
//! the problem.

use std::cmp::Reverse;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::{Context, LocalSearch, Random, register};

use crate::problem::Leg;
use crate::{Cost, CustomerId, Drafts, LocalSearchSettings, Locator, Move, Plan, Rewrite, RouteId};

/// Fills one empty vehicle after the other with unserved customers that lie near one another. It starts
/// each route with a customer that few routes allow, or else a far one, and keeps a route of optional
/// customers if it pays as a whole. This gives a fair first plan at any size; let `insert` place the rest.
/// It does nothing to a plan that serves over a quarter of the customers, whose routes may have room.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct BuildRoutes {}

register!(default "build-routes", BuildRoutes as LocalSearchSettings, |_, _| Builder::default());

/// The nearest customers that are tried at a time. A route is full once none of them fits.
const BATCH: usize = 24;
/// From this many stops on, places are looked for on a draft. Where lateness has a price, the plan itself
/// may follow the whole route for each place.
const SHORT: usize = 48;
/// From this many stops on, a route grows only at its end, since each insertion reads all of it.
const LONG: usize = 1000;
/// The most customers that are then appended at once.
const MAX_APPENDED: usize = 512;
/// The most empty routes that are compared for one seed.
const MAX_SPARE: usize = 64;

#[derive(Default)]
struct Builder {
    /// If the seed needs several skills: their number, and the other customers who need as many. Few vehicles
    /// can serve those, so they are tried first on the seed's route.
    peers: Option<(usize, Locator)>,
    drafts: Drafts,
    batch: Vec<CustomerId>,
    /// The customers that have been tried on the route that is being built.
    tried: Vec<CustomerId>,
    /// The stops of the best route so far for the current seed.
    best: Vec<CustomerId>,
}

impl LocalSearch<Plan> for Builder {
    fn improve(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        let before = plan.search_cost();
        if 4 * plan.unserved().len() < 3 * plan.problem().customers().len() {
            return false;
        }
        for optional in [false, true] {
            if cx.is_interrupted() {
                break;
            }
            let seeds = seeds(plan, optional);
            let mut open = Locator::new(plan.problem(), seeds.iter().copied());
            let mut is_settled = vec![false; plan.problem().customers().len()];
            for &seed in &seeds {
                if is_settled[seed.index()] {
                    continue;
                } else if cx.is_interrupted() {
                    break;
                }
                let skills = |one| plan.problem().customer(one).requires().len();
                if self.peers.as_ref().is_none_or(|peers| peers.0 != skills(seed)) {
                    let is_peer =
                        |&one: &_| skills(one) == skills(seed) && !is_settled[one.index()];
                    let peers =
                        || Locator::new(plan.problem(), seeds.iter().copied().filter(is_peer));
                    self.peers = (skills(seed) > 1).then(|| (skills(seed), peers()));
                }
                self.build(plan, seed, &mut open, cx);
                // These stops are not used as seeds again, even if their route was not worth keeping: they
                // would only lead to the same route.
                for &stop in &self.best {
                    is_settled[stop.index()] = true;
                    self.peers.iter_mut().for_each(|peers| peers.1.remove(stop));
                }
            }
            self.peers = None;
        }
        plan.search_cost() < before
    }
}

/// The unserved customers that are optional, or those that are not, hardest first.
fn seeds(plan: &Plan, optional: bool) -> Vec<CustomerId> {
    let problem = plan.problem();
    let is_wanted =
        |&one: &_| plan.may_serve(one) && problem.customer(one).is_optional() == optional;
    let mut seeds: Vec<_> = plan.unserved().iter().copied().filter(is_wanted).collect();
    seeds.sort_by_cached_key(|&one| {
        let way =
            plan.routes_for(one).take(8).filter_map(|r| problem.cost_from_depot(r, one)).min();
        let (customer, routes) = (problem.customer(one), problem.allowed_route_count(one));
        (
            (!customer.is_firm(), Reverse(customer.priority())),
            Reverse(customer.requires().len()),
            routes,
            Reverse(way),
            one,
        )
    });
    seeds
}

impl Builder {
    /// Tries the seed on two kinds of vehicle, and keeps the route that costs less for each stop.
    fn build(
        &mut self,
        plan: &mut Plan,
        seed: CustomerId,
        open: &mut Locator,
        cx: &mut Context<Plan>,
    ) {
        let mut chosen: Option<(RouteId, f64)> = None;
        self.best.clear();
        for route in vehicles(plan, seed, cx.random()).into_iter().flatten() {
            self.grow(plan, route, seed, open, cx);
            self.tried.drain(..).for_each(|customer| open.insert(customer));
            let each = plan.route_search_cost(route).get() / plan.stops(route).len().max(1) as f64;
            if chosen.is_none_or(|(_, least)| each < least) {
                chosen = Some((route, each));
                self.best.clear();
                self.best.extend_from_slice(plan.stops(route));
            }
            plan.clear(route);
        }
        if chosen.is_some_and(|(route, _)| append(plan, route, &self.best, Cost::UNLIMITED)) {
            self.best.iter().for_each(|&stop| open.remove(stop));
        }
    }

    /// Starts `route` with the seed and inserts the nearest customers until none fits. Each customer that it
    /// tries moves from `open` to `tried`.
    fn grow(
        &mut self,
        plan: &mut Plan,
        route: RouteId,
        seed: CustomerId,
        open: &mut Locator,
        cx: &Context<Plan>,
    ) {
        let problem = plan.problem().clone();
        if plan.insert(seed, route, 0).is_err() {
            return;
        }
        open.remove(seed);
        self.tried.push(seed);
        let mut peers = self.peers.as_mut().map(|peers| &mut peers.1);
        while plan.stops(route).len() < LONG {
            let (length, is_for_peers) = (plan.stops(route).len(), peers.is_some());
            self.batch.clear();
            match peers.take() {
                Some(peers) => self
                    .batch
                    .extend(peers.nearest(seed, BATCH, Some(route)).filter(|&one| one != seed)),
                None => self.batch.extend(open.nearest(seed, BATCH, Some(route))),
            }
            for &customer in &self.batch {
                open.remove(customer);
                self.tried.push(customer);
                // A detour never costs more than the way from the seed and back. What else the customer
                // adds, such as overtime, has to be less than a stop costs on average.
                let ways = [(seed, customer), (customer, seed)]
                    .map(|(a, b)| problem.leg_on(route, a, b).map(Leg::cost));
                let each = plan.route_search_cost(route).get() / plan.stops(route).len() as f64;
                let limit = ways.into_iter().flatten().sum::<Cost>() + Cost::new(each + 0.001);
                let limit = limit.min(plan.unserved_price(customer));
                let found = match plan.stops(route).len() {
                    ..SHORT if !problem.has_slow_routes() => {
                        plan.cheapest_insertion_among(customer, [route], limit, || false)
                    }
                    _ if cx.is_interrupted() => return,
                    _ => self.drafts.open(plan).cheapest_run_insertion(&[customer], [route], limit),
                };
                if let Some(at) = found {
                    let _ = plan.insert(customer, route, at.position);
                }
            }
            if plan.stops(route).len() == length && !is_for_peers || plan.breaks_rule(route) {
                return;
            }
        }
        self.extend(plan, route, open, cx);
    }

    /// Drives on from the route's last stop, always to the nearest customer, for as long as that fits.
    fn extend(&mut self, plan: &mut Plan, route: RouteId, open: &mut Locator, cx: &Context<Plan>) {
        let mut count = MAX_APPENDED;
        while count > 0 && !plan.breaks_rule(route) && !cx.is_interrupted() {
            let mut last = plan.stops(route).last().copied();
            self.batch.clear();
            while let Some(from) = last.filter(|_| self.batch.len() < count) {
                last = open.nearest(from, 1, Some(route)).next();
                last.inspect(|&next| open.remove(next));
                self.batch.extend(last);
            }
            // As above, what they add beside their travel has to stay within the average.
            let each = plan.route_search_cost(route).get() / plan.stops(route).len() as f64;
            if append(plan, route, &self.batch, Cost::new(each * self.batch.len() as f64 + 0.001)) {
                self.tried.extend_from_slice(&self.batch);
            } else {
                self.batch.iter().for_each(|&customer| open.insert(customer));
                count /= 2;
            }
        }
    }
}

/// Of the empty routes that can take the seed, the cheapest for it alone, and a random one whose vehicle
/// differs in size, price or hours. Ties fall at random, which spreads the work over the days.
fn vehicles(plan: &Plan, seed: CustomerId, random: &mut Random) -> [Option<RouteId>; 2] {
    let problem = plan.problem();
    let spare = plan.spare_routes().filter(|&route| problem.allows(route, seed));
    let priced = spare.filter_map(|route| {
        let alone = plan.price(&[Rewrite::new(route, &[plan.stop(seed)])])?;
        Some((alone, random.next_u64(), route))
    });
    let priced: smallvec::SmallVec<[_; MAX_SPARE]> = priced.take(MAX_SPARE).collect();
    let terms = |route| {
        let shift = problem.shift(route);
        (shift.capacity(), shift.fixed_cost(), shift.hours(), shift.max_duration())
    };
    let cheapest = priced.iter().min().map(|entry| entry.2);
    let unlike = priced.iter().filter(|entry| Some(terms(entry.2)) != cheapest.map(terms));
    [cheapest, unlike.min_by_key(|entry| entry.1).map(|entry| entry.2)]
}

/// Puts unserved customers at the end of a route, if that is allowed, makes the plan cheaper, and adds less
/// than `limit` beside their travel.
fn append(plan: &mut Plan, route: RouteId, stops: &[CustomerId], limit: Cost) -> bool {
    let (problem, last) = (plan.problem(), plan.stops(route).last());
    let legs = last.into_iter().chain(stops).zip(stops.iter().skip(usize::from(last.is_none())));
    let travel: Cost =
        legs.filter_map(|(&from, &to)| problem.leg_on(route, from, to)).map(Leg::cost).sum();
    let prices: Cost = stops.iter().map(|&stop| plan.unserved_price(stop)).sum();
    // Ending elsewhere can add as much again to the way home.
    let cutoff = (limit + travel + travel - prices).min(Cost::ZERO);

    let stops = stops.iter().map(|&stop| plan.stop(stop));
    let pieces: Vec<_> = [plan.tail(route, 0)].into_iter().chain(stops).collect();
    let rewrites = [Rewrite::new(route, &pieces)];
    plan.price_below(&rewrites, cutoff).is_some() && plan.apply(&Move::new(&rewrites)).is_ok()
}

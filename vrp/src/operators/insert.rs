//! `insert`: gives each unserved customer its cheapest place.
//!
//! ```text
//! A: 1 2 3    unserved: 4    =>    A: 1 4 2 3
//! ```

use std::cmp::Reverse;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::{Context, LocalSearch, Random, register};

use super::Chains;
use super::insert_trips::TripInserter;
use crate::{CustomerId, Drafts, LocalSearchSettings, Locator, Move, Plan, Rewrite};

/// Gives each unserved customer its cheapest place, if that costs less than leaving it out. Booked
/// customers go first, and push others out if need be; then those that the fewest routes allow. With
/// a matrix, one that has no place alone is tried together with those on the way to it and back.
/// Among hundreds of routes, a place on a near one will do. A shipment is placed as a pair, and a trip is opened
/// where that is cheapest.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Insert {}

register!("insert", Insert as LocalSearchSettings, |_, _| Inserter::default());

/// A trial is one customer tried on one route. Beyond this many, drafts do most of the placing.
const MANY_TRIALS: usize = 200_000;
/// On long routes, this many stops count as one route.
const STOPS_A_TRIAL: usize = 4;
/// Beyond this many trials, each customer is first tried only on the routes of its `NEAREST` served customers,
/// and only as many as this limit allows are then tried on all routes.
const TOO_MANY_TRIALS: usize = 10_000_000;
const NEAREST: usize = 16;
/// In a plan with more routes than this, those near a customer are tried first.
pub(super) const MANY_ROUTES: usize = 256;

/// The legs that the searches for chains may read in one run: a base amount, and more for each customer in the
/// queue.
const CHAIN_WORK: usize = 4_000_000;
const CHAIN_WORK_EACH: usize = 2000;

#[derive(Default)]
pub(crate) struct Inserter {
    queue: Vec<CustomerId>,
    trial: Option<Box<Plan>>,
    drafts: Drafts,
    trips: TripInserter,
    chains: Chains,
}

impl LocalSearch<Plan> for Inserter {
    fn improve(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        self.run(plan, 0, cx, Context::is_interrupted)
    }
}

impl Inserter {
    /// Places the customers from index `first` of [`Plan::unserved`] on, and says whether it placed any. The
    /// more there are to try, the more it relies on the quicker and rougher methods.
    pub(crate) fn run<'run>(
        &mut self,
        plan: &mut Plan,
        first: usize,
        cx: &mut Context<'run, Plan>,
        mut give_up: impl FnMut(&Context<'run, Plan>) -> bool,
    ) -> bool {
        self.fill_queue(plan, first, cx.random());
        let mut give_up = || give_up(cx);
        if plan.problem().has_cargo() {
            return self.place_with_cargo(plan, give_up);
        }
        let mut placed = self.place_firm(plan, &mut give_up);
        let trials = self.queue.len() * (plan.used_route_count() + plan.spare_routes().count());
        if trials > TOO_MANY_TRIALS {
            let affordable = TOO_MANY_TRIALS / (trials / self.queue.len());
            placed |= self.place_nearby(plan, &mut give_up);
            self.queue.truncate(affordable);
        }
        // A few long routes take as long to search as many short ones.
        let long_routes = self.queue.len() * plan.problem().customers().len() / STOPS_A_TRIAL;
        if long_routes.max(self.queue.len() * plan.problem().shifts().len()) > MANY_TRIALS {
            placed |= self.place_on_drafts(plan, &mut give_up);
            if trials.max(long_routes) > MANY_TRIALS && !plan.problem().has_matrix() {
                return placed;
            }
        }
        placed | self.place_in_rounds(plan, give_up)
    }

    /// Queues booked and locked customers first, then those who cost most to leave out, and then those that the
    /// fewest routes allow. Ties fall at random.
    fn fill_queue(&mut self, plan: &Plan, first: usize, random: &mut Random) {
        self.queue.clear();
        self.queue.extend(plan.unserved()[first..].iter().filter(|&&one| plan.may_serve(one)));
        let salt = random.below(u32::MAX as usize) as u32 | 1;
        self.queue.sort_unstable_by_key(|&customer| {
            let choices = plan.problem().allowed_route_count(customer);
            let worth =
                (plan.problem().customer(customer).is_firm(), plan.unserved_price(customer));
            (Reverse(worth), choices, (customer.index() as u32).wrapping_mul(salt))
        });
    }

    /// Places the queue where loads change on the way. With a matrix, those who are left then get a chain each.
    fn place_with_cargo(&mut self, plan: &mut Plan, mut give_up: impl FnMut() -> bool) -> bool {
        let mut placed = self.trips.run(plan, &mut self.queue, &mut give_up);
        self.chains.allow(CHAIN_WORK + CHAIN_WORK_EACH * self.queue.len());
        for &customer in self.queue.iter().take_while(|_| !give_up()) {
            if plan.problem().has_matrix()
                && plan.position(customer).is_none()
                && self.chains.has_credit()
            {
                self.chains.serve(plan, customer, 0);
                placed |= plan.position(customer).is_some();
            }
        }
        placed
    }

    /// Places the booked and locked customers at the front of the queue. Those who make way join its end.
    fn place_firm(&mut self, plan: &mut Plan, mut give_up: impl FnMut() -> bool) -> bool {
        let mut placed = false;
        for index in 0..self.queue.partition_point(|&c| plan.problem().customer(c).is_firm()) {
            let customer = self.queue[index];
            placed |= !give_up() && (place(plan, customer) || self.push_in(plan, customer));
        }
        self.queue.retain(|&customer| plan.position(customer).is_none());
        placed
    }

    /// Tries each customer of the queue once on a draft, which is quicker than the plan but goes by estimates.
    fn place_on_drafts(&mut self, plan: &mut Plan, mut give_up: impl FnMut() -> bool) -> bool {
        let waiting = self.queue.len();
        self.queue
            .retain(|&customer| give_up() || !place_quickly(&mut self.drafts, plan, customer));
        self.queue.len() < waiting
    }

    /// Tries the queue on all routes until a round places nobody, since one stop can open the way for another or
    /// make an optional one near it worth the detour. With a matrix, chains are tried when single places run out.
    fn place_in_rounds(&mut self, plan: &mut Plan, mut give_up: impl FnMut() -> bool) -> bool {
        let mut placed = false;
        self.chains.allow(CHAIN_WORK + CHAIN_WORK_EACH * self.queue.len());
        loop {
            let waiting = self.queue.len();
            self.queue.retain(|&customer| give_up() || !place(plan, customer));
            if self.queue.len() == waiting && plan.problem().has_matrix() {
                for &customer in &self.queue {
                    if plan.position(customer).is_none() && self.chains.has_credit() && !give_up() {
                        self.chains.serve(plan, customer, 0);
                    }
                }
                self.queue.retain(|&customer| plan.position(customer).is_none());
            }
            if self.queue.len() == waiting {
                return placed;
            }
            placed = true;
        }
    }

    /// Tries each customer of the queue only on empty routes and on those of the nearest served customers.
    fn place_nearby(&mut self, plan: &mut Plan, mut give_up: impl FnMut() -> bool) -> bool {
        let (problem, waiting) = (plan.problem().clone(), self.queue.len());
        let mut served =
            Locator::new(&problem, plan.used_routes().flat_map(|r| plan.stops(r)).copied());
        let mut routes = Vec::new();
        self.queue.retain(|&customer| {
            if give_up() {
                return true;
            }
            routes.clear();
            let near = served.nearest(customer, NEAREST, None);
            routes.extend(near.filter_map(|other| Some(plan.position(other)?.0)));
            routes.sort_unstable();
            routes.dedup();
            routes
                .extend(plan.spare_routes().filter(|&r| problem.allows(r, customer)).take(NEAREST));
            let limit = plan.unserved_price(customer);
            let found =
                plan.cheapest_insertion_among(customer, routes.iter().copied(), limit, || false);
            let is_placed =
                found.is_some_and(|at| plan.insert(customer, at.route, at.position).is_ok());
            if is_placed {
                served.insert(customer);
            }
            !is_placed
        });
        self.queue.len() < waiting
    }

    /// Serves these booked or locked customers in turn, and finds other places for those who make way.
    pub(crate) fn keep_promises(&mut self, plan: &mut Plan, booked: &[CustomerId]) {
        // Each is settled before the next, so that a further booking leaves the earlier ones' result alone.
        for &customer in booked {
            self.queue.clear();
            let is_placed = if plan.problem().has_cargo() {
                self.trips.run(plan, &mut vec![customer], || false);
                plan.position(customer).is_some()
            } else {
                plan.position(customer).is_some()
                    || place(plan, customer)
                    || self.push_in(plan, customer)
            };
            if !is_placed && plan.problem().has_matrix() {
                self.chains.allow(CHAIN_WORK);
                self.chains.serve(plan, customer, 0);
            }
            self.queue.retain(|&customer| !place(plan, customer));
        }
    }

    /// Serves a booked or locked customer on the first route that has a place for it once one other customer
    /// makes way, or else several. Those join the queue.
    fn push_in(&mut self, plan: &mut Plan, customer: CustomerId) -> bool {
        let trial = self.trial.get_or_insert_with(|| Box::new(plan.clone())).as_mut();
        let (limit, own) = (plan.unserved_price(customer), plan.stop(customer));
        let others = |route| {
            let stops = plan.stops(route).iter().enumerate().rev();
            stops.filter(|&(_, &stop)| !plan.problem().customer(stop).is_firm()).map(|(at, _)| at)
        };
        let for_one = plan.routes_for(customer).find(|&route| {
            others(route).any(|at| {
                plan.cheapest_place(route, at..at + 1, &[own], limit).is_some_and(|place| {
                    let [a, b, c, d] = plan.pieces_around(route, at..at + 1, place.position);
                    let (new, out) = ([a, b, own, c, d], [plan.segment(route, at..at + 1)]);
                    trial.clone_from(plan);
                    trial
                        .apply(&Move::new(&[Rewrite::new(route, &new), Rewrite::unserve(&out)]))
                        .is_ok()
                })
            })
        });
        let found = for_one.or_else(|| {
            plan.routes_for(customer).find(|&route| {
                trial.clone_from(plan);
                others(route).any(|at| {
                    trial.remove(route, at..at + 1).is_ok()
                        && trial
                            .cheapest_insertion_among(customer, [route], limit, || false)
                            .is_some_and(|at| trial.insert(customer, route, at.position).is_ok())
                })
            })
        });
        let Some(route) = found else { return false };
        self.queue.extend(plan.stops(route).iter().filter(|&&stop| trial.position(stop).is_none()));
        plan.clone_from(trial);
        true
    }
}

pub(super) fn place(plan: &mut Plan, customer: CustomerId) -> bool {
    let (routes, limit) = (plan.routes_for(customer), plan.unserved_price(customer));
    let found = plan.cheapest_insertion_among(customer, routes, limit, || false);
    found.is_some_and(|at| plan.insert(customer, at.route, at.position).is_ok())
}

fn place_quickly(drafts: &mut Drafts, plan: &mut Plan, customer: CustomerId) -> bool {
    let (limit, is_large) = (plan.unserved_price(customer), plan.used_route_count() > MANY_ROUTES);
    let mut draft = drafts.open(plan);
    let near =
        is_large.then(|| draft.cheapest_insertion_near(customer, usize::MAX, limit, || false));
    let found = near.flatten().or_else(|| draft.cheapest_insertion(customer, limit));
    found.is_some_and(|at| plan.insert(customer, at.route, at.position).is_ok())
}

//! `ruin-recreate`: takes strings of stops out of routes that pass near one another, and puts the
//! customers back one by one, each at its cheapest place on any day and vehicle.
//!
//! ```text
//! A: 1 [2 3] 4         A: 1 6 4
//! B: 5 [6] 7     =>    B: 5 3 2 7
//! ```
//!
//! After Christiaens and Vanden Berghe (2020), "Slack induction by string removals".

mod any_draft;
mod whole_trips;

use std::ops::Range;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::setting::{Count, Share};
use shakedown_framework::{Context, Neighborhood, Random, register};

use super::insert::MANY_ROUTES;
use super::seeds::Seeds;
use super::slack::Slack;
use super::strings::string_around;
use crate::plan::TripDrafts;
use crate::{Cost, CustomerId, Drafts, NeighborhoodSettings, Plan, RouteId};
use any_draft::AnyDraft;
use whole_trips::TripMover;

/// Takes strings of stops out of routes that pass near one another, and puts each customer back at
/// its cheapest place, on any day and vehicle. Unserved customers nearby get their turn too. A shipment
/// goes and comes as a pair. Where vehicles reload, it opens and closes trips, and now and then moves whole ones.
#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct RuinRecreate {
    /// About how many customers to take out.
    remove: Count,
    /// The most stops to take from one route. Beyond five, it is also at most half the mean route.
    max_length: Count,
    /// The chance that a string's length is drawn again, up to the first draw. Shorter strings reach more routes.
    short: Share,
    /// The chance that a string spares some stops in its middle.
    split: Share,
    /// The chance that a place is overlooked when a customer is put back.
    blink: Share,
    /// A customer is tried on the routes of this many of its nearest neighbors, up to 128, and
    /// on all others only if it would else be left out.
    neighbors: Count,
    /// How soon to give up a candidate that is heading for rejection. At 0 it goes on until its
    /// savings are spent; at 1 it ends as soon as it spends them faster than evenly.
    impatience: Share,
    /// Each shake draws an order for putting customers back. This makes "farthest from the depot first" the likeliest.
    far_first: bool,
    /// Passes over a full route if its overload alone costs more than a place on a ruined one. That is quicker.
    hasty: bool,
}

// Users' schedules and their snapshots rest on these values, so tuning goes into the built-in schedules.
impl Default for RuinRecreate {
    fn default() -> Self {
        Self {
            remove: Count::new(12),
            max_length: Count::new(12),
            short: Share::new(0.0),
            split: Share::new(0.5),
            blink: Share::new(0.01),
            neighbors: Count::new(40),
            impatience: Share::new(0.3),
            far_first: false,
            hasty: false,
        }
    }
}

register!("ruin-recreate", RuinRecreate as NeighborhoodSettings, |settings, _| Ruiner::new(
    *settings
));

/// The chance that an unserved optional seed becomes a pioneer: it is placed before the other optional
/// customers, even at a loss, and many unserved neighbors are tried after it. A new route or a long drive may
/// be worth it for several customers together though not for any one alone.
const PIONEER: f64 = 0.3;
/// Where vehicles reload, the chance that a shake moves whole trips, and how many such moves it tries.
const WHOLE_TRIPS: f64 = 0.2;
const TRIP_TRIES: usize = 6;
/// The insertions between two readings of the clock, which must be a power of two. Where a single insertion can
/// be slow, the clock is read after each.
const CLOCK_EVERY: usize = 32;

/// The orders in which customers are put back, and their odds.
const ORDERS: [Order; 7] = {
    use Order::*;
    [Random, Largest, Farthest, Nearest, Narrowest, OpensFirst, ClosesLast]
};
const ODDS: [f64; 7] = [4.0, 4.0, 2.0, 1.0, 2.0, 1.0, 1.0];
const FAR_FIRST_ODDS: [f64; 7] = [2.0, 2.0, 4.0, 1.0, 1.0, 1.0, 1.0];

#[derive(Clone, Copy)]
enum Order {
    Random,
    Largest,
    Farthest,
    Nearest,
    Narrowest,
    OpensFirst,
    ClosesLast,
}

#[derive(Default)]
pub(super) struct Ruiner {
    seeds: Seeds,
    drafts: Drafts,
    trip_drafts: TripDrafts,
    trip_mover: TripMover,
    shaker: Shaker,
}

#[derive(Default)]
pub(super) struct Shaker {
    settings: RuinRecreate,
    seed: CustomerId,
    ruined: Vec<RouteId>,
    /// The customers to be placed, each with its key in the order of placing.
    pub(super) pending: Vec<(i64, CustomerId)>,
    /// The total prize or penalty of the pending customers that were unserved before the ruin.
    newcomers: Cost,
    /// The seed, if its insertion may cost as much as all of `newcomers`. See [`PIONEER`].
    pioneer: Option<CustomerId>,
}

impl Neighborhood<Plan> for Ruiner {
    fn shake(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        let Some(seed) = self.seeds.next(plan, cx.random()) else { return false };
        self.around(plan, seed, Cost::new(cx.ceiling() + 0.001), cx)
    }
}

impl Ruiner {
    fn new(settings: RuinRecreate) -> Self {
        let drafts = if settings.hasty { Drafts::hasty() } else { Drafts::default() };
        Self { drafts, shaker: Shaker { settings, ..Shaker::default() }, ..Self::default() }
    }

    /// With the settings of the default schedule.
    pub(super) fn with_short_strings() -> Self {
        Self::new(RuinRecreate {
            remove: Count::new(10),
            short: Share::new(0.8),
            split: Share::new(0.25),
            impatience: Share::new(0.35),
            far_first: true,
            hasty: true,
            ..RuinRecreate::default()
        })
    }

    /// Ruins and recreates around `seed`. The plan changes only if it then costs less than `ceiling`.
    #[inline]
    pub(super) fn around(
        &mut self,
        plan: &mut Plan,
        seed: CustomerId,
        ceiling: Cost,
        cx: &mut Context<Plan>,
    ) -> bool {
        if plan.problem().has_cargo() {
            return self.with_cargo(plan, seed, ceiling, cx);
        }
        let (mut draft, shaker) = (self.drafts.open(plan), &mut self.shaker);
        shaker.ruin(&mut draft, seed, cx.random());
        shaker.sort(draft.plan(), cx.random());
        shaker.recreate(&mut draft, ceiling, cx) && draft.commit() == Ok(true)
    }

    #[inline(never)]
    fn with_cargo(
        &mut self,
        plan: &mut Plan,
        seed: CustomerId,
        ceiling: Cost,
        cx: &mut Context<Plan>,
    ) -> bool {
        let is_drafted = if plan.problem().cargo().has_reloads && cx.random().chance(WHOLE_TRIPS) {
            (0..TRIP_TRIES).any(|_| {
                let mut draft = self.trip_drafts.open(plan);
                self.trip_mover.shake(&mut draft, seed, cx.random()).is_some()
                    && plan.search_cost() + draft.change() < ceiling
            })
        } else {
            let (mut draft, shaker) = (self.trip_drafts.open(plan), &mut self.shaker);
            shaker.ruin(&mut draft, seed, cx.random());
            shaker.sort(plan, cx.random());
            shaker.recreate(&mut draft, ceiling, cx)
        };
        is_drafted && self.trip_drafts.commit(plan) == Ok(true)
    }
}

impl Shaker {
    /// A shaker that takes out about `count` customers, in strings of any length up to that.
    pub(super) fn removing(count: Count) -> Self {
        Self {
            settings: RuinRecreate { remove: count, max_length: count, ..RuinRecreate::default() },
            ..Self::default()
        }
    }

    pub(super) fn ruin(
        &mut self,
        draft: &mut impl AnyDraft,
        seed: CustomerId,
        random: &mut Random,
    ) {
        let plan = draft.plan();
        self.ruined.clear();
        self.pending.clear();
        (self.seed, self.newcomers) = (draft.leader(seed), Cost::ZERO);
        let served = plan.problem().customers().len() - plan.unserved().len();
        let mean_length = served / plan.used_route_count().max(1);
        let fitting = (mean_length / 2).max(5).min(mean_length);
        let max_length = self.settings.max_length.get().min(fitting).max(1);
        let mean_string = 1.0 + (max_length - 1) as f64 * (0.5 - self.settings.short.get() / 4.0);
        let max_strings = 2.0 * self.settings.remove.get() as f64 / mean_string - 1.0;
        let strings = 1 + (random.unit() * max_strings) as usize;
        // With too few routes to make up for them, short strings would only make the ruin smaller.
        let has_routes = strings <= plan.searched_route_count();
        let short = if has_routes { self.settings.short.get() } else { 0.0 };

        let is_left_out =
            plan.position(seed).is_none() && plan.problem().customer(seed).is_optional();
        self.pioneer = (is_left_out && random.chance(PIONEER)).then_some(self.seed);
        let most = if self.pioneer.is_some() {
            1 + plan.problem().neighbors(seed).len()
        } else {
            self.settings.remove.get()
        };
        let mut newcomers = random.between(1, most);
        let (mut next, mut rank) = (Some(seed), 0);
        while let Some(customer) = next.filter(|_| self.ruined.len() < strings) {
            match draft.plan().position(customer) {
                Some((route, position))
                    if !draft.has_changed(route) & draft.plan().may_change(route) =>
                {
                    self.ruined.push(route);
                    let drawn = random.between(1, max_length.min(draft.plan().stops(route).len()));
                    let is_short = self.settings.short.get() > 0.0 && random.chance(short);
                    let length = if is_short { random.between(1, drawn) } else { drawn };
                    self.remove_string(draft, route, position, length, random);
                }
                None if newcomers > 0 && draft.plan().may_serve(customer) => {
                    let leader = draft.leader(customer);
                    if !(draft.plan().problem().cargo().has_pairs
                        && self.pending.contains(&(0, leader)))
                    {
                        self.pending.push((0, leader));
                        self.newcomers += draft.price(leader);
                        newcomers -= 1;
                    }
                }
                _ => {}
            }
            (next, rank) = (draft.plan().problem().neighbors(seed).get(rank).copied(), rank + 1);
        }
    }

    /// Removes a string of `length` stops around `position`. A split string spares some in its middle, perhaps that
    /// one too.
    fn remove_string(
        &mut self,
        draft: &mut impl AnyDraft,
        route: RouteId,
        position: usize,
        length: usize,
        random: &mut Random,
    ) {
        let stops = draft.plan().stops(route).len();
        let splits = 1 < length && length < stops && random.chance(self.settings.split.get());
        let spared = if splits { random.between(1, stops - length) } else { 0 };
        let Range { start, end } = string_around(position, length + spared, stops, random);
        let cut = start + if splits { random.between(1, length - 1) } else { length };
        draft.take_out(route, [cut + spared..end, start..cut], |stop| self.pending.push((0, stop)));
    }

    pub(super) fn sort(&mut self, plan: &Plan, random: &mut Random) {
        let odds = if self.settings.far_first { &FAR_FIRST_ODDS } else { &ODDS };
        let (problem, order) = (plan.problem(), ORDERS[random.weighted(odds)]);
        let (route, dimension) = (self.ruined.first(), random.below(problem.dimensions().len()));
        for (key, id) in &mut self.pending {
            let (customer, id) = (problem.customer(*id), *id);
            let from_depot =
                || route.and_then(|&r| problem.cost_from_depot(r, id)).unwrap_or_default();
            let measure = match order {
                Order::Random => 0.0,
                Order::Largest => problem.demand(id).get(dimension).map_or(0.0, |load| -load.get()),
                Order::Farthest => -from_depot().get(),
                Order::Nearest => from_depot().get(),
                Order::Narrowest => (customer.window().to - customer.window().from).get(),
                Order::OpensFirst => customer.window().from.get(),
                Order::ClosesLast => -customer.window().to.get(),
            };
            // Booked customers come first and optional ones last. Where some are left out, priorities decide
            // among the others. Ties fall at random.
            let is_late = customer.is_optional() && self.pioneer != Some(id);
            let tier = 128 * (i64::from(is_late) - i64::from(customer.is_firm()));
            let tier =
                tier - if self.newcomers > Cost::ZERO { i64::from(customer.priority()) } else { 0 };
            let measure = (measure.clamp(-1e10, 1e10) * 1000.0) as i64;
            *key = (tier << 54) + (measure << 8) + random.below(256) as i64;
        }
        self.pending.sort_unstable();
    }

    /// Gives up, returning `false`, once the plan is unlikely to stay below the ceiling.
    fn recreate(
        &mut self,
        draft: &mut impl AnyDraft,
        ceiling: Cost,
        cx: &mut Context<Plan>,
    ) -> bool {
        // The waiting and rule costs of the ruined routes that insertions may save again.
        let refund: Cost = self.ruined.iter().map(|&route| draft.refund(route)).sum();
        let cost = draft.plan().search_cost() + draft.change() - self.newcomers - refund;
        let (count, impatience) = (self.pending.len(), self.settings.impatience.get());
        let mut slack = Slack::for_exactly(count, ceiling - cost, self.newcomers, impatience);
        let clock = if draft.plan().problem().has_slow_routes() { 0 } else { CLOCK_EVERY - 1 };
        for index in 0..count {
            let customer = self.pending[index].1;
            let added = self.place(draft, customer, slack.release(), cx.random());
            slack.spend(added.unwrap_or_else(|| draft.price(customer)));
            if slack.left() <= Cost::ZERO || index & clock == clock && cx.is_interrupted() {
                return false;
            }
        }
        slack.left() > refund
    }

    /// Serves the customer, and returns what that adds.
    fn place(
        &mut self,
        draft: &mut impl AnyDraft,
        customer: CustomerId,
        slack: Cost,
        random: &mut Random,
    ) -> Option<Cost> {
        let price =
            if self.pioneer == Some(customer) { self.newcomers } else { draft.price(customer) };
        let blink = self.settings.blink.get();
        let (near, limit) = (self.settings.neighbors.get(), slack.min(price));
        let found = draft.serve(customer, Some(near), limit, || random.chance(blink));
        // Fall back on all routes if the customer would otherwise be left out. With many routes that is too
        // slow for customers that were unserved before, other than the seed.
        let is_newcomer = draft.plan().position(customer).is_none() && customer != self.seed;
        if found.is_some()
            || slack <= price
            || is_newcomer && draft.plan().used_route_count() > MANY_ROUTES
        {
            return found;
        }
        draft.serve(customer, None, price, || false)
    }
}

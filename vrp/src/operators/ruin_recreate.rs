//! `ruin-recreate`: takes strings of stops out of routes that pass near one another, and puts the
//! customers back one by one, each at its cheapest place on any day and vehicle.
//!
//! ```text
//! A: 1 [2 3] 4         A: 1 6 4
//! B: 5 [6] 7     =>    B: 5 3 2 7
//! ```
//!
//! After Christiaens and Vanden Berghe (2020), "Slack induction by string removals".

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::setting::{Count, Share};
use shakedown_framework::{Context, Neighborhood, Random, register};

use crate::{Cost, CustomerId, NeighborhoodSettings, Plan, RouteId};

/// Takes strings of stops out of routes that pass near one another, and puts each customer back at
/// its cheapest place, on any day and vehicle. Unserved customers nearby get their turn too.
#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct RuinRecreate {
    /// About how many customers to take out.
    remove: Count,
    /// The most stops to take from one route.
    max_length: Count,
    /// The chance that a string spares some stops in its middle.
    split: Share,
    /// The chance that a place is overlooked when a customer is put back.
    blink: Share,
}

impl Default for RuinRecreate {
    fn default() -> Self {
        Self {
            remove: Count::new(10),
            max_length: Count::new(10),
            split: Share::new(0.5),
            blink: Share::new(0.01),
        }
    }
}

register!("ruin-recreate", RuinRecreate as NeighborhoodSettings, |settings, _| Shaker {
    settings: *settings,
    ruined: Vec::new(),
    pending: Vec::new(),
});

/// The chance of starting from an unserved customer, when there is one.
const SEED_UNSERVED: f64 = 0.3;
/// Insertions between two readings of the clock.
const CLOCK_EVERY: usize = 32;

struct Shaker {
    settings: RuinRecreate,
    ruined: Vec<RouteId>,
    /// The customers to be placed, each with its key in the order of placing.
    pending: Vec<(i64, CustomerId)>,
}

impl Neighborhood<Plan> for Shaker {
    fn shake(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        self.ruin(plan, cx.random());
        self.order(plan, cx.random());
        !self.pending.is_empty() && self.recreate(plan, cx)
    }
}

impl Shaker {
    fn ruin(&mut self, plan: &mut Plan, random: &mut Random) {
        self.ruined.clear();
        self.pending.clear();
        let customers = plan.problem().customers().len();
        let seed = match random.pick(plan.unserved()) {
            Some(unserved) if random.chance(SEED_UNSERVED) => unserved,
            _ if customers == 0 => return,
            _ => plan.problem().customers()[random.below(customers)].id(),
        };
        let mean_length = (customers - plan.unserved().len()) / plan.used_route_count().max(1);
        let max_length = self.settings.max_length.get().min(mean_length).max(1);
        let max_strings = 4.0 * self.settings.remove.get() as f64 / (1 + max_length) as f64 - 1.0;
        let strings = 1 + (random.unit() * max_strings) as usize;

        let mut newcomers = random.between(1, self.settings.remove.get());
        let (mut next, mut rank) = (Some(seed), 0);
        while let Some(customer) = next.filter(|_| self.ruined.len() < strings) {
            match plan.position(customer) {
                Some((route, position)) if !self.ruined.contains(&route) => {
                    self.ruined.push(route);
                    self.remove_string(plan, route, position, max_length, random);
                }
                None if newcomers > 0 && !self.pending.contains(&(0, customer)) => {
                    self.pending.push((0, customer));
                    newcomers -= 1;
                }
                _ => {}
            }
            (next, rank) = (plan.problem().neighbours(seed).get(rank).copied(), rank + 1);
        }
    }

    /// Removes a string that includes `position`, or spans it.
    fn remove_string(
        &mut self,
        plan: &mut Plan,
        route: RouteId,
        position: usize,
        max_length: usize,
        random: &mut Random,
    ) {
        let stops = plan.stops(route).len();
        let length = random.between(1, max_length.min(stops));
        let splits = 1 < length && length < stops && random.chance(self.settings.split.get());
        let spared = if splits { random.between(1, stops - length) } else { 0 };
        let span = length + spared;
        let start = random.between((position + 1).saturating_sub(span), position.min(stops - span));
        let cut = start + if splits { random.between(1, length - 1) } else { length };
        for part in [cut + spared..start + span, start..cut] {
            let before = self.pending.len();
            self.pending.extend(plan.stops(route)[part.clone()].iter().map(|&stop| (0, stop)));
            if !part.is_empty() && plan.remove(route, part).is_err() {
                self.pending.truncate(before);
            }
        }
    }

    fn order(&mut self, plan: &Plan, random: &mut Random) {
        let problem = plan.problem();
        let rule = random.weighted(&[4.0, 4.0, 2.0, 1.0, 2.0, 1.0, 1.0]);
        let depot = self.ruined.first().map(|&route| problem.shift(route).terms.start);
        let dimension = random.below(problem.dimensions().len());
        for (key, customer) in &mut self.pending {
            let site = problem.site(*customer);
            let from_depot = || depot.map_or(0, |depot| problem.leg(depot, site.place).cost().0);
            *key = match rule {
                0 => 0,
                1 => problem.demand(*customer).get(dimension).map_or(0, |demand| -demand.0),
                2 => -from_depot(),
                3 => from_depot(),
                4 => (site.window.to - site.window.from).0,
                5 => site.window.from.0,
                _ => -site.window.to.0,
            };
            // Ties fall at random, and booked customers come first.
            *key = (*key).clamp(-1 << 45, 1 << 45) << 8 | random.below(256) as i64;
            *key += (site.priority as i64) << 56;
        }
        self.pending.sort_unstable();
    }

    /// Gives up, returning `false`, once the plan can no longer stay below the ceiling.
    fn recreate(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        let prices: Cost = self.pending.iter().map(|&(_, c)| plan.unserved_price(c)).sum();
        let waiting: Cost = self.ruined.iter().map(|&route| plan.waiting_cost(route)).sum();
        let mut slack = Cost::new(cx.ceiling()) + Cost(1) - (plan.search_cost() - prices - waiting);
        let blink = self.settings.blink.get();
        for (index, &(_, customer)) in self.pending.iter().enumerate() {
            let (price, routes) = (plan.unserved_price(customer), plan.routes_for(customer));
            let blinks = || cx.random().chance(blink);
            slack -= match plan.cheapest_insertion_among(customer, routes, slack.min(price), blinks)
            {
                Some(at) if plan.insert(customer, at.route, at.position).is_ok() => at.cost,
                _ => price,
            };
            if slack <= Cost::ZERO || index % CLOCK_EVERY == CLOCK_EVERY - 1 && cx.interrupted() {
                return false;
            }
        }
        true
    }
}

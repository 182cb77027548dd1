//! `greedy-insertion` and `regret-insertion`, the repair steps of `destroy-repair`. After Ropke and Pisinger (2006).
//!
//! ```text
//! customer   its best routes cost   regret of 2
//! 7          10  12                  2             greedy places 7 first,
//! 8          15  60                 45             and regret 8
//! ```

use std::cmp::Reverse;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::setting::{Count, Share};
use shakedown_framework::{Context, Random, Repair, register};

use super::insert_trips::TripInserter;
use crate::{Cost, CustomerId, Insertion, Plan, RepairSettings, RouteId};

/// Again and again, places the unserved customer that costs least to insert. Booked customers go first, and optional
/// ones last.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct GreedyInsertion {
    /// The most by which each cost is changed at random when customers are compared, as a part of it.
    noise: Share,
}

impl Default for GreedyInsertion {
    fn default() -> Self {
        Self { noise: Share::new(0.0) }
    }
}

register!(default "greedy-insertion", GreedyInsertion as RepairSettings, |settings, _| Repairer::new(1, settings.noise));

/// Again and again, places the unserved customer that would lose most if it did not get its best route. One that few
/// routes can take goes first.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct RegretInsertion {
    /// How many of each customer's best routes are compared. The regret is the sum of what each costs more than the best.
    k: Count,
    /// As for `greedy-insertion`.
    noise: Share,
}

impl Default for RegretInsertion {
    fn default() -> Self {
        Self { k: Count::new(2), noise: Share::new(0.0) }
    }
}

register!(default "regret-insertion", RegretInsertion as RepairSettings, |settings, _| {
    Repairer::new(settings.k.get(), settings.noise)
});

/// The most customers that are compared with each other, since the work grows with the square of their number.
const BATCH: usize = 200;
/// Routes that are kept beyond the `k` best, so that a customer's places seldom have to be found anew.
const SPARE: usize = 3;

struct Repairer {
    k: usize,
    noise: f64,
    queue: Vec<CustomerId>,
    trips: TripInserter,
    /// The customers of the current batch come first. The other entries are kept for their buffers.
    waiting: Vec<Waiting>,
}

#[derive(Default)]
struct Waiting {
    customer: CustomerId,
    /// Its cheapest place on every route where that costs less than `bound`, the cheapest first.
    places: Vec<Insertion>,
    bound: Cost,
}

impl Repair<Plan> for Repairer {
    fn repair(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        self.queue.clear();
        self.queue.extend(plan.unserved().iter().filter(|&&customer| plan.may_serve(customer)));
        // Batches are taken from the end, where the customers that have just been removed are. The earlier ones
        // are shuffled, so that different ones get a turn each time.
        let earlier = self.queue.len().saturating_sub(BATCH / 2);
        cx.random().shuffle(&mut self.queue[..earlier]);
        while !self.queue.is_empty() {
            let first = self.queue.len().saturating_sub(BATCH);
            let Some(placed) = self.place_batch(plan, first, cx) else { return false };
            if placed == 0 {
                break;
            }
            self.queue.truncate(first);
        }
        if plan.problem().has_cargo() {
            // Shipments, and customers that need a further trip, follow in a random order.
            self.queue.clear();
            self.queue.extend(plan.unserved().iter().rev().take(BATCH));
            cx.random().shuffle(&mut self.queue);
            self.trips.run(plan, &mut self.queue, || cx.is_interrupted());
        }
        true
    }
}

impl Repairer {
    fn new(k: usize, noise: Share) -> Self {
        Self {
            k,
            noise: noise.get(),
            queue: Vec::new(),
            trips: TripInserter::default(),
            waiting: Vec::new(),
        }
    }

    /// Places the queue from `first` on, and says how many found a place, unless the run is interrupted.
    fn place_batch(
        &mut self,
        plan: &mut Plan,
        first: usize,
        cx: &mut Context<Plan>,
    ) -> Option<usize> {
        let (k, mut count, mut placed) = (self.k, self.queue.len() - first, 0);
        self.waiting.resize_with(count.max(self.waiting.len()), Waiting::default);
        for (waiting, &customer) in self.waiting.iter_mut().zip(&self.queue[first..]) {
            waiting.customer = customer;
            waiting.find_places(plan, k);
            (!cx.is_interrupted()).then_some(())?;
        }
        loop {
            let with_places =
                self.waiting[..count].iter().enumerate().filter(|(_, one)| !one.places.is_empty());
            let next =
                with_places.max_by_key(|(_, one)| one.urgency(plan, k, self.noise, cx.random()));
            let Some((index, next)) = next else { return Some(placed) };
            let (customer, Insertion { route, position, .. }) = (next.customer, next.places[0]);
            let opens_route = plan.stops(route).is_empty();
            placed += usize::from(plan.insert(customer, route, position).is_ok());
            count -= 1;
            self.waiting.swap(index, count);
            for waiting in &mut self.waiting[..count] {
                // Another empty route of that kind may now be on offer.
                if opens_route {
                    waiting.find_places(plan, k)
                } else {
                    waiting.update(plan, route, k)
                }
            }
            (!cx.is_interrupted()).then_some(())?;
        }
    }
}

impl Waiting {
    fn find_places(&mut self, plan: &Plan, k: usize) {
        let price = plan.unserved_price(self.customer);
        plan.cheapest_insertions(self.customer, k + SPARE, price, &mut self.places);
        self.bound = self.places.get(k + SPARE - 1).map_or(price, |last| last.cost);
    }

    /// Brings the places up to date after `route` has changed.
    fn update(&mut self, plan: &Plan, route: RouteId, k: usize) {
        self.places.retain(|place| place.route != route);
        if let Some(place) =
            plan.cheapest_insertion_among(self.customer, [route], self.bound, || false)
        {
            self.places
                .insert(self.places.partition_point(|other| other.cost <= place.cost), place);
        }
        if self.places.len() < k && self.bound < plan.unserved_price(self.customer) {
            self.find_places(plan, k);
        }
    }

    /// The key by which the next customer is chosen, highest first. If it has fewer than `k` routes, each
    /// missing one counts at the cost of leaving it unserved.
    fn urgency(&self, plan: &Plan, k: usize, noise: f64, random: &mut Random) -> impl Ord + use<> {
        let (customer, price) =
            (plan.problem().customer(self.customer), plan.unserved_price(self.customer));
        let mut noisy = |place: &Insertion| match noise > 0.0 {
            true => Cost::new(place.cost.get() * (1.0 + noise * (2.0 * random.unit() - 1.0))),
            false => place.cost,
        };
        let best = noisy(&self.places[0]);
        let others = &self.places[1..k.min(self.places.len())];
        let lacking = (k - 1 - others.len()) as f64 * (price - best).get();
        let regret = lacking + others.iter().map(|place| (noisy(place) - best).get()).sum::<f64>();
        (
            customer.is_firm(),
            !customer.is_optional(),
            (regret * 1000.0) as i128,
            Reverse(best - price),
        )
    }
}

//! `insert`: gives each unserved customer its cheapest place.
//!
//! ```text
//! A: 1 2 3    unserved: 4    =>    A: 1 4 2 3
//! ```

use std::cmp::Reverse;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::{Context, LocalSearch, register};

use crate::{CustomerId, LocalSearchSettings, Plan};

/// Gives each unserved customer its cheapest place, if that costs less than leaving it out. Booked
/// customers go first, and push others out if need be; then those that the fewest routes allow. On
/// an empty plan this builds a first solution.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Insert {}

register!("insert", Insert as LocalSearchSettings, |_, _| Inserter::default());

#[derive(Default)]
pub(crate) struct Inserter {
    queue: Vec<CustomerId>,
    trial: Option<Box<Plan>>,
}

impl LocalSearch<Plan> for Inserter {
    fn improve(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        self.run(plan, cx, Context::interrupted)
    }
}

impl Inserter {
    pub(crate) fn run<'run>(
        &mut self,
        plan: &mut Plan,
        cx: &mut Context<'run, Plan>,
        mut give_up: impl FnMut(&Context<'run, Plan>) -> bool,
    ) -> bool {
        let mut placed = false;
        self.queue.clear();
        self.queue
            .extend(plan.unserved().iter().filter(|&&c| plan.problem().customer(c).is_booked()));
        self.queue
            .sort_unstable_by_key(|&customer| (plan.problem().route_count(customer), customer));
        for &customer in &self.queue {
            placed |=
                !give_up(cx) && (place(plan, customer) || push_in(plan, customer, &mut self.trial));
        }
        self.queue.clear();
        self.queue.extend_from_slice(plan.unserved());
        let salt = cx.random().below(u32::MAX as usize) as u32 | 1;
        self.queue.sort_unstable_by_key(|&customer| {
            let choices = plan.problem().route_count(customer);
            (
                Reverse(plan.unserved_price(customer)),
                choices,
                (customer.index() as u32).wrapping_mul(salt),
            )
        });
        // One stop can open the way for another, where the direct road is long or missing.
        loop {
            let waiting = self.queue.len();
            self.queue.retain(|&customer| give_up(cx) || !place(plan, customer));
            if self.queue.len() == waiting {
                return placed;
            }
            placed = true;
        }
    }
}

fn place(plan: &mut Plan, customer: CustomerId) -> bool {
    let (routes, limit) = (plan.routes_for(customer), plan.unserved_price(customer));
    let found = plan.cheapest_insertion_among(customer, routes, limit, || false);
    found.is_some_and(|at| plan.insert(customer, at.route, at.position).is_ok())
}

/// Serves a booked customer on the first route that has a place for it once its other customers
/// make way. They are left unserved.
fn push_in(plan: &mut Plan, customer: CustomerId, trial: &mut Option<Box<Plan>>) -> bool {
    let trial = trial.get_or_insert_with(|| Box::new(plan.clone())).as_mut();
    let fits = plan.routes_for(customer).any(|route| {
        trial.clone_from(plan);
        (0..plan.stops(route).len()).rev().any(|position| {
            let gives_way = !plan.problem().customer(plan.stops(route)[position]).is_booked();
            let found =
                (gives_way && trial.remove(route, position..position + 1).is_ok()).then(|| {
                    trial.cheapest_insertion_among(
                        customer,
                        [route],
                        plan.unserved_price(customer),
                        || false,
                    )
                });
            found.flatten().is_some_and(|at| trial.insert(customer, route, at.position).is_ok())
        })
    });
    if fits {
        plan.clone_from(trial);
    }
    fits
}

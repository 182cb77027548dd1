//! `worst-removal`: takes out the customers whose removal saves most. After Ropke and Pisinger (2006).

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::setting::Count;
use shakedown_framework::{Context, Destroy, register};

use super::{Size, remove, served, take_biased};
use crate::{CustomerId, DestroySettings, Plan, Rewrite};

/// Takes out customers one by one, mostly those whose removal saves most.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct WorstRemoval {
    /// How many, as for `random-removal`.
    size: Size,
    /// How strongly the worst are preferred. At 1 the choice is random.
    greed: Count,
    /// The served customers, each with the change in its route's cost without it.
    #[serde(skip)]
    candidates: Vec<(f64, CustomerId)>,
}

impl Default for WorstRemoval {
    fn default() -> Self {
        Self { size: Size::default(), greed: Count::new(3), candidates: Vec::new() }
    }
}

register!(default "worst-removal", WorstRemoval as DestroySettings);

impl Destroy<Plan> for WorstRemoval {
    fn destroy(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        self.candidates.clear();
        self.candidates
            .extend(served(plan).map(|customer| (change_without(plan, customer), customer)));
        for _ in 0..self.size.draw(self.candidates.len(), cx.random()) {
            let customer = take_biased(&mut self.candidates, self.greed, cx.random());
            let route = plan.position(customer).map(|(route, _)| route);
            remove(plan, customer);
            for (change, other) in &mut self.candidates {
                if plan.position(*other).map(|(route, _)| route) == route {
                    *change = change_without(plan, *other);
                }
            }
            if cx.is_interrupted() {
                return false;
            }
        }
        true
    }
}

fn change_without(plan: &Plan, customer: CustomerId) -> f64 {
    let change = plan.position(customer).and_then(|(route, at)| {
        let (rest, own) =
            ([plan.head(route, at), plan.tail(route, at + 1)], [plan.segment(route, at..at + 1)]);
        plan.price(&[Rewrite::new(route, &rest), Rewrite::unserve(&own)])
    });
    change.map_or(f64::INFINITY, |change| (change - plan.unserved_price(customer)).get())
}

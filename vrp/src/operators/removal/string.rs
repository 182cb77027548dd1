//! `string-removal`: takes out a string of stops from each of some routes that pass near one another.
//!
//! ```text
//! A: 1 [2 3] 4         A: 1 4
//! B: 5 [6] 7     =>    B: 5 7    unserved: 2 3 6
//! ```
//!
//! After Christiaens and Vanden Berghe (2020). `ruin-recreate` does this and the repair in one, and far faster.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::setting::Count;
use shakedown_framework::{Context, Destroy, register};

use super::{Size, served};
use crate::operators::strings::string_around;
use crate::{DestroySettings, Plan, RouteId};

/// Takes out consecutive stops around a random customer, and around its nearest neighbors on other routes.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct StringRemoval {
    /// How many customers at most, as for `random-removal`.
    size: Size,
    /// The most stops to take from one route.
    max_length: Count,
    #[serde(skip)]
    ruined: Vec<RouteId>,
}

impl Default for StringRemoval {
    fn default() -> Self {
        Self { size: Size::default(), max_length: Count::new(10), ruined: Vec::new() }
    }
}

register!(default "string-removal", StringRemoval as DestroySettings);

impl Destroy<Plan> for StringRemoval {
    fn destroy(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        let (count, problem, random) = (served(plan).count(), plan.problem().clone(), cx.random());
        let Some(seed) = served(plan).nth(random.below(count)) else { return true };
        let mut left = self.size.draw(count, random);
        self.ruined.clear();
        for &customer in [seed].iter().chain(problem.neighbors(seed)) {
            let spot = plan
                .position(customer)
                .filter(|(route, _)| plan.may_change(*route) && !self.ruined.contains(route));
            if let Some((route, position)) = spot.filter(|_| left > 0) {
                let stops = plan.stops(route).len();
                let length = random.between(1, self.max_length.get().min(stops).min(left));
                if plan.remove(route, string_around(position, length, stops, random)).is_ok() {
                    left -= length;
                }
                self.ruined.push(route);
            }
        }
        true
    }
}

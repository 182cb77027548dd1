//! `random-removal`: takes out any customers.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::{Context, Destroy, register};

use super::{Size, remove, served};
use crate::{CustomerId, DestroySettings, Plan};

/// Takes out customers at random.
#[derive(Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct RandomRemoval {
    /// How many: from `min` to `max`, but no more than a `share` of those served unless that is below `min`.
    size: Size,
    #[serde(skip)]
    candidates: Vec<CustomerId>,
}

register!(default "random-removal", RandomRemoval as DestroySettings);

impl Destroy<Plan> for RandomRemoval {
    fn destroy(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        self.candidates.clear();
        self.candidates.extend(served(plan));
        for _ in 0..self.size.draw(self.candidates.len(), cx.random()) {
            let index = cx.random().below(self.candidates.len());
            remove(plan, self.candidates.swap_remove(index));
        }
        true
    }
}

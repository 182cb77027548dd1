//! The destroy steps of `destroy-repair`, which leave some customers unserved.

mod random;
mod related;
mod route;
mod string;
mod worst;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::Random;
use shakedown_framework::setting::{Count, Share};

use crate::{CustomerId, Plan};

/// How many customers to take out: any number from `min` to `max`, but no more than a `share` of those served.
#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(
    remote = "Self",
    default,
    deny_unknown_fields,
    expecting = "a size such as {min: 4, max: 30}"
)]
#[schemars(!remote)]
struct Size {
    min: Count,
    max: Count,
    share: Share,
}

impl Default for Size {
    fn default() -> Self {
        Self { min: Count::new(4), max: Count::new(100), share: Share::new(0.4) }
    }
}

impl Serialize for Size {
    fn serialize<S: serde::Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, output)
    }
}

impl<'de> Deserialize<'de> for Size {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let size = Self::deserialize(input)?;
        // A `max` below the default `min` is no error, since the user may not have given `min` at all.
        if size.min > size.max && size.min != Self::default().min {
            let (min, max) = (size.min.get(), size.max.get());
            return Err(serde::de::Error::custom(format_args!(
                "`min` is {min}, which is above `max`, {max}"
            )));
        }
        Ok(size)
    }
}

impl Size {
    fn draw(self, served: usize, random: &mut Random) -> usize {
        let most =
            self.max.get().min(self.min.get().max((self.share.get() * served as f64) as usize));
        random.between(self.min.get().min(most), most).min(served)
    }
}

/// The served customers that this thread may move.
fn served(plan: &Plan) -> impl Iterator<Item = CustomerId> {
    plan.used_routes()
        .filter(|&route| plan.may_change(route))
        .flat_map(|route| plan.stops(route))
        .copied()
}

/// Leaves a customer unserved, unless that is forbidden because the road between its neighbors is missing or
/// too long.
fn remove(plan: &mut Plan, customer: CustomerId) {
    let _ = plan.take_out(customer);
}

/// Takes one out of `candidates`, with a bias towards low keys: that of rank `n * u^greed`, for a uniform `u`.
fn take_biased(
    candidates: &mut Vec<(f64, CustomerId)>,
    greed: Count,
    random: &mut Random,
) -> CustomerId {
    let rank = (libm::pow(random.unit(), greed.get() as f64) * candidates.len() as f64) as usize;
    candidates.select_nth_unstable_by(rank, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    candidates.swap_remove(rank).1
}

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use shakedown_framework::document::number_or_word;

use crate::{Cost, Time};

/// What a plan costs: the seven terms of the thesis's objective.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Objective {
    /// Travel costs this share of its kilometres plus the remaining share of its minutes.
    pub distance_share: f64,
    /// The price of a minute spent waiting for a window to open.
    pub waiting: f64,
    /// Arriving after a customer's window has closed, by the minute.
    pub lateness: Rule,
    /// Returning after the end of the shift, by the minute.
    pub shift_overtime: Rule,
    /// Taking longer than `max_duration`, by the minute.
    pub duration_overtime: Rule,
    /// Leaving out a customer that has no `unserved_cost`. If it is hard, no customer is ever
    /// dropped to save cost.
    pub unserved: Rule,
    /// The cost of using a vehicle for a day, unless it has a `fixed_cost`.
    pub vehicle: Cost,
    /// The price of moving a customer to another day or vehicle than in the initial plan. It steers
    /// the search, and is no part of a plan's reported cost.
    #[serde(skip_serializing_if = "super::is_default")]
    pub stability: Cost,
    /// Whether a plan with fewer routes is better, whatever it costs. Required customers still come first.
    #[serde(skip_serializing_if = "super::is_default")]
    pub fewest_vehicles: bool,
    /// How long before the end of a promised window its visit is to start. A plan from `Replan::start`, as
    /// `solve` makes it, gives that up where the promise could not be kept otherwise.
    #[serde(skip_serializing_if = "super::is_default")]
    pub margin: Time,
}

/// Whether something is forbidden or has a price.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Rule {
    /// It is forbidden. Written `hard`.
    #[default]
    Hard,
    /// It is allowed at this price.
    Priced(f64),
}

impl Rule {
    /// The price, unless the rule is hard.
    pub fn price(self) -> Option<f64> {
        match self {
            Self::Hard => None,
            Self::Priced(price) => Some(price),
        }
    }
}

impl Serialize for Rule {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Hard => output.serialize_str("hard"),
            Self::Priced(price) => output.serialize_f64(*price),
        }
    }
}

impl<'de> Deserialize<'de> for Rule {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let price = number_or_word(input, "a price or `hard`", f64::is_finite, Some("hard"))?;
        Ok(price.map_or(Self::Hard, Self::Priced))
    }
}

//! A schedule's `relax` key: the penalties at which the search may break hard rules.

mod adaptive_penalties;
mod route_multipliers;
mod unserved_penalty;

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use shakedown_framework::document::number_or_word;
use shakedown_framework::setting::Share;
use shakedown_framework::{RelaxSettings, Relaxation};

use crate::evaluation::{Amounts, Penalties, Rate, channel};
use crate::route_rule::RULE_CHANNELS;
use crate::spec::Rule;
use crate::{Cost, Plan, Problem, limits};
use adaptive_penalties::AdaptivePenalties;

/// The prices that the search puts on hard rules. The plan returned still keeps them all, and a
/// rule that the problem prices itself has that price in the end.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Relax {
    /// For each unit of load over a vehicle's capacity.
    #[serde(skip_serializing_if = "Option::is_none")]
    capacity: Option<Price>,
    /// For each minute by which a route breaks a hard limit on time that has no price below.
    /// A late vehicle is taken back to the end of the window, so that one delay is paid once.
    #[serde(skip_serializing_if = "Option::is_none")]
    time_warp: Option<Price>,
    /// For each minute of lateness, which delays later stops, and for each by which a break is late.
    #[serde(skip_serializing_if = "Option::is_none")]
    lateness: Option<FixedPrice>,
    /// For each minute after the end of a shift.
    #[serde(skip_serializing_if = "Option::is_none")]
    shift_overtime: Option<FixedPrice>,
    /// For each minute over a route's maximum duration.
    #[serde(skip_serializing_if = "Option::is_none")]
    duration_overtime: Option<FixedPrice>,
    /// For each unit by which a route breaks one of the problem's `rules`, or its vehicle's limit on stops,
    /// distance or driving.
    #[serde(skip_serializing_if = "Option::is_none")]
    rules: Option<Price>,
    /// For each required customer that is unserved. It is raised to twice the dearest trip to a
    /// single customer, if that is more.
    #[serde(skip_serializing_if = "Option::is_none")]
    unserved: Option<FixedPrice>,
    /// The share of routes that an adaptive price lets break its rule at the start.
    broken_share: Share,
    /// The part of the budget over which that share falls to none.
    until: Share,
}

impl Default for Relax {
    fn default() -> Self {
        Self {
            capacity: None,
            time_warp: None,
            lateness: None,
            shift_overtime: None,
            duration_overtime: None,
            rules: None,
            unserved: None,
            broken_share: Share::new(0.16),
            until: Share::new(0.9),
        }
    }
}

/// The share of the adaptive time penalty that a minute over the maximum duration pays. A route that moves to
/// another time of day has to become too long on the way, so this limit gets a lower penalty.
const DURATION_WEIGHT: f64 = 0.3;

impl Relax {
    /// The penalties that these settings give, with the adaptive ones taken from `adaptive`.
    fn penalties(&self, problem: &Problem, adaptive: &Adaptive) -> Penalties {
        // A soft limit with a very high rate blocks the search as a hard one does, so it is relaxed like one.
        let (own, mut objective) = (problem.objective(), *problem.objective());
        for rule in [
            &mut objective.lateness,
            &mut objective.shift_overtime,
            &mut objective.duration_overtime,
        ] {
            if rule.price().is_some_and(|price| price > adaptive.dear) {
                *rule = Rule::Hard;
            }
        }
        let mut penalties = Penalties::of(problem, &objective);
        let warp = self.time_warp.map(|price| price.or(adaptive.time_warp));
        let long = self.time_warp.map(|price| price.or(adaptive.time_warp * DURATION_WEIGHT));
        let Amounts { lateness, shift_overtime, duration_overtime, .. } = &mut penalties.time;
        let most = |rule: Rule, warp: Option<f64>| {
            warp.map(|warp| rule.price().map_or(warp, |own| own.min(warp)))
        };
        for (price, rule, own, warp) in [
            (lateness, objective.lateness, self.lateness, most(own.lateness, warp)),
            (
                shift_overtime,
                objective.shift_overtime,
                self.shift_overtime,
                most(own.shift_overtime, warp),
            ),
            (
                duration_overtime,
                objective.duration_overtime,
                self.duration_overtime,
                most(own.duration_overtime, long),
            ),
        ] {
            if rule == Rule::Hard {
                *price = own.map(|own| own.0).or(warp).map_or(*price, Rate::new);
            }
        }
        let late = self.lateness.map(|own| own.0).or(warp).map_or(Rate::FORBIDDING, Rate::new);
        penalties.time.late_breaks = late;
        if penalties.real_lateness {
            penalties.time.missed_appointments = late;
        }
        penalties.real_lateness |= self.lateness.is_some();
        if let Some(price) = self.capacity {
            let rates = penalties
                .capacity
                .iter_mut()
                .zip(adaptive.capacity)
                .take(problem.dimensions().len());
            rates.for_each(|(rate, adaptive)| *rate = Rate::new(price.or(adaptive)));
        }
        if let Some(price) = self.rules {
            let rates =
                penalties.rules.iter_mut().zip(adaptive.rules).take(problem.rules().channels());
            rates.for_each(|(rate, adaptive)| *rate = Rate::new(price.or(adaptive)));
        }
        if let Some(required) = self.unserved.map(|price| Cost::new(price.0)).or(adaptive.unserved)
        {
            penalties.required = required.min(penalties.required);
            penalties.booked = Cost(penalties.required.0 * problem.booked_weight());
        }
        penalties
    }
}

impl RelaxSettings<Plan> for Relax {
    fn build(&self, start: &Plan) -> Option<Box<dyn Relaxation<Plan>>> {
        Some(Box::new(AdaptivePenalties::new(*self, start.problem())))
    }
}

/// The current values of the adaptive penalties.
#[derive(Clone, Copy)]
struct Adaptive {
    time_warp: f64,
    capacity: [f64; limits::DIMENSIONS],
    rules: [f64; RULE_CHANNELS],
    unserved: Option<Cost>,
    /// A soft limit on time whose rate in the objective is above this is treated as a relaxed hard limit.
    dear: f64,
}

impl Adaptive {
    const STRICT: Self = Self {
        time_warp: f64::INFINITY,
        capacity: [f64::INFINITY; limits::DIMENSIONS],
        rules: [f64::INFINITY; RULE_CHANNELS],
        unserved: None,
        dear: f64::INFINITY,
    };

    /// With each channel's penalty multiplied by its factor.
    fn times(&self, factors: [f64; channel::COUNT]) -> Self {
        Self {
            time_warp: self.time_warp * factors[channel::TIME],
            capacity: self.capacity.map(|price| price * factors[channel::LOAD]),
            rules: std::array::from_fn(|rule| {
                self.rules[rule] * factors[channel::FIRST_RULE + rule]
            }),
            ..*self
        }
    }
}

/// Turns levels, which are natural logarithms, into factors. A channel without a level gets 1.
fn factors(levels: &[f64]) -> [f64; channel::COUNT] {
    std::array::from_fn(|channel| levels.get(channel).map_or(1.0, |&level| libm::exp(level)))
}

fn is_price(price: f64) -> bool {
    0.0 < price && price <= limits::PRICE
}

#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
#[serde(transparent)]
#[schemars(inline)]
struct FixedPrice(#[schemars(range(min = 0))] f64);

impl<'de> Deserialize<'de> for FixedPrice {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let price = number_or_word(input, "a price above 0 and up to 1e9", is_price, None)?;
        Ok(Self(price.unwrap_or_default()))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Price {
    Fixed(f64),
    Adaptive,
}

impl Price {
    fn or(self, adaptive: f64) -> f64 {
        match self {
            Self::Fixed(price) => price,
            Self::Adaptive => adaptive,
        }
    }
}

impl Serialize for Price {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Fixed(price) => output.serialize_f64(*price),
            Self::Adaptive => output.serialize_str("adaptive"),
        }
    }
}

impl<'de> Deserialize<'de> for Price {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let expected = "`adaptive`, or a price above 0 and up to 1e9";
        let price = number_or_word(input, expected, is_price, Some("adaptive"))?;
        Ok(price.map_or(Self::Adaptive, Self::Fixed))
    }
}

impl JsonSchema for Price {
    fn schema_name() -> Cow<'static, str> {
        "Price".into()
    }

    fn inline_schema() -> bool {
        true
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"anyOf": [{"type": "number", "exclusiveMinimum": 0}, {"const": "adaptive"}]})
    }
}

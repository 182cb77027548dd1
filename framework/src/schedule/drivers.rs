//! The settings of the drivers. Their doc comments are the drivers' help texts.

use schemars::JsonSchema;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use super::configured::{Configured, Weighted};
use crate::acceptance::Skewed;
use crate::setting::{NonNegative, Share};
use crate::{BuildError, LocalSearch, Order, Pluggable, Sequence, Stop, Vnd, Vns};

/// These get no row in the statistics unless they have a `name`, as their work is that of their parts.
const DRIVERS: [&str; 6] =
    ["decompose", "population", "sequence", "vnd", "basic-vns", "skewed-vns"];

pub(crate) fn build_search<S: Pluggable>(
    part: &Configured<S::LocalSearch>,
    start: &S,
) -> Result<Box<dyn LocalSearch<S>>, BuildError> {
    match DRIVERS.contains(&part.name()) && !part.is_named() {
        true => part.try_build(start),
        false => Ok(Box::new(part.step(start)?)),
    }
}

pub(crate) fn not_empty<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    input: D,
) -> Result<Vec<T>, D::Error> {
    let items = Vec::deserialize(input)?;
    if items.is_empty() { Err(D::Error::custom("the list is empty")) } else { Ok(items) }
}

macro_rules! list_driver {
    ($(#[$doc:meta])* $settings:ident builds $driver:ident) => {
        $(#[$doc])*
        #[derive(Serialize, Deserialize, JsonSchema)]
        #[serde(bound = "", deny_unknown_fields)]
        #[schemars(bound = "S: Pluggable")]
        pub struct $settings<S: Pluggable> {
            /// The local searches or drivers, in order.
            #[serde(deserialize_with = "not_empty")]
            steps: Vec<Configured<S::LocalSearch>>,
        }

        impl<S: Pluggable> $settings<S> {
            /// Builds the driver.
            pub fn driver(&self, start: &S) -> Result<$driver<S>, BuildError> {
                BuildError::all(self.steps.iter().map(|step| build_search(step, start))).map($driver::new)
            }
        }
    };
}

list_driver! {
    /// Runs each of its steps once, in order.
    SequenceSettings builds Sequence
}

list_driver! {
    /// Variable neighborhood descent: runs its steps in order, and goes back to the first after
    /// any gain.
    VndSettings builds Vnd
}

// The two share most keys, and `#[serde(flatten)]` cannot refuse unknown ones.
macro_rules! vns_driver {
    ($(#[$doc:meta])* $settings:ident { $($own:tt)* } |$this:ident, $start:pat_param| $new:expr) => {
        $(#[$doc])*
        #[derive(Serialize, Deserialize, JsonSchema)]
        #[serde(bound = "", deny_unknown_fields)]
        #[schemars(bound = "S: Pluggable")]
        pub struct $settings<S: Pluggable> {
            /// The neighborhoods. Each may have a `weight`, which is 1 unless given.
            #[serde(deserialize_with = "not_empty")]
            #[schemars(with = "Vec<Configured<S::Neighborhood>>")]
            shaking: Vec<Weighted<S::Neighborhood>>,
            /// The order in which the neighborhoods are taken.
            #[serde(default)]
            order: Order,
            /// The descent after each shake.
            #[serde(default, skip_serializing_if = "Option::is_none")]
            local_search: Option<Configured<S::LocalSearch>>,
            /// A further descent, for accepted candidates only.
            #[serde(default, skip_serializing_if = "Option::is_none")]
            on_accept: Option<Configured<S::LocalSearch>>,
            $($own)*
            /// After this part of the budget without a new best, the search goes back to the best if that
            /// is cheaper. It never does in the first quarter, or in a nested driver.
            #[serde(default, skip_serializing_if = "Option::is_none")]
            backtrack: Option<Share>,
            /// Keeps the prices of `relax` as they are at the start, so a rule with an adaptive price stays hard. It does
            /// nothing in a `local_search` or `on_accept`.
            #[schemars(extend("default" = false))]
            #[serde(default, skip_serializing_if = "std::ops::Not::not")]
            hold_penalties: bool,
            /// This driver's own limits, within those of the run.
            #[serde(default)]
            stop: Stop,
        }

        impl<S: Pluggable> $settings<S> {
            /// Builds the driver.
            pub fn driver(&self, start: &S) -> Result<Vns<S>, BuildError> {
                let ($this, $start) = (self, start);
                let build = |search: &Option<_>| search.as_ref().map(|one| build_search(one, start)).transpose();
                let shaking = BuildError::all(self.shaking.iter().map(|one| one.step(start)));
                let descents = BuildError::both(build(&self.local_search), build(&self.on_accept));
                let ((shaking, (local_search, on_accept)), vns) =
                    BuildError::both(BuildError::both(shaking, descents), $new)?;
                let vns = shaking.into_iter().fold(vns, |vns, (step, weight)| vns.shake_step(step, weight));
                let vns = local_search.into_iter().fold(vns, Vns::local_search);
                let vns = on_accept.into_iter().fold(vns, Vns::on_accept);
                let vns = self.backtrack.into_iter().fold(vns, Vns::backtrack);
                Ok(vns.hold_penalties(self.hold_penalties).order(self.order).stop(self.stop))
            }
        }
    };
}

vns_driver! {
    /// Variable neighborhood search: shakes the incumbent, descends, and keeps the result if the
    /// acceptance rule agrees.
    BasicVnsSettings {
        /// Decides whether a candidate replaces the incumbent.
        #[serde(default = "improving::<S>")]
        acceptance: Configured<S::Acceptance>,
    }
    |settings, start| settings.acceptance.try_build(start).map(|rule| Vns::basic().acceptance(rule))
}

fn improving<S: Pluggable>() -> Configured<S::Acceptance> {
    Configured::from_yaml("default", "improving").expect("`pluggable!` registers this rule")
}

vns_driver! {
    /// Variable neighborhood search that also accepts a worse candidate if it is far enough from
    /// the incumbent.
    SkewedVnsSettings {
        /// The cost forgiven for each unit of distance.
        #[serde(default = "default_alpha")]
        alpha: NonNegative,
    }
    |settings, _| Ok(Vns::skewed(settings.alpha))
}

fn default_alpha() -> NonNegative {
    Skewed::default().alpha
}

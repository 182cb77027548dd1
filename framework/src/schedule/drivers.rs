//! The settings of the drivers. Their doc comments are the drivers' help texts.

use schemars::JsonSchema;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use super::build_search;
use super::configured::{Configured, Step};
use crate::acceptance::Skewed;
use crate::setting::{NonNegative, Positive, Share};
use crate::{Order, Pluggable, Sequence, Stop, Vnd, Vns};

fn not_empty<'de, D: Deserializer<'de>, T: Deserialize<'de>>(input: D) -> Result<Vec<T>, D::Error> {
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
            pub fn driver(&self, start: &S) -> $driver<S> {
                $driver::new(self.steps.iter().map(|step| build_search(step, start)).collect())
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
            shaking: Vec<Step<S::Neighborhood>>,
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
            /// This driver's own limits, within those of the run.
            #[serde(default)]
            stop: Stop,
        }

        impl<S: Pluggable> $settings<S> {
            /// Builds the driver.
            pub fn driver(&self, start: &S) -> Vns<S> {
                let ($this, $start) = (self, start);
                let mut vns = $new.order(self.order).stop(self.stop);
                for Step { part, weight } in &self.shaking {
                    let weight = weight.unwrap_or(Positive::new(1.0));
                    vns = vns.shake_weighted(part.name(), part.build(start), weight);
                }
                if let Some(search) = &self.local_search {
                    vns = vns.local_search(build_search(search, start));
                }
                if let Some(search) = &self.on_accept {
                    vns = vns.on_accept(build_search(search, start));
                }
                self.backtrack.into_iter().fold(vns, Vns::backtrack)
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
    |settings, start| Vns::basic().acceptance(settings.acceptance.build(start))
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
    |settings, _| Vns::skewed(settings.alpha)
}

fn default_alpha() -> NonNegative {
    Skewed::default().alpha
}

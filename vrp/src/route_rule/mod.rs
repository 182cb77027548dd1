//! Constraints and cost terms as plugins.

mod assessment;
mod extra;
mod set;
mod setup;
mod view;

use shakedown_framework::__private::{Buildable, components_of, typetag};
use shakedown_framework::{Component, DuplicateName, Kind};

pub use assessment::Assessment;
pub(crate) use extra::{BuiltTerms, ExtraTerms, RealTimes, VisitCosts};
pub(crate) use set::{BrokenRule, RULE_CHANNELS, RuleCharges, RuleSet};
pub use setup::{RuleError, RuleSetup};
pub use view::RouteView;

use crate::{CustomerId, Problem, Shift};

/// A constraint or a cost term of your own: it looks at one route, and forbids it or puts a price on it.
///
/// A problem switches it on under `rules`, by the name that it is registered with. Every operator, `check`,
/// the reasons and the proposals then honour it.
///
/// ```
/// use shakedown_framework::register;
/// use shakedown_vrp::{Assessment, RouteRule, RouteView, RuleSettings};
///
/// /// Limits the number of stops on a route.
/// #[derive(Clone, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
/// #[serde(deny_unknown_fields)]
/// struct FewStops {
///     /// The most stops.
///     limit: u32,
/// }
///
/// register!("few-stops", FewStops as RuleSettings);
///
/// impl RouteRule for FewStops {
///     fn assess(&self, route: &RouteView) -> Assessment {
///         Assessment::violation(route.stops().len() as f64 - f64::from(self.limit))
///     }
/// }
///
/// shakedown_vrp::testing::check_rule("{type: few-stops, limit: 4}", "{}");
/// ```
///
/// A rule that reads `data` or names customers is built by a closure, which gets a [`RuleSetup`] and may fail
/// with `?`. [`RuleSettings`] has an example.
pub trait RouteRule: Send + Sync + 'static {
    /// What the route costs by this rule, and by how much it breaks it.
    ///
    /// The search asks millions of times, about routes that have stops and may break other rules. The answer
    /// must depend on the route alone.
    fn assess(&self, route: &RouteView) -> Assessment;

    /// What is wrong with a route that breaks the rule, for the messages of `check` and for reasons.
    fn explain(&self, _route: &RouteView) -> Option<String> {
        None
    }

    /// A number that differs between any two shifts that the rule treats differently, such as `shift.day()`.
    ///
    /// Of several empty shifts that are alike, the search tries only one. So implement this if the rule asks
    /// which vehicle or day a route has. [`RuleSetup::vehicle_data`] takes care of the values that it reads.
    fn shift_key(&self, _shift: &Shift) -> usize {
        0
    }

    /// The customers that the rule is about, if it is free for any route that has none of them. It is then not
    /// asked about such routes, so a problem can have thousands of rules.
    fn concerns(&self) -> Option<&[CustomerId]> {
        None
    }
}

/// The settings of a [`RouteRule`], as a problem's `rules` give them. `register!` implements this trait. Its closure gets
/// the settings and a [`RuleSetup`], and builds the rule:
///
/// ```
/// use shakedown_framework::register;
/// use shakedown_vrp::{Assessment, RouteRule, RouteView, RuleSettings};
///
/// /// Only a vehicle with `cooled: true` may serve a customer with `frozen: true`.
/// #[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
/// #[serde(deny_unknown_fields)]
/// struct ColdChain {}
///
/// struct Tables {
///     frozen: Vec<Option<bool>>,
///     cooled: Vec<Option<bool>>,
/// }
///
/// register!("cold-chain", ColdChain as RuleSettings, try |_, setup| Tables {
///     frozen: setup.customer_data("frozen")?,
///     cooled: setup.vehicle_data("cooled")?,
/// });
///
/// impl RouteRule for Tables {
///     fn assess(&self, route: &RouteView) -> Assessment {
///         let is_warm = self.cooled[route.shift().vehicle()] != Some(true);
///         let spoilt = |stop: usize| is_warm && self.frozen[stop] == Some(true);
///         route.stops().iter().map(|stop| Assessment::broken_if(spoilt(stop.index()))).sum()
///     }
/// }
///
/// shakedown_vrp::testing::check_rule("cold-chain", "{frozen: [true, null], cooled: [true, false]}");
/// ```
#[typetag::serde(tag = "type")]
pub trait RuleSettings: Send + Sync {
    /// Builds the rule, once for each problem.
    fn try_build(&self, setup: &RuleSetup) -> Result<Box<dyn RouteRule>, RuleError>;
}

impl Buildable for dyn RuleSettings {
    // Rules have names of their own, which cannot clash with those of a plugin's operators.
    type Owner = Problem;
    type Input = RuleSetup;
    type Built = dyn RouteRule;
    type Error = RuleError;
    const KIND: Kind = Kind::Rule;
}

/// Every rule that is registered, by name.
#[doc(hidden)]
pub fn registered_rules() -> Result<Vec<&'static Component>, DuplicateName> {
    components_of::<Problem>()
}

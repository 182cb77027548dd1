//! What most plugins need. With it, an operator can be written and tested on this crate alone.
//!
//! ```
//! use shakedown_vrp::prelude::*;
//!
//! /// Drives a random route backwards.
//! #[derive(Clone, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
//! #[serde(deny_unknown_fields)]
//! struct Backwards {}
//!
//! register!("backwards", Backwards as NeighborhoodSettings);
//!
//! impl Neighborhood<Plan> for Backwards {
//!     fn shake(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
//!         let Some(route) = plan.random_route(cx.random()) else { return false };
//!         let pieces = [plan.reversed(route, 0..plan.stops(route).len())];
//!         plan.apply(&Move::new(&[Rewrite::new(route, &pieces)])).is_ok()
//!     }
//! }
//!
//! shakedown_vrp::testing::check_operator("backwards");
//! ```

#[doc(no_inline)]
pub use shakedown_framework::{
    Acceptance, BuildError, Cancel, Configured, Context, Crossover, Destroy, Executor, Improvement,
    LocalSearch, Neighborhood, Repair, Run, Scan, Schedule, Solution, Status, Step, Stop,
    StopReason, register,
    setting::{Count, NonNegative, Positive, Share},
};

#[doc(no_inline)]
pub use crate::{
    AcceptanceSettings, Assessment, Cost, CrossoverSettings, CustomerId, DestroySettings,
    LocalSearchSettings, Move, NeighborhoodSettings, Plan, Problem, RepairSettings, Report,
    Rewrite, RouteId, RouteMoves, RouteRule, RouteSearch, RouteView, RuleError, RuleSettings,
    RuleSetup, Shift, Time,
};

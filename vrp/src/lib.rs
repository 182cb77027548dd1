//! Multi-day, site-dependent vehicle routing with time windows, on `shakedown-framework`.
//!
//! A [`spec::ProblemSpec`], built in code or read by [`formats`], becomes a checked [`Problem`].
//! A search improves a [`Plan`] for it, and a [`Report`] gives that plan's times and costs.
//! A [`RouteRule`] adds a constraint or a cost term.
//!
//! An operator changes a plan by a [`Move`], which lists the [`Piece`]s of each new route:
//!
//! ```
//! use shakedown_vrp::spec::{Customer, Depot, Location, ProblemSpec, Travel, Vehicle};
//! use shakedown_vrp::{Cost, Move, Plan, Problem, Rewrite};
//!
//! let mut spec = ProblemSpec::new(Travel::Euclidean(Default::default()));
//! spec.depots.push(Depot::new("store", Location::xy(0.0, 0.0)));
//! spec.vehicles.push(Vehicle::new("van"));
//! for (id, x, y) in [("sofa", 3.0, 0.0), ("bed", 0.0, 4.0), ("desk", 3.0, 4.0)] {
//!     spec.customers.push(Customer::new(id, Location::xy(x, y)));
//! }
//! let problem = Problem::new(&spec)?;
//! let (mut plan, route) = (Plan::new(&problem), problem.shifts()[0].route());
//! for (position, customer) in problem.customers().iter().enumerate() {
//!     plan.insert(customer.id(), route, position)?;
//! }
//!
//! // The desk before the bed is 2 km shorter.
//! let pieces = [plan.head(route, 1), plan.reversed(route, 1..3)];
//! let rewrites = [Rewrite::new(route, &pieces)];
//! assert_eq!(plan.price(&rewrites), Some(Cost::new(-2.0)));
//! plan.apply(&Move::new(&rewrites))?;
//! assert_eq!(plan.true_cost(), Cost::new(14.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[macro_use]
mod audit;
mod evaluation;
pub mod exact;
pub mod formats;
pub mod horizon;
mod limits;
mod operators;
mod plan;
pub mod prelude;
mod problem;
mod relax;
pub mod report;
mod route_rule;
mod route_search;
mod rules;
pub mod spec;
pub mod testing;
mod today;
mod units;

pub use evaluation::{TakenBreak, TakenReload, Visit};
pub use plan::{Draft, Drafts, Insertion, Move, Piece, Plan, Refusal, Rewrite};
pub use problem::{Customer, CustomerId, InvalidProblem, Locator, Problem, RouteId, Shift};
pub use relax::Relax;
pub use report::{Itinerary, Report};
pub use route_rule::{
    Assessment, RouteRule, RouteView, RuleError, RuleSettings, RuleSetup, registered_rules,
};
pub use route_search::{RouteMoves, RouteSearch};
pub use units::{Cost, Distance, Load, Time};

shakedown_framework::pluggable!(pub Plan, relax: Relax);
shakedown_framework::destroy_and_repair!(pub Plan);
shakedown_framework::crossovers!(pub Plan);

//! Multi-day, site-dependent vehicle routing with time windows, on `shakedown-framework`.
//!
//! A [`spec::ProblemSpec`], built in code or read by [`formats`], becomes a checked [`Problem`].
//! A search improves a [`Plan`] for it, and a [`Report`] gives that plan's times and costs.

mod cycle;
mod evaluation;
pub mod exact;
pub mod formats;
pub mod horizon;
mod limits;
mod operators;
mod plan;
mod problem;
mod relax;
pub mod report;
mod route_search;
pub mod spec;
pub mod testing;
mod units;

pub use plan::{Draft, Drafts, Insertion, Move, Piece, Plan, Refusal, Rewrite};
pub use problem::{Customer, CustomerId, InvalidProblem, Problem, RouteId, Shift};
pub use relax::Relax;
pub use report::{Itinerary, Report};
pub use route_search::{RouteMoves, RouteSearch};
pub use units::{Cost, Distance, Load, Time};

shakedown_framework::pluggable!(pub Plan, relax: Relax);

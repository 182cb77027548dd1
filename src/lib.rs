//! A solver for multi-day, site-dependent vehicle routing with time windows.
//!
//! This crate is the program and its built-in [`schedules`]. It re-exports the search
//! [`framework`] and the routing model, [`vrp`]. Plugins and embedding programs start from the
//! [`prelude`].
//!
//! Build a problem in code, watch the search, and cancel it:
//!
//! ```
//! use std::time::Duration;
//!
//! use shakedown::prelude::*;
//! use shakedown::vrp::spec::{Customer, Depot, Location, ProblemSpec, Travel, Vehicle};
//!
//! let mut spec = ProblemSpec::new(Travel::Euclidean(Default::default()));
//! spec.depots.push(Depot::new("store", Location::xy(0.0, 0.0)));
//! spec.vehicles.push(Vehicle::new("van"));
//! for (id, x, y) in [("sofa", 3.0, 0.0), ("bed", 0.0, 4.0), ("desk", 3.0, 4.0)] {
//!     let mut customer = Customer::new(id, Location::xy(x, y));
//!     customer.service = Time::new(20.0);
//!     spec.customers.push(customer);
//! }
//! let problem = Problem::new(&spec)?;
//!
//! // Any thread may cancel. Here the callback does, once a plan is good enough.
//! let cancel = Cancel::new();
//! let mut on_best = |plan: &Plan, _: &Status| {
//!     if plan.unserved().is_empty() && plan.true_cost() < Cost::new(15.0) {
//!         cancel.cancel();
//!     }
//! };
//! let outcome = Run::new(Stop::never().after(Duration::from_secs(60)))
//!     .cancel_on(&cancel)
//!     .observe(&mut on_best)
//!     .schedule(Plan::new(&problem), &shakedown::schedules::load("default")?);
//!
//! assert_eq!(outcome.stop_reason, StopReason::Cancelled);
//! let report = Report::of(&outcome.best);
//! assert_eq!((report.cost.total.get(), report.routes[0].end.get()), (14.0, 74.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cli;
#[doc(hidden)]
pub mod job;
pub mod schedules;
#[cfg(feature = "serve")]
mod serve;

pub use cli::main;
pub use shakedown_framework as framework;
pub use shakedown_vrp as vrp;
pub use shakedown_vrp::testing;

/// What most plugins and embedding programs need: `use shakedown::prelude::*;`.
pub mod prelude {
    #[doc(no_inline)]
    pub use shakedown_vrp::prelude::*;
}

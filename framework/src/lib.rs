//! Variable neighborhood search for any problem: shake, then descend.
//!
//! A problem implements [`Solution`] and brings its own [`Neighborhood`]s and [`LocalSearch`]es.
//! The framework supplies the drivers [`Vnd`] and [`Vns`], the [`acceptance`] rules, stopping,
//! observers and threads. Compose them in code, or declare the problem [`pluggable!`],
//! [`register!`] its components and load a [`Schedule`] from YAML. A schedule can also search
//! [subproblems](Solution#subproblems), keep a population with a [`Crossover`], and pair [`Destroy`]
//! and [`Repair`] steps. A driver of your own runs its loop on an [`Executor`], and [`testing`]
//! checks components.
//!
//! | Feature | What it adds |
//! | --- | --- |
//! | `files` | `document::read_text`, which reads text in the encodings that people save |
//! | `cli` | The module `cli`: a whole command line for your problem, with experiments |
//!
//! ```
//! use shakedown_framework::{Context, Neighborhood, Run, Solution, Stop, Vns};
//!
//! #[derive(Clone)]
//! struct Guess(i64);
//!
//! impl Solution for Guess {
//!     fn cost(&self) -> f64 {
//!         (self.0 * self.0 - 1764).abs() as f64
//!     }
//!     fn distance(&self, other: &Self) -> f64 {
//!         (self.0 - other.0).abs() as f64
//!     }
//! }
//!
//! struct Nudge;
//!
//! impl Neighborhood<Guess> for Nudge {
//!     fn shake(&mut self, guess: &mut Guess, cx: &mut Context<Guess>) -> bool {
//!         guess.0 += cx.random().below(7) as i64 - 3;
//!         true
//!     }
//! }
//!
//! let run = Run::new(Stop::never().at_cost(0.0));
//! let outcome = run.search(Guess(10), |_| Vns::basic().shake("nudge", Nudge));
//! assert_eq!(outcome.best.0, 42);
//! ```

pub mod acceptance;
mod budget;
#[cfg(feature = "cli")]
pub mod cli;
mod context;
mod decompose;
mod destroy_repair;
pub mod document;
mod executor;
mod interrupts;
mod local_search;
mod neighborhood;
mod observer;
mod observers;
mod order;
mod population;
mod random;
mod registry;
mod relaxation;
mod run;
mod schedule;
pub mod setting;
mod solution;
mod statistics;
mod step;
mod stop;
mod team;
pub mod testing;
mod threads;
mod vns;

pub use acceptance::Acceptance;
pub use context::Context;
pub use decompose::Coverage;
pub use destroy_repair::{Destroy, Repair};
pub use document::{InputError, ValueError};
pub use executor::{Executor, Iterations};
pub use local_search::{Descent, Improvement, LocalSearch, Moves, Scan, Sequence, Vnd};
pub use neighborhood::Neighborhood;
pub use observer::{Call, Iteration, Observer, Status, Verdict};
pub use order::Order;
pub use population::Crossover;
pub use random::Random;
pub use registry::{
    BuildError, Component, DuplicateName, Kind, Pluggable, SettingHelp, Settings, components,
};
pub use relaxation::{RelaxSettings, Relaxation};
pub use run::{Outcome, Run};
pub use schedule::{Configured, Schedule};
pub use solution::{Rank, Solution};
pub use statistics::{Milestone, OperatorStatistics, Statistics};
pub use step::Step;
pub use stop::{Cancel, Stop, StopReason};
pub use vns::Vns;

/// What the macros expand to. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use crate::decompose::DecomposeSettings;
    pub use crate::destroy_repair::DestroyRepairSettings;
    pub use crate::population::PopulationSettings;
    pub use crate::registry::{Buildable, components_of, schema_of_any};
    pub use crate::relaxation::NoRelax;
    pub use crate::schedule::drivers;
    pub use {inventory, schemars, serde, typetag};
}

//! When a search ends, and why it did.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::setting::{Positive, Share, WallTime};

/// Limits on a search. The first one reached ends it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "limits such as {time: 10s}")]
pub struct Stop {
    /// Wall time, such as `10s`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) time: Option<WallTime>,
    /// Shakes, on each thread.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) iterations: Option<u64>,
    /// Shakes in a row without a new best solution.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) iterations_without_gain: Option<u64>,
    /// A cost that is good enough, for a solution that is feasible and complete.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) target: Option<f64>,
    /// The part to use of the time and iterations that are left.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) share: Option<Share>,
    /// A driver's iterations for each element of its solution, on all threads together.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) effort: Option<Positive>,
}

impl Stop {
    /// No limit: the search runs until it is cancelled or has nothing more to do.
    pub fn never() -> Self {
        Self::default()
    }

    /// Stops after this much wall time.
    #[must_use]
    pub fn after(self, time: Duration) -> Self {
        Self { time: Some(time.into()), ..self }
    }

    /// Lifts the limit on wall time.
    #[must_use]
    pub fn lift_time(self) -> Self {
        Self { time: None, ..self }
    }

    /// Lifts the limit on shakes.
    #[must_use]
    pub fn lift_iterations(self) -> Self {
        Self { iterations: None, ..self }
    }

    /// Stops after this many shakes on each thread.
    #[must_use]
    pub fn after_iterations(self, iterations: u64) -> Self {
        Self { iterations: Some(iterations), ..self }
    }

    /// Stops after this many shakes in a row without a new best solution.
    #[must_use]
    pub fn without_gain_for(self, iterations: u64) -> Self {
        Self { iterations_without_gain: Some(iterations), ..self }
    }

    /// Stops at a feasible, complete solution that costs at most `target`.
    #[must_use]
    pub fn at_cost(self, target: f64) -> Self {
        Self { target: Some(target), ..self }
    }

    /// Uses only this part of the time and iterations that are left.
    #[must_use]
    pub fn after_share(self, share: Share) -> Self {
        Self { share: Some(share), ..self }
    }

    /// The limit on wall time.
    pub fn time(&self) -> Option<Duration> {
        self.time.map(WallTime::get)
    }

    /// Whether some limit is sure to be reached. A target cost alone may never be.
    pub fn is_bounded(&self) -> bool {
        self.time.is_some() || self.iterations.is_some() || self.iterations_without_gain.is_some()
    }
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StopReason {
    /// The time ran out.
    Time,
    /// The iterations ran out.
    Iterations,
    /// Too many iterations passed without a new best solution.
    NoGain,
    /// The target cost was reached.
    Target,
    /// [`Cancel::cancel`] was called.
    Cancelled,
    /// The search had nothing more to do, as when a descent reaches a local optimum.
    Finished,
}

impl fmt::Display for StopReason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Time => "time limit",
            Self::Iterations => "iteration limit",
            Self::NoGain => "no more gain",
            Self::Target => "target reached",
            Self::Cancelled => "cancelled",
            Self::Finished => "finished",
        })
    }
}

/// A handle that stops a search from another thread, a signal handler or an observer. Clones
/// share one state. The search still returns its best solution.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A handle that has not been cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every search that holds this handle to stop.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    #[cfg(feature = "cli")]
    pub(crate) fn flag(&self) -> Arc<AtomicBool> {
        self.0.clone()
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

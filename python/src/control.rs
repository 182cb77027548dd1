//! What Python can see of a job that another thread is doing, and how it stops that.

use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use shakedown::framework::Observer;
use shakedown::prelude::{Cancel, Plan, Status};

#[pyclass(frozen, module = "shakedown._native")]
pub(crate) struct Control {
    pub(crate) cancel: Cancel,
    state: Mutex<State>,
}

#[derive(Default)]
pub(crate) struct State {
    pub(crate) iterations: u64,
    /// The part of the budget that is used.
    pub(crate) fraction: f64,
    /// The cost of the best plan, and how many customers it leaves out.
    pub(crate) best: Option<(f64, usize)>,
    pub(crate) warnings: Vec<String>,
}

#[pymethods]
impl Control {
    #[new]
    fn new() -> Self {
        Self { cancel: Cancel::new(), state: Mutex::default() }
    }

    fn stop(&self) {
        self.cancel.cancel();
    }

    /// The iterations, the part of the budget that is used, and the best plan's cost and unserved customers.
    fn progress(&self) -> Option<(u64, f64, f64, usize)> {
        let state = self.state();
        state.best.map(|(cost, unserved)| (state.iterations, state.fraction, cost, unserved))
    }

    fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut self.state().warnings)
    }
}

impl Control {
    pub(crate) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn warn(&self, warnings: Vec<String>) {
        self.state().warnings.extend(warnings);
    }
}

impl Observer<Plan> for &Control {
    fn on_best(&mut self, best: &Plan, _: &Status) {
        self.state().best = Some((best.true_cost().get(), best.unserved().len()));
    }

    fn on_progress(&mut self, status: &Status) {
        let mut state = self.state();
        (state.iterations, state.fraction) =
            (state.iterations.max(status.iterations), status.progress);
    }
}

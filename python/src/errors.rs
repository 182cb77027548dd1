//! Turns errors and panics into Python's exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use shakedown::framework::InputError;
use shakedown::vrp::horizon::BookingError;

pub(crate) enum Failure {
    Input(InputError),
    /// The plan has no place for an appointment.
    NoPlace(String),
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Self::Input(error)
    }
}

impl From<BookingError> for Failure {
    fn from(error: BookingError) -> Self {
        match error {
            BookingError::NoPlace(why) => Self::NoPlace(why),
            invalid => Self::Input(InputError::new("arguments", invalid)),
        }
    }
}

/// Does `work` without the interpreter's lock.
pub(crate) fn detached<T: Send>(
    py: Python,
    work: impl FnOnce() -> Result<T, Failure> + Send,
) -> PyResult<T> {
    let (class, error) = match py.detach(|| catch_unwind(AssertUnwindSafe(work))) {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(Failure::Input(error))) => ("InputError", error),
        Ok(Err(Failure::NoPlace(why))) => ("NoPlace", InputError::new("plan", why)),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default();
            return Err(PyRuntimeError::new_err(format!(
                "a fault in Shakedown itself, which deserves a report: {text}"
            )));
        }
    };
    let mistakes: Vec<_> = error.mistakes().collect();
    let class = py.import("shakedown._errors")?.getattr(class)?;
    Err(PyErr::from_value(class.call_method1("_of_native", (mistakes,))?))
}

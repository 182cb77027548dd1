//! The native part of the Python package. Requests and results cross over as JSON, so that a new key of the problem
//! document needs nothing here.
#![cfg(feature = "extension")]

mod commands;
mod control;
mod errors;
mod planned;
mod request;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;
    use std::process::ExitCode;

    use pyo3::prelude::*;
    use shakedown::framework::cli::parts::Host;

    #[pymodule_export]
    use crate::{commands::run, control::Control, planned::Planned};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command line, and returns its exit status. `library` is this module's file.
    #[pyfunction]
    fn main(py: Python, arguments: Vec<OsString>, library: PathBuf) -> PyResult<u8> {
        Host { arguments, library }.install();
        let status = crate::errors::detached(py, || Ok(shakedown::main()))?;
        Ok((0..=u8::MAX).find(|&code| ExitCode::from(code) == status).unwrap_or(2))
    }
}

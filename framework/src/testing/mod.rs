//! Tools for testing the components and schedules of any problem. The routing crate has a kit of its own, which also
//! knows what makes a plan valid.

mod contract;
mod subject;
mod trace;

pub use contract::{check_component, try_component};
pub use trace::trace;

// For the routing crate's kit. They are not part of the API.
#[doc(hidden)]
pub use {
    subject::{Subject, SubjectSettings, kind_of, twice},
    trace::trace_with,
};

//! How the threads of a run work together: an island model.
//!
//! Every thread runs the whole search. When they reach an outermost driver, they form islands. An
//! [`Island`] has one incumbent, which its leader splits into parts for itself and its [`Worker`]s. Threads
//! beyond what a solution has parts for form further islands. The [`Archipelago`] connects them all, and
//! now and then lets the better incumbents migrate to the other islands.
//!
//! Threads wait for one another's messages in a fixed order, so timing cannot change a result. One
//! that has ended or panicked is left out.

mod archipelago;
mod channel;
mod island;

pub(crate) use archipelago::{Archipelago, Job, Role};
pub(crate) use island::{Island, Worker};

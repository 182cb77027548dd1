//! How the threads of a run work together.
//!
//! Every thread runs the whole search. When they reach an outermost shaking loop, they form teams.
//! A [`Team`] splits one incumbent into parts, a thread to each. Threads beyond what the solution
//! has parts for form rival teams, which meet now and then in the [`Crew`].
//!
//! Threads wait for one another's messages in a fixed order, so timing cannot change a result. One
//! that has ended or panicked is left out.

mod crew;
mod line;
mod team;

pub(crate) use crew::{Crew, Role};
pub(crate) use team::{Helper, Team};

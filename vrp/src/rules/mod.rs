//! The built-in rules, one to a file. Each registers itself and sees a route as a plugin would.

mod apart;
mod balance;
mod deliveries_first;
mod limits;
mod lock_order;

pub(crate) use deliveries_first::DELIVERIES_FIRST;
pub(crate) use limits::{Limit, Measure};
pub(crate) use lock_order::{LOCK, LockOrder};

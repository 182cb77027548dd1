//! The largest inputs accepted. Together they keep every sum within 64 bits.

pub(crate) const CUSTOMERS: usize = 100_000;
pub(crate) const DAYS: usize = 1000;
/// Vehicles times the days that they work.
pub(crate) const SHIFTS: usize = 100_000;
pub(crate) const DIMENSIONS: usize = 16;
/// Minutes or kilometres on one leg, and minutes of service at one stop.
pub(crate) const LEG: f64 = 1e6;
/// A time of day or a route's duration, in minutes.
pub(crate) const TIME: f64 = 1e10;
pub(crate) const LOAD: f64 = 1e10;
/// A fixed cost, or the price of a minute or of an unserved customer.
pub(crate) const PRICE: f64 = 1e9;

//! The largest inputs accepted. Together they keep every sum within 64 bits.

pub(crate) const CUSTOMERS: usize = 100_000;
pub(crate) const DAYS: usize = 1000;
/// Vehicles times the days that they work.
pub(crate) const SHIFTS: usize = 100_000;
/// The rows of a matrix.
pub(crate) const PLACES: usize = 20_000;
pub(crate) const DIMENSIONS: usize = 16;
/// Minutes or kilometres from the first location to any other, and minutes of service at one stop.
pub(crate) const LEG: f64 = 1e6;
/// The minutes, the kilometres or the cost of one leg, as in a matrix.
pub(crate) const LONGEST_LEG: f64 = 2.0 * LEG;
/// A time of day or a route's duration, in minutes.
pub(crate) const TIME: f64 = 1e10;
pub(crate) const LOAD: f64 = 1e10;
/// The price of a minute. Much more could outweigh a required customer.
pub(crate) const MINUTE_PRICE: f64 = 1e6;
/// A fixed cost, or the price of an unserved customer.
pub(crate) const PRICE: f64 = 1e9;
/// What a rule may charge for a route. It is just below [`Cost::FORBIDDEN`](crate::Cost::FORBIDDEN).
pub(crate) const ROUTE_COST: f64 = 3.5e10;
/// The columns of a spreadsheet, and the keys of `data` in one list.
pub(crate) const COLUMNS: usize = 1000;
/// The rows of a spreadsheet. An appointments file keeps those of days that have passed.
pub(crate) const ROWS: usize = 1_000_000;
/// The entries of `rules` and of `locks`, and how many rules may apply to every route.
pub(crate) const RULES: usize = 10_000;
pub(crate) const GENERAL_RULES: usize = 100;
/// The `windows` of one customer, the `shifts` of one vehicle, and the `breaks` of one shift.
pub(crate) const WINDOWS: usize = 100;
pub(crate) const DAY_SHIFTS: usize = 100;
pub(crate) const BREAKS: usize = 8;
/// The breaks that one route takes for the sake of `after` alone.
pub(crate) const RESTS: u8 = 64;
pub(crate) const PROFILES: usize = 100;
pub(crate) const PRIORITY: u32 = 100;
/// The depots at which one vehicle may reload.
pub(crate) const RELOAD_DEPOTS: usize = 100;

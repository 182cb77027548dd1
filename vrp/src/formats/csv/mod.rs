//! CSV files as spreadsheets save them.

mod appointments;
mod cells;
mod dates;
mod figures;
mod header;
mod lists;
mod numbers;
mod stops;
mod table;
mod times;

pub use appointments::AppointmentsFile;
pub use figures::{read_figures, write_figures};
pub(super) use lists::{customers, vehicles};
pub(super) use stops::write;

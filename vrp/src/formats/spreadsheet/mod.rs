//! Lists in CSV files and workbooks, as firms keep them, and plans in the same forms.
//!
//! A file becomes a [`table`] of text, [`header`] says which column is which, and [`cells`] reads each row.

mod appointments;
mod calendar;
mod cargo;
mod cells;
mod csv;
mod dates;
mod doubts;
mod draft;
mod figures;
mod header;
mod later_columns;
mod lists;
mod merge;
mod numbers;
mod opening_hours;
mod plan_csv;
mod routes;
mod sheet;
mod shifts;
mod statuses;
mod stops;
mod table;
mod times;
mod units;
mod vocabulary;
#[cfg(feature = "workbooks")]
mod workbook;
mod working_day;

pub use appointments::AppointmentsFile;
pub(super) use doubts::Unread;
pub use draft::draft_problem;
pub use figures::read_figures;
pub(super) use header::check_mapping;
pub(super) use lists::{Fleet, customers, vehicles};
pub(super) use plan_csv::{Style, write_csv};
pub(super) use routes::{Routes, is_plan};
pub use sheet::SpreadsheetColumns;
pub(super) use statuses::statuses;
pub(super) use table::File;
#[cfg(feature = "workbooks")]
pub(super) use workbook::write as write_xlsx;

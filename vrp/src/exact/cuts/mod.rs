//! Rows that every feasible plan keeps, and that a fractional point may break.

mod connection;
mod cover;
mod cycle;
mod dead_ends;
mod duration;
mod min_cut;
mod reach;
mod time_window;
mod two_path;

use std::fmt;
use std::str::FromStr;

use shakedown_framework::ValueError;
use shakedown_framework::document::quoted;

use super::lp::Row;
use super::point::Point;

/// By how much a cut must be broken to be worth its row.
const MIN_EXCESS: f64 = 0.02;

/// A family of cuts. It reads and displays as its name on the command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Family {
    /// `cycle`: customers do not form a cycle of their own.
    Cycle,
    /// `connection`: a vehicle comes to each of its customers from the depot.
    Connection,
    /// `time-window`: a path does not go on to where it would be late.
    TimeWindow,
    /// `duration`: a path does not go on to where its route would be too long.
    Duration,
    /// `cover`: a vehicle does not take all of a set of customers that is too much for it.
    Cover,
    /// `reach`: a vehicle comes and goes only by arcs that fit on one route with the customer.
    Reach,
    /// `two-path`: customers that no vehicle can serve in one go are entered at least twice.
    TwoPath,
}

impl Family {
    /// Every family.
    pub const ALL: &[Self] = &[
        Self::Cycle,
        Self::Connection,
        Self::TimeWindow,
        Self::Duration,
        Self::Cover,
        Self::Reach,
        Self::TwoPath,
    ];

    /// The family's rows that `point` breaks.
    pub(super) fn separate(self, point: &Point) -> Vec<Row> {
        let mut rows = match self {
            Self::Cycle => cycle::separate(point),
            Self::Connection => connection::separate(point),
            Self::TimeWindow => time_window::separate(point),
            Self::Duration => duration::separate(point),
            Self::Cover => cover::separate(point),
            Self::Reach => reach::separate(point),
            Self::TwoPath => two_path::separate(point),
        };
        rows.retain(|row| is_broken(row, point.values));
        rows
    }
}

pub(super) fn is_broken(row: &Row, values: &[f64]) -> bool {
    row.excess(values) > MIN_EXCESS
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Cycle => "cycle",
            Self::Connection => "connection",
            Self::TimeWindow => "time-window",
            Self::Duration => "duration",
            Self::Cover => "cover",
            Self::Reach => "reach",
            Self::TwoPath => "two-path",
        })
    }
}

impl FromStr for Family {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        let name = text.trim().to_lowercase().replace('_', "-");
        Self::ALL.iter().copied().find(|family| family.to_string() == name).ok_or_else(|| {
            let all: Vec<_> = Self::ALL.iter().map(Self::to_string).collect();
            ValueError::new(format_args!(
                "{} is no family of cuts; they are {}",
                quoted(text),
                all.join(", ")
            ))
        })
    }
}

//! Which problems the method takes.

use std::fmt;

use crate::spec::Rule;
use crate::{Cost, Problem};

/// Sets of nodes are held in 128 bits.
const MAX_CUSTOMERS: usize = 100;
pub(super) const MAX_VEHICLES: usize = 200;
pub(super) const MAX_ARCS: usize = 60_000;

/// Why the exact method cannot take a problem.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unsupported(String);

impl fmt::Display for Unsupported {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Unsupported {}

pub(super) fn check(problem: &Problem) -> Result<(), Unsupported> {
    within(problem.customers().len(), MAX_CUSTOMERS, "customers")?;
    let objective = problem.objective();
    let is_moved = problem.sites().iter().any(|site| site.home.is_some());
    let priced = [
        ("`waiting`", objective.waiting > 0.0),
        ("`lateness`", objective.lateness != Rule::Hard),
        ("`shift_overtime`", objective.shift_overtime != Rule::Hard),
        ("`duration_overtime`", objective.duration_overtime != Rule::Hard),
        ("`stability`", is_moved && objective.stability > Cost::ZERO),
    ];
    let priced: Vec<_> = priced.iter().filter(|term| term.1).map(|term| term.0).collect();
    match priced.is_empty() {
        true => Ok(()),
        false => Err(Unsupported(format!(
            "the exact method cannot put a price on {}; take that out of `objective`",
            priced.join(" or ")
        ))),
    }
}

pub(super) fn within(count: usize, limit: usize, what: &str) -> Result<(), Unsupported> {
    match count <= limit {
        true => Ok(()),
        false => Err(Unsupported(format!(
            "the problem is too large for the exact method, whose limit is {limit} {what}"
        ))),
    }
}

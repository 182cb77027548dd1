//! Which problems the method takes.

use std::fmt;

use crate::Problem;

/// Sets of nodes are held in 128 bits.
const MAX_CUSTOMERS: usize = 100;
pub(super) const MAX_VEHICLES: usize = 200;
pub(super) const MAX_ARCS: usize = 60_000;

/// The keys that the model has. Any other is refused, since a model without it would prove a false optimum.
const SUPPORTED: [&str; 25] = [
    "days",
    "appointments",
    "vehicles.start",
    "vehicles.end",
    "vehicles.open_end",
    "vehicles.capacity",
    "vehicles.skills",
    "vehicles.shift",
    "vehicles.max_duration",
    "vehicles.days",
    "vehicles.days_off",
    "vehicles.fixed_cost",
    "vehicles.driving_cost",
    "vehicles.distance_cost",
    "customers.demand",
    "customers.service",
    "customers.window",
    "customers.days",
    // A plan that is proved serves every required customer, so their priorities decide nothing.
    "customers.priority",
    "customers.requires",
    "customers.vehicles",
    "customers.unserved_cost",
    "objective.distance_share",
    "objective.unserved",
    "objective.vehicle",
];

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
    let unsupported = problem.features().iter().copied().filter(|key| !SUPPORTED.contains(key));
    let (priced, others): (Vec<_>, Vec<_>) =
        unsupported.partition(|key| key.starts_with("objective."));
    let listed = |keys: &[&str]| {
        keys.iter()
            .map(|key| format!("`{}`", key.trim_start_matches("objective.")))
            .collect::<Vec<_>>()
            .join(" or ")
    };
    let mut causes = Vec::new();
    for key in others {
        causes.push(match key {
            "rules" => format!(
                "does not support the rule {}; take that out of `rules`",
                listed(problem.rules().listed_names())
            ),
            _ => format!("does not support `{key}`"),
        });
    }
    if !priced.is_empty() {
        causes.push(format!(
            "cannot put a price on {}; take that out of `objective`",
            listed(&priced)
        ));
    }
    match causes.is_empty() {
        true => Ok(()),
        false => Err(Unsupported(format!("the exact method {}", causes.join(". It also ")))),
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

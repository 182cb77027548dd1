//! Branch-and-cut, which proves a plan optimal or bounds how far from that it is.
//!
//! ```
//! use shakedown_vrp::Problem;
//! use shakedown_vrp::exact::{Conclusion, Exact};
//! use shakedown_vrp::spec::{Customer, Depot, Location, ProblemSpec, Travel, Vehicle};
//!
//! let mut spec = ProblemSpec::new(Travel::Euclidean(Default::default()));
//! spec.depots.push(Depot::new("store", Location::xy(0.0, 0.0)));
//! spec.vehicles.push(Vehicle::new("van"));
//! for (id, x, y) in [("sofa", 3.0, 0.0), ("bed", 0.0, 4.0), ("desk", 3.0, 4.0)] {
//!     spec.customers.push(Customer::new(id, Location::xy(x, y)));
//! }
//! let proof = Exact::new(&Problem::new(&spec)?)?.solve(|_progress| {});
//! assert_eq!((proof.status, proof.bound.get()), (Conclusion::Optimal, 14.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod branching;
mod cuts;
mod export;
mod frontier;
mod lp;
mod model;
mod point;
mod program;
mod rules;
mod scope;
mod timing;
mod tree;

use std::collections::BTreeMap;
use std::fmt;
use std::time::Instant;

use serde::Serialize;
use shakedown_framework::{Cancel, Solution};

pub use cuts::Family;
pub use scope::Unsupported;

use crate::{Cost, Itinerary, Plan, Problem};
use lp::{Lp, Microlp};
use model::Model;
use tree::Tree;

/// A problem's model, and how to search it.
#[must_use]
pub struct Exact {
    model: Model,
    families: Vec<Family>,
    start: Option<Plan>,
    deadline: Option<Instant>,
    cancel: Cancel,
}

/// What is known of a problem after a search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    /// What was proved.
    pub status: Conclusion,
    /// The best plan that serves every required customer, if one was given or found.
    pub plan: Option<Plan>,
    /// No such plan costs less. It is [`Cost::UNLIMITED`] if there is none.
    pub bound: Cost,
    /// The nodes that were searched.
    pub nodes: u64,
    /// Those of them whose LP could not be solved. Their bounds stay in [`bound`](Self::bound).
    pub abandoned: u64,
    /// How many cuts each family that was switched on has added.
    pub cuts: BTreeMap<Family, u64>,
}

/// What a search has proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Conclusion {
    /// No plan is cheaper than the one found.
    Optimal,
    /// There is a plan, and there may be a cheaper one.
    Feasible,
    /// No plan serves every required customer.
    Infeasible,
    /// No plan was found, and none was ruled out.
    Unknown,
}

/// How far a search has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// No plan costs less.
    pub bound: Cost,
    /// The cost of the best plan so far.
    pub best: Option<Cost>,
    /// The nodes that have been begun.
    pub nodes: u64,
}

impl Exact {
    /// Builds the model, to be searched with every family of cuts and no limit on time.
    pub fn new(problem: &Problem) -> Result<Self, Unsupported> {
        let (model, families) = (Model::new(problem)?, Family::ALL.to_vec());
        Ok(Self { model, families, start: None, deadline: None, cancel: Cancel::new() })
    }

    /// Uses only these families of cuts.
    pub fn cuts(self, families: impl IntoIterator<Item = Family>) -> Self {
        Self { families: families.into_iter().collect(), ..self }
    }

    /// Starts from a plan, such as a heuristic's. One that lacks a required customer is of no use,
    /// and is passed over.
    pub fn start(self, plan: &Plan) -> Self {
        let (plan, _) = Itinerary::of(plan).restore(&self.model.problem);
        Self { start: plan.rank().is_complete().then_some(plan), ..self }
    }

    /// Stops at this time.
    pub fn until(self, deadline: Instant) -> Self {
        Self { deadline: Some(deadline), ..self }
    }

    /// Lets `cancel` stop the search.
    pub fn cancel_on(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }

    /// Searches, and calls `on_progress` at each node and each round of cuts.
    pub fn solve(&self, on_progress: impl FnMut(&Progress)) -> Proof {
        self.solve_by::<Microlp>(on_progress)
    }

    fn solve_by<L: Lp>(&self, mut on_progress: impl FnMut(&Progress)) -> Proof {
        let halt =
            || self.cancel.is_cancelled() || self.deadline.is_some_and(|end| Instant::now() >= end);
        Tree::<L>::new(&self.model, &self.families, self.start.clone(), &halt, &mut on_progress)
            .search()
    }

    /// The compact model in CPLEX's LP format.
    pub fn to_lp(&self) -> String {
        fmt::from_fn(|f| export::lp(f, &self.model)).to_string()
    }

    /// The compact model in the free MPS format.
    pub fn to_mps(&self) -> String {
        fmt::from_fn(|f| export::mps(f, &self.model)).to_string()
    }
}

impl Proof {
    /// By what part of its cost the plan may be above the optimum.
    pub fn gap(&self) -> Option<f64> {
        let best = self.plan.as_ref().map(Plan::true_cost);
        Progress { bound: self.bound, best, nodes: self.nodes }.gap()
    }
}

impl Progress {
    /// By what part of its cost the best plan may be above the optimum.
    pub fn gap(&self) -> Option<f64> {
        self.best.map(|best| (best - self.bound).get() / best.get().max(1e-9))
    }
}

#[cfg(test)]
mod tests;

//! The rules and costs that a problem's [extension](crate::spec::Extension) brings along.

use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::{RouteRule, RouteView};
use crate::spec::ProblemSpec;
use crate::{Cost, CustomerId, Problem, Shift, TakenBreak, Time};

pub(crate) trait ExtraTerms: Send + Sync + RefUnwindSafe {
    /// Whether `spec` still has the vehicles, and only the customers and places, that the terms are about.
    fn fits(&self, spec: &ProblemSpec) -> bool;

    fn build(&self, problem: &Problem) -> BuiltTerms;

    /// A route's real times, if the problem's are only a bound and the route keeps the rules.
    fn times(&self, route: &RouteView) -> Option<RealTimes>;
}

#[derive(Default)]
pub(crate) struct BuiltTerms {
    /// Each with the vehicle's key that messages call it by.
    pub(crate) rules: Vec<(&'static str, Box<dyn RouteRule>)>,
    pub(crate) visit_costs: Option<Arc<dyn VisitCosts>>,
    /// By vehicle, a number that is equal for those that the rules and costs treat alike.
    pub(crate) vehicle_kinds: Vec<usize>,
}

/// A cost that depends only on who serves whom. Unlike a rule's, it is part of every estimate.
pub(crate) trait VisitCosts: Send + Sync {
    fn cost(&self, shift: &Shift, customer: CustomerId) -> Cost;
}

#[derive(Default)]
pub(crate) struct RealTimes {
    pub(crate) start: Time,
    pub(crate) end: Time,
    /// The arrival, the start and the departure at each stop.
    pub(crate) visits: Vec<[Time; 3]>,
    pub(crate) breaks: Vec<TakenBreak>,
}

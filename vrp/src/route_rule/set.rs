//! The rules of one problem, built and ready to be asked.

use std::collections::HashSet;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use shakedown_framework::document::{MAX_MISTAKES, Path};
use smallvec::SmallVec;

use super::{
    Assessment, ExtraTerms, RouteRule, RouteView, RuleSetup, VisitCosts, registered_rules,
};
use crate::problem::Numbering;
use crate::rules::{LOCK, Limit, LockOrder, Measure};
use crate::spec::{Name, ProblemSpec};
use crate::{Cost, CustomerId, InvalidProblem, Problem, limits};

/// The rules of one name share an adaptive penalty. With more names than this, several share one.
pub(crate) const RULE_CHANNELS: usize = 6;

#[derive(Clone, Default)]
pub(crate) struct RuleSet {
    /// In the order of the problem's `rules`, then the limits that vehicles have, and then the orders of locks.
    all: Vec<BuiltRule>,
    /// The indices of the rules that are asked about every route.
    general: Vec<u32>,
    /// By customer, the indices of the rules that [concern](RouteRule::concerns) it. Empty if no rule names customers.
    by_customer: Vec<Vec<u32>>,
    /// Each name once, in the order of first use.
    names: Vec<&'static str>,
    /// How many of `all`, and of the `names`, are entries of `rules`.
    listed: (usize, usize),
    /// By shift, a number that is equal for those that no rule tells apart. Empty if no rule tells any apart.
    pub(crate) shift_kinds: Vec<usize>,
    pub(crate) warnings: Vec<(Path, String)>,
    /// Each key of `data` that a rule reads, with its list.
    pub(crate) keys: HashSet<(&'static str, String)>,
    /// The rules and costs of the problem's extension, if it has one.
    pub(crate) extra_terms: Option<Arc<dyn ExtraTerms>>,
    pub(crate) visit_costs: Option<Arc<dyn VisitCosts>>,
}

// Rules do not change once they are built, so a problem stays safe to use across a caught panic.
impl UnwindSafe for RuleSet {}
impl RefUnwindSafe for RuleSet {}

#[derive(Clone)]
pub(crate) struct BuiltRule {
    pub(crate) name: &'static str,
    /// The index of its name.
    kind: usize,
    pub(crate) rule: Arc<dyn RouteRule>,
}

/// What all rules together say of a route.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct RuleCharges {
    pub(crate) cost: Cost,
    /// In thousandths, by channel.
    pub(crate) violations: [i64; RULE_CHANNELS],
}

/// A rule that a route breaks.
pub(crate) struct BrokenRule {
    pub(crate) name: &'static str,
    /// Its place in the problem's `rules`, or one after those if it is a vehicle's limit or a lock.
    pub(crate) index: usize,
    pub(crate) is_limit: bool,
    explanation: Option<String>,
}

impl RuleSet {
    /// Whether the problem has `rules`, or limits that are kept like them.
    pub(crate) fn is_needed(spec: &ProblemSpec) -> bool {
        let is_limited =
            |vehicle| Measure::ALL.iter().any(|measure| measure.limit(vehicle).is_some());
        !spec.rules.is_empty()
            || spec.extension.is_some()
            || spec.vehicles.iter().any(is_limited)
            || spec.locks.iter().any(|lock| lock.in_order)
    }

    /// `problem` is `spec` without its rules.
    pub(crate) fn new(spec: &ProblemSpec, problem: &Problem) -> Result<Self, InvalidProblem> {
        let list = Path::root().key("rules");
        let whole = |cause: String| InvalidProblem(vec![(list.clone(), cause)]);
        registered_rules().map_err(|duplicate| whole(duplicate.to_string()))?;
        if spec.rules.len() > limits::RULES {
            return Err(whole(format!(
                "there are {}; the limit is {}",
                spec.rules.len(),
                limits::RULES
            )));
        }
        let (mut set, mut mistakes) = (Self::default(), Vec::new());
        for (index, entry) in spec.rules.iter().enumerate() {
            let (path, setup) = (list.index(index), RuleSetup::new(problem, spec));
            match entry
                .settings()
                .map(|settings| (settings.typetag_name(), settings.try_build(&setup)))
            {
                _ if mistakes.len() > MAX_MISTAKES => break,
                Err((inner, cause)) => mistakes.push((path.join(&inner), cause)),
                Ok((name, Err(error))) => mistakes.extend(error.placed(spec, &path, name)),
                Ok((name, Ok(rule))) => {
                    set.warnings.extend(
                        setup.warnings.take().into_iter().map(|cause| (path.clone(), cause)),
                    );
                    set.keys.extend(setup.keys.take());
                    set.add(name, rule, &setup);
                }
            }
            if set.general.len() > limits::GENERAL_RULES {
                return Err(whole(format!(
                    "more than the limit of {} apply to every route",
                    limits::GENERAL_RULES
                )));
            }
        }
        set.listed = (set.all.len(), set.names.len());
        for measure in Measure::ALL {
            if let Some(limit) = Limit::new(measure, &spec.vehicles) {
                set.add(measure.key(), Box::new(limit), &RuleSetup::new(problem, spec));
            }
        }
        if let Some(extension) = &spec.extension {
            let built = extension.terms.build(problem);
            for (name, rule) in built.rules {
                set.add(name, rule, &RuleSetup::new(problem, spec));
            }
            set.tell_apart(problem.shifts().iter().map(|own| built.vehicle_kinds[own.vehicle()]));
            (set.extra_terms, set.visit_costs) = (Some(extension.terms.clone()), built.visit_costs);
        }
        for lock in problem.live_locks().filter(|lock| lock.given.in_order) {
            if let Some(route) = lock.route {
                let order = LockOrder::new(lock.index, route, lock.customers);
                set.add(LOCK, Box::new(order), &RuleSetup::new(problem, spec));
            }
        }
        if mistakes.is_empty() { Ok(set) } else { Err(InvalidProblem(mistakes)) }
    }

    fn add(&mut self, name: &'static str, rule: Box<dyn RouteRule>, setup: &RuleSetup) {
        let (problem, index) = (setup.problem(), self.all.len() as u32);
        match rule.concerns() {
            None => self.general.push(index),
            Some(customers) => {
                self.by_customer.resize(problem.customers().len(), Vec::new());
                customers
                    .iter()
                    .for_each(|customer| self.by_customer[customer.index()].push(index));
            }
        }
        let shifts = problem.shifts();
        self.tell_apart(shifts.iter().map(|shift| rule.shift_key(shift)));
        for kinds in setup.vehicle_kinds.borrow().iter() {
            self.tell_apart(shifts.iter().map(|shift| kinds[shift.vehicle()]));
        }
        let kind = self.names.iter().position(|&known| known == name).unwrap_or(self.names.len());
        self.names.extend((kind == self.names.len()).then_some(name));
        self.all.push(BuiltRule { name, kind, rule: rule.into() });
    }

    /// Gives shifts with different keys different kinds.
    fn tell_apart(&mut self, keys: impl ExactSizeIterator<Item = usize> + Clone) {
        if keys.clone().any(|key| key != 0) {
            let mut kinds = Numbering::new();
            self.shift_kinds.resize(keys.len(), 0);
            self.shift_kinds
                .iter_mut()
                .zip(keys)
                .for_each(|(kind, key)| *kind = kinds.number((*kind, key)));
        }
    }

    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub(crate) fn all(&self) -> &[BuiltRule] {
        &self.all
    }

    pub(crate) fn names(&self) -> &[&'static str] {
        &self.names
    }

    /// The names of the entries of `rules`.
    pub(crate) fn listed_names(&self) -> &[&'static str] {
        &self.names[..self.listed.1]
    }

    /// How many of the [`RULE_CHANNELS`] are in use.
    pub(crate) fn channels(&self) -> usize {
        self.names.len().min(RULE_CHANNELS)
    }

    /// How many rules are asked about a route with these stops.
    pub(crate) fn count_for(&self, stops: &[CustomerId]) -> usize {
        let mut count = 0;
        self.for_each_concerned(stops, |_| count += 1);
        count
    }

    #[inline]
    fn for_each_concerned(&self, stops: &[CustomerId], mut visit: impl FnMut(usize)) {
        self.general.iter().for_each(|&rule| visit(rule as usize));
        if !self.by_customer.is_empty() {
            let mut concerned = SmallVec::<[u32; 128]>::new();
            for rules in stops.iter().map(|stop| &self.by_customer[stop.index()]) {
                rules.iter().for_each(|&rule| concerned.push(rule));
            }
            concerned.sort_unstable();
            concerned.dedup();
            concerned.iter().for_each(|&rule| visit(rule as usize));
        }
    }

    /// Calls `note` with the index and the answer of each rule that has a say on the route.
    #[inline]
    fn ask(&self, route: &RouteView, mut note: impl FnMut(usize, Assessment)) {
        if !route.stops().is_empty() {
            self.for_each_concerned(route.stops(), |index| {
                note(index, self.all[index].rule.assess(route))
            });
        }
    }

    /// A route that has begun is charged only for breaking a rule further than it does if nothing is added.
    pub(crate) fn charges(&self, route: &RouteView) -> RuleCharges {
        if route.problem().situation().is_some() && !route.stops().is_empty() {
            let mut charges = route.with_past(|whole| self.charges(whole));
            if let Some(past) = route.problem().past(route.shift().route()) {
                let both = charges.violations.iter_mut().zip(past.rules.violations);
                both.for_each(|(own, anyway)| *own = (*own - anyway).max(0));
            }
            return charges;
        }
        let mut charges = RuleCharges::default();
        self.ask(route, |index, assessment| {
            charges.cost = (charges.cost + assessment.rounded_cost()).min(Cost::FORBIDDEN);
            charges.violations[self.all[index].kind % RULE_CHANNELS] +=
                assessment.rounded_violation();
        });
        charges
    }

    /// Adds what a route [with its past](RouteView::with_past) costs by each of the [`names`](Self::names) to `costs`.
    pub(crate) fn add_costs(&self, route: &RouteView, costs: &mut [Cost]) {
        self.ask(route, |index, assessment| {
            let sum = &mut costs[self.all[index].kind];
            *sum = (*sum + assessment.rounded_cost()).min(Cost::UNLIMITED);
        });
    }

    /// In the order of the problem's `rules`.
    pub(crate) fn broken_by(&self, route: &RouteView) -> Vec<BrokenRule> {
        if route.problem().situation().is_some() {
            return route.with_past(|whole| self.broken_by(whole));
        }
        let mut broken = Vec::new();
        self.ask(route, |index, assessment| {
            if assessment.rounded_violation() > 0 {
                let BuiltRule { name, rule, .. } = &self.all[index];
                broken.push(BrokenRule {
                    name,
                    index,
                    is_limit: index >= self.listed.0,
                    explanation: match assessment.is_nan() {
                        true => Some("its code gave NaN as a cost or a violation".to_owned()),
                        false => rule.explain(route),
                    },
                });
            }
        });
        broken.sort_by_key(|rule| rule.index);
        broken
    }
}

impl BrokenRule {
    pub(crate) fn is_lock(&self) -> bool {
        self.is_limit && self.name == LOCK
    }
}

/// Its name, its place and its explanation.
impl std::fmt::Display for BrokenRule {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        if self.is_lock() {
            return write!(f, "the order of {}", self.explanation.as_deref().unwrap_or_default());
        } else if self.is_limit {
            return write!(
                f,
                "the vehicle's `{}` ({})",
                self.name,
                self.explanation.as_deref().unwrap_or_default()
            );
        }
        write!(f, "the rule `{}` (rules[{}]", self.name, self.index)?;
        // An explanation may repeat users' text, which a name displays safely.
        self.explanation
            .iter()
            .try_for_each(|text| write!(f, ": {}", Name::from(text.as_str())))?;
        f.write_str(")")
    }
}

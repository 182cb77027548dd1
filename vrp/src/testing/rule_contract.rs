//! Holds a registered rule to its contract, on generated problems.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};

use serde_json::Value;
use shakedown_framework::document::Document;
use shakedown_framework::{Random, Run, Schedule, Stop};

use super::{Breach, random_problem};
use crate::evaluation::Stops;
use crate::spec::{Data, ProblemSpec, RuleSpec};
use crate::{Assessment, Cost, CustomerId, Plan, Problem, Report, RouteView, Shift};

const PROBLEMS: u64 = 48;
/// The random routes that are tried on each problem.
const ROUTES: usize = 40;
const SCHEDULE: &str = "
search: {type: basic-vns, shaking: [ruin-recreate, relink, reassign], acceptance: annealing}
relax: {time_warp: adaptive, rules: adaptive}";
const ITERATIONS: u64 = 150;

/// Holds a registered rule, written as in a problem's `rules`, to its contract.
///
/// `data` lists values for the keys that the rule reads, such as `{hazard: [2, 5, null]}`, or is `{}`. The
/// customers, vehicles and depots of [generated problems](super::random_problem) each get one at random. Every
/// problem has the customers `c0` to `c4` and the vehicle `v0`, and those that the rule refuses are passed over.
/// The rule must:
///
/// - give the same answer each time, also once its settings have been written out and read again;
/// - never give a negative cost or something that is not a number, and never panic;
/// - treat shifts alike unless it [tells them apart](crate::RouteRule::shift_key);
/// - be free for routes without the customers that it [concerns](crate::RouteRule::concerns);
/// - forbid or price some route, and allow some route;
/// - leave a search with a plan that `check` accepts at the same cost.
///
/// # Panics
/// With the first breach.
#[track_caller]
pub fn check_rule(yaml: &str, data: &str) {
    if let Err(breach) = try_rule(yaml, data) {
        panic!("{breach}");
    }
}

/// Like [`check_rule`], but returns the breach.
pub fn try_rule(yaml: &str, data: &str) -> Result<(), Breach> {
    let rule: RuleSpec = yaml.parse().map_err(|error| Breach(format!("{error}")))?;
    let values = Document::yaml("data", data).read().map_err(|error| Breach(error.to_string()))?;
    let (mut seen, mut refusal) = (Seen::default(), None);
    for seed in 0..PROBLEMS {
        let spec = problem_with(&rule, &values, seed);
        let trial = AssertUnwindSafe(|| match Problem::new(&spec) {
            Ok(problem) => {
                check_keys(&problem, &values)?;
                trial(&spec, &problem, seed, &mut seen)
            }
            Err(invalid) => {
                refusal.get_or_insert(invalid);
                Ok(())
            }
        });
        let result = catch_unwind(trial).unwrap_or_else(|_| Err("panicked".to_owned()));
        result.map_err(|what| Breach(format!("{yaml} {what}\n  on random_problem({seed})")))?;
    }
    Err(Breach(match (seen, refusal) {
        (Seen { allows: true, acts: true }, _) => return Ok(()),
        (Seen { allows: false, acts: false }, Some(refusal)) => {
            format!("{yaml} takes none of the problems:\n{refusal}")
        }
        (Seen { allows: true, .. }, _) => format!(
            "{yaml} never forbade or priced a route; give it tighter settings, or the `data` that it reads"
        ),
        _ => format!("{yaml} forbade every route"),
    }))
}

#[derive(Default)]
struct Seen {
    /// Whether the rule has allowed some route.
    allows: bool,
    /// Whether it has forbidden or priced some route.
    acts: bool,
}

fn problem_with(rule: &RuleSpec, values: &BTreeMap<String, Vec<Value>>, seed: u64) -> ProblemSpec {
    let (mut spec, mut random) = (random_problem(seed), Random::new(!seed));
    let customers = spec.customers.iter_mut().map(|one| &mut one.data);
    let others = spec
        .vehicles
        .iter_mut()
        .map(|one| &mut one.data)
        .chain(spec.depots.iter_mut().map(|one| &mut one.data));
    for data in customers.chain(others) {
        let deal = |data: Data, (key, all): (&String, &Vec<Value>)| {
            data.with(key, all.get(random.below(all.len())).cloned())
        };
        *data = values.iter().fold(Data::default(), deal);
    }
    spec.rules.push(rule.clone());
    spec
}

/// A key is taken for misspelt if the rule does not read it, and reads another that has no values.
fn check_keys(problem: &Problem, values: &BTreeMap<String, Vec<Value>>) -> Result<(), String> {
    let given = values.keys().fold(Data::default(), |data, key| data.with(key, true));
    let read: BTreeSet<_> = problem.rules().keys.iter().map(|(_, key)| key.as_str()).collect();
    let is_read = |key: &str| read.iter().any(|own| given.find(own).is_some_and(|at| at.0 == key));
    let lacking = read.iter().find(|key| given.find(key).is_none());
    match lacking.zip(values.keys().find(|key| !is_read(key))) {
        Some((lacking, unread)) => {
            Err(format!("reads `{lacking}`, and is given `{unread}` instead"))
        }
        None => Ok(()),
    }
}

fn trial(spec: &ProblemSpec, problem: &Problem, seed: u64, seen: &mut Seen) -> Result<(), String> {
    let (mut copy, mut random) = (spec.clone(), Random::new(seed));
    let written = serde_json::to_string(&spec.rules)
        .map_err(|error| format!("cannot be written out: {error}"))?;
    copy.rules = serde_json::from_str(&written).map_err(|error| error.to_string())?;
    let twin = Problem::new(&copy)
        .map_err(|invalid| format!("is written as {written}, which is refused: {invalid}"))?;

    let mut customers: Vec<_> = problem.customers().iter().map(|customer| customer.id()).collect();
    for _ in 0..if customers.is_empty() { 0 } else { ROUTES } {
        random.shuffle(&mut customers);
        let most = if random.chance(0.7) { 4 } else { 20 };
        let stops = &customers[..random.between(1, customers.len().min(most))];
        check_route(problem, &twin, stops, seen)?;
    }

    let schedule = Schedule::from_yaml("kit", SCHEDULE).map_err(|error| error.to_string())?;
    let plan = Run::new(Stop::never().after_iterations(ITERATIONS))
        .schedule(Plan::new(problem), &schedule)
        .best;
    let report = Report::of(&plan);
    match report.violations.iter().find(|violation| violation.rule != "appointment") {
        Some(violation) => {
            Err(format!("let the search make a plan that it then refused: {}", violation.message))
        }
        None if report.cost.total != plan.true_cost() => Err(format!(
            "priced one plan at {} and then at {}",
            plan.true_cost(),
            report.cost.total
        )),
        None => Ok(()),
    }
}

/// Tries `stops` on every shift. `twin` is the same problem, built again.
fn check_route(
    problem: &Problem,
    twin: &Problem,
    stops: &[CustomerId],
    seen: &mut Seen,
) -> Result<(), String> {
    let assess = |problem: &Problem, shift: &Shift| {
        let (rule, view) =
            (&problem.rules().all()[0].rule, RouteView::new(shift, Stops::new(problem, stops)));
        let assessment = rule.assess(&view);
        if assessment.rounded_violation() > 0 {
            rule.explain(&view);
        }
        assessment
    };
    let rounded =
        |assessment: Assessment| (assessment.rounded_cost(), assessment.rounded_violation());
    let concerned = problem.rules().all()[0].rule.concerns();
    let mut by_class = BTreeMap::new();
    for (shift, again) in problem.shifts().iter().zip(twin.shifts()) {
        let assessment = assess(problem, shift);
        let (answer, is_free) = (rounded(assessment), rounded(assessment) == (Cost::ZERO, 0));
        let (like, its_answer) = *by_class.entry(shift.class).or_insert((shift, answer));
        let what = if assessment.is_faulty {
            "gave a negative cost, or something that is not a number".to_owned()
        } else if [assess(problem, shift), assess(twin, again)].map(rounded) != [answer; 2] {
            "gave two answers; it must depend on the route and on its saved settings alone"
                .to_owned()
        } else if answer != its_answer {
            let (what, method) = if like.vehicle() == shift.vehicle() {
                ("days", "day")
            } else {
                ("vehicles", "vehicle")
            };
            format!(
                "treats two {what} differently without saying so; implement `shift_key`, such as with `shift.{method}()`"
            )
        } else if !is_free
            && concerned.is_some_and(|all| !stops.iter().any(|stop| all.contains(stop)))
        {
            "is not free for a route that has none of the customers that it `concerns`".to_owned()
        } else {
            (seen.allows, seen.acts) = (seen.allows || answer.1 == 0, seen.acts || !is_free);
            continue;
        };
        let names: Vec<_> =
            stops.iter().map(|&stop| problem.customer(stop).name().as_str()).collect();
        return Err(format!("{what}\n  for the stops {}", names.join(" ")));
    }
    Ok(())
}

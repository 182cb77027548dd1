//! Holds any registered component to its contract, on generated problems.

use std::fmt;
use std::sync::Mutex;

use shakedown_framework::document::Document;
use shakedown_framework::testing::{Subject, twice};
use shakedown_framework::{Context, LocalSearch, Random, RelaxSettings, Run, Solution, Stop};

use super::generate::{random_problem, rich_problem, roomy_problem};
use super::sample::sample;
use super::tested::Tested;
use super::under_way::{Fixed, problem_under_way};
use crate::operators::Inserter;
use crate::{Itinerary, Plan, Problem, Relax, Report};

const PROBLEMS: u64 = 200;
/// From this seed on, problems are [rich](rich_problem).
const FIRST_RICH: u64 = 96;
/// From this seed on, they are [under way](problem_under_way).
const FIRST_UNDER_WAY: u64 = 160;
const CALLS: usize = 20;
/// Bounds a driver, which would otherwise never return.
const ITERATIONS: u64 = 50;
/// Every fourth problem is roomy. The others take these prices in turn.
const RELAXATIONS: [&str; 3] = [
    "{}",
    "{capacity: 20, time_warp: 5, rules: 30}",
    "{lateness: 200, shift_overtime: 100, duration_overtime: 200, unserved: 10000}",
];

/// How a component broke its contract, and on which problem.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Breach(pub(super) String);

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Breach {}

/// Holds a registered component, written as in a schedule, to its contract.
///
/// It is called some two thousand times, on plans for [generated problems](super::random_problem),
/// with hard rules forbidden and priced. Some problems also have `rules`, a price on stability, breaks and the other keys
/// of the working day, shipments and reloads, or locks and a day that is under way. It must:
///
/// - offer each move at the price that it then has, and make no move that loses or doubles a stop;
/// - keep every hard rule that has no price, and leave costs that `check` confirms;
/// - break no lock, and change nothing that has begun;
/// - leave no customer unserved that was served, on problems with room for all;
/// - as a local search, never make a plan worse, and say truly whether it made it better;
/// - as an acceptance rule, accept nothing above its own ceiling;
/// - do the same again from the same seed, do something at least once, and never panic.
///
/// A destroy step is tried with `greedy-insertion`, and a repair step with `random-removal`. A crossover's second parent is
/// built afresh for each call.
///
/// # Panics
/// With the first breach.
#[track_caller]
pub fn check_operator(yaml: &str) {
    if let Err(breach) = try_operator(yaml) {
        panic!("{breach}");
    }
}

/// Like [`check_operator`], but returns the breach.
pub fn try_operator(yaml: &str) -> Result<(), Breach> {
    try_on_problems(yaml, &mut (0..PROBLEMS))
}

/// Like [`try_operator`], on a [`sample`] of its problems.
pub fn try_operator_on_sample(yaml: &str) -> Result<(), Breach> {
    try_on_problems(yaml, &mut sample(0..PROBLEMS))
}

fn try_on_problems(yaml: &str, seeds: &mut dyn Iterator<Item = u64>) -> Result<(), Breach> {
    let settings = Tested::read(yaml).map_err(|error| Breach(error.to_string()))?;
    let mut acted = false;
    for seed in seeds {
        let relax = RELAXATIONS.get(seed as usize % if seed < FIRST_RICH { 4 } else { 3 });
        let breach = |what: &str| {
            Breach(match relax {
                Some(relax) if seed >= FIRST_UNDER_WAY => {
                    let begun = Report::of(&Plan::new(&problem_under_way(seed))).to_json();
                    format!(
                        "{yaml} {what}\n  with relax: {relax}, on problem {seed}, where this has begun: {begun}"
                    )
                }
                Some(relax) if seed >= FIRST_RICH => {
                    let spec = rich_problem(seed);
                    format!(
                        "{yaml} {what}\n  with relax: {relax}, on this problem: {}",
                        serde_json::json!(spec)
                    )
                }
                Some(relax) => {
                    format!("{yaml} {what}\n  on random_problem({seed}) with relax: {relax}")
                }
                None => format!("{yaml} {what}\n  on random_problem({seed}) without its limits"),
            })
        };
        let first = twice(|| trial(&settings, seed, relax.copied()), Log::eq)
            .map_err(|what| breach(&what))?;
        acted |= first.iter().any(Option::is_some);
    }
    acted.then_some(()).ok_or_else(|| Breach(format!("{yaml} never did anything, on any problem")))
}

/// The plan after each call that acted.
type Log = Vec<Option<Itinerary>>;

/// Without `relax`, the problem is one with room for all.
fn trial(settings: &Tested, seed: u64, relax: Option<&str>) -> Result<Log, String> {
    let build = |spec| Problem::new(&spec).expect("generated problems are valid");
    let problem = match relax {
        Some(_) if seed >= FIRST_UNDER_WAY => problem_under_way(seed),
        Some(_) if seed >= FIRST_RICH => build(rich_problem(seed)),
        Some(_) => build(random_problem(seed)),
        None => build(roomy_problem(seed)),
    };
    let fixed = Fixed::of(&problem);
    let prices: Relax =
        Document::yaml("relax", relax.unwrap_or("{}")).read().expect("these are valid");
    let result = Mutex::new(Ok(Log::new()));
    Run::new(Stop::never().after_iterations(ITERATIONS))
        .seed(seed)
        .relaxed_search(Plan::new(&problem), |start| {
            (Trial { settings, relax, fixed: &fixed, result: &result }, prices.build(start))
        });
    result.into_inner().expect("a panic would have ended the trial")
}

struct Trial<'a> {
    settings: &'a Tested,
    relax: Option<&'a str>,
    fixed: &'a Fixed,
    result: &'a Mutex<Result<Log, String>>,
}

impl LocalSearch<Plan> for Trial<'_> {
    fn improve(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        let log = self.calls(plan, cx);
        *self.result.lock().expect("there is one thread") = log;
        false
    }
}

impl Trial<'_> {
    fn calls(&self, plan: &mut Plan, cx: &mut Context<Plan>) -> Result<Log, String> {
        let mut subject = self.settings.build(plan)?;
        subject.begin(plan);
        let log = (0..CALLS).map(|call| {
            // The first call sees the empty plan, and later ones a full or partial one.
            if call % 5 == 1 {
                Inserter::default().improve(plan, cx);
            }
            disturb(plan, cx.random());
            self.call(&mut subject, plan, cx)
        });
        log.collect()
    }

    fn call(
        &self,
        subject: &mut Subject<Plan>,
        plan: &mut Plan,
        cx: &mut Context<Plan>,
    ) -> Result<Option<Itinerary>, String> {
        let mut after = plan.clone();
        let acted =
            subject.call((plan, &mut after), 0.0, cx, |after, cx| disturb(after, cx.random()));
        if let Some(refusal) = after.misuse() {
            return Err(format!("tried a faulty move: {refusal}"));
        }
        let acted = acted?;
        if let Subject::Acceptance(_) = subject {
            return Ok(acted.then(|| Itinerary::of(&after)));
        }
        if !acted {
            return Ok(None);
        }
        self.inspect(plan, &after)?;
        let changed = Some(Itinerary::of(&after)).filter(|new| *new != Itinerary::of(plan));
        *plan = after;
        Ok(changed)
    }

    fn inspect(&self, before: &Plan, after: &Plan) -> Result<(), String> {
        let report = Report::of(after);
        self.fixed.check(after, &report)?;
        // The price on stability steers the search, and is no part of the reported cost.
        let moved = after.used_routes().flat_map(|route| {
            after.stops(route).iter().map(move |&stop| after.problem().stability_cost(route, stop))
        });
        let claimed = after.true_cost() - moved.sum();
        let mut on_routes =
            report.violations.iter().filter(|violation| violation.message.starts_with("vehicle"));
        let broken = on_routes.find(|violation| !self.fixed.excuses(violation));
        // The past and the rest of a route are rounded apart.
        let rounding = 4 * after.problem().begun_routes().count() as i64;
        let is_mispriced = (report.cost.total - claimed).thousandths().abs() > rounding
            && Fixed::has_one_cost(after, &report)
            && (rounding == 0 || after.is_feasible());
        let parted = report
            .violations
            .iter()
            .find(|violation| ["shipment", "reload"].contains(&violation.rule));
        let dropped =
            after.unserved().iter().find(|&&customer| before.position(customer).is_some());
        match (broken, dropped) {
            (Some(violation), _) if after.is_feasible() || parted.is_some() => {
                let violation = parted.unwrap_or(violation);
                Err(format!("broke a rule: {}", violation.message))
            }
            (None, _) if is_mispriced => {
                Err(format!("left a plan that claims {claimed} and costs {}", report.cost.total))
            }
            // A driver may hand back an earlier plan that ranks better.
            (_, Some(&customer)) if self.relax.is_none() && after.rank() > before.rank() => {
                let name = after.problem().customer(customer).name();
                Err(format!("lost customer {name}, though there is room for all"))
            }
            _ => Ok(()),
        }
    }
}

/// Moves a few customers to random places where that is allowed, and leaves the others out.
fn disturb(plan: &mut Plan, random: &mut Random) {
    for _ in 0..random.between(1, 4) {
        let Some(route) = plan.random_route(random) else { return };
        let position = random.below(plan.stops(route).len());
        let customer = plan.stops(route)[position];
        if plan.remove(route, position..position + 1).is_ok() && random.chance(0.9) {
            let routes: Vec<_> = plan.routes_for(customer).collect();
            let route = random.pick(&routes).unwrap_or(route);
            let _ = plan.insert(customer, route, random.between(0, plan.stops(route).len()));
        }
    }
}

//! Holds any registered component to its contract, on generated problems.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;

use shakedown_framework::document::Document;
use shakedown_framework::{
    Acceptance, Configured, Context, InputError, Kind, LocalSearch, Neighborhood, Random,
    RelaxSettings, Run, Solution, Stop, components,
};

use super::generate::{random_problem, rich_problem, roomy_problem};
use crate::operators::Inserter;
use crate::{
    AcceptanceSettings, Itinerary, LocalSearchSettings, NeighborhoodSettings, Plan, Problem, Relax,
    Report,
};

const PROBLEMS: u64 = 128;
/// From this seed on, problems have rules and a price on stability.
const FIRST_RICH: u64 = 96;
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
/// with hard rules forbidden and priced. Some problems also have `rules`, and a price on stability. It must:
///
/// - offer each move at the price that it then has, and make no move that loses or doubles a stop;
/// - keep every hard rule that has no price, and leave costs that `check` confirms;
/// - leave no customer unserved that was served, on problems with room for all;
/// - as a local search, never make a plan worse, and say truly whether it made it better;
/// - as an acceptance rule, accept nothing above its own ceiling;
/// - do the same again from the same seed, do something at least once, and never panic.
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
    let settings = Settings::read(yaml).map_err(|error| Breach(error.to_string()))?;
    let mut acted = false;
    for seed in 0..PROBLEMS {
        let relax = RELAXATIONS.get(seed as usize % if seed < FIRST_RICH { 4 } else { 3 });
        let breach = |what: &str| {
            Breach(match relax {
                Some(relax) if seed >= FIRST_RICH => {
                    let spec = rich_problem(seed);
                    let (rules, stability) =
                        (serde_json::json!(spec.rules), spec.objective.stability);
                    format!(
                        "{yaml} {what}\n  on random_problem({seed}) with rules: {rules}, stability: {stability} and relax: {relax}"
                    )
                }
                Some(relax) => {
                    format!("{yaml} {what}\n  on random_problem({seed}) with relax: {relax}")
                }
                None => format!("{yaml} {what}\n  on random_problem({seed}) without its limits"),
            })
        };
        let trial = || {
            let result = catch_unwind(AssertUnwindSafe(|| trial(&settings, seed, relax.copied())));
            result.unwrap_or_else(|_| Err("panicked".to_owned())).map_err(|what| breach(&what))
        };
        let first = trial()?;
        if trial()? != first {
            return Err(breach(
                "gave two results for one seed; use only `cx.random()`, and no clock or hash order",
            ));
        }
        acted |= first.iter().any(Option::is_some);
    }
    acted.then_some(()).ok_or_else(|| Breach(format!("{yaml} never did anything, on any problem")))
}

enum Settings {
    Neighborhood(Configured<dyn NeighborhoodSettings>),
    LocalSearch(Configured<dyn LocalSearchSettings>),
    Acceptance(Configured<dyn AcceptanceSettings>),
}

enum Subject {
    Neighborhood(Box<dyn Neighborhood<Plan>>),
    LocalSearch(Box<dyn LocalSearch<Plan>>),
    Acceptance(Box<dyn Acceptance<Plan>>),
}

impl Settings {
    fn read(yaml: &str) -> Result<Self, InputError> {
        let document = Document::yaml("operator", yaml);
        let tree: serde_json::Value = document.read()?;
        let name = tree.get("type").unwrap_or(&tree).as_str();
        let all =
            components::<Plan>().map_err(|duplicate| InputError::new("operator", duplicate))?;
        Ok(match all.iter().find(|component| Some(component.name()) == name).map(|c| c.kind()) {
            Some(Kind::LocalSearch) => Self::LocalSearch(Configured::from_yaml("operator", yaml)?),
            Some(Kind::Acceptance) => Self::Acceptance(Configured::from_yaml("operator", yaml)?),
            _ => Self::Neighborhood(Configured::from_yaml("operator", yaml)?),
        })
    }

    fn build(&self, start: &Plan) -> Subject {
        match self {
            Self::Neighborhood(part) => Subject::Neighborhood(part.build(start)),
            Self::LocalSearch(part) => Subject::LocalSearch(part.build(start)),
            Self::Acceptance(part) => Subject::Acceptance(part.build(start)),
        }
    }
}

/// The plan after each call that acted.
type Log = Vec<Option<Itinerary>>;

/// Without `relax`, the problem is one with room for all.
fn trial(settings: &Settings, seed: u64, relax: Option<&str>) -> Result<Log, String> {
    let spec = match relax {
        Some(_) if seed >= FIRST_RICH => rich_problem(seed),
        Some(_) => random_problem(seed),
        None => roomy_problem(seed),
    };
    let problem = Problem::new(&spec).expect("generated problems are valid");
    let prices: Relax =
        Document::yaml("relax", relax.unwrap_or("{}")).read().expect("these are valid");
    let result = Mutex::new(Ok(Log::new()));
    Run::new(Stop::never().after_iterations(ITERATIONS)).seed(seed).relaxed_search(
        Plan::new(&problem),
        |start| {
            (Trial { subject: settings.build(start), relax, result: &result }, prices.build(start))
        },
    );
    result.into_inner().expect("a panic would have ended the trial")
}

struct Trial<'a> {
    subject: Subject,
    relax: Option<&'a str>,
    result: &'a Mutex<Result<Log, String>>,
}

impl LocalSearch<Plan> for Trial<'_> {
    fn improve(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        if let Subject::Acceptance(rule) = &mut self.subject {
            rule.begin(plan);
        }
        let log = (0..CALLS).map(|call| {
            // The first call sees the empty plan, and later ones a full or partial one.
            if call % 5 == 1 {
                Inserter::default().improve(plan, cx);
            }
            disturb(plan, cx.random());
            self.call(plan, cx)
        });
        let log = log.collect();
        *self.result.lock().expect("there is one thread") = log;
        false
    }
}

impl Trial<'_> {
    fn call(
        &mut self,
        plan: &mut Plan,
        cx: &mut Context<Plan>,
    ) -> Result<Option<Itinerary>, String> {
        let mut after = plan.clone();
        let acted = match &mut self.subject {
            Subject::Neighborhood(neighborhood) => neighborhood.shake(&mut after, cx),
            Subject::LocalSearch(search) => search.improve(&mut after, cx),
            Subject::Acceptance(rule) => {
                let ceiling = rule.ceiling(plan, cx);
                disturb(&mut after, cx.random());
                let accepted = rule.accept(&after, plan, cx);
                if accepted && after.cost() > ceiling {
                    return Err(format!(
                        "accepted a cost of {} above its ceiling of {ceiling}",
                        after.cost()
                    ));
                }
                return Ok(accepted.then(|| Itinerary::of(&after)));
            }
        };
        if let Some(refusal) = after.misuse() {
            return Err(format!("tried a faulty move: {refusal}"));
        } else if let Some((offered, real)) = cx.mispriced() {
            return Err(format!(
                "offered a move at {offered:.3} that changed the cost by {real:.3}"
            ));
        }
        if let Subject::LocalSearch(_) = self.subject {
            // A driver goes by rank, and a descent by cost.
            let (cheaper, dearer) = (after.cost() < plan.cost(), after.cost() > plan.cost());
            if dearer && after.rank() >= plan.rank() {
                return Err(format!("raised the cost from {} to {}", plan.cost(), after.cost()));
            } else if acted != cheaper
                && (acted != (after.rank() < plan.rank()) || cx.iterations() == 0)
            {
                return Err(format!(
                    "returned {acted} as the cost went from {} to {}",
                    plan.cost(),
                    after.cost()
                ));
            }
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
        // The price on stability steers the search, and is no part of the reported cost.
        let moved = after
            .used_routes()
            .map(|route| after.problem().stability_cost(route, after.stops(route).iter().copied()));
        let claimed = after.true_cost() - moved.sum();
        let broken =
            report.violations.iter().find(|violation| violation.message.starts_with("vehicle"));
        let dropped =
            after.unserved().iter().find(|&&customer| before.position(customer).is_some());
        match (broken, dropped) {
            (Some(violation), _) if after.is_feasible() => {
                Err(format!("broke a rule: {}", violation.message))
            }
            (None, _) if report.cost.total != claimed => {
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

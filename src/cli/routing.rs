//! The routing problem, as the framework's commands see it.

use std::collections::HashMap;
use std::path::Path;

use serde_json::{Value, json};
use shakedown_framework::cli::parts::{Application, Examples, Opened, Verified, digest};
use shakedown_framework::{InputError, Schedule};
use shakedown_vrp::formats::{ProblemFile, ReadOptions, read_figures};
use shakedown_vrp::spec::{CsvSettings, Rounding};
use shakedown_vrp::{Itinerary, Plan, Problem, Report};

#[derive(Clone, Copy)]
pub(crate) struct Routing;

impl Application for Routing {
    type Solution = Plan;
    type Round = Rounding;
    type Csv = CsvSettings;

    const NAME: &str = "shakedown";
    const SCHEDULES: &[(&str, &str)] = crate::schedules::BUILT_IN;
    const EXAMPLES: Examples = Examples {
        instance: "examples/furniture.yaml",
        schedule: "thesis-svns",
        operator: "cyclic-exchange",
        experiment: "configs/experiments/quick.yaml",
    };
    const INCOMPLETE: &str = "Unserved";

    fn open(path: &Path, round: Option<Rounding>) -> Result<Opened<Plan>, InputError> {
        let mut options = ReadOptions::default();
        options.round = round;
        let file = ProblemFile::read(path, &options)?;
        let waited = file.waited();
        let ProblemFile { spec, problem, included, appointments, .. } = file;
        Ok(Opened {
            waited,
            start: Plan::new(&problem),
            digest: Box::new(move || {
                digest(serde_json::to_string(&spec).expect("all keys are text"))
            }),
            included: included.into_iter().chain(appointments).collect(),
        })
    }

    /// The cost of the `.sol` file. Its `Cost` line is not trusted, as files differ in its unit and rounding.
    fn best_known(path: &Path, start: &Plan) -> Option<Result<f64, InputError>> {
        let (sol, problem) =
            (Some(path.with_extension("sol")).filter(|sol| sol.exists())?, start.problem());
        Some(Itinerary::read(&sol, problem).and_then(|itinerary| {
            let report = Report::check(problem, &itinerary);
            let cause = "it breaks a rule or leaves customers out, so it gives no best-known cost; is `round` right?";
            let is_valid = report.violations.is_empty() && missing(&report, problem) == 0;
            is_valid.then(|| report.cost.total.get()).ok_or_else(|| InputError::new(sol.display(), cause))
        }))
    }

    fn verify(best: &Plan) -> Result<Verified, String> {
        let (report, claimed) = (Report::of(best), best.true_cost());
        let cost = report.cost.total;
        if let Some(violation) = report.violations.first() {
            return Err(format!("its plan breaks a rule: {}", violation.message));
        } else if (cost - claimed).get().abs() > 0.01 * (report.routes.len() + 1) as f64 {
            return Err(format!("its plan costs {cost}, not {claimed} as the search has it"));
        }
        let routes = Itinerary::of(best).routes.into_iter().map(|tour| {
            let stops: Value = tour.stops.iter().map(|stop| json!({"customer": stop})).collect();
            let mut route = json!({"day": tour.day, "vehicle": tour.vehicle, "stops": stops});
            if !tour.reloads.is_empty() {
                route["reloads"] = json!(tour.reloads);
            }
            route
        });
        let solution = [("routes".to_owned(), routes.collect())].into_iter().collect();
        Ok(Verified { cost: cost.get(), missing: missing(&report, best.problem()), solution })
    }

    fn figures(
        path: &Path,
        column: &str,
        settings: &CsvSettings,
    ) -> Result<HashMap<String, f64>, InputError> {
        Ok(read_figures(path, column, settings)?
            .into_iter()
            .map(|(name, figure)| (name.as_str().to_owned(), figure))
            .collect())
    }

    fn doubt(schedule: &Schedule<Plan>) -> Option<&'static str> {
        crate::job::doubt_about(schedule)
    }

    fn remark(best: &Plan) -> Option<String> {
        Some(best.unserved().len())
            .filter(|&count| count > 0)
            .map(|count| format!("{count} unserved"))
    }
}

/// How many unserved customers are not optional.
fn missing(report: &Report, problem: &Problem) -> usize {
    let customers = report.unserved.iter().filter_map(|one| problem.customer_named(&one.customer));
    customers.filter(|customer| !customer.is_optional()).count()
}

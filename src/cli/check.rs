use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use serde_json::json;
use shakedown_framework::InputError;
use shakedown_vrp::Report;

use super::output::{Extras, PageArgs, PlanOutputs};
use super::problem::{PlanText, ProblemArgs};
use super::summary::Summary;
use super::{print, status_of};

/// Price a plan from scratch and list the rules that it breaks
#[derive(Args)]
#[command(after_help = "Example:\n  shakedown check examples/furniture.yaml plan.json")]
pub(super) struct Check {
    #[command(flatten)]
    problem: ProblemArgs,

    /// A plan, as .json or .sol
    plan: PathBuf,

    /// Print the cost, the unserved customers and the violations as JSON
    #[arg(long)]
    json: bool,

    /// Write the plan, with its times and costs, to this .json, .sol, .csv, .xlsx, .geojson or .html file; may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,

    #[command(flatten)]
    pages: PageArgs,
}

impl Check {
    pub(super) fn run(self) -> Result<ExitCode, InputError> {
        let (file, itinerary) = self.problem.read_with_plan(&PlanText::read(&self.plan)?)?;
        let outputs = PlanOutputs::new(
            &self.output,
            &self.pages,
            &file,
            &[self.problem.paths(&file), vec![self.plan.as_path()]].concat(),
        )?;
        let report = Report::check(&file.problem, &itinerary);
        outputs.write(&report, Extras::default())?;
        if self.json {
            let unserved: Vec<_> = report.unserved.iter().map(|entry| &entry.customer).collect();
            let mut result =
                json!({"cost": report.cost, "unserved": unserved, "violations": report.violations});
            if !report.rule_costs.is_empty() {
                result["rule_costs"] = json!(report.rule_costs);
            }
            print(format_args!("{result:#}\n"))?;
        } else {
            print(Summary {
                file: &file,
                report: &report,
                search: None,
                changes: None,
                with_routes: false,
            })?;
        }
        Ok(status_of(&report))
    }
}

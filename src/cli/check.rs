use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use serde_json::json;
use shakedown_framework::InputError;
use shakedown_vrp::formats::PlanSource;

use super::day::DayArgs;
use super::news::News;
use super::output::{PageArgs, PlanOutputs};
use super::problem::{ProblemArgs, warn_of};
use super::summary::Summary;
use super::{print, status_of};
use crate::job::{Checked, Extras};

/// Price a plan from scratch and list the rules that it breaks
#[derive(Args)]
#[command(after_help = "Example:\n  shakedown check examples/furniture.yaml plan.json")]
pub(super) struct Check {
    #[command(flatten)]
    problem: ProblemArgs,

    /// A plan, as .json, .sol, .csv or .xlsx
    plan: PathBuf,

    /// Print the cost, the unserved customers and the violations as JSON
    #[arg(long)]
    json: bool,

    /// Write the plan, with its times and costs, to this .json, .sol, .csv, .xlsx, .geojson, .html or .vroom.json file; may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,

    #[command(flatten)]
    pages: PageArgs,

    #[command(flatten)]
    day: DayArgs,
}

impl Check {
    pub(super) fn run(self) -> Result<ExitCode, InputError> {
        PlanOutputs::check_paths(&self.output, &self.pages)?;
        let mut standing = self.day.read(&self.problem, Some(&PlanSource::open(&self.plan)?))?;
        let Checked { report, risks, unedited } = standing.check(&self.plan, &mut warn_of)?;
        let (file, mut inputs) = (&standing.file, self.problem.paths(&standing.file));
        inputs.extend([self.plan.as_path()].into_iter().chain(self.day.paths()));
        let outputs = PlanOutputs::new(&self.output, &self.pages, file, &inputs)?;
        outputs.write(&report, Extras::default())?;
        if self.json {
            let unserved: Vec<_> = report.unserved.iter().map(|entry| &entry.customer).collect();
            let mut result =
                json!({"cost": report.cost, "unserved": unserved, "violations": report.violations});
            if !report.rule_costs.is_empty() {
                result["rule_costs"] = json!(report.rule_costs);
            }
            if !risks.is_empty() {
                result["at_risk"] = json!(risks);
            }
            unedited.iter().for_each(|unedited| result["base_cost"] = json!(unedited.cost));
            print(format_args!("{result:#}\n"))?;
        } else {
            print(Summary {
                file,
                report: &report,
                search: None,
                news: News { changes: None, risks: &risks, unedited: unedited.as_ref() },
                with_routes: false,
            })?;
        }
        Ok(status_of(&report))
    }
}

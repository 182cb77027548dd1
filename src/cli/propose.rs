use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use serde_json::json;
use shakedown_framework::InputError;
use shakedown_vrp::Time;
use shakedown_vrp::formats::PlanSource;

use super::day::DayArgs;
use super::problem::{ProblemArgs, warn_of};
use super::typed::Typed;
use super::{note, print};
use crate::job::{names, when};

/// Find the cheapest appointments that an order could be offered
///
/// Each has a place in the plan beside all other appointments. Nothing is written.
#[derive(Args)]
#[command(
    after_help = "Example:\n  shakedown propose examples/furniture.yaml plan.json bed-12 --window 2h"
)]
pub(super) struct Propose {
    #[command(flatten)]
    problem: ProblemArgs,

    /// The current plan, as .json, .sol, .csv or .xlsx
    plan: PathBuf,

    /// The order's id. It need not be in the plan yet
    customer: String,

    /// The width of an appointment
    #[arg(long, value_name = "TIME", default_value = "2h")]
    window: Typed<Time>,

    /// The most appointments to give
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..=1000))]
    top: u16,

    /// Print them as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    day: DayArgs,
}

impl Propose {
    pub(super) fn run(self) -> Result<ExitCode, InputError> {
        let standing = self.day.read(&self.problem, Some(&PlanSource::open(&self.plan)?))?;
        let found = standing.replan(&mut warn_of)?.propose(
            &self.customer,
            self.window.width(&standing.file)?,
            self.top.into(),
        );
        let found = found.map_err(|cause| InputError::new(self.problem.path.display(), cause))?;
        if !found.already_broken.is_empty() {
            note(format_args!(
                "warning: the plan has no place for the appointments of {}",
                names(&found.already_broken)
            ));
        }
        if self.json {
            print(format_args!("{:#}\n", json!(found)))?;
        } else if let Some(message) = &found.message {
            print(format_args!("No appointment can be offered: {message}\n"))?;
        } else {
            for one in &found.proposals {
                let (time, cost) = (when(one.day, Some(one.window)), one.extra_cost.get());
                print(format_args!("{time}  {cost:+9.2}  {}\n", one.vehicle))?;
            }
        }
        Ok(ExitCode::SUCCESS)
    }
}

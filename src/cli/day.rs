//! The arguments that say what has happened since a plan was made.

use std::path::{Path, PathBuf};

use clap::Args;
use shakedown_framework::InputError;
use shakedown_vrp::Itinerary;
use shakedown_vrp::formats::PlanSource;
use shakedown_vrp::spec::Moment;

use super::problem::{ProblemArgs, warn_of};
use crate::job::Standing;

#[derive(Args)]
#[command(next_help_heading = "During the day")]
pub(super) struct DayArgs {
    /// The present, like "2027-03-01 11:00". What has begun stays as it is, and nothing new starts earlier
    /// [default: that of the plan, if it has one]
    #[arg(long, value_name = "DATE TIME")]
    now: Option<Moment>,

    /// A spreadsheet with the columns customer, status (done or failed) and, if known, the time at which the
    /// visit started
    #[arg(long, value_name = "FILE")]
    status: Option<PathBuf>,

    /// Take this vehicle out for the rest of the day; may be repeated
    #[arg(long, value_name = "VEHICLE")]
    off: Vec<String>,

    /// The JSON plan that the plan is an edit of. It says what is completed and what has begun
    #[arg(long, value_name = "PLAN")]
    base: Option<PathBuf>,
}

impl DayArgs {
    pub(super) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.status.iter().chain(&self.base).map(PathBuf::as_path)
    }

    /// Reads the problem, `plan` and these flags. Without `--from`, the horizon starts no earlier than the plan's,
    /// so that nothing is planned or promised for a day that has passed.
    pub(super) fn read(
        &self,
        problem: &ProblemArgs,
        plan: Option<&PlanSource>,
    ) -> Result<Standing, InputError> {
        if self.base.is_some() && plan.is_none() {
            return Err(InputError::new("--base", "give the edited plan too, with --initial"));
        }
        let base = self.base.as_ref().map(Itinerary::read_json).transpose()?;
        let read = |last| problem.read_after(last, self.now);
        let mut standing = Standing::read(plan, base, read, &mut warn_of)?;
        let Standing { file, events, .. } = &mut standing;
        (events.now, events.off) =
            (self.now, self.off.iter().map(|id| id.as_str().into()).collect());
        if let Some(path) = &self.status {
            events.statuses = file.read_statuses(path)?;
        }
        Ok(standing)
    }
}

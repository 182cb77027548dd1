//! The arguments that say what has happened since a plan was made, and the plan as things stand.

use std::path::{Path, PathBuf};

use clap::Args;
use shakedown_framework::InputError;
use shakedown_vrp::Itinerary;
use shakedown_vrp::formats::{PlanSource, ProblemFile};
use shakedown_vrp::horizon::{Events, Replan};
use shakedown_vrp::spec::Moment;

use super::problem::{ProblemArgs, warn_of};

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

/// A problem with its last plan, and the news since.
pub(super) struct Standing {
    pub(super) file: ProblemFile,
    /// As it was read. It is empty if there is none.
    pub(super) plan: Itinerary,
    base: Option<Itinerary>,
    events: Events,
}

impl DayArgs {
    pub(super) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.status.iter().chain(&self.base).map(PathBuf::as_path)
    }

    /// Without `--from`, the horizon starts no earlier than the plan's, so that nothing is planned or
    /// promised for a day that has passed.
    pub(super) fn read(
        &self,
        problem: &ProblemArgs,
        plan: Option<&PlanSource>,
    ) -> Result<Standing, InputError> {
        if self.base.is_some() && plan.is_none() {
            return Err(InputError::new("--base", "give the edited plan too, with --initial"));
        }
        let base = self.base.as_ref().map(Itinerary::read_json).transpose()?;
        // Any other format needs the problem first. So does the message about a faulty plan.
        let early = plan.and_then(PlanSource::as_json);
        let file = problem.read_after(base.clone().or(early.clone()), self.now)?;
        let (settings, mut warnings) = (&file.spec.csv, Vec::new());
        let plan = match (early, plan) {
            (Some(early), _) => early,
            (None, None) => Itinerary::default(),
            (None, Some(source)) if base.is_some() => {
                source.read(&file.problem, settings, &mut warnings)?.0
            }
            (None, Some(source)) => {
                let plan = source.read_alone(&file.problem, settings, &mut warnings)?;
                warnings.extend(source.doubt(&plan, &file.problem));
                plan
            }
        };
        warn_of(&warnings);
        let mut events = Events::default();
        (events.now, events.off) =
            (self.now, self.off.iter().map(|id| id.as_str().into()).collect());
        events.statuses = self
            .status
            .as_ref()
            .map(|path| file.read_statuses(path))
            .transpose()?
            .unwrap_or_default();
        Ok(Standing { file, plan, base, events })
    }
}

impl Standing {
    /// Whether there is more to the plan than its routes say.
    pub(super) fn has_news(&self) -> bool {
        let Events { now, statuses, off, .. } = &self.events;
        now.is_some()
            || !statuses.is_empty()
            || !off.is_empty()
            || self.base.is_some()
            || self.plan.now().is_some()
    }

    /// The plan as things stand, and what it is an edit of, if anything.
    pub(super) fn replan_and_base(&self) -> Result<(Replan, Option<Replan>), InputError> {
        let replan = Replan::during(
            &self.file.spec,
            self.base.as_ref().unwrap_or(&self.plan),
            &self.events,
        )?;
        warn_of(replan.warnings());
        Ok(match self.base {
            Some(_) => (replan.clone().with_routes_of(&self.plan), Some(replan)),
            None => (replan, None),
        })
    }

    pub(super) fn replan(&self) -> Result<Replan, InputError> {
        Ok(self.replan_and_base()?.0)
    }
}

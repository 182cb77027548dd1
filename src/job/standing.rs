//! A problem with its last plan and the events since, and the search or the check that starts from them.

use std::num::NonZeroUsize;
use std::path::Path;

use shakedown_framework::cli::parts::Limits;
use shakedown_framework::{InputError, Outcome, Run, Schedule, Sequence, Stop};
use shakedown_vrp::formats::{PlanSource, ProblemFile};
use shakedown_vrp::horizon::{Changes, Events, Replan, Risk};
use shakedown_vrp::report::Repair;
use shakedown_vrp::{Cost, Itinerary, Plan, Report, Time};

use super::{Warn, texts};

/// How things stand: a problem, its last plan, and what has happened since that plan was made.
pub struct Standing {
    /// The problem.
    pub file: ProblemFile,
    /// The last plan as it was read, if there is one.
    pub plan: Option<Itinerary>,
    /// The present time, the drivers' reports, and the vehicles that are off.
    pub events: Events,
    /// The plan that `plan` is an edit of.
    base: Option<Itinerary>,
}

/// The plan that a search starts from.
pub struct Start {
    plan: Plan,
    /// Whether it comes from a plan that still serves most customers.
    is_resumed: bool,
    /// How it was carried over from the last plan, if there is one.
    replan: Option<Replan>,
    /// The stops of the last plan that it could not keep.
    pub repairs: Vec<Repair>,
    /// The promises that the last plan would break.
    pub risks: Vec<Risk>,
}

/// The result of checking a plan against the problem and the events.
pub struct Checked {
    /// What it costs and breaks.
    pub report: Report,
    /// The promises that it would break because of the events.
    pub risks: Vec<Risk>,
    /// The plan that it is an edit of.
    pub unedited: Option<Report>,
}

/// Checks a price on stability. `None` stands for input that is not a number.
pub(crate) fn stability_price(price: Option<f64>) -> Result<Cost, &'static str> {
    let price = price.filter(|price| (0.0..=1e9).contains(price));
    price.map(Cost::new).ok_or("expected a price from 0 to 1000000000")
}

impl Standing {
    /// Reads the last plan from `source`, and the problem with `read`. That is given the JSON plan, if any, which
    /// says what is in the past. The caller fills in `events` afterwards.
    pub fn read(
        source: Option<&PlanSource>,
        base: Option<Itinerary>,
        read: impl FnOnce(Option<Itinerary>) -> Result<ProblemFile, InputError>,
        warn: Warn,
    ) -> Result<Self, InputError> {
        // Only a valid JSON plan can be read before the problem. A faulty one is read again below for its message.
        let early = source.and_then(PlanSource::as_json);
        let file = read(base.clone().or(early.clone()))?;
        warn(texts(&file.warnings));
        let (settings, mut warnings) = (&file.spec.csv, Vec::new());
        let plan = match source.filter(|_| early.is_none()) {
            None => early.or_else(|| file.vroom()?.first_plan()),
            Some(source) if base.is_some() => {
                Some(source.read(&file.problem, settings, &mut warnings)?.0)
            }
            Some(source) => {
                let plan = source.read_alone(&file.problem, settings, &mut warnings)?;
                warnings.extend(source.doubt(&plan, &file.problem));
                Some(plan)
            }
        };
        warn(texts(&warnings));
        Ok(Self { file, plan, base, events: Events::default() })
    }

    /// Sets the objective's price on stability.
    pub fn set_stability(&mut self, price: Cost) -> Result<(), &'static str> {
        self.file.spec.objective.stability = stability_price(Some(price.get()))?;
        Ok(())
    }

    /// A schedule's limits, as the `options` of VROOM's input change them.
    pub fn stop(&self, scheduled: Stop) -> Stop {
        let Some(vroom) = self.file.vroom() else { return scheduled };
        let limits = Limits { time: vroom.time_limit(), iterations: None, threads: None };
        vroom.iterations(None).into_iter().fold(limits.stop(scheduled), Stop::after_iterations)
    }

    /// `threads`, or fewer if the `options` of VROOM's input say so.
    pub fn threads(&self, threads: NonZeroUsize) -> NonZeroUsize {
        self.file.vroom().map_or(threads, |vroom| vroom.threads(threads))
    }

    /// Whether the day is under way, an event was reported, or the plan is an edit of another.
    pub(crate) fn has_news(&self) -> bool {
        let Events { now, statuses, off, .. } = &self.events;
        now.or(self.plan.as_ref().and_then(Itinerary::now)).is_some()
            || !statuses.is_empty()
            || !off.is_empty()
            || self.base.is_some()
    }

    /// The last plan with the events applied, and likewise the plan that it is an edit of, if any.
    fn replan_and_base(&self, warn: Warn) -> Result<(Replan, Option<Replan>), InputError> {
        let none = Itinerary::default();
        let plan = self.plan.as_ref().unwrap_or(&none);
        let replan =
            Replan::during(&self.file.spec, self.base.as_ref().unwrap_or(plan), &self.events)?;
        warn(replan.warnings().to_vec());
        Ok(match self.base {
            Some(_) => (replan.clone().with_routes_of(plan), Some(replan)),
            None => (replan, None),
        })
    }

    /// The last plan with the events applied.
    pub fn replan(&self, warn: Warn) -> Result<Replan, InputError> {
        Ok(self.replan_and_base(warn)?.0)
    }

    /// Makes the plan to search from, and replaces `file.problem` with that plan's problem, which leaves out what
    /// is past. Errors name the file `name`.
    pub fn start(&mut self, name: &Path, warn: Warn) -> Result<Start, InputError> {
        let invalid = |cause| InputError::new(name.display(), cause);
        // A margin or a lock may have to give way to a promise, and only a `Replan` handles that.
        let spec = &self.file.spec;
        let may_give_way = !spec.appointments.is_empty()
            && (spec.objective.margin > Time::ZERO || !spec.locks.is_empty());
        let is_replan = self.plan.is_some() || may_give_way || self.has_news();
        let replan = is_replan.then(|| self.replan(warn)).transpose()?;
        let ((plan, repairs), risks) = match &replan {
            Some(replan) => (replan.start().map_err(invalid)?, replan.at_risk().map_err(invalid)?),
            None => ((Plan::new(&self.file.problem), Vec::new()), Vec::new()),
        };
        self.file.problem = plan.problem().clone();
        let is_resumed =
            self.plan.is_some() && 2 * plan.unserved().len() < plan.problem().customers().len();
        let replan = replan.filter(|_| self.plan.is_some());
        Ok(Start { plan, is_resumed, replan, repairs, risks })
    }

    /// Prices the last plan, and replaces `file.problem` with the problem that the report is for. Errors name the
    /// file `name`.
    pub fn check(&mut self, name: &Path, warn: Warn) -> Result<Checked, InputError> {
        let invalid = |cause| InputError::new(name.display(), cause);
        if let Some(plan) = self.plan.as_ref().filter(|_| !self.has_news()) {
            return Ok(Checked {
                report: Report::check(&self.file.problem, plan),
                risks: Vec::new(),
                unedited: None,
            });
        }
        let (replan, base) = self.replan_and_base(warn)?;
        self.file.problem = replan.problem().map_err(invalid)?;
        Ok(Checked {
            report: replan.check().map_err(invalid)?,
            risks: replan.at_risk().map_err(invalid)?,
            unedited: base.map(|base| base.check()).transpose().map_err(invalid)?,
        })
    }
}

impl Start {
    /// The built-in schedule that suits it.
    pub fn usual_schedule(&self) -> &'static Path {
        Path::new(if self.is_resumed { "replan" } else { "default" })
    }

    /// How `plan` differs from the last plan, if there was one.
    pub fn changes(&self, plan: &Plan) -> Option<Changes> {
        self.replan.as_ref().map(|replan| replan.changes(plan))
    }

    /// Runs `schedule`, unless nobody can be served.
    pub fn search(
        &self,
        run: Run<Plan>,
        schedule: &Schedule<Plan>,
    ) -> Result<Outcome<Plan>, InputError> {
        let (start, problem) = (self.plan.clone(), self.plan.problem());
        match problem.customers().iter().any(|one| problem.allowed_route_count(one.id()) > 0) {
            true => run.resumed(self.is_resumed).try_schedule(start, schedule),
            false => Ok(run.search(start, |_| Sequence::new(Vec::new()))),
        }
    }
}

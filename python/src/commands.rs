//! Does one command. Each struct has the arguments that its command takes besides the [`Request`].

use std::collections::{HashMap, HashSet};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Instant;

use pyo3::prelude::*;
use serde::Deserialize;
use serde_json::{Value, json};
use shakedown::framework::cli::parts::Limits;
use shakedown::framework::setting::WallTime;
use shakedown::framework::{InputError, Run, Schedule};
use shakedown::job::{self, Booking, Checked, Standing, texts};
use shakedown::vrp::exact::Exact;
use shakedown::vrp::formats::{doubt_about_width, doubt_about_window};
use shakedown::vrp::spec::{Date, Name, Window};
use shakedown::vrp::{Report, Time};

use crate::control::Control;
use crate::errors::{Failure, detached};
use crate::planned::{Planned, document};
use crate::request::{RawMatrix, Request, arguments, matrix, wrong};

/// `request` is the JSON of all arguments, and `texts` stand in for files. Returns the JSON of the result, and any plan.
#[pyfunction]
pub(crate) fn run(
    py: Python,
    command: &str,
    request: &str,
    mut texts: HashMap<PathBuf, String>,
    matrices: Vec<RawMatrix>,
    control: &Control,
) -> PyResult<(String, Option<Planned>)> {
    let started = Instant::now();
    let matrices = matrices.into_iter().map(matrix).collect::<PyResult<_>>()?;
    detached(py, || {
        let common: Request = arguments(request)?;
        let standing = common.read(&mut texts, matrices, &mut |all| control.warn(all))?;
        let inputs = common.paths(&standing.file);
        let started = started + standing.file.waited();
        let mut job = Job { standing, control, started, planned: None };
        let result = match command {
            "solve" => job.solve(arguments(request)?, &texts)?,
            "check" => job.check()?,
            "propose" => job.propose(arguments(request)?)?,
            "book" => job.book(arguments(request)?)?,
            "exact" => job.exact(arguments(request)?)?,
            "convert" => return Ok((document(&job.standing.file), None)),
            _ => job.describe(&inputs),
        };
        let Job { standing: Standing { file, plan, .. }, planned, .. } = job;
        let planned = planned.map(|(report, changes)| Planned {
            file,
            report,
            since: plan.zip(changes),
            inputs,
        });
        Ok((result.to_string(), planned))
    })
}

struct Job<'a> {
    standing: Standing,
    control: &'a Control,
    started: Instant,
    planned: Option<(Report, Option<shakedown::vrp::horizon::Changes>)>,
}

#[derive(Deserialize)]
struct Solving {
    time_limit: Option<WallTime>,
    iterations: Option<u64>,
    threads: Option<i64>,
    seed: Option<u64>,
    config: Option<PathBuf>,
}

#[derive(Deserialize)]
struct Proposing {
    customer: Name,
    window: String,
    top: u16,
}

#[derive(Deserialize)]
struct Promising {
    customers: Vec<Name>,
    through: Option<Date>,
    window: String,
    keep_vehicle: bool,
    at: Option<Window>,
    /// `at`, if it was given as text.
    at_as_typed: Option<String>,
    day: Option<Date>,
    vehicle: Option<Name>,
    replace: bool,
}

#[derive(Deserialize)]
struct Proving {
    time_limit: WallTime,
}

impl Job<'_> {
    fn describe(&self, inputs: &[PathBuf]) -> Value {
        let problem = &self.standing.file.problem;
        json!({
            "customers": problem.customers().len(),
            "vehicles": problem.vehicles().len(),
            "days": problem.days(),
            "inputs": Vec::from_iter(inputs.iter().filter_map(|path| path.to_str())),
        })
    }

    fn solve(
        &mut self,
        given: Solving,
        files: &HashMap<PathBuf, String>,
    ) -> Result<Value, InputError> {
        let (mut control, Solving { time_limit, iterations, threads, seed, config }) =
            (self.control, given);
        if threads.is_some_and(|count| !(1..=256).contains(&count)) {
            return Err(wrong("threads", "expected a whole number from 1 to 256"));
        }
        let start = self.standing.start(Path::new("problem"), &mut |all| control.warn(all))?;
        let is_anew = config.is_some() && self.standing.plan.is_none();
        let config = config.as_deref().unwrap_or(start.usual_schedule());
        let schedule = match files.get(config) {
            Some(text) => Schedule::from_yaml(&config.display().to_string(), text)?,
            None => shakedown::schedules::load(config)?,
        };
        control.warn(texts(schedule.warnings()));
        control.warn(texts(is_anew.then(|| job::doubt_about(&schedule)).flatten().as_slice()));
        let threads = threads.and_then(|count| NonZeroUsize::new(count as usize));
        let limits = Limits { time: time_limit.map(WallTime::get), iterations, threads };
        let seed = seed.unwrap_or(1);
        let run = Run::new(limits.stop(self.standing.stop(schedule.stop()))).seed(seed);
        let run = run.threads(self.standing.threads(limits.threads()));
        let run =
            run.started_at(self.started).cancel_on(&self.control.cancel).observe(&mut control);
        let outcome = start.search(run, &schedule)?;
        let changes = start.changes(&outcome.best);
        let result =
            json!({"changes": changes, "at_risk": start.risks, "repairs": texts(&start.repairs)});
        self.planned = Some((Report::of_run(&outcome, seed), changes));
        Ok(result)
    }

    fn check(&mut self) -> Result<Value, InputError> {
        let Checked { report, risks, .. } =
            self.standing.check(Path::new("plan"), &mut |all| self.control.warn(all))?;
        self.planned = Some((report, None));
        Ok(json!({"at_risk": risks}))
    }

    /// Passes on a doubt about a time that was given as a bare number, as a warning or as an error.
    fn heed(
        &self,
        argument: &str,
        doubt: Result<Option<String>, String>,
    ) -> Result<(), InputError> {
        let warning = doubt.map_err(|cause| wrong(argument, cause))?;
        self.control.warn(Vec::from_iter(warning.map(|cause| format!("{argument}: {cause}"))));
        Ok(())
    }

    fn width(&self, text: &str) -> Result<Time, InputError> {
        self.heed("window", doubt_about_width(text, &self.standing.file.spec))?;
        text.parse().map_err(|cause| wrong("window", cause))
    }

    fn propose(&self, given: Proposing) -> Result<Value, Failure> {
        if !(1..=1000).contains(&given.top) {
            return Err(wrong("top", "expected a whole number from 1 to 1000").into());
        }
        let replan = self.standing.replan(&mut |all| self.control.warn(all))?;
        Ok(json!(replan.propose(&given.customer, self.width(&given.window)?, given.top.into())?))
    }

    /// Returns all appointments, old and new.
    fn book(&self, given: Promising) -> Result<Value, Failure> {
        let Promising {
            customers,
            through,
            window,
            keep_vehicle,
            at,
            at_as_typed,
            day,
            vehicle,
            replace,
        } = given;
        let (spec, warn) = (&self.standing.file.spec, &mut |all| self.control.warn(all));
        at_as_typed.iter().try_for_each(|text| self.heed("at", doubt_about_window(text, spec)))?;
        if through.is_some() && spec.days.is_none() {
            return Err(wrong("through", "it needs a problem with `days`").into());
        }
        let window = self.width(&window)?;
        let booking =
            Booking { customers, through, window, keep_vehicle, at, day, vehicle, replace };
        let new = booking.appointments(&self.standing.replan(warn)?, warn)?;
        let changed: HashSet<_> = new.iter().map(|one| &one.customer).collect();
        let kept = spec.appointments.iter().filter(|old| !changed.contains(&old.customer));
        Ok(json!(kept.chain(&new).collect::<Vec<_>>()))
    }

    fn exact(&mut self, given: Proving) -> Result<Value, InputError> {
        let (problem, limit, cancel) =
            (&self.standing.file.problem, given.time_limit.get(), &self.control.cancel);
        let exact = Exact::new(problem).map_err(|cause| InputError::new("problem", cause))?;
        // After Ctrl-C, Python waits for the result only if there is a best plan. So claim one from here on.
        self.control.state().best = Some((f64::INFINITY, problem.customers().len()));
        let exact = job::with_heuristic(exact, problem, limit, cancel)?;
        let proof = exact.until(self.started + limit).cancel_on(cancel).solve(|_| {});
        self.planned = proof.plan.as_ref().map(|plan| (Report::of(plan), None));
        Ok(job::proof_as_json(&proof, self.started))
    }
}

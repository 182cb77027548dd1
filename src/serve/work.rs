//! Does what a request asks for, on a worker's thread.

use std::num::NonZeroUsize;
use std::path::Path;
use std::time::{Duration, Instant};

use hyper::StatusCode;
use serde_json::{Value, json};
use shakedown_framework::setting::WallTime;
use shakedown_framework::{InputError, Outcome, Run, Schedule, Stop, StopReason};
use shakedown_vrp::formats::{
    Admission, InMemory, PlanSource, ProblemFile, ROAD_SERVER, ReadOptions, RoadServers,
    RoadShapes, doubt_about_width,
};
use shakedown_vrp::horizon::Status;
use shakedown_vrp::{Plan, Report, Time};

use super::queue::Signals;
use super::reply::{BODY, Refusal};
use super::request::{Arguments, Command, split};
use super::{Service, shape};
use crate::job::{Checked, Standing, Start, Warn, texts};
use crate::schedules;

/// vroom-express explores at this level unless it is told otherwise.
const EXPLORATION: usize = 5;
/// A plan may list more stops than the problem has tasks: idle routes, reloads and past days count too.
const STOPS_FOR_EACH_TASK: usize = 4;
const MAX_WARNINGS: usize = 20;

pub(super) struct Work<'a> {
    pub(super) service: &'a Service,
    pub(super) signals: &'a Signals,
    pub(super) started: Instant,
}

impl Work<'_> {
    /// The answer, and how many tasks the problem has.
    pub(super) fn run(&self, command: Command, body: &[u8]) -> Result<(String, usize), Refusal> {
        let text = shape::checked(body, &self.service.settings, command == Command::Vroom)?;
        if command == Command::Vroom {
            return self.vroom(text);
        }
        let key = if command == Command::Solve { "initial" } else { "plan" };
        let (problem, plan, mut given) = split(text, command, key)?;
        let (mut options, mut warnings) = (ReadOptions::default(), Vec::new());
        let now = given
            .now
            .as_deref()
            .map(str::parse)
            .transpose()
            .map_err(|cause| Refusal::wrong("now", cause))?;
        (options.from, options.now) = (given.from, now);
        let warn = &mut |all| warnings.extend(all);
        let source = plan.map(|plan| PlanSource::text(key, plan.to_owned()));
        let read = |last| {
            options.last = last;
            self.read("problem", problem, &options)
        };
        let mut standing = Standing::read(source.as_ref(), None, read, warn)?;
        let routes = standing.plan.iter().flat_map(|plan| &plan.routes);
        let listed: usize = routes.map(|tour| tour.stops.len().max(1) + tour.reloads.len()).sum();
        let most = self.service.settings.max_tasks.saturating_mul(STOPS_FOR_EACH_TASK);
        if listed > most {
            return Err(Refusal::too_large(format_args!(
                "its plan lists {listed} stops; the limit is {most} (--max-tasks)"
            )));
        }
        let events = &mut standing.events;
        (events.now, events.off) = (now, given.off.take().unwrap_or_default());
        events.statuses = given.status.take().into_iter().flatten().map(Status::from).collect();
        let mut answer = match command {
            Command::Check => {
                let Checked { report, risks, .. } = standing.check(Path::new(key), warn)?;
                with_list(json!(report), "at_risk", json!(risks))
            }
            Command::Propose => propose(&standing, &given, warn)?,
            _ => self.solve(&mut standing, &given, warn)?,
        };
        answer = with_list(answer, "warnings", for_clients(warnings, &standing.file));
        Ok((format!("{answer}\n"), standing.file.spec.customers.len()))
    }

    fn read(
        &self,
        name: &str,
        text: &str,
        options: &ReadOptions,
    ) -> Result<ProblemFile, InputError> {
        let settings = &self.service.settings;
        let admission = Admission {
            max_tasks: settings.max_tasks,
            max_memory: settings.max_memory,
            is_vroom: name == BODY,
        };
        let road_servers = RoadServers(settings.road_server.clone()).cancel_on(&self.signals.roads);
        let given = InMemory { admission: Some(admission), road_servers, ..InMemory::default() };
        ProblemFile::read_with(Path::new(name), Some(text.to_owned()), options, given, &mut |_| {})
    }

    /// Refuses a time limit that is over `--max-time-limit`.
    fn allowed(&self, path: &str, time: Option<Duration>) -> Result<Option<Duration>, Refusal> {
        let most = self.service.settings.max_time_limit.get();
        match time > Some(most) {
            true => Err(Refusal::wrong(
                path,
                format_args!(
                    "it is over the limit of {} seconds (--max-time-limit)",
                    most.as_secs_f64()
                ),
            )),
            false => Ok(time),
        }
    }

    /// Runs the search, after giving `run` its start time and its signal to cancel.
    fn search(
        &self,
        file: &ProblemFile,
        start: &Start,
        config: Option<&str>,
        run: Run<Plan>,
    ) -> Result<Outcome<Plan>, Refusal> {
        let run = run.started_at(self.started + file.waited()).cancel_on(&self.signals.search);
        self.signals.is_searching.notify_one();
        let names = || schedules::BUILT_IN.iter().map(|own| own.0);
        let searched = match (config, &self.service.schedule) {
            (None, Some(schedule)) => start.search(run, schedule),
            (None, None) => start.search(run, &schedules::load(start.usual_schedule())?),
            (Some(name), _) if names().any(|own| own == name) => {
                start.search(run, &schedules::load(name)?)
            }
            _ => {
                return Err(Refusal::wrong(
                    "config",
                    format_args!("expected one of {}", names().collect::<Vec<_>>().join(", ")),
                ));
            }
        };
        let outcome = searched.map_err(|error| Refusal::wrong("config", error.cause()))?;
        // A client would mistake a half-built first plan for the best that can be done.
        match outcome.stop_reason == StopReason::Cancelled && is_unfinished(&outcome) {
            true => Err(Refusal::busy(
                "the search had no first plan yet when the service closed or --max-time-limit was reached",
            )),
            false => Ok(outcome),
        }
    }

    fn solve(
        &self,
        standing: &mut Standing,
        given: &Arguments,
        warn: Warn,
    ) -> Result<Value, Refusal> {
        let settings = &self.service.settings;
        let time = self.allowed("time_limit", given.time_limit.map(WallTime::get))?;
        let time = time.or(given.iterations.is_none().then(|| settings.time_limit()));
        let stop = given
            .iterations
            .into_iter()
            .fold(time.into_iter().fold(Stop::never(), Stop::after), Stop::after_iterations);
        // Iterations alone mean one thread, so that the run is repeatable.
        let usual = if time.is_some() { settings.threads() } else { NonZeroUsize::MIN };
        let (threads, seed) =
            (given.threads.unwrap_or(usual).min(settings.threads()), given.seed.unwrap_or(1));
        if let Some(price) = given.stability {
            standing.set_stability(price).map_err(|cause| Refusal::wrong("stability", cause))?;
        }
        let start = standing.start(Path::new("problem"), warn)?;
        warn(texts(&start.repairs));
        let run = Run::new(stop).seed(seed).threads(threads);
        let outcome = self.search(&standing.file, &start, given.config.as_deref(), run)?;
        let mut answer =
            with_list(json!(Report::of_run(&outcome, seed)), "at_risk", json!(start.risks));
        if let Some(changes) = start.changes(&outcome.best) {
            answer["changes"] = json!(changes);
        }
        Ok(answer)
    }

    fn vroom(&self, text: &str) -> Result<(String, usize), Refusal> {
        let read = |_| self.read(BODY, text, &ReadOptions::default());
        let mut warnings = Vec::new();
        let warn = &mut |all| warnings.extend(all);
        let mut standing = Standing::read(None, None, read, warn)?;
        let start = standing.start(Path::new(BODY), warn)?;
        warn(texts(&start.repairs));
        let (file, settings, loading) =
            (&standing.file, &self.service.settings, self.started.elapsed());
        let fault = |cause| Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, cause);
        let vroom = file.fits_vroom().map_err(fault)?;
        let stop = Stop::never()
            .after(self.allowed("options.l", vroom.time_limit())?.unwrap_or(settings.time_limit()));
        let stop =
            vroom.iterations(Some(EXPLORATION)).into_iter().fold(stop, Stop::after_iterations);
        let mut outcome = self.search(
            file,
            &start,
            None,
            Run::new(stop).seed(1).threads(vroom.threads(settings.threads())),
        )?;
        // VROOM finishes its first plan, however short the time.
        if is_unfinished(&outcome) {
            let run = Run::new(Stop::never().after_iterations(1)).cancel_on(&self.signals.search);
            outcome = run.schedule(outcome.best, &Schedule::from_yaml(BODY, "search: insert")?);
        }
        let (report, solved) = (Report::of(&outcome.best), self.started.elapsed());
        let shapes =
            if vroom.wants_geometry() { file.road_shapes(&report) } else { RoadShapes::default() };
        if let Some(warning) = shapes.warnings().first() {
            return Err(InputError::new(ROAD_SERVER, warning.cause()).into());
        }
        let times = [loading, solved - loading, self.started.elapsed() - solved];
        let mut answer = file.plan_to_vroom(&report, &shapes, times).map_err(fault)?;
        let warnings = for_clients(warnings, file);
        if warnings != json!([]) {
            answer = answer.replacen('{', &format!("{{\n  \"warnings\": {warnings},"), 1);
        }
        Ok((answer, file.spec.customers.len()))
    }
}

/// The first warnings, without those that have the address of one of the operator's road servers.
fn for_clients(warnings: Vec<String>, file: &ProblemFile) -> Value {
    let is_harmless = |text: &String| file.fetched().is_empty() || !text.contains("://");
    warnings.into_iter().filter(is_harmless).take(MAX_WARNINGS).collect()
}

/// Whether the search ended while it was making its first plan.
fn is_unfinished(outcome: &Outcome<Plan>) -> bool {
    outcome.iterations == 0 && !outcome.best.unserved().is_empty()
}

fn propose(standing: &Standing, given: &Arguments, warn: Warn) -> Result<Value, Refusal> {
    let customer = given
        .customer
        .as_ref()
        .ok_or_else(|| Refusal::wrong("customer", "missing key `customer`"))?;
    let (window, top) = (given.window.as_deref().unwrap_or("2h"), given.top.unwrap_or(5));
    if !(1..=1000).contains(&top) {
        return Err(Refusal::wrong("top", "expected a whole number from 1 to 1000"));
    }
    let doubt = doubt_about_width(window, &standing.file.spec)
        .map_err(|cause| Refusal::wrong("window", cause))?;
    warn(Vec::from_iter(doubt.map(|cause| format!("window: {cause}"))));
    let width = window.parse().map_err(|cause| Refusal::wrong("window", cause))?;
    if width <= Time::ZERO {
        return Err(Refusal::wrong("window", "expected a time above 0"));
    }
    let found = standing.replan(warn)?.propose(customer, width, top);
    Ok(json!(found.map_err(|cause| Refusal::wrong("customer", cause))?))
}

/// Adds `list` to the answer under `key`, unless it is empty.
fn with_list(mut answer: Value, key: &str, list: Value) -> Value {
    if list != json!([]) {
        answer[key] = list;
    }
    answer
}

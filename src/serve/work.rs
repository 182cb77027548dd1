//! Does what a request asks for, on a worker's thread.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::Path;
use std::time::{Duration, Instant};

use hyper::StatusCode;
use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};
use shakedown_framework::document::{Document, did_you_mean, quoted};
use shakedown_framework::setting::WallTime;
use shakedown_framework::{InputError, Outcome, Run, Schedule, Stop, StopReason};
use shakedown_vrp::formats::{
    Admission, InMemory, PlanSource, ProblemFile, ROAD_SERVER, ReadOptions, RoadServers,
    RoadShapes, doubt_about_width,
};
use shakedown_vrp::horizon::Status;
use shakedown_vrp::spec::{Date, Name};
use shakedown_vrp::{Cost, Plan, Report, Time};

use super::queue::{Turn, closing};
use super::reply::{BODY, Refusal};
use super::{Service, shape};
use crate::job::{Checked, Standing, Start, Warn, texts};
use crate::schedules;

/// vroom-express explores at this level unless it is told otherwise.
const EXPLORATION: usize = 5;
/// A plan may also have idle routes, reloads, and the stops of days that have passed.
const STOPS_FOR_EACH_TASK: usize = 4;
const MAX_WARNINGS: usize = 20;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Command {
    Solve,
    Check,
    Propose,
    Vroom,
}

impl Command {
    /// The keys that its body may have.
    pub(super) fn keys(self) -> impl Iterator<Item = &'static str> + Clone {
        let own: &[_] = match self {
            Self::Solve => {
                &["initial", "time_limit", "iterations", "seed", "threads", "config", "stability"]
            }
            Self::Propose => &["plan", "customer", "window", "top"],
            _ => &["plan"],
        };
        ["problem"].iter().chain(own).chain(&["from", "now", "status", "off"]).copied()
    }
}

/// The keys of a body besides its documents.
#[derive(Deserialize)]
struct Arguments {
    time_limit: Option<WallTime>,
    iterations: Option<u64>,
    seed: Option<u64>,
    threads: Option<NonZeroUsize>,
    config: Option<String>,
    stability: Option<Cost>,
    customer: Option<Name>,
    window: Option<Name>,
    top: Option<usize>,
    from: Option<Date>,
    now: Option<String>,
    status: Option<Vec<DriversReport>>,
    off: Option<Vec<Name>>,
}

#[derive(Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a report, like {\"customer\": \"sofa\", \"status\": \"failed\"}"
)]
struct DriversReport {
    customer: Name,
    status: Visit,
    day: Option<Date>,
    time: Option<Time>,
    departure: Option<Time>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Visit {
    Done,
    Failed,
}

impl From<DriversReport> for Status {
    fn from(DriversReport { customer, status, day, time, departure }: DriversReport) -> Self {
        let mut own = match status {
            Visit::Done => Self::done(customer),
            Visit::Failed => Self::failed(customer),
        };
        (own.day, own.time, own.departure) = (day, time, departure);
        own
    }
}

pub(super) struct Work<'a> {
    pub(super) service: &'a Service,
    pub(super) turn: &'a Turn,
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
        // The addresses of the operator's road servers are not for clients.
        warnings
            .retain(|text: &String| standing.file.fetched().is_empty() || !text.contains("://"));
        warnings.truncate(MAX_WARNINGS);
        answer = with_list(answer, "warnings", json!(warnings));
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
        let road_servers = RoadServers(settings.road_server.clone()).cancel_on(&self.turn.roads);
        let given = InMemory { admission: Some(admission), road_servers, ..InMemory::default() };
        ProblemFile::read_with(Path::new(name), Some(text.to_owned()), options, given, &mut |_| {})
    }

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

    /// `run` has all but its start and its cancelling.
    fn search(
        &self,
        file: &ProblemFile,
        start: &Start,
        config: Option<&str>,
        run: Run<Plan>,
    ) -> Result<Outcome<Plan>, Refusal> {
        let run = run.started_at(self.started + file.waited()).cancel_on(&self.turn.search);
        self.turn.is_searching.notify_one();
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
        // A client would take the start of a first plan for all that can be done.
        match outcome.stop_reason == StopReason::Cancelled && is_unfinished(&outcome) {
            true => Err(closing()),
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
        if let Some(replan) = start.replan.as_ref().filter(|_| standing.plan.is_some()) {
            answer["changes"] = json!(replan.changes(&outcome.best));
        }
        Ok(answer)
    }

    fn vroom(&self, text: &str) -> Result<(String, usize), Refusal> {
        let read = |_| self.read(BODY, text, &ReadOptions::default());
        let mut standing = Standing::read(None, None, read, &mut |_| {})?;
        let start = standing.start(Path::new(BODY), &mut |_| {})?;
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
            let run = Run::new(Stop::never().after_iterations(1)).cancel_on(&self.turn.search);
            outcome = run.schedule(outcome.best, &Schedule::from_yaml(BODY, "search: insert")?);
        }
        let (report, solved) = (Report::of(&outcome.best), self.started.elapsed());
        let shapes =
            if vroom.wants_geometry() { file.road_shapes(&report) } else { RoadShapes::default() };
        if let Some(warning) = shapes.warnings().first() {
            return Err(InputError::new(ROAD_SERVER, warning.cause()).into());
        }
        let times = [loading, solved - loading, self.started.elapsed() - solved];
        Ok((file.plan_to_vroom(&report, &shapes, times).map_err(fault)?, file.spec.customers.len()))
    }
}

/// Whether the search ended while it was making its first plan.
fn is_unfinished(outcome: &Outcome<Plan>) -> bool {
    outcome.iterations == 0 && !outcome.best.unserved().is_empty()
}

/// The problem, the plan under the key `plan`, and the other keys.
fn split<'a>(
    text: &'a str,
    command: Command,
    plan: &str,
) -> Result<(&'a str, Option<&'a str>, Arguments), Refusal> {
    let mut keys: BTreeMap<String, &RawValue> =
        serde_json::from_str(text).map_err(|error| Refusal::wrong("", error))?;
    if let Some(key) = keys.keys().find(|key| command.keys().all(|own| own != *key)) {
        let mut hint = did_you_mean(key, command.keys());
        if hint.is_empty() {
            hint = format!("; expected {}", command.keys().collect::<Vec<_>>().join(", "));
        }
        return Err(Refusal::wrong(key, format_args!("unknown key {}{hint}", quoted(key))));
    }
    let mut document = |key: &str, is_needed: bool| match keys
        .remove(key)
        .map(RawValue::get)
        .filter(|&own| own != "null")
    {
        None if is_needed => Err(Refusal::wrong(key, format_args!("missing key `{key}`"))),
        Some(own) if !own.starts_with('{') => Err(Refusal::wrong(
            key,
            "expected the document itself, as a JSON object; a request cannot name a file",
        )),
        other => Ok(other),
    };
    let (problem, plan) = (document("problem", true)?, document(plan, command != Command::Solve)?);
    let rest = serde_json::to_string(&keys).expect("all keys are text");
    Ok((problem.unwrap_or_default(), plan, Document::detect(BODY, &rest).read()?))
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

/// With a further key, unless its list is empty.
fn with_list(mut answer: Value, key: &str, list: Value) -> Value {
    if list != json!([]) {
        answer[key] = list;
    }
    answer
}

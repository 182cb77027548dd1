//! The keys of a request to the routes under `/v1`.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;
use shakedown_framework::document::{Document, did_you_mean, quoted};
use shakedown_framework::setting::WallTime;
use shakedown_vrp::horizon::Status;
use shakedown_vrp::spec::{Date, Name};
use shakedown_vrp::{Cost, Time};

use super::reply::{BODY, Refusal};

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

/// The keys of a body besides the problem and the plan.
#[derive(Deserialize)]
pub(super) struct Arguments {
    pub(super) time_limit: Option<WallTime>,
    pub(super) iterations: Option<u64>,
    pub(super) seed: Option<u64>,
    pub(super) threads: Option<NonZeroUsize>,
    pub(super) config: Option<String>,
    pub(super) stability: Option<Cost>,
    pub(super) customer: Option<Name>,
    pub(super) window: Option<Name>,
    pub(super) top: Option<usize>,
    pub(super) from: Option<Date>,
    pub(super) now: Option<String>,
    pub(super) status: Option<Vec<DriversReport>>,
    pub(super) off: Option<Vec<Name>>,
}

#[derive(Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a report, like {\"customer\": \"sofa\", \"status\": \"failed\"}"
)]
pub(super) struct DriversReport {
    customer: Name,
    status: Visit,
    day: Option<Date>,
    time: Option<Time>,
    departure: Option<Time>,
}

#[derive(Deserialize)]
#[serde(try_from = "Value")]
enum Visit {
    Done,
    Failed,
}

impl TryFrom<Value> for Visit {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        match value.as_str().map(str::to_ascii_lowercase).as_deref() {
            Some("done") => Ok(Self::Done),
            Some("failed") => Ok(Self::Failed),
            _ => Err(format!("expected `done` or `failed`, found {}", found(&value.to_string()))),
        }
    }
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

/// Splits a body into the problem's text, the text of the plan under the key that `plan` names, and the other keys.
pub(super) fn split<'a>(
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
    let arguments = Document::detect(BODY, &rest).read().map_err(|error| {
        Refusal::from(error).reworded(|key| {
            Some(format!("expected {}, found {}", expectation(key)?, found(keys.get(key)?.get())))
        })
    })?;
    Ok((problem.unwrap_or_default(), plan, arguments))
}

/// What the value of a key of [`Arguments`] has to be. `time_limit` and `from` have types that say so themselves.
fn expectation(key: &str) -> Option<&'static str> {
    Some(match key {
        "iterations" | "seed" => "a whole number that is 0 or more",
        "threads" => "a whole number that is 1 or more",
        "config" => r#"the name of a built-in schedule, like "default""#,
        "stability" => "a price from 0 to 1000000000",
        "customer" => "a customer's id",
        "window" => r#"a time like "2h", or a whole number of minutes"#,
        "top" => "a whole number from 1 to 1000",
        "now" => r#"a time like "2027-03-01 11:00""#,
        "status" => r#"a list of reports, like [{"customer": "sofa", "status": "failed"}]"#,
        "off" => r#"a list of vehicles' ids, like ["van-1"]"#,
        _ => return None,
    })
}

/// A JSON value as an error names it.
fn found(json: &str) -> String {
    match json.as_bytes().first() {
        Some(b'[') => "a list".to_owned(),
        Some(b'{') => "a map".to_owned(),
        Some(b'"') => format!("the text {}", quoted(json.trim_matches('"'))),
        _ => quoted(json),
    }
}

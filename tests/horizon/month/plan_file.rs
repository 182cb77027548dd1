//! Reads the routes and violations of a plan file from plain JSON, with nothing of the solver.

use std::collections::BTreeMap;

use serde_json::Value;

use super::firm::Firm;

pub(super) const SLACK: f64 = 0.005;
pub(super) const DEPOT: [f64; 2] = [0.0; 2];

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Call {
    /// `visit`, `failed`, `reload` or `depot`.
    pub(super) kind: String,
    pub(super) id: String,
    pub(super) start: f64,
    pub(super) end: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Route {
    pub(super) start: f64,
    pub(super) end: f64,
    pub(super) calls: Vec<Call>,
    pub(super) breaks: Vec<[f64; 2]>,
}

pub(super) fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub(super) fn text(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

/// By vehicle.
pub(super) fn routes_on(plan: &Value, day: &str) -> BTreeMap<String, Route> {
    let number = |value: &Value| value.as_f64().unwrap();
    let route = |route: &Value| {
        let call = |kind: &str, one: &Value, id: &str, end: &str| Call {
            kind: kind.to_owned(),
            id: text(&one[id]),
            start: number(&one["start"]),
            end: number(&one[end]),
        };
        let stops =
            list(&route["stops"]).iter().map(|one| call("visit", one, "customer", "departure"));
        let reloads = list(&route["reloads"]).iter().map(|one| call("reload", one, "depot", "end"));
        let detours = list(&route["detours"])
            .iter()
            .map(|one| call(&text(&one["kind"]), one, "at", "departure"));
        let mut calls: Vec<_> = stops.chain(reloads).chain(detours).collect();
        calls.sort_by(|a, b| a.start.total_cmp(&b.start));
        let breaks =
            list(&route["breaks"]).iter().map(|one| [number(&one["start"]), number(&one["end"])]);
        let (start, end) = (number(&route["start"]), number(&route["end"]));
        (text(&route["vehicle"]), Route { start, end, calls, breaks: breaks.collect() })
    };
    list(&plan["routes"]).iter().filter(|route| route["day"] == day).map(route).collect()
}

impl Route {
    pub(super) fn visits(&self) -> impl Iterator<Item = &Call> + Clone {
        self.calls.iter().filter(|call| call.kind == "visit")
    }

    pub(super) fn trips(&self) -> Vec<&[Call]> {
        self.calls.split(|call| call.kind == "reload").collect()
    }

    /// How many of its calls can no longer change at `now`: those that have started, and one that it has set off for.
    pub(super) fn fixed(&self, firm: &Firm, now: f64) -> usize {
        let started = self.calls.iter().take_while(|call| call.start < now).count();
        let left = self.calls[..started].last().map_or(self.start, |last| last.end);
        let leaves = self
            .breaks
            .iter()
            .fold(left, |time, own| if own[0] <= time + SLACK { time.max(own[1]) } else { time });
        let next = self
            .calls
            .get(started)
            .filter(|next| next.kind == "visit" && firm.orders.contains_key(&next.id));
        started + usize::from(leaves < now - SLACK && next.is_some())
    }
}

pub(super) fn place(firm: &Firm, call: &Call) -> [f64; 2] {
    firm.orders.get(&call.id).map_or(DEPOT, |order| order.at)
}

pub(super) fn is_reported(plan: &Value, rule: &str, name: &str) -> bool {
    let names = |one: &Value| text(&one["message"]).split([' ', ':', ',']).any(|word| word == name);
    list(&plan["violations"]).iter().any(|one| one["rule"] == rule && names(one))
}

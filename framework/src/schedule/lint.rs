//! Finds parts of a valid schedule that can have no effect, or hardly the one that was meant.

use serde_yaml::Value;

use crate::InputError;
use crate::acceptance::Annealing;
use crate::document::{Document, Path};

/// The most warnings that are placed, since placing one reads the text again.
const MAX_WARNINGS: usize = 10;

pub(super) fn warnings(document: &Document) -> Result<Vec<InputError>, InputError> {
    let (tree, mut found) = (super::reader::lower_case(document.read::<Value>()?), Vec::new());
    inspect(&tree["search"], &Path::root().key("search"), &mut found);
    find_heating(&tree, &Path::root(), &mut found);
    if !tree["stop"]["effort"].is_null() {
        found.push((
            Path::root().key("stop").key("effort"),
            "this limits a driver, and does nothing in the run's `stop`",
        ));
    }
    Ok(found.iter().take(MAX_WARNINGS).map(|(path, cause)| document.error(path, cause)).collect())
}

fn is_vns(part: &Value) -> bool {
    part["type"] == "basic-vns" || part["type"] == "skewed-vns"
}

fn items<'a>(part: &'a Value, key: &str) -> &'a [Value] {
    part[key].as_sequence().map_or(&[], Vec::as_slice)
}

/// Whether a search runs until the budget around it is spent.
fn is_endless(part: &Value) -> bool {
    let has_no_stop = part["stop"].as_mapping().is_none_or(|stop| stop.is_empty());
    let has_jobs =
        part["type"] == "decompose" || part["type"] == "population" && part["min_budget"].is_null();
    (is_vns(part) || has_jobs) && has_no_stop || items(part, "steps").iter().any(is_endless)
}

fn inspect(part: &Value, path: &Path, found: &mut Vec<(Path, &'static str)>) {
    let steps = items(part, "steps");
    if let Some(first) = steps.iter().position(is_endless)
        && (first + 1 < steps.len() || !steps[first]["repeat"].is_null())
    {
        let cause = "this step uses the whole budget, so nothing after it has any; give it a `stop`, such as {share: 0.5}";
        found.push((path.key("steps").index(first), cause));
    }
    for (index, step) in steps.iter().enumerate() {
        inspect(step, &path.key("steps").index(index), found);
    }
    for key in ["search", "first", "then"].into_iter().filter(|key| !part[key].is_null()) {
        inspect(&part[key], &path.key(key), found);
    }
    if !is_vns(part) {
        return;
    }
    let weighted = items(part, "shaking").iter().position(|step| !step["weight"].is_null());
    if let Some(index) =
        weighted.filter(|_| part["order"].is_null() || part["order"] == "sequential")
    {
        let cause =
            "weights do nothing in sequential order; add `order: weighted` or `order: adaptive`";
        found.push((path.key("shaking").index(index).key("weight"), cause));
    }
    for key in ["local_search", "on_accept"] {
        if is_endless(&part[key]) {
            let cause = "this descent uses the whole budget on its first call; give it a `stop`, such as {iterations: 100}";
            found.push((path.key(key), cause));
        }
        inspect(&part[key], &path.key(key), found);
    }
}

/// Looks everywhere, since a plugin's driver may have any key for its acceptance rule.
fn find_heating(value: &Value, path: &Path, found: &mut Vec<(Path, &'static str)>) {
    if value["type"] == "annealing" {
        let (usual_start, usual_end) = Annealing::default().temperatures();
        let end = value["end"].as_f64().unwrap_or(usual_end);
        if value["start"].as_f64().unwrap_or(usual_start) < end {
            found.push((path.clone(), "`start` is below `end`, so the search heats up and ends at its least choosy; unless given, they are 1 and 0.01"));
        } else if value["resume"].as_f64().is_some_and(|resume| resume < end) {
            found.push((
                path.key("resume"),
                "`resume` is below `end`, so a search from an initial solution heats up",
            ));
        }
    }
    for (index, item) in value.as_sequence().into_iter().flatten().enumerate() {
        find_heating(item, &path.index(index), found);
    }
    for (key, inner) in value.as_mapping().into_iter().flatten() {
        find_heating(inner, &path.key(key.as_str().unwrap_or_default()), found);
    }
}

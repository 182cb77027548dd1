//! What only the spelling of a problem document shows: that `0930` is a time on the clock, and that `+4930`
//! is a phone number.
//!
//! Reading the spelling takes longer than reading the problem, so it is done only if a quick look finds cause.

use std::cell::LazyCell;
use std::collections::HashSet;

use serde_json::Value;
use shakedown_framework::document::{Document, MAX_MISTAKES, Path, Tree, quoted};

use crate::spec::clock::{self, LAST_HOUR, LackColons};
use crate::spec::{Data, ProblemSpec, TIME_TITLE, Window};
use crate::{Time, registered_rules};

/// The keys that hold a window.
const WINDOWS: [&str; 2] = ["shift", "window"];
/// The keys that hold a duration. Each has the largest bare number that was more likely meant as hours than as minutes.
const DURATIONS: [(&str, f64); 7] = [
    ("time", 0.999),
    ("max_duration", LAST_HOUR),
    ("max_driving", LAST_HOUR),
    ("after", LAST_HOUR),
    ("service", 0.999),
    ("setup", 0.999),
    ("duration", 1.5),
];

/// Gives the numbers in `data` and `rules` their spelling back, and returns doubts about times. `spec` has only what the
/// document's `text` has itself.
pub(super) fn review(
    document: &Document,
    text: &str,
    spec: &mut ProblemSpec,
) -> Vec<(Path, String)> {
    let tree = LazyCell::new(|| document.tree("travel"));
    let odd = odd_numbers(text);
    let is_odd = |number: f64| odd.contains(&number.to_bits());

    let depots =
        spec.depots.iter_mut().map(|one| &mut one.data).enumerate().map(|item| ("depots", item));
    let vehicles = spec
        .vehicles
        .iter_mut()
        .map(|one| &mut one.data)
        .enumerate()
        .map(|item| ("vehicles", item));
    let customers = spec
        .customers
        .iter_mut()
        .map(|one| &mut one.data)
        .enumerate()
        .map(|item| ("customers", item));
    for (list, (index, data)) in depots.chain(vehicles).chain(customers) {
        if data.iter().any(|pair| pair.1.as_f64().is_some_and(is_odd))
            && let Some(typed) =
                tree.as_ref().and_then(|tree| tree.get(list)?.items().get(index)?.get("data"))
        {
            respell(data, typed);
        }
    }

    // A rule may name the customer `1.10`.
    for (index, rule) in spec.rules.iter_mut().enumerate() {
        if has_number(&rule.0, &is_odd)
            && let Some(typed) =
                tree.as_ref().and_then(|tree| tree.get("rules")?.items().get(index))
        {
            rule.0 = typed.clone();
        }
    }

    let breaks = spec.vehicles.iter().flat_map(|one| one.all_breaks());
    let shifts = spec
        .vehicles
        .iter()
        .flat_map(|one| one.shift.into_iter().chain(one.shifts.iter().filter_map(|own| own.shift)));
    let windows = spec.customers.iter().flat_map(|one| one.all_windows());
    let windows = windows
        .chain(spec.appointments.iter().filter_map(|one| one.window))
        .chain(breaks.clone().filter_map(|one| one.window));
    let ends = shifts.chain(windows).flat_map(|Window { from, to }| [from, to]).map(Time::get);
    let ends = ends.chain(spec.customers.iter().filter_map(|one| one.release).map(Time::get));
    let longest = spec.vehicles.iter().flat_map(|one| {
        [one.max_duration, one.max_driving]
            .into_iter()
            .chain(one.shifts.iter().map(|own| own.max_duration))
    });
    let longest = longest
        .chain(breaks.flat_map(|one| [one.after, Some(one.duration)]))
        .flatten()
        .map(Time::get);
    let is_small = |minutes: f64| 0.0 < minutes && minutes <= LAST_HOUR;
    let has_clock = text
        .as_bytes()
        .windows(3)
        .any(|at| at[1] == b':' && at[0].is_ascii_digit() && at[2].is_ascii_digit());
    let is_real = spec.is_on_the_clock();
    let may_be_hours = ends.clone().chain(longest).any(is_small)
        || ends.clone().any(|end| LackColons::of([end]) > doubtless(has_clock))
        || spec
            .customers
            .iter()
            .flat_map(|one| [one.service, one.setup])
            .chain(spec.vehicles.iter().flat_map(|one| &one.reload).map(|own| own.time))
            .any(|time| 0.0 < time.get() && time.get() < 1.0);
    let mut found = of_rules(spec, is_real || has_clock);
    if (is_real || has_clock) && may_be_hours
        || ends.clone().any(is_odd)
        || text.split([' ', ',', '[', ']', '"', '\'']).any(clock::is_dotted_hours)
    {
        found.splice(..0, tree.iter().flat_map(|tree| doubts(tree, is_real)));
    }
    found
}

/// Doubts about the settings of rules that are times. Whether one is a moment or a duration is not known.
fn of_rules(spec: &ProblemSpec, is_real: bool) -> Vec<(Path, String)> {
    let mut doubts = Vec::new();
    for (index, rule) in spec.rules.iter().enumerate() {
        let name = rule.0.get("type").and_then(typed).unwrap_or_default();
        let all = registered_rules().unwrap_or_default();
        let settings = all.iter().filter(|own| own.name().eq_ignore_ascii_case(name));
        for setting in settings.flat_map(|own| own.settings()) {
            if setting.values == TIME_TITLE
                && let Some(typed) = rule.0.get(&setting.name).and_then(typed)
                && of_moment(typed, is_real || clock::is_dotted(typed), true).is_some()
            {
                let (typed, path) = (quoted(typed), Path::root().key("rules").index(index));
                let forms = "write the clock like \"08:30\", and a duration like 20m or 2h";
                let cause =
                    format!("{typed} may be misread, as a bare number counts minutes; {forms}");
                doubts.push((path.key(&setting.name), cause));
            }
        }
    }
    doubts
}

/// The strongest sign of missing colons that still gets no warning. It is lower if the document has a time
/// like `"07:00"`, since few people mix those with minutes since midnight.
fn doubtless(has_clock: bool) -> LackColons {
    if has_clock { LackColons::No } else { LackColons::Perhaps }
}

/// The numbers that `text` spells in an unusual way, such as `0930`, `+49` or `1.10`, as the bits of an `f64`.
fn odd_numbers(text: &str) -> HashSet<u64> {
    let words = text.split([' ', ',', '[', ']', '{', '}', '\n', '\t', '"', '\'']);
    let may_be_odd = |word: &&str| {
        word.len() > 1
            && (word.starts_with(['+', '0']) && !word.starts_with("0.")
                || word.ends_with('0') && word.contains('.')
                || word.contains(['e', 'E'])
                || clock::is_dotted(word))
    };
    let value = |word: &str| match word.strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16).ok().map(|number| number as f64),
        None => word.parse::<f64>().ok(),
    };
    words.filter(may_be_odd).filter_map(value).map(f64::to_bits).collect()
}

fn has_number(tree: &Tree, test: &impl Fn(f64) -> bool) -> bool {
    let mut inner = tree.items().iter().chain(tree.entries().iter().map(|entry| &entry.1));
    matches!(tree, Tree::Number(number) if number.parse().is_ok_and(test))
        || inner.any(|tree| has_number(tree, test))
}

fn respell(data: &mut Data, typed: &Tree) {
    for (key, typed) in typed.entries() {
        if let (Some(value), Tree::Number(typed)) = (data.get_mut(key), typed)
            && value.as_number().is_some_and(|number| {
                number.to_string() != *typed
                    && number.as_f64().map(|n| n.to_string()).as_ref() != Some(typed)
            })
        {
            *value = Value::from(typed.as_str());
        }
    }
}

fn typed(tree: &Tree) -> Option<&str> {
    match tree {
        Tree::Number(typed) | Tree::Text(typed) => Some(typed.trim()),
        _ => None,
    }
}

/// A window's two ends as typed. An open one is empty.
fn ends(window: &Tree) -> Option<[String; 2]> {
    match window.items() {
        [from, to] => Some([from, to].map(|end| typed(end).unwrap_or_default().to_owned())),
        _ => {
            let [from, to] = clock::ends(typed(window)?).ok()?;
            clock::start_beside(&from, &to).is_none().then_some([from, to])
        }
    }
}

/// Calls `found` with the path, the key and the value of each entry of the items of `list`, and of the lists of times
/// within them. An item of `windows` that is a bare window counts as a `window`.
fn entries<'a>(
    path: &Path,
    list: &'a Tree,
    found: &mut impl FnMut(&dyn Fn() -> Path, &str, &'a Tree),
) {
    for (index, item) in list.items().iter().enumerate() {
        if item.entries().is_empty() {
            found(&|| path.index(index), "window", item);
        }
        for key in WINDOWS.into_iter().chain(DURATIONS.map(|own| own.0)) {
            item.get(key)
                .into_iter()
                .for_each(|value| found(&|| path.index(index).key(key), key, value));
        }
        item.get("release")
            .inspect(|value| found(&|| path.index(index).key("release"), "release", value));
        let reload = item.get("reload").and_then(|terms| terms.get("time"));
        reload
            .inspect(|value| found(&|| path.index(index).key("reload").key("time"), "time", value));
        for key in ["windows", "breaks", "shifts"] {
            item.get(key)
                .into_iter()
                .for_each(|inner| entries(&path.index(index).key(key), inner, found));
        }
    }
}

/// `is_real` says that the problem is no benchmark, whose times may be small numbers in any unit.
fn doubts(tree: &Tree, is_real: bool) -> Vec<(Path, String)> {
    let lists = || {
        ["vehicles", "customers", "appointments"]
            .into_iter()
            .filter_map(|key| Some((Path::root().key(key), tree.get(key)?)))
    };
    let mut all_ends = Vec::new();
    for (path, list) in lists() {
        entries(&path, list, &mut |_, key, value| {
            all_ends.extend(ends(value).filter(|_| WINDOWS.contains(&key)).into_iter().flatten())
        });
    }
    let has_clock = all_ends.iter().any(|end| end.contains(':'));
    let is_real = is_real || has_clock;
    let lack_colons =
        LackColons::of(all_ends.iter().filter_map(|end| end.parse().ok())) > doubtless(has_clock);

    let mut doubts = Vec::new();
    for (path, list) in lists() {
        entries(&path, list, &mut |path, key, value| {
            let cause = match DURATIONS.iter().find(|own| own.0 == key) {
                _ if doubts.len() == MAX_MISTAKES => None,
                Some(&(_, most)) => {
                    typed(value).filter(|_| is_real).and_then(|typed| of_duration(typed, most))
                }
                None if key == "release" => {
                    typed(value).and_then(|typed| of_moment(typed, is_real, has_clock))
                }
                None => ends(value).and_then(|ends| of_window(&ends, is_real, lack_colons)),
            };
            doubts.extend(cause.map(|cause| (path(), cause)));
        });
    }
    doubts
}

fn of_duration(typed: &str, most: f64) -> Option<String> {
    if clock::is_dotted_hours(typed) {
        return Some(format!(
            "{} has a fraction of an hour after its dot; for minutes, write a colon",
            quoted(typed)
        ));
    }
    let is_small = typed.parse().is_ok_and(|number: f64| 0.0 < number && number <= most);
    is_small.then(|| {
        format!("{} is read as minutes; for hours write {typed}h, or else {typed}m", quoted(typed))
    })
}

fn of_moment(typed: &str, is_real: bool, has_clock: bool) -> Option<String> {
    let is_bare = typed.parse().is_ok_and(|number: f64| {
        number > 0.0 && (number <= LAST_HOUR || LackColons::of([number]) > doubtless(has_clock))
    });
    let (read, meant) = (typed.parse::<Time>().ok()?, clock::meant(typed)?);
    (read != meant && (clock::is_padded(typed) || clock::is_dotted_hours(typed) || is_real && is_bare)).then(|| {
        format!("this is read as {}, since a bare number counts minutes; for the clock, write \"{}\"", read.clock(), meant.clock())
    })
}

fn of_window(ends: &[String; 2], is_real: bool, lack_colons: bool) -> Option<String> {
    let [from, to] = ends.each_ref().map(|end| end.parse::<f64>().ok());
    let are_hours = clock::are_hours([from, to]);
    let is_round = |end: &String| clock::is_dotted(end) || end.ends_with(".00");
    let shows_clock = ends.iter().any(|end| clock::is_padded(end) || clock::is_dotted_hours(end))
        || are_hours && ends.iter().all(is_round) && ends.iter().any(|end| clock::is_dotted(end));
    if !(shows_clock
        || is_real
            && (are_hours || lack_colons && [from, to].iter().flatten().any(|&end| end > 0.0)))
    {
        return None;
    }
    let spell = |read: &dyn Fn(&str) -> Option<Time>| {
        let [from, to] = ends
            .each_ref()
            .map(|end| read(end).map_or("null".to_owned(), |time| format!("\"{}\"", time.clock())));
        format!("[{from}, {to}]")
    };
    let (read, meant) = (
        spell(&|end| end.parse().ok()),
        spell(&|end| clock::meant(end).or_else(|| end.parse().ok())),
    );
    Some(format!(
        "this is read as {read}, since a bare number counts minutes and a dot starts a fraction; for the clock, write {meant}"
    ))
}

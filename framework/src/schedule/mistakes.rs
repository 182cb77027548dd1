//! Finds all mistakes in a schedule that serde has refused at the first, and says what may have been meant.
//!
//! Each component is read by itself, without those that it holds. A key that is wrong is taken out, and the rest is
//! read again.

use serde_json::Value as Schema;
use serde_yaml::{Mapping, Value};

use super::expand::Mistake;
use super::origin::as_name;
use super::reader::Root;
use super::slots::{Catalogue, Entry, for_each_slot, keys, type_of};
use crate::Kind;
use crate::document::{Path, Segment, did_you_mean, first_mistake_in, nearest, plain, quoted};
use crate::registry::FirstMistake;
use crate::setting::Positive;

/// Names that people often use for a component, and its real name. By spelling alone they would suggest the wrong one.
const OTHER_NAMES: [(&str, &str); 7] = [
    ("vns", "basic-vns"),
    ("svns", "skewed-vns"),
    ("alns", "destroy-repair"),
    ("sa", "annealing"),
    ("simulated-annealing", "annealing"),
    ("2-opt", "two-opt"),
    ("3-opt", "three-opt"),
];

/// The mistakes in the spelt-out `tree`. `first_mistake` reads the root.
pub(super) fn all(
    tree: &Value,
    root: &Root,
    first_mistake: FirstMistake,
    catalogue: &Catalogue,
) -> Vec<Mistake> {
    let mut search = Search { catalogue, found: Vec::new() };
    match root {
        Root::Component(kind) => search.component(*kind, tree, &Path::root()),
        Root::Settings(schema) => {
            search.settings(schema, tree.clone(), first_mistake, &Path::root())
        }
    }
    search.found
}

struct Search<'a> {
    catalogue: &'a Catalogue,
    found: Vec<Mistake>,
}

impl<'a> Search<'a> {
    fn component(&mut self, kind: Kind, value: &Value, path: &Path) {
        if let Value::Sequence(items) = value {
            let hint = match kind {
                Kind::LocalSearch => {
                    "; to descend through several, write {type: vnd, steps: [...]}, or `sequence` to run each once"
                }
                _ => "",
            };
            self.found.push((path.clone(), format!("expected one {kind}, found a list{hint}")));
            return items
                .iter()
                .enumerate()
                .for_each(|(index, item)| self.component(kind, item, &path.index(index)));
        }
        let Some(entry) = self.entry(kind, value, path) else { return };
        let mut own = Mapping::from_iter([("type".into(), entry.component.tag().into())]);
        for (key, value) in value.as_mapping().into_iter().flatten() {
            match key.as_str() {
                Some("type") => {}
                Some(key) if !entry.has_key(key) && self.is_common_key(key, value, path) => {}
                _ => _ = own.insert(key.clone(), value.clone()),
            }
        }
        self.settings(entry.schema(), own.into(), entry.component.first_mistake, path);
    }

    /// Whether any step at `path` may have this key. If so, it checks the value.
    fn is_common_key(&mut self, key: &str, value: &Value, path: &Path) -> bool {
        let is_weighted = matches!(path.segments(), [.., Segment::Key(list), Segment::Index(_)] if ["shaking", "destroy", "repair"].contains(&&**list));
        let cause = match key {
            "name" => as_name(value)
                .is_none()
                .then(|| "expected a name for the step's row in the statistics".to_owned()),
            "weight" if is_weighted => {
                first_mistake_in::<Positive>(value).map(|mistake| plain(&mistake.1))
            }
            "repeat" => Some("only an item of a list can be repeated".to_owned()),
            _ => return false,
        };
        self.found.extend(cause.map(|cause| (path.key(key), cause)));
        true
    }

    /// The component that `value` names or, after noting the mistake, the one that it probably means.
    fn entry(&mut self, kind: Kind, value: &Value, path: &Path) -> Option<&'a Entry> {
        let Some(name) = type_of(value) else {
            // As in `- move: {max_length: 3}`.
            let mut keys =
                value.as_mapping().into_iter().flat_map(Mapping::keys).filter_map(Value::as_str);
            let cause = match keys.find(|key| self.catalogue.find(kind, key).is_some()) {
                Some(name) => format!("the name belongs under `type`: write {{type: {name}, ...}}"),
                None if value.is_mapping() && value.get("type").is_none() => {
                    "missing key `type`".to_owned()
                }
                None => format!("expected one {kind}, as {{type: NAME}}"),
            };
            self.found.push((path.clone(), cause));
            return None;
        };
        if let Some(entry) = self.catalogue.find(kind, name) {
            return Some(entry);
        }
        let (all, given) = (self.catalogue.all(), name.to_lowercase());
        let given =
            OTHER_NAMES.iter().find(|other| other.0 == given).map_or(&*given, |other| other.1);
        let names = |own: bool| {
            all.clone()
                .filter(move |entry| (entry.component.kind() == kind) == own)
                .map(|entry| entry.component.name())
        };
        let exact = [true, false].into_iter().flat_map(names).find(|known| *known == given);
        let meant =
            exact.or_else(|| nearest(given, names(true))).or_else(|| nearest(given, names(false)));
        let meant = meant.and_then(|meant| {
            self.catalogue
                .find(kind, meant)
                .or_else(|| all.clone().find(|entry| entry.component.name() == meant))
        });
        let cause = match meant.map(|entry| (entry.component.name(), entry.component.kind())) {
            Some((meant, other)) if other != kind => {
                let lead = if meant == name {
                    String::new()
                } else {
                    format!("unknown name {}; ", quoted(name))
                };
                format!(
                    "{lead}`{meant}` is {}, for {}; {} is expected here",
                    a(other),
                    other.keys(),
                    a(kind)
                )
            }
            Some((meant, _)) => format!("unknown name {}; did you mean `{meant}`?", quoted(name)),
            None => format!(
                "unknown name {}; expected one of {}",
                quoted(name),
                names(true).collect::<Vec<_>>().join(", ")
            ),
        };
        self.found.push((if value.is_string() { path.clone() } else { path.key("type") }, cause));
        // A guess is followed only if the keys bear it out.
        meant.filter(|entry| keys(entry.schema()).any(|key| value.get(key).is_some()))
    }

    fn settings(
        &mut self,
        schema: &Schema,
        mut value: Value,
        first_mistake: FirstMistake,
        path: &Path,
    ) {
        let mut inner = Vec::new();
        for_each_slot(schema, &mut value, path, &mut |kind, part, path| {
            inner.push((kind, part.clone(), path.clone()))
        });
        let (given, depth) = (value.clone(), path.segments().len());
        for (.., path) in &inner {
            take_out(&mut value, &path.segments()[depth..=depth]);
        }
        inner.extend(under_misspelt_keys(schema, given.clone(), path));
        let start = self.found.len();
        while let Some((at, message)) = first_mistake(&value) {
            if at.segments().is_empty() && message.starts_with("missing field") {
                break;
            }
            let wrong = take_out(&mut value, at.segments());
            // A value that lacks what was taken out of it has no mistake of its own.
            let whole = path.join(&at);
            if !self.found[start..]
                .iter()
                .any(|earlier| earlier.0.segments().starts_with(whole.segments()))
            {
                let is_in_list = matches!(path.segments().last(), Some(Segment::Index(_)))
                    && at.segments().len() == 1;
                self.found.push((whole, with_hint(plain(&message), wrong.as_ref(), is_in_list)));
            }
            if wrong.is_none() {
                break;
            }
        }
        for key in schema["required"].as_array().into_iter().flatten().filter_map(Schema::as_str) {
            let is_misspelt = self.found[start..]
                .iter()
                .any(|(_, cause)| cause.ends_with(&did_you_mean(key, [key])));
            if given.is_mapping() && given.get(key).is_none() && !is_misspelt {
                self.found.push((path.clone(), format!("missing key `{key}`")));
            }
        }
        inner.iter().for_each(|(kind, part, path)| self.component(*kind, part, path));
    }
}

/// The components under a key like `shakeing`.
fn under_misspelt_keys(schema: &Schema, mut value: Value, path: &Path) -> Vec<(Kind, Value, Path)> {
    let mut found = Vec::new();
    for (key, value) in value.as_mapping_mut().into_iter().flatten() {
        let unknown =
            key.as_str().filter(|key| *key != "type" && schema["properties"].get(key).is_none());
        if let Some((key, meant)) = unknown.and_then(|key| Some((key, nearest(key, keys(schema))?)))
        {
            let mut note = |kind, part: &mut Value, path: &Path| {
                found.push((kind, part.clone(), path.clone()))
            };
            for_each_slot(&schema["properties"][meant], value, &path.key(key), &mut note);
        }
    }
    found
}

/// The name of the kind, after "a" or "an".
fn a(kind: Kind) -> String {
    format!("{} {kind}", if kind == Kind::Acceptance { "an" } else { "a" })
}

/// Takes out the value at `path`, or the whole list that it is in, so that no index shifts.
fn take_out(tree: &mut Value, path: &[Segment]) -> Option<Value> {
    match path {
        [Segment::Key(key)] | [Segment::Key(key), Segment::Index(_), ..] => {
            tree.as_mapping_mut()?.shift_remove(key)
        }
        [Segment::Key(key), rest @ ..] => take_out(tree.get_mut(key)?, rest),
        _ => None,
    }
}

/// Adds how to write the number, the range or the list that `wrong` looks like.
fn with_hint(cause: String, wrong: Option<&Value>, is_in_list: bool) -> String {
    let Some(wrong) = wrong.filter(|_| cause.starts_with("expected")) else { return cause };
    if cause.starts_with("expected a list") && !wrong.is_null() {
        return format!("{cause}; put it in brackets");
    }
    let numbers: Vec<u64> = match wrong {
        Value::String(text) if !text.starts_with('-') => {
            let parts = text
                .split(['-', '–', '.', ':', ' ', '='])
                .filter(|part| !["", "to"].contains(part));
            parts
                .map(|part| part.replace(['_', ',', '\''], "").parse().ok())
                .collect::<Option<_>>()
                .unwrap_or_default()
        }
        Value::Sequence(items) => {
            items.iter().map(Value::as_u64).collect::<Option<_>>().unwrap_or_default()
        }
        _ => Vec::new(),
    };
    match numbers[..] {
        _ if !cause.contains("whole number") => cause,
        [number] => format!("{cause}; write {number}"),
        [a, b] if is_in_list => {
            let (first, last) = (a.min(b), a.max(b));
            format!("{cause}; for one step with each value, write {first}..{last}")
        }
        [_, _] => {
            format!("{cause}; only a step in a list can have a range, in a setting of its own")
        }
        _ => cause,
    }
}

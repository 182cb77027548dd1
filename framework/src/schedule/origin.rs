//! Tells each component of a schedule where it was written, and what its row in the statistics is called.
//!
//! serde gives a value no way to learn its place, so that is written into the tree under a key of its own.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};
use serde_yaml::{Mapping, Value};

use super::expand::Expander;
use super::reader::Root;
use super::slots::{Catalogue, for_each_slot, type_of};
use crate::Kind;
use crate::document::{Path, Segment, flow};

#[derive(Serialize, Deserialize)]
pub(super) struct Origin {
    path: Vec<Segment>,
    /// The step's `name`.
    pub(super) name: Option<String>,
    /// What tells it apart, if other steps go by the same name.
    pub(super) label: Option<String>,
}

impl Origin {
    /// No file can have this key, since text with a NUL is refused.
    pub(super) const KEY: &str = "\0origin";

    pub(super) fn path(&self) -> Path {
        self.path.iter().cloned().collect()
    }
}

/// A component in the spelt-out schedule.
struct Found {
    spelt: Path,
    written: Path,
    /// Its own `name`, and else that of its type.
    name: String,
    is_named: bool,
    /// Its settings that are neither lists nor maps, each as its key and its value.
    settings: Vec<(String, String)>,
}

/// Writes an [`Origin`] into each component of `tree`, in place of any `name`.
pub(super) fn mark(tree: &mut Value, root: &Root, catalogue: &Catalogue, expander: &Expander) {
    let mut finder = Finder { catalogue, expander, found: Vec::new() };
    match root {
        Root::Component(kind) => finder.component(*kind, tree, &Path::root()),
        Root::Settings(schema) => finder.within(schema, tree, &Path::root()),
    }
    for (found, label) in finder.found.iter().zip(labels(&finder.found)) {
        let (path, name) =
            (found.written.segments().to_vec(), found.is_named.then(|| found.name.clone()));
        let component =
            found.spelt.segments().iter().fold(&mut *tree, |tree, segment| match segment {
                Segment::Key(key) => &mut tree[key],
                Segment::Index(index) => &mut tree[index],
            });
        component[Origin::KEY] =
            serde_yaml::to_value(Origin { path, name, label }).expect("it is plain data");
    }
}

struct Finder<'a> {
    catalogue: &'a Catalogue,
    expander: &'a Expander,
    found: Vec<Found>,
}

impl Finder<'_> {
    fn within(&mut self, schema: &serde_json::Value, value: &mut Value, path: &Path) {
        for_each_slot(schema, value, path, &mut |kind, inner, path| {
            self.component(kind, inner, path)
        });
    }

    fn component(&mut self, kind: Kind, value: &mut Value, path: &Path) {
        let Some(entry) = type_of(value).and_then(|name| self.catalogue.find(kind, name)) else {
            return;
        };
        if value.is_string() {
            *value = Mapping::from_iter([("type".into(), value.clone())]).into();
        }
        let Value::Mapping(map) = value else { return };
        let name = map.get("name").filter(|_| !entry.has_key("name")).and_then(as_name);
        if name.is_some() {
            map.shift_remove("name");
        }
        let setting = |(key, value): (&Value, &Value)| {
            let is_single = !value.is_sequence() && !value.is_mapping() && key != "weight";
            Some((
                key.as_str()?.to_owned(),
                flow(&serde_json::to_value(value).ok().filter(|_| is_single)?),
            ))
        };
        self.found.push(Found {
            spelt: path.clone(),
            written: self.expander.as_written(path),
            is_named: name.is_some(),
            name: name.unwrap_or_else(|| entry.component.name().to_owned()),
            settings: map.iter().filter_map(setting).collect(),
        });
        self.within(entry.schema(), value, path);
    }
}

/// A step's `name`, if it is one.
pub(super) fn as_name(value: &Value) -> Option<String> {
    match value {
        Value::String(text) if !text.trim().is_empty() => Some(text.clone()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

/// For each step: its name, the settings in which those of that name differ and, if that is not enough, its place.
fn labels(steps: &[Found]) -> Vec<Option<String>> {
    let (mut namesakes, mut users) = (HashMap::<_, usize>::new(), HashMap::<_, usize>::new());
    for step in steps {
        *namesakes.entry(&step.name).or_default() += 1;
        step.settings
            .iter()
            .for_each(|setting| *users.entry((&step.name, setting)).or_default() += 1);
    }
    let with_settings = |step: &Found| {
        let differing =
            step.settings.iter().filter(|&one| users[&(&step.name, one)] < namesakes[&step.name]);
        differing.fold(step.name.clone(), |label, (key, value)| format!("{label} {key}={value}"))
    };
    let labels: Vec<_> = steps.iter().map(with_settings).collect();
    let mut places = HashMap::<_, HashSet<_>>::new();
    for (label, step) in labels.iter().zip(steps) {
        places.entry(label).or_default().insert(&step.written);
    }
    let finish = |(label, step): (&String, &Found)| match places[label].len() {
        1 => Some(label.clone()).filter(|label| *label != step.name),
        _ => Some(format!("{label} ({})", step.written)),
    };
    labels.iter().zip(steps).map(finish).collect()
}

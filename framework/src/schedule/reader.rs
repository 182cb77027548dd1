//! Reads a schedule, or one component, with errors placed where the user wrote them.

use serde::de::DeserializeOwned;
use serde_yaml::Value;

use super::expand::{Expander, Mistake};
use super::slots::Catalogue;
use super::{mistakes, origin};
use crate::document::{Document, first_mistake_in, path_of, plain};
use crate::registry::components_of;
use crate::{InputError, Kind};

/// What a document holds.
pub(super) enum Root {
    Component(Kind),
    /// A map with this schema.
    Settings(serde_json::Value),
}

/// Reads `document`, whose components are those of the solution type `S`.
pub(super) fn read<S: 'static, T: DeserializeOwned>(
    document: &Document,
    root: Root,
) -> Result<T, InputError> {
    let components =
        components_of::<S>().map_err(|duplicate| document.error(&Default::default(), duplicate))?;
    let (catalogue, tree) = (Catalogue::new(components), document.read::<Value>()?);
    // A plugin may have capitals in its names, so the schedule is first tried as it is.
    let result = read_tree(tree.clone(), &root, &catalogue).or_else(|as_it_is| {
        let lowered = read_tree(lower_case(tree), &root, &catalogue);
        lowered.map_err(|lowered| if catalogue.has_capitals() { as_it_is } else { lowered })
    });
    result.map_err(|all| document.errors(all).expect("a failure has a mistake"))
}

fn read_tree<T: DeserializeOwned>(
    tree: Value,
    root: &Root,
    catalogue: &Catalogue,
) -> Result<T, Vec<Mistake>> {
    let mut expander = Expander::default();
    let tree = expander.expand(tree).map_err(|mistake| vec![mistake])?;
    let mut marked = tree.clone();
    origin::mark(&mut marked, root, catalogue, &expander);
    // Only serde decides whether a schedule is valid. The search for all mistakes follows the schemas, which a
    // plugin may have left vague.
    let found = match serde_path_to_error::deserialize(marked) {
        Ok(value) if expander.mistakes.is_empty() => return Ok(value),
        Ok(_) => Vec::new(),
        Err(first) => match mistakes::all(&tree, root, first_mistake_in::<T>, catalogue) {
            all if all.is_empty() => {
                vec![(path_of(first.path()), plain(&first.inner().to_string()))]
            }
            all => all,
        },
    };
    let found = found.into_iter().map(|(path, cause)| (expander.as_written(&path), cause));
    Err(expander.mistakes.iter().cloned().chain(found).collect())
}

/// With the keys, and the names of components, in lower case.
pub(super) fn lower_case(value: Value) -> Value {
    let name = |value: Value| match value {
        Value::String(text) => text.to_lowercase().into(),
        other => lower_case(other),
    };
    match value {
        Value::Sequence(items) => items.into_iter().map(lower_case).collect(),
        Value::Mapping(map) => {
            let entries = map.into_iter().map(|(key, value)| (name(key), value));
            let entry = |(key, value): (Value, Value)| match key == "type" {
                true => (key, name(value)),
                false => (key, lower_case(value)),
            };
            Value::Mapping(entries.map(entry).collect())
        }
        scalar => scalar,
    }
}

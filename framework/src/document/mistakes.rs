//! Finds a document's further mistakes. serde stops at the first, so each is taken out of a copy,
//! which is then read again.

use std::collections::HashMap;

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::scalar::{Reading, reading};
use super::{MAX_MISTAKES, Path, Segment, lenient};

/// The path and serde's message for each mistake in `tree`, in order.
pub(super) fn all<T: DeserializeOwned>(mut tree: Value) -> Vec<(Path, String)> {
    let (mut found, mut taken) = (Vec::<(Path, String)>::new(), HashMap::new());
    while found.len() <= MAX_MISTAKES {
        let Err((now, error)) = reading(Reading::Tree, || lenient::read::<T, _>(&tree, usize::MAX))
        else {
            break;
        };
        // What has been taken out of a list came before this.
        let (mut path, mut list) = (Path::root(), None);
        for segment in now.segments() {
            list = matches!(segment, Segment::Index(_)).then(|| path.clone());
            path = match segment {
                Segment::Key(key) => path.key(key),
                Segment::Index(index) => path.index(index + taken.get(&path).unwrap_or(&0)),
            };
        }
        // A value that lacks what was taken out of it has no mistake of its own.
        if !found.iter().any(|(earlier, _)| earlier.segments().starts_with(path.segments())) {
            found.push((path, error.to_string()));
        }
        if take_out(&mut tree, now.segments()).is_none() {
            break;
        }
        list.into_iter().for_each(|list| *taken.entry(list).or_insert(0) += 1);
    }
    found
}

fn take_out(tree: &mut Value, path: &[Segment]) -> Option<Value> {
    match (tree, path) {
        (Value::Object(map), [Segment::Key(key)]) => map.shift_remove(key),
        (Value::Array(list), &[Segment::Index(index)]) => {
            (index < list.len()).then(|| list.remove(index))
        }
        (tree, [Segment::Key(key), rest @ ..]) => take_out(tree.get_mut(key)?, rest),
        (tree, [Segment::Index(index), rest @ ..]) => take_out(tree.get_mut(index)?, rest),
        (_, []) => None,
    }
}

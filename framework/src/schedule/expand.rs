//! Spells out the ranges and `repeat`s in a schedule's lists before any component sees them, so
//! that they work for every component.

use std::collections::HashMap;

use serde_yaml::{Mapping, Value};

use crate::document::{Path, Segment, plain};
use crate::setting::Count;

/// The most components that a schedule may hold once it is spelt out.
const MAX_COMPONENTS: usize = 10_000;

pub(super) type Mistake = (Path, String);

#[derive(Default)]
pub(super) struct Expander {
    /// For each item of a spelt-out list, its index in the list as written.
    origins: HashMap<Path, usize>,
    components: usize,
    /// A range or a `repeat` that is wrong counts as one copy, so that further mistakes are found.
    pub(super) mistakes: Vec<Mistake>,
}

impl Expander {
    /// Fails if the result would be too large.
    pub(super) fn expand(&mut self, tree: Value) -> Result<Value, Mistake> {
        self.value(tree, &Path::root(), &Path::root())
    }

    fn value(&mut self, value: Value, written: &Path, spelt: &Path) -> Result<Value, Mistake> {
        match value {
            Value::Mapping(map) => self.mapping(map, written, spelt).map(Value::Mapping),
            Value::Sequence(items) => {
                let mut all = Vec::new();
                for (index, item) in items.into_iter().enumerate() {
                    let written = written.index(index);
                    for copy in copies(item, &written, &mut self.mistakes)? {
                        let spelt = spelt.index(all.len());
                        self.count(copy.is_string(), &written)?;
                        all.push(self.value(copy, &written, &spelt)?);
                        self.origins.insert(spelt, index);
                    }
                }
                Ok(Value::Sequence(all))
            }
            scalar => Ok(scalar),
        }
    }

    fn mapping(&mut self, map: Mapping, written: &Path, spelt: &Path) -> Result<Mapping, Mistake> {
        let mut entries: Vec<_> = map.into_iter().collect();
        // typetag buffers what comes before `type`, and then cannot say where an error is.
        entries.sort_by_key(|(key, _)| key != "type");
        self.count(entries.first().is_some_and(|(key, _)| key == "type"), written)?;
        let expand = |(key, value): (Value, Value)| {
            let name = key.as_str().unwrap_or_default();
            let value = self.value(value, &written.key(name), &spelt.key(name))?;
            Ok((key, value))
        };
        entries.into_iter().map(expand).collect()
    }

    fn count(&mut self, is_component: bool, path: &Path) -> Result<(), Mistake> {
        self.components += usize::from(is_component);
        if self.components > MAX_COMPONENTS { Err(too_many(path)) } else { Ok(()) }
    }

    /// The path in the schedule as it was written, for one in the spelt-out schedule.
    pub(super) fn as_written(&self, path: &Path) -> Path {
        let (mut written, mut spelt) = (Path::root(), Path::root());
        for segment in path.segments() {
            (written, spelt) = match segment {
                Segment::Key(key) => (written.key(key), spelt.key(key)),
                &Segment::Index(index) => {
                    let spelt = spelt.index(index);
                    (written.index(self.origins.get(&spelt).copied().unwrap_or(index)), spelt)
                }
            };
        }
        written
    }
}

/// The components that one item of a list stands for. Of two ranges, the later runs faster.
fn copies(
    item: Value,
    path: &Path,
    mistakes: &mut Vec<Mistake>,
) -> Result<impl Iterator<Item = Value> + use<>, Mistake> {
    let (mut item, mut repeat, mut ranges) = (item, 1, Vec::new());
    if let Some(map) = item.as_mapping_mut().filter(|map| map.contains_key("type")) {
        if let Some(count) = map.shift_remove("repeat") {
            match serde_yaml::from_value::<Count>(count) {
                Ok(count) => repeat = count.get(),
                Err(error) => mistakes.push((path.key("repeat"), plain(&error.to_string()))),
            }
        }
        for (key, value) in map.iter() {
            let Some((key, (first, last))) = key.as_str().zip(range(value)) else { continue };
            if first > last {
                let cause = format!("the range {first}..{last} is empty; write {last}..{first}");
                mistakes.push((path.key(key), cause));
            }
            ranges.push((key.to_owned(), first, last.saturating_sub(first).saturating_add(1)));
        }
    }
    let total = ranges.iter().fold(repeat as u64, |total, range| total.saturating_mul(range.2));
    if total > MAX_COMPONENTS as u64 {
        return Err(too_many(path));
    }
    Ok((0..total).map(move |number| {
        let (mut copy, mut rest) = (item.clone(), number / repeat as u64);
        for (key, first, count) in ranges.iter().rev() {
            copy[key] = (first + rest % count).into();
            rest /= count;
        }
        copy
    }))
}

fn range(value: &Value) -> Option<(u64, u64)> {
    let (first, last) = value.as_str()?.split_once("..")?;
    Some((first.trim().parse().ok()?, last.trim().parse().ok()?))
}

fn too_many(path: &Path) -> Mistake {
    let cause = format!("ranges and repeats come to more than {MAX_COMPONENTS} components");
    (path.clone(), cause)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelt_out(text: &str) -> Result<String, String> {
        let tree = Expander::default()
            .expand(serde_yaml::from_str(text).unwrap())
            .map_err(|mistake| mistake.1)?;
        Ok(serde_json::json!(tree).to_string().replace('"', ""))
    }

    #[test]
    fn a_range_includes_both_ends() {
        assert_eq!(spelt_out("[{n: 1..2, type: a}]").unwrap(), "[{type:a,n:1},{type:a,n:2}]");
    }

    #[test]
    fn ranges_multiply_and_each_value_repeats() {
        let all = spelt_out("[{type: a, m: 1..2, n: 3..4, repeat: 2}]").unwrap();
        let digits: String = all.chars().filter(char::is_ascii_digit).collect();
        assert_eq!(digits, "1313141423232424");
    }

    #[test]
    fn runaway_expansions_are_refused() {
        let nested = "[{type: a, repeat: 999, s: [{type: a, repeat: 999, s: [{type: a}]}]}]";
        for text in [
            "[{type: a, n: 0..18446744073709551615}]",
            nested,
            "[{type: a, repeat: 9000, s: [b, c]}]",
        ] {
            assert!(spelt_out(text).unwrap_err().contains("more than 10000 components"));
        }
    }
}

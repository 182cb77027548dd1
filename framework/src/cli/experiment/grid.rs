//! Changes a schedule's settings by their paths, such as `search.shaking[rearrange].routes`.

use serde_json::{Value, json};

use crate::document::{flow, quoted};

const MAX_SCHEDULES: usize = 10_000;

/// One value for each of some paths.
pub(super) type Choice<'a> = Vec<(&'a str, Value)>;

/// Every combination. The last path's value changes fastest.
pub(super) fn combinations<'a>(
    grid: impl Iterator<Item = (&'a String, &'a Value)>,
) -> Result<Vec<Choice<'a>>, String> {
    let mut all = vec![Choice::new()];
    for (path, values) in grid {
        let range = || {
            let (first, last) = values.as_str()?.split_once("..")?;
            let range = first.trim().parse::<i64>().ok()?..=last.trim().parse().ok()?;
            Some(range.take(MAX_SCHEDULES + 1).map(Value::from).collect())
        };
        let values: Vec<_> = values.as_array().cloned().or_else(range).unwrap_or_default();
        if values.is_empty() {
            return Err(format!("{} needs a list of values, or a range like 1..3", quoted(path)));
        } else if all.len() * values.len() > MAX_SCHEDULES {
            return Err(format!(
                "the grid comes to more than the limit of {MAX_SCHEDULES} schedules"
            ));
        }
        let longer = |choice: &Choice<'a>, value: &Value| {
            [choice.clone(), vec![(path.as_str(), value.clone())]].concat()
        };
        all = all
            .iter()
            .flat_map(|choice| values.iter().map(|value| longer(choice, value)))
            .collect();
    }
    Ok(all)
}

/// What a choice adds to its schedule's name, such as ` alpha=0.3`. The whole path is shown if two end in the same key.
pub(super) fn label(choice: &Choice) -> String {
    fn last(path: &str) -> &str {
        path.rsplit('.').next().unwrap_or_default()
    }
    let one = |(path, value): &(&str, Value)| {
        let is_unique = choice.iter().filter(|other| last(other.0) == last(path)).count() == 1;
        format!(" {}={}", if is_unique { last(path) } else { path }, flow(value))
    };
    choice.iter().map(one).collect()
}

/// Gives `path` this value. `null` takes the key out.
pub(super) fn set(schedule: &mut Value, path: &str, value: &Value) -> Result<(), String> {
    let steps: Vec<_> = path.split(['.', '[', ']']).filter(|step| !step.is_empty()).collect();
    if steps.len() > 64 {
        return Err("the path has more than 64 steps".to_owned());
    }
    set_at(schedule, &steps, value).map_err(|cause| format!("{}: {cause}", quoted(path)))
}

fn set_at(tree: &mut Value, steps: &[&str], value: &Value) -> Result<(), String> {
    let Some((&step, rest)) = steps.split_first() else {
        *tree = value.clone();
        return Ok(());
    };
    match tree {
        Value::Array(items) => {
            let meant = match step.parse::<usize>() {
                Ok(index) => items.get_mut(index).into_iter().collect(),
                Err(_) => of_type(items, step),
            };
            if meant.is_empty() {
                return Err(format!("the list has no item {}", quoted(step)));
            }
            meant.into_iter().try_for_each(|item| set_at(item, rest, value))
        }
        Value::Object(map) if rest.is_empty() && value.is_null() => map
            .shift_remove(step)
            .map(drop)
            .ok_or_else(|| format!("there is no key {} to take out", quoted(step))),
        Value::Object(map) => set_at(map.entry(step).or_insert(json!({})), rest, value),
        Value::String(name) => {
            *tree = json!({"type": name});
            set_at(tree, steps, value)
        }
        _ => Err(format!("{} has no {}", flow(tree), quoted(step))),
    }
}

/// The items of this type. If there are none, those in any `sequence` among them, so that grouping a schedule's steps
/// does not break the paths to them.
fn of_type<'a>(items: &'a mut [Value], name: &str) -> Vec<&'a mut Value> {
    let is_meant = |item: &Value| item == name || item["type"] == name;
    if items.iter().any(is_meant) {
        return items.iter_mut().filter(|item| is_meant(item)).collect();
    }
    let sequences = items.iter_mut().filter(|item| item["type"] == "sequence");
    sequences
        .filter_map(|sequence| sequence.get_mut("steps")?.as_array_mut())
        .flat_map(|steps| of_type(steps, name))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_are_found_by_place_or_by_type() {
        let mut tree =
            json!({"s": {"alpha": 1, "all": ["move", {"type": "swap"}, {"type": "move", "n": 1}]}});
        for (path, value) in [
            ("s.all[move].n", json!(2)),
            ("s.all[1].k", json!(3)),
            ("s.alpha", Value::Null),
            ("relax.x", json!(4)),
        ] {
            set(&mut tree, path, &value).unwrap();
        }
        let all =
            json!([{"type": "move", "n": 2}, {"type": "swap", "k": 3}, {"type": "move", "n": 2}]);
        assert_eq!(tree, json!({"s": {"all": all}, "relax": {"x": 4}}));
        assert!(set(&mut tree, "s.all[3].n", &json!(1)).unwrap_err().contains("no item `3`"));
    }

    #[test]
    fn a_type_that_the_list_lacks_is_found_in_its_sequences() {
        let schedule = |inner: Value, outer: Value| json!({"steps": [{"type": "sequence", "steps": inner}, outer]});
        let mut tree = schedule(json!(["insert", "swap"]), json!("swap"));
        set(&mut tree, "steps[insert]", &json!("savings")).unwrap();
        set(&mut tree, "steps[swap].n", &json!(2)).unwrap();
        assert_eq!(tree, schedule(json!(["savings", "swap"]), json!({"type": "swap", "n": 2})));
        assert!(set(&mut tree, "steps[move]", &json!(1)).unwrap_err().contains("no item `move`"));
    }
}

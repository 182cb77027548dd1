//! Which column is which.

use shakedown_framework::document::{did_you_mean, quoted};

use crate::spec::Name;

/// A column that may be in a file: its name, and then its other names.
pub(super) type Title = &'static [&'static str];

/// The columns of one kind of file. The first is required.
pub(super) struct Layout<'a> {
    pub(super) titles: &'a [Title],
    /// The word before a dimension's name, as in `demand_volume`.
    pub(super) load: Option<&'static str>,
    /// The dimensions whose bare names are titles too.
    pub(super) dimensions: &'a [Name],
}

#[derive(Clone, PartialEq)]
pub(super) enum Meaning {
    /// By its first name.
    Field(&'static str),
    Load(Name),
    Unused,
}

/// A title's words in lower case, however it is spaced.
fn words(title: &str) -> Vec<String> {
    let words = title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}

fn same(a: &str, b: &str) -> bool {
    words(a).concat() == words(b).concat()
}

pub(super) fn is_among(title: &str, titles: &[Name]) -> bool {
    titles.iter().any(|other| same(other, title))
}

impl Layout<'_> {
    pub(super) fn meaning(&self, title: &str) -> Meaning {
        let (words, known) =
            (words(title), |name: &str| self.dimensions.iter().find(|one| same(one, name)));
        let joined = words.concat();
        if let Some(names) =
            self.titles.iter().find(|all| all.iter().any(|name| name.replace('_', "") == joined))
        {
            return Meaning::Field(names[0]);
        }
        let Some(load) = self.load else { return Meaning::Unused };
        match (joined.strip_prefix(load), known(&joined)) {
            (_, Some(dimension)) => Meaning::Load(dimension.clone()),
            (Some(""), _) => Meaning::Load("load".into()),
            (Some(rest), _) if words[0] == load || known(rest).is_some() => {
                Meaning::Load(known(rest).cloned().unwrap_or_else(|| words[1..].join("_").into()))
            }
            _ => Meaning::Unused,
        }
    }

    /// Each column's meaning, and the mistakes by column.
    pub(super) fn read(
        &self,
        header: &[String],
        ignored: &[Name],
    ) -> (Vec<Meaning>, Vec<(Option<usize>, String)>) {
        let is_ignored = |title: &str| is_among(title, ignored);
        let meaning =
            |title: &String| if is_ignored(title) { Meaning::Unused } else { self.meaning(title) };
        let (meanings, mut mistakes): (Vec<_>, _) =
            (header.iter().map(meaning).collect(), Vec::new());
        for (index, (title, meaning)) in header.iter().zip(&meanings).enumerate() {
            let cause = match meanings.iter().position(|other| other == meaning) {
                _ if *meaning == Meaning::Unused => {
                    let hint = self.near_miss(title, &meanings);
                    (!hint.is_empty() && !is_ignored(title)).then(|| {
                        format!("there is no such column{hint} If not, list it in the problem under `csv: {{ignore: [...]}}`")
                    })
                }
                Some(first) if first < index => {
                    Some(format!("it says the same as the column {}", quoted(&header[first])))
                }
                _ => None,
            };
            mistakes.extend(cause.map(|cause| (Some(index), cause)));
        }
        let required = self.titles[0][0];
        if mistakes.is_empty() && !meanings.contains(&Meaning::Field(required)) {
            let all: Vec<_> = self.titles.iter().map(|names| names[0]).chain(self.load).collect();
            mistakes.push((
                None,
                format!("the column `{required}` is missing; the columns are {}", all.join(", ")),
            ));
        }
        (meanings, mistakes)
    }

    /// A hint, if `title` is like a column that the file lacks: misspelt, or with a unit after it.
    fn near_miss(&self, title: &str, present: &[Meaning]) -> String {
        let words = words(title);
        let Some((first, rest)) = words.split_first() else { return String::new() };
        let mut names: Vec<String> = self.titles.concat().into_iter().map(String::from).collect();
        if let Some(load) = self.load {
            names.extend(
                self.dimensions
                    .iter()
                    .flat_map(|name| [name.to_string(), format!("{load}_{name}")]),
            );
            if strsim::osa_distance(first, load) <= 2 {
                names.push([&[load.to_owned()], rest].concat().join("_"));
            }
        }
        names.retain(|name| !present.contains(&self.meaning(name)));
        let (whole, bare) = (words.join("_"), title.split(['(', '[']).next().unwrap_or_default());
        let has_unit = |name: &str| {
            same(name, bare)
                || rest.last().is_some_and(|unit| {
                    UNITS.contains(&unit.as_str()) && same(name, &words[..rest.len()].concat())
                })
        };
        let is_near = |name: &str| {
            let slips = if name.len() > 5 { 2 } else { usize::from(name.len() > 2) };
            has_unit(name)
                || strsim::osa_distance(&whole, name) <= slips
                    && whole.chars().next() == name.chars().next()
                || name.len() > 3 && strsim::osa_distance(&whole, name) == 1
        };
        names
            .iter()
            .find(|name| is_near(name))
            .map_or_else(String::new, |name| did_you_mean(name, [name.as_str()]))
    }
}

const UNITS: [&str; 13] =
    ["s", "sec", "seconds", "m", "min", "mins", "minutes", "h", "hours", "kg", "t", "m3", "m³"];

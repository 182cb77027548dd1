//! Which column is which.

use shakedown_framework::document::{did_you_mean, quoted};

use super::later_columns;
use super::units::{self, Unit};
use super::vocabulary::List;
use crate::formats::words::words;
use crate::spec::{Name, Source};

/// A column that may be in a file: its name, and then its other names.
pub(super) type Title = &'static [&'static str];

/// Words that are one slip from a column's name, and are titles in their own right.
const OWN_WORDS: [&str; 13] = [
    "value", "height", "freight", "data", "rate", "gate", "late", "state", "form", "lot", "log",
    "loc", "lang",
];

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
    /// A field, by the first of its names.
    Field(&'static str),
    Load(Name),
    Pickup(Name),
    Data,
    Ignored,
}

#[derive(Clone)]
pub(super) struct Column {
    pub(super) meaning: Meaning,
    pub(super) unit: Option<Unit>,
    /// Whether the problem says what it is.
    pub(super) is_declared: bool,
}

/// What is wrong with a header, and in which column.
pub(super) type Flaws = Vec<(Option<usize>, String)>;

pub(super) fn same(a: &str, b: &str) -> bool {
    let [left, right] = [a, b].map(|title| words(&title.replace('³', "3")).concat());
    if left.is_empty() { a.trim() == b.trim() } else { left == right }
}

pub(super) fn is_among(title: &str, titles: &[Name]) -> bool {
    titles.iter().any(|other| same(other, title))
}

/// The keys of `columns` that are no column of the list `list`, each with the cause.
pub(in crate::formats) fn check_mapping(list: &str, source: &Source) -> Vec<(Name, String)> {
    let layout = match list {
        "customers" => List::Orders.layout(&[]),
        "vehicles" => List::Vehicles.layout(&[]),
        _ => super::appointments::LAYOUT,
    };
    let mut seen = Vec::new();
    let flaw = |(key, _): &(Name, Name)| {
        let cause = match layout.mapped(key) {
            Meaning::Data => {
                let (names, loads) =
                    (layout.names(), layout.load.map(|load| format!(", {load}_weight and so on")));
                let hint =
                    Some(did_you_mean(key, names.iter().copied())).filter(|hint| !hint.is_empty());
                let all = || {
                    format!("; the columns are {}{}", names.join(", "), loads.unwrap_or_default())
                };
                format!(
                    "{} is no column of Shakedown's, which stand left of the colon{}",
                    quoted(key),
                    hint.unwrap_or_else(all)
                )
            }
            meaning if seen.contains(&meaning) => "an earlier key names this column too".to_owned(),
            meaning => {
                seen.push(meaning);
                return None;
            }
        };
        Some((key.clone(), cause))
    };
    source.columns.0.iter().filter_map(flaw).collect()
}

impl Layout<'_> {
    fn names(&self) -> Vec<&'static str> {
        self.titles.iter().map(|names| names[0]).chain(self.load).collect()
    }

    fn known(&self, name: &str) -> Option<&Name> {
        self.dimensions.iter().find(|one| same(one, name))
    }

    /// What a column is, going by its whole title.
    fn meaning(&self, title: &str) -> Meaning {
        let words = words(title);
        let joined = words.concat();
        if let Some(names) =
            self.titles.iter().find(|all| all.iter().any(|name| name.replace('_', "") == joined))
        {
            return Meaning::Field(names[0]);
        }
        let Some(load) = self.load else { return Meaning::Data };
        if let Some(dimension) = self.pickup(&joined).filter(|_| self.known(&joined).is_none()) {
            return Meaning::Pickup(dimension);
        }
        match (joined.strip_prefix(load), self.known(&joined)) {
            (_, Some(dimension)) => Meaning::Load(dimension.clone()),
            (Some(""), _) => Meaning::Load("load".into()),
            (Some(rest), _) if words[0] == load || self.known(rest).is_some() => Meaning::Load(
                self.known(rest).cloned().unwrap_or_else(|| words[1..].join("_").into()),
            ),
            _ => Meaning::Data,
        }
    }

    /// The dimension of a title like `pickup_volume`, without its spaces. It has to be one of the fleet's, as
    /// exports have many a `Pickup date`.
    fn pickup(&self, joined: &str) -> Option<Name> {
        let rest = joined.strip_prefix("pickup").filter(|_| self.load == Some("demand"))?;
        let name = if rest.is_empty() { "load" } else { rest };
        let is_usual = self.dimensions.is_empty() && ["load", "weight", "volume"].contains(&name);
        self.known(name).cloned().or(is_usual.then(|| name.into()))
    }

    /// What a key of the problem's `columns` stands for.
    fn mapped(&self, key: &str) -> Meaning {
        match self.meaning(key) {
            Meaning::Data if self.load.is_some() && ["weight", "volume"].contains(&key) => {
                Meaning::Load(key.into())
            }
            Meaning::Data
                if self.load == Some("demand")
                    && words(key).first().is_some_and(|first| first == "pickup") =>
            {
                Meaning::Pickup(key.split_once('_').map_or("load", |parts| parts.1).into())
            }
            meaning => meaning,
        }
    }

    /// What a column is, going by its title without the unit. The unit has to suit that meaning.
    fn meaning_with_unit(&self, title: &str) -> Meaning {
        let (bare, Some(unit)) = units::split(title) else { return Meaning::Data };
        let is_like =
            |name: &&Name| units::of_dimension(name).and_then(|own| own.factor_to(unit)).is_some();
        match self.meaning(bare) {
            Meaning::Field(field) if unit.suits(field) => Meaning::Field(field),
            Meaning::Load(name) if self.dimensions.contains(&name) && unit.suits_load(&name) => {
                Meaning::Load(name)
            }
            Meaning::Pickup(name) if unit.suits_load(&name) => Meaning::Pickup(name),
            Meaning::Data if same(bare, "weight") || same(bare, "volume") => {
                self.dimensions.iter().find(is_like).cloned().map_or(Meaning::Data, Meaning::Load)
            }
            _ => Meaning::Data,
        }
    }

    /// Whether a cell is the title of a column that is read.
    pub(super) fn is_title(&self, cell: &str, source: &Source) -> bool {
        self.meaning(cell) != Meaning::Data
            || self.meaning_with_unit(cell) != Meaning::Data
            || source.columns.0.iter().any(|(_, title)| same(title, cell))
    }

    /// Each column's meaning, and the mistakes. What the problem says comes first, then whole titles, and
    /// then titles with a unit.
    pub(super) fn read(
        &self,
        header: &[String],
        source: &Source,
        ignored: &[Name],
    ) -> (Vec<Column>, Flaws) {
        let column = |title: &String| {
            let is_ignored = is_among(title, ignored);
            let meaning = if is_ignored { Meaning::Ignored } else { Meaning::Data };
            Column {
                meaning,
                unit: units::split(title).1,
                is_declared: is_ignored || is_among(title, &source.data),
            }
        };
        let mut columns: Vec<_> = header.iter().map(column).collect();
        let mut flaws = self.declare(header, source, &mut columns);
        for has_unit in [false, true] {
            let taken: Vec<_> = columns.iter().map(|column| column.meaning.clone()).collect();
            for (at, title) in header.iter().enumerate() {
                let meaning = match self.meaning(title) {
                    _ if columns[at].is_declared || columns[at].meaning != Meaning::Data => {
                        continue;
                    }
                    _ if has_unit => self.meaning_with_unit(title),
                    // `Demand weight (kg)` is the fleet's `weight`, unless that has a `weight_kg`.
                    Meaning::Load(name)
                        if self.load == Some("demand")
                            && !self.dimensions.contains(&name)
                            && self.meaning_with_unit(title) != Meaning::Data =>
                    {
                        continue;
                    }
                    meaning => meaning,
                };
                // Where a dimension is named after its unit, any of several columns converts to the same.
                let is_converted = has_unit
                    && matches!(&meaning, Meaning::Load(name) if units::of_dimension(name).is_some());
                let is_second =
                    is_converted && columns.iter().any(|other| other.meaning == meaning);
                if taken.contains(&meaning) || meaning == Meaning::Data || is_second {
                    continue;
                } else if let Some(first) =
                    columns.iter().position(|other| other.meaning == meaning)
                {
                    if later_columns::name(&meaning).is_some() {
                        continue;
                    }
                    let cause =
                        format!("it says the same as the column {}", quoted(&header[first]));
                    flaws.push((Some(at), cause + "; say which is meant with `columns`"));
                }
                columns[at].meaning = meaning;
            }
        }
        // Whoever has mapped some columns has seen the titles, and gets a warning at most.
        if source.columns.0.is_empty() {
            flaws.extend(self.near_misses(header, &columns, false));
        }
        let required = self.titles[0][0];
        if flaws.is_empty()
            && !columns.iter().any(|column| column.meaning == Meaning::Field(required))
        {
            let cause = format!(
                "the column `{required}` is missing; the columns are {}",
                self.names().join(", ")
            );
            flaws.push((None, format!("{cause}. {}", remedy(required))));
        }
        (columns, flaws)
    }

    /// Gives the columns that `source` maps their meanings.
    fn declare(&self, header: &[String], source: &Source, columns: &mut [Column]) -> Flaws {
        let mut flaws = Vec::new();
        for (key, title) in &source.columns.0 {
            let find = |is: &dyn Fn(&str) -> bool| {
                (0..header.len()).filter(|&at| is(&header[at])).collect::<Vec<_>>()
            };
            let exact = find(&|own| own.trim() == title.trim());
            let cause = match (if exact.is_empty() { find(&|own| same(own, title)) } else { exact })
                [..]
            {
                [] => {
                    let titles = header.iter().map(|own| own.trim()).filter(|own| !own.is_empty());
                    let hint =
                        Some(did_you_mean(title, titles.clone())).filter(|hint| !hint.is_empty());
                    let all = || {
                        format!(
                            "; there are {}",
                            titles.take(50).map(quoted).collect::<Vec<_>>().join(", ")
                        )
                    };
                    format!("there is no column {}{}", quoted(title), hint.unwrap_or_else(all))
                }
                [at] if matches!(columns[at].meaning, Meaning::Data | Meaning::Ignored) => {
                    (columns[at].meaning, columns[at].is_declared) = (self.mapped(key), true);
                    continue;
                }
                [_] => format!("{} is already read as another column", quoted(title)),
                _ => format!("several columns are called {}; rename one", quoted(title)),
            };
            flaws.push((None, format!("for {} in `columns`, {cause}", quoted(key))));
        }
        flaws
    }

    /// The columns that are not read, though their titles are like that of one which the file lacks. A title
    /// that is like one of the [later columns](later_columns) can only be a warning.
    pub(super) fn near_misses(
        &self,
        header: &[String],
        columns: &[Column],
        with_later: bool,
    ) -> Flaws {
        let pickups = self.dimensions.iter().cloned().map(Meaning::Pickup);
        let later = later_columns::FIELDS
            .into_iter()
            .map(Meaning::Field)
            .chain(pickups)
            .filter(|_| !with_later);
        let present: Vec<_> =
            columns.iter().map(|column| column.meaning.clone()).chain(later).collect();
        let unread = (0..header.len())
            .filter(|&at| present[at] == Meaning::Data && !columns[at].is_declared);
        let flaw = |at: usize| {
            let hint = self.near_miss(&header[at], &present)?;
            Some((
                Some(at),
                format!(
                    "there is no such column{hint} If not, list it in the problem under `csv: {{ignore: [...]}}`"
                ),
            ))
        };
        unread.filter_map(flaw).collect()
    }

    /// A hint, if `title` is misspelt or has something in brackets after it that is no unit of its kind.
    fn near_miss(&self, title: &str, present: &[Meaning]) -> Option<String> {
        let words = words(title);
        let (first, rest) = words.split_first()?;
        let whole = Some(words.join("_")).filter(|whole| !OWN_WORDS.contains(&whole.as_str()))?;
        let mut names: Vec<String> = self.titles.concat().into_iter().map(String::from).collect();
        if let Some(load) = self.load {
            names.extend(
                self.dimensions
                    .iter()
                    .flat_map(|name| [name.to_string(), format!("{load}_{name}")]),
            );
            let pickups = self.dimensions.iter().map(|name| load_column("pickup", name));
            names.extend(pickups.filter(|name| matches!(self.meaning(name), Meaning::Pickup(_))));
            if strsim::osa_distance(first, load) <= 2 && first.starts_with(&load[..1]) {
                names.push([&[load.to_owned()], rest].concat().join("_"));
            }
        }
        names.retain(|name| !present.contains(&self.meaning(name)));
        let before_brackets = title.split(['(', '[']).next()?;
        let is_near = |name: &str| {
            let slips = if name.len() > 5 { 2 } else { usize::from(name.len() > 2) };
            same(name, before_brackets)
                || strsim::osa_distance(&whole, name) <= slips
                    && whole.chars().next() == name.chars().next()
                || name.len() > 3 && strsim::osa_distance(&whole, name) == 1
        };
        names
            .iter()
            .find(|name| is_near(name))
            .map(|name| format!("; did you mean {}?", quoted(name)))
    }
}

/// The name of the column for `word`, such as `pickup`, in a dimension.
pub(super) fn load_column(word: &str, dimension: &str) -> String {
    if dimension == "load" { word.to_owned() } else { format!("{word}_{dimension}") }
}

/// What to do about a missing column.
pub(super) fn remedy(field: &str) -> String {
    format!(
        "If it has another title, give that in `columns: {{{field}: TITLE}}` beside `file`, as `shakedown init` does"
    )
}

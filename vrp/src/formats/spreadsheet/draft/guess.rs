//! Guesses which column of a spreadsheet is which.

use std::cmp::Reverse;
use std::collections::HashSet;

use shakedown_framework::InputError;
use shakedown_framework::document::quoted;

use super::super::header::{Meaning, load_column, same};
use super::super::table::{File, Table};
use super::super::vocabulary::{self, Content, List};
use super::super::{dates, numbers};
use crate::formats::words::{folded, words};
use crate::limits;
use crate::spec::{DateOrder, Name, Source, clock};

/// The most rows by which a column is judged.
const SAMPLE: usize = 200;

pub(super) struct Guess {
    pub(super) table: Table,
    /// By column.
    pub(super) contents: Vec<Content>,
    pub(super) columns: Vec<Choice>,
}

pub(super) struct Choice {
    pub(super) field: String,
    pub(super) column: usize,
    /// Why the user should look at it.
    pub(super) doubt: Option<String>,
}

const BY_CELLS: &str = "guessed from its cells alone";
/// Words that make a load that of one piece, or count pieces.
const PIECES: [&str; 12] = [
    "unit", "each", "qty", "quantity", "stuck", "menge", "anzahl", "unitaire", "quantite",
    "cantidad", "quantita", "aantal",
];

impl Guess {
    pub(super) fn of(file: File, list: List) -> Result<Self, InputError> {
        let name = file.name.clone();
        let likeness = |cell: &str| match cell.trim() {
            cell if cell.len() > 100 || !cell.contains(char::is_alphabetic) => 0,
            cell if cell.contains(|c: char| c.is_ascii_digit()) && !cell.contains(['(', '[']) => 0,
            cell => 1 + 2 * usize::from(vocabulary::field_by_title(list, cell).is_some()),
        };
        let table = Table::of(file, likeness)?;
        if table.rows.len() < 2 {
            return Err(InputError::new(name, "it needs a row of titles, and rows below that"));
        }
        let width = table.rows[0].cells.len().min(limits::COLUMNS);
        let contents = (0..width).map(|at| Content::of(table.column(at))).collect();
        let mut guess = Self { table, contents, columns: Vec::new() };
        guess.by_titles(list);
        guess.by_cells(list);
        guess.columns.sort_by_key(|choice| choice.column);
        Ok(guess)
    }

    pub(super) fn title(&self, column: usize) -> &str {
        self.table.rows[0].cell(column)
    }

    pub(super) fn column(&self, field: &str) -> Option<usize> {
        self.columns.iter().find(|choice| choice.field == field).map(|choice| choice.column)
    }

    /// The columns that are not chosen, and whose titles tell them from all others.
    pub(super) fn free(&self) -> impl Iterator<Item = usize> {
        let is_own = |at: usize| {
            !self.title(at).is_empty()
                && (0..self.contents.len())
                    .all(|other| other == at || self.title(other) != self.title(at))
        };
        (0..self.contents.len())
            .filter(move |&at| self.columns.iter().all(|choice| choice.column != at) && is_own(at))
    }

    fn has(&self, fields: &[&str]) -> bool {
        fields.iter().any(|field| self.column(field).is_some())
    }

    pub(super) fn choose(&mut self, field: &str, column: usize, doubt: Option<String>) {
        let rivals: &[_] = match field {
            "window" | "shift" => &["from", "to"],
            "from" | "to" => &["window", "shift"],
            "first_day" | "last_day"
                if self.column("days").is_some_and(|at| self.contents[at] != Content::Weekdays) =>
            {
                &["days"]
            }
            "days" if self.contents[column] != Content::Weekdays => &["first_day", "last_day"],
            _ => &[],
        };
        if !self.has(&[field])
            && !self.has(rivals)
            && self.columns.iter().all(|choice| choice.column != column)
        {
            self.columns.push(Choice { field: field.to_owned(), column, doubt });
        }
    }

    fn numbers(&self, column: usize) -> impl Iterator<Item = f64> {
        self.table.column(column).take(SAMPLE).filter_map(|cell| numbers::degrees(cell).ok())
    }

    /// Whether a column's cells could be those of a field.
    fn suits(&self, field: &str, column: usize) -> bool {
        let (content, mut cells) = (self.contents[column], self.table.column(column).take(SAMPLE));
        match field {
            "id" => {
                content != Content::Empty
                    && 10 * (1 + self.table.column(column).count())
                        >= 8 * (self.table.rows.len() - 1)
            }
            "lat" | "lon" => {
                self.is_degrees(column)
                    || content == Content::Numbers
                        && (0..self.contents.len()).filter(|&at| self.is_degrees(at)).count() < 2
            }
            "service" | "max_duration" => {
                matches!(content, Content::Numbers | Content::Times | Content::Empty)
            }
            "days" if content == Content::Numbers => {
                cells.all(|cell| dates::read(cell, None).is_ok())
            }
            _ if field.starts_with("pickup") => content == Content::Numbers,
            "deliver_to" => {
                let own: HashSet<_> = cells.collect();
                let holds = |other: usize| {
                    self.table
                        .column(other)
                        .filter(|cell| own.contains(cell))
                        .collect::<HashSet<_>>()
                        == own
                };
                (0..self.contents.len()).any(|other| other != column && holds(other))
            }
            "release" => content == Content::Times,
            "start" | "end" => matches!(content, Content::Text | Content::Numbers),
            "from" | "to" => content != Content::Dates && content != Content::Text,
            _ => true,
        }
    }

    fn is_unique(&self, column: usize) -> bool {
        let mut seen = HashSet::new();
        self.table.column(column).all(|cell| seen.insert(cell))
    }

    fn by_titles(&mut self, list: List) {
        let layout = list.layout(&[]);
        let (own, _) =
            layout.read(&self.table.rows[0].cells[..self.contents.len()], &Source::default(), &[]);
        let mut options = Vec::new();
        for at in self.free() {
            let (title, content) = (self.title(at), self.contents[at]);
            let guesses = vocabulary::fields_of(list, title, content);
            let ours = match &own[at].meaning {
                // Plain `Date` may be the day of the order, so it has to compete.
                Meaning::Field("days") if same(title, "date") => None,
                Meaning::Field(field) => Some((*field).to_owned()),
                Meaning::Pickup(name) => Some(load_column("pickup", name)),
                Meaning::Load(name) if guesses.iter().all(|guess| !guess.0.contains('_')) => {
                    layout.load.map(|load| load_column(load, name))
                }
                _ => None,
            };
            options.extend(ours.map(|field| (1000, field, at)));
            options.extend(guesses.into_iter().map(|(field, score)| match field {
                _ if field.starts_with("demand") && vocabulary::is_pickup(title) => {
                    (score, field.replace("demand", "pickup"), at)
                }
                "id" if self.is_unique(at) => (score, field.to_owned(), at),
                "id" => (score - 4, field.to_owned(), at),
                "first_day" | "last_day" => (score + 20, field.to_owned(), at),
                _ => (score, field.to_owned(), at),
            }));
        }
        options.sort_by_key(|option| Reverse(option.0));
        options.retain(|(_, field, at)| self.suits(field, *at));
        for (_, field, at) in &options {
            let is_rival = |other: &&(_, String, usize)| {
                let best_use = options.iter().find(|option| option.2 == other.2);
                let is_taken = best_use.is_some_and(|best| best.1 == "setup" && *field != "setup");
                other.1 == *field
                    && other.2 != *at
                    && self.contents[other.2] == self.contents[*at]
                    && !is_taken
            };
            let rival =
                options.iter().find(is_rival).filter(|_| field != "id" || !self.is_unique(*at));
            let counts_pieces = |at: &usize| {
                words(&folded(self.title(*at))).iter().any(|word| PIECES.contains(&word.as_str()))
            };
            let pieces = (0..self.contents.len())
                .find(counts_pieces)
                .filter(|_| field.starts_with("demand"));
            let doubt = match (rival, pieces) {
                (Some(rival), _) => Some(format!("{} may be meant", quoted(self.title(rival.2)))),
                (_, Some(_)) => Some(
                    "it must be the load of the whole row, as it is not multiplied by a quantity"
                        .to_owned(),
                ),
                _ => None,
            };
            self.choose(field, *at, doubt);
        }
    }

    /// Whether a column's numbers are in the range of degrees, and finer than a parcel's size would be.
    fn is_degrees(&self, at: usize) -> bool {
        let is_fine = |degrees: f64| (100.0 * degrees - (100.0 * degrees).round()).abs() > 1e-6;
        self.contents[at] == Content::Numbers
            && self.numbers(at).all(|degrees| degrees.abs() <= 180.0)
            && self.numbers(at).any(is_fine)
    }

    /// The columns that are not chosen, though their cells or their titles suggest a rule that no other gives.
    pub(super) fn suspects(&self, list: List) -> impl Iterator<Item = usize> {
        self.free().filter(move |&at| {
            let (title, content) = (self.title(at), self.contents[at]);
            let is_timed = ![Content::Empty, Content::Numbers, Content::Text].contains(&content);
            let lacks = |field: &str| match field {
                "window" | "shift" | "from" | "to" => !self.has(&["window", "shift", "from", "to"]),
                "days" | "first_day" | "last_day" | "id" | "lat" | "lon" | "x" | "y" => false,
                _ => !self.has(&[field]),
            };
            is_timed && !vocabulary::is_not_delivery(title)
                || content != Content::Empty
                    && vocabulary::field_by_title(list, title).is_some_and(lacks)
        })
    }

    /// Guesses the fields that are still missing from the cells alone, as is needed for titles in other languages.
    fn by_cells(&mut self, list: List) {
        let with = |guess: &Self, contents: &[Content]| {
            let is_delivery = |&at: &usize| {
                !vocabulary::is_not_delivery(guess.title(at))
                    && !vocabulary::is_shut(guess.title(at), guess.contents[at])
            };
            guess
                .free()
                .filter(|&at| contents.contains(&guess.contents[at]))
                .filter(is_delivery)
                .collect::<Vec<_>>()
        };
        let degrees: Vec<_> = self.free().filter(|&at| self.is_degrees(at)).collect();
        if let [lat, lon, ..] = degrees[..]
            && list == List::Orders
            && !self.has(&["lat", "lon", "x", "y", "index"])
        {
            let is_swapped = self.numbers(lat).any(|degrees| degrees.abs() > 90.0)
                || words(self.title(lat)).contains(&"x".to_owned());
            let doubt = Some(format!("{BY_CELLS}; `lat` and `lon` may be swapped"));
            self.choose("lat", if is_swapped { lon } else { lat }, doubt.clone());
            self.choose("lon", if is_swapped { lat } else { lon }, doubt);
        }
        let mut times = with(self, &[Content::Times, Content::DatedTimes]);
        let middle = |at: usize| {
            let time = |cell| dates::time_in(cell).or_else(|| clock::read(cell));
            median(self.table.column(at).take(SAMPLE).filter_map(time).collect())
        };
        times.retain(|&at| middle(at).is_some_and(|time| time.get() > 240.0));
        times.sort_by_key(|&at| middle(at));
        match times[..] {
            [from, to] => [("from", from), ("to", to)]
                .into_iter()
                .for_each(|(field, at)| self.choose(field, at, Some(BY_CELLS.into()))),
            [only] if self.has(&["from", "to"]) => ["from", "to"]
                .into_iter()
                .for_each(|field| self.choose(field, only, Some(BY_CELLS.into()))),
            _ => {}
        }
        if let Some(&at) = with(self, &[Content::Spans]).first() {
            self.choose(
                if list == List::Orders { "window" } else { "shift" },
                at,
                Some(BY_CELLS.into()),
            );
        }
        // Goods are delivered after they are ordered.
        let middle = |&at: &usize| {
            let date = |cell| {
                [DateOrder::DayFirst, DateOrder::MonthFirst]
                    .into_iter()
                    .find_map(|order| dates::read(cell, Some(order)).ok())
            };
            median(self.table.column(at).take(SAMPLE).filter_map(date).collect())
        };
        let days = with(
            self,
            &[
                if list == List::Orders { Content::Dates } else { Content::Weekdays },
                Content::Weekdays,
            ],
        );
        let has_dated_times =
            self.column("from").is_some_and(|at| self.contents[at] == Content::DatedTimes);
        if let Some(at) = days.into_iter().max_by_key(middle).filter(|_| !has_dated_times) {
            self.choose("days", at, Some(BY_CELLS.into()));
        }
        let ids: Vec<_> = self.free().filter(|&at| self.suits("id", at)).collect();
        if let Some(&at) = ids.iter().find(|&&at| self.is_unique(at)).or(ids.first()) {
            self.choose("id", at, Some(BY_CELLS.into()));
        }
    }

    /// The chosen columns, and the others as data.
    pub(super) fn source(&self) -> Source {
        let mut source = Source::default();
        let pair = |choice: &Choice| {
            (Name::from(choice.field.as_str()), Name::from(self.title(choice.column)))
        };
        source.columns.0 = self.columns.iter().map(pair).collect();
        let others = (0..self.contents.len())
            .filter(|&at| self.columns.iter().all(|choice| choice.column != at));
        source.data = others
            .map(|at| self.title(at))
            .filter(|title| !title.is_empty())
            .map(Name::from)
            .collect();
        source.data.dedup();
        source
    }
}

pub(super) fn median<T: PartialOrd>(mut values: Vec<T>) -> Option<T> {
    values.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    let middle = values.len() / 2;
    values.into_iter().nth(middle)
}

//! The appointments CSV, which both people and the program write to.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;

use shakedown_framework::InputError;
use shakedown_framework::document::quoted;

use super::csv::{guarded, line};
use super::doubts;
use super::header::{Layout, Title, same};
use super::sheet::{Hints, Sheet, SpreadsheetColumns};
use super::table::{Content, File, Row};
use crate::Time;
use crate::formats::promises::similar_order;
use crate::spec::{Appointment, CsvSettings, Date, Name, ProblemSpec, Source};

const COLUMNS: [&str; 5] = ["customer", "day", "from", "to", "vehicle"];
const TITLES: [Title; 5] = [
    &["customer", "order_id"],
    &["day", "date"],
    &["from", "window_from", "window_start"],
    &["to", "window_to", "window_end"],
    &["vehicle"],
];

pub(super) const LAYOUT: Layout = Layout { titles: &TITLES, load: None, dimensions: &[] };

/// A file with the columns `customer`, `day`, `from`, `to` and `vehicle`, and any others.
pub struct AppointmentsFile {
    /// Empty for a workbook.
    text: String,
    sheet: Sheet,
    warnings: Vec<InputError>,
    /// One for each row below the header.
    appointments: Vec<Appointment>,
}

impl AppointmentsFile {
    /// Reads the file's text, which may be empty. Errors call it `name`.
    pub fn parse(name: &str, text: &str, settings: &CsvSettings) -> Result<Self, InputError> {
        let hints = Hints { source: &Source::default(), settings, today: None };
        Self::with_hints(File::text(name, text.to_owned()), hints)
    }

    pub(in crate::formats) fn read(
        file: File,
        source: &Source,
        spec: &ProblemSpec,
    ) -> Result<Self, InputError> {
        Self::with_hints(file, super::lists::hints(source, spec))
    }

    fn with_hints(mut file: File, hints: Hints) -> Result<Self, InputError> {
        let mapping = &hints.source.columns.0;
        let text = match &mut file.content {
            Content::Text(text) => {
                let title = |ours: Title| {
                    let mapped =
                        mapping.iter().find(|(key, _)| ours.iter().any(|name| same(name, key)));
                    mapped.map_or(ours[0], |pair| &pair.1).to_owned()
                };
                let is_empty = text.trim().is_empty();
                *text = if is_empty {
                    line(b',', &TITLES.map(title)) + "\n"
                } else {
                    text.replace("\r\n", "\n")
                };
                text.clone()
            }
            Content::Rows { .. } => String::new(),
        };
        let sheet = Sheet::parse(file, &LAYOUT, hints)?;
        let appointments = sheet.read(|row| {
            let (customer, hours) = (row.id("customer"), row.hours("window"));
            Appointment {
                customer,
                day: row.day(hours),
                window: hours.window,
                vehicle: row.name("vehicle"),
            }
        });
        // With other columns beside it, a missing one is more likely named otherwise than left out.
        let unread = doubts::unread(&sheet);
        let has_days = appointments.iter().any(|one| one.day.is_some());
        let is_missing =
            |name: &&&'static str| sheet.column(name).is_none() && !(**name == "day" && has_days);
        if let Some(name) = COLUMNS[..4].iter().find(is_missing).filter(|_| unread.is_some()) {
            let cause =
                format!("the column `{name}` is missing; the columns are {}", COLUMNS.join(", "));
            return Err(sheet.error(sheet.header(), None, cause));
        }
        let warnings = unread
            .filter(|_| mapping.is_empty())
            .into_iter()
            .chain(doubts::of_times(&sheet))
            .collect();
        InputError::all(sheet.take_mistakes()).map(|()| Self {
            text,
            sheet,
            warnings,
            appointments,
        })
    }

    pub(in crate::formats) fn describe(&self) -> SpreadsheetColumns {
        SpreadsheetColumns { data: Vec::new(), ..self.sheet.describe("") }
    }

    /// The rows, in order.
    pub fn appointments(&self) -> &[Appointment] {
        &self.appointments
    }

    /// The text with `new` in it. One takes the place of its customer's last row, unless that is
    /// for a day before `today`. All other text stays as it is.
    pub fn with(&self, new: &[Appointment], today: Option<Date>) -> String {
        let (header, delimiter) = (self.sheet.header(), self.sheet.table.delimiter.unwrap_or(b','));
        let line = |cells: &[String]| line(delimiter, cells);
        let (mut titles, mut edits, mut added) = (header.cells.clone(), Vec::new(), String::new());
        let (mut columns, cells): (_, Vec<_>) = (
            COLUMNS.map(|name| self.sheet.column(name)),
            new.iter().map(|one| cells(one, delimiter)).collect(),
        );
        for (index, column) in columns.iter_mut().enumerate() {
            if column.is_none() && cells.iter().any(|cells| !cells[index].is_empty()) {
                *column = Some(titles.len());
                titles.push(COLUMNS[index].to_owned());
            }
        }
        if titles.len() > header.cells.len() {
            edits.push((header.bytes.clone(), line(&titles)));
        }
        let rows = self
            .appointments
            .iter()
            .zip(self.rows())
            .filter(|(old, _)| old.day.is_none() || old.day >= today);
        let current: HashMap<_, _> = rows.map(|(old, row)| (old.customer.trim(), row)).collect();
        for (appointment, cells) in new.iter().zip(cells) {
            let old = current.get(appointment.customer.trim());
            let mut row = old.map(|old| old.cells.clone()).unwrap_or_default();
            row.resize(titles.len(), String::new());
            for (column, cell) in columns.into_iter().zip(cells) {
                column.into_iter().for_each(|column| row[column].clone_from(&cell));
            }
            match old {
                Some(old) => edits.push((old.bytes.clone(), line(&row))),
                None => added += &(line(&row) + "\n"),
            }
        }
        edits.sort_by_key(|(bytes, _)| std::cmp::Reverse(bytes.start));
        edits.dedup_by_key(|(bytes, _)| bytes.start);
        let mut text = self.text.clone();
        edits.into_iter().for_each(|(bytes, line)| text.replace_range(bytes, &line));
        let break_line = if text.ends_with('\n') || added.is_empty() { "" } else { "\n" };
        text + break_line + &added
    }

    /// The text without the rows of these customers. All other text stays as it is.
    pub fn without(&self, customers: &[Name]) -> String {
        let is_named =
            |one: &Appointment| customers.iter().any(|name| name.trim() == one.customer.trim());
        let mut text = self.text.clone();
        for (_, row) in
            self.appointments.iter().zip(self.rows()).rev().filter(|own| is_named(own.0))
        {
            let line_end = text.get(row.bytes.end..).is_some_and(|rest| rest.starts_with('\n'));
            text.replace_range(row.bytes.start..row.bytes.end + usize::from(line_end), "");
        }
        text
    }

    /// Gives `spec` these appointments, in place of any that it has for their customers. Returns
    /// warnings about rows that were passed over.
    pub(in crate::formats) fn add_to(
        &self,
        spec: &mut ProblemSpec,
    ) -> Result<Vec<InputError>, InputError> {
        let horizon = spec.horizon();
        let ids = || spec.customers.iter().map(|customer| &customer.id);
        let known: HashMap<_, _> =
            ids().map(|id| (id.trim(), id)).chain(ids().map(|id| (id.as_str(), id))).collect();
        let (mut warnings, mut chosen) =
            (self.warnings.clone(), Vec::<(Appointment, usize)>::new());
        let (mut places, mut mistakes) = (HashMap::new(), Vec::new());
        for (appointment, row) in self.appointments.iter().zip(self.rows()) {
            let (given, is_past) = (&appointment.customer, appointment.is_past(horizon.as_deref()));
            let Some(&customer) = known.get(given.as_str()).or(known.get(given.trim())) else {
                if !is_past {
                    let hint = if warnings.len() < 20 {
                        similar_order(given, &spec.customers)
                    } else {
                        String::new()
                    };
                    let cause = format!(
                        "there is no order {}, so this row of the appointments (--appointments) is passed over{hint}",
                        quoted(given)
                    );
                    warnings.push(self.error(row, 0, cause));
                }
                continue;
            };
            if appointment.day.is_some() && spec.days.is_none() {
                return Err(self.error(
                    row,
                    1,
                    "the problem has no horizon; give it `days` at the top",
                ));
            }
            let new = (Appointment { customer: customer.clone(), ..appointment.clone() }, row.line);
            let place = *places.entry(customer).or_insert(chosen.len());
            match chosen.get_mut(place) {
                None => chosen.push(new),
                // A failed delivery leaves its row behind.
                Some(old)
                    if old.0.is_past(horizon.as_deref()) && (!is_past || old.0.day < new.0.day) =>
                {
                    *old = new
                }
                Some(_) if is_past => {}
                Some((_, line)) => {
                    let cause =
                        format!("{} already has an appointment on line {line}", quoted(given));
                    mistakes.push(self.error(row, 0, cause));
                }
            }
        }
        InputError::all(mistakes)?;
        let live = spec.appointments.iter().filter(|old| !old.is_past(horizon.as_deref()));
        let live: HashSet<_> = live.map(|old| &old.customer).collect();
        chosen
            .retain(|(new, _)| !(new.is_past(horizon.as_deref()) && live.contains(&new.customer)));
        let replaced: HashSet<_> = chosen.iter().map(|(new, _)| new.customer.clone()).collect();
        spec.appointments.retain(|old| !replaced.contains(&old.customer));
        spec.past.retired.extend(chosen.iter().filter_map(|(new, _)| new.vehicle.clone()));
        spec.appointments.extend(chosen.into_iter().map(|(new, _)| new));
        Ok(warnings)
    }

    fn rows(&self) -> &[Row] {
        self.sheet.rows()
    }

    fn error(&self, row: &Row, column: usize, cause: impl Display) -> InputError {
        self.sheet.error(row, self.sheet.column(COLUMNS[column]), cause)
    }
}

/// An appointment's cells, in the order of [`COLUMNS`].
fn cells(appointment: &Appointment, delimiter: u8) -> [String; 5] {
    let Appointment { customer, day, window, vehicle } = appointment;
    let time = |time: Option<Time>| {
        let clock = time.filter(|&time| time < Time::UNLIMITED).map(Time::clock);
        // A bare number could be taken for hours or thousands.
        clock.map(|text| if text.contains(':') { text } else { text + "m" }).unwrap_or_default()
    };
    [
        guarded(customer, delimiter),
        day.map(|day| day.to_string()).unwrap_or_default(),
        time(window.map(|window| window.from)),
        time(window.map(|window| window.to)),
        vehicle.as_deref().map(|id| guarded(id, delimiter)).unwrap_or_default(),
    ]
}

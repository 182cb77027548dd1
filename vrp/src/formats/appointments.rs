//! The appointments CSV, which both people and the program write to.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;
use std::path::Path;

use shakedown_framework::InputError;
use shakedown_framework::document::{self, did_you_mean, quoted};

use super::read_text;
use super::table::{Row, Table, guarded, unguarded};
use crate::Time;
use crate::spec::{Appointment, Date, Name, ProblemSpec, Window};

const COLUMNS: [&str; 5] = ["customer", "day", "from", "to", "vehicle"];

/// A file with the columns `customer`, `day`, `from`, `to` and `vehicle`, and any others.
pub struct AppointmentsFile {
    name: String,
    text: String,
    table: Table,
    /// Where each of [`COLUMNS`] is.
    columns: [Option<usize>; 5],
    /// One for each row below the header.
    appointments: Vec<Appointment>,
}

impl AppointmentsFile {
    /// Reads the file at `path`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        Self::parse(&path.as_ref().display().to_string(), &read_text(path.as_ref())?)
    }

    /// Like [`read`](Self::read), from text, which may be empty. Errors call it `name`.
    pub fn parse(name: &str, text: &str) -> Result<Self, InputError> {
        let text = match text.trim().is_empty() {
            true => COLUMNS.join(",") + "\n",
            false => text.replace("\r\n", "\n"),
        };
        let table = Table::parse(name, &text)?;
        let header =
            table.rows.first().ok_or_else(|| InputError::new(name, "there is no header"))?;
        let columns =
            columns(header).map_err(|cause| InputError::new(name, cause).at_line(header.line))?;
        let mut file =
            Self { name: name.to_owned(), text, table, columns, appointments: Vec::new() };
        file.appointments =
            file.rows().iter().map(|row| file.appointment(row)).collect::<Result<_, _>>()?;
        Ok(file)
    }

    /// The rows, in order.
    pub fn appointments(&self) -> &[Appointment] {
        &self.appointments
    }

    /// The text with `new` in it. One takes the place of its customer's last row, unless that is
    /// for a day before `today`. All other text stays as it is.
    pub fn with(&self, new: &[Appointment], today: Option<Date>) -> String {
        let header = &self.table.rows[0];
        let (mut titles, mut edits, mut added) = (header.cells.clone(), Vec::new(), String::new());
        let (mut columns, cells): (_, Vec<_>) = (self.columns, new.iter().map(cells).collect());
        for (index, column) in columns.iter_mut().enumerate() {
            if column.is_none() && cells.iter().any(|cells| !cells[index].is_empty()) {
                *column = Some(titles.len());
                titles.push(COLUMNS[index].to_owned());
            }
        }
        if titles.len() > header.cells.len() {
            edits.push((header.bytes.clone(), self.table.line(&titles)));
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
                Some(old) => edits.push((old.bytes.clone(), self.table.line(&row))),
                None => added += &(self.table.line(&row) + "\n"),
            }
        }
        edits.sort_by_key(|(bytes, _)| std::cmp::Reverse(bytes.start));
        edits.dedup_by_key(|(bytes, _)| bytes.start);
        let mut text = self.text.clone();
        edits.into_iter().for_each(|(bytes, line)| text.replace_range(bytes, &line));
        let break_line = if text.ends_with('\n') || added.is_empty() { "" } else { "\n" };
        text + break_line + &added
    }

    /// Gives `spec` these appointments, in place of any that it has for their customers. Returns
    /// warnings about rows that were passed over.
    pub(super) fn add_to(&self, spec: &mut ProblemSpec) -> Result<Vec<InputError>, InputError> {
        let horizon = spec.days.as_ref().and_then(|days| days.listed().ok());
        let ids = || spec.customers.iter().map(|customer| &customer.id);
        let known: HashMap<_, _> =
            ids().map(|id| (id.trim(), id)).chain(ids().map(|id| (id.as_str(), id))).collect();
        let (mut warnings, mut chosen) = (Vec::new(), Vec::<(Appointment, usize)>::new());
        let mut places = HashMap::new();
        for (appointment, row) in self.appointments.iter().zip(self.rows()) {
            let (given, is_past) = (&appointment.customer, appointment.is_past(horizon.as_deref()));
            let Some(&customer) = known.get(given.as_str()).or(known.get(given.trim())) else {
                if !is_past {
                    let hint = if warnings.len() < 20 {
                        did_you_mean(given, ids().map(Name::as_str))
                    } else {
                        String::new()
                    };
                    let cause = format!(
                        "there is no order {}, so this row is passed over{hint}",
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
                    return Err(self.error(row, 0, cause));
                }
            }
        }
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
        &self.table.rows[1..]
    }

    fn error(&self, row: &Row, column: usize, cause: impl Display) -> InputError {
        InputError::new(&self.name, cause)
            .at_line(row.line)
            .in_path(&document::Path::root().key(COLUMNS[column]))
    }

    fn appointment(&self, row: &Row) -> Result<Appointment, InputError> {
        if row.cells.iter().skip(self.table.rows[0].cells.len()).any(|cell| !cell.trim().is_empty())
        {
            let cause = "the row has more cells than the header";
            return Err(InputError::new(&self.name, cause).at_line(row.line));
        }
        let cell = |column: usize| {
            let cell = row.cells.get(self.columns[column]?)?;
            Some(cell.as_str()).filter(|cell| !cell.trim().is_empty())
        };
        let time = |column: usize| {
            let read = |cell: &str| match cell.parse::<Time>() {
                Ok(time) if (0.0..=crate::limits::TIME).contains(&time.get()) => Ok(time),
                _ => Err(self.error(
                    row,
                    column,
                    format_args!("{} is not a time like 09:30", quoted(cell)),
                )),
            };
            cell(column).map(read).transpose()
        };
        let (from, to) = (time(2)?, time(3)?);
        let window = Window { from: from.unwrap_or_default(), to: to.unwrap_or(Time::UNLIMITED) };
        if window.to < window.from {
            return Err(self.error(row, 3, "the appointment ends before it starts"));
        }
        let day = cell(1).map(|day| day.trim().parse::<Date>()).transpose();
        Ok(Appointment {
            customer: unguarded(cell(0).ok_or_else(|| self.error(row, 0, "it is empty"))?).into(),
            day: day.map_err(|cause| self.error(row, 1, cause))?,
            window: from.or(to).map(|_| window),
            vehicle: cell(4).map(|vehicle| unguarded(vehicle.trim()).into()),
        })
    }
}

/// Other columns are left to people, unless one looks like a misspelling of one that is missing.
fn columns(header: &Row) -> Result<[Option<usize>; 5], String> {
    let titles: Vec<_> = header.cells.iter().map(|title| title.trim().to_lowercase()).collect();
    let columns = COLUMNS.map(|column| titles.iter().position(|title| title == column));
    let missing =
        || COLUMNS.into_iter().zip(columns).filter(|(_, at)| at.is_none()).map(|(name, _)| name);
    for (index, title) in titles.iter().enumerate() {
        let hint = did_you_mean(title, missing());
        if COLUMNS.contains(&title.as_str()) && !columns.contains(&Some(index)) {
            return Err(format!("the column {} is there twice", quoted(title)));
        } else if !columns.contains(&Some(index)) && !title.is_empty() && !hint.is_empty() {
            return Err(format!("there is no column {}{hint}", quoted(title)));
        }
    }
    // With other columns beside it, a missing one is more likely named otherwise than left out.
    let has_others =
        titles.iter().any(|title| !title.is_empty() && !COLUMNS.contains(&title.as_str()));
    match missing().find(|&name| name == "customer" || has_others && name != "vehicle") {
        Some(name) => {
            Err(format!("the column `{name}` is missing; the columns are {}", COLUMNS.join(", ")))
        }
        None => Ok(columns),
    }
}

/// By [`COLUMNS`].
fn cells(appointment: &Appointment) -> [String; 5] {
    let Appointment { customer, day, window, vehicle } = appointment;
    let time = |time: Option<Time>| {
        time.filter(|&time| time < Time::UNLIMITED).map(Time::clock).unwrap_or_default()
    };
    [
        guarded(customer),
        day.map(|day| day.to_string()).unwrap_or_default(),
        time(window.map(|window| window.from)),
        time(window.map(|window| window.to)),
        vehicle.as_deref().map(guarded).unwrap_or_default(),
    ]
}

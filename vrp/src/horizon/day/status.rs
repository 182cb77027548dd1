//! The drivers' reports, and which visit each is about.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;

use shakedown_framework::InputError;
use shakedown_framework::document::{MAX_MISTAKES, did_you_mean, quoted};

use crate::spec::{Date, Failure, Moment, Name, ProblemSpec};
use crate::today::HaltKind;
use crate::{Itinerary, Time, limits};

/// How a visit went.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// The customer.
    pub customer: Name,
    /// Whether it was served.
    pub kind: StatusKind,
    /// The day of the visit. It tells the attempts at one order apart, and is not needed otherwise.
    pub day: Option<Date>,
    /// When the visit really started.
    pub time: Option<Time>,
    /// When the vehicle really left.
    pub departure: Option<Time>,
    /// Its file and line.
    pub(crate) origin: Option<(String, usize)>,
    /// Whether it is about a further attempt that the plan does not have today.
    pub(super) is_unplanned: bool,
}

/// Whether a customer was served.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StatusKind {
    /// The customer was served.
    Done,
    /// The customer was not served, and its order is open again.
    Failed,
}

impl Status {
    /// The report that `customer` was served.
    pub fn done(customer: impl Into<Name>) -> Self {
        let (customer, kind) = (customer.into(), StatusKind::Done);
        Self {
            customer,
            kind,
            day: None,
            time: None,
            departure: None,
            origin: None,
            is_unplanned: false,
        }
    }

    /// The report that `customer` could not be served.
    pub fn failed(customer: impl Into<Name>) -> Self {
        Self { kind: StatusKind::Failed, ..Self::done(customer) }
    }

    /// Adds the time at which the visit really started.
    #[must_use]
    pub fn at(self, time: Time) -> Self {
        Self { time: Some(time), ..self }
    }

    pub(super) fn error(&self, cause: impl Display) -> InputError {
        let cause = format!("{}: {cause}", quoted(&self.customer));
        match &self.origin {
            Some((file, line)) => InputError::new(file, cause).at_line(*line),
            None => InputError::new("--status", cause),
        }
    }
}

/// An order's last visit in the plan.
#[derive(Clone, Copy)]
struct Visit {
    day: Option<Date>,
    start: Option<Time>,
    /// Whether its day has passed.
    is_past: bool,
}

/// Reopens the orders that failed on the days before the horizon, and returns what is new about today's visits.
pub(super) fn match_to_visits(
    spec: &ProblemSpec,
    last: &mut Itinerary,
    statuses: &[Status],
    now: Option<Moment>,
) -> Result<HashMap<Name, Status>, InputError> {
    if statuses.is_empty() {
        return Ok(HashMap::new());
    }
    // During a night shift, a row may have the next morning's date. Its times are then counted on from the shift's day.
    let in_the_night = |status: &Status| {
        let night = now.filter(|now| now.time >= Time::DAY).and_then(|now| now.day);
        match night.filter(|day| day.plus(1) == status.day) {
            None => status.clone(),
            day => {
                let [time, departure] =
                    [status.time, status.departure].map(|own| own.map(|own| own + Time::DAY));
                Status { day, time, departure, ..status.clone() }
            }
        }
    };
    let statuses: Vec<_> = statuses.iter().map(in_the_night).collect();
    // The rows of each customer, in the order in which the customers first appear.
    let (mut groups, mut places) = (Vec::<Vec<&Status>>::new(), HashMap::new());
    for status in &statuses {
        let place = *places.entry(&status.customer).or_insert(groups.len());
        groups.resize(groups.len().max(place + 1), Vec::new());
        groups[place].push(status);
    }
    let (mut today, mut reopened, mut mistakes) = (HashMap::new(), Vec::new(), Vec::new());
    let record = Record::new(spec, last, now);
    for rows in &groups {
        match record.news(rows) {
            Ok(Some((status, visit))) if !visit.is_past => {
                _ = today.insert(status.customer.clone(), status)
            }
            Ok(Some((Status { customer, kind: StatusKind::Failed, time, .. }, visit))) => {
                reopened.push(Failure { customer, day: visit.day, time: time.or(visit.start) });
            }
            Ok(_) => {}
            Err(_) if mistakes.len() > MAX_MISTAKES => break,
            Err(mistake) => mistakes.push(mistake),
        }
    }
    InputError::all(mistakes)?;
    // Goods that were not collected were not delivered either.
    let names: HashSet<_> = reopened.iter().map(|one| &one.customer).collect();
    let senders = spec.customers.iter().filter(|one| names.contains(&one.id));
    for name in senders.flat_map(|one| &one.deliver_to).chain(names.iter().copied()) {
        last.completed.retain(|done| done.customer != *name);
        last.routes.iter_mut().for_each(|tour| tour.take_off(name));
    }
    last.failed.retain(|one| !names.contains(&one.customer));
    last.failed.extend(reopened);
    Ok(today)
}

/// What the problem and the last plan know of each order.
struct Record<'a> {
    orders: HashSet<&'a Name>,
    visits: HashMap<&'a Name, Visit>,
    failures: HashMap<&'a Name, &'a Failure>,
    /// How often each has failed on the day that the plan has a record of.
    attempts: HashMap<&'a Name, usize>,
    now: Option<Moment>,
}

impl<'a> Record<'a> {
    fn new(spec: &'a ProblemSpec, last: &'a Itinerary, now: Option<Moment>) -> Self {
        let first = spec.days.as_ref().and_then(|days| days.listed().ok()?.first().copied());
        let done = last
            .completed
            .iter()
            .map(|one| (&one.customer, Visit { day: one.day, start: None, is_past: true }));
        let mut visits: HashMap<_, _> = done.collect();
        for tour in &last.routes {
            let halts = tour.journey().into_iter().flat_map(|own| &own.halts);
            let mut starts =
                halts.filter(|halt| halt.kind == HaltKind::Visit).map(|halt| halt.start);
            let (day, is_past) = (tour.day, tour.day.is_some() && tour.day < first);
            visits.extend(
                tour.stops.iter().map(|stop| (stop, Visit { day, start: starts.next(), is_past })),
            );
        }
        let mut attempts = HashMap::new();
        for halt in last.today.iter().flat_map(|today| &today.logs).flat_map(|log| &log.halts) {
            *attempts.entry(&halt.at).or_default() += usize::from(halt.kind == HaltKind::Failed);
        }
        let failures = last.failed.iter().map(|one| (&one.customer, one)).collect();
        Self {
            orders: spec.customers.iter().map(|one| &one.id).collect(),
            visits,
            failures,
            attempts,
            now,
        }
    }

    /// What the rows for one order say of its last visit. A file may still have the rows of earlier attempts.
    fn news(&self, rows: &[&Status]) -> Result<Option<(Status, Visit)>, InputError> {
        let name = &rows[0].customer;
        let (visit, known) = (self.visits.get(name).copied(), self.failures.get(name).copied());
        if visit.is_none() && known.is_none() && !self.orders.contains(name) {
            let mut ids: Vec<_> = self.orders.iter().map(|id| id.as_str()).collect();
            ids.sort_unstable();
            return Err(
                rows[0].error(format_args!("there is no such order{}", did_you_mean(name, ids)))
            );
        }
        let is_today = |day| self.now.is_some_and(|now| now.day == day);
        let day = visit
            .filter(|own| own.is_past || is_today(own.day))
            .map(|own| own.day)
            .or(known.map(|own| own.day));
        let has_begun = visit.is_some_and(|own| {
            own.is_past
                || self.now.is_some_and(|now| now.day == own.day && own.start < Some(now.time))
        });
        let (mut failed, done): (Vec<&Status>, Vec<_>) =
            rows.iter().partition(|row| row.kind == StatusKind::Failed);
        failed.retain(|row| !is_recorded(row, known, day.flatten()));
        if let Some(known) = known {
            // Rows without a time are counted against the attempts that the plan knows.
            let is_same_day = Some(known.day) == day;
            let recorded = self.attempts.get(name).copied().unwrap_or_default().max(1);
            let bare = failed.iter().filter(|row| row.time.is_none()).count();
            let is_old = !has_begun || (is_same_day || !done.is_empty()) && bare <= recorded;
            if let [row, ..] = failed[..]
                && is_old
                && has_begun
                && done.is_empty()
                && bare == failed.len()
            {
                return Err(row.error(
                    "this may be the attempt that had failed already, or the next; give the `time` of each, or add a row for the next",
                ));
            }
            failed.retain(|row| !is_old || row.time.is_some());
        }
        let when = |row: &&&Status| (row.day.or(day.flatten()), row.time);
        let row = match (failed.iter().max_by_key(when), done.iter().max_by_key(when)) {
            (None, None) => return Ok(None),
            (Some(row), None) | (None, Some(row)) => row,
            (Some(failed), Some(done)) if when(&failed) < when(&done) && failed.time.is_some() => {
                done
            }
            (Some(failed), Some(_)) => {
                return Err(failed.error(
                    "another row says that it is done; if that was later, give the `time` of both",
                ));
            }
        };
        if let Some(other) =
            done.iter().find(|other| other.time.is_some() && other.time != row.time)
        {
            return Err(other.error("another row has it done at another time"));
        }
        let visit = match visit.filter(|own| own.is_past || is_today(own.day)) {
            Some(visit) => visit,
            None if known.is_some_and(|own| is_today(own.day)) && row.time.is_some() => {
                Visit { day: day.flatten(), start: None, is_past: false }
            }
            None => return Err(row.error(self.why_no_visit(visit, known))),
        };
        self.check_times(row, visit)?;
        if let Some(failed) = known.filter(|own| own.day == visit.day).and_then(|own| own.time)
            && row.time.is_some_and(|time| time <= failed)
        {
            return Err(row.error(format_args!(
                "the plan has it as failed at {}, so a further visit needs a later time; if it did not fail, start from the plan before",
                failed.to_the_minute().clock()
            )));
        }
        let is_unplanned = self.visits.get(name).is_none_or(|own| own.day != visit.day);
        Ok(Some((Status { is_unplanned, ..(*row).clone() }, visit)))
    }

    fn why_no_visit(&self, visit: Option<Visit>, known: Option<&Failure>) -> String {
        match (visit, known) {
            (_, Some(known)) if self.now.is_some_and(|now| now.day == known.day) => {
                "its visit has failed, and the plan has no other today; if one was made, give its `time`".to_owned()
            }
            (None, _) => "the plan has no visit for it".to_owned(),
            (Some(Visit { day: None, .. }), _) => "its visit is today, so say with --now how late it is".to_owned(),
            (Some(Visit { day: Some(day), .. }), _) => format!(
                "its visit is planned for {day}; give a time on that day with --now, or a later day with --from"
            ),
        }
    }

    fn check_times(&self, row: &Status, visit: Visit) -> Result<(), InputError> {
        let now =
            self.now.filter(|_| !visit.is_past).map_or(Time::new(limits::TIME), |now| now.time);
        let outside =
            row.time.iter().chain(&row.departure).find(|&&time| time < Time::ZERO || now < time);
        let cause = match (row.day.zip(visit.day), outside) {
            (Some((own, day)), _) if own != day => {
                format!(
                    "the row is for {own}, and its visit is on {day}; past midnight, count the hours on, as in 26:00"
                )
            }
            (_, Some(time)) if *time < Time::ZERO => "its time is before midnight".to_owned(),
            (_, Some(time)) => format!("{} is after --now", time.clock()),
            _ if row.departure.is_some() && row.time.is_none() => {
                "a `departure` needs a `time`".to_owned()
            }
            _ if row.departure.is_some() && row.departure < row.time => {
                "its `departure` is before its `time`".to_owned()
            }
            _ => return Ok(()),
        };
        Err(row.error(cause))
    }
}

/// Whether a row that says "failed" is about an attempt before the visit on `day`, by its own day or time.
fn is_recorded(row: &Status, known: Option<&Failure>, day: Option<Date>) -> bool {
    let is_earlier_day = row.day.is_some() && row.day < day;
    is_earlier_day
        || known.zip(row.time).is_some_and(|(known, time)| match row.day.or(day) == known.day {
            true => Some(time) <= known.time,
            false => row.day.is_none() && Some(time) == known.time,
        })
}

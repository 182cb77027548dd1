//! Works the drivers' reports into a route's times.

use std::collections::{HashMap, HashSet};

use shakedown_framework::InputError;

use super::course::Course;
use super::{Status, StatusKind};
use crate::spec::Name;
use crate::today::{Halt, HaltKind, Journey, Log};
use crate::{TakenBreak, Time};

/// A halt as it was planned, with what is known of it.
struct Entry<'a> {
    halt: Halt,
    report: Option<&'a Status>,
    /// Its real start.
    time: Option<Time>,
    /// The breaks that were planned on the way to it.
    breaks: Vec<TakenBreak>,
}

impl Course<'_> {
    /// Gives the halts up to the last one with a report their real times and order. Returns the log of those, if the
    /// planned times of the others no longer hold.
    pub(super) fn apply_reports(
        &mut self,
        reports: &HashMap<Name, Status>,
        now: Time,
    ) -> Result<Option<Log>, InputError> {
        let planned = self.journey.clone();
        let mut entries = self.entries(reports, now)?;
        if entries.iter().all(|entry| entry.report.is_none()) {
            return Ok(None);
        }
        put_in_order(&mut entries);
        for (index, entry) in entries.iter().enumerate() {
            let Some(report) = entry.report.filter(|own| own.departure.is_some()) else { continue };
            let next = entries[index + 1..].iter().find(|own| own.time.is_some());
            if let Some(next) = next.filter(|next| next.time < report.departure) {
                return Err(report.error(format_args!(
                    "its `departure` is after the `time` of {}",
                    next.halt.at
                )));
            }
        }
        let is_reordered = !entries.iter().map(|own| &own.halt).eq(&planned.halts);
        self.settled = entries
            .iter()
            .rposition(|own| own.report.is_some() || own.time.is_some())
            .map_or(0, |last| last + 1);
        let expected = entries[self.settled - 1].halt.departure;
        self.settle(&entries, now);

        let (halts, left) = (&self.journey.halts, self.journey.halts[self.settled - 1].departure);
        let next = halts.get(self.settled);
        let is_ahead = left < expected && next.is_none_or(|next| next.start >= now);
        if !(is_reordered || is_ahead || left > expected) {
            self.journey.breaks.extend(planned.breaks.iter().filter(|own| own.start >= expected));
            return Ok(None);
        }
        let waiting = next.filter(|next| next.start >= now).map(|_| now);
        Ok(Some(self.settled_log(waiting)))
    }

    /// The log of the settled halts. The vehicle waits so that its next halt does not start before `earliest`.
    fn settled_log(&self, earliest: Option<Time>) -> Log {
        let (halts, rest) = self.journey.halts.split_at(self.settled);
        let breaks = self
            .journey
            .breaks
            .iter()
            .filter(|own| halts.last().is_some_and(|last| own.end <= last.start));
        let drive =
            rest.first().map(|next| self.crew.drive(self.journey.start, halts.last(), next));
        let left = halts.last().map_or(self.journey.start, |last| last.departure);
        let free = earliest.zip(drive).map_or(left, |(earliest, drive)| left.max(earliest - drive));
        let mut breaks = breaks.copied().collect();
        self.crew.rest_while_idle(self.journey.start, &mut breaks, [left, free, free]);
        let next = rest.iter().find(|halt| halt.kind != HaltKind::Depot);
        Log {
            reloads_next: next.map(|halt| halt.kind == HaltKind::Reload),
            ..self.log_up_to(halts.to_vec(), breaks, free)
        }
    }

    /// A visit that was planned for now or later, one of `to_come`, is done only if a report says so. If the recalculated
    /// times put such a visit before now, this returns the log of the halts before it.
    pub(super) fn hold_back(&mut self, to_come: &HashSet<Name>, now: Time) -> Option<Log> {
        let is_early = |halt: &Halt| {
            halt.kind == HaltKind::Visit && halt.start < now && to_come.contains(&halt.at)
        };
        self.settled += self.journey.halts[self.settled..].iter().position(is_early)?;
        Some(self.settled_log(Some(now)))
    }

    /// Pairs each halt with its report and its breaks. The receiver of a shipment that was not collected is left out.
    fn entries<'r>(
        &self,
        reports: &'r HashMap<Name, Status>,
        now: Time,
    ) -> Result<Vec<Entry<'r>>, InputError> {
        let (whole, Journey { start, halts, breaks, .. }) = (self.crew.whole, &self.journey);
        let (mut entries, mut breaks) = (Vec::<Entry>::new(), breaks.iter().copied().peekable());
        let (mut is_next, opens) = (*start < now, self.crew.vehicle_type().hours.from);
        for halt in halts {
            let report = reports.get(&halt.at).filter(|_| halt.kind == HaltKind::Visit);
            if let Some(report) = report.filter(|own| {
                own.time.is_none() && halt.start >= now && !is_next && !halt.is_certain()
            }) {
                let planned = halt.start.to_the_minute().clock();
                return Err(report.error(format_args!(
                    "its visit is planned for {planned}, which is still to come; give its `time`"
                )));
            }
            if let Some(report) = report.filter(|own| own.time.is_some_and(|time| time < opens)) {
                return Err(report.error(format_args!(
                    "its time is before {}, when the shift of {} starts; past midnight, count the hours on, as in 26:00",
                    opens.clock(),
                    self.vehicle()
                )));
            }
            let has_time = report.is_some_and(|own| own.time.is_some()) || halt.is_certain();
            is_next = has_time || halt.start < now || is_next && !halt.is_at_customer();
            let sender = self
                .crew
                .customer(halt)
                .and_then(|one| whole.pair(one.id()))
                .map(|pair| whole.customer(pair[0]).name());
            let has_failed =
                |name: &Name| reports.get(name).is_some_and(|own| own.kind == StatusKind::Failed);
            if halt.kind == HaltKind::Visit
                && sender.is_some_and(|own| *own != halt.at && has_failed(own))
            {
                match report.filter(|own| own.kind == StatusKind::Done) {
                    Some(report) => {
                        return Err(
                            report.error("it cannot be done, as its shipment was not collected")
                        );
                    }
                    None => continue,
                }
            }
            let time = report.and_then(|own| own.time).or(halt.is_certain().then_some(halt.start));
            let breaks =
                std::iter::from_fn(|| breaks.next_if(|own| own.end <= halt.start)).collect();
            entries.push(Entry { halt: halt.clone(), report, time, breaks });
        }
        // A driver may have gone back to a failed visit unasked.
        for halt in halts.iter().rev().filter(|halt| halt.kind == HaltKind::Failed) {
            let is_listed = entries
                .iter()
                .any(|own| own.halt.kind == HaltKind::Visit && own.halt.at == halt.at);
            if let Some(report) = reports.get(&halt.at).filter(|own| own.is_unplanned && !is_listed)
            {
                let length =
                    self.crew.customer(halt).map_or(Time::ZERO, |one| one.service() + one.setup());
                let halt =
                    Halt::new(HaltKind::Visit, halt.at.clone(), [Time::ZERO, Time::ZERO, length]);
                entries.push(Entry {
                    halt,
                    report: Some(report),
                    time: report.time,
                    breaks: Vec::new(),
                });
            }
        }
        Ok(entries)
    }

    /// Makes the journey's halts those of `entries`, and its breaks those up to the last settled one. A settled halt
    /// without a real time keeps its planned one, unless the vehicle cannot have been there by then.
    fn settle(&mut self, entries: &[Entry], now: Time) {
        let (crew, journey) = (self.crew, &mut self.journey);
        (journey.halts, journey.breaks) = Default::default();
        let mut gaps = Vec::new();
        for (index, Entry { halt, report, time, breaks }) in
            entries[..self.settled].iter().enumerate()
        {
            let drive = crew.drive(journey.start, journey.halts.last(), halt);
            let latest =
                entries[index..].iter().find_map(|own| own.time).unwrap_or(now.max(halt.start));
            let resting: Time = breaks.iter().map(|own| own.end - own.start).sum();
            let left = journey.halts.last().map_or(journey.start, |last| last.departure);
            let start = time.unwrap_or(halt.start.max(left + drive + resting).min(latest));
            let start = start.max(journey.halts.last().map_or(Time::ZERO, |last| last.start));
            match journey.halts.last_mut() {
                Some(last) => last.departure = last.departure.min(start),
                None if start < halt.start => journey.start = journey.start.min(start.above(drive)),
                None => {}
            }
            let left = journey.halts.last().map_or(journey.start, |last| last.departure);
            let has_failed = report.is_some_and(|own| own.kind == StatusKind::Failed);
            let expected = start + (halt.departure - halt.start);
            let departure = match report.and_then(|own| own.departure) {
                Some(departure) => departure,
                None if has_failed && time.is_some() => start,
                None if has_failed => expected.min(now),
                None => expected,
            };
            journey.halts.push(Halt {
                kind: if has_failed { HaltKind::Failed } else { halt.kind },
                arrival: if start > halt.start { start } else { halt.arrival.max(left).min(start) },
                start,
                departure: departure.max(start),
                reported: halt.reported || report.is_some(),
                ..halt.clone()
            });
            gaps.push((left, start, drive, breaks));
        }
        // A planned break was taken if there was the time for it. If not, any other gap may have served.
        let is_changed = !entries
            .iter()
            .map(|own| &own.halt)
            .zip(&journey.halts)
            .all(|(old, new)| old.start == new.start);
        let mut idle = Vec::new();
        for (mut from, to, drive, breaks) in gaps {
            let mut resting: Time = breaks.iter().map(|own| own.end - own.start).sum();
            if breaks.is_empty() || from + drive + resting > to {
                idle.extend(is_changed.then_some([from, to - drive, to - drive]));
                continue;
            }
            for own in breaks {
                let (start, length) = (own.start.clamp(from, to - resting), own.end - own.start);
                (from, resting) = (start + length, resting - length);
                journey.breaks.push(TakenBreak { start, end: from });
            }
        }
        idle.into_iter()
            .for_each(|gap| crew.rest_while_idle(journey.start, &mut journey.breaks, gap));
        journey.halts.extend(entries[self.settled..].iter().map(|own| own.halt.clone()));
    }
}

/// Sorts by the real times. A halt without one stays behind those that were planned before it.
fn put_in_order(entries: &mut Vec<Entry>) {
    let mut latest = Time::ZERO;
    let key = |entry: &Entry| {
        latest = latest.max(entry.time.unwrap_or(entry.halt.start));
        entry.time.unwrap_or(latest)
    };
    let mut keys: Vec<_> = entries.iter().map(key).collect();
    // A visit needs its goods, so a reload that was planned before a reported visit stays before it.
    let mut earliest = Time::UNLIMITED;
    for (entry, key) in entries.iter().zip(&mut keys).rev() {
        earliest = earliest.min(entry.time.unwrap_or(earliest));
        *key = if entry.halt.is_at_customer() { *key } else { earliest.min(*key) };
    }
    let mut keyed: Vec<_> = keys.into_iter().zip(entries.drain(..)).collect();
    keyed.sort_by_key(|own| own.0);
    entries.extend(keyed.into_iter().map(|own| own.1));
}

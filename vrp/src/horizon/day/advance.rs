//! Turns the last plan's times and the drivers' reports into a log for each vehicle that has left.

use std::collections::{HashMap, HashSet};

use shakedown_framework::InputError;
use shakedown_framework::document::{did_you_mean, quoted};

use super::Status;
use super::course::{Course, Crew};
use super::cut::Service;
use crate::problem::Waivers;
use crate::report::{Tour, TourReload};
use crate::spec::{Delivery, Failure, Moment, Name};
use crate::today::{Halt, HaltKind, Journey, Log, Today};
use crate::{Itinerary, Problem, Time};

/// The day that is under way, while the last plan is brought up to date.
pub(super) struct Day<'a> {
    pub(super) whole: &'a Problem,
    pub(super) last: &'a mut Itinerary,
    pub(super) now: Moment,
    /// By customer, what is new about its visit today.
    pub(super) reports: HashMap<Name, Status>,
    pub(super) warnings: &'a mut Vec<String>,
}

impl<'a> Day<'a> {
    /// Gives the last plan a log for each vehicle that has left. `off` has the vehicles that go out of service now. The
    /// `impossible` stops do not count as made merely because their times have passed.
    pub(super) fn advance(
        &mut self,
        off: &[Name],
        impossible: &HashSet<Name>,
    ) -> Result<(), InputError> {
        let mut today =
            Today { day: self.now.day, now: self.now.time, off: self.off(off)?, logs: Vec::new() };
        let mut courses = self.courses()?;
        // `off_plan` gets the logs of the vehicles whose planned times no longer hold, and `to_come` the stops that were
        // planned for now or later.
        let (now, mut off_plan, mut to_come) = (self.now.time, Vec::new(), HashSet::new());
        for course in &mut courses {
            let is_kept = |halt: &Halt| {
                halt.kind != HaltKind::Visit
                    || !impossible.contains(&halt.at)
                    || self.reports.contains_key(&halt.at)
            };
            let later = course.journey.halts.split_off(course.logged);
            course.journey.halts.extend(later.into_iter().filter(is_kept));
            to_come.extend(
                course
                    .journey
                    .halts
                    .iter()
                    .filter(|halt| halt.start >= now)
                    .map(|halt| halt.at.clone()),
            );
            self.assume_failures(course);
            off_plan.extend(course.apply_reports(&self.reports, now)?);
        }
        off_plan.iter().for_each(|log| self.note(log));
        self.retime(&mut courses, off_plan);
        let early: Vec<_> =
            courses.iter_mut().filter_map(|course| course.hold_back(&to_come, now)).collect();
        early.iter().for_each(|log| self.note(log));
        self.retime(&mut courses, early);
        let mut listed = HashMap::<Name, usize>::new();
        self.last
            .routes
            .iter()
            .flat_map(|tour| &tour.stops)
            .for_each(|stop| *listed.entry(stop.clone()).or_default() += 1);
        for course in courses {
            let was_off = self.last.today.iter().any(|own| own.off.contains(course.vehicle()));
            let service = match was_off {
                true => Service::Off,
                false if today.off.contains(course.vehicle()) => Service::JustOff,
                false => Service::On,
            };
            let Some(mut log) = course.cut(now, service) else { continue };
            if let Some(twice) = log.visits().find(|name| listed.get(*name) > Some(&1)) {
                let cause = format!(
                    "the plan has two visits to {}, and one has begun; take the other out",
                    quoted(twice)
                );
                return Err(InputError::new("--now", cause));
            }
            self.note(&log);
            course.crew.forget_unknown(&mut log);
            self.put_in_front(&log, course.reload_after(&log));
            today.logs.push(log);
        }
        self.last.routes.retain(|tour| !tour.stops.is_empty());
        audit!(today.is_sound(), "{today:#?}");
        self.last.today = Some(today);
        Ok(())
    }

    /// The vehicles that were off already, and the `new` ones.
    fn off(&self, new: &[Name]) -> Result<Vec<Name>, InputError> {
        let mut off = self.last.today.as_ref().map(|today| today.off.clone()).unwrap_or_default();
        for id in new {
            if self.whole.find_vehicle(id).is_none() {
                let hint =
                    did_you_mean(id, self.whole.vehicles().iter().map(|one| one.id.as_str()));
                return Err(InputError::new(
                    "--off",
                    format!("there is no vehicle {}{hint}", quoted(id)),
                ));
            }
            off.extend((!off.contains(id)).then(|| id.clone()));
        }
        Ok(off)
    }

    /// Today's routes with their times.
    fn courses(&self) -> Result<Vec<Course<'a>>, InputError> {
        let (last, day) = (&*self.last, self.now.day);
        let tours = last.routes.iter().filter(|tour| tour.day == day && !tour.stops.is_empty());
        let mut worked_out: HashMap<Name, Journey> = HashMap::new();
        if tours.clone().any(|tour| tour.journey().is_none()) {
            let problem = last.remaining_problem(self.whole);
            let ahead = last.ahead(&problem).tours.into_iter().filter(|tour| tour.day == day);
            worked_out.extend(
                ahead.filter_map(|tour| Some((tour.vehicle.clone(), tour.timed(&problem)?))),
            );
        }
        let (mut seen, mut courses) = (HashSet::new(), Vec::new());
        let logs = last.today.iter().flat_map(|today| &today.logs);
        let planned = tours.map(|tour| (&tour.vehicle, Some(tour)));
        for (vehicle, tour) in planned.chain(logs.map(|log| (&log.vehicle, None))) {
            let log = last.today.as_ref().and_then(|today| today.log_of(vehicle));
            let journey = tour.and_then(Tour::journey).or(worked_out.get(vehicle));
            let has_left = log.is_some() || journey.is_some_and(|own| own.start < self.now.time);
            let wrong = |cause: &str| {
                InputError::new("--now", format!("vehicle {vehicle} has left, but {cause}"))
            };
            match (seen.insert(vehicle), Crew::new(self.whole, day, vehicle)) {
                (false, _) if tour.is_some() && has_left => {
                    return Err(wrong("the plan gives it two routes"));
                }
                (true, Some(crew)) => courses.extend(Course::new(crew, log, journey)),
                (true, None) if has_left => {
                    return Err(wrong(
                        "by the problem it does not work today; put it back, and take it out with --off",
                    ));
                }
                _ => {}
            }
        }
        Ok(courses)
    }

    /// A visit that counts as done only by the clock has failed if its customer has since been promised a later time.
    fn assume_failures(&mut self, course: &Course) {
        for (index, halt) in course.journey.halts.iter().enumerate() {
            let customer =
                self.whole.customer_named(&halt.at).filter(|_| halt.kind == HaltKind::Visit);
            let Some(promise) = customer.and_then(|one| one.appointment.as_deref()) else {
                continue;
            };
            let opens_later = promise.window.is_some_and(|window| window.from > halt.start);
            let is_later = promise.day > self.now.day
                || promise.day == self.now.day && opens_later && index >= course.logged;
            if is_later
                && halt.start < self.now.time
                && !halt.reported
                && !self.reports.contains_key(&halt.at)
            {
                self.warnings.push(format!(
                    "the visit to {} at {} counts as failed, since it has a later appointment; if it was made, cancel that",
                    halt.at,
                    halt.start.to_the_minute().clock()
                ));
                self.reports.insert(halt.at.clone(), Status::failed(halt.at.clone()));
            }
        }
    }

    /// Records the failed visits of a log, and counts its visits to orders that are gone as completed. Both kinds are
    /// taken off the routes.
    fn note(&mut self, log: &Log) {
        let old = self.last.today.as_ref().and_then(|today| today.log_of(&log.vehicle));
        let is_new = |halt| old.is_none_or(|old| !old.halts.contains(halt));
        for halt in log.halts.iter().filter(|halt| halt.is_at_customer()) {
            let (customer, day) = (halt.at.clone(), self.now.day);
            let failure = Failure { customer: customer.clone(), day, time: Some(halt.start) };
            if halt.kind == HaltKind::Failed
                && (!is_new(halt) || self.last.failed.contains(&failure))
            {
                continue;
            }
            let receiver =
                self.whole.customer_named(&customer).and_then(|one| self.whole.pair(one.id()));
            let receiver = receiver
                .filter(|_| halt.kind == HaltKind::Failed)
                .map(|pair| self.whole.customer(pair[1]).name());
            let is_known = self.whole.customer_named(&customer).is_some();
            if halt.kind == HaltKind::Failed {
                self.last.failed.retain(|one| one.customer != customer);
                self.last.failed.push(failure);
                // No vehicle goes to the receiver of a failed collection. If the status file has a row for it, that is
                // recorded too, so that the row is recognised when the file is read again.
                let row = receiver
                    .filter(|&name| *name != customer)
                    .and_then(|name| self.reports.get(name));
                if let Some(Status { customer, time, .. }) = row {
                    self.last.failed.retain(|one| one.customer != *customer);
                    self.last.failed.push(Failure {
                        customer: customer.clone(),
                        day,
                        time: time.or(Some(halt.start)),
                    });
                }
            } else if !is_known && self.last.completed.iter().all(|one| one.customer != customer) {
                self.warnings.push(format!(
                    "{customer} was served today, and the problem no longer has it, so the place of {} is less sure; keep such orders until tomorrow",
                    log.vehicle
                ));
                self.last.completed.push(Delivery {
                    customer: customer.clone(),
                    day,
                    vehicle: Some(log.vehicle.clone()),
                });
            } else if is_known {
                continue;
            }
            for name in [&customer].into_iter().chain(receiver) {
                self.last.routes.iter_mut().for_each(|tour| tour.take_off(name));
            }
        }
    }

    /// Works out the times of the routes that go on from `logs`, since the planned ones no longer hold.
    fn retime(&self, courses: &mut [Course], mut logs: Vec<Log>) {
        if logs.is_empty() {
            return;
        }
        let mut left = Itinerary::default();
        for log in &mut logs {
            let Some(course) = courses.iter().find(|course| *course.vehicle() == log.vehicle)
            else {
                continue;
            };
            course.crew.forget_unknown(log);
            left.routes.push(course.tour_after(log, self.now.day));
        }
        let today = Today { day: self.now.day, now: Time::ZERO, off: Vec::new(), logs };
        let problem = self.whole.as_of(Some(&today), &Waivers::default());
        for course in courses {
            let tour = left.routes.iter().find(|tour| tour.vehicle == *course.vehicle());
            let (log, journey) =
                (today.log_of(course.vehicle()), tour.and_then(|tour| tour.timed(&problem)));
            if let Some(retimed) =
                log.and_then(|log| Course::new(course.crew, Some(log), journey.as_ref()))
            {
                *course = Course { settled: retimed.logged, ..retimed };
            }
        }
    }

    /// Makes the log's visits the first stops of its route. `reload` is the depot that the vehicle is to go to next.
    fn put_in_front(&mut self, log: &Log, reload: Option<Name>) {
        let (day, routes) = (self.now.day, &mut self.last.routes);
        let visits: HashSet<_> = log.visits().collect();
        for tour in routes.iter_mut() {
            let begun: Vec<_> =
                tour.stops.iter().filter(|stop| visits.contains(stop)).cloned().collect();
            begun.iter().for_each(|stop| tour.take_off(stop));
        }
        let index = routes.iter().position(|tour| (tour.day, &tour.vehicle) == (day, &log.vehicle));
        let index = index.unwrap_or_else(|| {
            routes.push(Tour::empty(day, log.vehicle.clone()));
            routes.len() - 1
        });
        let tour = &mut routes[index];
        let first = log.visits().last().zip(reload).filter(|_| !tour.stops.is_empty());
        tour.reloads.splice(..0, first.map(|(after, depot)| TourReload::new(after.clone(), depot)));
        tour.stops.splice(..0, log.visits().cloned());
    }
}

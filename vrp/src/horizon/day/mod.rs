//! Brings the last plan up to date with the clock, the drivers' reports and the vehicles that are off.

mod course;
mod cut;
mod goods;
mod reports;
mod risks;
mod status;

use std::collections::{HashMap, HashSet};

use shakedown_framework::InputError;
use shakedown_framework::document::{did_you_mean, quoted};

pub use risks::Risk;
pub use status::{Status, StatusKind};

use super::Replan;
use crate::problem::Waivers;
use crate::report::{Tour, TourReload};
use crate::spec::{Delivery, Failure, Moment, Name, ProblemSpec};
use crate::today::{Halt, HaltKind, Journey, Log, Today};
use crate::{Itinerary, Problem, Time};
use course::{Course, Driver};
use cut::Service;

/// What has happened since the last plan was made.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Events {
    /// The present. By default it is that of the last plan, if that was made during the horizon's first day.
    pub now: Option<Moment>,
    /// How visits went. Without a status, one that is planned to start before `now` counts as done.
    pub statuses: Vec<Status>,
    /// The vehicles that are out of service for the rest of the day.
    pub off: Vec<Name>,
}

impl Replan {
    /// Like [`new`](Self::new), after `events`. What has begun stays as it was, and nothing new starts before now. The
    /// horizon moves on to that day.
    ///
    /// `last` should have its times, as it does from a JSON file or [`Report::itinerary`](crate::Report::itinerary). Otherwise
    /// they are worked out from `spec`. Events that contradict the problem, the plan or each other are an error.
    ///
    /// ```
    /// use shakedown_vrp::formats::{ProblemFile, ReadOptions};
    /// use shakedown_vrp::horizon::{Events, Replan, Status};
    /// use shakedown_vrp::{Itinerary, Report};
    ///
    /// let text = "
    /// travel: {type: euclidean}
    /// depots: [{id: store, location: {x: 0, y: 0}}]
    /// vehicles: [{id: van, shift: [480, 1020]}]
    /// customers: [{id: sofa, location: {x: 30, y: 0}}, {id: bed, location: {x: 60, y: 0}}]";
    /// let file = ProblemFile::parse("shop.yaml", text, &ReadOptions::default())?;
    /// let morning = Itinerary::parse("plan.sol", "Route #1: sofa bed", &file.problem)?;
    ///
    /// // The sofa was planned for 08:30, and delivered at 09:00.
    /// let mut events = Events::default();
    /// events.now = Some("09:10".parse()?);
    /// events.statuses.push(Status::done("sofa").at("09:00".parse()?));
    /// let (start, _repairs) = Replan::during(&file.spec, &morning, &events)?.start()?;
    /// let bed = &Report::of(&start).routes[0].stops[1];
    /// assert!(bed.begun && bed.start.clock() == "09:30");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn during(
        spec: &ProblemSpec,
        last: &Itinerary,
        events: &Events,
    ) -> Result<Self, InputError> {
        let (mut spec, mut last) = (spec.clone(), last.clone());
        let now = present(&mut spec, &mut last, events)?;
        let known = last.failed.clone();
        let reports = status::sort_out(&spec, &mut last, &events.statuses, now)?;
        let mut warnings = Vec::new();
        if let Some(now) = now {
            spec.allows("a day that is under way")
                .map_err(|cause| InputError::new("--now", cause))?;
            let before = Self::with_orders_of(&spec, &last, now);
            let whole = Problem::as_written(&before.spec)
                .map_err(|cause| InputError::new("the problem", cause))?;
            let impossible = last.impossible_stops(&spec);
            let mut day =
                Day { whole: &whole, last: &mut last, now, reports, warnings: &mut warnings };
            day.advance(&events.off, &impossible)?;
        }
        let failed = last.failed.iter().filter(|one| !known.contains(one));
        let just_failed = failed.map(|one| one.customer.clone()).collect();
        let mut replan = Self { just_failed, ..Self::new(&spec, &last) };
        replan.warnings.extend(warnings);
        Ok(replan)
    }

    /// With a problem that has every order on the routes of now's day, due or not.
    fn with_orders_of(spec: &ProblemSpec, last: &Itinerary, now: Moment) -> Self {
        let mut replan = Self::new(spec, last);
        let tours = last.routes.iter().filter(|tour| tour.day == now.day);
        replan.spec.past.under_way.extend(tours.flat_map(|tour| &tour.stops).cloned());
        replan
    }
}

/// The present, if a day is under way. Moves the horizon to it, and forgets the record of an earlier day.
fn present(
    spec: &mut ProblemSpec,
    last: &mut Itinerary,
    events: &Events,
) -> Result<Option<Moment>, InputError> {
    let wrong = |cause: String| InputError::new("--now", cause);
    let horizon = spec.horizon();
    let then = last.today.as_ref().map(Today::moment);
    if last.today.as_ref().is_some_and(|today| !today.is_within(horizon.as_deref())) {
        last.close_day(spec);
    }
    let Some(now) = events.now.or(last.today.as_ref().map(Today::moment)) else {
        let cause = "it needs --now, to tell what the vehicle has done; before the day starts, that can be 00:00";
        return events.off.first().map_or(Ok(None), |_| Err(InputError::new("--off", cause)));
    };
    let now = spec.start_at(now).map_err(|cause| wrong(cause.to_string()))?;
    if let Some(then) = then.filter(|then| (then.day, then.time) > (now.day, now.time)) {
        return Err(wrong(format!(
            "{now} is before {then}, up to which the plan is fixed; start from an earlier plan"
        )));
    }
    if last.today.as_ref().is_some_and(|today| today.day != now.day) {
        last.close_day(spec);
    }
    // Only one day can be under way.
    for (tour, journey) in last.routes.iter().filter_map(|tour| Some((tour, tour.journey()?))) {
        let days = now.day.zip(tour.day).map_or(0, |(today, own)| today.since(own));
        let own = Moment { day: tour.day, time: now.time + Time(Time::DAY.0 * i64::from(days)) };
        if days > 0 && journey.halts.last().is_some_and(|halt| halt.start >= own.time) {
            return Err(wrong(format!(
                "{tour} still has visits to make; for its night, write \"{own}\""
            )));
        } else if days < 0 && journey.start < own.time {
            return Err(wrong(format!(
                "by then {tour} has left, and only one day can be under way"
            )));
        }
    }
    Ok(Some(now))
}

/// The day that is under way, while the last plan is brought up to date.
struct Day<'a> {
    whole: &'a Problem,
    last: &'a mut Itinerary,
    now: Moment,
    /// By customer, what is new about its visit today.
    reports: HashMap<Name, Status>,
    warnings: &'a mut Vec<String>,
}

impl<'a> Day<'a> {
    fn advance(&mut self, off: &[Name], impossible: &HashSet<Name>) -> Result<(), InputError> {
        let mut today =
            Today { day: self.now.day, now: self.now.time, off: self.off(off)?, logs: Vec::new() };
        let mut courses = self.courses()?;
        let (now, mut halfway, mut to_come) = (self.now.time, Vec::new(), HashSet::new());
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
            halfway.extend(course.take_in(&self.reports, now)?);
        }
        halfway.iter().for_each(|log| self.note(log));
        self.retime(&mut courses, halfway);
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
            let service = match self
                .last
                .today
                .as_ref()
                .is_some_and(|own| own.off.contains(course.vehicle()))
            {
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
            course.driver.forget_unknown(&mut log);
            self.put_in_front(&log, course.reload_after(&log));
            today.logs.push(log);
        }
        self.last.routes.retain(|tour| !tour.stops.is_empty());
        debug_assert!(today.is_sound(), "{today:#?}");
        self.last.today = Some(today);
        Ok(())
    }

    /// Those that were off already, and the `new` ones.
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
            let problem = last.setting(self.whole);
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
            match (seen.insert(vehicle), Driver::new(self.whole, day, vehicle)) {
                (false, _) if tour.is_some() && has_left => {
                    return Err(wrong("the plan gives it two routes"));
                }
                (true, Some(driver)) => courses.extend(Course::new(driver, log, journey)),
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

    /// Notes the failures of a log, and takes its halts off the routes.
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
                // Nobody drives to the receiver, but a row that has it as failed must be known when it is read again.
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
            course.driver.forget_unknown(log);
            left.routes.push(course.tour_after(log, self.now.day));
        }
        let today = Today { day: self.now.day, now: Time::ZERO, off: Vec::new(), logs };
        let problem = self.whole.as_of(Some(&today), &Waivers::default());
        for course in courses {
            let tour = left.routes.iter().find(|tour| tour.vehicle == *course.vehicle());
            let (log, journey) =
                (today.log_of(course.vehicle()), tour.and_then(|tour| tour.timed(&problem)));
            if let Some(retimed) =
                log.and_then(|log| Course::new(course.driver, Some(log), journey.as_ref()))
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
            routes.push(Tour::new(day, log.vehicle.clone(), [""; 0]));
            routes.len() - 1
        });
        let tour = &mut routes[index];
        let first = log.visits().last().zip(reload).filter(|_| !tour.stops.is_empty());
        tour.reloads.splice(..0, first.map(|(after, depot)| TourReload::new(after.clone(), depot)));
        tour.stops.splice(..0, log.visits().cloned());
    }
}

//! Brings the last plan up to date with the clock, the drivers' reports and the vehicles that are off.

mod advance;
mod course;
mod cut;
mod goods;
mod reports;
mod risks;
mod status;

use shakedown_framework::InputError;

pub use risks::Risk;
pub use status::{Status, StatusKind};

use super::Replan;
use crate::spec::{Moment, Name, ProblemSpec};
use crate::today::Today;
use crate::{Itinerary, Problem, Time};
use advance::Day;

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
        let reports = status::match_to_visits(&spec, &mut last, &events.statuses, now)?;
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

    /// Like [`new`](Self::new), but its problem has every order on the routes of the day of `now`, even one that is not due.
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

//! Planning day after day: carry a plan over to a new horizon, offer appointments, and book them.
//!
//! ```
//! use shakedown_vrp::horizon::Replan;
//! use shakedown_vrp::report::Tour;
//! use shakedown_vrp::spec::{Customer, Days, Depot, Location, ProblemSpec, Travel, Vehicle};
//! use shakedown_vrp::{Itinerary, Report, Time};
//!
//! let (monday, tuesday) = ("2027-03-01".parse()?, "2027-03-02".parse()?);
//! let mut spec = ProblemSpec::new(Travel::Euclidean(Default::default()));
//! spec.days = Some(Days::between(monday, tuesday));
//! spec.depots.push(Depot::new("store", Location::xy(0.0, 0.0)));
//! spec.vehicles.push(Vehicle::new("van"));
//! spec.customers.push(Customer::new("sofa", Location::xy(3.0, 4.0)));
//! let yesterday = Itinerary::new([Tour::new(Some(monday), "van", ["sofa"])]);
//!
//! // On Tuesday the sofa is delivered, and someone orders a bed.
//! spec.start_on(tuesday)?;
//! spec.customers.push(Customer::new("bed", Location::xy(6.0, 8.0)));
//! let offers = Replan::new(&spec, &yesterday).propose("bed", Time::new(120.0), 3)?;
//! assert_eq!(offers.proposals[0].extra_cost.get(), 20.0);
//! spec.appointments.push(offers.proposals[0].appointment("bed"));
//!
//! // A search goes on from this plan.
//! let (start, _repairs) = Replan::new(&spec, &yesterday).start()?;
//! assert_eq!(Report::of(&start).completed[0].customer.as_str(), "sofa");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod book;
mod changes;
mod day;
mod propose;
mod simulate;
mod slot;
mod start;
mod warnings;

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;

use shakedown_framework::document::{did_you_mean, quoted};

pub use book::Confirmed;
pub use changes::Changes;
pub use day::{Events, Risk, Status, StatusKind};
pub use propose::{Proposal, Proposals};
pub use simulate::{LeftOut, Simulated, Simulation};

use crate::spec::{Appointment, Date, Delivery, Name, ProblemSpec, Window};
use crate::{Customer, InvalidProblem, Itinerary, Plan, Problem, Report, Time};

/// Today's problem, with the last plan that was made. What that plan serves before today's horizon
/// is completed.
#[derive(Clone, Debug)]
pub struct Replan {
    /// The problem, with what is known of earlier days in its `past`.
    spec: ProblemSpec,
    /// The last plan's routes from the horizon's first day on.
    ahead: Itinerary,
    horizon: Option<Vec<Date>>,
    /// The completed customers that the last plan did not yet list as completed.
    just_completed: Vec<Name>,
    /// The customers whose failed visits the last plan did not yet know of.
    just_failed: Vec<Name>,
    warnings: Vec<String>,
}

/// Why an appointment cannot be offered or booked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BookingError {
    /// The request or the problem has a mistake.
    Invalid(String),
    /// The plan has no place for the appointment.
    NoPlace(String),
}

impl fmt::Display for BookingError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (Self::Invalid(message) | Self::NoPlace(message)) = self;
        f.write_str(message)
    }
}

impl std::error::Error for BookingError {}

impl From<InvalidProblem> for BookingError {
    fn from(invalid: InvalidProblem) -> Self {
        Self::Invalid(invalid.0.into_iter().map(|(_, cause)| cause).collect::<Vec<_>>().join("; "))
    }
}

impl Replan {
    /// `spec` is the problem as it stands today, and `last` need not fit it any more.
    pub fn new(spec: &ProblemSpec, last: &Itinerary) -> Self {
        let horizon = spec.horizon();
        let first = horizon.as_ref().and_then(|days| days.first().copied());
        let mut last = Cow::Borrowed(last);
        if last.today.as_ref().is_some_and(|today| !today.is_within(horizon.as_deref())) {
            last.to_mut().close_day(spec);
        }
        let (past, ahead): (Vec<_>, Vec<_>) =
            last.routes.iter().cloned().partition(|tour| tour.day.is_some() && tour.day < first);
        let (past, mut ahead) = (Itinerary::new(past).deliveries(), Itinerary::new(ahead));

        // Of a delivery that failed and its second attempt, the second stands.
        let (mut completed, mut seen) =
            ([last.completed.as_slice(), &past].concat(), HashSet::new());
        completed.reverse();
        completed.retain(|delivery| seen.insert(delivery.customer.clone()));
        completed.reverse();

        let mut spec = spec.clone();
        ahead.today = last.today.clone();
        let mut warnings = warnings::doubtful_visits(&spec, &past, &ahead, first);
        spec.take_over(&last.failed, ahead.today.as_ref(), &seen);
        ahead.failed = spec.past.failed.clone();
        warnings.extend(warnings::promises_outside_orders(&spec, &ahead, first));
        (spec.past.completed, spec.past.planned) = (completed, ahead.deliveries());
        let just_completed = past.into_iter().map(|delivery| delivery.customer).collect();
        Self { spec, ahead, horizon, just_completed, just_failed: Vec::new(), warnings }
    }

    /// Replaces the last plan's routes by those of `edited`, and keeps its record of what is completed or has begun. This
    /// is for a plan that was edited as a spreadsheet, which has no such record.
    #[must_use]
    pub fn with_routes_of(mut self, edited: &Itinerary) -> Self {
        let first = self.first_day();
        let mut routes = edited.routes.clone();
        routes.retain(|tour| tour.day.is_none() || tour.day >= first);
        for tour in routes.iter_mut().filter(|tour| tour.day == first) {
            // The spreadsheet is older than the news that these have failed.
            self.just_failed.iter().for_each(|name| tour.take_off(name));
        }
        self.ahead.routes = routes;
        self.spec.past.planned = self.ahead.deliveries();
        self
    }

    /// The last plan as things stand, with nothing planned anew: what it costs and which rules it breaks.
    pub fn check(&self) -> Result<Report, InvalidProblem> {
        let problem = Problem::as_written(&self.spec)?;
        let completed = problem.completed().to_vec();
        Ok(Report::check(&problem, &Itinerary { completed, ..self.ahead.clone() }))
    }

    /// The problem that goes with the report of [`check`](Self::check), as writing that report to a file needs it.
    pub fn problem(&self) -> Result<Problem, InvalidProblem> {
        Ok(Problem::as_written(&self.spec)?.as_of(self.ahead.today.as_ref(), &Default::default()))
    }

    /// Sentences about input that looks like a mistake, and about what had to be assumed.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A customer's appointment, unless its day has passed.
    pub fn promise_to(&self, customer: &str) -> Option<&Appointment> {
        let own = self.spec.appointments.iter().find(|one| one.customer.as_str() == customer);
        own.filter(|appointment| !appointment.is_past(self.horizon.as_deref()))
    }

    fn first_day(&self) -> Option<Date> {
        self.horizon.as_ref()?.first().copied()
    }

    /// The index of a customer that is to get an appointment, or the reason why it cannot.
    fn index_of(&self, customer: &str) -> Result<usize, BookingError> {
        self.spec.allows("appointments").map_err(BookingError::Invalid)?;
        let names = || self.spec.customers.iter().map(|known| known.id.as_str());
        names().position(|known| known == customer).ok_or_else(|| {
            let (name, hint) = (quoted(customer), did_you_mean(customer, names()));
            BookingError::Invalid(format!("the problem has no customer {name}{hint}"))
        })
    }

    /// Refuses a customer whose visit today has begun.
    fn check_open(&self, customer: &str) -> Result<(), BookingError> {
        let mut logs = self.ahead.today.iter().flat_map(|today| &today.logs);
        logs.find(|log| log.visits().any(|name| name.as_str() == customer)).map_or(Ok(()), |log| {
            let (name, vehicle) = (quoted(customer), &log.vehicle);
            Err(BookingError::Invalid(format!(
                "{vehicle} has served {name} today, or is on its way there; to call the visit off, give it the status `failed` with --status"
            )))
        })
    }

    /// The part of a customer's window on `day` that can still be promised: from now on, and after any failed visit.
    fn not_past(&self, customer: &str, day: Option<Date>, window: Window) -> Window {
        let now = self.ahead.today.as_ref().filter(|today| today.day == day).map(|today| today.now);
        let failure = self
            .ahead
            .failed
            .iter()
            .find(|one| one.customer.as_str() == customer && one.day == day);
        let after =
            failure.and_then(|one| one.time).map(|time| Time::new(time.get().floor() + 1.0));
        Window { from: now.max(after).map_or(window.from, |time| time.max(window.from)), ..window }
    }

    /// A copy in which the customer has never been booked or served. The customer keeps any place in the last plan.
    fn reopened(&self, customer: &str) -> Result<Self, BookingError> {
        let (index, mut rest) = (self.index_of(customer)?, self.clone());
        self.check_open(customer)?;
        let is_other = |delivery: &Delivery| delivery.customer.as_str() != customer;
        if !self.spec.past.completed.iter().all(is_other) {
            // The days of a failed delivery have passed.
            rest.spec.customers[index].days = None;
        }
        // Goods that were not collected were not delivered either.
        let receiver = self.spec.customers[index].deliver_to.as_ref();
        rest.spec.past.completed.retain(|done| is_other(done) && Some(&done.customer) != receiver);
        let is_reopened = rest.spec.past.completed.len() < self.spec.past.completed.len();
        if let Some(receiver) = receiver.filter(|_| is_reopened) {
            rest.spec
                .customers
                .iter_mut()
                .filter(|one| one.id == *receiver)
                .for_each(|one| one.days = None);
            rest.spec
                .appointments
                .retain(|one| one.customer != *receiver || !one.is_past(self.horizon.as_deref()));
        }
        rest.spec.appointments.retain(|appointment| appointment.customer.as_str() != customer);
        Ok(rest)
    }

    /// Takes a customer off its route. The route may then break a rule or lack a road, and lose
    /// further stops.
    fn without(mut self, customer: &str) -> Self {
        self.ahead.routes.iter_mut().for_each(|tour| tour.take_off(customer));
        self
    }

    /// The [start](Self::start), without a price on stability.
    fn with_promises(mut self) -> Result<Plan, BookingError> {
        self.spec.past.planned.clear();
        Ok(self.start()?.0)
    }
}

/// The customers other than `own` that `before` serves and `after` does not.
fn lost<'a>(before: &Plan, after: &'a Plan, own: &str) -> Vec<&'a Customer> {
    let was_served = |name: &Name| {
        before.problem().customer_named(name).is_some_and(|one| before.position(one.id()).is_some())
    };
    let left_out =
        after.problem().customers().iter().filter(|one| after.position(one.id()).is_none());
    left_out.filter(|one| one.name().as_str() != own && was_served(one.name())).collect()
}

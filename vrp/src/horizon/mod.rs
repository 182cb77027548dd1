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
mod propose;
mod simulate;
mod slot;

use std::collections::HashSet;
use std::fmt;

use shakedown_framework::document::{did_you_mean, quoted};

pub use book::Confirmed;
pub use changes::Changes;
pub use propose::{Proposal, Proposals};
pub use simulate::{LeftOut, Simulated, Simulation};

use crate::operators::Inserter;
use crate::report::Repair;
use crate::spec::{Appointment, Date, Delivery, Name, ProblemSpec};
use crate::{Customer, CustomerId, InvalidProblem, Itinerary, Plan, Problem};

/// Where the last plan cannot keep all appointments, this many of the newest are tried elsewhere.
const MAX_MOVED: usize = 3;

/// Today's problem, with the last plan that was made. What that plan serves before today's horizon
/// is completed.
#[derive(Clone, Debug)]
pub struct Replan {
    /// With its past.
    spec: ProblemSpec,
    /// The last plan's routes from the horizon's first day on.
    ahead: Itinerary,
    horizon: Option<Vec<Date>>,
    /// Those whom the last plan did not yet list as completed.
    just_completed: Vec<Name>,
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
        let horizon = spec.days.as_ref().and_then(|days| days.listed().ok());
        let first = horizon.as_ref().and_then(|days| days.first().copied());
        let (past, ahead): (Vec<_>, Vec<_>) =
            last.routes.iter().cloned().partition(|tour| tour.day.is_some() && tour.day < first);
        let (past, ahead) = (Itinerary::new(past).deliveries(), Itinerary::new(ahead));

        // Of a delivery that failed and its second attempt, the second stands.
        let (mut completed, mut seen) =
            ([last.completed.as_slice(), &past].concat(), HashSet::new());
        completed.reverse();
        completed.retain(|delivery| seen.insert(delivery.customer.clone()));
        completed.reverse();

        let mut spec = spec.clone();
        (spec.past.completed, spec.past.planned) = (completed, ahead.deliveries());
        let just_completed = past.into_iter().map(|delivery| delivery.customer).collect();
        Self { spec, ahead, horizon, just_completed }
    }

    /// The plan to search on from, and the stops that no longer fit. The appointments made since the
    /// last plan are worked in, in order. Its problem leaves the completed customers out, and charges
    /// the objective's `stability` for moving the others.
    pub fn start(&self) -> Result<(Plan, Vec<Repair>), InvalidProblem> {
        let problem = Problem::new(&self.spec)?;
        let named = |one: &Appointment| Some(problem.customer_named(&one.customer)?.id());
        let booked: Vec<_> = self.spec.appointments.iter().filter_map(named).collect();
        let start = |ahead: &Itinerary| {
            let (mut plan, repairs) = ahead.restore(&problem);
            Inserter::default().keep_promises(&mut plan, &booked);
            (plan, repairs)
        };
        let is_broken = |plan: &Plan, one: CustomerId| plan.position(one).is_none();
        let broken = |plan: &Plan| booked.iter().filter(|&&one| is_broken(plan, one)).count();
        let mut best = start(&self.ahead);
        // A new appointment may have pushed older ones off its route, where it could have moved itself.
        for &new in booked.iter().rev().take(MAX_MOVED) {
            let is_pushed_off = |repair: &Repair| {
                problem
                    .customer_named(&repair.customer)
                    .is_some_and(|one| one.is_booked() && is_broken(&best.0, one.id()))
            };
            if best.1.iter().any(is_pushed_off) {
                let mut ahead = self.ahead.clone();
                ahead
                    .routes
                    .iter_mut()
                    .for_each(|tour| tour.take_off(problem.customer(new).name()));
                best = Some(start(&ahead))
                    .filter(|other| broken(&other.0) < broken(&best.0))
                    .unwrap_or(best);
            }
        }
        Ok(best)
    }

    /// A customer's appointment, unless its day has passed.
    pub fn promise_to(&self, customer: &str) -> Option<&Appointment> {
        let own = self.spec.appointments.iter().find(|one| one.customer.as_str() == customer);
        own.filter(|appointment| !appointment.is_past(self.horizon.as_deref()))
    }

    fn know(&self, customer: &str) -> Result<usize, BookingError> {
        let names = || self.spec.customers.iter().map(|known| known.id.as_str());
        names().position(|known| known == customer).ok_or_else(|| {
            let (name, hint) = (quoted(customer), did_you_mean(customer, names()));
            BookingError::Invalid(format!("the problem has no customer {name}{hint}"))
        })
    }

    /// The same, as if a customer had never been booked or served. It keeps any place in the last plan.
    fn reopened(&self, customer: &str) -> Result<Self, BookingError> {
        let (index, mut rest) = (self.know(customer)?, self.clone());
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

    /// The same, with a customer taken off its route. The route may then break a rule or lack a road, and lose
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

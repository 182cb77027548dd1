//! What it costs to promise times before all orders are known: section 7.7 of Horn (2017).

use std::collections::HashMap;

use serde::Serialize;
use shakedown_framework::setting::Count;
use shakedown_framework::{Random, Run, Schedule, Stop};

use super::{BookingError, Replan, slot};
use crate::spec::{Customer, DayWindow, ProblemSpec, Window};
use crate::{Itinerary, Plan, Problem, Report, Time};

/// Orders become known in batches, in a random order and without windows. Each batch is planned
/// and then booked as planned. At the end, all are planned once more with their appointments.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Simulation {
    /// The number of batches.
    pub batches: Count,
    /// How many orders of arrival are tried.
    pub runs: Count,
    /// The width of an appointment.
    pub width: Time,
    /// The limits of each full search.
    pub full: Stop,
    /// The limits of the search that stands for times chosen by customers.
    pub quick: Stop,
    /// The seed of the orders of arrival and of the searches.
    pub seed: u64,
}

/// The means over the runs of a [`Simulation`].
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Simulated {
    /// The cost with all orders known at once, and no appointments.
    pub one_step: f64,
    /// The final cost if each batch has a full search before it is booked.
    pub logistics_driven: f64,
    /// The final cost if it has only a quick one.
    pub customer_driven: f64,
    /// How many appointments the final plans do not keep, in all.
    pub broken_appointments: usize,
    /// How many customers each kind of final plan leaves out.
    pub unserved: LeftOut,
}

/// The mean numbers of unserved customers, for the plans whose costs [`Simulated`] has.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LeftOut {
    /// With all orders known at once.
    pub one_step: f64,
    /// With a full search for each batch.
    pub logistics_driven: f64,
    /// With a quick one.
    pub customer_driven: f64,
}

impl Default for Simulation {
    fn default() -> Self {
        Self {
            batches: Count::new(5),
            runs: Count::new(8),
            width: Time::new(30.0),
            full: Stop::never().after_iterations(50_000),
            quick: Stop::never().after_iterations(50),
            seed: 1,
        }
    }
}

impl Simulation {
    /// Simulates `spec` without its windows and appointments. After each run, `on_run` is told how many
    /// are done.
    pub fn run(
        &self,
        spec: &ProblemSpec,
        schedule: &Schedule<Plan>,
        mut on_run: impl FnMut(usize),
    ) -> Result<Simulated, BookingError> {
        slot::check_width(self.width)?;
        let (mut spec, mut random) = (spec.clone(), Random::new(self.seed));
        // Orders that are not due would thin out the batches.
        let problem = Problem::new(&spec)?;
        let not_due = spec.customers.extract_if(.., |customer| {
            problem.customer_named(&customer.id).is_none_or(|own| own.absent_partner.is_some())
        });
        spec.past.absent = not_due.map(|customer| customer.id).collect();
        for customer in &mut spec.customers {
            // The days on which a customer is closed stay closed.
            let has_days = |windows: &Vec<DayWindow>| windows.iter().all(|one| one.days.is_some());
            (customer.window, customer.windows) = (None, customer.windows.take().filter(has_days));
            customer.windows.iter_mut().flatten().for_each(|one| one.window = Window::OPEN);
        }
        spec.appointments.clear();
        spec.objective.stability = Default::default();

        let (mut sums, runs) = (Simulated::default(), self.runs.get() as f64);
        for done in 1..=self.runs.get() {
            random.shuffle(&mut spec.customers);
            // A shipment becomes known as a whole: each receiver follows its sender.
            let shipment = |one: &Customer| one.deliver_to.as_ref().unwrap_or(&one.id).clone();
            let places: HashMap<_, _> = spec.customers.iter().map(shipment).zip(0..).collect();
            spec.customers
                .sort_by_cached_key(|one| (places[&shipment(one)], one.deliver_to.is_none()));
            let seed = random.below(u32::MAX as usize) as u64;
            let solve = |spec: &ProblemSpec, last: &Itinerary, stop: Stop| {
                let (start, _) = Replan::new(spec, last).start()?;
                let outcome = Run::new(stop).seed(seed).try_schedule(start, schedule);
                outcome.map(|outcome| outcome.best).map_err(|error| {
                    BookingError::Invalid(format!("with the orders known so far, {error}"))
                })
            };
            let plans = [
                solve(&spec, &Itinerary::default(), self.full)?,
                self.in_batches(&spec, self.full, solve)?,
                self.in_batches(&spec, self.quick, solve)?,
            ];
            let costs = [&mut sums.one_step, &mut sums.logistics_driven, &mut sums.customer_driven];
            let LeftOut { one_step, logistics_driven, customer_driven } = &mut sums.unserved;
            for ((plan, cost), unserved) in
                plans.iter().zip(costs).zip([one_step, logistics_driven, customer_driven])
            {
                let report = Report::of(plan);
                *cost += report.cost.total.get() / runs;
                *unserved += report.unserved.len() as f64 / runs;
                let broken = report.violations.iter().filter(|broken| broken.rule == "appointment");
                sums.broken_appointments += broken.count();
            }
            on_run(done);
        }
        Ok(sums)
    }

    fn in_batches(
        &self,
        all: &ProblemSpec,
        stop: Stop,
        solve: impl Fn(&ProblemSpec, &Itinerary, Stop) -> Result<Plan, BookingError>,
    ) -> Result<Plan, BookingError> {
        let (mut known, mut last) = (all.clone(), Itinerary::default());
        let batches = self.batches.get().min(all.customers.len());
        for batch in 1..=batches {
            let count = all.customers.len() * batch / batches;
            let count = count + usize::from(all.customers[count - 1].deliver_to.is_some());
            let (arrived, to_come) = all.customers.split_at(count.min(all.customers.len()));
            known.customers = arrived.to_vec();
            known.past.absent =
                all.past.absent.iter().chain(to_come.iter().map(|one| &one.id)).cloned().collect();
            let plan = solve(&known, &last, stop)?;
            last = Itinerary::of(&plan);
            let stops = plan.used_routes().flat_map(|route| plan.stops(route));
            let served = stops.map(|&stop| plan.problem().customer(stop));
            let new: Vec<_> =
                served.filter(|one| !one.is_booked()).map(|one| one.name().clone()).collect();
            let booked = Replan::new(&known, &last).book_as_planned(&new, self.width, false)?;
            known.appointments.extend(booked);
        }
        solve(&known, &last, self.full)
    }
}

//! The promises that the last plan would break, as things stand.

use serde::Serialize;

use crate::horizon::Replan;
use crate::spec::{Name, Window};
use crate::today::HaltKind;
use crate::{InvalidProblem, Problem, Time};

/// A promise for today that is broken if the vehicles drive on as they were planned.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Risk {
    /// To whom it was made.
    pub customer: Name,
    /// When the visit has to start.
    pub window: Window,
    /// The vehicle that was to make it.
    pub vehicle: Name,
    /// When that would start it, or `None` if it is off.
    pub expected: Option<Time>,
}

impl Replan {
    /// The promises that delays and breakdowns have put at risk. A search may still keep them.
    pub fn at_risk(&self) -> Result<Vec<Risk>, InvalidProblem> {
        if self.ahead.today.is_none() {
            return Ok(Vec::new());
        }
        Ok(self.risks_in(&Problem::as_written(&self.spec)?))
    }

    pub(in crate::horizon) fn risks_in(&self, whole: &Problem) -> Vec<Risk> {
        let Some(today) = &self.ahead.today else { return Vec::new() };
        let problem = self.ahead.remaining_problem(whole);
        let (day, mut risks) = (problem.day_index(today.day), Vec::new());
        for tour in self.ahead.ahead(&problem).tours.iter().filter(|tour| tour.day == today.day) {
            let is_off = today.off.contains(&tour.vehicle);
            let halts = tour.timed(&problem).into_iter().flat_map(|journey| journey.halts);
            for halt in halts.filter(|halt| halt.kind == HaltKind::Visit) {
                let customer = problem.whole().customer_named(&halt.at);
                let is_today = |one: &&crate::Customer| one.is_booked() && one.days.contains(day);
                let Some(window) =
                    customer.filter(is_today).map(|one| one.window_at(day, halt.start))
                else {
                    continue;
                };
                let expected =
                    Some(halt.start).filter(|_| !(is_off && tour.stops.contains(&halt.at)));
                if expected.is_none_or(|start| start > window.to && start >= today.now) {
                    risks.push(Risk {
                        customer: halt.at,
                        window,
                        vehicle: tour.vehicle.clone(),
                        expected,
                    });
                }
            }
        }
        risks
    }
}

//! Checks and prices a route's times.

use super::Checker;
use crate::evaluation::{Amounts, Timetable};
use crate::problem::VehicleType;
use crate::report::{SEVERAL_RESTS, Tour};
use crate::{Cost, Problem, Time};

impl Checker<'_> {
    /// `vehicle` and `table` are those of the whole route, and `problem` has its customers.
    pub(super) fn times(
        &mut self,
        tour: &Tour,
        vehicle: &VehicleType,
        (problem, table): (&Problem, &Timetable),
    ) {
        let broken = self.penalties.broken(table.amounts);
        for visit in table.visits.iter().filter(|visit| visit.lateness > Time::ZERO) {
            let customer = problem.customer(visit.customer);
            let what = format!("it reaches {} {} minutes late", customer.name(), visit.lateness);
            if customer.is_booked() {
                self.violation("appointment", tour, what);
            } else if broken.lateness > Time::ZERO {
                self.violation("lateness", tour, what);
            }
        }
        let note = if vehicle.breaks.rests.len() > 1 { SEVERAL_RESTS } else { "" };
        for (rule, amount, limit) in [
            ("shift_overtime", broken.shift_overtime, "the end of the shift"),
            ("duration_overtime", broken.duration_overtime, "the maximum duration"),
        ] {
            if amount > Time::ZERO {
                self.violation(
                    rule,
                    tour,
                    format_args!("it runs {amount} minutes past {limit}{note}"),
                );
            }
        }
        if broken.late_breaks > Time::ZERO {
            let late = broken.late_breaks;
            self.violation(
                "breaks",
                tour,
                format_args!("the crew gets its break {late} minutes too late{note}"),
            );
        }
        // A hard limit has no price, so it adds nothing here even when it is broken.
        let Amounts {
            waiting,
            lateness,
            shift_overtime,
            duration_overtime,
            missed_appointments: _,
            late_breaks: _,
        } = table.amounts.zip(self.penalties.time).map(|(amount, rate)| rate.uncapped(amount.0));
        for (sum, cost) in [
            (&mut self.cost.wages, vehicle.wage.uncapped((table.end - table.start).0)),
            (&mut self.cost.waiting, waiting),
            (&mut self.cost.lateness, lateness),
            (&mut self.cost.shift_overtime, shift_overtime),
            (&mut self.cost.duration_overtime, duration_overtime),
        ] {
            *sum = Cost((sum.0 as u128 + cost).min(Cost::UNLIMITED.0 as u128) as i64);
        }
    }
}

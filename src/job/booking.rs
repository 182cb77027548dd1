//! Which appointments a request to book leads to.

use std::collections::HashSet;

use shakedown_vrp::Time;
use shakedown_vrp::horizon::{BookingError, Replan};
use shakedown_vrp::spec::{Appointment, Date, Name, Window};

use super::{Warn, names, when};

/// Each field is the flag of that name of the command `book`.
#[expect(missing_docs)]
pub struct Booking {
    pub customers: Vec<Name>,
    pub through: Option<Date>,
    pub window: Time,
    pub keep_vehicle: bool,
    pub at: Option<Window>,
    pub day: Option<Date>,
    pub vehicle: Option<Name>,
    pub replace: bool,
}

impl Booking {
    /// The appointments that are to be added, or to replace their customers' old ones.
    pub fn appointments(
        &self,
        replan: &Replan,
        warn: Warn,
    ) -> Result<Vec<Appointment>, BookingError> {
        if self.at.is_some() {
            return self.chosen(replan, warn);
        }
        let is_open = |id: &Name| self.replace || replan.promise_to(id).is_none();
        let kept: Vec<_> = self.customers.iter().filter(|id| !is_open(id)).cloned().collect();
        if !kept.is_empty() {
            warn(vec![format!(
                "already booked, and left as they are without --replace: {}",
                names(&kept)
            )]);
        }
        let planned = self.through.map(|day| replan.planned_through(day)).transpose()?;
        let (mut all, mut seen) =
            ([self.customers.clone(), planned.unwrap_or_default()].concat(), HashSet::new());
        all.retain(|id| is_open(id) && seen.insert(id.clone()));
        replan.book_as_planned(&all, self.window, self.keep_vehicle)
    }

    /// The appointment that `at` asks for, or none if the customer has exactly that one already.
    fn chosen(&self, replan: &Replan, warn: Warn) -> Result<Vec<Appointment>, BookingError> {
        let [id] = &self.customers[..] else {
            return Err(BookingError::Invalid("--at books one customer at a time".into()));
        };
        let mut chosen = Appointment::new(id.clone());
        (chosen.day, chosen.window, chosen.vehicle) = (self.day, self.at, self.vehicle.clone());
        if let Some(old) = replan.promise_to(id).filter(|_| !self.replace) {
            let cause = format!(
                "{id} already has the appointment {}; --replace changes it",
                when(old.day, old.window)
            );
            return if *old == chosen { Ok(Vec::new()) } else { Err(BookingError::Invalid(cause)) };
        }
        let displaced = replan.confirm(&chosen)?.displaced;
        if !displaced.is_empty() {
            warn(vec![format!("this takes the place of {}; solve again", names(&displaced))]);
        }
        Ok(vec![chosen])
    }
}

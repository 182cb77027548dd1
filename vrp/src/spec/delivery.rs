use serde::{Deserialize, Serialize};

use super::{Appointment, Date, Failure, Name};

/// When and by whom a customer was served, or is to be.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(expecting = "a delivery, like {\"customer\": \"order-3\", \"day\": \"2027-02-26\"}")]
#[non_exhaustive]
pub struct Delivery {
    /// The customer.
    pub customer: Name,
    /// The day, if it is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub day: Option<Date>,
    /// The vehicle, if it is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub vehicle: Option<Name>,
}

impl Delivery {
    /// Whether `appointment` is a new one within the horizon, so that this delivery has failed.
    pub(crate) fn is_reopened_by(
        &self,
        appointment: &Appointment,
        horizon: Option<&[Date]>,
    ) -> bool {
        appointment.day > self.day && appointment.is_within(horizon)
    }
}

impl Appointment {
    /// Whether it has a day from the horizon's first to its last, be that a working day or not.
    pub(crate) fn is_within(&self, horizon: Option<&[Date]>) -> bool {
        let (days, day) = (horizon.unwrap_or_default(), self.day.as_ref());
        day.is_some() && days.first() <= day && day <= days.last()
    }

    /// Whether its day is before the horizon.
    pub(crate) fn is_past(&self, horizon: Option<&[Date]>) -> bool {
        self.day.is_some() && self.day.as_ref() < horizon.and_then(<[Date]>::first)
    }
}

/// What a problem knows from earlier days. It is in no problem file.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Past {
    pub(crate) completed: Vec<Delivery>,
    pub(crate) failed: Vec<Failure>,
    /// The orders on the routes of a day that is under way. The problem has them even if they are no longer due.
    pub(crate) under_way: Vec<Name>,
    /// Where the last plan has its customers.
    pub(crate) planned: Vec<Delivery>,
    /// Vehicles that appointments and orders may name although they have left the fleet.
    pub(crate) retired: Vec<Name>,
    /// Customers that rules may name although the problem does not have them.
    pub(crate) absent: Vec<Name>,
}

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Date, Name, is_default};

/// The dispatcher's decision that some customers stay on one route. It is no promise to them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Lock {
    /// The route's vehicle.
    pub vehicle: Name,
    /// The route's day. It is needed if the horizon has several.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub day: Option<Date>,
    /// Who stays on the route.
    #[serde(default)]
    pub customers: Vec<Name>,
    /// Whether they are visited in this order. Others may come between them.
    #[serde(default, skip_serializing_if = "is_default")]
    pub in_order: bool,
    /// Whether nobody else may join them.
    #[serde(default, skip_serializing_if = "is_default")]
    pub closed: bool,
}

impl Lock {
    /// Keeps `customers` on the route of `vehicle` on `day`, in any order and open to others.
    pub fn new(
        day: Option<Date>,
        vehicle: impl Into<Name>,
        customers: impl IntoIterator<Item = impl Into<Name>>,
    ) -> Self {
        let customers = customers.into_iter().map(Into::into).collect();
        Self { vehicle: vehicle.into(), day, customers, ..Self::default() }
    }

    /// Whether its day is before the horizon, so that it no longer counts.
    pub(crate) fn is_past(&self, horizon: Option<&[Date]>) -> bool {
        self.day.is_some() && self.day.as_ref() < horizon.and_then(<[Date]>::first)
    }

    /// Whether its day is after the horizon, so that its customers are not yet due.
    pub(crate) fn is_later(&self, horizon: Option<&[Date]>) -> bool {
        horizon.is_some_and(|days| self.day.as_ref() > days.last())
    }
}

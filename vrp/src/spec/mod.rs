//! A problem as people write it: the JSON or YAML document, or the same built in code.
//!
//! Nothing here is checked until [`Problem::new`](crate::Problem::new) takes it.

pub(crate) mod clock;
mod csv;
mod data;
pub(crate) mod data_value;
mod date;
mod days;
mod delivery;
mod extension;
mod failure;
mod given_travel;
mod load;
mod lock;
mod moment;
mod name;
mod objective;
mod reload;
mod road_server;
mod rule;
mod schema;
mod source;
mod time;
mod travel;
mod working_day;
mod written;

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};
use shakedown_framework::ValueError;
use shakedown_framework::document::{Version, number_where};

pub use self::csv::{CsvSettings, DateOrder, DecimalMark, NoLocation, RepeatedIds, TimeUnit};
pub use data::Data;
pub use date::{Date, Weekday};
pub use days::Days;
pub use delivery::Delivery;
pub(crate) use extension::Extension;
pub use failure::Failure;
pub(crate) use given_travel::GivenTravel;
pub use load::Loads;
pub use lock::Lock;
pub use moment::Moment;
pub use name::Name;
pub use objective::{Objective, Rule};
pub use reload::Reload;
pub(crate) use road_server::RoadServer;
pub use rule::RuleSpec;
pub(crate) use schema::TIME_TITLE;
pub(crate) use source::Source;
pub use time::Window;
pub(crate) use travel::Cell;
pub use travel::{Location, Matrix, Rounding, StraightLines, Travel};
pub use working_day::{Break, DayShift, DayWindow};
pub(crate) use written::{Elsewhere, Written};

use crate::{Cost, Distance, Load, Time};
use delivery::Past;

/// A whole problem.
///
/// Deserializing it reads no other file and asks no server. [`ProblemFile`](crate::formats::ProblemFile) does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Written")]
#[non_exhaustive]
pub struct ProblemSpec {
    pub(crate) version: Version<1>,
    /// A title, for people.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<Name>,
    /// The horizon. Without it there is one nameless day.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub days: Option<Days>,
    /// How long and how far it is from place to place.
    pub travel: Travel,
    /// Other kinds of travel by name, for the vehicles that have that `profile`.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub profiles: BTreeMap<Name, Travel>,
    /// Where routes start and end.
    pub depots: Vec<Depot>,
    /// The fleet.
    pub vehicles: Vec<Vehicle>,
    /// The orders.
    pub customers: Vec<Customer>,
    /// Promises made to customers.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub appointments: Vec<Appointment>,
    /// The dispatcher's decisions on who stays on which route.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub locks: Vec<Lock>,
    /// What a plan costs, and which limits are hard.
    pub objective: Objective,
    /// Further constraints and cost terms, built in or from plugins.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<RuleSpec>,
    /// How to read what is ambiguous in its spreadsheets.
    #[serde(skip_serializing_if = "is_default")]
    pub csv: CsvSettings,
    #[serde(skip)]
    pub(crate) past: Past,
    /// Whether its orders come from a spreadsheet that may have a point between thousands.
    #[serde(skip)]
    pub(crate) may_group_by_points: bool,
    /// Whether the published solutions of its format give rounded costs in thousandths.
    #[serde(skip)]
    pub(crate) has_sol_in_thousandths: bool,
    #[serde(skip)]
    pub(crate) extension: Option<Extension>,
}

/// A place where routes start or end.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Depot {
    /// Its name.
    pub id: Name,
    /// Where it is.
    pub location: Location,
    /// Anything else, for rules and the outputs.
    #[serde(default, skip_serializing_if = "is_default")]
    pub data: Data,
}

/// A vehicle with its crew. It drives at most one route a day.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Vehicle {
    /// Its name.
    pub id: Name,
    /// The depot that it starts from; by default the first.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<Name>,
    /// The depot that it ends at; by default where it starts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub end: Option<Name>,
    /// Whether its routes end at their last customer.
    #[serde(default, skip_serializing_if = "is_default")]
    pub open_end: bool,
    /// What it can carry. It is unlimited in any dimension that is not listed.
    #[serde(default, skip_serializing_if = "is_default")]
    pub capacity: Loads,
    /// Lets it return to a depot for a further trip.
    #[serde(default, deserialize_with = "reload::read", skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<reload::ReloadKey>")]
    pub reload: Option<Reload>,
    /// The crew's trades.
    #[serde(default, skip_serializing_if = "is_default")]
    pub skills: Vec<Name>,
    /// When it may leave, and by when it must be back.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shift: Option<Window>,
    /// The longest that a route may take, from leaving to returning.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_duration: Option<Time>,
    /// The days on which it works; by default all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub days: Option<Days>,
    /// Days that are taken out of `days`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub days_off: Option<Days>,
    /// The breaks that its crew must take.
    #[serde(default, skip_serializing_if = "is_default")]
    pub breaks: Vec<Break>,
    /// Other hours and breaks on some days. The first entry that has the day counts.
    #[serde(default, skip_serializing_if = "is_default")]
    pub shifts: Vec<DayShift>,
    /// The most customers on a route.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_stops: Option<usize>,
    /// The most kilometres on a route.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_distance: Option<Distance>,
    /// The longest that it may drive on a route.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_driving: Option<Time>,
    /// The name of its travel in `profiles`; by default it has the problem's `travel`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub profile: Option<Name>,
    /// Divides the time of each leg.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub speed_factor: Option<f64>,
    /// The cost of a kilometre. With this or `driving_cost`, the objective's `distance_share` does not apply.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub distance_cost: Option<f64>,
    /// The cost of a minute of driving.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub driving_cost: Option<f64>,
    /// Wages: the cost of a minute from leaving to returning.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub duration_cost: Option<f64>,
    /// The cost of each day on which it is used; by default the objective's `vehicle`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fixed_cost: Option<Cost>,
    /// Anything else, for rules and the outputs.
    #[serde(default, skip_serializing_if = "is_default")]
    pub data: Data,
}

/// An order: one visit to one place.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Customer {
    /// Its name.
    pub id: Name,
    /// Where it is.
    pub location: Location,
    /// The room that it takes on the vehicle.
    #[serde(default, skip_serializing_if = "is_default")]
    pub demand: Loads,
    /// A load that is collected here, and carried to the end of the trip or to `deliver_to`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub pickup: Loads,
    /// The customer to whom its `pickup` goes, later on the same trip. Both are served, or neither.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub deliver_to: Option<Name>,
    /// The time from which its goods can be loaded. Its trip starts no earlier.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub release: Option<Time>,
    /// How long the visit takes.
    #[serde(default, skip_serializing_if = "is_default")]
    pub service: Time,
    /// Time that is added to the visit, such as for parking, unless the vehicle is there already.
    #[serde(default, skip_serializing_if = "is_default")]
    pub setup: Time,
    /// When the service may start.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub window: Option<Window>,
    /// Several windows, in place of `window`. It cannot be served on a day that has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub windows: Option<Vec<DayWindow>>,
    /// The days on which it may be served; by default all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub days: Option<Days>,
    /// Skills that the vehicle must have, all of them.
    #[serde(default, skip_serializing_if = "is_default")]
    pub requires: Vec<Name>,
    /// The vehicles that may serve it; by default any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub vehicles: Option<Vec<Name>>,
    /// From 0 to 100. If not all required customers can be served, the sum of their priorities counts before
    /// their number.
    #[serde(default, skip_serializing_if = "is_default")]
    pub priority: u32,
    /// Makes the customer optional, at this price.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unserved_cost: Option<Cost>,
    /// Anything else, for rules and the outputs.
    #[serde(default, skip_serializing_if = "is_default")]
    pub data: Data,
}

/// A promise to a customer, who is then served before any other.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Appointment {
    /// To whom it was made.
    pub customer: Name,
    /// The day, which replaces the customer's days. Without it, any day will do.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub day: Option<Date>,
    /// Replaces the customer's windows.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub window: Option<Window>,
    /// Replaces the customer's vehicles.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub vehicle: Option<Name>,
}

impl ProblemSpec {
    /// A one-day problem with no depots, vehicles or customers yet.
    pub fn new(travel: Travel) -> Self {
        Self {
            version: Version,
            name: None,
            days: None,
            travel,
            profiles: BTreeMap::new(),
            depots: Vec::new(),
            vehicles: Vec::new(),
            customers: Vec::new(),
            appointments: Vec::new(),
            locks: Vec::new(),
            objective: Objective::default(),
            rules: Vec::new(),
            csv: CsvSettings::default(),
            past: Past::default(),
            may_group_by_points: false,
            has_sol_in_thousandths: false,
            extension: None,
        }
    }

    /// Its `travel`, and then that of each profile.
    pub(crate) fn all_travel(&self) -> impl Iterator<Item = &Travel> + Clone {
        [&self.travel].into_iter().chain(self.profiles.values())
    }

    pub(crate) fn all_travel_mut(&mut self) -> impl Iterator<Item = &mut Travel> {
        [&mut self.travel].into_iter().chain(self.profiles.values_mut())
    }

    /// `None` if the vehicle names a profile that there is not.
    pub(crate) fn travel_of(&self, vehicle: &Vehicle) -> Option<&Travel> {
        vehicle.profile.as_ref().map_or(Some(&self.travel), |name| self.profiles.get(name))
    }

    /// Its days, if it has valid ones.
    pub(crate) fn horizon(&self) -> Option<Vec<Date>> {
        self.days.as_ref()?.listed().ok()
    }

    /// Whether its times are those of a real day. A benchmark's may be small numbers in any unit.
    pub(crate) fn is_on_the_clock(&self) -> bool {
        self.days.is_some() || self.depots.iter().any(|depot| depot.location.lat.is_some())
    }

    /// Whether the customer has no location, and the problem says to plan the others all the same.
    pub(crate) fn sets_aside(&self, customer: &Customer) -> bool {
        self.csv.no_location == NoLocation::Unserved && !self.travel.locates(customer.location)
    }

    /// Moves the horizon's start to `day`. One with a `count` keeps its length, and any other its end.
    /// If that leaves no day, it says so and changes nothing.
    pub fn start_on(&mut self, day: Date) -> Result<(), ValueError> {
        let days = self.days.as_ref().ok_or_else(|| {
            ValueError::new("the problem has no horizon; give it `days` at the top")
        })?;
        self.days = Some(days.starting_on(day).map_err(ValueError::new)?);
        Ok(())
    }

    /// Moves the horizon's start to the day of `now`, which has to be within it. Returns `now` with its day.
    pub(crate) fn start_at(&mut self, now: Moment) -> Result<Moment, ValueError> {
        let horizon = self.horizon().unwrap_or_default();
        let (Some(&first), Some(&last)) = (horizon.first(), horizon.last()) else {
            let cause = "the problem has no days, so give the time alone, like 11:00";
            return now.day.map_or(Ok(now), |_| Err(ValueError::new(cause)));
        };
        let day = now.day.unwrap_or(first);
        if day < first || last < day {
            let cause = format!("{day} is outside the horizon, which is from {first} to {last}");
            return Err(ValueError::new(cause));
        } else if first < day {
            self.start_on(day)?;
        }
        Ok(Moment { day: Some(day), ..now })
    }
}

impl Depot {
    /// A depot at `location`.
    pub fn new(id: impl Into<Name>, location: Location) -> Self {
        Self { id: id.into(), location, data: Data::default() }
    }
}

impl Vehicle {
    /// A vehicle with no limits, based at the first depot.
    pub fn new(id: impl Into<Name>) -> Self {
        Self { id: id.into(), ..Self::default() }
    }
}

impl Customer {
    /// A required customer with no demand, service time or restrictions.
    pub fn new(id: impl Into<Name>, location: Location) -> Self {
        Self { id: id.into(), location, ..Self::default() }
    }

    /// Whether something has to be loaded for it at a depot.
    pub(crate) fn has_goods(&self) -> bool {
        self.demand.iter().any(|(_, load)| load > Load::ZERO) || self.release > Some(Time::ZERO)
    }
}

impl Appointment {
    /// A promise to serve `customer`, with no day, window or vehicle yet.
    pub fn new(customer: impl Into<Name>) -> Self {
        Self { customer: customer.into(), ..Self::default() }
    }
}

impl<'de> Deserialize<'de> for Cost {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        number_where(input, "a number", f64::is_finite).map(Cost::new)
    }
}

impl<'de> Deserialize<'de> for Distance {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        number_where(input, "a number of kilometres", f64::is_finite).map(Distance::new)
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

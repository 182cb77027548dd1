//! VROOM's input as it is written. Times are seconds, and distances metres.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;
use shakedown_framework::setting::WallTime;

/// From when to when, with both ends included.
#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(try_from = "Vec<u32>")]
#[schemars(inline)]
pub(super) struct Span(pub(super) [u32; 2]);

impl TryFrom<Vec<u32>> for Span {
    type Error = &'static str;

    fn try_from(ends: Vec<u32>) -> Result<Self, Self::Error> {
        ends.try_into().map(Self).map_err(|_| "expected two times, the start and the end")
    }
}

/// Longitude and latitude. An elevation may follow, as in GeoJSON.
#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(try_from = "Vec<f64>")]
#[schemars(inline)]
pub(super) struct Degrees(pub(super) [f64; 2]);

impl TryFrom<Vec<f64>> for Degrees {
    type Error = &'static str;

    fn try_from(numbers: Vec<f64>) -> Result<Self, Self::Error> {
        match numbers[..] {
            [lon, lat] | [lon, lat, _] => Ok(Self([lon, lat])),
            _ => Err("expected a longitude and a latitude"),
        }
    }
}

/// By origin, and then by destination.
pub(super) type Rows = Vec<Vec<u32>>;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "VROOM's input, with vehicles and jobs or shipments")]
#[schemars(rename = "VroomInput")]
pub(super) struct Input {
    pub(super) vehicles: Vec<Vehicle>,
    pub(super) jobs: Option<Vec<Task>>,
    pub(super) shipments: Option<Vec<Shipment>>,
    /// By profile.
    pub(super) matrices: Option<BTreeMap<String, Matrices>>,
    /// The durations for every profile, unless there are `matrices`.
    pub(super) matrix: Option<Rows>,
    pub(super) options: Option<Options>,
    /// Not used. openrouteservice's JavaScript client repeats its key here.
    #[serde(rename = "api_key")]
    _api_key: Option<String>,
    /// Not used. That client also sends how long it will wait.
    #[serde(rename = "timeout")]
    _timeout: Option<f64>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a map with `durations`")]
#[schemars(rename = "VroomMatrices")]
pub(super) struct Matrices {
    pub(super) durations: Rows,
    pub(super) distances: Option<Rows>,
    /// They replace the cost of travel.
    pub(super) costs: Option<Rows>,
}

/// What a request asks of the search and of the output.
#[derive(Clone, Copy, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "a map such as {\"l\": 5}")]
#[schemars(rename = "VroomOptions")]
pub(super) struct Options {
    /// Whether each route gets its geometry.
    pub(super) g: bool,
    /// Plan mode, which is refused.
    pub(super) c: bool,
    /// The most threads.
    pub(super) t: Option<usize>,
    /// How hard to search without `l`, from 0 to 5.
    pub(super) x: Option<usize>,
    /// The time limit in seconds.
    pub(super) l: Option<WallTime>,
}

/// A job, or one end of a shipment. The latter has no amounts, skills or priority of its own.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a task, with an `id` and a location")]
#[schemars(rename = "VroomTask")]
pub(super) struct Task {
    pub(super) id: u64,
    pub(super) description: Option<String>,
    pub(super) location: Option<Degrees>,
    pub(super) location_index: Option<usize>,
    pub(super) setup: Option<u32>,
    pub(super) service: Option<u32>,
    pub(super) setup_per_type: Option<BTreeMap<String, u32>>,
    pub(super) service_per_type: Option<BTreeMap<String, u32>>,
    pub(super) time_windows: Option<Vec<Span>>,
    pub(super) delivery: Option<Vec<u32>>,
    pub(super) pickup: Option<Vec<u32>>,
    /// The old name of `delivery`. It counts if there is neither that nor a `pickup`.
    pub(super) amount: Option<Vec<u32>>,
    pub(super) skills: Option<Vec<u32>>,
    pub(super) priority: Option<u32>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a shipment, with a `pickup` and a `delivery`")]
#[schemars(rename = "VroomShipment")]
pub(super) struct Shipment {
    pub(super) pickup: Task,
    pub(super) delivery: Task,
    pub(super) amount: Option<Vec<u32>>,
    pub(super) skills: Option<Vec<u32>>,
    pub(super) priority: Option<u32>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a vehicle, with an `id` and a start or an end")]
#[schemars(rename = "VroomVehicle")]
pub(super) struct Vehicle {
    pub(super) id: u64,
    pub(super) description: Option<String>,
    pub(super) profile: Option<String>,
    pub(super) r#type: Option<String>,
    pub(super) start: Option<Degrees>,
    pub(super) start_index: Option<usize>,
    pub(super) end: Option<Degrees>,
    pub(super) end_index: Option<usize>,
    pub(super) capacity: Option<Vec<u32>>,
    pub(super) skills: Option<Vec<u32>>,
    pub(super) time_window: Option<Span>,
    pub(super) speed_factor: Option<f64>,
    pub(super) max_tasks: Option<u32>,
    pub(super) max_travel_time: Option<u32>,
    pub(super) max_distance: Option<u32>,
    pub(super) costs: Option<Costs>,
    pub(super) breaks: Option<Vec<Break>>,
    /// A route for the search to start from.
    pub(super) steps: Option<Vec<Step>>,
}

impl Vehicle {
    pub(super) fn profile(&self) -> &str {
        self.profile.as_deref().filter(|name| !name.is_empty()).unwrap_or("car")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "a map such as {\"fixed\": 100}")]
#[schemars(rename = "VroomCosts")]
pub(super) struct Costs {
    pub(super) fixed: u32,
    pub(super) per_hour: u32,
    pub(super) per_km: u32,
    pub(super) per_task_hour: u32,
}

impl Default for Costs {
    fn default() -> Self {
        Self { fixed: 0, per_hour: 3600, per_km: 0, per_task_hour: 0 }
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a break, with an `id`")]
#[schemars(rename = "VroomBreak")]
pub(super) struct Break {
    pub(super) id: u64,
    pub(super) description: Option<String>,
    pub(super) time_windows: Option<Vec<Span>>,
    pub(super) service: Option<u32>,
    pub(super) max_load: Option<Vec<u32>>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a step, like {\"type\": \"job\", \"id\": 1}")]
#[schemars(rename = "VroomStep")]
pub(super) struct Step {
    pub(super) r#type: Kind,
    pub(super) id: Option<u64>,
    /// For plan mode, like the next two. They are refused.
    pub(super) service_at: Option<u32>,
    pub(super) service_after: Option<u32>,
    pub(super) service_before: Option<u32>,
}

/// The type of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[schemars(rename = "VroomStepType")]
pub(super) enum Kind {
    Start,
    Job,
    Pickup,
    Delivery,
    Break,
    End,
}

impl Kind {
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Start => "start",
            Self::Job => "job",
            Self::Pickup => "pickup",
            Self::Delivery => "delivery",
            Self::Break => "break",
            Self::End => "end",
        }
    }

    pub(super) fn is_task(self) -> bool {
        matches!(self, Self::Job | Self::Pickup | Self::Delivery)
    }
}

//! The JSON Schemas of the values that are read in several forms.

use std::borrow::Cow;

use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};

use super::{
    Data, Date, DayWindow, Days, Loads, Name, ProblemSpec, RoadServer, Rule, Travel, Weekday,
    Window, Written,
};
use crate::{Cost, Distance, Time};

impl ProblemSpec {
    /// The JSON Schema of the problem document. It checks each value's form; how values fit
    /// together is checked by [`Problem::new`](crate::Problem::new).
    pub fn json_schema() -> String {
        let schema =
            SchemaGenerator::new(SchemaSettings::draft07()).into_root_schema_for::<Written>();
        format!("{:#}\n", schema.as_value())
    }
}

macro_rules! schema {
    ($type:ident, |$generator:pat_param| $schema:tt) => {
        impl JsonSchema for $type {
            fn schema_name() -> Cow<'static, str> {
                stringify!($type).into()
            }

            fn json_schema($generator: &mut SchemaGenerator) -> Schema {
                json_schema!($schema)
            }
        }
    };
}

schema!(Name, |_| {"type": ["string", "number"]});
schema!(Data, |_| {"type": ["object", "null"]});
schema!(Cost, |_| {"type": "number", "minimum": 0});
schema!(Distance, |_| {"type": "number", "minimum": 0});
schema!(Date, |_| {"type": "string", "pattern": r"^\d{4}-\d\d-\d\d$"});
schema!(Rule, |_| {"anyOf": [{"type": "number", "minimum": 0}, {"const": "hard"}]});
schema!(Weekday, |_| {"anyOf": [
    {"enum": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]},
    {"type": "string", "pattern": "^([Mm][Oo][Nn]|[Tt][Uu][Ee]|[Ww][Ee][Dd]|[Tt][Hh][Uu]|[Ff][Rr][Ii]|[Ss][Aa][Tt]|[Ss][Uu][Nn])"}
]});
/// What the help on a component says of a setting that is a [`Time`].
pub(crate) const TIME_TITLE: &str = "time, such as \"08:30\", 1h30m or 90 for minutes";

schema!(Time, |_| {
    "title": TIME_TITLE,
    "description": "Minutes, a time of day like \"09:30\" or a duration like 1h30m.",
    "type": ["number", "string"], "minimum": 0, "pattern": r"^\d"
});
schema!(Window, |g| {
    "type": ["array", "string"], "items": g.subschema_for::<Option<Time>>(), "minItems": 2, "maxItems": 2
});
schema!(DayWindow, |g| {"anyOf": [
    g.subschema_for::<Window>(),
    {"type": "object", "additionalProperties": false, "required": ["window"], "properties": {
        "days": g.subschema_for::<Days>(),
        "window": g.subschema_for::<Window>()
    }}
]});
schema!(Loads, |_| {
    "type": ["number", "object"], "minimum": 0, "additionalProperties": {"type": "number", "minimum": 0}
});
/// One entry of a list of days.
struct SomeDays;
schema!(SomeDays, |g| {"anyOf": [
    {"type": "object", "additionalProperties": false, "properties": {
        "from": g.subschema_for::<Date>(),
        "to": g.subschema_for::<Date>(),
        "count": {"type": "integer", "minimum": 1},
        "weekdays": g.subschema_for::<Vec<Weekday>>()
    }},
    g.subschema_for::<Date>(),
    g.subschema_for::<Weekday>()
]});
schema!(Days, |g| {"anyOf": [g.subschema_for::<Vec<SomeDays>>(), g.subschema_for::<SomeDays>()]});
schema!(Travel, |g| {
    "type": "object", "additionalProperties": false, "required": ["type"],
    "properties": {
        "type": {"enum": ["euclidean", "haversine", "matrix", "osrm"]},
        "file": {"type": "string"},
        "url": {"type": "string", "pattern": "^[Hh][Tt][Tt][Pp][Ss]?://"},
        "profile": {"type": "string", "pattern": "^[A-Za-z0-9_-]+$", "default": "driving"},
        "cache": {"type": "string"},
        "timeout": {"type": ["string", "number"], "exclusiveMinimum": 0, "default": "20s"},
        "table_size": {"type": "integer", "minimum": 1, "maximum": RoadServer::MAX_TABLE_SIZE, "default": RoadServer::TABLE_SIZE},
        "speed_kmh": {"type": "number", "exclusiveMinimum": 0, "default": 60},
        "detour": {"type": "number", "exclusiveMinimum": 0, "default": 1},
        "round": {"enum": ["exact", "round", "dimacs", "floor", "ceil"]},
        "durations": g.subschema_for::<Vec<Vec<Option<Cost>>>>(),
        "distances": g.subschema_for::<Vec<Vec<Option<Cost>>>>()
    },
    "if": {"properties": {"type": {"const": "matrix"}}},
    "then": {"required": ["durations"]}
});

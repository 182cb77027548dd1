use std::fmt;

use schemars::JsonSchema;
use serde::de::value::MapAccessDeserializer;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde::{Deserialize, Serialize};

use super::Name;
use crate::Time;

/// Where and how often a vehicle may unload and load during its route. That ends one trip and starts the next.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Reload {
    /// The depots at which it may; by default the one that it starts from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub depots: Option<Vec<Name>>,
    /// How long each reload takes.
    #[serde(skip_serializing_if = "super::is_default")]
    pub time: Time,
    /// The most reloads on a route; by default any number.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<usize>,
}

/// The forms of the key `reload`.
#[derive(JsonSchema)]
#[serde(untagged)]
#[expect(dead_code, reason = "it only describes them")]
pub(super) enum ReloadKey {
    IsAllowed(bool),
    Terms(Reload),
}

pub(super) fn read<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Reload>, D::Error> {
    struct Forms;
    impl<'de> Visitor<'de> for Forms {
        type Value = Option<Reload>;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("true, false, or a map like {depots: [store], time: 20m, max: 2}")
        }

        fn visit_bool<E>(self, is_allowed: bool) -> Result<Self::Value, E> {
            Ok(is_allowed.then(Reload::default))
        }

        fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
            Reload::deserialize(MapAccessDeserializer::new(map)).map(Some)
        }
    }
    input.deserialize_any(Forms)
}

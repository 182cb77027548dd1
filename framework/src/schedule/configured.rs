//! One component in a schedule.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::value::{MapAccessDeserializer, MapDeserializer};
use serde::de::{self, DeserializeSeed, Deserializer, IntoDeserializer, MapAccess, Visitor};
use serde::{Deserialize, Serialize};

use crate::document::Document;
use crate::setting::Positive;
use crate::{InputError, Settings};

/// A registered component with its settings, written `{type: NAME, ...}` or just `NAME`.
///
/// A component that holds another has a field of this type, such as
/// `Configured<dyn LocalSearchSettings>`.
#[derive(Serialize)]
#[serde(transparent, bound = "")]
pub struct Configured<K: Settings + ?Sized>(Box<K>);

impl<K: Settings + ?Sized> Configured<K> {
    /// Reads one component. Errors call the text `name`.
    pub fn from_yaml(name: &str, text: &str) -> Result<Self, InputError> {
        super::expand::read(&Document::yaml(name, text))
    }

    /// The component's name.
    pub fn name(&self) -> &'static str {
        self.0.name()
    }

    /// Builds the component for a run that begins at `start`.
    pub fn build(&self, start: &K::Solution) -> Box<K::Built> {
        self.0.instantiate(start)
    }
}

/// A neighborhood in a driver's list, which may have a `weight` beside its own settings.
#[derive(Serialize)]
#[serde(bound = "")]
pub(super) struct Step<K: Settings + ?Sized> {
    #[serde(flatten)]
    pub(super) part: Configured<K>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) weight: Option<Positive>,
}

impl<'de, K: Settings + ?Sized> Deserialize<'de> for Configured<K> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Forms { weight: None, kind: PhantomData })
    }
}

impl<'de, K: Settings + ?Sized> Deserialize<'de> for Step<K> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let mut weight = None;
        let part = input.deserialize_any(Forms { weight: Some(&mut weight), kind: PhantomData })?;
        Ok(Self { part, weight })
    }
}

struct Forms<'a, K: ?Sized> {
    weight: Option<&'a mut Option<Positive>>,
    kind: PhantomData<K>,
}

impl<'de, K: Settings + ?Sized> Visitor<'de> for Forms<'_, K> {
    type Value = Configured<K>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "one {}, as {{type: NAME}}", K::KIND)
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<Configured<K>, E> {
        K::read(MapDeserializer::new([("type", name)].into_iter())).map(Configured)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Configured<K>, A::Error> {
        K::read(MapAccessDeserializer::new(WithoutWeight { map, weight: self.weight }))
            .map(Configured)
    }
}

/// Takes the `weight` key out as it passes. `#[serde(flatten)]` would lose the place of an error.
struct WithoutWeight<'a, A> {
    map: A,
    weight: Option<&'a mut Option<Positive>>,
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for WithoutWeight<'_, A> {
    type Error = A::Error;

    fn next_key_seed<K>(&mut self, seed: K) -> Result<Option<K::Value>, A::Error>
    where
        K: DeserializeSeed<'de>,
    {
        let mut seed = Some(seed);
        loop {
            let key = Key { seed: &mut seed, takes_weight: self.weight.is_some() };
            match (self.map.next_key_seed(key)?, &mut self.weight) {
                (Some(None), Some(weight)) => **weight = Some(self.map.next_value()?),
                (key, _) => return Ok(key.flatten()),
            }
        }
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.map.next_value_seed(seed)
    }
}

/// Reads a key with `seed`, unless it is `weight`.
struct Key<'a, K> {
    seed: &'a mut Option<K>,
    takes_weight: bool,
}

impl<'de, K: DeserializeSeed<'de>> DeserializeSeed<'de> for Key<'_, K> {
    type Value = Option<K::Value>;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<Self::Value, D::Error> {
        let key = String::deserialize(input)?;
        let seed = self.seed.take_if(|_| !(self.takes_weight && key == "weight"));
        seed.map(|seed| seed.deserialize(key.into_deserializer())).transpose()
    }
}

impl<K: Settings + ?Sized> JsonSchema for Configured<K> {
    fn schema_name() -> Cow<'static, str> {
        format!("{:?}", K::KIND).into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"title": K::KIND.to_string(), "type": ["object", "string"]})
    }
}

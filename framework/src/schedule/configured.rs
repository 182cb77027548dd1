//! One component in a schedule.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::value::{MapAccessDeserializer, MapDeserializer};
use serde::de::{self, DeserializeSeed, Deserializer, IntoDeserializer, MapAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer, ser};

use super::origin::Origin;
use super::reader::{Root, read};
use crate::document::Document;
use crate::registry::{find, name_in};
use crate::setting::Positive;
use crate::step::Label;
use crate::{BuildError, InputError, Settings, Step};

/// A registered component with its settings, written `{type: NAME, ...}` or just `NAME`.
///
/// A component that holds another has a field of this type, such as
/// `Configured<dyn LocalSearchSettings>`.
pub struct Configured<K: Settings + ?Sized> {
    settings: Box<K>,
    origin: Option<Box<Origin>>,
}

impl<K: Settings + ?Sized> Configured<K> {
    /// Reads one component. Errors call the text `name`.
    pub fn from_yaml(name: &str, text: &str) -> Result<Self, InputError> {
        read::<K::Solution, _>(&Document::yaml(name, text), Root::Component(K::KIND))
    }

    /// The component's name.
    pub fn name(&self) -> &'static str {
        name_in(self.settings.tag())
    }

    /// Builds the component for a run that begins at `start`.
    pub fn try_build(&self, start: &K::Solution) -> Result<Box<K::Built>, BuildError> {
        self.settings.instantiate(start).map_err(|error| match &self.origin {
            Some(origin) => error.within(&origin.path()),
            None => error,
        })
    }

    /// Like [`try_build`](Self::try_build).
    ///
    /// # Panics
    /// If the component cannot be built.
    pub fn build(&self, start: &K::Solution) -> Box<K::Built> {
        self.try_build(start).unwrap_or_else(|error| panic!("{error}"))
    }

    /// Builds the component as a step of a driver, with a row of its own in the statistics.
    pub fn step(&self, start: &K::Solution) -> Result<Step<K::Built>, BuildError> {
        let origin = self.origin.as_deref();
        let name =
            origin.and_then(|origin| origin.name.clone()).map_or(self.name().into(), Cow::from);
        let label = Label { name, distinct: origin.and_then(|origin| origin.label.clone()) };
        Ok(Step::labelled(label, self.try_build(start)?))
    }

    /// Builds each of a list as a [step](Self::step), or fails with the errors of all.
    pub fn steps(list: &[Self], start: &K::Solution) -> Result<Vec<Step<K::Built>>, BuildError> {
        BuildError::all(list.iter().map(|one| one.step(start)))
    }

    /// Whether the schedule gives this step a `name`.
    pub(super) fn is_named(&self) -> bool {
        self.origin.as_ref().is_some_and(|origin| origin.name.is_some())
    }
}

/// A component in a list from which one is drawn, which may have a `weight` beside its own settings.
#[derive(Serialize)]
#[serde(bound = "")]
pub(crate) struct Weighted<K: Settings + ?Sized> {
    #[serde(flatten)]
    part: Configured<K>,
    #[serde(skip_serializing_if = "Option::is_none")]
    weight: Option<Positive>,
}

impl<K: Settings + ?Sized> Weighted<K> {
    /// The step, and its weight.
    pub(crate) fn step(
        &self,
        start: &K::Solution,
    ) -> Result<(Step<K::Built>, Positive), BuildError> {
        Ok((self.part.step(start)?, self.weight.unwrap_or(Positive::new(1.0))))
    }
}

impl<K: Settings + ?Sized> Serialize for Configured<K> {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let name = self.origin.as_ref().and_then(|origin| origin.name.as_deref());
        if name.is_none() && self.name() == self.settings.tag() {
            return self.settings.serialize(output);
        }
        let mut tree = serde_json::to_value(&self.settings).map_err(ser::Error::custom)?;
        tree["type"] = self.name().into();
        name.into_iter().for_each(|name| tree["name"] = name.into());
        tree.serialize(output)
    }
}

impl<'de, K: Settings + ?Sized> Deserialize<'de> for Configured<K> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Forms { weight: None, kind: PhantomData })
    }
}

impl<'de, K: Settings + ?Sized> Deserialize<'de> for Weighted<K> {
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
        let settings = K::read(MapDeserializer::new([("type", tag_for::<K>(name))].into_iter()))?;
        Ok(Configured { settings, origin: None })
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Configured<K>, A::Error> {
        let mut own = OwnKeys {
            map,
            weight: self.weight,
            origin: None,
            tag_for: tag_for::<K>,
            is_at_type: false,
        };
        let settings = K::read(MapAccessDeserializer::new(&mut own))?;
        Ok(Configured { settings, origin: own.origin })
    }
}

fn tag_for<K: Settings + ?Sized>(name: &str) -> &str {
    find::<K::Solution>(K::KIND, name).map_or(name, |component| component.tag())
}

/// Passes a component's own keys on, and takes the others out. `#[serde(flatten)]` would lose the place of an error.
struct OwnKeys<'a, A> {
    map: A,
    /// `None` where no weight is allowed.
    weight: Option<&'a mut Option<Positive>>,
    origin: Option<Box<Origin>>,
    tag_for: fn(&str) -> &str,
    is_at_type: bool,
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for OwnKeys<'_, A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, A::Error> {
        let mut seed = Some(seed);
        loop {
            let key = KeyReader { seed: &mut seed, takes_weight: self.weight.is_some() };
            match (self.map.next_key_seed(key)?, &mut self.weight) {
                (Some(Key::Weight), Some(weight)) => **weight = Some(self.map.next_value()?),
                (Some(Key::Origin), _) => self.origin = Some(self.map.next_value()?),
                (Some(Key::Own { key, is_type }), _) => {
                    self.is_at_type = is_type;
                    return Ok(Some(key));
                }
                _ => return Ok(None),
            }
        }
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        if !self.is_at_type {
            return self.map.next_value_seed(seed);
        }
        let name: String = self.map.next_value()?;
        seed.deserialize((self.tag_for)(&name).into_deserializer())
    }
}

enum Key<K> {
    Weight,
    Origin,
    Own { key: K, is_type: bool },
}

/// Reads a key, with `seed` if it is the component's own.
struct KeyReader<'a, K> {
    seed: &'a mut Option<K>,
    takes_weight: bool,
}

impl<'de, K: DeserializeSeed<'de>> DeserializeSeed<'de> for KeyReader<'_, K> {
    type Value = Key<K::Value>;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<Self::Value, D::Error> {
        let key = String::deserialize(input)?;
        let is_own = key != Origin::KEY && !(self.takes_weight && key == "weight");
        Ok(match self.seed.take_if(|_| is_own) {
            Some(seed) => {
                Key::Own { is_type: key == "type", key: seed.deserialize(key.into_deserializer())? }
            }
            None if key == Origin::KEY => Key::Origin,
            None => Key::Weight,
        })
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

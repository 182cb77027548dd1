use std::fmt;
use std::sync::Arc;

use serde::de::{self, Deserializer, MapAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;
use shakedown_framework::document::quoted;

use super::Name;
use crate::limits;

/// Whatever else is known about an order, a vehicle or a depot, such as a name or a phone number. Rules may
/// read it, and the outputs carry it. Clones share one copy.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Data(Option<Arc<[Pair]>>);

type Pair = (Arc<str>, Value);

impl Data {
    /// Sets the value of one key.
    #[must_use]
    pub fn with(self, key: &str, value: impl Into<Value>) -> Self {
        let mut pairs = self.pairs().to_vec();
        match pairs.iter_mut().find(|pair| &*pair.0 == key) {
            Some(pair) => pair.1 = value.into(),
            None => pairs.push((key.into(), value.into())),
        }
        Self::from_pairs(pairs)
    }

    /// The value of a key. What comes from a spreadsheet is always text.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.iter().find(|pair| pair.0 == key).map(|pair| pair.1)
    }

    /// Each key with its value, in the order given.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.pairs().iter().map(|(key, value)| (&**key, value))
    }

    /// Each key with its value as the outputs show it. A list or a map is JSON, and `null` is left out.
    pub(crate) fn texts(&self) -> impl Iterator<Item = (&str, String)> {
        self.iter().filter(|pair| !pair.1.is_null()).map(|(key, value)| {
            (key, value.as_str().map_or_else(|| value.to_string(), str::to_owned))
        })
    }

    pub(crate) fn get_mut(&mut self, key: &str) -> Option<&mut Value> {
        let pairs = Arc::make_mut(self.0.as_mut()?);
        pairs.iter_mut().find(|pair| &*pair.0 == key).map(|pair| &mut pair.1)
    }

    /// No key may be repeated.
    pub(crate) fn from_pairs(pairs: Vec<Pair>) -> Self {
        Self((!pairs.is_empty()).then(|| pairs.into()))
    }

    fn pairs(&self) -> &[Pair] {
        self.0.as_deref().unwrap_or_default()
    }
}

impl Serialize for Data {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.collect_map(self.iter())
    }
}

impl<'de> Deserialize<'de> for Data {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct Pairs;
        impl<'de> Visitor<'de> for Pairs {
            type Value = Data;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a map, like {Phone: \"0341 000001\"}")
            }

            fn visit_unit<E>(self) -> Result<Data, E> {
                Ok(Data::default())
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Data, A::Error> {
                let mut pairs = Vec::<Pair>::new();
                while let Some((key, value)) = map.next_entry::<Name, Value>()? {
                    if pairs.iter().any(|pair| *pair.0 == *key) {
                        return Err(de::Error::custom(format!("repeated key {}", quoted(&key))));
                    } else if pairs.len() == limits::COLUMNS {
                        return Err(de::Error::custom(format!(
                            "more than {} keys",
                            limits::COLUMNS
                        )));
                    }
                    pairs.push((key.as_str().into(), value));
                }
                Ok(Data::from_pairs(pairs))
            }
        }
        input.deserialize_any(Pairs)
    }
}

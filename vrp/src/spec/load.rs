use std::fmt;

use serde::de::{self, Deserializer, MapAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};
use shakedown_framework::document::{number_where, quoted};

use super::Name;
use crate::{Load, limits};

/// The dimension that a bare number stands for.
const PLAIN: &str = "load";

/// An amount in each of some named dimensions: `{volume: 2.5, weight: 140}`. A bare number is
/// the dimension `load`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Loads(Vec<(Name, Load)>);

impl Loads {
    /// Sets the amount in one dimension.
    #[must_use]
    pub fn with(mut self, dimension: impl Into<Name>, amount: f64) -> Self {
        let dimension = dimension.into();
        self.0.retain(|(name, _)| *name != dimension);
        self.0.push((dimension, Load::new(amount)));
        self
    }

    /// The amount in `dimension`, if it is listed.
    pub fn get(&self, dimension: &str) -> Option<Load> {
        self.iter().find(|(name, _)| name.as_str() == dimension).map(|(_, load)| load)
    }

    /// Changes the amount in one dimension, which keeps its place.
    pub(crate) fn set(&mut self, dimension: &Name, amount: Load) {
        match self.0.iter_mut().find(|(name, _)| name == dimension) {
            Some(pair) => pair.1 = amount,
            None => self.0.push((dimension.clone(), amount)),
        }
    }

    /// Each dimension with its amount.
    pub fn iter(&self) -> impl Iterator<Item = (&Name, Load)> {
        self.0.iter().map(|(name, load)| (name, *load))
    }

    pub(crate) fn from_pairs(pairs: impl Iterator<Item = (Name, Load)>) -> Self {
        Self(pairs.collect())
    }
}

impl From<f64> for Loads {
    fn from(amount: f64) -> Self {
        Self::default().with(PLAIN, amount)
    }
}

impl Serialize for Loads {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.collect_map(self.iter())
    }
}

impl<'de> Deserialize<'de> for Load {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        number_where(input, "a number", f64::is_finite).map(Load::new)
    }
}

impl<'de> Deserialize<'de> for Loads {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct Forms;
        impl<'de> Visitor<'de> for Forms {
            type Value = Loads;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a number, or one for each dimension, like {volume: 2, weight: 90}")
            }

            fn visit_f64<E: de::Error>(self, amount: f64) -> Result<Loads, E> {
                match amount.is_finite() {
                    true => Ok(amount.into()),
                    false => Err(E::invalid_value(de::Unexpected::Float(amount), &self)),
                }
            }

            fn visit_u64<E: de::Error>(self, amount: u64) -> Result<Loads, E> {
                self.visit_f64(amount as f64)
            }

            fn visit_i64<E: de::Error>(self, amount: i64) -> Result<Loads, E> {
                self.visit_f64(amount as f64)
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Loads, A::Error> {
                let mut loads = Loads::default();
                while let Some((name, load)) = map.next_entry::<Name, Load>()? {
                    if loads.get(&name).is_some() {
                        return Err(de::Error::custom(format!("repeated key {}", quoted(&name))));
                    } else if loads.0.len() == limits::DIMENSIONS {
                        let limit = limits::DIMENSIONS;
                        return Err(de::Error::custom(format!("more than {limit} dimensions")));
                    }
                    loads.0.push((name, load));
                }
                Ok(loads)
            }
        }
        input.deserialize_any(Forms)
    }
}

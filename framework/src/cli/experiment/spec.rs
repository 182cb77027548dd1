//! An experiment as people write it.

use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;

use serde::Deserialize;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::name::Name;
use crate::cli::application::Application;
use crate::document::{Version, number_where};
use crate::setting::{Count, WallTime};

const MAX_SEEDS: u64 = 100_000;

#[derive(Deserialize)]
#[serde(
    bound = "",
    deny_unknown_fields,
    expecting = "an experiment, with instances, schedules and a budget"
)]
pub(super) struct Spec<A: Application> {
    #[serde(default, rename = "version")]
    _version: Version<1>,
    pub(super) instances: Vec<Short<Instances<A::Round>>>,
    pub(super) schedules: Vec<Short<Entry>>,
    #[serde(default)]
    pub(super) grid: Map<String, Value>,
    pub(super) seeds: Option<Seeds>,
    #[serde(default)]
    pub(super) budget: Budget,
    pub(super) best_known: Option<Short<Column>>,
    pub(super) results: Option<Name>,
    #[serde(default)]
    pub(super) csv: A::Csv,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Instances<R> {
    pub(super) files: Name,
    pub(super) round: Option<R>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Entry {
    pub(super) config: Name,
    pub(super) name: Option<Name>,
    #[serde(default)]
    pub(super) set: Map<String, Value>,
    #[serde(default)]
    pub(super) grid: Map<String, Value>,
    pub(super) budget: Option<Budget>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Budget {
    pub(super) time: Option<WallTime>,
    /// Seconds for each instance. `time` is for those that the table lacks.
    pub(super) times: Option<Column>,
    pub(super) min_time: Option<WallTime>,
    pub(super) iterations: Option<IterationCount>,
    pub(super) threads: Option<Count>,
}

/// A number of iterations, which may be written as `1e6`.
#[derive(Clone, Copy)]
pub(super) struct IterationCount(pub(super) u64);

impl<'de> Deserialize<'de> for IterationCount {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let count = number_where(input, "a whole number that is 0 or more", |x| {
            x >= 0.0 && x % 1.0 == 0.0
        })?;
        Ok(Self(count as u64))
    }
}

/// A column of a CSV file that has a row for each instance.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Column {
    pub(super) table: Name,
    pub(super) column: Name,
}

impl<R> From<&str> for Instances<R> {
    fn from(files: &str) -> Self {
        Self { files: files.into(), round: None }
    }
}

impl From<&str> for Entry {
    fn from(config: &str) -> Self {
        Self { config: config.into(), ..Self::default() }
    }
}

impl From<&str> for Column {
    fn from(table: &str) -> Self {
        Self { table: table.into(), column: "cost".into() }
    }
}

/// A `T` that is written either as a map, or as just the value of its first key.
pub(super) struct Short<T>(pub(super) T);

impl<'de, T: Deserialize<'de> + for<'a> From<&'a str>> Deserialize<'de> for Short<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct Forms<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de> + for<'a> From<&'a str>> Visitor<'de> for Forms<T> {
            type Value = T;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a name or a map")
            }

            fn visit_str<E>(self, text: &str) -> Result<T, E> {
                Ok(text.into())
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
                T::deserialize(MapAccessDeserializer::new(map))
            }
        }

        input.deserialize_any(Forms(PhantomData)).map(Self)
    }
}

/// The seeds, sorted and without repeats.
#[derive(Clone)]
pub(super) struct Seeds(pub(super) Vec<u64>);

const SEEDS: &str = "a number of seeds, a range like 1..10 or a list, of 1 to 100000 seeds";

impl Seeds {
    fn new(mut seeds: Vec<u64>) -> Result<Self, String> {
        seeds.sort_unstable();
        seeds.dedup();
        let fits = (1..=MAX_SEEDS).contains(&(seeds.len() as u64));
        if fits { Ok(Self(seeds)) } else { Err(format!("expected {SEEDS}")) }
    }
}

impl FromStr for Seeds {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.contains(',') {
            let listed: Result<_, _> = text.split(',').map(|seed| seed.trim().parse()).collect();
            return Self::new(listed.unwrap_or_default());
        }
        let (first, last) = text.split_once("..").unwrap_or(("1", text));
        let ends = first.trim().parse::<u64>().ok().zip(last.trim().parse().ok());
        Self::new(
            ends.into_iter()
                .flat_map(|(first, last)| first..=last)
                .take(MAX_SEEDS as usize + 1)
                .collect(),
        )
    }
}

impl<'de> Deserialize<'de> for Seeds {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct Forms;

        impl<'de> Visitor<'de> for Forms {
            type Value = Seeds;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str(SEEDS)
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Seeds, E> {
                text.parse().map_err(E::custom)
            }

            fn visit_u64<E: de::Error>(self, count: u64) -> Result<Seeds, E> {
                self.visit_str(&count.to_string())
            }

            fn visit_f64<E: de::Error>(self, count: f64) -> Result<Seeds, E> {
                self.visit_str(&count.to_string())
            }

            fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Seeds, A::Error> {
                Seeds::new(Vec::deserialize(SeqAccessDeserializer::new(list))?)
                    .map_err(de::Error::custom)
            }
        }

        input.deserialize_any(Forms)
    }
}

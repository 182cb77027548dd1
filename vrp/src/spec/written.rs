//! The problem document, in which a list or the travel may be another file's name.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use shakedown_framework::document::{Version, quoted};

use super::{
    Appointment, CsvSettings, Customer, Days, Depot, Name, Objective, ProblemSpec, RuleSpec,
    Source, Travel, Vehicle,
};

/// A whole problem.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a problem, with travel, depots, vehicles and customers")]
#[schemars(rename = "Problem")]
pub(crate) struct Written {
    #[serde(default)]
    version: Version<1>,
    /// A title, for people.
    name: Option<Name>,
    /// The horizon. Without it there is one nameless day.
    days: Option<Days>,
    /// How long and how far it is from place to place.
    #[schemars(with = "Travel")]
    travel: Given<Travel>,
    /// Other kinds of travel by name, for the vehicles that have that `profile`.
    #[schemars(with = "Option<BTreeMap<String, Travel>>")]
    profiles: Option<BTreeMap<Name, Given<Travel>>>,
    /// Where routes start and end.
    depots: Vec<Depot>,
    /// The fleet, or a spreadsheet.
    vehicles: Given<Vec<Vehicle>>,
    /// The orders, or a spreadsheet.
    customers: Given<Vec<Customer>>,
    /// Promises made to customers, or a spreadsheet.
    appointments: Option<Given<Vec<Appointment>>>,
    /// What a plan costs, and which limits are hard.
    #[serde(default)]
    objective: Objective,
    /// Further constraints and cost terms, built in or from plugins.
    rules: Option<Vec<RuleSpec>>,
    /// How to read what is ambiguous in its spreadsheets.
    #[serde(default)]
    csv: CsvSettings,
}

/// A part of a problem, or the file that has it.
pub(crate) enum Given<T> {
    Inline(T),
    File(Source),
}

impl<T> Given<T> {
    pub(super) fn inline(self) -> Result<T, String> {
        match self {
            Self::Inline(value) => Ok(value),
            Self::File(source) => Err(needs_reader(&source.file)),
        }
    }

    fn or_note(self, key: &'static str, files: &mut Files) -> Option<T> {
        match self {
            Self::Inline(value) => return Some(value),
            Self::File(source) => files.push((key, source)),
        }
        None
    }
}

/// The key that names a file, and the file.
type Files = Vec<(&'static str, Source)>;

fn needs_reader(path: &str) -> String {
    format!("only `ProblemFile` reads another file such as {}", quoted(path))
}

impl Written {
    /// The problem without the parts that are in other files, and those files.
    pub(crate) fn split(self) -> (ProblemSpec, Files) {
        let mut files = Vec::new();
        let travel = self.travel.or_note("travel", &mut files);
        let mut profiles = BTreeMap::new();
        for (name, given) in self.profiles.unwrap_or_default() {
            match given {
                Given::Inline(travel) => _ = profiles.insert(name, travel),
                Given::File(source) => {
                    files.push(("profiles", Source { profile: Some(name), ..source }))
                }
            }
        }
        let spec = ProblemSpec {
            profiles,
            version: self.version,
            name: self.name,
            days: self.days,
            depots: self.depots,
            vehicles: self.vehicles.or_note("vehicles", &mut files).unwrap_or_default(),
            customers: self.customers.or_note("customers", &mut files).unwrap_or_default(),
            appointments: self
                .appointments
                .and_then(|all| all.or_note("appointments", &mut files))
                .unwrap_or_default(),
            objective: self.objective,
            rules: self.rules.unwrap_or_default(),
            csv: self.csv,
            ..ProblemSpec::new(travel.unwrap_or(Travel::Euclidean(Default::default())))
        };
        (spec, files)
    }
}

impl TryFrom<Written> for ProblemSpec {
    type Error = String;

    fn try_from(written: Written) -> Result<Self, String> {
        let (spec, files) = written.split();
        files.first().map_or(Ok(spec), |(_, source)| Err(needs_reader(&source.file)))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Given<Vec<T>> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct Rows<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for Rows<T> {
            type Value = Given<Vec<T>>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a list, the path of a spreadsheet, or {file, sheet, columns}")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Self::Value, A::Error> {
                Vec::deserialize(de::value::SeqAccessDeserializer::new(list)).map(Given::Inline)
            }

            fn visit_unit<E>(self) -> Result<Self::Value, E> {
                Ok(Given::Inline(Vec::new()))
            }

            fn visit_str<E>(self, path: &str) -> Result<Self::Value, E> {
                Ok(Given::File(Source::of(path)))
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
                Source::deserialize(de::value::MapAccessDeserializer::new(map)).map(Given::File)
            }
        }

        input.deserialize_any(Rows(PhantomData))
    }
}

impl<T: JsonSchema> JsonSchema for Given<Vec<T>> {
    fn schema_name() -> Cow<'static, str> {
        format!("{}s", T::schema_name()).into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({"anyOf": [
            {"type": ["array", "string", "null"], "items": generator.subschema_for::<T>()},
            generator.subschema_for::<Source>()
        ]})
    }
}

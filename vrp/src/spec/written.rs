//! The problem document, in which a list or the travel may be another file's name, and the travel a server's.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use shakedown_framework::document::{Version, quoted};

use super::{
    Appointment, CsvSettings, Customer, Days, Depot, GivenTravel, Lock, Name, Objective,
    ProblemSpec, RoadServer, RuleSpec, Source, Travel, Vehicle,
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
    travel: GivenTravel,
    /// Other kinds of travel by name, for the vehicles that have that `profile`.
    #[schemars(with = "Option<BTreeMap<String, Travel>>")]
    profiles: Option<BTreeMap<Name, GivenTravel>>,
    /// Where routes start and end.
    depots: Vec<Depot>,
    /// The fleet, or a spreadsheet.
    vehicles: Given<Vec<Vehicle>>,
    /// The orders, or a spreadsheet.
    customers: Given<Vec<Customer>>,
    /// Promises made to customers, or a spreadsheet.
    appointments: Option<Given<Vec<Appointment>>>,
    /// The dispatcher's decisions on who stays on which route.
    locks: Option<Vec<Lock>>,
    /// What a plan costs, and which limits are hard.
    #[serde(default)]
    objective: Objective,
    /// Further constraints and cost terms, built in or from plugins.
    rules: Option<Vec<RuleSpec>>,
    /// How to read what is ambiguous in its spreadsheets.
    #[serde(default)]
    csv: CsvSettings,
}

/// A list, or the file that has it.
enum Given<T> {
    Inline(T),
    File(Source),
}

/// The parts of a problem that are not in its document.
#[derive(Default)]
pub(crate) struct Elsewhere {
    /// Each with the key that names it.
    pub(crate) files: Vec<(&'static str, Source)>,
    /// Each with the profile that it is for, or none for the problem's `travel`.
    pub(crate) servers: Vec<(Option<Name>, Option<RoadServer>)>,
}

impl Elsewhere {
    fn list<T>(&mut self, key: &'static str, given: Given<Vec<T>>) -> Vec<T> {
        match given {
            Given::Inline(list) => return list,
            Given::File(source) => self.files.push((key, source)),
        }
        Vec::new()
    }

    /// Until a server has been asked, great circles stand in for it. They need the same coordinates.
    fn travel(&mut self, profile: Option<&Name>, given: GivenTravel) -> Option<Travel> {
        let (key, profile) = (profile.map_or("travel", |_| "profiles"), profile.cloned());
        match given {
            GivenTravel::Inline(travel) => Some(travel),
            GivenTravel::File(source) => {
                self.files.push((key, Source { profile, ..source }));
                None
            }
            GivenTravel::Server(server) => {
                self.servers.push((profile, server));
                Some(Travel::Haversine(Default::default()))
            }
        }
    }
}

pub(super) const SERVER_NEEDS_READER: &str = "only `ProblemFile` asks the server at a `url`";

pub(super) fn needs_reader(path: &str) -> String {
    format!("only `ProblemFile` reads another file such as {}", quoted(path))
}

impl Written {
    /// The problem without the parts that are elsewhere, and where those are.
    pub(crate) fn split(self) -> (ProblemSpec, Elsewhere) {
        let mut elsewhere = Elsewhere::default();
        let travel = elsewhere.travel(None, self.travel);
        let profiles = self.profiles.into_iter().flatten().filter_map(|(name, given)| {
            elsewhere.travel(Some(&name), given).map(|travel| (name, travel))
        });
        let spec = ProblemSpec {
            profiles: profiles.collect(),
            version: self.version,
            name: self.name,
            days: self.days,
            depots: self.depots,
            vehicles: elsewhere.list("vehicles", self.vehicles),
            customers: elsewhere.list("customers", self.customers),
            appointments: self
                .appointments
                .map(|all| elsewhere.list("appointments", all))
                .unwrap_or_default(),
            locks: self.locks.unwrap_or_default(),
            objective: self.objective,
            rules: self.rules.unwrap_or_default(),
            csv: self.csv,
            ..ProblemSpec::new(travel.unwrap_or(Travel::Euclidean(Default::default())))
        };
        (spec, elsewhere)
    }
}

impl TryFrom<Written> for ProblemSpec {
    type Error = String;

    fn try_from(written: Written) -> Result<Self, String> {
        let (spec, Elsewhere { files, servers }) = written.split();
        match files.first() {
            Some((_, source)) => Err(needs_reader(&source.file)),
            None if !servers.is_empty() => Err(SERVER_NEEDS_READER.to_owned()),
            None => Ok(spec),
        }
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

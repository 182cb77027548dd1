//! The `travel` of a problem as it is written, which may name a file or a server.

use std::time::Duration;

use serde::{Deserialize, Deserializer};
use shakedown_framework::document::number_where;
use shakedown_framework::setting::WallTime;

use super::road_server::{ServerProfile, ServerUrl};
use super::written::{SERVER_NEEDS_READER, needs_reader};
use super::{Matrix, Name, RoadServer, Rounding, Source, StraightLines, Travel};

#[derive(Deserialize)]
#[serde(try_from = "Keys")]
pub(crate) enum GivenTravel {
    Inline(Travel),
    /// A server's reply that has been saved.
    File(Source),
    /// Without settings, it is the one that the program has been given.
    Server(Option<RoadServer>),
}

/// All keys of `travel`. An enum tagged by serde would buffer the matrices at ten times their size.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a map such as {type: haversine}")]
struct Keys {
    r#type: Type,
    #[serde(default, deserialize_with = "given")]
    speed_kmh: Option<f64>,
    #[serde(default, deserialize_with = "given")]
    detour: Option<f64>,
    round: Option<Rounding>,
    durations: Option<Matrix>,
    distances: Option<Matrix>,
    file: Option<Name>,
    url: Option<ServerUrl>,
    profile: Option<ServerProfile>,
    cache: Option<Name>,
    timeout: Option<WallTime>,
    #[serde(default, deserialize_with = "table_size")]
    table_size: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Type {
    Euclidean,
    Haversine,
    Matrix,
    Osrm,
}

/// A key that is there but blank is a mistake, and must not pass for the default.
fn given<'de, D: Deserializer<'de>>(input: D) -> Result<Option<f64>, D::Error> {
    number_where(input, "a number", f64::is_finite).map(Some)
}

fn table_size<'de, D: Deserializer<'de>>(input: D) -> Result<Option<usize>, D::Error> {
    let is_valid = |size: f64| {
        size.fract() == 0.0 && (1.0..=RoadServer::MAX_TABLE_SIZE as f64).contains(&size)
    };
    number_where(input, "a whole number from 1 to 1000", is_valid).map(|size| Some(size as usize))
}

impl Keys {
    /// The server, if these keys name one.
    fn take_server(&mut self) -> Result<Option<RoadServer>, &'static str> {
        let timeout = self.timeout.map(WallTime::get);
        let Some(url) = self.url.take() else {
            let has_settings = self.profile.is_some()
                || self.cache.is_some()
                || timeout.is_some()
                || self.table_size.is_some();
            let cause = "`profile`, `cache`, `timeout` and `table_size` go with the `url` of an OSRM server";
            return if has_settings { Err(cause) } else { Ok(None) };
        };
        if self.r#type != Type::Osrm {
            return Err("`url` needs `type: osrm`");
        } else if self.file.is_some() {
            return Err(
                "give the `url` of a server or the `file` with its reply, not both; `cache` keeps a server's answers",
            );
        } else if timeout == Some(Duration::ZERO) {
            return Err("`timeout` must be above 0");
        } else if self.cache.as_ref().is_some_and(|path| path.trim().is_empty()) {
            return Err("`cache` needs the name of a file, such as roads.cache");
        }
        Ok(Some(RoadServer {
            profile: self.profile.take().unwrap_or_default(),
            cache: self.cache.take(),
            timeout: timeout.unwrap_or(RoadServer::TIMEOUT),
            table_size: self.table_size.unwrap_or(RoadServer::TABLE_SIZE),
            ..RoadServer::at(url)
        }))
    }
}

impl TryFrom<Keys> for GivenTravel {
    type Error = &'static str;

    fn try_from(mut keys: Keys) -> Result<Self, Self::Error> {
        let server = keys.take_server()?;
        let Keys { r#type, speed_kmh, detour, round, durations, distances, file, .. } = keys;
        let default = StraightLines::default();
        let lines = StraightLines {
            speed_kmh: speed_kmh.unwrap_or(default.speed_kmh),
            detour: detour.unwrap_or(default.detour),
            round: round.unwrap_or(default.round),
        };
        let has_tables = durations.is_some() || distances.is_some();
        let has_lines = speed_kmh.or(detour).is_some() || round.is_some();
        Ok(Self::Inline(match r#type {
            Type::Osrm if has_lines && server.is_some() => {
                return Err(
                    "a server's legs are used as given, so it takes no `speed_kmh`, `detour` or `round`; a slower vehicle has a `speed_factor`",
                );
            }
            Type::Matrix | Type::Osrm if has_lines => {
                return Err(
                    "a matrix is used as given, so it takes no `speed_kmh`, `detour` or `round`",
                );
            }
            Type::Osrm if file.as_ref().is_some_and(|file| file.contains("://")) => {
                return Err("a server's address goes under `url`; `file` is for a saved table");
            }
            Type::Osrm if !has_tables => {
                return Ok(file.map(Source::of).map_or(Self::Server(server), Self::File));
            }
            Type::Matrix if file.is_none() => {
                Travel::matrix(durations.ok_or("missing key `durations`")?, distances)
            }
            _ if has_tables && file.is_none() => {
                return Err("`durations` and `distances` need `type: matrix`");
            }
            Type::Euclidean if file.is_none() => Travel::Euclidean(lines),
            Type::Haversine if file.is_none() => Travel::Haversine(lines),
            _ => return Err("`file` goes with `type: osrm` and nothing else"),
        }))
    }
}

impl TryFrom<GivenTravel> for Travel {
    type Error = String;

    fn try_from(given: GivenTravel) -> Result<Self, String> {
        match given {
            GivenTravel::Inline(travel) => Ok(travel),
            GivenTravel::File(source) => Err(needs_reader(&source.file)),
            GivenTravel::Server(_) => Err(SERVER_NEEDS_READER.to_owned()),
        }
    }
}

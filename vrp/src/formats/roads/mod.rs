//! Legs from an OSRM server, and the roads that they take.
//!
//! A problem's distinct [`places`] get a [`table`]. It is filled from the [`cache`], and what it still lacks is
//! divided into [`tiles`] that [`osrm`] asks for. After the search, [`shapes`] gets the roads of the legs that are driven.

mod cache;
mod doubts;
mod fetch;
mod given;
mod http;
mod osrm;
mod places;
mod shapes;
mod simplify;
mod table;
mod tiles;

use std::path::PathBuf;
use std::time::Duration;

use shakedown_framework::InputError;
use shakedown_framework::document::{Path, Segment};

pub(super) use doubts::far_snap;
pub use given::{GivenServer, RoadServers};
pub(super) use places::check;
pub use shapes::RoadShapes;

use super::problem_text::Flaw;
use crate::InvalidProblem;
use crate::spec::{Name, ProblemSpec, RoadServer, Travel};
use places::Places;

/// A server that a problem names.
#[derive(Clone, Debug)]
pub(super) struct Server {
    /// The problem's profile that it is for, or none for the problem's `travel`.
    pub(super) profile: Option<Name>,
    pub(super) settings: RoadServer,
    pub(super) cache: Option<PathBuf>,
}

impl Server {
    /// A flaw at one of its keys.
    fn flaw(&self, key: &str, cause: String) -> Flaw {
        (travel_path(self.profile.as_ref()).key(key), cause)
    }

    fn has_same_source(&self, other: &Self) -> bool {
        (self.settings.identity(), &self.cache) == (other.settings.identity(), &other.cache)
    }
}

/// Where a problem has a profile, or its `travel`.
pub(super) fn travel_path(profile: Option<&Name>) -> Path {
    profile.map_or(Path::root().key("travel"), |name| Path::root().key("profiles").key(name))
}

/// The file name of an error that is about one of the [`RoadServers`]. The service picks its status by it.
pub const ROAD_SERVER: &str = "--road-server";

/// The flaw as an error of one of the [`RoadServers`], if it is about a server's `url`.
pub(super) fn failure((path, cause): &Flaw) -> Option<InputError> {
    let is_servers = matches!(path.segments(), [.., Segment::Key(key)] if key == "url");
    is_servers.then(|| InputError::new(ROAD_SERVER, cause))
}

/// The progress of the requests to one server.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RoadProgress<'a> {
    /// What is asked for, and of whom.
    pub task: &'a str,
    /// The legs that have come.
    pub done: usize,
    /// The legs that were in no cache.
    pub total: usize,
}

/// It is called before each request.
pub(super) type Watch<'a> = &'a mut dyn FnMut(RoadProgress);

/// The requests and the time that one server's legs took.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Fetched {
    /// Its address and profile.
    pub server: String,
    /// The problem's distinct places.
    pub places: usize,
    /// The legs that were in no cache.
    pub legs: usize,
    /// The requests for those.
    pub requests: usize,
    /// How long they took.
    pub waited: Duration,
}

#[derive(Default)]
pub(super) struct Filled {
    pub(super) doubts: Vec<Flaw>,
    pub(super) fetched: Vec<Fetched>,
}

/// Replaces the travel of each server by a matrix of its legs. `spec` has passed [`check`].
pub(super) fn fill_in(
    spec: &mut ProblemSpec,
    servers: &[Server],
    watch: Watch,
) -> Result<Filled, InvalidProblem> {
    let places = Places::of(spec)?;
    let (mut filled, mut travels) = (Filled::default(), Vec::<Travel>::new());
    for server in servers {
        let earlier = || servers.iter().zip(&travels);
        if let Some((_, travel)) = earlier().find(|other| other.0.has_same_source(server)) {
            travels.push(travel.clone());
            continue;
        }
        let table = fetch::table(server, &places, &mut filled, watch)
            .map_err(|flaw| InvalidProblem(vec![flaw]))?;
        filled.doubts.extend(doubts::about_places(server, &places, &table)?);
        filled.doubts.extend(doubts::about_legs(server, &places, &table));
        doubts::note_far_orders(spec, &places, &table);
        let travel = table.into_travel(places.rows.as_deref());
        if places.points.len() > 2 {
            let twins = earlier().filter(|other| *other.1 == travel);
            filled.doubts.extend(doubts::about_profiles(server, twins.map(|other| other.0)));
        }
        travels.push(travel);
    }
    places.give_indices(spec);
    for (server, travel) in servers.iter().zip(travels) {
        match &server.profile {
            Some(name) => _ = spec.profiles.insert(name.clone(), travel),
            None => spec.travel = travel,
        }
    }
    Ok(filled)
}

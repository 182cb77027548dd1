//! The road servers that whoever runs the program has chosen, for problems that name none.

use std::str::FromStr;

use shakedown_framework::Cancel;

use crate::spec::{Name, RoadServer};

/// The profiles of a server that is given without one: VROOM's default, and openrouteservice's name for it.
const USUAL: [&str; 2] = ["car", "driving-car"];

/// An OSRM server, written `URL` or `PROFILE=URL`.
#[derive(Clone, Debug)]
pub struct GivenServer {
    profile: Option<String>,
    settings: RoadServer,
}

impl FromStr for GivenServer {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let named = text.split_once('=').filter(|(profile, _)| !profile.contains("://"));
        let url = Name::from(named.map_or(text, |own| own.1)).try_into()?;
        Ok(Self { profile: named.map(|own| own.0.to_owned()), settings: RoadServer::at(url) })
    }
}

/// The servers that were given. Of several for one profile, the last counts.
#[derive(Clone, Debug, Default)]
pub struct RoadServers(pub Vec<GivenServer>);

impl RoadServers {
    /// Makes reading stop before its next request once `cancel` is set.
    #[must_use]
    pub fn cancel_on(mut self, cancel: &Cancel) -> Self {
        self.0.iter_mut().for_each(|own| own.settings.cancel = cancel.clone());
        self
    }

    /// The one for a profile, or for a problem's `travel`.
    pub(in crate::formats) fn of(&self, profile: Option<&str>) -> Option<RoadServer> {
        let named = |wanted| self.0.iter().rfind(|own| own.profile.as_deref() == wanted);
        let is_usual = profile.is_none_or(|name| USUAL.contains(&name));
        let usual = || {
            [None, Some(USUAL[0]), Some(USUAL[1])].into_iter().find_map(named).filter(|_| is_usual)
        };
        named(profile).or_else(usual).map(|own| own.settings.clone())
    }
}

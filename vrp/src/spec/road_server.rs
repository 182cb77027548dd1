//! The OSRM server that a problem names for its travel.

use std::fmt;
use std::time::Duration;

use serde::Deserialize;
use shakedown_framework::Cancel;

use super::Name;

/// The keys of `travel: {type: osrm, url: ...}`.
#[derive(Clone, Debug)]
pub(crate) struct RoadServer {
    pub(crate) url: ServerUrl,
    pub(crate) profile: ServerProfile,
    /// The file that keeps the answers, by its path from the problem's folder.
    pub(crate) cache: Option<Name>,
    /// For one request.
    pub(crate) timeout: Duration,
    /// The most sources, and the most destinations, in one request.
    pub(crate) table_size: usize,
    /// Once it is cancelled, no further request is made.
    pub(crate) cancel: Cancel,
}

impl RoadServer {
    pub(crate) const TIMEOUT: Duration = Duration::from_secs(20);
    /// What `osrm-routed` takes unless it is started with `--max-table-size`.
    pub(crate) const TABLE_SIZE: usize = 100;
    pub(crate) const MAX_TABLE_SIZE: usize = 1000;

    /// With the default settings.
    pub(crate) fn at(url: ServerUrl) -> Self {
        let (timeout, table_size) = (Self::TIMEOUT, Self::TABLE_SIZE);
        Self {
            url,
            profile: ServerProfile::default(),
            cache: None,
            timeout,
            table_size,
            cancel: Cancel::new(),
        }
    }

    /// Equal for two that give the same answers.
    pub(crate) fn identity(&self) -> String {
        format!("{} ({})", self.url, self.profile.0)
    }
}

/// A server's address, up to the name of the service. It is shown without a user name or password.
#[derive(Clone, Deserialize)]
#[serde(try_from = "Name")]
pub(crate) struct ServerUrl {
    scheme: String,
    /// Such as `user:password@`, or empty.
    login: String,
    /// The host, and any port and path.
    rest: String,
}

impl ServerUrl {
    /// As it was written, with any escapes such as `%2F`. It is for requests, and never for messages or files.
    pub(crate) fn login(&self) -> Option<&str> {
        self.login.strip_suffix('@')
    }
}

impl fmt::Display for ServerUrl {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}://{}", self.scheme, self.rest)
    }
}

impl fmt::Debug for ServerUrl {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The errors do not repeat the text, as it may hold a password.
impl TryFrom<Name> for ServerUrl {
    type Error = &'static str;

    fn try_from(text: Name) -> Result<Self, Self::Error> {
        const FORM: &str = "expected an address that starts with http:// or https://, such as http://127.0.0.1:5000";
        let (scheme, rest) = text.trim().split_once("://").ok_or(FORM)?;
        let scheme = ["http", "https"].into_iter().find(|own| own.eq_ignore_ascii_case(scheme));
        let (scheme, rest) = (scheme.ok_or(FORM)?, rest.trim_end_matches('/'));
        let (authority, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
        let (login, host) = authority.split_at(authority.rfind('@').map_or(0, |at| at + 1));
        // The colons of an IPv6 address stand in brackets.
        let (name, port) =
            host.rsplit_once(':').filter(|_| !host.ends_with(']')).unwrap_or((host, "80"));
        let is_service = |end: &&str| path.ends_with(*end) || path.contains(&format!("{end}/v1"));
        if path.contains('@') || login.contains(['?', '#', ' ']) {
            Err("in a login, write `/` as %2F, `?` as %3F, `#` as %23 and a space as %20")
        } else if ["/table", "/route"].iter().any(is_service) {
            Err("give the server's address alone, without `/table` or `/route` and what follows")
        } else if rest.contains(['?', '#']) {
            Err("the address can have a path, but no `?` or `#`")
        } else if !rest[login.len()..]
            .chars()
            .all(|c| c.is_ascii_graphic() && !"\"<>\\^`{|}".contains(c))
        {
            Err("the address has a space or another character that a URL cannot have")
        } else if name.is_empty() {
            Err(FORM)
        } else if !port.parse::<u16>().is_ok_and(|port| port > 0) {
            Err("the port, after the colon, must be a number from 1 to 65535")
        } else {
            let (scheme, login) = (scheme.to_owned(), login.to_owned());
            Ok(Self { scheme, login, rest: host.to_ascii_lowercase() + path })
        }
    }
}

/// The server's name for a way of driving. It becomes a part of each request's path.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Name")]
pub(crate) struct ServerProfile(pub(crate) String);

impl Default for ServerProfile {
    fn default() -> Self {
        Self("driving".to_owned())
    }
}

impl TryFrom<Name> for ServerProfile {
    type Error = &'static str;

    fn try_from(name: Name) -> Result<Self, Self::Error> {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_".contains(c);
        match !name.is_empty() && name.chars().all(is_plain) {
            true => Ok(Self(name.as_str().to_owned())),
            false => Err("expected a name of letters, digits, `-` and `_`, such as driving"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn url(text: &str) -> Result<ServerUrl, &'static str> {
        Name::from(text).try_into()
    }

    #[test]
    fn an_address_is_shown_in_one_form_and_without_its_password() {
        let given = url(" HTTPS://me:s3cret@Maps.Example:8443/OSRM/ ").unwrap();
        assert_eq!(format!("{given:?}"), "https://maps.example:8443/OSRM");
        assert_eq!(given.login(), Some("me:s3cret"));
        assert_eq!(url("http://[::1]").unwrap().to_string(), "http://[::1]");
    }

    #[test]
    fn what_is_no_servers_address_is_refused() {
        for (text, cause) in [
            ("localhost:5000", "starts with http"),
            ("file:///roads", "starts with http"),
            ("http://", "starts with http"),
            ("http://host:port", "the port"),
            ("http://me:1234/word@host", "%2F"),
            ("http://me:pass#word@host", "%23"),
            ("http://host/table/v1/driving", "address alone"),
            ("http://host?key=1", "no `?`"),
            ("http://my host", "a space"),
        ] {
            assert!(url(text).unwrap_err().contains(cause), "{text}");
        }
    }
}

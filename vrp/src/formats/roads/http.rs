//! One GET request, and why it failed in plain words.

use std::time::Duration;

pub(super) struct Reply {
    pub(super) status: u16,
    /// How long the server asks to be left alone.
    pub(super) retry_after: Option<Duration>,
    pub(super) body: Vec<u8>,
}

pub(super) struct Failure {
    /// It follows the server's name in a sentence.
    pub(super) cause: String,
    /// Whether another try could go better.
    pub(super) may_pass: bool,
}

#[cfg(feature = "osrm")]
pub(super) use enabled::Client;

#[cfg(feature = "osrm")]
mod enabled {
    use std::io::ErrorKind;
    use std::sync::Arc;

    use base64::prelude::{BASE64_STANDARD, Engine};
    use percent_encoding::percent_decode_str;
    use shakedown_framework::document::printable;
    use ureq::tls::{RootCerts, TlsConfig};
    use ureq::{Agent, Error};

    use super::{Duration, Failure, Reply};

    /// The reply for the largest table has about 16 MB.
    const MAX_REPLY_BYTES: u64 = 64 << 20;

    pub(in crate::formats::roads) struct Client {
        agent: Agent,
        timeout: Duration,
        authorization: Option<String>,
    }

    impl Client {
        /// It contacts only the host of each URL: it uses no proxy and follows no redirect.
        pub(in crate::formats::roads) fn new(timeout: Duration, login: Option<&str>) -> Self {
            // It lacks post-quantum key exchange. The provider that has it is a far larger C library to build.
            #[allow(deprecated)]
            let ring = rustls::crypto::ring::default_provider();
            let tls = TlsConfig::builder()
                .root_certs(RootCerts::PlatformVerifier)
                .unversioned_rustls_crypto_provider(Arc::new(ring));
            let config = Agent::config_builder()
                .tls_config(tls.build())
                .proxy(None)
                .max_redirects(0)
                .http_status_as_error(false)
                .timeout_global(Some(timeout))
                .user_agent(concat!("shakedown/", env!("CARGO_PKG_VERSION")));
            let authorization = login.map(|login| {
                let mut bytes = Vec::from_iter(percent_decode_str(login));
                bytes.extend((!login.contains(':')).then_some(b':'));
                format!("Basic {}", BASE64_STANDARD.encode(bytes))
            });
            Self { agent: config.build().new_agent(), timeout, authorization }
        }

        pub(in crate::formats::roads) fn get(&self, url: &str) -> Result<Reply, Failure> {
            let ask = || {
                let mut request = self.agent.get(url);
                if let Some(value) = &self.authorization {
                    request = request.header("authorization", value);
                }
                let mut response = request.call()?;
                let wait = response.headers().get("retry-after");
                let seconds =
                    wait.and_then(|value| value.to_str().ok()?.trim().parse::<u32>().ok());
                Ok(Reply {
                    status: response.status().as_u16(),
                    retry_after: seconds.map(|seconds| Duration::from_secs(seconds.into())),
                    body: response.body_mut().with_config().limit(MAX_REPLY_BYTES).read_to_vec()?,
                })
            };
            ask().map_err(|error| self.failure(error))
        }

        fn failure(&self, error: Error) -> Failure {
            let insecure = |cause: String| (format!("gives no secure connection: {cause}"), false);
            let (cause, may_pass) = match error {
                Error::Timeout(_) => (
                    format!(
                        "did not answer within the `timeout` of {} s",
                        self.timeout.as_secs_f64()
                    ),
                    true,
                ),
                Error::HostNotFound => {
                    ("cannot be reached: its name is not known".to_owned(), true)
                }
                Error::Io(error) => match error.kind() {
                    ErrorKind::ConnectionRefused => {
                        ("refused the connection; is it running?".to_owned(), true)
                    }
                    ErrorKind::UnexpectedEof
                    | ErrorKind::ConnectionReset
                    | ErrorKind::BrokenPipe => {
                        ("closed the connection before it had answered".to_owned(), true)
                    }
                    // This is how the errors of a handshake come.
                    ErrorKind::InvalidData => insecure(error.to_string()),
                    _ => (format!("cannot be reached: {error}"), true),
                },
                Error::Rustls(error) => insecure(error.to_string()),
                Error::Protocol(error) => (format!("does not answer in HTTP: {error}"), false),
                Error::BodyExceedsLimit(limit) => {
                    (format!("answered with more than {} MB", limit >> 20), false)
                }
                Error::BadUri(_) => ("has an address that is not valid".to_owned(), false),
                other => (format!("cannot be asked: {other}"), false),
            };
            Failure { cause: printable(&cause).to_string(), may_pass }
        }
    }
}

#[cfg(not(feature = "osrm"))]
pub(super) struct Client;

#[cfg(not(feature = "osrm"))]
impl Client {
    pub(super) fn new(_timeout: Duration, _login: Option<&str>) -> Self {
        Self
    }

    pub(super) fn get(&self, _url: &str) -> Result<Reply, Failure> {
        let cause = "cannot be asked, since this program was built without the feature `osrm`";
        Err(Failure { cause: cause.to_owned(), may_pass: false })
    }
}

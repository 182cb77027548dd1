//! The flags of `serve`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, value_parser};
use hyper::header::HeaderValue;
use shakedown_framework::InputError;
use shakedown_framework::setting::WallTime;
use shakedown_vrp::formats::GivenServer;

const LIMITS: &str = "Limits";

/// Solve, check and propose over HTTP, in our format and in VROOM's
///
/// If SHAKEDOWN_TOKEN is set, a request needs the header `Authorization: Bearer TOKEN`. SIGTERM or Ctrl-C ends the
/// service, once the running solves have answered with their best plans.
#[derive(Args)]
#[command(
    after_help = "Example:\n  shakedown serve --port 3000 --road-server http://127.0.0.1:5000"
)]
pub(crate) struct Settings {
    /// The address to listen on; 0.0.0.0 for all
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1")]
    pub(super) host: String,

    /// The port; 0 for any that is free
    #[arg(long, value_name = "N", default_value_t = 3000)]
    pub(super) port: u16,

    /// An OSRM server for requests with coordinates; may be repeated. Without a profile it is for cars
    #[arg(long, value_name = "[PROFILE=]URL")]
    pub(super) road_server: Vec<GivenServer>,

    /// The schedule: a built-in name or a YAML file [default: as for `solve`]
    #[arg(long, value_name = "NAME|FILE")]
    pub(super) config: Option<PathBuf>,

    /// Let the pages of this origin call the service from a browser; * for any
    #[arg(long, value_name = "ORIGIN")]
    pub(super) allow_origin: Option<HeaderValue>,

    /// Requests that are worked on at once [default: the cores divided by --threads]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024), help_heading = LIMITS)]
    workers: Option<u16>,

    /// Threads for each solve
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=256), help_heading = LIMITS)]
    threads: u16,

    /// Requests that may wait for a worker
    #[arg(long, value_name = "N", default_value_t = 16, help_heading = LIMITS)]
    pub(super) queue: u16,

    /// The time limit of a solve that gives none [default: 10s, or --max-time-limit if that is less]
    #[arg(long, value_name = "TIME", help_heading = LIMITS)]
    time_limit: Option<WallTime>,

    /// The longest that a solve may ask for, or take
    #[arg(long, value_name = "TIME", default_value = "5m", help_heading = LIMITS)]
    pub(super) max_time_limit: WallTime,

    /// The size of a request's body, such as 500KB or 64MB
    #[arg(long, value_name = "SIZE", default_value = "64MB", value_parser = size, help_heading = LIMITS)]
    pub(super) max_body: usize,

    /// The most customers in a request, or jobs and ends of shipments
    #[arg(long, value_name = "N", default_value_t = 5000, help_heading = LIMITS)]
    pub(super) max_tasks: usize,

    /// How deeply a request's lists and maps may be nested
    #[arg(long, value_name = "N", default_value_t = 32, value_parser = value_parser!(u8).range(1..=120), help_heading = LIMITS)]
    pub(super) max_depth: u8,

    /// The memory that a request may be expected to take
    #[arg(long, value_name = "SIZE", default_value = "1GB", value_parser = size, help_heading = LIMITS)]
    pub(super) max_memory: usize,

    /// The time that a client has to send its headers, to send its body, and to read the answer
    #[arg(long, value_name = "TIME", default_value = "30s", help_heading = LIMITS)]
    pub(super) client_timeout: WallTime,

    /// Connections that may be open at once
    #[arg(long, value_name = "N", default_value_t = 512, value_parser = value_parser!(u16).range(1..), help_heading = LIMITS)]
    pub(super) max_connections: u16,
}

impl Settings {
    pub(super) fn check(&self) -> Result<(), InputError> {
        let times =
            [("--max-time-limit", self.max_time_limit), ("--client-timeout", self.client_timeout)];
        let is_odd =
            |time: WallTime| time.get().is_zero() || time.get() > Duration::from_hours(24 * 365);
        if let Some((flag, _)) = times.into_iter().find(|own| is_odd(own.1)) {
            return Err(InputError::new(flag, "expected a time above 0 and up to a year"));
        } else if self.time_limit() > self.max_time_limit.get() {
            return Err(InputError::new("--time-limit", "it is over --max-time-limit"));
        }
        Ok(())
    }

    pub(super) fn time_limit(&self) -> Duration {
        self.time_limit
            .map_or(Duration::from_secs(10).min(self.max_time_limit.get()), WallTime::get)
    }

    pub(super) fn threads(&self) -> NonZeroUsize {
        NonZeroUsize::new(self.threads.into()).unwrap_or(NonZeroUsize::MIN)
    }

    pub(super) fn workers(&self) -> usize {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        self.workers.map_or((cores / self.threads()).max(1), usize::from)
    }
}

/// Parses a size in bytes. A KB is 1,024 bytes.
fn size(text: &str) -> Result<usize, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let power =
        ["", "K", "M", "G"].iter().position(|own| *own == unit.trim_end_matches(['B', 'I']));
    let bytes = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(power)
        .map(|(count, power)| count * (1u64 << (10 * power)) as f64);
    bytes
        .filter(|bytes| (1.0..1e15).contains(bytes))
        .map(|bytes| bytes as usize)
        .ok_or("expected a size such as 500KB, 64MB or 1GB")
}

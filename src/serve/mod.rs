//! The HTTP service.
//!
//! One thread handles every [`connection`] and [routes](routes) each request. A request that needs [`work`] waits in
//! the [`queue`] for a worker thread. So the first thread is never busy, and `/health` answers under any load.

mod connection;
mod openapi;
mod queue;
mod reply;
mod request;
mod routes;
mod settings;
mod shape;
mod shared_stream;
mod work;

use std::io;
use std::net::TcpListener;
use std::sync::Arc;
use std::time::Duration;

use shakedown_framework::cli::parts::{digest, print};
use shakedown_framework::{InputError, Schedule};
use shakedown_vrp::Plan;
use tokio::sync::{Semaphore, watch};
use tokio::task::JoinSet;

use queue::Queue;
pub(crate) use settings::Settings;

const TOKEN: &str = "SHAKEDOWN_TOKEN";
/// The stack of a worker thread, which is as large as that of a program's main thread.
const STACK: usize = 8 << 20;

/// What all requests share.
struct Service {
    settings: Settings,
    /// The digest of the bearer token, if one is required. Comparing digests prevents timing attacks.
    token: Option<String>,
    schedule: Option<Schedule<Plan>>,
    queue: Queue,
    is_closing: watch::Sender<bool>,
}

impl Service {
    /// Returns once the service has been told to end.
    async fn closing(&self) {
        let _ = self.is_closing.subscribe().wait_for(|&is_closing| is_closing).await;
    }
}

/// Serves until SIGTERM or Ctrl-C.
pub(crate) fn run(settings: Settings) -> Result<(), InputError> {
    settings.check()?;
    let token = std::env::var_os(TOKEN).map(|token| {
        let token = token.to_str().map(str::trim).filter(|own| !own.is_empty() && own.is_ascii());
        let cause = "expected a token in ASCII; unset it to require none";
        token.map(digest).ok_or_else(|| InputError::new(TOKEN, cause))
    });
    let service = Arc::new(Service {
        token: token.transpose()?,
        schedule: settings.config.as_deref().map(crate::schedules::load).transpose()?,
        queue: Queue::new(&settings),
        is_closing: watch::Sender::new(false),
        settings,
    });
    // If `RUST_LOG` is set, there is a subscriber already.
    let log = tracing_subscriber::fmt().with_env_filter("shakedown::serve=info");
    let _ = log.with_writer(io::stderr).try_init();

    let Settings { host, port, .. } = &service.settings;
    let failed = |error: io::Error| {
        InputError::new(format!("{host}:{port}"), format!("cannot listen here: {error}"))
    };
    let listener = TcpListener::bind((host.as_str(), *port)).map_err(failed)?;
    let address = listener.local_addr().map_err(failed)?;
    if service.token.is_none() && !address.ip().is_loopback() {
        tracing::warn!(
            "anyone who can reach {address} can use the service; set {TOKEN} to require a token"
        );
    }
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    runtime.enable_all().thread_stack_size(STACK).max_blocking_threads(service.settings.workers());
    let runtime = runtime.build().map_err(failed)?;
    let result = runtime.block_on(async {
        listener.set_nonblocking(true).map_err(failed)?;
        let listener = tokio::net::TcpListener::from_std(listener).map_err(failed)?;
        let signal = signal().map_err(failed)?;
        print(format_args!("Listening on http://{address}\n"))?;
        accept(&service, listener, signal).await;
        Ok(())
    });
    // A worker whose client has left may still be waiting for a road server.
    runtime.shutdown_background();
    result
}

async fn accept(
    service: &Arc<Service>,
    listener: tokio::net::TcpListener,
    signal: impl Future<Output = ()>,
) {
    let room = Arc::new(Semaphore::new(service.settings.max_connections.into()));
    let (mut signal, mut connections) = (std::pin::pin!(signal), JoinSet::new());
    loop {
        tokio::select! {
            () = &mut signal => break,
            Some(_) = connections.join_next() => {}
            accepted = listener.accept() => match (accepted, room.clone().try_acquire_owned()) {
                (Ok((stream, _)), Ok(place)) => _ = connections.spawn(connection::serve(service.clone(), stream, place)),
                (Ok((stream, _)), Err(_)) => _ = connections.spawn(connection::turn_away(stream)),
                (Err(error), _) => {
                    tracing::warn!(%error, "a connection could not be accepted");
                    tokio::time::sleep(Duration::from_millis(50)).await;
                }
            },
        }
    }
    drop(listener);
    tracing::info!("closing");
    service.is_closing.send_replace(true);
    while connections.join_next().await.is_some() {}
}

/// A future that ends on SIGTERM or Ctrl-C. The handlers are installed at once, and not when it is first polled.
#[cfg(unix)]
fn signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut end, mut interrupt) =
        (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    Ok(async move { _ = tokio::select! { own = end.recv() => own, own = interrupt.recv() => own } })
}

#[cfg(not(unix))]
fn signal() -> io::Result<impl Future<Output = ()>> {
    Ok(async { _ = tokio::signal::ctrl_c().await })
}

//! Shares the workers and the memory for bodies among requests.

use std::sync::Arc;
use std::time::Duration;

use hyper::StatusCode;
use shakedown_framework::Cancel;
use tokio::sync::{Notify, OwnedSemaphorePermit, Semaphore};
use tokio::time::{sleep, timeout};

use super::reply::Refusal;
use super::{Service, Settings};

/// All bodies together may take as much as this many of the largest.
const BODIES: usize = 4;
/// How long after `--max-time-limit` a search is cancelled. One that has a time limit ends by itself.
const GRACE: Duration = Duration::from_millis(500);

/// The work before a search may take this long, or `--max-time-limit` if that is more. The work after a cancelled
/// search may take this long.
const READING: Duration = Duration::from_secs(60);
/// Once the service closes, work that has no plan to give yet has this long.
const LAST_CHANCE: Duration = Duration::from_secs(2);

pub(super) struct Queue {
    /// A permit for each request that is worked on or waits.
    places: Arc<Semaphore>,
    workers: Arc<Semaphore>,
    bytes: Arc<Semaphore>,
}

/// A request's body, which counts against the memory for bodies until it is dropped.
#[derive(Default)]
pub(super) struct Body {
    pub(super) bytes: Vec<u8>,
    share: Option<OwnedSemaphorePermit>,
}

/// How a request's connection and its worker signal to each other.
#[derive(Default)]
pub(super) struct Signals {
    /// Ends the search, which then gives its best plan.
    pub(super) search: Cancel,
    /// Ends the asking of road servers, once nobody waits for the answer.
    pub(super) roads: Cancel,
    /// The worker notifies this when the problem is read and the search begins.
    pub(super) is_searching: Notify,
}

struct CancelOnDrop(Arc<Signals>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.search.cancel();
        self.0.roads.cancel();
    }
}

fn full() -> Refusal {
    Refusal::busy("every worker is busy, and the queue is full")
}

fn too_slow() -> Refusal {
    Refusal::busy("reading the request, checking it or waiting for its roads took too long")
}

pub(super) fn closing() -> Refusal {
    Refusal::busy("the service is closing")
}

impl Queue {
    pub(super) fn new(settings: &Settings) -> Self {
        let [places, workers, bytes] = [
            settings.workers() + usize::from(settings.queue),
            settings.workers(),
            settings.max_body.saturating_mul(BODIES),
        ]
        .map(|count| Arc::new(Semaphore::new(count.min(Semaphore::MAX_PERMITS))));
        Self { places, workers, bytes }
    }

    /// Refuses a request before its body is read if the queue is full. It takes no place in the queue: that happens
    /// once the body is whole, so that slow clients hold none.
    pub(super) fn has_room(&self) -> Result<(), Refusal> {
        if self.places.available_permits() > 0 { Ok(()) } else { Err(full()) }
    }

    pub(super) fn add_to(&self, body: &mut Body, more: &[u8]) -> Result<(), Refusal> {
        let share = self.bytes.clone().try_acquire_many_owned(more.len() as u32);
        let share =
            share.map_err(|_| Refusal::busy("other requests take up all memory for bodies"))?;
        match &mut body.share {
            Some(earlier) => earlier.merge(share),
            none => *none = Some(share),
        }
        body.bytes.extend_from_slice(more);
        Ok(())
    }
}

impl Service {
    /// Does `work` on a worker's thread, once it is its turn. It is cancelled if the future is dropped, if the service
    /// closes, or if it takes too long.
    pub(super) async fn in_turn<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Signals) -> Result<T, Refusal> + Send + 'static,
    ) -> Result<T, Refusal> {
        let place = self.queue.places.clone().try_acquire_owned().map_err(|_| full())?;
        let worker = tokio::select! {
            biased;
            () = self.closing() => return Err(closing()),
            worker = self.queue.workers.clone().acquire_owned() => worker,
        };
        let guard = CancelOnDrop(Arc::default());
        let (signals, own) = (&guard.0, guard.0.clone());
        let running = tokio::task::spawn_blocking(move || {
            // The permits are held until the work has ended, even if the request is refused or abandoned before.
            let _held = (place, worker);
            work(&own)
        });
        let longest = self.settings.max_time_limit.get();
        let watch = async {
            tokio::select! {
                () = signals.is_searching.notified() => {}
                () = async { self.closing().await; sleep(LAST_CHANCE).await } => return closing(),
                () = sleep(longest.max(READING)) => return too_slow(),
            }
            let _ = timeout(longest + GRACE, self.closing()).await;
            signals.search.cancel();
            sleep(READING).await;
            too_slow()
        };
        let cause = "a fault in Shakedown itself or in a plugin, which deserves a report";
        tokio::select! {
            done = running => done.unwrap_or_else(|_panic| Err(Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, cause))),
            refusal = watch => Err(refusal),
        }
    }
}

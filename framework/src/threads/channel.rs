//! A two-way channel between two threads.

use std::hint::spin_loop;
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::time::{Duration, Instant};

/// How long to poll for a message before sleeping. Most come within microseconds, and waking a
/// thread takes far longer.
const SPIN: Duration = Duration::from_micros(200);

pub(super) struct Channel<T> {
    sender: Sender<T>,
    receiver: Receiver<T>,
}

impl<T> Channel<T> {
    pub(super) fn pair() -> (Self, Self) {
        let ((a, from_a), (b, from_b)) = (channel(), channel());
        (Self { sender: a, receiver: from_b }, Self { sender: b, receiver: from_a })
    }

    /// If the other end is gone, the next [`receive`](Self::receive) says so.
    pub(super) fn send(&self, message: T) {
        let _ = self.sender.send(message);
    }

    /// Waits for the next message, or gives `None` if the other end is gone.
    pub(super) fn receive(&self) -> Option<T> {
        let started = Instant::now();
        while started.elapsed() < SPIN {
            match self.receiver.try_recv() {
                Err(TryRecvError::Empty) => spin_loop(),
                result => return result.ok(),
            }
        }
        self.receiver.recv().ok()
    }
}

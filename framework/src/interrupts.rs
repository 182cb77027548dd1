//! What ends a run on all its threads at once.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use crate::Cancel;

pub(crate) struct Interrupts {
    /// The caller's. A panic leaves it alone, since other runs may share it.
    cancel: Cancel,
    has_panicked: AtomicBool,
}

impl Interrupts {
    pub(crate) fn new(cancel: Cancel) -> Self {
        Self { cancel, has_panicked: AtomicBool::new(false) }
    }

    #[inline]
    pub(crate) fn any(&self) -> bool {
        self.cancel.is_cancelled() || self.has_panicked.load(Ordering::Relaxed)
    }

    /// If this thread panics while it holds the result, the others stop, so that the panic reaches the caller
    /// at once and not when the budget ends.
    pub(crate) fn on_panic(&self) -> impl Drop {
        struct Guard<'a>(&'a AtomicBool);

        impl Drop for Guard<'_> {
            fn drop(&mut self) {
                self.0.fetch_or(thread::panicking(), Ordering::Relaxed);
            }
        }

        Guard(&self.has_panicked)
    }
}

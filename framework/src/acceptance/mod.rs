//! Rules that decide whether a candidate replaces the incumbent.

mod all;
mod annealing;
mod improving;
mod late;
mod skewed;

pub use all::AcceptAll;
pub use annealing::Annealing;
pub use improving::Improving;
pub use late::LateAcceptance;
pub use skewed::Skewed;

use crate::{Context, Solution};

/// Decides whether a candidate replaces the incumbent.
pub trait Acceptance<S: Solution> {
    /// Whether `candidate` becomes the incumbent.
    fn accept(&mut self, candidate: &S, incumbent: &S, cx: &mut Context<S>) -> bool;

    /// Called each time the driver starts, with its first incumbent.
    fn begin(&mut self, _incumbent: &S) {}

    /// Called before each shake. A rule that knows a cost above which it will reject the next
    /// candidate returns it, and the neighborhood can then give up early.
    fn ceiling(&mut self, _incumbent: &S, _cx: &mut Context<S>) -> f64 {
        f64::INFINITY
    }
}

impl<S: Solution, A: Acceptance<S> + ?Sized> Acceptance<S> for Box<A> {
    fn accept(&mut self, candidate: &S, incumbent: &S, cx: &mut Context<S>) -> bool {
        (**self).accept(candidate, incumbent, cx)
    }

    fn begin(&mut self, incumbent: &S) {
        (**self).begin(incumbent);
    }

    fn ceiling(&mut self, incumbent: &S, cx: &mut Context<S>) -> f64 {
        (**self).ceiling(incumbent, cx)
    }
}

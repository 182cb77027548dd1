//! The shaking half of a search.

use crate::{Context, Solution};

/// Moves a solution to a random neighbor.
pub trait Neighborhood<S: Solution> {
    /// Changes `solution` in place. Returns `false` if there is no neighbor to offer; the driver
    /// then discards `solution`, so it need not be put back as it was.
    ///
    /// Draw all randomness from [`Context::random`]. If a call can take long, ask
    /// [`Context::is_interrupted`] now and then.
    fn shake(&mut self, solution: &mut S, cx: &mut Context<S>) -> bool;
}

impl<S: Solution, N: Neighborhood<S> + ?Sized> Neighborhood<S> for Box<N> {
    fn shake(&mut self, solution: &mut S, cx: &mut Context<S>) -> bool {
        (**self).shake(solution, cx)
    }
}

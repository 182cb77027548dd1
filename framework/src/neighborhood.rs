//! The shaking half of a search.

use crate::{Context, Iteration, Random, Solution};

/// Moves a solution to a random neighbor.
pub trait Neighborhood<S: Solution> {
    /// Changes `solution` in place. Returns `false` if there is no neighbor to offer; the driver
    /// then discards `solution`, so it need not be put back as it was.
    ///
    /// Draw all randomness from [`Context::random`]. If a call can take long, ask
    /// [`Context::is_interrupted`] now and then.
    fn shake(&mut self, solution: &mut S, cx: &mut Context<S>) -> bool;

    /// How useful this neighborhood is for solutions like this one, from 0 to 1. The weighted and adaptive orders
    /// multiply its weight by this, and ask again every few thousand iterations. So a schedule can have
    /// steps for special cases that cost the other cases nothing.
    fn relevance(&mut self, _solution: &S, _random: &mut Random) -> f64 {
        1.0
    }

    /// Tells it, before a shake, what became of its last candidate. A neighborhood can adapt itself by that.
    /// If a driver shakes it several times in one iteration, it hears only of the last candidate.
    fn feedback(&mut self, _last: &Iteration) {}
}

impl<S: Solution, N: Neighborhood<S> + ?Sized> Neighborhood<S> for Box<N> {
    fn shake(&mut self, solution: &mut S, cx: &mut Context<S>) -> bool {
        (**self).shake(solution, cx)
    }

    fn relevance(&mut self, solution: &S, random: &mut Random) -> f64 {
        (**self).relevance(solution, random)
    }

    fn feedback(&mut self, last: &Iteration) {
        (**self).feedback(last);
    }
}

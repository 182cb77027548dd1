//! The descending half of a search.

mod descent;
mod sequence;
mod vnd;

pub use descent::{Descent, Improvement, Moves, Scan};
pub use sequence::Sequence;
pub use vnd::Vnd;

use crate::{Context, Solution};

/// Improves a solution in place.
///
/// To get first, best and random improvement for a set of moves, implement [`Moves`] and wrap it
/// in a [`Descent`].
pub trait LocalSearch<S: Solution> {
    /// Improves `solution` as far as this search can, and says whether it did. It never leaves
    /// the solution worse, and it returns soon after [`Context::is_interrupted`] is true.
    fn improve(&mut self, solution: &mut S, cx: &mut Context<S>) -> bool;
}

impl<S: Solution, L: LocalSearch<S> + ?Sized> LocalSearch<S> for Box<L> {
    fn improve(&mut self, solution: &mut S, cx: &mut Context<S>) -> bool {
        (**self).improve(solution, cx)
    }
}

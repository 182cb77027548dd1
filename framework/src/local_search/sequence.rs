use crate::{Context, LocalSearch, Solution};

/// Runs each of its steps once, in order.
pub struct Sequence<S>(Vec<Box<dyn LocalSearch<S>>>);

impl<S: Solution> Sequence<S> {
    /// A sequence of `steps`.
    pub fn new(steps: Vec<Box<dyn LocalSearch<S>>>) -> Self {
        Self(steps)
    }
}

impl<S: Solution> LocalSearch<S> for Sequence<S> {
    fn improve(&mut self, solution: &mut S, cx: &mut Context<S>) -> bool {
        let mut improved = false;
        for step in &mut self.0 {
            if step.improve(solution, cx) {
                cx.offer(solution);
                improved = true;
            }
        }
        improved
    }
}

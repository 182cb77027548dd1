use crate::{Context, LocalSearch, Solution};

/// Variable neighborhood descent: runs its steps in order and goes back to the first after any
/// gain, so it ends at a local optimum of them all.
pub struct Vnd<S>(Vec<Box<dyn LocalSearch<S>>>);

impl<S: Solution> Vnd<S> {
    /// A descent through `steps`, which are best listed cheapest first.
    pub fn new(steps: Vec<Box<dyn LocalSearch<S>>>) -> Self {
        Self(steps)
    }
}

impl<S: Solution> LocalSearch<S> for Vnd<S> {
    fn improve(&mut self, solution: &mut S, cx: &mut Context<S>) -> bool {
        let _span = tracing::trace_span!("vnd", steps = self.0.len()).entered();
        let (mut next, mut improved) = (0, false);
        while next < self.0.len() {
            let cost = solution.cost();
            self.0[next].improve(solution, cx);
            next += 1;
            cx.offer(solution);
            // Judging by the cost, and not by the step's word, is what makes the descent end.
            if solution.cost() < cost {
                (next, improved) = (0, true);
                if cx.is_interrupted() {
                    break;
                }
            }
        }
        improved
    }
}

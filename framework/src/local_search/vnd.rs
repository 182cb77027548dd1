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
        let (mut next, mut last_to_gain) = (0, None);
        while next < self.0.len() {
            let before = solution.cost();
            // The step that gained last is still at its own optimum. Judging by the cost, and not
            // by the step's word, is what makes the descent end.
            if last_to_gain != Some(next) {
                self.0[next].improve(solution, cx);
            }
            if solution.cost() < before {
                cx.offer(solution);
                (last_to_gain, next) = (Some(next), 0);
                if cx.interrupted() {
                    break;
                }
            } else {
                next += 1;
            }
        }
        last_to_gain.is_some()
    }
}

//! The shake, descend and accept loop (Mladenović and Hansen, 1997).

use std::borrow::Cow;

use crate::acceptance::{Improving, Skewed};
use crate::order::OperatorSelector;
use crate::setting::{NonNegative, Positive, Share};
use crate::{
    Acceptance, Context, Executor, LocalSearch, Neighborhood, Order, Solution, Step, Stop,
};

/// Variable neighborhood search. Without a local search it is reduced VNS, and with a
/// [`Vnd`](crate::Vnd) as its local search it is general VNS.
///
/// It is a [`LocalSearch`] itself, so it can be one phase of a [`Sequence`](crate::Sequence) or,
/// given a [`stop`](Self::stop), the descent of another driver.
#[must_use]
pub struct Vns<S: Solution> {
    shaking: Vec<Step<dyn Neighborhood<S>>>,
    selector: OperatorSelector,
    local_search: Option<Box<dyn LocalSearch<S>>>,
    on_accept: Option<Box<dyn LocalSearch<S>>>,
    acceptance: Box<dyn Acceptance<S>>,
    executor: Executor<S>,
    /// Kept so that a nested driver allocates only on its first call.
    candidate: Option<S>,
}

impl<S: Solution> Vns<S> {
    /// Basic VNS, which accepts only improvements.
    pub fn basic() -> Self {
        Self {
            shaking: Vec::new(),
            selector: OperatorSelector::default(),
            local_search: None,
            on_accept: None,
            acceptance: Box::new(Improving::default()),
            executor: Executor::new().divided(),
            candidate: None,
        }
    }

    /// Skewed VNS, which also accepts a worse candidate that is far enough away. See [`Skewed`].
    pub fn skewed(alpha: NonNegative) -> Self {
        Self::basic().acceptance(Skewed::new(alpha))
    }

    /// Adds a neighborhood. Observers see it under `name`.
    pub fn shake(
        self,
        name: impl Into<Cow<'static, str>>,
        neighborhood: impl Neighborhood<S> + 'static,
    ) -> Self {
        self.shake_weighted(name, neighborhood, Positive::new(1.0))
    }

    /// Adds a neighborhood with a weight for the weighted and adaptive orders.
    pub fn shake_weighted(
        self,
        name: impl Into<Cow<'static, str>>,
        neighborhood: impl Neighborhood<S> + 'static,
        weight: Positive,
    ) -> Self {
        self.shake_step(Step::new(name, Box::new(neighborhood)), weight)
    }

    pub(crate) fn shake_step(mut self, step: Step<dyn Neighborhood<S>>, weight: Positive) -> Self {
        self.shaking.push(step);
        self.selector.add(weight.get());
        self
    }

    /// Sets the order of shaking.
    pub fn order(mut self, order: Order) -> Self {
        self.selector.order = order;
        self
    }

    /// Sets the descent that follows each shake.
    pub fn local_search(self, search: impl LocalSearch<S> + 'static) -> Self {
        Self { local_search: Some(Box::new(search)), ..self }
    }

    /// Sets a further descent, for accepted candidates only.
    pub fn on_accept(self, search: impl LocalSearch<S> + 'static) -> Self {
        Self { on_accept: Some(Box::new(search)), ..self }
    }

    /// Sets the acceptance rule.
    pub fn acceptance(self, rule: impl Acceptance<S> + 'static) -> Self {
        Self { acceptance: Box::new(rule), ..self }
    }

    /// Goes back to the best solution when the search has wandered off. See [`Executor::backtrack`].
    pub fn backtrack(self, after: Share) -> Self {
        Self { executor: self.executor.backtrack(after), ..self }
    }

    pub(crate) fn hold_penalties(self, holds: bool) -> Self {
        Self { executor: self.executor.hold_penalties(holds), ..self }
    }

    /// Sets this driver's own limits, within those of the run.
    pub fn stop(self, stop: Stop) -> Self {
        Self { executor: self.executor.stop(stop), ..self }
    }
}

impl<S: Solution> LocalSearch<S> for Vns<S> {
    fn improve(&mut self, solution: &mut S, cx: &mut Context<S>) -> bool {
        let Self { shaking, selector, local_search, on_accept, acceptance, executor, candidate } =
            self;
        if shaking.is_empty() {
            return false;
        }
        let _span = tracing::debug_span!("vns", neighborhoods = shaking.len()).entered();
        let candidate = candidate.get_or_insert_with(|| solution.clone());
        selector.restart();
        acceptance.begin(solution);

        executor.run(solution, cx, |incumbent, iterations, cx| {
            while iterations.next(incumbent, cx) {
                // Choose a neighborhood.
                selector.review(|step| shaking[step].relevance(incumbent, cx.random()));
                let step = selector.next(cx.random());

                // A descent can bring a dear candidate back under the ceiling, so then there is none.
                let ceiling = acceptance.ceiling(incumbent, cx);
                cx.set_ceiling(if local_search.is_some() { f64::INFINITY } else { ceiling });

                // Shake, descend, and accept or reject. One that has changed another thread's part is rejected.
                candidate.clone_from(incumbent);
                if iterations.shake(shaking, step, candidate, cx) {
                    descend(local_search, candidate, cx);
                    if !candidate.has_strayed(incumbent)
                        && acceptance.accept(candidate, incumbent, cx)
                    {
                        descend(on_accept, candidate, cx);
                        iterations.accept(candidate, incumbent);
                    }
                }
                if let Some(iteration) = iterations.end(incumbent, cx) {
                    selector.learn(&iteration);
                }
            }
        })
    }
}

fn descend<S: Solution>(
    search: &mut Option<Box<dyn LocalSearch<S>>>,
    candidate: &mut S,
    cx: &mut Context<S>,
) {
    if search.as_mut().is_some_and(|search| search.improve(candidate, cx)) {
        cx.offer(candidate);
    }
}

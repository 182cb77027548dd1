//! A component as a driver holds it: built, and with its name for observers.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use crate::context::Watch;
use crate::{Call, Context, Iteration, LocalSearch, Neighborhood, Solution};

/// A built component with its name, such as `Step<dyn Neighborhood<S>>`. It has a row in the
/// [statistics](crate::Statistics). [`Configured::step`](crate::Configured::step) makes one from a schedule.
///
/// Shake with [`Iterations::shake`](crate::Iterations::shake). A step of a local search is a [`LocalSearch`] that reports its calls.
pub struct Step<T: ?Sized> {
    identity: Rc<Identity>,
    component: Box<T>,
}

/// What observers call a step.
#[derive(Clone, Debug, Default)]
pub(crate) struct Label {
    pub(crate) name: Cow<'static, str>,
    /// The name with what tells the step apart from others of that name, if there are any.
    pub(crate) distinct: Option<String>,
}

/// What a step shares with the loop that calls it.
pub(crate) struct Identity {
    pub(crate) label: Label,
    /// What became of its last candidate. It is kept until the neighborhood's next shake, as its feedback.
    result: Cell<Option<Iteration<'static>>>,
}

/// A call of a step within a shake. It is reported once the verdict on the candidate is known.
pub(crate) struct Part {
    pub(crate) step: Rc<Identity>,
    pub(crate) watch: Watch,
    pub(crate) changed: bool,
}

impl Identity {
    #[inline]
    pub(crate) fn note(&self, result: &Iteration) {
        self.result.set(Some(Iteration { name: "", ..*result }));
    }
}

impl<T: ?Sized> Step<T> {
    /// A step that observers see under `name`.
    pub fn new(name: impl Into<Cow<'static, str>>, component: Box<T>) -> Self {
        Self::labelled(Label { name: name.into(), distinct: None }, component)
    }

    pub(crate) fn labelled(label: Label, component: Box<T>) -> Self {
        Self { identity: Rc::new(Identity { label, result: Cell::new(None) }), component }
    }

    pub(crate) fn identity(&self) -> &Rc<Identity> {
        &self.identity
    }

    /// Runs `call` on the component, and counts it in this step's row of the statistics. `call` says whether it changed
    /// the solution, and that is returned.
    ///
    /// It is for a neighborhood that is made of steps. The row is credited with the verdict on the whole shake.
    pub fn call<'run, S: Solution>(
        &mut self,
        solution: &mut S,
        cx: &mut Context<'run, S>,
        call: impl FnOnce(&mut T, &mut S, &mut Context<'run, S>) -> bool,
    ) -> bool {
        let watch = cx.watch(solution);
        let changed = call(&mut self.component, solution, cx);
        if let Some(mut watch) = watch {
            watch.stop();
            match &mut cx.parts {
                Some(parts) => parts.push(Part { step: self.identity.clone(), watch, changed }),
                None => cx.report(&watch.call(&self.identity.label, changed)),
            }
        }
        changed
    }
}

impl<S: Solution> Step<dyn Neighborhood<S>> {
    #[inline]
    pub(crate) fn give_feedback(&mut self) {
        if let Some(result) = self.identity.result.take() {
            self.component.feedback(&Iteration { name: &self.identity.label.name, ..result });
        }
    }
}

impl<S: Solution> LocalSearch<S> for Step<dyn LocalSearch<S>> {
    fn improve(&mut self, solution: &mut S, cx: &mut Context<S>) -> bool {
        let Some(mut watch) = cx.watch(solution) else {
            return self.component.improve(solution, cx);
        };
        let best = cx.best_rank();
        let changed = self.component.improve(solution, cx);
        watch.stop();
        if changed {
            cx.offer(solution);
        }
        let (new_best, gain) = (cx.best_rank() < best, watch.gain(solution));
        cx.report(&Call { new_best, gain, ..watch.call(&self.identity.label, changed) });
        changed
    }
}

impl<T: ?Sized> Deref for Step<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.component
    }
}

impl<T: ?Sized> DerefMut for Step<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.component
    }
}

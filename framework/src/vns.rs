//! The shake, descend and accept loop (Mladenović and Hansen, 1997).

use std::borrow::Cow;
use std::mem;
use std::time::Instant;

use crate::acceptance::{Improving, Skewed};
use crate::backtrack::Backtrack;
use crate::context::Watch;
use crate::order::Turns;
use crate::setting::{NonNegative, Positive, Share};
use crate::threads::{Crew, Role, Team};
use crate::{
    Acceptance, Context, Iteration, LocalSearch, Neighborhood, Order, Solution, Stop, Verdict,
};

/// A driver repairs a copy of an infeasible incumbent after this part of its budget, or after this
/// many iterations if that comes sooner.
const REPAIR_EVERY: (f64, u64) = (0.01, 5000);
/// Where only the clock limits a search, repairs take at most one part in this many of the time.
const REPAIR_PAUSE: u32 = 16;

/// Variable neighborhood search. Without a local search it is reduced VNS, and with a
/// [`Vnd`](crate::Vnd) as its local search it is general VNS.
///
/// It is a [`LocalSearch`] itself, so it can be one phase of a [`Sequence`](crate::Sequence) or,
/// given a [`stop`](Self::stop), the descent of another driver.
#[must_use]
pub struct Vns<S: Solution> {
    shaking: Vec<(Cow<'static, str>, Box<dyn Neighborhood<S>>)>,
    turns: Turns,
    local_search: Option<Box<dyn LocalSearch<S>>>,
    on_accept: Option<Box<dyn LocalSearch<S>>>,
    acceptance: Box<dyn Acceptance<S>>,
    backtrack: Option<Share>,
    stop: Stop,
    /// Working copies, kept so that a nested driver allocates only on its first call.
    spare: Option<[S; 2]>,
}

impl<S: Solution> Vns<S> {
    /// Basic VNS, which accepts only improvements.
    pub fn basic() -> Self {
        Self {
            shaking: Vec::new(),
            turns: Turns::default(),
            local_search: None,
            on_accept: None,
            acceptance: Box::new(Improving::default()),
            backtrack: None,
            stop: Stop::never(),
            spare: None,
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
        mut self,
        name: impl Into<Cow<'static, str>>,
        neighborhood: impl Neighborhood<S> + 'static,
        weight: Positive,
    ) -> Self {
        self.shaking.push((name.into(), Box::new(neighborhood)));
        self.turns.add(weight.get());
        self
    }

    /// Sets the order of shaking.
    pub fn order(mut self, order: Order) -> Self {
        self.turns.order = order;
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

    /// Goes back to the best solution, if that is cheaper than the incumbent, whenever this part of the
    /// budget has passed without a new best. It never does in the first quarter, or in a nested driver.
    pub fn backtrack(self, after: Share) -> Self {
        Self { backtrack: Some(after), ..self }
    }

    /// Sets this driver's own limits, within those of the run.
    pub fn stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    fn iterate(&mut self, incumbent: &mut S, candidate: &mut S, cx: &mut Context<S>) {
        self.turns.review(|step| self.shaking[step].1.relevance(incumbent, cx.random()));
        let step = self.turns.next(cx.random());
        let (name, neighborhood) = &mut self.shaking[step];
        let (cost_before, best_before) = (incumbent.cost(), cx.best_rank());
        let ceiling = self.acceptance.ceiling(incumbent, cx);
        // A descent can bring a dear candidate back under the ceiling.
        cx.ceiling = if self.local_search.is_some() { f64::INFINITY } else { ceiling };

        candidate.clone_from(incumbent);
        let mut verdict = Verdict::NoNeighbor;
        let mut watch = cx.watch(incumbent);
        let shaken = neighborhood.shake(candidate, cx);
        watch.iter_mut().for_each(Watch::stop);
        if shaken {
            cx.offer(candidate);
            descend(&mut self.local_search, candidate, cx);
            verdict = Verdict::Rejected;
            if !candidate.has_strayed(incumbent) && self.acceptance.accept(candidate, incumbent, cx)
            {
                descend(&mut self.on_accept, candidate, cx);
                if !candidate.has_strayed(incumbent) {
                    mem::swap(incumbent, candidate);
                    verdict = Verdict::Accepted;
                }
            }
        }

        if let Some(watch) = &watch {
            cx.report(watch, name, incumbent, shaken, verdict == Verdict::Accepted);
        }
        let (cost_after, new_best) = (incumbent.cost(), cx.best_rank() < best_before);
        let iteration = Iteration { name, step, verdict, cost_before, cost_after, new_best };
        self.turns.learn(&iteration);
        cx.end_iteration(&iteration);
    }

    /// The outermost loop, which the run's threads share. It hands on the run's best solution.
    fn share(&mut self, incumbent: &mut S, candidate: &mut S, cx: &mut Context<S>) {
        let mut crew = mem::replace(&mut cx.crew, Crew::alone());
        match crew.muster(incumbent) {
            Role::Lead(team) => self.lead((team, &mut crew), incumbent, candidate, cx),
            Role::Help(helper) => helper.help(cx, |part, cx| self.iterate(part, candidate, cx)),
        }
        crew.disband(cx);
        cx.crew = crew;
        incumbent.clone_from(cx.best());
        cx.relax(|relaxation, cx| relaxation.repair(incumbent, cx));
    }

    /// Drives one incumbent, and tends its relaxation.
    fn lead(
        &mut self,
        (mut team, crew): (Team<S>, &mut Crew<S>),
        incumbent: &mut S,
        candidate: &mut S,
        cx: &mut Context<S>,
    ) {
        let (mut repaired_at, mut next_repair) = ((0.0, cx.iterations()), Instant::now());
        let mut backtrack = self.backtrack.map(Backtrack::after);
        while cx.begin_iteration() {
            crew.meet_if_due(incumbent, cx);
            cx.relax(|relaxation, cx| relaxation.adjust(incumbent, cx));
            team.advance(incumbent, cx, |incumbent, cx| self.iterate(incumbent, candidate, cx));
            let is_due = cx.progress() - repaired_at.0 >= REPAIR_EVERY.0
                || cx.iterations() - repaired_at.1 >= REPAIR_EVERY.1;
            if is_due && (!cx.goes_by_clock() || Instant::now() >= next_repair) {
                let started = Instant::now();
                repaired_at = (cx.progress(), cx.iterations());
                offer_repaired(incumbent, candidate, cx);
                next_repair = started + REPAIR_PAUSE * started.elapsed();
                backtrack.iter_mut().for_each(|rule| rule.apply(incumbent, cx));
            }
        }
        offer_repaired(incumbent, candidate, cx);
    }

    /// A nested loop. It hands back its cheapest incumbent, at the outer driver's prices.
    fn follow(&mut self, best: &mut S, [incumbent, candidate]: &mut [S; 2], cx: &mut Context<S>) {
        incumbent.clone_from(best);
        while cx.begin_iteration() {
            self.iterate(incumbent, candidate, cx);
            if incumbent.cost() < best.cost() {
                best.clone_from(incumbent);
                cx.note_gain();
            }
        }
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

fn offer_repaired<S: Solution>(incumbent: &S, spare: &mut S, cx: &mut Context<S>) {
    if !incumbent.rank().is_feasible() {
        spare.clone_from(incumbent);
        cx.relax(|relaxation, cx| relaxation.repair(spare, cx));
        cx.offer(spare);
    }
}

impl<S: Solution> LocalSearch<S> for Vns<S> {
    fn improve(&mut self, solution: &mut S, cx: &mut Context<S>) -> bool {
        if self.shaking.is_empty() {
            return false;
        }
        let _span = tracing::debug_span!("vns", neighborhoods = self.shaking.len()).entered();
        let mut spare = self.spare.take().unwrap_or_else(|| [solution.clone(), solution.clone()]);
        let (cost, rank, nested, stop) =
            (solution.cost(), solution.rank(), cx.is_driven(), self.stop);
        cx.offer(solution);
        self.turns.restart();
        self.acceptance.begin(solution);
        cx.within(&stop, |cx| match nested {
            true => self.follow(solution, &mut spare, cx),
            false => self.share(solution, &mut spare[0], cx),
        });
        self.spare = Some(spare);
        if nested { solution.cost() < cost } else { solution.rank() < rank }
    }
}

//! The executor for drivers whose steps are whole searches, such as those of subproblems or of a population's children.

use std::mem;
use std::time::Duration;

use crate::threads::{Archipelago, Job};
use crate::{Context, Iteration, LocalSearch, Solution, Stop, Verdict};

/// Runs a driver that hands out *jobs*: solutions to be searched, each like a run of its own. One thread leads, and all
/// of them work on the jobs.
///
/// Like an [`Executor`](crate::Executor), it gives the driver its budget and its threads.
#[must_use]
pub(crate) struct Team<S: Solution> {
    searches: Vec<Box<dyn LocalSearch<S>>>,
    stop: Stop,
    spare: Option<S>,
}

/// Hands out jobs to all threads. The leading thread gets it from [`Team::lead`].
pub(crate) struct Jobs<'a, S: Solution> {
    searches: &'a mut [Box<dyn LocalSearch<S>>],
    spare: &'a mut S,
    others: &'a Archipelago<S>,
    /// The count of iterations when the driver was last told to go on.
    asked_at: Option<u64>,
}

impl<S: Solution> Team<S> {
    /// A team whose jobs can have any of these searches. `stop` has the driver's own limits, within those of the run.
    pub(crate) fn new(searches: Vec<Box<dyn LocalSearch<S>>>, stop: Stop) -> Self {
        Self { searches, stop, spare: None }
    }

    /// Calls `lead` on one thread, while the others wait for jobs. It has to keep its best result in its first
    /// argument, and to [offer](Context::offer) that after each round. Says whether `solution` is then better than before.
    pub(crate) fn lead<'run>(
        &mut self,
        solution: &mut S,
        cx: &mut Context<'run, S>,
        lead: impl FnOnce(&mut S, &mut Jobs<S>, &mut Context<'run, S>),
    ) -> bool {
        let Self { searches, stop, spare } = self;
        let (cost, rank, spare) =
            (solution.cost(), solution.rank(), spare.get_or_insert_with(|| solution.clone()));
        cx.offer(solution);
        if cx.is_driven() {
            // As the descent of another driver, it stays on this thread and leaves the penalties as they are.
            let (mut own, others) = (solution.clone(), &Archipelago::alone());
            let jobs = &mut Jobs { searches, spare, others, asked_at: None };
            cx.without_relaxation(|cx| {
                cx.within(stop, own.element_count(), |cx| lead(&mut own, jobs, cx))
            });
            if own.cost() < cost {
                *solution = own;
            }
            return solution.cost() < cost;
        }
        cx.within(stop, solution.element_count(), |cx| {
            let mut others = mem::replace(&mut cx.archipelago, Archipelago::alone());
            if others.form_team() {
                cx.relax(|relaxation, cx| relaxation.repair(solution, cx));
                lead(solution, &mut Jobs { searches, spare, others: &others, asked_at: None }, cx);
                cx.offer(solution);
                (0..others.others()).for_each(|thread| others.send_job(thread, None));
            } else {
                while let Some(mut job) = others.receive_job(0) {
                    cx.run_job(searches[job.search].as_mut(), &mut job.solution, &job.stop, spare);
                    others.send_job(0, Some(job));
                }
            }
            others.gather_best(cx);
            cx.archipelago = others;
            solution.clone_from(cx.best());
            cx.relax(|relaxation, cx| relaxation.repair(solution, cx));
        });
        solution.rank() < rank
    }
}

impl<S: Solution> Jobs<'_, S> {
    /// How many jobs can run at once.
    pub(crate) fn threads(&self) -> usize {
        1 + self.others.others()
    }

    /// Whether the budget allows another round.
    pub(crate) fn go_on(&mut self, cx: &mut Context<S>) -> bool {
        // A round of descents makes no iterations. It counts as one, or a limit on iterations would never be reached.
        if self.asked_at == Some(cx.iterations()) {
            let cost = cx.best().cost();
            let verdict = Verdict::NoNeighbor;
            cx.end_iteration(&Iteration {
                name: "",
                step: 0,
                verdict,
                cost_before: cost,
                cost_after: cost,
                new_best: false,
            });
        }
        self.asked_at = cx.begin_iteration().then_some(cx.iterations());
        self.asked_at.is_some()
    }

    /// Gives each solution to the team's search with this index, for about so many iterations, and waits for all of
    /// them. Each is replaced by the result of its job, which [can be worse](Context::run_job).
    ///
    /// # Panics
    /// If there is no such search.
    pub(crate) fn run(
        &mut self,
        solutions: &mut Vec<S>,
        search: usize,
        iterations: u64,
        cx: &mut Context<S>,
    ) {
        // Where only the clock limits a search, it is not repeatable in any case. Equal times then keep all threads busy.
        let pace = cx.pace().filter(|_| cx.goes_by_clock() && self.threads() > 1);
        let stop = match pace
            .and_then(|pace| Duration::try_from_secs_f64(iterations as f64 / pace).ok())
        {
            Some(time) => Stop::never().after(time),
            None => Stop::never().after_iterations(iterations.max(1)),
        };
        let mut waiting = mem::take(solutions).into_iter();
        while let Some(mut own) = waiting.next() {
            let sent = (0..self.others.others()).zip(&mut waiting);
            let sent = sent
                .map(|(thread, solution)| {
                    self.others.send_job(thread, Some(Job { solution, search, stop }))
                })
                .count();
            cx.run_job(self.searches[search].as_mut(), &mut own, &stop, self.spare);
            solutions.push(own);
            // A thread that has panicked gives nothing back, and has interrupted the run.
            solutions.extend(
                (0..sent)
                    .filter_map(|thread| self.others.receive_job(thread))
                    .map(|job| job.solution),
            );
        }
    }
}

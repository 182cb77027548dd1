//! A run: it owns the seed, the clock, the threads and the observers.

use std::num::NonZeroUsize;
use std::panic::resume_unwind;
use std::sync::OnceLock;
use std::thread;
use std::time::{Duration, Instant};

use crate::interrupts::Interrupts;
use crate::observers::Observers;
use crate::threads::Archipelago;
use crate::{
    Cancel, Context, InputError, LocalSearch, Observer, Pluggable, Random, RelaxSettings,
    Relaxation, Schedule, Sequence, Solution, Stop, StopReason,
};

/// One run of a search. With a limit on iterations, the same start, search, seed, limits and thread
/// count give the same result, unless the clock or a [`Cancel`] ends the run.
#[must_use]
pub struct Run<'a, S> {
    stop: Stop,
    seed: u64,
    is_resumed: bool,
    threads: NonZeroUsize,
    started: Option<Instant>,
    cancel: Cancel,
    observers: Vec<&'a mut dyn Observer<S>>,
}

/// The result of a [`Run`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome<S> {
    /// The solution of the best [rank](Solution::rank). It is never worse than the start.
    pub best: S,
    /// Why the run ended.
    pub stop_reason: StopReason,
    /// The iterations made on the thread that found `best`.
    pub iterations: u64,
    /// The wall time since the run's start.
    pub elapsed: Duration,
}

impl<'a, S: Solution> Run<'a, S> {
    /// A run within these limits, with seed 1, on one thread.
    pub fn new(stop: Stop) -> Self {
        Self {
            stop,
            seed: 1,
            is_resumed: false,
            threads: NonZeroUsize::MIN,
            started: None,
            cancel: Cancel::new(),
            observers: Vec::new(),
        }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Searches on this many threads. They work together in each outermost driver, as
    /// [`Solution`] describes.
    pub fn threads(self, threads: NonZeroUsize) -> Self {
        Self { threads, ..self }
    }

    /// Says whether the start comes from an earlier search, so that components may refine it where they
    /// would else begin afresh. See [`Context::is_resumed`].
    pub fn resumed(self, is_resumed: bool) -> Self {
        Self { is_resumed, ..self }
    }

    /// Counts the time limit from `started`, such as the start of the program.
    pub fn started_at(self, started: Instant) -> Self {
        Self { started: Some(started), ..self }
    }

    /// Lets `cancel` stop the run.
    pub fn cancel_on(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }

    /// Adds an observer.
    pub fn observe(mut self, observer: &'a mut dyn Observer<S>) -> Self {
        self.observers.push(observer);
        self
    }

    /// Runs a schedule. The limits are those given to [`Run::new`]; pass it [`Schedule::stop`]
    /// to use the schedule's own.
    ///
    /// It fails, before any search, if one of the components cannot be built for this problem.
    pub fn try_schedule(self, start: S, schedule: &Schedule<S>) -> Result<Outcome<S>, InputError>
    where
        S: Pluggable,
    {
        let failure = OnceLock::new();
        let outcome = self.relaxed_search(start, |start| match schedule.build(start) {
            Ok(search) => (search, schedule.relax.build(start)),
            Err(error) => {
                failure.get_or_init(|| error);
                (Box::new(Sequence::new(Vec::new())) as Box<dyn LocalSearch<S>>, None)
            }
        });
        failure.into_inner().map_or(Ok(outcome), Err)
    }

    /// Like [`try_schedule`](Self::try_schedule).
    ///
    /// # Panics
    /// If a component cannot be built. The built-in ones always can.
    pub fn schedule(self, start: S, schedule: &Schedule<S>) -> Outcome<S>
    where
        S: Pluggable,
    {
        self.try_schedule(start, schedule).unwrap_or_else(|error| panic!("{error}"))
    }

    /// Runs a search that is composed in code. `build` is called once on each thread.
    pub fn search<L: LocalSearch<S>>(self, start: S, build: impl Fn(&S) -> L + Sync) -> Outcome<S> {
        self.relaxed_search(start, |start| (build(start), None))
    }

    /// Like [`search`](Self::search), for a search that may steer by a [`Relaxation`].
    pub fn relaxed_search<L: LocalSearch<S>>(
        self,
        start: S,
        build: impl Fn(&S) -> (L, Option<Box<dyn Relaxation<S>>>) + Sync,
    ) -> Outcome<S> {
        let Self { stop, seed, is_resumed, threads, started, cancel, observers } = self;
        let started = started.unwrap_or_else(Instant::now);
        let (observers, interrupts) = (Observers::new(observers), Interrupts::new(cancel));
        let span = tracing::info_span!("run", seed, threads);

        let work = |mut solution: S, seed: u64, archipelago: Archipelago<S>| {
            let (_span, _guard) = (span.enter(), interrupts.on_panic());
            let (mut search, relaxation) = build(&solution);
            let (random, limits) = (Random::new(seed), (&stop, started));
            let mut cx =
                Context::new(&solution, random, limits, &interrupts, &observers, relaxation);
            (cx.archipelago, cx.is_resumed, cx.threads) = (archipelago, is_resumed, threads.get());
            cx.relax(|relaxation, _| relaxation.begin(&mut solution));
            search.improve(&mut solution, &mut cx);
            cx.relax(|relaxation, cx| relaxation.repair(&mut solution, cx));
            cx.offer(&solution);
            let iterations = cx.iterations();
            let (best, stop_reason) = cx.finish();
            tracing::info!(iterations, cost = best.rank().cost(), %stop_reason, "stopped");
            Outcome { best, stop_reason, iterations, elapsed: started.elapsed() }
        };

        let mut seeds = Random::new(seed);
        let outcome = thread::scope(|scope| {
            let mut connections = Archipelago::of(threads.get());
            let spawn = |archipelago| {
                let (start, seed, work) = (start.clone(), seeds.next_u64(), &work);
                scope.spawn(move || work(start, seed, archipelago))
            };
            let others: Vec<_> = connections.drain(1..).map(spawn).collect();
            let first = work(start, seed, connections.remove(0));
            let others = others.into_iter().map(|t| t.join().unwrap_or_else(|e| resume_unwind(e)));
            others.fold(first, |a, b| if b.best.rank() < a.best.rank() { b } else { a })
        });
        Outcome { elapsed: started.elapsed(), ..outcome }
    }
}

//! First, best and random improvement, for any set of moves.

use std::ops::ControlFlow;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Context, LocalSearch, Random, Solution};

/// Offers between two readings of the clock.
const CLOCK_EVERY: u32 = 1024;

/// Which of the improving moves a descent takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Improvement {
    /// The first one found.
    #[default]
    First,
    /// The one that gains most.
    Best,
    /// Any one, each as likely.
    Random,
}

/// A set of moves that a [`Descent`] can search.
pub trait Moves<S: Solution> {
    /// What [`apply`](Self::apply) needs to know of a move.
    type Move;

    /// Offers each move to `scan`, and returns as soon as an offer breaks: `scan.offer(..)?`.
    fn scan(&mut self, solution: &S, scan: &mut Scan<S, Self::Move>) -> ControlFlow<()>;

    /// Makes the chosen move.
    fn apply(&mut self, solution: &mut S, chosen: Self::Move);
}

/// One pass over a set of moves, which remembers the move to take.
pub struct Scan<'a, 'run, S: Solution, M> {
    cx: &'a mut Context<'run, S>,
    improvement: Improvement,
    cutoff: f64,
    chosen: Option<(f64, M)>,
    improving: usize,
    offers: u32,
}

impl<S: Solution, M> Scan<'_, '_, S, M> {
    /// The change in cost that a move has to stay below to be of interest: zero or less.
    #[inline]
    pub fn cutoff(&self) -> f64 {
        self.cutoff
    }

    /// The run's generator.
    pub fn random(&mut self) -> &mut Random {
        self.cx.random()
    }

    /// Offers a move that changes the cost by `change`. `describe` is called only if the move is
    /// chosen for now. Breaks when the scan has seen enough or the run is interrupted.
    #[inline]
    pub fn offer(&mut self, change: f64, describe: impl FnOnce() -> M) -> ControlFlow<()> {
        if change < self.cutoff {
            self.improving += 1;
            if self.improvement != Improvement::Random
                || self.cx.random().below(self.improving) == 0
            {
                self.chosen = Some((change, describe()));
            }
            match self.improvement {
                Improvement::First => return ControlFlow::Break(()),
                Improvement::Best => self.cutoff = change,
                Improvement::Random => {}
            }
        }
        self.pass()
    }

    /// Counts a move that was ruled out without an offer, so that the deadline is still seen.
    #[inline]
    pub fn pass(&mut self) -> ControlFlow<()> {
        self.offers = self.offers.wrapping_add(1);
        match self.offers.is_multiple_of(CLOCK_EVERY) && self.cx.is_interrupted() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }
}

/// Makes improving moves until there is none.
#[derive(Clone, Debug)]
pub struct Descent<M> {
    moves: M,
    improvement: Improvement,
}

impl<M> Descent<M> {
    /// A descent through `moves`.
    pub fn new(moves: M, improvement: Improvement) -> Self {
        Self { moves, improvement }
    }

    /// The set of moves.
    pub fn moves_mut(&mut self) -> &mut M {
        &mut self.moves
    }
}

impl<S: Solution, M: Moves<S>> LocalSearch<S> for Descent<M> {
    fn improve(&mut self, solution: &mut S, cx: &mut Context<S>) -> bool {
        let (improvement, mut improved) = (self.improvement, false);
        loop {
            let mut scan =
                Scan { cx, improvement, cutoff: 0.0, chosen: None, improving: 0, offers: 0 };
            let _ = self.moves.scan(solution, &mut scan);
            let Some((offered, chosen)) = scan.chosen else { return improved };
            let before = solution.cost();
            self.moves.apply(solution, chosen);
            let real = solution.cost() - before;
            if (real - offered).abs() > 1e-14 * before.abs() + 1e-9 * offered.abs() {
                tracing::warn!(offered, real, "a move was priced wrongly");
                cx.mispriced = Some((offered, real));
            }
            // Such a move must not make the descent go round for ever.
            let gained = real < 0.0;
            improved |= gained;
            if !gained || cx.is_interrupted() {
                return improved;
            }
        }
    }
}

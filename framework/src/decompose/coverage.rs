//! Records in which round each element was last part of a subproblem.

use crate::Random;

/// A centre is the least recently covered of this many random elements.
const DRAWS: usize = 24;

/// Spreads subproblems evenly over a solution, and keeps those that are searched at the same time apart. Elements
/// are numbered from 0, in any way that the solution likes. See [`Solution::confine`](crate::Solution::confine).
#[derive(Debug, Default)]
pub struct Coverage {
    /// By element, the last round in which a subproblem had it.
    rounds: Vec<u32>,
    round: u32,
}

impl Coverage {
    /// An element below `count` to build a subproblem around: of some random ones, the least recently covered.
    pub fn centre(&self, count: usize, random: &mut Random) -> usize {
        let drawn = (0..DRAWS).map(|_| random.below(count));
        drawn
            .min_by_key(|&element| self.rounds.get(element).copied().unwrap_or_default())
            .unwrap_or_default()
    }

    /// Whether another subproblem of this round has the element. Sharing it is allowed, but may waste work.
    pub fn is_taken(&self, element: usize) -> bool {
        self.rounds.get(element) == Some(&(self.round + 1))
    }

    /// Records that the element is in the subproblem that is being built.
    pub fn take(&mut self, element: usize) {
        self.rounds.resize(self.rounds.len().max(element + 1), 0);
        self.rounds[element] = self.round + 1;
    }

    pub(super) fn next_round(&mut self) {
        self.round = (self.round + 1) % (u32::MAX - 1);
    }
}

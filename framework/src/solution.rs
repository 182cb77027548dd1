//! What the framework needs to know about a problem's solutions.

use crate::{Coverage, Random};

/// A solution to a minimisation problem.
///
/// The drivers copy with [`Clone::clone_from`] once an iteration, between solutions that differ
/// little. Implement it so that it reuses memory and, if you can, copies only what differs.
///
/// # Threads
///
/// Several threads search as islands: each has its own incumbent, and now and then the better incumbents
/// replace the worse. They gain far more if they can share one solution, each changing a part of it. For that, implement the
/// five methods from [`max_parts`](Self::max_parts) to [`unconfine`](Self::unconfine).
///
/// # Subproblems
///
/// A schedule's driver `decompose` searches one region after the other. For that, implement
/// [`confine`](Self::confine) and [`absorb`](Self::absorb), with `element_count`, `has_strayed` and `unconfine`.
pub trait Solution: Clone + Send + 'static {
    /// The cost that steers the search. It may include prices on broken rules.
    fn cost(&self) -> f64;

    /// How far this solution is from `other`: zero for equal ones. Skewed VNS rewards distance.
    fn distance(&self, other: &Self) -> f64;

    /// The true worth, by which the best solution is chosen. By default, the cost.
    fn rank(&self) -> Rank {
        Rank::new(self.cost())
    }

    /// What one element of this solution typically costs. Temperatures are multiples of it, so
    /// that one schedule suits any unit of cost. It is read about every thousand iterations.
    fn scale(&self) -> f64 {
        1.0
    }

    /// Like [`scale`](Self::scale), for the groups of elements that have to move together, if there are
    /// such. Annealing starts at a multiple of `coarse_scale` and ends at a multiple of `scale`.
    fn coarse_scale(&self) -> f64 {
        self.scale()
    }

    /// How many elements it has, such as customers or jobs. Every `effort` in a schedule is a number of iterations per
    /// element, so this sets how long subproblems and children are searched, and how hot annealing may start.
    fn element_count(&self) -> usize {
        1
    }

    /// Checks the solution from scratch: that it is well formed, and that any cost which it keeps is right. The
    /// [test kit](crate::testing) calls it after each change, and the command line on each result.
    fn check_invariants(&self) -> Result<(), String> {
        Ok(())
    }

    /// The most threads that it is worth splitting this solution among.
    fn max_parts(&self) -> usize {
        1
    }

    /// Makes each of `parts` a copy of this solution that is confined to one part of it, such that
    /// changes to different parts do not affect each other. Its cost and rank stay those of the whole,
    /// and `clone_from` copies the confinement.
    ///
    /// It is called every few hundred iterations, and should draw other borders each time.
    fn divide(&self, parts: &mut [Self], _random: &mut Random) {
        parts.iter_mut().for_each(|part| part.clone_from(self));
    }

    /// Takes over the changes to `part`, which comes from the last [`divide`](Self::divide).
    fn join(&mut self, part: &Self) {
        if part.cost() < self.cost() {
            self.clone_from(part);
        }
    }

    /// Whether this copy of `incumbent` has been changed outside that one's part. The driver then
    /// discards it, so operators that know nothing of parts still work.
    fn has_strayed(&self, _incumbent: &Self) -> bool {
        false
    }

    /// Lifts the confinement from a copy that is kept as the best solution.
    fn unconfine(&mut self) {}

    /// Confines this solution to a subproblem of about `size` elements that belong together, as
    /// [`divide`](Self::divide) confines a part. Build it around [`Coverage::centre`], and call
    /// [`Coverage::take`] for each element in it.
    /// [`element_count`](Self::element_count) and [`scale`](Self::scale) should then be those of the subproblem.
    ///
    /// By default the subproblem is the whole.
    fn confine(&mut self, _size: usize, _coverage: &mut Coverage, _random: &mut Random) {}

    /// Takes over what is better in `other`, which is any solution to the same problem and may be confined.
    ///
    /// By default that is all of it, or nothing. Where two solutions differ in several independent places, taking the
    /// better side of each keeps the gains of all threads, and some from a search that has lost overall.
    fn absorb(&mut self, other: &Self) {
        if other.rank() < self.rank() {
            self.clone_from(other);
        }
    }
}

/// The true worth of a solution, lower being better: fewest broken hard rules, then least
/// required work missing, then any [count](Self::with_count), then cost.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Rank {
    broken: u64,
    missing: u64,
    count: u64,
    cost: f64,
}

impl Rank {
    pub(crate) const WORST: Self = Self { broken: u64::MAX, ..Self::ZERO };
    const ZERO: Self = Self { broken: 0, missing: 0, count: 0, cost: 0.0 };

    /// The rank of a complete solution that keeps every rule.
    pub fn new(cost: f64) -> Self {
        Self { cost, ..Self::ZERO }
    }

    /// Sets how many hard rules are broken, or by how much. Any measure will do in which 0 means none.
    #[must_use]
    pub fn with_broken(self, broken: u64) -> Self {
        Self { broken, ..self }
    }

    /// Sets how much required work is left undone, in any measure.
    #[must_use]
    pub fn with_missing(self, missing: u64) -> Self {
        Self { missing, ..self }
    }

    /// Sets a count that comes after missing work and before cost, such as that of the machines or bins used.
    /// It chooses a run's best solution. Experiments compare costs alone.
    #[must_use]
    pub fn with_count(self, count: u64) -> Self {
        Self { count, ..self }
    }

    /// The true cost.
    pub fn cost(self) -> f64 {
        self.cost
    }

    /// Whether every hard rule is kept.
    pub fn is_feasible(self) -> bool {
        self.broken == 0
    }

    /// Whether all required work is done.
    pub fn is_complete(self) -> bool {
        self.missing == 0
    }

    /// How much required work is missing.
    pub fn missing(self) -> u64 {
        self.missing
    }

    /// What [`with_broken`](Self::with_broken) has set.
    pub fn broken(self) -> u64 {
        self.broken
    }

    /// What [`with_count`](Self::with_count) has set.
    pub fn count(self) -> u64 {
        self.count
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_come_before_work_and_work_before_cost() {
        assert!(Rank::new(9.0).with_missing(9) < Rank::new(1.0).with_broken(1));
        assert!(Rank::new(9.0) < Rank::new(1.0).with_missing(1));
        assert!(Rank::new(9.0) < Rank::new(1.0).with_count(1));
        assert!(Rank::new(1.0).with_count(9) < Rank::new(1.0).with_missing(1));
        assert!(Rank::new(1.0) < Rank::new(9.0));
    }
}

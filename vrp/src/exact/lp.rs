//! Linear programs, and all that the tree search asks of their solver.

use std::time::Duration;

use microlp::{ComparisonOp, OptimizationDirection, SolveOutcome, Variable};

/// By how much a row must be broken, or a value be off a whole number, to count.
pub(super) const TOLERANCE: f64 = 1e-5;

#[derive(Clone, Debug)]
pub(super) struct Column {
    pub(super) name: String,
    pub(super) cost: f64,
    pub(super) range: (f64, f64),
    pub(super) is_binary: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sense {
    AtMost,
    AtLeast,
    Equal,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Row {
    /// By column, each at most once.
    pub(super) terms: Vec<(usize, f64)>,
    pub(super) sense: Sense,
    pub(super) bound: f64,
}

impl Row {
    pub(super) fn new(
        terms: impl IntoIterator<Item = (usize, f64)>,
        sense: Sense,
        bound: f64,
    ) -> Self {
        let mut given: Vec<_> = terms.into_iter().collect();
        given.sort_by_key(|term| term.0);
        let sum = |same: &[(usize, f64)]| (same[0].0, same.iter().map(|term| term.1).sum());
        let terms = given.chunk_by(|a, b| a.0 == b.0).map(sum).filter(|term| term.1 != 0.0);
        Self { terms: terms.collect(), sense, bound }
    }

    /// By how much `values` break it. That is negative where they leave room.
    pub(super) fn excess(&self, values: &[f64]) -> f64 {
        let sum: f64 = self.terms.iter().map(|&(column, factor)| factor * values[column]).sum();
        match self.sense {
            Sense::AtMost => sum - self.bound,
            Sense::AtLeast => self.bound - sum,
            Sense::Equal => (sum - self.bound).abs(),
        }
    }
}

/// Terms that give each of `columns` the same factor.
pub(super) fn times(
    factor: f64,
    columns: impl IntoIterator<Item = usize>,
) -> impl Iterator<Item = (usize, f64)> {
    columns.into_iter().map(move |column| (column, factor))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum NoOptimum {
    /// Proved.
    Infeasible,
    /// The solver gave up, which proves nothing.
    Failed,
    Stopped,
}

/// Says whether to stop.
pub(super) type Halt<'a> = &'a dyn Fn() -> bool;

/// A program that has been minimised, with no column held to whole numbers.
pub(super) trait Lp: Clone {
    fn solve(columns: &[Column], rows: &[&Row], halt: Halt) -> Result<Self, NoOptimum>;

    /// Adds a row, and goes on from the present basis.
    fn with(self, row: &Row, halt: Halt) -> Result<Self, NoOptimum>;

    fn objective(&self) -> f64;

    fn values(&self) -> &[f64];
}

/// How long the solver works before it is asked whether to stop.
const SLICE: Duration = Duration::from_millis(200);

#[derive(Clone)]
pub(super) struct Microlp {
    solution: microlp::Solution,
    variables: std::rc::Rc<[Variable]>,
    values: Vec<f64>,
}

impl Lp for Microlp {
    fn solve(columns: &[Column], rows: &[&Row], halt: Halt) -> Result<Self, NoOptimum> {
        let mut program = microlp::Problem::new(OptimizationDirection::Minimize);
        program.set_time_limit(SLICE);
        let variables: std::rc::Rc<[_]> =
            columns.iter().map(|column| program.add_var(column.cost, column.range)).collect();
        for row in rows {
            program.add_constraint(terms(row, &variables), operator(row), row.bound);
        }
        Self::finish(program.solve(), variables, halt)
    }

    fn with(self, row: &Row, halt: Halt) -> Result<Self, NoOptimum> {
        let Self { solution, variables, .. } = self;
        let outcome = solution.add_constraint(terms(row, &variables), operator(row), row.bound);
        Self::finish(outcome, variables, halt)
    }

    fn objective(&self) -> f64 {
        self.solution.objective()
    }

    fn values(&self) -> &[f64] {
        &self.values
    }
}

impl Microlp {
    fn finish(
        mut outcome: Result<SolveOutcome, microlp::Error>,
        variables: std::rc::Rc<[Variable]>,
        halt: Halt,
    ) -> Result<Self, NoOptimum> {
        loop {
            outcome = match outcome {
                Ok(SolveOutcome::Solution(solution)) => {
                    let values = solution.iter().map(|(_, value)| value).collect();
                    return Ok(Self { solution, variables, values });
                }
                Ok(_) if halt() => return Err(NoOptimum::Stopped),
                Ok(interrupted) => interrupted.resume(),
                Err(microlp::Error::Infeasible) => return Err(NoOptimum::Infeasible),
                Err(error) => {
                    tracing::debug!(%error, "an LP failed");
                    return Err(NoOptimum::Failed);
                }
            };
        }
    }
}

fn terms(row: &Row, variables: &[Variable]) -> Vec<(Variable, f64)> {
    row.terms.iter().map(|&(column, factor)| (variables[column], factor)).collect()
}

fn operator(row: &Row) -> ComparisonOp {
    match row.sense {
        Sense::AtMost => ComparisonOp::Le,
        Sense::AtLeast => ComparisonOp::Ge,
        Sense::Equal => ComparisonOp::Eq,
    }
}

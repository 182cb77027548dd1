//! One node's LP: the model's rows, the decisions that led there, and cuts that come and go.

use std::rc::Rc;

use super::lp::{Halt, Lp, NoOptimum, Row, TOLERANCE};
use super::model::Model;

/// The solver cannot drop a row, so the LP is solved afresh once this many cuts are slack.
const MAX_SLACK: usize = 120;

/// The rows beyond the model's.
#[derive(Clone, Default)]
pub(super) struct Additions {
    /// Decisions, and rows without which a whole point would come back.
    pub(super) kept: Vec<Rc<Row>>,
    pub(super) cuts: Vec<Rc<Row>>,
}

#[derive(Clone)]
pub(super) struct Program<L> {
    pub(super) lp: L,
    pub(super) additions: Additions,
}

impl<L: Lp> Program<L> {
    /// Should the solver fail, it tries again without the cuts.
    pub(super) fn solve(
        model: &Model,
        mut additions: Additions,
        halt: Halt,
    ) -> Result<Self, NoOptimum> {
        let added = additions.kept.iter().chain(&additions.cuts).map(Rc::as_ref);
        let rows: Vec<_> = model.rows.iter().chain(added).collect();
        match L::solve(&model.columns, &rows, halt) {
            Err(NoOptimum::Failed) if !additions.cuts.is_empty() => {
                additions.cuts.clear();
                Self::solve(model, additions, halt)
            }
            solved => solved.map(|lp| Self { lp, additions }),
        }
    }

    /// Should the solver fail, it tries again from scratch.
    pub(super) fn with(
        self,
        model: &Model,
        row: Rc<Row>,
        is_cut: bool,
        halt: Halt,
    ) -> Result<Self, NoOptimum> {
        if halt() {
            return Err(NoOptimum::Stopped);
        }
        let Self { lp, mut additions } = self;
        let solved = lp.with(&row, halt);
        (if is_cut { &mut additions.cuts } else { &mut additions.kept }).push(row);
        match solved {
            Err(NoOptimum::Failed) => Self::solve(model, additions, halt),
            solved => solved.map(|lp| Self { lp, additions }),
        }
    }

    /// Without the cuts that are slack.
    pub(super) fn essence(&self) -> Additions {
        let mut additions = self.additions.clone();
        additions.cuts.retain(|cut| cut.excess(self.lp.values()) > -TOLERANCE);
        additions
    }

    pub(super) fn tidied(self, model: &Model, halt: Halt) -> Result<Self, NoOptimum> {
        let essence = self.essence();
        match self.additions.cuts.len() - essence.cuts.len() > MAX_SLACK {
            true => Self::solve(model, essence, halt),
            false => Ok(self),
        }
    }

    /// About how much memory it takes.
    pub(super) fn bytes(&self, model: &Model) -> usize {
        let added = self.additions.kept.iter().chain(&self.additions.cuts).map(Rc::as_ref);
        let terms: usize = model.rows.iter().chain(added).map(|row| row.terms.len() + 8).sum();
        80 * terms + 300 * model.columns.len()
    }
}

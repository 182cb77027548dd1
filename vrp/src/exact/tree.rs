//! The branch-and-cut search.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::branching::{PseudoCosts, splits};
use super::cuts::{Family, is_broken};
use super::frontier::{Frontier, Node, Parent};
use super::lp::{Halt, Lp, NoOptimum, Row, Sense, TOLERANCE, times};
use super::model::Model;
use super::point::Point;
use super::program::Program;
use super::{Conclusion, Progress, Proof};
use crate::{Cost, Plan};

/// The most cuts that one round adds.
const CUTS_A_ROUND: usize = 40;
const AT_THE_ROOT: Cutting = Cutting { patience: 8, worthwhile: 0.002 };
const BELOW_THE_ROOT: Cutting = Cutting { patience: 1, worthwhile: 0.05 };

/// When to stop adding cuts at a node, and to branch instead.
struct Cutting {
    /// How many rounds may fail to be worthwhile.
    patience: i32,
    /// A round is worthwhile if it raises the bound by this part of what it takes to close the node.
    worthwhile: f64,
}

pub(super) struct Tree<'a, L> {
    model: &'a Model,
    halt: Halt<'a>,
    report: &'a mut dyn FnMut(&Progress),
    best: Option<Plan>,
    frontier: Frontier<L>,
    pseudo_costs: PseudoCosts,
    /// How many of each family that is switched on have been added.
    cuts: BTreeMap<Family, u64>,
    nodes: u64,
    /// The bound of the node in hand.
    current: f64,
    /// The lowest bound of a node whose LP could not be solved, and the number of such nodes.
    abandoned: (f64, u64),
}

/// The least cost that a plan can have in an LP with this objective. Costs are whole thousandths.
fn least_cost(objective: f64) -> Cost {
    let margin = 2e-4 + 1e-13 * objective.min(1e18);
    Cost::from_thousandths(((objective - margin) * 1000.0).ceil().max(0.0) as i64)
}

impl<'a, L: Lp> Tree<'a, L> {
    pub(super) fn new(
        model: &'a Model,
        families: &[Family],
        best: Option<Plan>,
        halt: Halt<'a>,
        report: &'a mut dyn FnMut(&Progress),
    ) -> Self {
        Self {
            model,
            halt,
            report,
            best,
            frontier: Frontier::new(),
            pseudo_costs: PseudoCosts::default(),
            cuts: families.iter().map(|&family| (family, 0)).collect(),
            nodes: 0,
            current: f64::INFINITY,
            abandoned: (f64::INFINITY, 0),
        }
    }

    pub(super) fn search(mut self) -> Proof {
        while let Some(node) = self.frontier.pop() {
            self.current = node.bound;
            let outcome = match self.is_hopeless() {
                true => Ok(()),
                false if (self.halt)() => break,
                false => self.explore(node),
            };
            match outcome {
                Ok(()) | Err(NoOptimum::Infeasible) => {}
                Err(NoOptimum::Failed) => {
                    self.abandoned = (self.abandoned.0.min(self.current), self.abandoned.1 + 1);
                }
                Err(NoOptimum::Stopped) => break,
            }
            self.current = f64::INFINITY;
        }
        let Progress { bound, best, nodes } = self.progress();
        let status = match best {
            Some(cost) if bound == cost => Conclusion::Optimal,
            Some(_) => Conclusion::Feasible,
            None if bound == Cost::UNLIMITED => Conclusion::Infeasible,
            None => Conclusion::Unknown,
        };
        Proof {
            status,
            plan: self.best,
            bound,
            nodes,
            abandoned: self.abandoned.1,
            cuts: self.cuts,
        }
    }

    fn ceiling(&self) -> Cost {
        self.best.as_ref().map_or(Cost::UNLIMITED, Plan::true_cost)
    }

    /// Whether the node in hand can hold no better plan.
    fn is_hopeless(&self) -> bool {
        least_cost(self.current) >= self.ceiling()
    }

    fn progress(&self) -> Progress {
        let open = self.current.min(self.frontier.bound()).min(self.abandoned.0);
        let best = self.best.as_ref().map(Plan::true_cost);
        Progress { bound: least_cost(open).min(self.ceiling()), best, nodes: self.nodes }
    }

    /// What a node's bound has to gain to close it, or a guess while there is no plan.
    fn room(&self) -> f64 {
        (self.ceiling().get() - self.current).clamp(0.001, 0.2 * self.current + 1.0)
    }

    fn explore(&mut self, node: Node<L>) -> Result<(), NoOptimum> {
        self.nodes += 1;
        let (model, halt) = (self.model, self.halt);
        let decision = node.origin.map(|(split, side, _)| Rc::new(split.row(model, side)));
        let mut program = match (node.parent, decision) {
            (Parent::Solved(parent, _), Some(row)) => parent.with(model, row, false, halt)?,
            (Parent::Solved(parent, _), None) => *parent,
            (Parent::Rows(rows), decision) => {
                let mut rows = Rc::unwrap_or_clone(rows);
                rows.kept.extend(decision);
                Program::solve(model, rows, halt)?
            }
        };
        if let Some((split, side, before)) = node.origin {
            let gain = (program.lp.objective() - before).min(self.room());
            self.pseudo_costs.learn(&split, side, gain);
        }

        let Cutting { mut patience, worthwhile } =
            if node.depth == 0 { AT_THE_ROOT } else { BELOW_THE_ROOT };
        loop {
            self.current = self.current.max(program.lp.objective());
            let progress = self.progress();
            (self.report)(&progress);
            if self.is_hopeless() {
                return Ok(());
            }
            let point = Point::new(model, program.lp.values());
            if let Some(plan) = point.plan().filter(|plan| plan.true_cost() < self.ceiling()) {
                self.best = Some(plan);
                continue;
            }
            let (open, before) = (splits(&point), program.lp.objective());
            let cuts = if patience > 0 { self.separate(&point) } else { Vec::new() };
            if !cuts.is_empty() {
                program = self.add_cuts(program, cuts)?.tidied(model, halt)?;
                patience -= i32::from(program.lp.objective() - before < worthwhile * self.room());
            } else if open.is_empty() {
                for row in self.exclusions(&point) {
                    program = program.with(model, Rc::new(row), false, halt)?;
                }
                patience = 1;
            } else {
                let place = (model, &program.lp, node.depth);
                let chosen = self.pseudo_costs.choose(open, place, self.room(), halt);
                let (split, bounds) = chosen.ok_or(NoOptimum::Failed)?;
                for side in [0, 1] {
                    let bytes = program.bytes(model);
                    // Without a plan nothing can be pruned, so the search dives for one.
                    let is_next =
                        side == 1 && (self.best.is_none() || !self.frontier.has_room_for(bytes));
                    let parent = match is_next || self.frontier.has_room_for(bytes) {
                        true => Parent::Solved(Box::new(program.clone()), bytes),
                        false => Parent::Rows(Rc::new(program.essence())),
                    };
                    let (bound, origin) =
                        (bounds[side].max(self.current), Some((split, side, before)));
                    self.frontier
                        .push(Node { bound, depth: node.depth + 1, parent, origin }, is_next);
                }
                return Ok(());
            }
        }
    }

    /// The cuts that `point` breaks, the deepest first.
    fn separate(&self, point: &Point) -> Vec<(Family, Row)> {
        let families = self.cuts.keys().filter(|_| !(self.halt)());
        let mut found: Vec<_> = families
            .flat_map(|&family| family.separate(point).into_iter().map(move |row| (family, row)))
            .map(|(family, row)| {
                (row.excess(point.values) / (row.terms.len() as f64 + 1.0).sqrt(), family, row)
            })
            .collect();
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        found.into_iter().map(|(_, family, row)| (family, row)).collect()
    }

    /// Adds those that are still broken when their turn comes.
    fn add_cuts(
        &mut self,
        mut program: Program<L>,
        cuts: Vec<(Family, Row)>,
    ) -> Result<Program<L>, NoOptimum> {
        let mut room = CUTS_A_ROUND;
        for (family, row) in cuts {
            if room > 0 && !self.is_hopeless() && is_broken(&row, program.lp.values()) {
                *self.cuts.entry(family).or_default() += 1;
                program = program.with(self.model, Rc::new(row), true, self.halt)?;
                (self.current, room) = (self.current.max(program.lp.objective()), room - 1);
            }
        }
        Ok(program)
    }

    /// Rows that rule out a whole point which is no better plan: the timing rows that it breaks,
    /// or, where the solver's tolerance hides the breach, one against just these columns.
    fn exclusions(&self, point: &Point) -> Vec<Row> {
        let broken =
            self.model.timing.iter().filter(|row| row.excess(point.values) > 100.0 * TOLERANCE);
        let mut rows: Vec<_> = broken.cloned().collect();
        if rows.is_empty() {
            let is_set = |&column: &usize| {
                self.model.columns[column].is_binary && point.values[column] > 0.5
            };
            let set: Vec<_> = (0..point.values.len()).filter(is_set).collect();
            rows.push(Row::new(
                times(1.0, set.iter().copied()),
                Sense::AtMost,
                set.len() as f64 - 1.0,
            ));
        }
        rows
    }
}

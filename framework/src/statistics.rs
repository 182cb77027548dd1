//! What each operator did, and the cost over time.

use std::collections::HashMap;
use std::fmt::{self, Display};
use std::time::Duration;

use serde::{Serialize, Serializer};

use crate::document::printable;
use crate::{Call, Observer, Solution, Status};

/// A point of the history gives way to the next unless it came this much later than the one before.
const THINNING: f64 = 1.02;

/// An observer that counts what each operator did, over all threads. It displays as a table.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// One entry for each name, in the order of their first calls.
    pub operators: Vec<OperatorStatistics>,
    /// One entry for each step of the schedule, so that two steps with one name can be told apart.
    pub steps: Vec<OperatorStatistics>,
    /// The best solution over time. Points close together are thinned out; the last is kept.
    pub history: Vec<Milestone>,
    /// By label, the index in `operators` and in `steps`.
    #[serde(skip)]
    rows: HashMap<String, [usize; 2]>,
}

/// What one step of the search did, or all that have one name. The copies that `repeat` makes count as one.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct OperatorStatistics {
    /// The component's name, or the `name` that the schedule gives the step.
    pub name: String,
    /// That name, with the settings or the place that tell the step apart from others that have it.
    pub label: String,
    /// How often it was called.
    pub calls: u64,
    /// How often it offered a candidate or, as a local search, improved one.
    pub changes: u64,
    /// How many of its candidates were accepted. A local search has none of its own.
    pub acceptances: u64,
    /// How often the call led to a new best solution.
    pub new_bests: u64,
    /// The sum of its [gains](Call::gain).
    pub gain: f64,
    /// The time spent in it.
    #[serde(rename = "seconds", serialize_with = "seconds")]
    pub time: Duration,
}

/// A new best solution.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Milestone {
    /// The time since the run's start.
    #[serde(rename = "seconds", serialize_with = "seconds")]
    pub elapsed: Duration,
    /// The iterations of the thread that found it.
    pub iterations: u64,
    /// Its true cost.
    pub cost: f64,
    /// Whether it does all required work.
    pub complete: bool,
    /// Whether it breaks a hard rule.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub infeasible: bool,
}

fn seconds<S: Serializer>(time: &Duration, output: S) -> Result<S::Ok, S::Error> {
    output.serialize_f64(time.as_micros() as f64 / 1e6)
}

impl<S: Solution> Observer<S> for Statistics {
    fn on_best(&mut self, best: &S, status: &Status) {
        if matches!(self.history[..], [.., a, b] if b.elapsed < a.elapsed.mul_f64(THINNING)) {
            self.history.pop();
        }
        let (rank, Status { elapsed, iterations, .. }) = (best.rank(), *status);
        self.history.push(Milestone {
            elapsed,
            iterations,
            cost: rank.cost(),
            complete: rank.is_complete(),
            infeasible: !rank.is_feasible(),
        });
    }

    fn wants_details(&self) -> bool {
        true
    }

    fn on_call(&mut self, call: &Call) {
        let [operator, step] =
            self.rows.get(call.label).copied().unwrap_or_else(|| self.add_rows(call));
        for row in self.operators.get_mut(operator).into_iter().chain(self.steps.get_mut(step)) {
            row.calls += 1;
            row.changes += u64::from(call.changed);
            row.acceptances += u64::from(call.accepted);
            row.new_bests += u64::from(call.new_best);
            row.gain += call.gain;
            row.time += call.time;
        }
    }
}

impl Statistics {
    fn add_rows(&mut self, call: &Call) -> [usize; 2] {
        let row = |label: &str| OperatorStatistics {
            name: call.name.to_owned(),
            label: label.to_owned(),
            ..Default::default()
        };
        let known = self.operators.iter().position(|operator| operator.name == call.name);
        let rows = [known.unwrap_or(self.operators.len()), self.steps.len()];
        self.operators.extend(known.is_none().then(|| row(call.name)));
        self.steps.push(row(call.label));
        self.rows.insert(call.label.to_owned(), rows);
        rows
    }

    /// The table without its times, which is the same for the same seeded run.
    pub(crate) fn counts(&self) -> impl Display {
        fmt::from_fn(|f| self.table(f, false))
    }

    fn table(&self, f: &mut fmt::Formatter, with_time: bool) -> fmt::Result {
        let labels: Vec<_> =
            self.steps.iter().map(|one| printable(&one.label).to_string()).collect();
        let width = labels.iter().map(|label| label.chars().count()).fold(8, usize::max);
        write!(
            f,
            "{:width$} {:>10} {:>10} {:>10} {:>9} {:>13}",
            "operator", "calls", "changes", "accepted", "new bests", "gain"
        )?;
        f.write_str(if with_time { "   seconds\n" } else { "\n" })?;
        for (label, operator) in labels.iter().zip(&self.steps) {
            let OperatorStatistics { calls, changes, acceptances, new_bests, gain, time, .. } =
                operator;
            write!(
                f,
                "{label:width$} {calls:>10} {changes:>10} {acceptances:>10} {new_bests:>9} {gain:>13.1}"
            )?;
            if with_time {
                write!(f, " {:>9.3}", time.as_secs_f64())?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

impl Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.table(f, true)
    }
}

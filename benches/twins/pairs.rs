//! A changed problem, beside the plan of its twin: the problem as it was.

use std::fmt;
use std::time::Instant;

use shakedown::framework::Random;
use shakedown::vrp::exact::{Conclusion, Exact};
use shakedown::vrp::spec::ProblemSpec;
use shakedown::vrp::{Itinerary, Problem, Report};

use super::changes::Change;
use super::firms::Firm;

pub(crate) struct Pair {
    pub(crate) spec: ProblemSpec,
    /// The twin's plan, which is valid for `spec`.
    pub(crate) twin: Itinerary,
}

/// How a plan compares with another for the same problem.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Comparison {
    /// How many more required customers it leaves out.
    pub(crate) fewer_served: isize,
    /// By how many per cent it is dearer. It is zero if they serve different numbers.
    pub(crate) excess: f64,
    routes: [usize; 2],
}

impl Pair {
    /// `plan` is for the firm's problem.
    pub(crate) fn new(
        firm: &Firm,
        plan: &Itinerary,
        change: Change,
        max: usize,
        seed: u64,
    ) -> Self {
        let (mut spec, mut twin) = (firm.problem(), plan.clone());
        let mut random = Random::new(seed << 8 | change as u64);
        change.apply(firm, max, &mut spec, &mut twin, &mut random);
        Self { spec, twin }
    }

    /// # Panics
    /// If `plan` or the twin's breaks a rule.
    pub(crate) fn compare(&self, plan: &Itinerary) -> Comparison {
        let problem = Problem::new(&self.spec).expect("changed problems are valid");
        let [own, twin] = [plan, &self.twin].map(|plan| Report::check(&problem, plan));
        let missing = |report: &Report| {
            assert_eq!(report.violations, []);
            let left_out =
                report.unserved.iter().filter_map(|u| problem.customer_named(&u.customer));
            left_out.filter(|customer| !customer.is_optional()).count() as isize
        };
        let fewer_served = missing(&own) - missing(&twin);
        let excess = 100.0 * (own.cost.total.get() / twin.cost.total.get() - 1.0);
        Comparison {
            fewer_served,
            excess: if fewer_served == 0 { excess } else { 0.0 },
            routes: [own.routes.len(), twin.routes.len()],
        }
    }
}

/// `None` if the exact method does not take the problem, or proves no optimum in time.
pub(crate) fn optimum(spec: &ProblemSpec, deadline: Option<Instant>) -> Option<Itinerary> {
    let exact = Exact::new(&Problem::new(spec).ok()?).ok()?;
    let proof = deadline.into_iter().fold(exact, Exact::until).solve(|_| {});
    proof.plan.filter(|_| proof.status == Conclusion::Optimal).map(|plan| Itinerary::of(&plan))
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.fewer_served {
            0 => write!(f, "{:+.2} %", self.excess)?,
            fewer => write!(f, "{:+} served", -fewer)?,
        }
        write!(f, ", {} routes for {}", self.routes[0], self.routes[1])
    }
}

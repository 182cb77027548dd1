//! `population`: a memetic algorithm (Moscato, 1989). Children are made by a crossover and then searched.
//!
//! The first parent absorbs what is better in the searched child, and the result may replace a member. If it is close to
//! some members, it competes with those alone. The distance that counts as close shrinks to nothing as the budget runs
//! out (Segura et al., 2017), so the population converges only at the end.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::decompose::absorb;
use crate::schedule::drivers::build_search;
use crate::setting::{Count, Positive, Share};
use crate::team::{Jobs, Team};
use crate::{
    BuildError, Configured, Context, LocalSearch, Pluggable, Settings, Solution, Step, Stop,
};

/// Makes a child of two solutions.
///
/// ```
/// use shakedown_framework::{Context, Crossover, Neighborhood, Run, Schedule, Solution, crossovers, pluggable, register};
///
/// /// The more of them are on, the better.
/// #[derive(Clone)]
/// struct Lamps([bool; 20]);
///
/// impl Solution for Lamps {
///     fn cost(&self) -> f64 {
///         self.distance(&Self([true; 20]))
///     }
///     fn distance(&self, other: &Self) -> f64 {
///         self.0.iter().zip(other.0).filter(|(a, b)| *a != b).count() as f64
///     }
/// }
///
/// pluggable!(Lamps);
/// crossovers!(Lamps);
///
/// /// Takes the other parent's lamps from a random one on.
/// #[derive(Clone, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
/// struct OnePoint {}
///
/// register!("one-point", OnePoint as CrossoverSettings);
///
/// impl Crossover<Lamps> for OnePoint {
///     fn cross(&mut self, child: &mut Lamps, other: &Lamps, cx: &mut Context<Lamps>) -> bool {
///         let cut = cx.random().below(20);
///         child.0[cut..].copy_from_slice(&other.0[cut..]);
///         true
///     }
/// }
///
/// /// Switches one lamp.
/// #[derive(Clone, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
/// struct Switch {}
///
/// register!("switch", Switch as NeighborhoodSettings);
///
/// impl Neighborhood<Lamps> for Switch {
///     fn shake(&mut self, lamps: &mut Lamps, cx: &mut Context<Lamps>) -> bool {
///         lamps.0[cx.random().below(20)] ^= true;
///         true
///     }
/// }
///
/// fn main() -> Result<(), shakedown_framework::InputError> {
///     let yaml = "
///         search: {type: population, crossover: one-point, search: {type: basic-vns, shaking: [switch]}, effort: 5}
///         stop: {iterations: 500}";
///     let schedule = Schedule::from_yaml("memetic.yaml", yaml)?;
///     assert_eq!(Run::new(schedule.stop()).schedule(Lamps([false; 20]), &schedule).best.cost(), 0.0);
///     Ok(())
/// }
/// ```
pub trait Crossover<S: Solution> {
    /// Gives `child`, which is a copy of one parent, some of the `other`. Returns `false` to give up; the first parent is
    /// then searched as it is.
    ///
    /// It may [confine](Solution::confine) the child to what has changed, which saves the search much work.
    fn cross(&mut self, child: &mut S, other: &S, cx: &mut Context<S>) -> bool;
}

/// Keeps several solutions, makes children of two at a time, and searches each child. Members that are too alike
/// compete with each other, ever less so as the budget runs out.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(bound = "", deny_unknown_fields)]
#[schemars(bound = "S: Pluggable, C: Settings", rename = "Population")]
pub struct PopulationSettings<S: Pluggable, C: Settings + ?Sized> {
    /// Makes a child of two members.
    crossover: Configured<C>,
    /// The search for each child.
    search: Configured<S::LocalSearch>,
    /// The search that makes each further first member from the start, if not `search`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    first: Option<Configured<S::LocalSearch>>,
    /// The number of members, of which more than 1,000 count as 1,000. Threads make them in rounds, and the last round may add some more.
    #[serde(default = "size")]
    size: Count,
    /// The part of the budget for the first members. Each gets at least `effort`, so a small budget leaves no time for children.
    #[serde(default = "founding")]
    founding: Share,
    /// A child's iterations, for each of its elements. Those of a plan are its customers.
    #[serde(default = "effort")]
    effort: Positive,
    /// Members are too alike if they are nearer than this part of the first members' mean distance.
    #[serde(default = "spacing")]
    spacing: Share,
    /// It does nothing unless its budget has this many iterations for each element, on all threads together. A limit on
    /// time is judged by the pace so far, and is enough if there is none yet. A budget with neither limit never is.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    min_budget: Option<Positive>,
    /// This driver's own limits, within those of the run.
    #[serde(default)]
    stop: Stop,
}

fn size() -> Count {
    Count::new(8)
}

fn founding() -> Share {
    Share::new(0.18)
}

fn effort() -> Positive {
    Positive::new(30.0)
}

fn spacing() -> Share {
    Share::new(0.4)
}

impl<S: Pluggable, C: Settings<Solution = S, Built = dyn Crossover<S>> + ?Sized>
    PopulationSettings<S, C>
{
    /// Builds the driver.
    pub fn driver(&self, start: &S) -> Result<impl LocalSearch<S> + use<S, C>, BuildError> {
        let searches = BuildError::all(
            [&self.search].into_iter().chain(&self.first).map(|one| build_search(one, start)),
        );
        let (searches, crossover) = BuildError::both(searches, self.crossover.step(start))?;
        let breeder = Breeder {
            first: searches.len() - 1,
            crossover,
            size: self.size.get().min(MAX_MEMBERS),
            founding: self.founding.get(),
            effort: self.effort.get(),
            spacing: self.spacing.get(),
            min_budget: self.min_budget.map_or(0.0, Positive::get),
        };
        Ok(Population { team: Team::new(searches, self.stop), breeder })
    }
}

const MAX_MEMBERS: usize = 1000;
/// Where the budget is not known, a first member gets this many times a child's iterations.
const FOUNDER_EFFORT: f64 = 8.0;

struct Population<S: Solution> {
    team: Team<S>,
    breeder: Breeder<S>,
}

struct Breeder<S: Solution> {
    /// The index of the search for the first members.
    first: usize,
    crossover: Step<dyn Crossover<S>>,
    size: usize,
    founding: f64,
    effort: f64,
    spacing: f64,
    min_budget: f64,
}

impl<S: Solution> LocalSearch<S> for Population<S> {
    fn improve(&mut self, solution: &mut S, cx: &mut Context<S>) -> bool {
        let Self { team, breeder } = self;
        let _span = tracing::debug_span!("population").entered();
        team.lead(solution, cx, |best, jobs, cx| {
            // Under a time limit the iterations left are unknown until there is a pace, and are taken to be enough.
            let unknown = if cx.goes_by_clock() { f64::INFINITY } else { 0.0 };
            let all = cx.iterations_left().map_or(unknown, |left| left * jobs.threads() as f64);
            if all >= breeder.min_budget * best.element_count() as f64 {
                let members = breeder.found(best, jobs, cx);
                breeder.breed(members, best, jobs, cx);
            } else {
                tracing::debug!(iterations = all, "skipped: the budget is below `min_budget`");
            }
        })
    }
}

impl<S: Solution> Breeder<S> {
    /// The first members: the start, and what searches make of it.
    fn found(&self, best: &mut S, jobs: &mut Jobs<S>, cx: &mut Context<S>) -> Vec<S> {
        let (mut members, mut trial) = (vec![best.clone()], None);
        let least = self.effort * best.element_count().max(1) as f64;
        while members.len() < self.size && jobs.go_on(cx) {
            let rounds = (self.size - members.len()).div_ceil(jobs.threads());
            let share =
                (self.founding - cx.progress()) / (1.0 - cx.progress()).max(0.01) / rounds as f64;
            let iterations = cx
                .iterations_left()
                .map_or(FOUNDER_EFFORT * least, |left| (share * left).max(least));
            let mut founders = vec![members[0].clone(); jobs.threads()];
            jobs.run(&mut founders, self.first, iterations as u64, cx);
            founders.iter().for_each(|founder| absorb(best, founder, &mut trial));
            cx.offer(best);
            members.append(&mut founders);
        }
        members
    }

    fn breed(
        &mut self,
        mut members: Vec<S>,
        best: &mut S,
        jobs: &mut Jobs<S>,
        cx: &mut Context<S>,
    ) {
        let spacing = self.spacing * mean_distance(&members);
        let (mut parents, mut children, mut trial) =
            (vec![best.clone(); jobs.threads()], Vec::new(), None);
        while jobs.go_on(cx) {
            children.resize_with(parents.len(), || best.clone());
            for (parent, child) in parents.iter_mut().zip(&mut children) {
                let own = cx.random().below(members.len());
                let other =
                    &members[(own + 1 + cx.random().below(members.len() - 1)) % members.len()];
                parent.clone_from(&members[own]);
                child.clone_from(parent);
                if !self.crossover.call(child, cx, |step, child, cx| step.cross(child, other, cx)) {
                    child.clone_from(parent);
                }
            }
            let elements: usize = children.iter().map(|child| child.element_count().max(1)).sum();
            let iterations = self.effort * elements as f64 / children.len() as f64;
            jobs.run(&mut children, 0, iterations as u64, cx);
            for (parent, child) in parents.iter_mut().zip(&children) {
                absorb(parent, child, &mut trial);
                absorb(best, parent, &mut trial);
                admit(&mut members, parent, spacing * (1.0 - cx.progress()));
            }
            cx.offer(best);
        }
    }
}

/// The mean distance from each member to the next in the list.
fn mean_distance<S: Solution>(members: &[S]) -> f64 {
    members.windows(2).map(|pair| pair[0].distance(&pair[1])).sum::<f64>()
        / (members.len() as f64 - 1.0).max(1.0)
}

/// If some members are within the distance `least` of the child, it replaces the worst of them, provided that it is
/// better than all of them. If none is, it replaces the worst member, provided that it is better than that one.
fn admit<S: Solution>(members: &mut [S], child: &S, least: f64) {
    let mut competitors: Vec<_> =
        (0..members.len()).filter(|&index| members[index].distance(child) <= least).collect();
    if competitors.iter().any(|&index| members[index].rank() <= child.rank()) {
        return;
    } else if competitors.is_empty() {
        competitors.extend(0..members.len());
    }
    let worst = competitors
        .into_iter()
        .reduce(|a, b| if members[b].rank() > members[a].rank() { b } else { a });
    if let Some(index) = worst.filter(|&index| child.rank() < members[index].rank()) {
        members[index].clone_from(child);
    }
}

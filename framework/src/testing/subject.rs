//! A component under test, and the parts of its contract that hold for every problem.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::document::Document;
use crate::{
    Acceptance, BuildError, Configured, Context, InputError, Kind, LocalSearch, Neighborhood,
    Pluggable, components,
};

/// The kind of the component that `yaml` names. An unknown name counts as that of a neighborhood.
pub fn kind_of<S: Pluggable>(yaml: &str) -> Result<Kind, InputError> {
    let tree: serde_json::Value = Document::yaml("operator", yaml).read()?;
    let name = tree.get("type").unwrap_or(&tree).as_str();
    let all = components::<S>().map_err(|duplicate| InputError::new("operator", duplicate))?;
    Ok(all
        .iter()
        .filter(|component| Some(component.name()) == name)
        .min_by_key(|component| component.is_default())
        .map_or(Kind::Neighborhood, |c| c.kind()))
}

/// Makes a trial twice. It fails if the trial does, panics, or gives two results.
pub fn twice<T>(
    trial: impl Fn() -> Result<T, String>,
    is_same: impl Fn(&T, &T) -> bool,
) -> Result<T, String> {
    let trial =
        || catch_unwind(AssertUnwindSafe(&trial)).unwrap_or_else(|_| Err("panicked".to_owned()));
    let (first, second) = (trial()?, trial()?);
    let differ =
        "gave two results for one seed; use only `cx.random()`, and no clock or hash order";
    if is_same(&first, &second) { Ok(first) } else { Err(differ.to_owned()) }
}

/// The settings of a component of any kind that can stand alone.
#[allow(missing_docs, reason = "the variants are the kinds")]
pub enum SubjectSettings<S: Pluggable> {
    Neighborhood(Configured<S::Neighborhood>),
    LocalSearch(Configured<S::LocalSearch>),
    Acceptance(Configured<S::Acceptance>),
}

/// A component that has been built from [`SubjectSettings`].
#[allow(missing_docs, reason = "the variants are the kinds")]
pub enum Subject<S> {
    Neighborhood(Box<dyn Neighborhood<S>>),
    LocalSearch(Box<dyn LocalSearch<S>>),
    Acceptance(Box<dyn Acceptance<S>>),
}

impl<S: Pluggable> SubjectSettings<S> {
    /// Reads one component.
    pub fn read(yaml: &str) -> Result<Self, InputError> {
        Ok(match kind_of::<S>(yaml)? {
            Kind::LocalSearch => Self::LocalSearch(Configured::from_yaml("operator", yaml)?),
            Kind::Acceptance => Self::Acceptance(Configured::from_yaml("operator", yaml)?),
            Kind::Destroy | Kind::Repair => {
                let cause = "check this step in a pair, as {type: destroy-repair, destroy: [...], repair: [...]}";
                return Err(InputError::new("operator", cause));
            }
            Kind::Crossover => {
                let cause = "check a crossover in a population, as {type: population, crossover: ..., search: ...}";
                return Err(InputError::new("operator", cause));
            }
            _ => Self::Neighborhood(Configured::from_yaml("operator", yaml)?),
        })
    }

    /// Builds it, or says why that failed.
    pub fn build(&self, start: &S) -> Result<Subject<S>, String> {
        let built: Result<_, BuildError> = match self {
            Self::Neighborhood(part) => part.try_build(start).map(Subject::Neighborhood),
            Self::LocalSearch(part) => part.try_build(start).map(Subject::LocalSearch),
            Self::Acceptance(part) => part.try_build(start).map(Subject::Acceptance),
        };
        built.map_err(|error| format!("could not be built: {error}"))
    }
}

impl<S: Pluggable> Subject<S> {
    /// Tells an acceptance rule that a search begins.
    pub fn begin(&mut self, start: &S) {
        if let Self::Acceptance(rule) = self {
            rule.begin(start);
        }
    }

    /// Calls it on `after`, which is a copy of `before`, and says whether it acted. An acceptance rule is asked about
    /// what `disturb` makes of that copy. A delta may be off by `tolerance` times the cost.
    pub fn call<'run>(
        &mut self,
        (before, after): (&S, &mut S),
        tolerance: f64,
        cx: &mut Context<'run, S>,
        disturb: impl FnOnce(&mut S, &mut Context<'run, S>),
    ) -> Result<bool, String> {
        let acted = match self {
            Self::Neighborhood(neighborhood) => neighborhood.shake(after, cx),
            Self::LocalSearch(search) => search.improve(after, cx),
            Self::Acceptance(rule) => {
                let ceiling = rule.ceiling(before, cx);
                disturb(after, cx);
                let accepted = rule.accept(after, before, cx);
                if accepted && after.cost() > ceiling {
                    return Err(format!(
                        "accepted a cost of {} above its ceiling of {ceiling}",
                        after.cost()
                    ));
                }
                return Ok(accepted);
            }
        };
        let (from, to) = (before.cost(), after.cost());
        if let Some((offered, real)) =
            cx.mispriced().filter(|(offered, real)| (offered - real).abs() > tolerance * from.abs())
        {
            return Err(format!(
                "offered a move at {offered:.3} that changed the cost by {real:.3}"
            ));
        }
        if let Self::LocalSearch(_) = self {
            // A driver goes by rank, and a descent by cost.
            if to > from && after.rank() >= before.rank() {
                return Err(format!("raised the cost from {from} to {to}"));
            } else if acted != (to < from)
                && (acted != (after.rank() < before.rank()) || cx.iterations() == 0)
            {
                return Err(format!("returned {acted} as the cost went from {from} to {to}"));
            }
        }
        Ok(acted)
    }
}

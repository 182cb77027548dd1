//! The part of VROOM's model that our document has no keys for.
//!
//! The problem has the shortest time that any vehicle takes for a task, and the span of a break's windows. A rule then
//! holds each route against the real ones.

use std::sync::Arc;

use smallvec::SmallVec;

use super::minutes::Minutes;
use super::model::{Model, SECOND, Ticks, Vehicle};
use super::timing::{Route, What};
use crate::problem::Numbering;
use crate::route_rule::{BuiltTerms, ExtraTerms, RealTimes, VisitCosts};
use crate::spec::ProblemSpec;
use crate::{Assessment, Cost, CustomerId, Problem, RouteRule, RouteView, Shift, TakenBreak};

/// Each this many ticks of lateness add 1 to the size of a route's violation.
const BREACH: f64 = 600.0 * SECOND as f64;

#[derive(Clone)]
pub(super) struct Terms {
    pub(super) model: Arc<Model>,
    pub(super) minutes: Minutes,
    /// What VROOM's costs are divided by.
    pub(super) unit: f64,
    /// By vehicle, whether the problem's own times are only a bound.
    pub(super) is_timed: Vec<bool>,
}

impl Vehicle {
    /// The price of this time in tasks and breaks.
    pub(super) fn task_cost(&self, time: Ticks) -> f64 {
        f64::from(self.costs.per_task_hour) * time as f64 / (3600 * SECOND) as f64
    }
}

/// The terms for one problem's customers.
struct ProblemTerms {
    terms: Terms,
    /// By customer.
    tasks: Vec<usize>,
    /// By place, whether a task there may be able to save its setup.
    is_shared: Vec<bool>,
}

impl ExtraTerms for Terms {
    fn fits(&self, spec: &ProblemSpec) -> bool {
        let model = &self.model;
        let place = |id| model.task_named(id).map(|task| model.tasks[task].spot.place);
        spec.vehicles.iter().map(|one| &one.id).eq(model.vehicles.iter().map(|one| &one.name))
            && spec
                .customers
                .iter()
                .all(|one| place(&one.id).is_some_and(|at| one.location.index == Some(at)))
            && spec.depots.iter().all(|one| one.location.index <= Some(model.places.len()))
    }

    fn build(&self, problem: &Problem) -> BuiltTerms {
        let model = &self.model;
        let mut counts = vec![0; model.places.len()];
        let starts = model.vehicles.iter().filter_map(|vehicle| vehicle.start);
        model
            .tasks
            .iter()
            .map(|task| task.spot)
            .chain(starts)
            .for_each(|spot| counts[spot.place] += 1);
        let mut kinds = Numbering::new();
        let kind = |one: &Vehicle| {
            let breaks = one
                .breaks
                .iter()
                .map(|own| (own.windows.clone(), own.service, own.max_load.clone()));
            kinds.number((
                one.type_number,
                one.costs.per_task_hour,
                one.shift,
                breaks.collect::<Vec<_>>(),
            ))
        };
        let bound = Arc::new(ProblemTerms {
            terms: self.clone(),
            tasks: problem
                .customers()
                .iter()
                .map(|customer| model.task_named(customer.name()).expect("each is a task"))
                .collect(),
            is_shared: counts.into_iter().map(|count: u32| count > 1).collect(),
        });
        let is_priced = model.vehicles.iter().any(|vehicle| vehicle.costs.per_task_hour > 0);
        let has_shared_setups = model.tasks.iter().any(|task| {
            let mut works = task.by_type.iter().map(|own| own.1).chain([task.usual]);
            bound.is_shared[task.spot.place] && works.any(|work| work.setup > 0)
        });
        let mut built = BuiltTerms {
            vehicle_kinds: model.vehicles.iter().map(kind).collect(),
            ..BuiltTerms::default()
        };
        if self.is_timed.contains(&true) {
            built.rules.push(("time_window", Box::new(OnTime(bound.clone()))));
        }
        if is_priced && has_shared_setups {
            built.rules.push(("per_task_hour", Box::new(SharedSetups(bound.clone()))));
        }
        built.visit_costs = is_priced.then_some(bound as _);
        built
    }

    fn times(&self, route: &RouteView) -> Option<RealTimes> {
        let (model, index) = (&*self.model, route.shift().vehicle());
        self.is_timed[index].then_some(())?;
        let tasks = route.customers().map(|customer| model.task_named(customer.name()));
        let tasks: Vec<_> = tasks.collect::<Option<_>>()?;
        let (start, steps) =
            Route { model, vehicle: &model.vehicles[index], tasks: &tasks }.steps()?;
        let mut real = RealTimes { start: self.minutes.moment(start), ..RealTimes::default() };
        for step in steps {
            let end = step.start + step.work.setup + step.work.service;
            let times @ [_, start, end] =
                [step.arrival, step.start, end].map(|own| self.minutes.moment(own));
            match step.what {
                What::Task(_) => real.visits.push(times),
                What::Break(_) => real.breaks.push(TakenBreak { start, end }),
                What::End => real.end = end,
            }
        }
        Some(real)
    }
}

impl ProblemTerms {
    #[inline]
    fn with_route<T>(&self, view: &RouteView, read: impl FnOnce(Route) -> T) -> T {
        let model = &*self.terms.model;
        let tasks: SmallVec<[_; 64]> =
            view.stops().iter().map(|stop| self.tasks[stop.index()]).collect();
        read(Route { model, vehicle: &model.vehicles[view.shift().vehicle()], tasks: &tasks })
    }
}

/// The price of the service, and of a setup that cannot be saved.
impl VisitCosts for ProblemTerms {
    fn cost(&self, shift: &Shift, customer: CustomerId) -> Cost {
        let model = &self.terms.model;
        let (vehicle, task) =
            (&model.vehicles[shift.vehicle()], &model.tasks[self.tasks[customer.index()]]);
        let work = task.work(vehicle.type_number);
        let setup = if self.is_shared[task.spot.place] { 0 } else { work.setup };
        Cost::new(
            (vehicle.task_cost(setup + work.service) / self.terms.unit).min(crate::limits::PRICE),
        )
    }
}

/// The price of the other setups.
struct SharedSetups(Arc<ProblemTerms>);

impl RouteRule for SharedSetups {
    fn assess(&self, view: &RouteView) -> Assessment {
        self.0.with_route(view, |route| {
            let shared = route
                .legs()
                .filter(|leg| leg.task.is_some_and(|task| self.0.is_shared[task.spot.place]));
            let cost = route.vehicle.task_cost(shared.map(|leg| leg.work.setup).sum());
            Assessment::cost((cost / self.0.terms.unit).min(crate::limits::PRICE))
        })
    }
}

/// A route keeps its windows with its own vehicle's times and all its breaks.
struct OnTime(Arc<ProblemTerms>);

impl RouteRule for OnTime {
    fn assess(&self, view: &RouteView) -> Assessment {
        let is_timed = self.0.terms.is_timed[view.shift().vehicle()];
        match is_timed.then(|| self.0.with_route(view, |route| route.lateness())) {
            None | Some(0) => Assessment::FREE,
            Some(late) => Assessment::violation(0.2 + late as f64 / BREACH),
        }
    }

    fn explain(&self, _: &RouteView) -> Option<String> {
        Some("no times fit its breaks, the windows, and the setup and service of its `type`".into())
    }
}

//! Trying out removals and insertions beside a plan, which is quicker than on it.

mod block;
mod chart;
mod detours;
mod estimates;
mod nearby;
mod runs;
mod search;
mod sheet;
mod sheets;
mod timing;

use std::mem;
use std::ops::Range;

use fearless_simd::Level;

use super::stamp::{Stamp, Stamps};
use super::{Plan, Refusal};

use crate::{Cost, CustomerId, RouteId};
use chart::Chart;
use estimates::Estimates;
use nearby::Nearby;
use sheet::Sheet;
pub(super) use sheets::EmptySheets;
use sheets::Sheets;

/// Opens [`Draft`]s. Keep one in your operator: it holds a copy of the plan that it last saw, and
/// catches up only on the routes that have changed.
#[derive(Default)]
pub struct Drafts(Option<Desk>);

/// Removals and insertions that reach the plan only with [`commit`](Self::commit).
///
/// Most candidates of a search are thrown away, and a draft makes them cheap: it keeps only what an
/// insertion needs, and prices sixteen places at once. It counts in `f32`, so its prices are the
/// plan's to seven digits, and it keeps the same rules as long as a route's times lie within
/// 16,000 minutes of the middle of the problem's. `commit` has the last word.
pub struct Draft<'a> {
    plan: &'a mut Plan,
    desk: &'a mut Desk,
    change: Cost,
}

struct Desk {
    chart: Chart,
    /// Of the plan that the sheets were copied from.
    stamps: Stamps,
    prices_stamp: Stamp,
    sheets: Sheets,
    is_changed: Vec<bool>,
    /// The routes that the draft has changed, as the plan has them.
    originals: Vec<(RouteId, Option<Box<Sheet>>)>,
    /// By customer, whether it is served in only one of the draft and the plan.
    differs: Vec<bool>,
    /// All for whom that may be so.
    handled: Vec<CustomerId>,
    nearby: Vec<Nearby>,
    /// The routes being searched come first.
    routes: Vec<RouteId>,
    /// By route, all false between two searches.
    is_listed: Vec<bool>,
    estimates: Estimates,
    /// The next version of some route.
    trial: Box<Sheet>,
    /// The insertion that it has, if that is still current.
    tried: Option<(CustomerId, RouteId, usize)>,
}

impl Drafts {
    /// A draft that equals `plan`.
    #[inline]
    pub fn open<'a>(&'a mut self, plan: &'a mut Plan) -> Draft<'a> {
        self.0.take_if(|desk| !desk.chart.problem.is_same(&plan.problem));
        let desk = self.0.get_or_insert_with(|| Desk::new(plan, Level::new()));
        desk.catch_up(plan);
        Draft { plan, desk, change: Cost::ZERO }
    }
}

impl Desk {
    #[cold]
    fn new(plan: &Plan, level: Level) -> Self {
        let (chart, customers) = (Chart::new(&plan.problem, &plan.prices, level), plan.spots.len());
        let routes = plan.problem.shifts().len();
        Self {
            sheets: Sheets::new(&chart, plan),
            trial: Sheet::blank(&chart),
            tried: None,
            chart,
            routes: vec![RouteId(0); routes + 1],
            stamps: plan.stamps.clone(),
            prices_stamp: plan.prices_stamp,
            is_changed: vec![false; routes],
            is_listed: vec![false; routes],
            originals: Vec::new(),
            differs: vec![false; customers],
            handled: Vec::new(),
            nearby: vec![Nearby::UNKNOWN; customers],
            estimates: Estimates::default(),
        }
    }

    fn catch_up(&mut self, plan: &Plan) {
        for (route, original) in self.originals.drain(..) {
            self.sheets.restore(route, original);
            self.is_changed[route.index()] = false;
        }
        self.handled.drain(..).for_each(|customer| self.differs[customer.index()] = false);
        self.tried = None;
        let Self { chart, sheets, .. } = self;
        let is_repriced =
            mem::replace(&mut self.prices_stamp, plan.prices_stamp) != plan.prices_stamp;
        if is_repriced {
            chart.set_prices(&plan.prices);
        }
        self.stamps.catch_up(&plan.stamps, |id| sheets.copy(chart, plan, id));
        if is_repriced {
            let broken = plan.used_routes().filter(|&id| plan.routes[id].follows_prices());
            broken.for_each(|id| sheets.reprice(chart, id));
        }
    }

    #[inline(always)]
    fn try_insertion(&mut self, run: &[CustomerId], route: RouteId, position: usize) {
        let old = (route, &self.sheets[route]);
        let &[customer] = run else {
            self.tried = None;
            return self.trial.insert_run(&self.chart, old, position, run);
        };
        if self.tried.replace((customer, route, position)) != Some((customer, route, position)) {
            self.trial.insert(&self.chart, old, position, customer);
        }
    }
}

impl Draft<'_> {
    /// The plan, which is as it was when the draft was opened.
    #[inline]
    pub fn plan(&self) -> &Plan {
        self.plan
    }

    /// A route's customers, in order.
    #[inline]
    pub fn stops(&self, route: RouteId) -> impl Iterator<Item = CustomerId> + Clone {
        let sheet = &self.desk.sheets[route];
        sheet.stops(0..sheet.length)
    }

    /// Whether the draft has inserted or removed anyone on a route.
    #[inline]
    pub fn has_changed(&self, route: RouteId) -> bool {
        self.desk.is_changed[route.index()]
    }

    /// Whether a customer is on one of the draft's routes.
    #[inline]
    pub fn is_served(&self, customer: CustomerId) -> bool {
        self.plan.position(customer).is_some() != self.desk.differs[customer.index()]
    }

    /// How much more the draft's routes cost than the plan's. The prices of unserved customers
    /// are not in it.
    #[inline]
    pub fn change(&self) -> Cost {
        self.change
    }

    /// What a route pays for waiting, which a further stop can take away.
    #[inline]
    pub fn waiting_cost(&self, route: RouteId) -> Cost {
        let waiting = self.desk.sheets[route].minutes.waiting;
        self.desk.chart.prices.common.time.waiting.times(waiting as i64)
    }

    /// Like [`Plan::insert`].
    #[inline]
    pub fn insert(
        &mut self,
        customer: CustomerId,
        route: RouteId,
        position: usize,
    ) -> Result<(), Refusal> {
        if self.is_served(customer) {
            return Err(*self.plan.misuse.insert(Refusal::Doubled(customer)));
        } else if !self.plan.problem.allows(route, customer) {
            return Err(Refusal::Forbidden(route));
        }
        self.desk.try_insertion(&[customer], route, position);
        self.desk.handled.push(customer);
        self.adopt(route, self.desk.handled.len() - 1)
    }

    /// Like [`Plan::remove`]. Returns the stops that were there.
    #[inline]
    pub fn remove(
        &mut self,
        route: RouteId,
        positions: Range<usize>,
    ) -> Result<&[CustomerId], Refusal> {
        let Desk { chart, sheets, handled, trial, .. } = &mut *self.desk;
        let (old, first) = (&sheets[route], handled.len());
        assert!(positions.end <= old.length, "no stops {positions:?} in a route of {}", old.length);
        if !positions.is_empty() {
            handled.extend(old.stops(positions.clone()));
            trial.remove(chart, (route, old), positions);
            self.adopt(route, first)?;
        }
        Ok(&self.desk.handled[first..])
    }

    /// Makes the trial the route's sheet, unless it is forbidden. It has gained or lost the
    /// customers in `handled` from `first` on.
    #[inline(always)]
    fn adopt(&mut self, route: RouteId, first: usize) -> Result<(), Refusal> {
        let desk = &mut *self.desk;
        desk.tried = None;
        if desk.trial.cost >= Cost::FORBIDDEN {
            return Err(Refusal::Forbidden(route));
        }
        desk.handled[first..].iter().for_each(|customer| desk.differs[customer.index()] ^= true);
        self.change += desk.trial.cost - desk.sheets[route].cost;
        if mem::replace(&mut desk.is_changed[route.index()], true) {
            desk.sheets.swap(route, &mut desk.trial);
        } else {
            desk.originals.push((route, desk.sheets.replace(&desk.chart, route, &mut desk.trial)));
        }
        Ok(())
    }

    /// Gives the plan the draft's routes, all or none, and says whether any of them differed.
    pub fn commit(self) -> Result<bool, Refusal> {
        let Desk { sheets, originals, .. } = self.desk;
        let changed = originals.iter().filter_map(|(route, original)| {
            let sheet = &sheets[*route];
            let is_same =
                original.as_ref().map_or(sheet.length == 0, |old| sheet.has_stops_of(old));
            (!is_same).then(|| (*route, sheet.stops(0..sheet.length)))
        });
        self.plan.rewrite_routes(changed)
    }
}

#[cfg(test)]
mod tests;

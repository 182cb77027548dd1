//! The routes of a draft. Empty routes share one sheet for each vehicle type.

use std::mem;
use std::ops::Index;
use std::sync::{Arc, OnceLock};

use super::chart::Chart;
use super::sheet::Sheet;
use crate::plan::route::Route;
use crate::{Plan, Problem, RouteId, Shift};

/// The sheets of the empty routes, which a plan hands on to its copies so that all their drafts share them.
#[derive(Clone, Default)]
pub(in crate::plan) struct EmptySheets(Arc<OnceLock<Arc<[Sheet]>>>);

#[expect(clippy::vec_box, reason = "sheets change places at every step")]
pub(super) struct Sheets {
    problem: Problem,
    /// By route. `None` for one that is empty in the plan, and that the draft has not changed.
    own: Vec<Option<Box<Sheet>>>,
    /// By vehicle type.
    empty: Arc<[Sheet]>,
    /// Sheets that are out of use, kept for their buffers.
    free: Vec<Box<Sheet>>,
}

impl Sheets {
    pub(super) fn new(chart: &Chart, plan: &Plan) -> Self {
        let problem = plan.problem.clone();
        let sheet = |shift: &Shift| {
            let mut sheet = Sheet::blank(chart);
            sheet.copy(chart, &Route::new(&shift.terms), shift.route());
            *sheet
        };
        let empty = plan
            .empty_sheets
            .0
            .get_or_init(|| problem.vehicle_types().map(sheet).collect())
            .clone();
        let own = problem.shifts().iter().map(|_| None).collect();
        let mut sheets = Self { problem, own, empty, free: Vec::new() };
        plan.used_routes().for_each(|route| sheets.copy(chart, plan, route));
        sheets
    }

    /// Makes a route's sheet equal the plan's route.
    pub(super) fn copy(&mut self, chart: &Chart, plan: &Plan, route: RouteId) {
        if plan.stops(route).is_empty() {
            return self.restore(route, None);
        }
        let mut sheet = self.own[route.index()].take().unwrap_or_else(|| self.blank(chart));
        sheet.copy(chart, &plan.routes[route], route);
        self.own[route.index()] = Some(sheet);
    }

    pub(super) fn reprice(&mut self, chart: &Chart, route: RouteId) {
        self.own[route.index()].iter_mut().for_each(|sheet| sheet.price(chart, route));
    }

    /// Makes `trial` the route's sheet, and leaves another in its place. Returns the old sheet.
    #[inline(always)]
    pub(super) fn replace(
        &mut self,
        chart: &Chart,
        route: RouteId,
        trial: &mut Box<Sheet>,
    ) -> Option<Box<Sheet>> {
        let new = mem::replace(trial, self.blank(chart));
        self.own[route.index()].replace(new)
    }

    /// Like [`replace`](Self::replace), for a route whose old sheet is not wanted.
    #[inline(always)]
    pub(super) fn swap(&mut self, route: RouteId, trial: &mut Box<Sheet>) {
        mem::swap(self.own[route.index()].as_mut().expect("it has been replaced before"), trial);
    }

    /// Undoes [`replace`](Self::replace).
    #[inline(always)]
    pub(super) fn restore(&mut self, route: RouteId, original: Option<Box<Sheet>>) {
        if let Some(sheet) = mem::replace(&mut self.own[route.index()], original) {
            self.free.push(sheet);
        }
    }

    #[inline(always)]
    fn blank(&mut self, chart: &Chart) -> Box<Sheet> {
        self.free.pop().unwrap_or_else(|| Sheet::blank(chart))
    }
}

impl Index<RouteId> for Sheets {
    type Output = Sheet;

    #[inline(always)]
    fn index(&self, route: RouteId) -> &Sheet {
        match &self.own[route.index()] {
            Some(sheet) => sheet,
            None => &self.empty[self.problem.shift(route).vehicle_type as usize],
        }
    }
}

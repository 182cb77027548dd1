//! Trip drafts: removals and insertions that know of pickups, shipments and reloads.
//!
//! Like a [`Draft`](super::Draft), one reaches the plan only when it is committed. It computes in whole numbers and
//! one place at a time, since a shipment's two stops and a trip's release time do not suit vector instructions.

mod call;
mod newcomer;
mod placing;
mod scan;
#[cfg(test)]
mod tests;
mod track;

use std::mem;

pub(crate) use call::Call;
pub(crate) use placing::Reach;
use scan::Detour;
use track::{Track, Traits};

use super::nearby::Nearby;
use crate::plan::stamp::{Stamp, Stamps};
use crate::problem::DepotId;
use crate::{Cost, CustomerId, Plan, Problem, Refusal, RouteId, Time};

/// Opens [`TripDraft`]s, and keeps the routes that it has read until they change.
#[derive(Default)]
pub(crate) struct TripDrafts {
    workspace: Option<Workspace>,
    is_hasty: bool,
}

pub(crate) struct TripDraft<'a> {
    plan: &'a Plan,
    workspace: &'a mut Workspace,
    change: Cost,
}

#[expect(clippy::vec_box, reason = "tracks change places at every step")]
struct Workspace {
    problem: Problem,
    traits: Traits,
    /// The stamps of the plan that the tracks were read from.
    stamps: Stamps,
    penalties_stamp: Stamp,
    /// By route, once it has been looked at.
    tracks: Vec<Option<Box<Track>>>,
    /// The routes that the draft has changed, as the plan has them.
    originals: Vec<(RouteId, Box<Track>)>,
    is_changed: Vec<bool>,
    /// A change is worked out here before it is adopted.
    trial: Box<Track>,
    free: Vec<Box<Track>>,
    /// By customer.
    nearby: Vec<Nearby>,
    is_leaving: Vec<bool>,
    /// Buffers for one search.
    reloads: Vec<Option<DepotId>>,
    routes: Vec<RouteId>,
    detours: Vec<Detour>,
}

impl TripDrafts {
    /// Drafts that rule out gaps by their times even with a matrix. That is far quicker, but overlooks a place
    /// that is on time only because the detour is quicker than the direct leg.
    pub(crate) fn hasty() -> Self {
        Self { workspace: None, is_hasty: true }
    }

    /// A draft that equals `plan`.
    pub(crate) fn open<'a>(&'a mut self, plan: &'a Plan) -> TripDraft<'a> {
        self.workspace.take_if(|workspace| !workspace.problem.is_same(&plan.problem));
        let workspace = self.workspace.get_or_insert_with(|| Workspace::new(plan, self.is_hasty));
        let Workspace { tracks, originals, is_changed, free, stamps, .. } = workspace;
        for (route, original) in originals.drain(..) {
            free.extend(tracks[route.index()].replace(original));
            is_changed[route.index()] = false;
        }
        let mut forget = |route: RouteId| {
            tracks[route.index()].iter_mut().for_each(|track| track.is_stale = true)
        };
        stamps.catch_up(&plan.stamps, &mut forget);
        if mem::replace(&mut workspace.penalties_stamp, plan.penalties_stamp)
            != plan.penalties_stamp
        {
            plan.repriced_routes().for_each(forget);
        }
        TripDraft { plan, workspace, change: Cost::ZERO }
    }

    /// Gives `plan` the routes of the draft that was last opened on it, all or none. Says whether any differed.
    pub(crate) fn commit(&mut self, plan: &mut Plan) -> Result<bool, Refusal> {
        let Some(Workspace { tracks, originals, .. }) = &self.workspace else { return Ok(false) };
        plan.set_calls(originals.iter().filter_map(|(route, old)| {
            let new = &tracks[route.index()].as_ref()?.calls;
            (*new != old.calls).then_some((*route, &new[..]))
        }))
    }
}

impl Workspace {
    #[cold]
    fn new(plan: &Plan, is_hasty: bool) -> Self {
        let (problem, customers) = (plan.problem.clone(), plan.spots.len());
        let vehicles = || problem.shift_of_each_type().map(|shift| &shift.vehicle_type);
        let ends = vehicles().flat_map(|one| [one.hours.to, one.max_duration]);
        let traits = Traits {
            is_hasty,
            is_timed: ends
                .chain(problem.sites().iter().map(|site| site.window.to))
                .any(|end| end < Time::UNLIMITED)
                || vehicles().any(|one| !one.wage.is_free()),
            has_scheduled_stops: problem.sites().iter().any(|site| site.needs_scheduler()),
            has_deliveries_first: problem.cargo().has_deliveries_first,
        };
        Self {
            traits,
            stamps: plan.stamps.clone(),
            penalties_stamp: plan.penalties_stamp,
            tracks: problem.shifts().iter().map(|_| None).collect(),
            originals: Vec::new(),
            is_changed: vec![false; problem.shifts().len()],
            trial: Box::default(),
            free: Vec::new(),
            nearby: vec![Nearby::UNKNOWN; customers],
            is_leaving: vec![false; customers],
            reloads: vec![None; plan.reloads.len()],
            routes: Vec::new(),
            detours: Vec::new(),
            problem,
        }
    }

    /// Reads a route from the plan, unless its track is up to date.
    #[inline(always)]
    fn load(&mut self, plan: &Plan, route: RouteId) -> &Track {
        let track = self.tracks[route.index()]
            .get_or_insert_with(|| Box::new(Track { is_stale: true, ..Track::default() }));
        if track.is_stale {
            track.calls.clear();
            plan.calls(route).for_each(|call| track.calls.push(call));
            track.refresh(plan.evaluator(route), self.traits, &mut self.reloads);
        }
        track
    }
}

impl<'a> TripDraft<'a> {
    /// The plan, which is as it was when the draft was opened.
    #[inline]
    pub(crate) fn plan(&self) -> &'a Plan {
        self.plan
    }

    #[inline]
    pub(crate) fn has_changed(&self, route: RouteId) -> bool {
        self.workspace.is_changed[route.index()]
    }

    /// How much more the draft's routes cost than the plan's, without the prices of unserved customers.
    #[inline]
    pub(crate) fn change(&self) -> Cost {
        self.change
    }

    pub(crate) fn calls(&mut self, route: RouteId) -> &[Call] {
        &self.workspace.load(self.plan, route).calls
    }

    /// What inserted stops can save on a route, by filling its waits and mending its broken rules.
    pub(crate) fn refund(&mut self, route: RouteId) -> Cost {
        let track = self.workspace.load(self.plan, route);
        track.waiting_cost + track.rule_penalty
    }

    /// Takes `stops` off their route, with the other ends of their shipments, unless that is forbidden. Calls
    /// `removed` with each customer taken out, but for the receivers of shipments.
    pub(crate) fn remove(
        &mut self,
        route: RouteId,
        stops: impl Iterator<Item = CustomerId>,
        mut removed: impl FnMut(CustomerId),
    ) {
        let (problem, workspace) = (&self.plan.problem, &mut *self.workspace);
        workspace.load(self.plan, route);
        let Workspace { tracks, trial, is_leaving, .. } = workspace;
        stops
            .flat_map(|stop| problem.with_partner(stop))
            .for_each(|stop| is_leaving[stop.index()] = true);
        trial.calls.clear();
        trial.calls.extend(tracks[route.index()].iter().flat_map(|track| &track.calls));
        let mut gone = smallvec::SmallVec::<[_; 32]>::new();
        Call::retain(&mut trial.calls, |stop| {
            mem::take(&mut is_leaving[stop.index()]).then(|| gone.push(stop)).is_none()
        });
        if self.try_out(route).is_some() {
            self.adopt(route);
            gone.into_iter().filter(|&stop| problem.leader(stop) == stop).for_each(&mut removed);
        }
    }

    /// Gives a route other calls, whose stops must be allowed on it and keep each shipment on one trip. Says whether
    /// that is allowed.
    pub(crate) fn replace(&mut self, route: RouteId, calls: impl Iterator<Item = Call>) -> bool {
        self.workspace.load(self.plan, route);
        let own = &mut self.workspace.trial.calls;
        own.clear();
        own.extend(calls);
        Call::retain(own, |_| true);
        let reloads = own.iter().filter(|call| matches!(call, Call::Reload(_))).count();
        let most = self
            .plan
            .problem
            .shift(route)
            .vehicle_type
            .reloading
            .as_ref()
            .map_or(0, |terms| terms.max);
        reloads <= most && self.try_out(route).map(|_| self.adopt(route)).is_some()
    }

    /// How much more the route would cost with the trial's calls, or `None` if they are forbidden.
    #[inline]
    fn try_out(&mut self, route: RouteId) -> Option<Cost> {
        let Workspace { tracks, trial, traits, reloads, .. } = &mut *self.workspace;
        trial.refresh(self.plan.evaluator(route), *traits, reloads);
        (trial.cost < Cost::FORBIDDEN).then_some(trial.cost - tracks[route.index()].as_ref()?.cost)
    }

    /// Replaces the route with the trial.
    #[inline]
    fn adopt(&mut self, route: RouteId) {
        let Workspace { tracks, trial, is_changed, originals, free, .. } = &mut *self.workspace;
        let Some(track) = &mut tracks[route.index()] else { return };
        self.change += trial.cost - track.cost;
        mem::swap(track, trial);
        if !mem::replace(&mut is_changed[route.index()], true) {
            originals.push((route, mem::replace(trial, free.pop().unwrap_or_default())));
        }
    }
}

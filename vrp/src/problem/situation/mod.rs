//! The problem that is left to the search, once locks, margins and a day that is under way are applied.
//!
//! It is a [`Problem`] of its own, made from the *whole* one and with the same routes. Visits that have begun are not among
//! its customers, and a vehicle that is out starts from where it is. So no operator can touch the past, and none needs to
//! know of it. Rules and reports see each route with its past put back in front.

mod customers;
mod past;
mod resume;
mod sunk;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

pub(crate) use past::{Errand, Passage, Past};
pub(crate) use resume::Resumption;

use super::eligibility::Eligibility;
use super::neighbors::Neighbors;
use super::{CustomerId, Gate, Inner, Problem, RouteId, Shift, Site, Tier, fleet, required};
use crate::spec::Name;
use crate::today::Today;
use crate::{Cost, Time};
use customers::Remaining;

pub(crate) struct Situation {
    whole: Problem,
    /// By customer, its id in the whole problem.
    whole_ids: Vec<CustomerId>,
    pub(crate) today: Option<Today>,
    pub(crate) waivers: Waivers,
    /// By route. It is empty if no vehicle has left.
    pasts: Vec<Option<Box<Past>>>,
    /// What the routes that have begun cost if nothing is added to them.
    sunk_cost: Cost,
    /// How many customers have [`Tier::Locked`].
    locked: usize,
}

/// The customers for whom something is given up, since not all can be kept.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Waivers {
    /// They may be visited up to the very end of their promised windows.
    pub(crate) margins: HashSet<Name>,
    /// They may be on other routes than those that they are [tied](super::Ties::route) to.
    pub(crate) routes: HashSet<Name>,
    /// Their promises are the first to be broken, if some must be.
    pub(crate) at_risk: HashSet<Name>,
}

impl Situation {
    #[inline]
    pub(crate) fn whole_id(&self, customer: CustomerId) -> CustomerId {
        self.whole_ids[customer.index()]
    }
}

impl Problem {
    #[inline(always)]
    pub(crate) fn situation(&self) -> Option<&Situation> {
        self.0.situation.as_deref()
    }

    /// The problem as it was written: with the customers whose visits have begun, and with no window cut short by a
    /// margin. Its customers may have other ids, and a search on it keeps neither locks nor the past.
    #[doc(hidden)]
    #[inline]
    pub fn whole(&self) -> &Self {
        self.situation().map_or(self, |situation| &situation.whole)
    }

    pub(crate) fn today(&self) -> Option<&Today> {
        self.situation()?.today.as_ref()
    }

    /// What a route's vehicle has done, if it has left.
    #[inline]
    pub(crate) fn past(&self, route: RouteId) -> Option<&Past> {
        self.situation()?.pasts.get(route.index())?.as_deref()
    }

    /// The routes whose vehicles have left, in order.
    pub(crate) fn begun_routes(&self) -> impl Iterator<Item = RouteId> {
        let pasts = self.situation().map_or(&[][..], |situation| &situation.pasts);
        (0..pasts.len()).filter(|&route| pasts[route].is_some()).map(RouteId::new)
    }

    #[inline(always)]
    pub(crate) fn sunk_cost(&self) -> Cost {
        self.situation().map_or(Cost::ZERO, |situation| situation.sunk_cost)
    }

    pub(crate) fn locked_count(&self) -> usize {
        self.situation().map_or(0, |situation| situation.locked)
    }

    /// What is left to plan of the [whole](Self::whole) problem.
    pub(crate) fn as_of(&self, today: Option<&Today>, waivers: &Waivers) -> Self {
        let whole = self.whole();
        let has_margins = whole.objective().margin > Time::ZERO;
        if today.is_none() && whole.live_locks().next().is_none() && !has_margins {
            return whole.clone();
        }
        let pasts = today.map(|today| past::of_routes(whole, today)).unwrap_or_default();
        let mut shifts = whole.shifts_left(today, &pasts);
        let Remaining { customers, mut sites, demands, cargo, whole_ids } =
            Remaining::new(whole, today.map(|today| (today, &pasts[..])), waivers, &mut shifts);
        let days = whole.days().map_or(1, <[_]>::len);
        let (first_alike, has_windows) =
            (fleet::first_alike(&customers, days), sites.iter().any(Site::needs_scheduler));
        for shift in &mut shifts {
            shift.vehicle_type.day = first_alike[shift.day];
            shift.vehicle_type.may_need_scheduler |= has_windows;
        }
        let (mut eligibility, profiles) =
            Eligibility::new(&customers, whole.vehicles(), &mut shifts);
        eligibility.assign(&mut sites, profiles);
        eligibility.split_classes(&mut shifts, &whole.rules().shift_kinds);

        let old = &*whole.0;
        let mut customer_ids: HashMap<_, _> =
            old.customer_ids.keys().map(|name| (name.clone(), None)).collect();
        customer_ids.extend(customers.iter().map(|one| (one.name.clone(), Some(one.id))));
        let locked = sites.iter().filter(|site| site.tier == Tier::Locked).count();
        let situation = Situation {
            whole: whole.clone(),
            whole_ids,
            today: today.cloned(),
            waivers: waivers.clone(),
            pasts,
            sunk_cost: Cost::ZERO,
            locked,
        };
        let is_heavier = locked > 0 || sites.iter().any(|site| site.urgency > 0);
        let most = if is_heavier {
            required::highest_penalty(&sites, old.booked_weight)
        } else {
            Cost::UNLIMITED
        };
        sunk::settle(Self(Arc::new(Inner {
            unserved_penalty: old.unserved_penalty.min(most),
            features: old.features.iter().copied().chain(today.map(|_| "--now")).collect(),
            neighbors: Neighbors::new(customers.len()),
            situation: Some(Box::new(situation)),
            proximity: Default::default(),
            strict_penalties: Default::default(),
            locks: Vec::new(),
            name: old.name.clone(),
            days: old.days.clone(),
            dimensions: old.dimensions.clone(),
            roads: old.roads.clone(),
            depots: old.depots.clone(),
            vehicles: old.vehicles.clone(),
            vehicle_types: old.vehicle_types.clone(),
            vehicle_ids: old.vehicle_ids.clone(),
            completed: old.completed.clone(),
            failed: old.failed.clone(),
            rules: old.rules.clone(),
            shifts,
            customers,
            sites,
            demands,
            cargo,
            customer_ids,
            eligibility,
            ..*old
        })))
    }

    /// Its shifts, changed so that none starts before now and each vehicle that is out starts where it is.
    fn shifts_left(&self, today: Option<&Today>, pasts: &[Option<Box<Past>>]) -> Vec<Shift> {
        let off: HashSet<_> = today.iter().flat_map(|today| &today.off).collect();
        let left = |shift: &Shift| {
            let mut shift = Shift { vehicle_type: shift.vehicle_type.clone(), ..*shift };
            let Some(today) = today else { return shift };
            let days = shift.date.zip(today.day).map_or(0, |(own, today)| own.since(today));
            let is_off = days == 0 && off.contains(&self.vehicles()[shift.vehicle].id);
            shift.gate = Gate { is_today: days == 0, is_over: is_off || days < 0, ..shift.gate };
            match pasts.get(shift.id.index()).and_then(Option::as_deref) {
                Some(past) => resume::resume(self, &mut shift, past, today.now),
                None => {
                    let (hours, now) = (
                        &mut shift.vehicle_type.hours,
                        today.now - Time(Time::DAY.0 * i64::from(days)),
                    );
                    hours.from = hours.from.max(now.min(hours.to));
                    shift.gate.is_over |= now > hours.to;
                }
            }
            shift
        };
        self.shifts().iter().map(left).collect()
    }
}

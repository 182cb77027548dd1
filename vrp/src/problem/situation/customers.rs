//! The customers that are left to plan, and what ties each to some routes.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Errand, Past, Waivers};
use crate::problem::cargo::{Cargo, Goods};
use crate::problem::opening_hours::OpeningHours;
use crate::problem::{Bits, Customer, Role, Shift, Site, Tier, Whereabouts};
use crate::spec::Window;
use crate::today::Today;
use crate::{CustomerId, Load, Problem, RouteId, Time};

/// A failed visit is not tried again sooner, unless it has a new appointment.
const RETRY_AFTER: Time = Time(60_000);

/// The customers that are left to plan. Each table is indexed by their new ids.
pub(super) struct Remaining {
    pub(super) customers: Vec<Customer>,
    pub(super) sites: Vec<Site>,
    pub(super) demands: Vec<Load>,
    pub(super) cargo: Cargo,
    pub(super) whole_ids: Vec<CustomerId>,
}

/// What has become of the whole problem's customers today.
struct Progress {
    is_served: Vec<bool>,
    goods: Vec<Whereabouts>,
    /// When the last failed visit ended.
    failed: HashMap<CustomerId, Time>,
}

impl Progress {
    fn new(whole: &Problem, today: Option<(&Today, &[Option<Box<Past>>])>) -> Self {
        let all = whole.customers();
        let mut progress = Self {
            is_served: vec![false; all.len()],
            goods: all.iter().map(|one| whole.goods(one.id).whereabouts).collect(),
            failed: HashMap::new(),
        };
        let Some((_, pasts)) = today else { return progress };
        for (route, past) in (0..).map(RouteId).zip(pasts) {
            let Some(past) = past else { continue };
            past.aboard
                .iter()
                .for_each(|own| progress.goods[own.index()] = Whereabouts::Aboard(route));
            for passage in &past.passages {
                match passage.errand {
                    Errand::Visit(stop) => {
                        progress.is_served[stop.index()] = true;
                        if let Role::SendsTo(receiver) = whole.goods(stop).role {
                            progress.goods[receiver.index()] = match past.aboard.contains(&receiver)
                            {
                                true => Whereabouts::Collected(route),
                                false => Whereabouts::Depot,
                            };
                        }
                    }
                    Errand::Failed(stop) => {
                        let last = progress.failed.entry(stop).or_default();
                        *last = passage.departure.max(*last);
                    }
                    Errand::Reload(_) | Errand::Depot(_) => {}
                }
            }
        }
        progress
    }
}

impl Remaining {
    /// Also notes in the gates of `shifts` which are locked or closed.
    pub(super) fn new(
        whole: &Problem,
        today: Option<(&Today, &[Option<Box<Past>>])>,
        waivers: &Waivers,
        shifts: &mut [Shift],
    ) -> Self {
        let progress = Progress::new(whole, today);
        let open = whole
            .customers()
            .iter()
            .filter(|one| one.is_due && !progress.is_served[one.id.index()]);
        let whole_ids: Vec<_> = open.map(Customer::id).collect();
        let mut ids = vec![None; whole.customers().len()];
        whole_ids.iter().zip(0..).for_each(|(old, new)| ids[old.index()] = Some(CustomerId(new)));
        let routes = tied_routes(whole, &progress, waivers, shifts);
        let day = today
            .and_then(|own| shifts.iter().find(|shift| shift.date == own.0.day))
            .map(Shift::day);

        let cargo =
            Cargo { goods: Vec::new(), pickups: Vec::new(), changes: Vec::new(), ..*whole.cargo() };
        let mut all = Self {
            customers: Vec::new(),
            sites: Vec::new(),
            demands: Vec::new(),
            cargo,
            whole_ids: Vec::new(),
        };
        let mut listed = HashMap::new();
        for lock in whole.live_locks() {
            let members = lock.customers.iter().flat_map(|&one| whole.with_partner(one));
            listed.extend(members.filter_map(|one| Some((one, lock.route?))));
        }
        let most_urgent = whole.sites().iter().map(|site| site.urgency).max().unwrap_or_default();
        for (&old, id) in whole_ids.iter().zip((0..).map(CustomerId)) {
            let mut customer = whole.customer(old).copy_as(id);
            let (whereabouts, route) = (progress.goods[old.index()], routes[old.index()]);
            (customer.ties.route, customer.ties.listed_on) = (route, listed.get(&old).copied());
            customer.ties.goods = if today.is_some() { whereabouts } else { Whereabouts::Nowhere };
            customer.tier = customer.tier.min(route.map_or(Tier::Optional, |_| Tier::Locked));
            let promised = customer.appointment.as_ref().and_then(|own| own.window);
            if let Some(Window { from, to }) = promised.filter(|own| own.to < Time::UNLIMITED) {
                let is_waived = waivers.margins.contains(&customer.name);
                customer.window.to =
                    if is_waived { to } else { from.max(to - whole.objective().margin) };
            } else if let Some((day, &failed)) = day.zip(progress.failed.get(&old)) {
                customer.put_off(
                    day,
                    whole.days().map_or(1, <[_]>::len),
                    Time::new((failed + RETRY_AFTER).get().ceil()),
                );
            }
            let first = all.demands.len();
            all.demands.extend(whole.demand(old));
            let role = match (whole.goods(old).role, whole.partner(old)) {
                (Role::SendsTo(_), Some(other)) if let Some(id) = ids[other.index()] => {
                    Role::SendsTo(id)
                }
                (_, Some(other)) if let Some(id) = ids[other.index()] => Role::ReceivesFrom(id),
                (Role::ReceivesFrom(sender), _) if progress.is_served[sender.index()] => {
                    let demands = all.demands[first..].iter_mut().zip(whole.pickup(sender));
                    demands.for_each(|(demand, &collected)| *demand += collected);
                    Role::Alone
                }
                (_, partner) => {
                    let absent = partner.filter(|other| !progress.is_served[other.index()]);
                    absent
                        .into_iter()
                        .for_each(|other| customer.lacks(whole.customer(other).name()));
                    Role::Alone
                }
            };
            all.cargo.goods.push(Goods { role, whereabouts, ..*whole.goods(old) });
            all.cargo.pickups.extend(whole.pickup(old));
            all.cargo.changes.extend(whole.load_change(old));
            // Among booked customers, one with a lock is more urgent than any without, and one whose promise is safe is more
            // urgent than one at risk.
            let is_safe = !waivers.at_risk.is_empty() && !waivers.at_risk.contains(&customer.name);
            let standing =
                route.map_or(0, |_| most_urgent.saturating_add(2)).saturating_add(is_safe.into());
            all.sites.push(Site {
                urgency: whole.site(old).urgency.saturating_add(if customer.is_booked() {
                    standing
                } else {
                    0
                }),
                window: customer.window,
                has_windows: customer.opening_hours.is_some(),
                tier: customer.tier,
                ..*whole.site(old)
            });
            all.customers.push(customer);
        }
        Self { whole_ids, ..all }
    }
}

/// By customer of the whole problem, the only route that it may be on. A lock does not bind a customer that
/// its route cannot take at all, or whose visit has failed.
fn tied_routes(
    whole: &Problem,
    progress: &Progress,
    waivers: &Waivers,
    shifts: &mut [Shift],
) -> Vec<Option<RouteId>> {
    let mut wishes = Vec::new();
    for (customer, goods) in (0..).map(CustomerId).zip(&progress.goods) {
        if let &Whereabouts::Collected(route) = goods {
            wishes.push((customer, route));
        }
    }
    for lock in whole.live_locks() {
        let Some(route) = lock.route else { continue };
        let gate = &mut shifts[route.index()].gate;
        (gate.own, gate.is_closed) = (Some(route), gate.is_closed || lock.given.closed);
        let overtaken = lock.overtaken(|one| {
            progress.is_served[one.index()] && !progress.failed.contains_key(&one)
        });
        wishes.extend(lock.customers[overtaken.len()..].iter().map(|&customer| (customer, route)));
    }
    let mut routes = vec![None; whole.customers().len()];
    for (customer, route) in wishes {
        let gate = shifts[route.index()].gate;
        let both = whole.with_partner(customer).filter(|own| !progress.is_served[own.index()]);
        let can_go = |own: CustomerId| {
            routes[own.index()].is_none()
                && whole.allows(route, own)
                && gate.can_get(progress.goods[own.index()])
                && !progress.failed.contains_key(&own)
                && !waivers.routes.contains(whole.customer(own).name())
        };
        if !gate.is_over && both.clone().all(can_go) {
            both.for_each(|own| routes[own.index()] = Some(route));
        }
    }
    routes
}

impl Customer {
    /// Closes its windows on `day` until `time`. The horizon has `count` days.
    fn put_off(&mut self, day: usize, count: usize, time: Time) {
        let only = |day| Some(Arc::new(Bits::from_fn(count, |other| other == day)));
        let others = Arc::new(Bits::from_fn(count, |other| other != day));
        let later = self.windows(day).filter(|window| window.to >= time);
        let mut windows: Vec<_> =
            later.map(|own| (Window { from: own.from.max(time), ..own }, only(day))).collect();
        self.days.set(day, self.days.contains(day) && !windows.is_empty());
        match &self.opening_hours {
            None if self.days.intersects(&others) => windows.push((self.window, Some(others))),
            None => {}
            Some(hours) => {
                for other in others.iter() {
                    windows.extend(hours.on(other).map(|window| (window, only(other))));
                }
            }
        }
        let hours = OpeningHours::new(windows.into_iter(), count);
        self.window = hours.hull();
        self.opening_hours = Some(hours).filter(|hours| !hours.is_one_window());
    }
}

//! Loads that change on the way: pickups, shipments from one customer to another, release times and reloads.

use std::collections::HashMap;

use super::{Customer, CustomerId, Place, Whereabouts};
use crate::rules::DELIVERIES_FIRST;
use crate::spec::{self, Name, ProblemSpec};
use crate::{Load, Time};

/// One of the problem's depots, as the place of a reload.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DepotId(pub(crate) u32);

impl DepotId {
    pub(crate) const UNKNOWN: Self = Self(u32::MAX);
}

/// Where, for how long and how often a vehicle may reload.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Reloading {
    /// At least one.
    pub(crate) depots: Vec<(DepotId, Place)>,
    pub(crate) time: Time,
    pub(crate) max: usize,
}

impl Reloading {
    /// The depot itself if the vehicle may reload there, and else the first at which it may. A reload thus stays
    /// with its stop when an operator moves that to another vehicle.
    #[inline]
    pub(crate) fn at(&self, depot: DepotId) -> (DepotId, Place) {
        *self.depots.iter().find(|own| own.0 == depot).unwrap_or(&self.depots[0])
    }
}

/// A customer's part in a shipment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Alone,
    SendsTo(CustomerId),
    ReceivesFrom(CustomerId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Goods {
    pub(crate) role: Role,
    pub(crate) release: Time,
    pub(crate) has_pickup: bool,
    pub(crate) whereabouts: Whereabouts,
}

pub(crate) struct Cargo {
    /// By customer.
    pub(super) goods: Vec<Goods>,
    /// By customer and then by dimension: what it hands over, and by how much its visit changes the load.
    pub(super) pickups: Vec<Load>,
    pub(super) changes: Vec<Load>,
    pub(crate) has_pairs: bool,
    pub(crate) has_releases: bool,
    pub(crate) has_reloads: bool,
    /// Whether a rule keeps the stops with a pickup, and no others, behind the rest of their trip.
    pub(crate) has_deliveries_first: bool,
    /// Whether it has shipments, release times, reloads or a pickup.
    pub(super) is_used: bool,
}

impl Cargo {
    /// `given` has each of the `customers` as it was written.
    ///
    /// A customer whose partner is not due is allowed on no route. If its partner is completed, it is planned alone.
    /// What was collected for it then comes from the depot, and is added to its `demands`.
    pub(super) fn new(
        spec: &ProblemSpec,
        (customers, given): (&mut [Customer], &[&spec::Customer]),
        ids: &HashMap<Name, Option<CustomerId>>,
        is_completed: impl Fn(&Name) -> bool,
        (dimensions, demands): (&[Name], &mut [Load]),
    ) -> Self {
        let amounts = |one: &spec::Customer| {
            dimensions
                .iter()
                .map(|name| one.pickup.get(name).unwrap_or_default())
                .collect::<Vec<_>>()
        };
        let goods = |one: &&spec::Customer| Goods {
            role: Role::Alone,
            release: one.release.unwrap_or_default(),
            has_pickup: one.pickup.iter().any(|(_, load)| load > Load::ZERO),
            whereabouts: if one.has_goods() { Whereabouts::Depot } else { Whereabouts::Nowhere },
        };
        let mut goods: Vec<_> = given.iter().map(goods).collect();
        let pickups: Vec<_> = given.iter().flat_map(|one| amounts(one)).collect();
        let mut changes: Vec<_> =
            pickups.iter().zip(&*demands).map(|(&pickup, &demand)| pickup - demand).collect();
        for (sender, receiver) in
            spec.customers.iter().filter_map(|one| Some((one, one.deliver_to.as_ref()?)))
        {
            let [from, to] = [&sender.id, receiver].map(|id| ids.get(id).copied().flatten());
            if let Some(to) = to {
                if from.is_none() {
                    goods[to.index()].whereabouts = Whereabouts::Depot;
                }
                for (amount, at) in amounts(sender).into_iter().zip(to.index() * dimensions.len()..)
                {
                    changes[at] -= amount;
                    demands[at] += if from.is_none() { amount } else { Load::ZERO };
                }
            }
            match (from, to) {
                (Some(from), Some(to)) => {
                    (goods[from.index()].role, goods[to.index()].role) =
                        (Role::SendsTo(to), Role::ReceivesFrom(from));
                }
                (Some(own), None) if !is_completed(receiver) => {
                    customers[own.index()].lacks(receiver)
                }
                (None, Some(own)) if !is_completed(&sender.id) => {
                    customers[own.index()].lacks(&sender.id)
                }
                _ => {}
            }
        }
        let has_pairs = goods.iter().any(|one| one.role != Role::Alone);
        let has_releases = goods.iter().any(|one| one.release > Time::ZERO);
        let has_reloads = spec
            .vehicles
            .iter()
            .any(|one| one.reload.as_ref().is_some_and(|own| own.max != Some(0)));
        let is_used =
            has_pairs || has_releases || has_reloads || goods.iter().any(|one| one.has_pickup);
        let rules = || {
            spec.rules
                .iter()
                .filter_map(|rule| rule.settings().ok())
                .map(|rule| serde_json::json!(rule))
        };
        let has_deliveries_first = is_used
            && rules()
                .any(|rule| rule["type"] == DELIVERIES_FIRST && rule.get("pickups").is_none());
        Self {
            goods,
            pickups,
            changes,
            has_deliveries_first,
            has_pairs,
            has_releases,
            has_reloads,
            is_used,
        }
    }
}

impl Customer {
    /// Bars it from every route, because the other end of its shipment is not due.
    pub(super) fn lacks(&mut self, partner: &Name) {
        (self.absent_partner, self.vehicles) = (Some(partner.clone()), Some(Vec::new()));
    }
}

impl super::Problem {
    /// What is collected at a customer, in each of the [dimensions](Self::dimensions).
    #[inline]
    pub fn pickup(&self, customer: CustomerId) -> &[Load] {
        let dimensions = self.dimensions().len();
        &self.0.cargo.pickups[customer.index() * dimensions..][..dimensions]
    }

    /// The sender and the receiver of the shipment that a customer is one end of. A plan has both on one trip and in
    /// this order, or neither, and refuses any change that would part them.
    #[inline]
    pub fn pair(&self, customer: CustomerId) -> Option<[CustomerId; 2]> {
        match self.goods(customer).role {
            Role::Alone => None,
            Role::SendsTo(receiver) => Some([customer, receiver]),
            Role::ReceivesFrom(sender) => Some([sender, customer]),
        }
    }

    /// The time from which a customer's goods can be loaded.
    #[inline]
    pub fn release(&self, customer: CustomerId) -> Time {
        self.goods(customer).release
    }

    /// The customer and its partner, in order, or the customer alone.
    #[inline]
    pub(crate) fn with_partner(
        &self,
        customer: CustomerId,
    ) -> impl Iterator<Item = CustomerId> + Clone + use<> {
        let pair = self.pair(customer);
        pair.unwrap_or([customer; 2]).into_iter().take(1 + usize::from(pair.is_some()))
    }

    /// The customer that stands for this one in a search: the sender of its shipment, or else itself.
    #[inline]
    pub(crate) fn leader(&self, customer: CustomerId) -> CustomerId {
        self.pair(customer).map_or(customer, |pair| pair[0])
    }

    /// The other end of a customer's shipment.
    pub(crate) fn partner(&self, customer: CustomerId) -> Option<CustomerId> {
        self.with_partner(customer).find(|&own| own != customer)
    }

    /// A table of [reloads](crate::evaluation::Stops::reloads) that has none yet.
    pub(crate) fn no_reloads(&self) -> Vec<Option<DepotId>> {
        vec![None; if self.cargo().has_reloads { self.customers().len() } else { 0 }]
    }

    pub(crate) fn find_depot(&self, name: &str) -> Option<DepotId> {
        self.depots()
            .iter()
            .position(|depot| depot.id.as_str() == name)
            .map(|index| DepotId(index as u32))
    }

    /// By how much a visit changes the load, in each dimension.
    #[inline]
    pub(crate) fn load_change(&self, customer: CustomerId) -> &[Load] {
        let dimensions = self.dimensions().len();
        &self.0.cargo.changes[customer.index() * dimensions..][..dimensions]
    }

    #[inline]
    pub(crate) fn goods(&self, customer: CustomerId) -> &Goods {
        &self.0.cargo.goods[customer.index()]
    }

    #[inline]
    pub(crate) fn cargo(&self) -> &Cargo {
        &self.0.cargo
    }

    /// Whether the problem has pickups, shipments, release times or reloads.
    #[inline(always)]
    pub(crate) fn has_cargo(&self) -> bool {
        self.0.cargo.is_used
    }
}

//! What locks and a day that is under way add to "who may serve whom".

use super::RouteId;

/// Where the goods for a customer are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Whereabouts {
    /// The customer needs no goods.
    #[default]
    Nowhere,
    /// They have yet to be loaded at a depot.
    Depot,
    /// The vehicle of this route has left with them.
    Aboard(RouteId),
    /// That vehicle has collected them from the sender of a shipment, which has to end on the same trip.
    Collected(RouteId),
}

impl Whereabouts {
    pub(crate) fn route(self) -> Option<RouteId> {
        match self {
            Self::Aboard(route) | Self::Collected(route) => Some(route),
            Self::Nowhere | Self::Depot => None,
        }
    }
}

/// What binds a customer to some routes. By default nothing does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Ties {
    /// The only route that it may be on.
    pub(crate) route: Option<RouteId>,
    /// The route whose lock lists it. Even if that route is closed and the lock was set aside, it may still be on it.
    pub(crate) listed_on: Option<RouteId>,
    pub(crate) goods: Whereabouts,
}

/// What keeps customers off a shift. By default nothing does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Gate {
    /// The shift's own route, if it has a lock or has begun. Other shifts have `None`, so that they stay interchangeable.
    pub(crate) own: Option<RouteId>,
    /// Whether it is on the day that is under way.
    pub(crate) is_today: bool,
    /// Whether its vehicle is off or done for the day.
    pub(crate) is_over: bool,
    /// Whether a lock closes it.
    pub(crate) is_closed: bool,
    /// Whether its vehicle has left and cannot reload.
    pub(crate) cannot_load: bool,
}

impl Gate {
    pub(crate) fn admits(self, ties: Ties) -> bool {
        !self.is_over
            && ties.route.map_or(!self.is_closed || ties.listed_on == self.own, |route| {
                self.own == Some(route)
            })
            && self.can_get(ties.goods)
    }

    /// Whether the shift's vehicle has these goods, or can load them.
    pub(crate) fn can_get(self, goods: Whereabouts) -> bool {
        match goods.route() {
            Some(route) => !self.is_today || self.own == Some(route),
            None => goods == Whereabouts::Nowhere || !self.cannot_load,
        }
    }
}

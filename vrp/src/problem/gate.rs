//! What locks and a day that is under way add to "who may serve whom".

use super::RouteId;

/// Where the goods for a customer are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Whereabouts {
    /// It gets none.
    #[default]
    Nowhere,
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
    /// The route whose lock lists it, and which is open to it even if it is no longer tied to that.
    pub(crate) listed_on: Option<RouteId>,
    pub(crate) goods: Whereabouts,
}

/// What keeps customers off a shift. By default nothing does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Gate {
    /// Its route, if some [`Ties`] may name that.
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

    pub(crate) fn can_get(self, goods: Whereabouts) -> bool {
        match goods.route() {
            Some(route) => !self.is_today || self.own == Some(route),
            None => goods == Whereabouts::Nowhere || !self.cannot_load,
        }
    }
}

//! Changes the penalties in a plan's search cost.

use super::Plan;
use super::part::Part;
use super::stamp::Stamp;
use crate::RouteId;
use crate::evaluation::{Evaluator, Penalties, PenaltyTable};

impl Plan {
    pub(crate) fn penalties(&self) -> &PenaltyTable {
        &self.penalties
    }

    /// Whether a route breaks the hard rule of a [channel](crate::evaluation::channel).
    pub(crate) fn breaks(&self, route: RouteId, channel: usize) -> bool {
        self.routes[route].breaks(channel)
    }

    /// Gives all routes the same penalties. No route may be breaking a rule that `penalties` forbid.
    pub(crate) fn set_penalties(&mut self, penalties: &Penalties) {
        if !self.penalties.is_only(penalties) {
            self.penalties.set(penalties, []);
            self.update_costs();
        }
    }

    /// Gives each used route its own penalties. They may differ from `common` only for hard rules.
    pub(crate) fn set_route_penalties(
        &mut self,
        common: &Penalties,
        own: impl Fn(RouteId) -> Penalties,
    ) {
        let searched = self
            .vacancies
            .used()
            .common(Part::searched(&self.part, self.vacancies.used()))
            .map(RouteId::new);
        self.penalties.set(common, searched.map(|route| (route, own(route))));
        self.update_costs();
    }

    /// The routes whose cost follows the penalties. Those outside a subproblem keep the cost that they had.
    pub(super) fn repriced_routes(&self) -> impl Iterator<Item = RouteId> {
        self.penalised.common(Part::searched(&self.part, &self.penalised)).map(RouteId::new)
    }

    /// Takes the penalties of `source`, which has the same routes, and their costs. The caller must copy the totals.
    pub(super) fn copy_penalties(&mut self, source: &Self) {
        self.penalties.copy_from(&source.penalties);
        self.penalties_stamp = source.penalties_stamp;
        let all = &source.penalised;
        let changed =
            if self.has_part_of(source) { Part::searched(&source.part, all) } else { all };
        all.common(changed)
            .map(RouteId::new)
            .for_each(|id| self.routes.edit(id).copy_costs(&source.routes[id]));
    }

    pub(super) fn update_costs(&mut self) {
        self.penalties_stamp = Stamp::next();
        for id in
            self.penalised.common(Part::searched(&self.part, &self.penalised)).map(RouteId::new)
        {
            let route = self.routes.edit(id);
            self.totals.count(route, -1);
            route.update_cost(
                &Evaluator::new(&self.problem, id, self.penalties.on(id))
                    .with_reloads(&self.reloads),
            );
            self.totals.count(route, 1);
        }
    }
}

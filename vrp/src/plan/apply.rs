//! Applies a move atomically: a refused move leaves the routes as they were.

use std::cmp::Ordering;
use std::mem;

use super::piece::StopRange;
use super::{Move, Plan, Refusal, Spot};
use crate::problem::DepotId;
use crate::{Cost, CustomerId, RouteId};

/// Buffers that changes reuse, so that they do not allocate.
#[derive(Default)]
pub(super) struct Scratch {
    pub(super) old: Vec<CustomerId>,
    pub(super) new: Vec<CustomerId>,
    spans: Vec<StopRange>,
    /// For each route of a move, where its stops end in `old` and in `new`.
    pub(super) ends: Vec<(RouteId, usize, usize)>,
    /// The stops whose reloads a change has set, each with the one that it had.
    pub(super) old_reloads: Vec<(CustomerId, Option<DepotId>)>,
}

impl Scratch {
    pub(super) fn clear(&mut self) {
        self.old.clear();
        self.new.clear();
        self.ends.clear();
        self.old_reloads.clear();
    }
}

impl Plan {
    /// Makes a move, and returns how much it changed the search cost.
    ///
    /// Each stop of the routes that it rewrites must be in exactly one of its pieces.
    pub fn apply(&mut self, change: &Move) -> Result<Cost, Refusal> {
        let (before, mut scratch) = (self.search_cost(), mem::take(&mut self.scratch));
        let audited = self.audit(change, &mut scratch.spans);
        self.misuse = audited.err().or(self.misuse);
        let result = audited.and_then(|()| {
            self.spell_out(change, &mut scratch);
            self.commit(&mut scratch)
        });
        self.scratch = scratch;
        result.map(|()| self.search_cost() - before)
    }

    /// Checks that the move neither drops nor duplicates a customer.
    fn audit(&self, change: &Move, spans: &mut Vec<StopRange>) -> Result<(), Refusal> {
        // Each rewritten route gets an empty span as a marker, which sorts before the route's real spans.
        let marker = |&(route, _): &(Option<RouteId>, u32)| {
            route.map(|_| StopRange { route, start: 0, end: 0, reversed: false })
        };
        spans.clear();
        spans.extend(change.routes.iter().filter_map(marker).chain(change.spans.iter().copied()));
        spans.sort_unstable();
        for group in spans.chunk_by(|a, b| a.route == b.route) {
            let Some(route) = group[0].route else {
                let doubled = |&(i, span): &(usize, &StopRange)| {
                    self.position(CustomerId(span.start)).is_some()
                        || i > 0 && group[i - 1] == *span
                };
                if let Some((_, span)) = group.iter().enumerate().find(doubled) {
                    return Err(Refusal::Doubled(CustomerId(span.start)));
                }
                continue;
            };
            let (stops, mut next) = (self.stops(route), 0);
            if group[1..].iter().any(|span| span.end == 0)
                || group.iter().any(|span| span.end as usize > stops.len())
            {
                return Err(Refusal::Malformed(route));
            } else if group[0].end != 0 {
                return Err(Refusal::Doubled(stops[group[0].start as usize]));
            }
            for span in group {
                match span.start.cmp(&next) {
                    Ordering::Less => return Err(Refusal::Doubled(stops[span.start as usize])),
                    Ordering::Equal => next = span.end,
                    Ordering::Greater => break,
                }
            }
            if let Some(&lost) = stops.get(next as usize) {
                return Err(Refusal::Lost(lost));
            }
        }
        Ok(())
    }

    /// Lists the old and new stops of the routes that a move rewrites.
    fn spell_out(&self, change: &Move, scratch: &mut Scratch) {
        scratch.clear();
        for (route, spans) in change.rewrites() {
            let Some(route) = route else { continue };
            scratch.old.extend_from_slice(self.stops(route));
            spans.iter().for_each(|&span| scratch.new.extend(self.customers_in(span)));
            scratch.ends.push((route, scratch.old.len(), scratch.new.len()));
        }
    }

    /// Gives routes their new stops, or puts everything back if one turns out to be forbidden.
    pub(super) fn commit(
        &mut self,
        Scratch { old, new, ends, old_reloads, .. }: &mut Scratch,
    ) -> Result<(), Refusal> {
        let served = new.len();
        for index in 0..served {
            let stop = new[index];
            new.extend(self.position(stop).is_none().then_some(stop));
        }
        let (new, newcomers) = new.split_at(served);
        if let Some(route) = self.set_routes(new, ends.iter().map(|&(route, _, end)| (route, end)))
        {
            old_reloads.iter().for_each(|&(stop, reload)| self.reloads[stop.index()] = reload);
            self.set_routes(old, ends.iter().map(|&(route, end, _)| (route, end)));
            newcomers.iter().for_each(|customer| self.spots[customer.index()] = Spot::UNSERVED);
            return Err(Refusal::Forbidden(route));
        }
        newcomers.iter().for_each(|&customer| self.unserved.remove(&self.problem, customer));
        if old.len() + newcomers.len() > served {
            for &stop in old.iter() {
                // A stop that the move leaves unserved still has its old spot, so check that it is really
                // there.
                let found = self.position(stop).and_then(|(route, at)| self.stops(route).get(at));
                if found != Some(&stop) {
                    self.unserve(stop);
                }
            }
        }
        Ok(())
    }

    /// Replaces the stops of the given routes, all or none. The new stops must come from those routes or from
    /// the unserved. Returns whether any route was given.
    pub(super) fn rewrite_routes(
        &mut self,
        routes: impl Iterator<Item = (RouteId, impl Iterator<Item = CustomerId>)>,
    ) -> Result<bool, Refusal> {
        let mut scratch = mem::take(&mut self.scratch);
        scratch.clear();
        for (route, stops) in routes {
            scratch.old.extend_from_slice(self.stops(route));
            scratch.new.extend(stops);
            scratch.ends.push((route, scratch.old.len(), scratch.new.len()));
        }
        let result = self.commit(&mut scratch).map(|()| !scratch.ends.is_empty());
        self.scratch = scratch;
        result
    }

    /// Gives each route its slice of `stops`, as delimited by `ends`. Returns a route that is then forbidden,
    /// if any.
    fn set_routes(
        &mut self,
        stops: &[CustomerId],
        ends: impl Iterator<Item = (RouteId, usize)>,
    ) -> Option<RouteId> {
        let (mut start, mut forbidden) = (0, None);
        for (route, end) in ends {
            let (old, new) = (self.stops(route), &stops[mem::replace(&mut start, end)..end]);
            let head = old.iter().zip(new).take_while(|(a, b)| a == b).count();
            let (old, new) = (&old[head..], &new[head..]);
            let tail = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
            let (old, new) = (head..head + old.len() - tail, &new[..new.len() - tail]);
            // The same stops may have other reloads.
            let is_changed =
                !old.is_empty() || !new.is_empty() || !self.reloads.is_empty() && head > 0;
            if is_changed && !self.splice(route, old, new) {
                forbidden = Some(route);
            }
        }
        forbidden
    }
}

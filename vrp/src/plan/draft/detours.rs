//! The legs between one customer and a block of nodes, from coordinates or from the table.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};

use super::block::{Block, FAR, Field, Node};
use super::problem_data::ProblemData;
use crate::problem::{Chords, Place, Rounded, Rows, Tariff};
use crate::{CustomerId, RouteId};

/// A leg's cost and time for each node of a block. Each is exact or a slight underestimate.
#[derive(Clone, Copy)]
pub(super) struct Legs<S: Simd> {
    pub(super) cost: f32x16<S>,
    pub(super) time: f32x16<S>,
}

pub(super) trait LegSource {
    /// The legs from the nodes of a block of `route` to the customer, and from it to them.
    fn legs<S: Simd>(&self, simd: S, route: RouteId, block: &Block) -> [Legs<S>; 2];
}

/// Works out a customer's legs from coordinates. Square roots are quicker than reading scattered cells of
/// a table.
pub(super) struct ByCoordinates<'a> {
    pub(super) chords: &'a Chords,
    pub(super) node: &'a Node,
}

impl LegSource for ByCoordinates<'_> {
    #[inline(always)]
    fn legs<S: Simd>(&self, simd: S, _: RouteId, block: &Block) -> [Legs<S>; 2] {
        let Self { chords, node } = *self;
        let x = block.get(simd, Field::X) - node[Field::X as usize];
        let y = block.get(simd, Field::Y) - node[Field::Y as usize];
        let z = block.get(simd, Field::Z) - node[Field::Z as usize];
        // The end of an open route has `FAR` as its x. The huge error makes the leg there zero.
        let error = x
            .simd_gt(FAR / 2.0)
            .select(f32x16::splat(simd, f32::MAX), f32x16::splat(simd, chords.error));
        let length = ((x * x + y * y + z * z).sqrt() - error).max(0.0);
        let legs = match chords.rounded {
            None => Legs { cost: length * chords.cost, time: length * chords.time },
            Some(Rounded { step, bias, distance, time, distance_share }) => {
                let distance = (length * distance - bias).round_ties_even() * step;
                let time = (length * time - bias).round_ties_even() * step;
                Legs { cost: time + (distance - time) * distance_share, time }
            }
        };
        [legs; 2]
    }
}

/// A customer's legs where vehicles differ in their roads, speeds or prices.
pub(super) struct ByVehicle<'a> {
    pub(super) data: &'a ProblemData,
    pub(super) customer: CustomerId,
}

impl LegSource for ByVehicle<'_> {
    #[inline(always)]
    fn legs<S: Simd>(&self, simd: S, route: RouteId, block: &Block) -> [Legs<S>; 2] {
        let Self { data, customer } = *self;
        let (roads, place) =
            (&data.problem.shift(route).vehicle_type.roads, data.problem.site(customer).place);
        let [there, on] = match (&data.shift(route).chords, &roads.table) {
            (Some(chords), _) => ByCoordinates { chords, node: &data.nodes[customer.index()] }
                .legs(simd, route, block),
            (None, Some(table)) => table.around(place).legs(simd, route, block),
            (None, None) => {
                // These are straight lines too, but between other coordinates than the nodes have.
                let legs =
                    block.lanes(Field::Place).map(|other| roads.leg(Place(other.to_bits()), place));
                let cost = f32x16::load_array(simd, legs.map(|leg| leg.least_cost().0 as f32));
                return [Legs {
                    cost,
                    time: f32x16::load_array(simd, legs.map(|leg| leg.time().0 as f32)),
                }; 2];
            }
        };
        match &roads.tariff {
            Some(tariff) => [there.at(tariff), on.at(tariff)],
            None => [there, on],
        }
    }
}

impl<S: Simd> Legs<S> {
    /// Converts legs that hold distances in place of costs to a vehicle's speed and prices. A thousandth is
    /// subtracted for rounding, so that they stay underestimates.
    #[inline(always)]
    fn at(self, tariff: &Tariff) -> Self {
        let time = (self.time * (1.0 / tariff.speed_factor as f32) - 1.0).max(0.0);
        Self { cost: self.cost * tariff.km as f32 + time * tariff.minute as f32 - 1.0, time }
    }
}

/// The legs to the first customer of a run, and those from its last.
pub(super) struct RunEnds<T> {
    pub(super) first: T,
    pub(super) last: T,
}

impl<T: LegSource> LegSource for RunEnds<T> {
    #[inline(always)]
    fn legs<S: Simd>(&self, simd: S, route: RouteId, block: &Block) -> [Legs<S>; 2] {
        let Self { first, last } = self;
        [first.legs(simd, route, block)[0], last.legs(simd, route, block)[1]]
    }
}

impl LegSource for Rows<'_> {
    #[inline(always)]
    fn legs<S: Simd>(&self, simd: S, _: RouteId, block: &Block) -> [Legs<S>; 2] {
        let places = block.get(simd, Field::Place).bitcast::<i32x16<S>>();
        let (there, on) = (read(simd, self.cost_back, places), read(simd, self.cost, places));
        let times = match std::ptr::eq(self.cost, self.time) {
            true => (there, on),
            false => (read(simd, self.time_back, places), read(simd, self.time, places)),
        };
        [Legs { cost: there, time: times.0 }, Legs { cost: on, time: times.1 }]
    }
}

#[inline(always)]
fn read<S: Simd>(simd: S, row: &[u32], places: i32x16<S>) -> f32x16<S> {
    let mut cells = [0; 16];
    for (cell, &place) in cells.iter_mut().zip(places.as_array()) {
        *cell = row[place as usize] as i32;
    }
    // Only a missing road has the top bit set. Clearing it keeps that value large and positive.
    (i32x16::load_array(simd, cells) & i32::MAX).to_float()
}

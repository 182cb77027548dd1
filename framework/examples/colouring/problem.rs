//! Graph colouring: give each vertex one of three colours so that no edge joins two alike.

use std::ops::ControlFlow;
use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::setting::Count;
use shakedown_framework::{
    Context, Descent, Improvement, Moves, Neighborhood, Random, Scan, Solution, pluggable, register,
};

const COLOURS: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Colouring {
    edges: Arc<[(usize, usize)]>,
    pub(crate) colours: Vec<usize>,
}

impl Colouring {
    /// All in one colour, on a random graph that has a proper colouring.
    pub(crate) fn planted(vertices: usize, edges: usize) -> Self {
        let mut random = Random::new(7);
        let pairs = std::iter::repeat_with(|| (random.below(vertices), random.below(vertices)));
        let edges = pairs.filter(|(a, b)| a % COLOURS != b % COLOURS).take(edges).collect();
        Self { edges, colours: vec![0; vertices] }
    }

    /// Each change of one vertex's colour, with what it does to the cost.
    pub(crate) fn recolourings(&self) -> impl Iterator<Item = (f64, (usize, usize))> {
        let clashes = |vertex, colour| {
            let clash = |&&(a, b): &&(usize, usize)| {
                a == vertex && self.colours[b] == colour || b == vertex && self.colours[a] == colour
            };
            self.edges.iter().filter(clash).count() as f64
        };
        let all = (0..self.colours.len()).flat_map(|v| (0..COLOURS).map(move |c| (v, c)));
        all.map(move |(v, c)| (clashes(v, c) - clashes(v, self.colours[v]), (v, c)))
    }
}

impl Solution for Colouring {
    fn cost(&self) -> f64 {
        self.edges.iter().filter(|&&(a, b)| self.colours[a] == self.colours[b]).count() as f64
    }

    fn distance(&self, other: &Self) -> f64 {
        self.colours.iter().zip(&other.colours).filter(|(a, b)| a != b).count() as f64
    }
}

pluggable!(pub(crate) Colouring);

/// Gives some vertices a random colour.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Scramble {
    /// How many.
    vertices: Count,
}

impl Default for Scramble {
    fn default() -> Self {
        Self { vertices: Count::new(1) }
    }
}

impl Neighborhood<Colouring> for Scramble {
    fn shake(&mut self, colouring: &mut Colouring, cx: &mut Context<Colouring>) -> bool {
        for _ in 0..self.vertices.get() {
            let vertex = cx.random().below(colouring.colours.len());
            colouring.colours[vertex] = cx.random().below(COLOURS);
        }
        true
    }
}

register!("scramble", Scramble as NeighborhoodSettings);

/// Changes the colour of one vertex.
#[derive(Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Recolour {
    improvement: Improvement,
}

impl Moves<Colouring> for Recolour {
    type Move = (usize, usize);

    fn scan(&mut self, now: &Colouring, scan: &mut Scan<Colouring, Self::Move>) -> ControlFlow<()> {
        now.recolourings().try_for_each(|(change, step)| scan.offer(change, || step))
    }

    fn apply(&mut self, colouring: &mut Colouring, (vertex, colour): Self::Move) {
        colouring.colours[vertex] = colour;
    }
}

register!("recolour", Recolour as LocalSearchSettings, |settings, _| {
    Descent::new(settings.clone(), settings.improvement)
});

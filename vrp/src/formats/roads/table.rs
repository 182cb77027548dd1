//! The legs between a problem's places, while they are being gathered.

use super::places::{Places, Point};
use crate::limits;
use crate::spec::{Cell, Matrix, Travel};

/// A leg that is not known yet.
const UNKNOWN: Cell = Cell::INVALID;

/// The snap of a place that the server finds no road for.
pub(super) const OFF_MAP: u32 = u32::MAX;

/// In metres. A place that is farther from a road is not on the server's map, and its legs would be those of another place.
const MAX_SNAP: u32 = 5000;

/// A server's answer for each of some places to each of some others.
pub(super) struct Tile {
    pub(super) from: Vec<Point>,
    pub(super) to: Vec<Point>,
    /// As the cache keeps them: the snap of each place in `from` and in `to`, and then the time and the
    /// distance of each leg, row by row. A snap is the metres by which the server moved a place to a road.
    pub(super) numbers: Vec<u32>,
}

impl Tile {
    pub(super) fn off_map(place: Point) -> Self {
        let numbers = vec![OFF_MAP, OFF_MAP, Cell::NO_ROAD.0, Cell::NO_ROAD.0];
        Self { from: vec![place], to: vec![place], numbers }
    }
}

pub(super) struct Table {
    durations: Vec<Vec<Cell>>,
    distances: Vec<Vec<Cell>>,
    /// For each place, the metres by which the server moved it to a road.
    pub(super) snaps: Vec<u32>,
    /// How many legs are not known yet.
    pub(super) lacking: usize,
}

impl Table {
    pub(super) fn new(size: usize) -> Self {
        let unknown = || vec![vec![UNKNOWN; size]; size];
        Self {
            durations: unknown(),
            distances: unknown(),
            snaps: vec![0; size],
            lacking: size * size,
        }
    }

    pub(super) fn lacks(&self, from: usize, to: usize) -> bool {
        self.durations[from][to] == UNKNOWN
    }

    pub(super) fn has_road(&self, from: usize, to: usize) -> bool {
        self.durations[from][to] != Cell::NO_ROAD && self.distances[from][to] != Cell::NO_ROAD
    }

    pub(super) fn is_nothing(&self, from: usize, to: usize) -> bool {
        self.durations[from][to] == Cell(0) || self.distances[from][to] == Cell(0)
    }

    /// Takes the legs of `tile` that are between two of `places`.
    pub(super) fn add(&mut self, places: &Places, tile: &Tile) {
        let (rows, columns) = (tile.from.len(), tile.to.len());
        if tile.numbers.len() != rows + columns + 2 * rows * columns {
            return;
        }
        let (snaps, legs) = tile.numbers.split_at(rows + columns);
        let ours = |points: &[Point]| -> Vec<_> {
            let numbered = points.iter().enumerate();
            numbered.filter_map(|(at, point)| Some((at, *places.numbers.get(point)?))).collect()
        };
        let (sources, destinations) = (ours(&tile.from), ours(&tile.to));
        for &(row, from) in &sources {
            for &(column, to) in &destinations {
                let at = 2 * (row * columns + column);
                self.set(from, to, [Cell(legs[at]), Cell(legs[at + 1])]);
            }
        }
        let shifted = destinations.into_iter().map(|(column, place)| (rows + column, place));
        for (at, place) in sources.into_iter().chain(shifted) {
            self.snaps[place] = self.snaps[place].max(snaps[at]);
            if snaps[at] == OFF_MAP {
                for other in 0..self.snaps.len() {
                    self.set(place, other, [Cell::NO_ROAD; 2]);
                    self.set(other, place, [Cell::NO_ROAD; 2]);
                }
            }
        }
    }

    pub(super) fn is_off_map(&self, place: usize) -> bool {
        self.snaps[place] > MAX_SNAP
    }

    /// Marks every leg to or from a place that is off the map as having no road.
    pub(super) fn cut_off_strays(&mut self) {
        let places = 0..self.snaps.len();
        for stray in Vec::from_iter(places.clone().filter(|&place| self.is_off_map(place))) {
            for other in places.clone().filter(|&other| other != stray) {
                for cells in [&mut self.durations, &mut self.distances] {
                    (cells[stray][other], cells[other][stray]) = (Cell::NO_ROAD, Cell::NO_ROAD);
                }
            }
        }
    }

    /// A leg keeps the first value that it gets, so that a plan's times do not shift from day to day.
    #[inline]
    fn set(&mut self, from: usize, to: usize, leg: [Cell; 2]) {
        let is_valid =
            |cell: &Cell| *cell == Cell::NO_ROAD || cell.0 <= 1000 * limits::LONGEST_LEG as u32;
        if self.lacks(from, to) && leg.iter().all(is_valid) {
            [self.durations[from][to], self.distances[from][to]] =
                if from == to { [Cell(0); 2] } else { leg };
            self.lacking -= 1;
        }
    }

    /// The table as matrices, with a row for each place, or for each of `rows` if those are given.
    pub(super) fn into_travel(self, rows: Option<&[Option<usize>]>) -> Travel {
        let matrix = |cells: Vec<Vec<Cell>>| {
            let Some(rows) = rows else { return Matrix(cells) };
            let cell = |from: Option<usize>, to| {
                from.zip(to).map_or(Cell::NO_ROAD, |(from, to): (_, usize)| cells[from][to])
            };
            Matrix(
                rows.iter().map(|&from| rows.iter().map(|&to| cell(from, to)).collect()).collect(),
            )
        };
        Travel::matrix(matrix(self.durations), Some(matrix(self.distances)))
    }
}

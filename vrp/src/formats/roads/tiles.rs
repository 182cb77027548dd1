//! Divides the legs that a table lacks into requests.
//!
//! Places that lack the same legs are asked about together. So new orders make two blocks, their rows (a)
//! and their columns (b), and nothing that is known is asked again:
//!
//! ```text
//! . . . b
//! . . . b
//! . . . b
//! a a a a
//! ```

use std::collections::HashMap;

/// Each of `rows` to each of `columns`.
pub(super) struct Block {
    rows: Vec<usize>,
    /// For each place, whether it is a destination in this block.
    columns: Vec<bool>,
}

impl Block {
    /// Its parts of at most `size` sources and `size` destinations.
    pub(super) fn tiles(&self, size: usize) -> impl Iterator<Item = [Vec<usize>; 2]> {
        let columns: Vec<_> = (0..self.columns.len()).filter(|&at| self.columns[at]).collect();
        self.rows.chunks(size).flat_map(move |rows| {
            Vec::from_iter(columns.chunks(size).map(|columns| [rows.to_vec(), columns.to_vec()]))
        })
    }

    fn tile_count(&self, size: usize) -> usize {
        self.rows.len().div_ceil(size)
            * self.columns.iter().filter(|&&is| is).count().div_ceil(size)
    }
}

/// Blocks that cover each leg that is lacking between `places` places.
pub(super) fn blocks(
    places: usize,
    size: usize,
    lacks: impl Fn(usize, usize) -> bool,
) -> Vec<Block> {
    let mut rows_by_columns = HashMap::<Vec<bool>, Vec<usize>>::new();
    for row in 0..places {
        let columns: Vec<_> = (0..places).map(|column| lacks(row, column)).collect();
        if columns.contains(&true) {
            rows_by_columns.entry(columns).or_default().push(row);
        }
    }
    let mut exact: Vec<_> =
        rows_by_columns.into_iter().map(|(columns, rows)| Block { rows, columns }).collect();
    exact.sort_by_key(|block| block.rows[0]);

    // Regular customers who were never due together leave scattered gaps, and a block for each.
    // A few full tiles, which ask for some legs again, are then far quicker.
    let rows: Vec<_> =
        exact.iter().flat_map(|block| block.rows.iter().map(move |&row| (row, block))).collect();
    let merged = |rows: &[(usize, &Block)]| Block {
        rows: rows.iter().map(|own| own.0).collect(),
        columns: (0..places).map(|column| rows.iter().any(|own| own.1.columns[column])).collect(),
    };
    let coarse: Vec<_> = rows.chunks(size).map(merged).collect();
    let requests =
        |blocks: &[Block]| blocks.iter().map(|block| block.tile_count(size)).sum::<usize>();
    if requests(&exact) > 2 * requests(&coarse) + 20 { coarse } else { exact }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The requests, and the legs in them. Each lacking leg must be in exactly one.
    fn asked(places: usize, size: usize, lacks: impl Fn(usize, usize) -> bool) -> (usize, usize) {
        let (mut requests, mut times) = (0, vec![0; places * places]);
        for block in blocks(places, size, &lacks) {
            for [rows, columns] in block.tiles(size) {
                assert!(rows.len() <= size && columns.len() <= size);
                requests += 1;
                for row in rows {
                    columns.iter().for_each(|column| times[row * places + column] += 1);
                }
            }
        }
        assert!((0..times.len()).all(|at| times[at] == 1 || !lacks(at / places, at % places)));
        (requests, times.iter().sum())
    }

    #[test]
    fn new_places_cost_their_own_rows_and_columns_wherever_they_stand() {
        assert_eq!(asked(250, 100, |_, _| true), (9, 250 * 250));
        assert_eq!(asked(250, 100, |_, _| false), (0, 0));
        assert_eq!(
            asked(250, 100, |from, to| from % 25 == 7 || to % 25 == 7),
            (6, 250 * 250 - 240 * 240)
        );
    }

    #[test]
    fn scattered_gaps_take_no_more_requests_than_a_whole_table() {
        assert_eq!(asked(300, 100, |from, to| (from * 31 + to * 17) % 293 < 40).0, 9);
    }
}

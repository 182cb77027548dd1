//! Gathers one server's table: from the cache, and then from the server.

use std::time::Instant;

use super::cache::{Cache, Head, Kind};
use super::osrm::{Osrm, Refusal};
use super::places::{Places, Point};
use super::table::{Table, Tile};
use super::{Fetched, Filled, RoadProgress, Server, Watch, tiles};
use crate::formats::problem_text::Flaw;

/// The whole table. What it took, and any trouble with the cache, is noted in `filled`.
pub(super) fn table(
    server: &Server,
    places: &Places,
    filled: &mut Filled,
    watch: Watch,
) -> Result<Table, Flaw> {
    let (identity, mut table) = (server.settings.identity(), Table::new(places.points.len()));
    let has_ours = |points: &[Point]| points.iter().any(|point| places.numbers.contains_key(point));
    let is_wanted = |head: &Head| has_ours(&head.from) && has_ours(&head.to);
    let mut cache = Cache::open(server).map_err(|cause| server.flaw("cache", cause))?;
    cache.read(Kind::Tile, is_wanted, |Head { from, to, .. }, numbers| {
        table.add(places, &Tile { from, to, numbers });
    });

    let (started, legs) = (Instant::now(), table.lacking);
    let mut fetch = Fetch { osrm: Osrm::new(&server.settings), places, table, cache };
    let task = format!("travel times from {identity}");
    let result = fetch.complete(server.settings.table_size, |lacking| {
        watch(RoadProgress { task: &task, done: legs - lacking, total: legs });
    });
    let Fetch { osrm, mut table, mut cache, .. } = fetch;
    if let Err(cause) = result {
        let lacking = table.lacking;
        let rest = match server.cache.is_some()
            && cache.trouble().is_none()
            && lacking < places.points.len().pow(2)
        {
            true => format!(
                ". The cache has all but {lacking} legs, and the next run asks only for those"
            ),
            false => String::new(),
        };
        return Err(server.flaw("url", format!("{}{rest}", osrm.blame(cause))));
    }
    let waited = started.elapsed();
    table.cut_off_strays();
    if legs > 0 {
        cache.prune(is_wanted);
    }
    filled.doubts.extend(cache.trouble().map(|cause| server.flaw("cache", cause)));
    let (places, requests) = (places.points.len(), osrm.requests);
    filled.fetched.push(Fetched { server: identity, places, legs, requests, waited });
    Ok(table)
}

struct Fetch<'a> {
    osrm: Osrm<'a>,
    places: &'a Places,
    table: Table,
    cache: Cache,
}

impl Fetch<'_> {
    /// Asks until nothing is lacking. Each round completes the table, halves the tiles or takes a place off the map.
    fn complete(&mut self, mut size: usize, mut watch: impl FnMut(usize)) -> Result<(), Refusal> {
        let points = &self.places.points;
        'rounds: while self.table.lacking > 0 {
            let blocks = tiles::blocks(points.len(), size, |from, to| self.table.lacks(from, to));
            let round_size = size;
            for tile in blocks.iter().flat_map(|block| block.tiles(round_size)) {
                watch(self.table.lacking);
                let [from, to] =
                    tile.map(|side| Vec::from_iter(side.into_iter().map(|at| points[at])));
                let longest = from.len().max(to.len());
                let result = match self.osrm.table(&from, &to) {
                    Ok(tile) => {
                        self.keep(&tile);
                        continue;
                    }
                    Err(Refusal::NoSegment) => self.take_off_map([&from, &to]),
                    Err(refusal) => Err(refusal),
                };
                match result {
                    Err(Refusal::TooBig) if longest > 1 => size = longest.div_ceil(2),
                    other => other?,
                }
                continue 'rounds;
            }
        }
        Ok(())
    }

    fn keep(&mut self, tile: &Tile) {
        self.table.add(self.places, tile);
        self.cache.append(Kind::Tile, [&tile.from, &tile.to], &tile.numbers);
    }

    /// A server with a `--default-radius` refuses a whole table if one place has no road within it.
    /// This finds those places by halving.
    fn take_off_map(&mut self, sides: [&[Point]; 2]) -> Result<(), Refusal> {
        let (lacking, mut suspects) = (self.table.lacking, sides.to_vec());
        while let Some(points) = suspects.pop() {
            match self.osrm.table(&points[..1], points) {
                Err(Refusal::NoSegment) if points.len() == 1 => {
                    self.keep(&Tile::off_map(points[0]))
                }
                Err(Refusal::NoSegment) => suspects.extend(points.chunks(points.len().div_ceil(2))),
                other => _ = other?,
            }
        }
        if self.table.lacking < lacking { Ok(()) } else { Err(Refusal::NoSegment) }
    }
}

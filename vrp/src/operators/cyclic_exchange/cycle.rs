//! Looks for a negative cycle that visits each subset of a graph's vertices at most once. It knows
//! nothing of routes.
//!
//! Finding one is NP-complete (Thompson and Orlin, 1989). This is the thesis's label-correcting
//! heuristic, which keeps one path to each vertex and so may miss a cycle.

use std::collections::VecDeque;
use std::ops::ControlFlow;

/// The most subsets that a graph may have.
pub(super) const MAX_SUBSETS: usize = u128::BITS as usize;

/// A directed graph whose vertices are sorted into subsets. Its arcs are asked for when they are
/// needed, as most never are. It keeps its memory from use to use.
#[derive(Default)]
pub(super) struct Graph {
    /// Each vertex's subset, as one bit.
    subsets: Vec<u128>,
    /// For each vertex, the weights and heads of the arcs that leave it, lightest first.
    arcs: Vec<Vec<Arc>>,
    /// For each vertex, the weight below which its arcs are known.
    known_below: Vec<i64>,
    labels: Vec<Label>,
    /// The weight of the lightest path to each vertex so far.
    distances: Vec<i64>,
    queue: VecDeque<usize>,
    cycle: Vec<usize>,
}

/// An arc's weight and its head.
pub(super) type Arc = (i64, usize);

/// A subset-disjoint path from the start. Labels never change, so a path stays valid when a
/// lighter way to one of its vertices turns up.
#[derive(Clone, Copy)]
struct Label {
    vertex: usize,
    weight: i64,
    subsets: u128,
    previous: Option<usize>,
}

impl Graph {
    pub(super) fn clear(&mut self) {
        self.subsets.clear();
        self.known_below.clear();
    }

    /// Vertices are numbered from 0 in the order in which they are added.
    pub(super) fn add_vertex(&mut self, subset: usize) {
        self.subsets.push(1 << subset);
        self.known_below.push(i64::MIN);
        self.arcs.resize_with(self.arcs.len().max(self.subsets.len()), Vec::new);
    }

    /// The weight and the vertices of the lightest negative cycle found before `give_up` is true.
    ///
    /// `list(vertex, limit, arcs)` must add to `arcs` all that leave `vertex` and weigh less than
    /// `limit`. It may add heavier ones.
    pub(super) fn negative_cycle(
        &mut self,
        mut list: impl FnMut(usize, i64, &mut Vec<Arc>),
        give_up: impl Fn() -> bool,
    ) -> Option<(i64, &[usize])> {
        let mut lightest = 0;
        // The last vertex goes first, for a caller that knows of one whose paths need the most arcs.
        for start in (0..self.subsets.len()).rev() {
            let is_dead_end = self.known_below[start] >= 0
                && self.arcs[start].first().is_none_or(|arc| arc.0 >= 0);
            if !is_dead_end
                && (give_up()
                    || self.search_from(start, &mut list, &give_up, &mut lightest).is_break())
            {
                break;
            }
        }
        (lightest < 0).then_some((lightest, &self.cycle))
    }

    /// Follows only paths whose every beginning is negative. Each negative cycle has a vertex from
    /// which it is such a path (Lin and Kernighan, 1973).
    fn search_from(
        &mut self,
        start: usize,
        list: &mut impl FnMut(usize, i64, &mut Vec<Arc>),
        give_up: &impl Fn() -> bool,
        lightest: &mut i64,
    ) -> ControlFlow<()> {
        let Self { subsets, arcs, known_below, labels, distances, queue, cycle } = self;
        queue.clear();
        distances.clear();
        distances.resize(subsets.len(), 0);
        labels.clear();
        labels.push(Label { vertex: start, weight: 0, subsets: subsets[start], previous: None });
        queue.push_back(0);
        while let Some(index) = queue.pop_front() {
            let label = labels[index];
            if label.weight > distances[label.vertex] {
                continue;
            }
            if known_below[label.vertex] < -label.weight {
                if give_up() {
                    return ControlFlow::Break(());
                }
                let arcs = &mut arcs[label.vertex];
                arcs.clear();
                known_below[label.vertex] = -label.weight;
                list(label.vertex, -label.weight, arcs);
                arcs.sort_unstable();
            }
            for &(weight, next) in
                arcs[label.vertex].iter().take_while(|arc| label.weight + arc.0 < 0)
            {
                let weight = label.weight + weight;
                if weight >= distances[next] {
                    continue;
                }
                if label.subsets & subsets[next] == 0 {
                    distances[next] = weight;
                    queue.push_back(labels.len());
                    let subsets = label.subsets | subsets[next];
                    labels.push(Label { vertex: next, weight, subsets, previous: Some(index) });
                    continue;
                }
                let path = || std::iter::successors(Some(label), |l| l.previous.map(|i| labels[i]));
                let closed =
                    path().find(|earlier| earlier.vertex == next).map(|e| weight - e.weight);
                if let Some(weight) = closed.filter(|weight| weight < lightest) {
                    *lightest = weight;
                    cycle.clear();
                    cycle.extend(path().map(|label| label.vertex).take_while(|&v| v != next));
                    cycle.push(next);
                    cycle.reverse();
                }
            }
        }
        ControlFlow::Continue(())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{HashMap, HashSet};

    use shakedown_framework::Random;

    use super::*;

    type Weights = HashMap<(usize, usize), i64>;

    fn search(subsets: &[usize], weights: &Weights) -> Option<(i64, Vec<usize>)> {
        let mut graph = Graph::default();
        subsets.iter().for_each(|&subset| graph.add_vertex(subset));
        let list = |vertex, limit, arcs: &mut Vec<Arc>| {
            let leaving =
                weights.iter().filter(|&(&(from, _), &weight)| from == vertex && weight < limit);
            arcs.extend(leaving.map(|(&(_, to), &weight)| (weight, to)));
        };
        graph.negative_cycle(list, || false).map(|(weight, cycle)| (weight, cycle.to_vec()))
    }

    /// The lightest subset-disjoint cycle that begins with `path`, by trying all.
    fn lightest(subsets: &[usize], weights: &Weights, path: &mut Vec<usize>, weight: i64) -> i64 {
        let last = path[path.len() - 1];
        let mut least = weights.get(&(last, path[0])).map_or(0, |arc| weight + arc);
        for next in 0..subsets.len() {
            let is_free = path.iter().all(|&vertex| subsets[vertex] != subsets[next]);
            if let Some(arc) = weights.get(&(last, next)).filter(|_| is_free) {
                path.push(next);
                least = least.min(lightest(subsets, weights, path, weight + arc));
                path.pop();
            }
        }
        least
    }

    #[test]
    fn a_cycle_through_one_subset_twice_does_not_count() {
        let weights = Weights::from([((0, 1), -5), ((1, 2), 1), ((2, 0), 1)]);
        assert_eq!(search(&[0, 1, 2], &weights), Some((-3, vec![0, 1, 2])));
        assert_eq!(search(&[0, 1, 0], &weights), None);
    }

    #[test]
    fn every_cycle_found_is_negative_and_subset_disjoint_and_few_are_missed() {
        let (mut random, mut exist, mut found) = (Random::new(1), 0, 0);
        for _ in 0..2000 {
            let subsets: Vec<_> = (0..random.between(2, 9)).map(|_| random.below(5)).collect();
            let mut weights = Weights::new();
            for (from, to) in
                (0..subsets.len()).flat_map(|a| (0..subsets.len()).map(move |b| (a, b)))
            {
                if from != to && random.chance(0.6) {
                    weights.insert((from, to), random.below(100) as i64 - 20);
                }
            }
            let from = |start| lightest(&subsets, &weights, &mut vec![start], 0);
            let least = (0..subsets.len()).map(from).min().unwrap();
            exist += usize::from(least < 0);
            let Some((weight, cycle)) = search(&subsets, &weights) else { continue };
            found += 1;
            let arcs = cycle.iter().zip(cycle.iter().cycle().skip(1));
            assert_eq!(arcs.map(|(&from, &to)| weights[&(from, to)]).sum::<i64>(), weight);
            assert!(least <= weight && weight < 0);
            assert_eq!(
                cycle.iter().map(|&v| subsets[v]).collect::<HashSet<_>>().len(),
                cycle.len()
            );
        }
        assert!(exist > 400 && found * 100 >= exist * 95, "{found} of {exist}");
    }
}
